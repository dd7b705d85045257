# MESI in which an Exclusive cache ignores another's read.
# It then writes in silence while the reader keeps the old value. Compare mesi.
name: mesi-broken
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
    broadcast: Modified -> Shared
    set: {memory: fresh}
  write-miss:   {move: Invalid -> Modified, broadcast: Valid -> Invalid, set: {memory: stale}}
  upgrade:      {move: Shared -> Modified, broadcast: Shared -> Invalid, set: {memory: stale}}
  silent-write: {move: Exclusive -> Modified, set: {memory: stale}}
  evict-shared: {move: Shared -> Invalid}
  evict-clean:  {move: Exclusive -> Invalid}
  write-back:   {move: Modified -> Invalid, set: {memory: fresh}}
properties:
  single-writer: {formula: Modified >= 1 => Valid = 1, expect: fails}
  exclusive-alone: {formula: Exclusive >= 1 => Valid = 1, expect: fails}
  miss-served: {formula: X in Invalid => AF X in Valid, fair: weak}
