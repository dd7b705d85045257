# A spinlock that tests and then sets, in two steps.
# Two processes both see the lock free and both take it. Compare ttas.
name: ttas-broken
processes:
  N: {states: [Idle, Test, Set, CS]}
variables: {locked: false}
transitions:
  ask:      {move: Idle -> Test}
  spin:     {move: Test -> Test, when: locked}
  see-free: {move: Test -> Set, when: not locked}
  lock:     {move: Set -> CS, set: {locked: true}}
  unlock:   {move: CS -> Idle, set: {locked: false}}
properties:
  mutex: {formula: CS <= 1, expect: fails}
  someone-enters: {formula: Test >= 1 => AF CS >= 1, fair: weak}
