# Readers and writers whose count has no mutex.
# Two readers count themselves in before either looks, so neither is the first,
# neither takes the room, and a writer walks in. The last out then gives back a
# room that was never taken, which lets in two writers. Compare readers-writers.
name: readers-writers-broken
processes:
  R: {states: [Idle, Arrive, Counted, Reading, Depart, Uncounted]}
  W: {states: [Resting, Waiting, Writing]}
places: {room: 1, readers: 0}
transitions:
  arrive:    {move: Idle -> Arrive}
  count-in:  {move: Arrive -> Counted, give: readers}
  first-in:  {move: Counted -> Reading, when: readers = 1, take: room}
  follow-in: {move: Counted -> Reading, when: readers != 1}
  depart:    {move: Reading -> Depart}
  count-out: {move: Depart -> Uncounted, take: readers}
  last-out:  {move: Uncounted -> Idle, when: readers = 0, give: room}
  leave:     {move: Uncounted -> Idle, when: readers != 0}
  request:   {move: Resting -> Waiting}
  write:     {move: Waiting -> Writing, take: room}
  finish:    {move: Writing -> Resting, give: room}
properties:
  writer-alone: {formula: Writing >= 1 => Reading = 0, expect: fails}
  one-writer: {formula: Writing <= 1, expect: fails}
