# A lock that lets a second process in once 499 wait.
processes:
  N: {states: [Idle, Try, Wait, Back, CS]}
places: {lock: 1, m: 1}
transitions:
  try: {move: Idle -> Try, take: m}
  ask: {move: Try -> Wait, give: m}
  enter: {move: Wait -> CS, take: lock}
  barge: {move: Wait -> CS, when: Wait >= 499 and CS >= 1}
  leave: {move: CS -> Back, give: lock}
  back: {move: Back -> Idle}
properties:
  mutex: CS <= 1  # holds 1..499 fails 500..
  crowd: EF Wait >= 500  # holds 500.. fails 1..499
