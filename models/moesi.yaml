# MOESI cache coherence, which shares dirty lines.
# After Sweazey and Smith, "A class of compatible cache consistency protocols and
# their support by the IEEE Futurebus". It adds Owned to mesi: a Modified cache
# answers a read without writing back, and stays in charge of doing so later.
name: moesi
processes:
  N: {states: [Invalid, Shared, Exclusive, Owned, Modified]}
variables:
  memory: [fresh, stale]
groups:
  Valid: [Shared, Exclusive, Owned, Modified]
transitions:
  read-alone:     {move: Invalid -> Exclusive, when: Valid = 0}
  read-shared:    {move: Invalid -> Shared, when: Valid >= 1, broadcast: [Exclusive -> Shared, Modified -> Owned]}
  write-miss:     {move: Invalid -> Modified, broadcast: Valid -> Invalid, set: {memory: stale}}
  upgrade-shared: {move: Shared -> Modified, broadcast: [Shared -> Invalid, Owned -> Invalid], set: {memory: stale}}
  upgrade-owned:  {move: Owned -> Modified, broadcast: Shared -> Invalid}
  silent-write:   {move: Exclusive -> Modified, set: {memory: stale}}
  evict-shared:   {move: Shared -> Invalid}
  evict-clean:    {move: Exclusive -> Invalid}
  evict-owned:    {move: Owned -> Invalid, set: {memory: fresh}}
  write-back:     {move: Modified -> Invalid, set: {memory: fresh}}
properties:
  single-writer: Modified >= 1 => Valid = 1
  exclusive-alone: Exclusive >= 1 => Valid = 1
  one-owner: Owned + Modified <= 1
  no-lost-write: memory = stale => Owned + Modified = 1
  no-deadlock: not deadlock
  can-write: AG EF X in Modified
  miss-served: {formula: X in Invalid => AF X in Valid, fair: weak}
