# The test-and-test-and-set spinlock.
# After Rudolph and Segall, "Dynamic decentralized cache schemes for MIMD
# parallel processors". A process spins on plain reads until the lock looks
# free, and only then tries the atomic test-and-set. Spinning is a step here, so
# progress needs weak fairness; and since a process that spins is moving, no
# fairness keeps it from looking at the wrong moment every time.
name: ttas
processes:
  N: {states: [Idle, Test, Swap, CS]}
variables: {locked: false}
transitions:
  ask:      {move: Idle -> Test}
  spin:     {move: Test -> Test, when: locked}
  see-free: {move: Test -> Swap, when: not locked}
  win:      {move: Swap -> CS, when: not locked, set: {locked: true}}
  lose:     {move: Swap -> Test, when: locked}
  unlock:   {move: CS -> Idle, set: {locked: false}}
properties:
  mutex: CS <= 1
  no-deadlock: not deadlock
  lock-released: {formula: locked => AF not locked, fair: weak}
  someone-enters: {formula: Test >= 1 => AF CS = 1, fair: weak}
  can-enter: X in Test => EF X in CS
  no-starvation: {formula: X in Test => AF X in CS, fair: strong, expect: fails}
