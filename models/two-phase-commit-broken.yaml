# Two-phase commit that commits on a majority of the votes.
# With three participants or more, some commit while one has rolled back.
# Compare two-phase-commit.
name: two-phase-commit-broken
processes:
  N: {states: [Working, Prepared, Refused, Committed, Aborted]}
  coordinator: {count: 1, states: [Start, Collecting, Commit, Abort]}
places: {prepare: 0, yes_votes: 0, no_votes: 0, do_commit: 0, do_abort: 0}
transitions:
  call-vote:     {move: Start -> Collecting, give: {prepare: N}}
  vote-yes:      {move: Working -> Prepared, take: prepare, give: yes_votes}
  vote-no:       {move: Working -> Refused, take: prepare, give: no_votes}
  decide-commit: {move: Collecting -> Commit, when: 2*yes_votes > N, give: {do_commit: N}}
  decide-abort:  {move: Collecting -> Abort, when: no_votes >= 1, give: {do_abort: N}}
  commit:        {move: Prepared -> Committed, take: do_commit}
  abort:         {move: Prepared -> Aborted, take: do_abort}
properties:
  agreement: {formula: Committed >= 1 => Refused + Aborted = 0, expect: fails}
  decision-arrives: X in Prepared => AF X in {Committed, Aborted}
