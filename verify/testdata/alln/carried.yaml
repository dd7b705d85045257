# Broadcasts carry a process between two states, and it can move in one of them.
processes:
  N: {states: [Ping, Pong, Done]}
transitions:
  flip: {broadcast: [Ping -> Pong, Pong -> Ping]}
  quit: {move: Ping -> Done}
properties:
  weak: {formula: AF Done = N, fair: weak}  # fails 1..
  strong: {formula: AF Done = N, fair: strong}  # holds 1..
