# A reusable barrier that reads its counter outside the mutex.
# Two processes can both see count = N and both load the turnstile. The spare
# tokens let a process through alone in the next round. Compare barrier.
name: barrier-broken
processes:
  N: {states: [Work, Arrive, Arrived, Gate1, Together, Leave, Left, Gate2]}
places: {mutex: 1, count: 0, turnstile1: 0, turnstile2: 0}
transitions:
  arrive:     {move: Work -> Arrive, take: mutex}
  count-up:   {move: Arrive -> Arrived, give: [count, mutex]}
  open-1:     {move: Arrived -> Gate1, when: count = N, give: {turnstile1: N}}
  wait-1:     {move: Arrived -> Gate1, when: count != N}
  pass-1:     {move: Gate1 -> Together, take: turnstile1}
  leave:      {move: Together -> Leave, take: mutex}
  count-down: {move: Leave -> Left, take: count, give: mutex}
  open-2:     {move: Left -> Gate2, when: count = 0, give: {turnstile2: N}}
  wait-2:     {move: Left -> Gate2, when: count != 0}
  pass-2:     {move: Gate2 -> Work, take: turnstile2}
properties:
  nobody-early: {formula: Together >= 1 => Work = 0, expect: fails}
  no-spare-tokens: {formula: turnstile1 <= N, expect: fails}
