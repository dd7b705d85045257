# MESI, or Illinois, cache coherence.
# From Papamarcos and Patel, "A low-overhead coherence solution for
# multiprocessors with private cache memories". It adds Exclusive to msi: a cache
# that reads a line which no other holds may later write it without the bus.
name: mesi
processes:
  N: {states: [Invalid, Shared, Exclusive, Modified]}
variables:
  memory: [fresh, stale]
groups:
  Valid: [Shared, Exclusive, Modified]
transitions:
  read-alone: {move: Invalid -> Exclusive, when: Valid = 0}
  read-shared:
    move: Invalid -> Shared
    when: Valid >= 1
    broadcast: [Exclusive -> Shared, Modified -> Shared]
    set: {memory: fresh}
  write-miss:   {move: Invalid -> Modified, broadcast: Valid -> Invalid, set: {memory: stale}}
  upgrade:      {move: Shared -> Modified, broadcast: Shared -> Invalid, set: {memory: stale}}
  silent-write: {move: Exclusive -> Modified, set: {memory: stale}}
  evict-shared: {move: Shared -> Invalid}
  evict-clean:  {move: Exclusive -> Invalid}
  write-back:   {move: Modified -> Invalid, set: {memory: fresh}}
properties:
  single-writer: Modified >= 1 => Valid = 1
  exclusive-alone: Exclusive >= 1 => Valid = 1
  no-lost-write: memory = stale => Modified = 1
  no-deadlock: not deadlock
  can-write: AG EF X in Modified
  miss-served: {formula: X in Invalid => AF X in Valid, fair: weak}
