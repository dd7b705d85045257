# Each circuit drains a state, but one refills what the other drains.
processes:
  N: {states: [Left, Right, Done]}
transitions:
  there:  {move: Left -> Right, when: Left >= 3}
  back:   {move: Right -> Left, when: Right >= 3}
  finish: {move: Left -> Done, when: Left <= 2}
  follow: {move: Right -> Done, when: Left = 0}
properties:
  ends: AF Done = N  # holds 1..4 fails 5..
