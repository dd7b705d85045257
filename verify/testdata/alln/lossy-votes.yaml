# Votes get lost and rounds start over, so no place invariant ties them to the voters.
processes:
  N: {states: [Idle, Voted, Abstained]}
places: {votes: 0}
variables: {phase: [vote, won]}
transitions:
  vote: {move: Idle -> Voted, when: phase = vote, give: votes}
  lose: {take: votes, when: phase = vote}
  abstain: {move: Idle -> Abstained, when: phase = vote}
  win: {when: phase = vote and 2*votes > N, set: {phase: won}}
  timeout: {set: {votes: 0, phase: vote}, broadcast: [Voted -> Idle, Abstained -> Idle]}
properties:
  quorum: phase = won => 2*Voted > N  # holds 1..
  can-win: AG EF phase = won  # holds 1..
