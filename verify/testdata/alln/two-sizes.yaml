# With two parameters, a formula without AG fails only from a size that no sweep reaches.
processes:
  N: [Start, Wait, Done]
  M: [Up, Down]
transitions:
  wait:  Start -> Wait
  serve: {move: Wait -> Done, when: Wait < 300}
  stop:  {move: Up -> Down, when: Done = N}
  jam:   {move: Up -> Down, when: N >= 200 and M >= 200}
properties:
  ends: AF Down = M  # fails M=1 N=300
  orderly: A[Down = 0 U Done = N or deadlock]  # fails M=200 N=200
