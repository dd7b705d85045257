# A reusable barrier from two turnstiles and a counter.
# The preloaded form in Downey, "The Little Book of Semaphores". The last
# process to arrive puts N tokens in the first turnstile, and the last to leave
# puts N in the second, so that nobody can run a lap ahead of the others.
name: barrier
processes:
  N: {states: [Work, Arrive, Arrived, Gate1, Together, Leave, Left, Gate2]}
places: {mutex: 1, count: 0, turnstile1: 0, turnstile2: 0}
transitions:
  arrive:     {move: Work -> Arrive, take: mutex}
  count-up:   {move: Arrive -> Arrived, give: count}
  open-1:     {move: Arrived -> Gate1, when: count = N, give: {turnstile1: N, mutex: 1}}
  wait-1:     {move: Arrived -> Gate1, when: count != N, give: mutex}
  pass-1:     {move: Gate1 -> Together, take: turnstile1}
  leave:      {move: Together -> Leave, take: mutex}
  count-down: {move: Leave -> Left, take: count}
  open-2:     {move: Left -> Gate2, when: count = 0, give: {turnstile2: N, mutex: 1}}
  wait-2:     {move: Left -> Gate2, when: count != 0, give: mutex}
  pass-2:     {move: Gate2 -> Work, take: turnstile2}
properties:
  nobody-early: Together >= 1 => Work = 0
  no-deadlock: not deadlock
  everyone-passes: X in Work => AF X in Together
  reusable: X in Together => AF X in Work
