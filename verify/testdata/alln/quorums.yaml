# Two proposers of Paxos. If the first one's value is chosen, the second has heard of it.
processes:
  N: [Fresh, P1, P2, A1, A1P2, A2]
  one: {count: 1, states: [Prep1, Acc1, Done1]}
  two: {count: 1, states: [Prep2, Acc2, Done2]}
places: {promised1: 0, promised2: 0, saw1: 0, acks1: 0, acks2: 0}
variables: {adopted: false}
transitions:
  promise1: {move: Fresh -> P1, give: promised1}
  promise2: {move: Fresh -> P2, give: promised2}
  switch:   {move: P1 -> P2, give: promised2}
  tell:     {move: A1 -> A1P2, give: [promised2, saw1]}
  propose1: {move: Prep1 -> Acc1, when: 2*promised1 > N}
  propose2: {move: Prep2 -> Acc2, when: 2*promised2 > N and saw1 = 0}
  adopt:    {move: Prep2 -> Acc2, when: 2*promised2 > N and saw1 > 0, set: {adopted: true}}
  accept1:  {move: P1 -> A1, when: Prep1 = 0, give: acks1}
  accept2:  {move: P2 -> A2, when: Prep2 = 0, give: acks2}
  reaccept: {move: A1P2 -> A2, when: Prep2 = 0, give: acks2}
  choose1:  {move: Acc1 -> Done1, when: 2*acks1 > N}
  choose2:  {move: Acc2 -> Done2, when: 2*acks2 > N}
properties:
  agreement: Done1 = 1 and Done2 = 1 => adopted  # holds 1..
