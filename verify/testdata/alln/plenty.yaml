# Too many tokens for a graph, and more processes never take a run away.
processes:
  N: [Idle, Ask, CS]
places: {lock: 1000000000000000000}
transitions:
  ask: Idle -> Ask
  enter: {move: Ask -> CS, take: lock}
  leave: {move: CS -> Idle, give: lock}
properties:
  mutex: CS <= 1  # holds 1..1 fails 2..
