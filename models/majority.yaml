# Exact majority as a population protocol with four states.
# As analysed by Blondin, Esparza, Jaax and Meyer, "Towards efficient
# verification of population protocols". Each agent picks its vote, and ayes
# records the true tally, which no agent reads. Opposite strong votes cancel, the
# strong that remain sway the weak, and a tie counts as no.
#
# Agents meet at random, so the protocol is right with probability 1 exactly if
# the right consensus always stays within reach: that is the EF AG below. An
# adversary that picks the meetings can put it off for ever.
name: majority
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
  break-tie: {move: [WeakNo -> WeakNo, WeakYes -> WeakNo]}
properties:
  majority-survives: 2*ayes > N => StrongYes >= 1
  no-false-yes: Yes = N => 2*ayes > N
  no-false-no: No = N => 2*ayes <= N
  yes-wins: 2*ayes > N => EF AG Yes = N
  no-wins: Undecided = 0 and 2*ayes <= N => EF AG No = N
  always-converges: {formula: AF (Yes = N or No = N), expect: fails}
