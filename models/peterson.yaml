# Peterson's lock for two processes, from three shared variables.
# From Peterson, "Myths about the mutual exclusion problem". Each raises its
# flag, yields the turn, and waits until the other's flag is down or the turn
# has come back. The two run different code, so each is a class of one.
name: peterson
processes:
  left:  {count: 1, states: [Idle0, Yield0, Wait0, CS0]}
  right: {count: 1, states: [Idle1, Yield1, Wait1, CS1]}
variables: {flag0: false, flag1: false, turn: 0..1}
groups:
  Trying: [Yield0, Wait0, Yield1, Wait1]
  CS: [CS0, CS1]
transitions:
  raise-0: {move: Idle0 -> Yield0, set: {flag0: true}}
  yield-0: {move: Yield0 -> Wait0, set: {turn: 1}}
  enter-0: {move: Wait0 -> CS0, when: not flag1 or turn = 0}
  leave-0: {move: CS0 -> Idle0, set: {flag0: false}}
  raise-1: {move: Idle1 -> Yield1, set: {flag1: true}}
  yield-1: {move: Yield1 -> Wait1, set: {turn: 0}}
  enter-1: {move: Wait1 -> CS1, when: not flag0 or turn = 1}
  leave-1: {move: CS1 -> Idle1, set: {flag1: false}}
properties:
  mutex: CS <= 1
  no-deadlock: not deadlock
  no-starvation: X in Trying => AF X in CS
