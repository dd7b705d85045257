# Morris's algorithm, with more questions than the bundled one asks.
processes:
  N: {states: [Idle, Ask, Door, Count, Wait, CS]}
places: {a: 1, b: 1, m: 0}
transitions:
  ask:        {move: Idle -> Ask, take: b, give: b}
  take-door:  {move: Ask -> Door, take: a}
  count:      {move: Door -> Count, take: b}
  pass-door:  {move: Count -> Wait, when: Ask >= 1, give: [a, b]}
  close-door: {move: Count -> Wait, when: Ask <= 0, give: [b, m]}
  enter:      {move: Wait -> CS, take: m}
  pass-on:    {move: CS -> Idle, when: Wait >= 1, give: m}
  open-door:  {move: CS -> Idle, when: Wait <= 0, give: a}
properties:
  no-starvation: X in Ask => AF X in CS  # holds 1..
  from-idle: X in Idle => AF X in CS  # holds 1..1 fails 2..
  from-idle-weak: {formula: X in Idle => AF X in CS, fair: weak}  # holds 1..1 fails 2..
  from-idle-strong: {formula: X in Idle => AF X in CS, fair: strong}  # holds 1..
  three-wait: EF Wait >= 3  # holds 3.. fails 1..2
  home: AG EF Idle = N  # holds 1..
