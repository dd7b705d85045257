# The step to Bad needs exactly 25 processes.
processes:
  N: {states: [Idle, In, Bad]}
transitions:
  join: {move: Idle -> In}
  trip: {move: In -> Bad, when: In = 25 and Idle = 0 and Bad = 0}
properties:
  safe: Bad = 0  # holds 1..24 26.. fails 25..25
