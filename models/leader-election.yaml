# Leader election as a population protocol.
# From Angluin, Aspnes, Diamadi, Fischer and Peralta, "Computation in networks of
# passively mobile finite-state sensors". All start as leaders, and when two
# meet, one steps down. Meetings that change nothing are left out, so the run
# ends when the election does.
name: leader-election
processes:
  N: {states: [Leader, Follower]}
transitions:
  duel: {move: [Leader -> Leader, Leader -> Follower]}
properties:
  never-leaderless: Leader >= 1
  one-leader-for-good: AF AG Leader = 1
  anyone-can-win: EF (X in Leader and Leader = 1)
