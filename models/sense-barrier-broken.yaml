# A sense-reversing barrier that flips before it resets.
# A released process can arrive for the next round before the reset, which then
# wipes out its arrival, and all spin for ever. Compare sense-barrier.
name: sense-barrier-broken
processes:
  N: {states: [WorkOdd, SpinOdd, LastOdd, ResetOdd, WorkEven, SpinEven, LastEven, ResetEven]}
places: {count: 0}
variables: {sense: false}
transitions:
  arrive-odd:  {move: WorkOdd -> SpinOdd, when: count != N - 1, give: count}
  last-odd:    {move: WorkOdd -> LastOdd, when: count = N - 1, give: count}
  flip-odd:    {move: LastOdd -> ResetOdd, set: {sense: true}}
  reset-odd:   {move: ResetOdd -> WorkEven, set: {count: 0}}
  go-odd:      {move: SpinOdd -> WorkEven, when: sense}
  arrive-even: {move: WorkEven -> SpinEven, when: count != N - 1, give: count}
  last-even:   {move: WorkEven -> LastEven, when: count = N - 1, give: count}
  flip-even:   {move: LastEven -> ResetEven, set: {sense: false}}
  reset-even:  {move: ResetEven -> WorkOdd, set: {count: 0}}
  go-even:     {move: SpinEven -> WorkOdd, when: not sense}
properties:
  same-round: WorkOdd = 0 or WorkEven = 0
  no-deadlock: {formula: not deadlock, expect: fails}
  everyone-passes: {formula: X in WorkOdd => AF X in WorkEven, expect: fails}
