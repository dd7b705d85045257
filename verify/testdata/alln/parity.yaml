# Processes leave in pairs.
processes:
  N: {states: [Single, Paired]}
transitions:
  pair: {move: [Single -> Paired, Single -> Paired]}
properties:
  all: AF Paired = N  # holds 2../2 fails 1../2
  each: AF X in Paired  # holds 2../2 fails 1../2
