# Two-phase commit with one coordinator and N participants.
# As in Gray, "Notes on data base operating systems". Messages are tokens, and
# may be late but are not lost; nobody crashes. A participant that votes no
# rolls back at once. One that votes yes must wait for the decision.
name: two-phase-commit
processes:
  N: {states: [Working, Prepared, Refused, Committed, Aborted]}
  coordinator: {count: 1, states: [Start, Collecting, Commit, Abort]}
places: {prepare: 0, yes_votes: 0, no_votes: 0, do_commit: 0, do_abort: 0}
transitions:
  call-vote:     {move: Start -> Collecting, give: {prepare: N}}
  vote-yes:      {move: Working -> Prepared, take: prepare, give: yes_votes}
  vote-no:       {move: Working -> Refused, take: prepare, give: no_votes}
  decide-commit: {move: Collecting -> Commit, when: yes_votes = N, give: {do_commit: N}}
  decide-abort:  {move: Collecting -> Abort, when: no_votes >= 1, give: {do_abort: N}}
  commit:        {move: Prepared -> Committed, take: do_commit}
  abort:         {move: Prepared -> Aborted, take: do_abort}
properties:
  agreement: Committed >= 1 => Refused + Aborted = 0
  commit-is-unanimous: Commit = 1 => Prepared + Committed = N
  abort-has-a-cause: Abort = 1 => Refused >= 1
  can-commit: EF Committed = N
  decision-arrives: X in Prepared => AF X in {Committed, Aborted}
  all-finish: AF Committed + Refused + Aborted = N
