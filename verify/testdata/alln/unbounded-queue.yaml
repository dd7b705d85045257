# An unbounded buffer between two classes.
processes:
  P: {states: [PIdle, PMade]}
  C: {states: [CIdle, CGot]}
places: {q: 0}
transitions:
  make: {move: PIdle -> PMade}
  put: {move: PMade -> PIdle, give: q}
  get: {move: CIdle -> CGot, take: q}
  use: {move: CGot -> CIdle}
properties:
  drains: AG EF q = 0  # holds
  bounded: q <= 1000  # fails C=1 P=1
  empties: {formula: AG AF q = 0, fair: strong}  # fails C=1 P=1
