# Reliable broadcast with one process too few: N = 3T is allowed.
# The faulty help one process to accept and then fall silent, which leaves too
# few echoes to move the others. Compare reliable-broadcast.
name: reliable-broadcast-broken
parameters: [N, T, F]
assume: [N >= 3*T, T >= F]
processes:
  correct: {count: N - F, states: [Start, Informed, Uninformed, Echoed, Accepted]}
places: {inits: 0, echoes: 0}
variables: {lying: true}
transitions:
  get-init:  {move: Start -> Informed, give: inits}
  miss-init: {move: Start -> Uninformed}
  echo:      {move: Informed -> Echoed, give: echoes}
  join-in:
    move: Uninformed -> Echoed
    when: echoes >= T + 1 or lying and echoes + F >= T + 1
    give: echoes
  accept:
    move: Echoed -> Accepted
    when: echoes >= N - T or lying and echoes + F >= N - T
  fall-silent: {when: lying, set: {lying: false}}
properties:
  unforgeable: inits = 0 => Accepted = 0
  relay: {formula: Accepted >= 1 => AF X in Accepted, expect: fails}
