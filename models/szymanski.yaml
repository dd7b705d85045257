# Szymanski's waiting-room lock, with atomic guards.
# From Szymanski, "A simple solution to Lamport's concurrent programming problem
# with linear wait". Each process shows a flag from 0 to 4, which is its state
# here. All who want in gather in a waiting room; the last shuts the door, and
# it stays shut until every one of them has been through.
#
# The algorithm lets the room out in the order of process numbers. Counting
# cannot express an order, so here any one goes next once the last has left:
# that step assumes mutual exclusion within a batch. What is proved is the
# door, and that nobody starves in any order.
name: szymanski
processes:
  N: {states: [Idle, Intent, Doorway, Room, Shut, CS, Exit]}
groups:
  Flag4: [Shut, CS, Exit]
transitions:
  announce:  {move: Idle -> Intent}                                # flag := 1
  step-in:   {move: Intent -> Doorway, when: Doorway + Flag4 = 0}  # flag := 3
  hold-door: {move: Doorway -> Room, when: Intent >= 1}            # flag := 2
  shut-door: {move: Doorway -> Shut, when: Intent = 0}             # flag := 4
  see-shut:  {move: Room -> Shut, when: Flag4 >= 1}                # flag := 4
  enter:     {move: Shut -> CS, when: CS + Exit = 0}
  finish:    {move: CS -> Exit}
  leave:     {move: Exit -> Idle, when: Doorway + Room = 0}        # flag := 0
properties:
  mutex: CS <= 1
  door-stays-shut: Flag4 >= 1 => Doorway = 0
  nobody-forgotten: Room >= 1 => Intent + Doorway + Flag4 >= 1
  no-deadlock: not deadlock
  no-starvation: X in Intent => AF X in CS
