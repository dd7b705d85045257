# Counters that grow for ever, compared with each other.
processes:
  N: {states: [Idle, Wait, CS]}
places: {next: 0, serving: 0, entered: 0}
transitions:
  take: {move: Idle -> Wait, give: next}
  enter: {move: Wait -> CS, when: entered = serving, give: entered}
  leave: {move: CS -> Idle, give: serving}
properties:
  mutex: CS <= 1  # holds 1..
  idle: AG EF next = serving  # holds 1..
  unfair: X in Wait => AF X in CS  # holds 1..1 fails 2..
  strong: {formula: X in Wait => AF X in CS, fair: strong}  # holds 1..
