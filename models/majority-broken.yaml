# The majority protocol without its rule for ties.
# After a tie no strong vote is left to sway the weak, who never agree. It is
# right for odd N only. Compare majority.
name: majority-broken
processes:
  N: {states: [Undecided, StrongYes, StrongNo, WeakYes, WeakNo]}
places: {ayes: 0}
groups:
  Yes: [StrongYes, WeakYes]
  No: [StrongNo, WeakNo]
transitions:
  vote-yes:  {move: Undecided -> StrongYes, give: ayes}
  vote-no:   {move: Undecided -> StrongNo}
  cancel:    {move: [StrongYes -> WeakYes, StrongNo -> WeakNo]}
  sway-yes:  {move: [StrongYes -> StrongYes, WeakNo -> WeakYes]}
  sway-no:   {move: [StrongNo -> StrongNo, WeakYes -> WeakNo]}
properties:
  majority-survives: 2*ayes > N => StrongYes >= 1
  no-wins: {formula: Undecided = 0 and 2*ayes <= N => EF AG No = N, expect: fails}
