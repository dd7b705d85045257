# Two processes merge into one, ten times over.
processes:
  N: {states: [L0, L1, L2, L3, L4, L5, L6, L7, L8, L9, L10, Out]}
transitions:
  m0: {move: [L0 -> L1, L0 -> Out]}
  m1: {move: [L1 -> L2, L1 -> Out]}
  m2: {move: [L2 -> L3, L2 -> Out]}
  m3: {move: [L3 -> L4, L3 -> Out]}
  m4: {move: [L4 -> L5, L4 -> Out]}
  m5: {move: [L5 -> L6, L5 -> Out]}
  m6: {move: [L6 -> L7, L6 -> Out]}
  m7: {move: [L7 -> L8, L7 -> Out]}
  m8: {move: [L8 -> L9, L8 -> Out]}
  m9: {move: [L9 -> L10, L9 -> Out]}
properties:
  top: L10 = 0  # holds 1..1023 fails 1024..
  x-on-top: not X in L10  # holds 1..1023 fails 1024..
