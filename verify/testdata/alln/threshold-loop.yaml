# A loop that only a crowd can run.
processes:
  N: {states: [Idle, Wait, CS, Done]}
places: {lock: 1}
transitions:
  ask: {move: Idle -> Wait}
  enter: {move: Wait -> CS, take: lock}
  leave: {move: CS -> Done, give: lock}
  panic: {move: Wait -> Idle, when: Wait >= 500}
properties:
  served: X in Wait => AF X in CS  # holds 1..499 fails 500..
  fairly: {formula: AF Done = N, fair: weak}  # holds 1..499 fails 500..
