# Leader election in which both leaders step down when they meet.
# It elects one leader if N is odd, and none if N is even. Compare
# leader-election.
name: leader-election-broken
processes:
  N: {states: [Leader, Follower]}
transitions:
  duel: {move: [Leader -> Follower, Leader -> Follower]}
properties:
  never-leaderless: {formula: Leader >= 1, expect: fails}
  one-leader-for-good: {formula: AF AG Leader = 1, expect: fails}
  ends: AF deadlock
