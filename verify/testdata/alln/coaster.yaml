# A car that takes C riders at a time.
parameters: {C: {min: 1}}
processes:
  N: {states: [Queue, Boarding, Riding, Off]}
  car: {count: 1, states: [Load, Loading, Run, Unloading]}
places: {board: 0, aboard: 0, unboard: 0, ashore: 0}
assume: N >= C
transitions:
  load: {move: Load -> Loading, give: {board: C}}
  get-in: {move: Queue -> Boarding, take: board}
  sit: {move: Boarding -> Riding, give: aboard}
  start: {move: Loading -> Run, when: aboard = C, set: {aboard: 0}}
  stop: {move: Run -> Unloading, give: {unboard: C}}
  get-out: {move: Riding -> Off, take: unboard}
  leave: {move: Off -> Queue, give: ashore}
  again: {move: Unloading -> Load, when: ashore = C, set: {ashore: 0}}
properties:
  full: Run = 1 => Riding = C  # holds
  strong: {formula: X in Queue => AF X in Riding, fair: strong}  # holds
  weak: {formula: X in Queue => AF X in Riding, fair: weak}  # fails C=1 N=2
