# A lock made of one plain semaphore, which can starve a process.
# The semaphore keeps no queue, so a process that leaves may ask again and win
# again. Weak fairness does not help the loser: while another is inside it is
# not able to move. Strong fairness does. Compare morris and udding.
name: semaphore
processes:
  N: {states: [Idle, Ask, CS]}
places: {lock: 1}
transitions:
  ask:   {move: Idle -> Ask}
  enter: {move: Ask -> CS, take: lock}
  leave: {move: CS -> Idle, give: lock}
properties:
  mutex: CS <= 1
  no-deadlock: not deadlock
  someone-enters: Ask >= 1 => AF CS = 1
  no-starvation: {formula: X in Ask => AF X in CS, expect: fails}
  no-starvation-weak: {formula: X in Ask => AF X in CS, fair: weak, expect: fails}
  no-starvation-strong: {formula: X in Ask => AF X in CS, fair: strong}
