# Cabins and baskets are taken in an order that can deadlock.
parameters: {K: {min: 1}, M: {min: 1}}
processes:
  N: {states: [Out, Cabin1, Undress, Swim, Cabin2, Dressed]}
places: {cabins: K, baskets: M}
transitions:
  t1: {move: Out -> Cabin1, take: cabins}
  t2: {move: Cabin1 -> Undress, take: baskets}
  t3: {move: Undress -> Swim, give: cabins}
  t4: {move: Swim -> Cabin2, take: cabins}
  t5: {move: Cabin2 -> Dressed, give: baskets}
  t6: {move: Dressed -> Out, give: cabins}
properties:
  no-deadlock: not deadlock  # fails K=1 M=1 N=2
  few: N < K + M => AG EF Out = N  # holds
