# K-exclusion: at most K processes inside, by a counting semaphore.
# With a slot for everyone, weak fairness gets each process in. With fewer, the
# others can refill every slot that opens, and it takes strong fairness.
name: k-exclusion
processes:
  N: {states: [Idle, Ask, CS]}
places: {slots: K}
assume: K >= 1
transitions:
  ask:   {move: Idle -> Ask}
  enter: {move: Ask -> CS, take: slots}
  leave: {move: CS -> Idle, give: slots}
properties:
  at-most-k: CS <= K
  no-deadlock: not deadlock
  all-slots-usable: N >= K => EF CS = K
  served-if-room: {formula: N <= K and X in Ask => AF X in CS, fair: weak}
  no-starvation-weak: {formula: X in Ask => AF X in CS, fair: weak, expect: fails}
  no-starvation-strong: {formula: X in Ask => AF X in CS, fair: strong}
