# MSI, the basic cache-coherence protocol on a snooping bus.
# Each process is a cache, and its state is that of one memory line. A bus
# transaction is atomic, and the other caches react to it by broadcast. The
# variable says whether main memory has the latest value.
name: msi
processes:
  N: {states: [Invalid, Shared, Modified]}
variables:
  memory: [fresh, stale]
groups:
  Valid: [Shared, Modified]
transitions:
  read-miss:  {move: Invalid -> Shared, broadcast: Modified -> Shared, set: {memory: fresh}}
  write-miss: {move: Invalid -> Modified, broadcast: Valid -> Invalid, set: {memory: stale}}
  upgrade:    {move: Shared -> Modified, broadcast: Shared -> Invalid, set: {memory: stale}}
  evict:      {move: Shared -> Invalid}
  write-back: {move: Modified -> Invalid, set: {memory: fresh}}
properties:
  single-writer: Modified >= 1 => Valid = 1
  no-lost-write: memory = stale => Modified = 1
  no-deadlock: not deadlock
  can-write: AG EF X in Modified
  miss-served: {formula: X in Invalid => AF X in Valid, fair: weak}
