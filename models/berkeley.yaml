# The Berkeley ownership protocol for cache coherence.
# From Katz, Eggers, Wood, Perkins and Sheldon, "Implementing a cache consistency
# protocol". A cache that writes a line owns it: it answers reads in place of
# memory, and writes the line back when it evicts it.
name: berkeley
processes:
  N: {states: [Invalid, Unowned, OwnedShared, OwnedAlone]}
variables:
  memory: [fresh, stale]
groups:
  Owner: [OwnedShared, OwnedAlone]
  Valid: [Unowned, Owner]
transitions:
  read-miss:     {move: Invalid -> Unowned, broadcast: OwnedAlone -> OwnedShared}
  write-miss:    {move: Invalid -> OwnedAlone, broadcast: Valid -> Invalid, set: {memory: stale}}
  write-unowned: {move: Unowned -> OwnedAlone, broadcast: [Unowned -> Invalid, OwnedShared -> Invalid], set: {memory: stale}}
  write-owned:   {move: OwnedShared -> OwnedAlone, broadcast: Unowned -> Invalid}
  evict:         {move: Unowned -> Invalid}
  flush-shared:  {move: OwnedShared -> Invalid, set: {memory: fresh}}
  flush-alone:   {move: OwnedAlone -> Invalid, set: {memory: fresh}}
properties:
  single-writer: OwnedAlone >= 1 => Valid = 1
  one-owner: Owner <= 1
  no-lost-write: memory = stale => Owner = 1
  no-deadlock: not deadlock
  can-write: AG EF X in OwnedAlone
  miss-served: {formula: X in Invalid => AF X in Valid, fair: weak}
