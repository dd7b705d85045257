# A bounded buffer whose producers lock before they wait for a slot.
# A producer that finds the buffer full then sleeps with the mutex in hand, and
# no consumer can make room. Compare producer-consumer.
name: producer-consumer-broken
parameters:
  K: {min: 1}
processes:
  P: {states: [Produce, HasLock, Insert, Inserted]}
  C: {states: [Consume, HasItem, Remove, Removed]}
places: {empty: K, full: 0, mutex: 1, items: 0}
transitions:
  lock-insert:  {move: Produce -> HasLock, take: mutex}
  claim-slot:   {move: HasLock -> Insert, take: empty}
  insert:       {move: Insert -> Inserted, give: [items, mutex]}
  signal-full:  {move: Inserted -> Produce, give: full}
  claim-item:   {move: Consume -> HasItem, take: full}
  lock-remove:  {move: HasItem -> Remove, take: mutex}
  remove:       {move: Remove -> Removed, take: items, give: mutex}
  signal-empty: {move: Removed -> Consume, give: empty}
properties:
  no-overflow: X in Insert => items < K
  no-deadlock: {formula: not deadlock, expect: fails}
  items-consumed: {formula: items >= 1 => AF Remove = 1, expect: fails}
