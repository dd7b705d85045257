# A compare-and-swap sends every other reader back.
processes:
  N: {states: [Idle, Read, Stale, Done]}
transitions:
  read: {move: Idle -> Read}
  cas: {move: Read -> Done, broadcast: Read -> Stale}
  retry: {move: Stale -> Idle}
properties:
  ends: AF X in Done  # holds 1..
