# The central barrier with sense reversal.
# As in Mellor-Crummey and Scott, "Algorithms for scalable synchronization on
# shared-memory multiprocessors". Each process adds one to count atomically. The
# last resets it and then flips sense, for which the others spin. A process's
# own sense is part of its state: the rounds are odd and even in turn.
name: sense-barrier
processes:
  N: {states: [WorkOdd, SpinOdd, LastOdd, FlipOdd, WorkEven, SpinEven, LastEven, FlipEven]}
places: {count: 0}
variables: {sense: false}
transitions:
  arrive-odd:  {move: WorkOdd -> SpinOdd, when: count != N - 1, give: count}
  last-odd:    {move: WorkOdd -> LastOdd, when: count = N - 1, give: count}
  reset-odd:   {move: LastOdd -> FlipOdd, set: {count: 0}}
  flip-odd:    {move: FlipOdd -> WorkEven, set: {sense: true}}
  go-odd:      {move: SpinOdd -> WorkEven, when: sense}
  arrive-even: {move: WorkEven -> SpinEven, when: count != N - 1, give: count}
  last-even:   {move: WorkEven -> LastEven, when: count = N - 1, give: count}
  reset-even:  {move: LastEven -> FlipEven, set: {count: 0}}
  flip-even:   {move: FlipEven -> WorkOdd, set: {sense: false}}
  go-even:     {move: SpinEven -> WorkOdd, when: not sense}
properties:
  same-round: WorkOdd = 0 or WorkEven = 0
  no-deadlock: not deadlock
  everyone-passes: X in WorkOdd => AF X in WorkEven
