# Srikanth and Toueg's reliable broadcast, with Byzantine faults.
# From "Simulating authenticated broadcasts to derive simple fault-tolerant
# algorithms". Of N processes F are faulty, and the protocol is built for at most
# T. A correct process echoes when it has the sender's message or T + 1 echoes,
# and accepts when it has N - T echoes.
#
# Only the correct processes are modelled, and echoes counts what they sent. The
# faulty can add up to F echoes to what any one of them sees, and may fall silent
# at any time, so that no progress depends on them.
name: reliable-broadcast
parameters: [N, T, F]
assume: [N > 3*T, T >= F]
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
  correct-sender-heard: inits = N - F => AF Accepted = N - F
  relay: Accepted >= 1 => AF X in Accepted
