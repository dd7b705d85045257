# Readers and writers, with a count of the readers inside.
# The first solution of Courtois, Heymans and Parnas, "Concurrent control with
# readers and writers". The first reader in takes the room for all readers and
# the last one out gives it back; mutex guards the count. Readers that overlap
# can keep a writer out for ever, however fair the scheduler.
name: readers-writers
processes:
  R: {states: [Idle, Arrive, Counted, Reading, Depart, Uncounted]}
  W: {states: [Resting, Waiting, Writing]}
places: {mutex: 1, room: 1, readers: 0}
transitions:
  arrive:    {move: Idle -> Arrive, take: mutex}
  count-in:  {move: Arrive -> Counted, give: readers}
  first-in:  {move: Counted -> Reading, when: readers = 1, take: room, give: mutex}
  follow-in: {move: Counted -> Reading, when: readers != 1, give: mutex}
  depart:    {move: Reading -> Depart, take: mutex}
  count-out: {move: Depart -> Uncounted, take: readers}
  last-out:  {move: Uncounted -> Idle, when: readers = 0, give: [room, mutex]}
  leave:     {move: Uncounted -> Idle, when: readers != 0, give: mutex}
  request:   {move: Resting -> Waiting}
  write:     {move: Waiting -> Writing, take: room}
  finish:    {move: Writing -> Resting, give: room}
properties:
  one-writer: Writing <= 1
  writer-alone: Writing >= 1 => Reading = 0
  no-deadlock: not deadlock
  all-can-read: EF Reading = R
  reader-served: {formula: X in Arrive => AF X in Reading, fair: strong}
  writer-served: {formula: X in Waiting => AF X in Writing, fair: strong, expect: fails}
