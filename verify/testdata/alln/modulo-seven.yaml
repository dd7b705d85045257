# A counter that wraps around.
processes:
  N: {states: [A, B]}
variables: {c: {range: 0..6}}
transitions:
  go: {move: A -> B, when: c < 6, set: {c: c + 1}}
  wrap: {move: A -> B, when: c = 6, set: {c: 0}}
properties:
  zero: B = N => c != 0  # holds 1../7 2../7 3../7 4../7 5../7 6../7 fails 7../7
