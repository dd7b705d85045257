# Processes leave in pairs, and the answer changes at sizes that no run can list.
processes:
  N: {states: [Single, Paired]}
transitions:
  pair: {move: [Single -> Paired, Single -> Paired]}
properties:
  below: AF Paired = N and AG N < 1000000000  # holds 2..999999998/2 fails 1..999999997/2 999999999..
