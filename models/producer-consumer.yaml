# Producers and consumers that share a buffer of K slots.
# The bounded buffer of Dijkstra, "Cooperating sequential processes". The
# semaphores empty and full count free and filled slots, and mutex guards the
# buffer itself, whose contents are counted by items.
name: producer-consumer
parameters:
  K: {min: 1}
processes:
  P: {states: [Produce, HasSlot, Insert, Inserted]}
  C: {states: [Consume, HasItem, Remove, Removed]}
places: {empty: K, full: 0, mutex: 1, items: 0}
transitions:
  claim-slot:   {move: Produce -> HasSlot, take: empty}
  lock-insert:  {move: HasSlot -> Insert, take: mutex}
  insert:       {move: Insert -> Inserted, give: [items, mutex]}
  signal-full:  {move: Inserted -> Produce, give: full}
  claim-item:   {move: Consume -> HasItem, take: full}
  lock-remove:  {move: HasItem -> Remove, take: mutex}
  remove:       {move: Remove -> Removed, take: items, give: mutex}
  signal-empty: {move: Removed -> Consume, give: empty}
properties:
  mutex: Insert + Remove <= 1
  no-overflow: X in Insert => items < K
  no-underflow: X in Remove => items >= 1
  no-deadlock: not deadlock
  can-fill: EF items = K
  items-consumed: items >= 1 => AF Remove = 1
  consumer-served: {formula: X in Consume => AF X in Remove, fair: strong}
