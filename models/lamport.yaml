# Lamport's fast mutual exclusion, whose variables hold process ids.
# This is the coloured net of Jørgensen and Kristensen, "Computer aided
# verification of Lamport's fast mutual exclusion algorithm"; the number in a
# name is the line of the algorithm there. It is a t-net, so it is checked one
# size at a time: try --n 3.
name: lamport
threads:
  Process:
    count: N
    states: [start_1, setx_3, ify0_4, setbi_5, awaity, sety_9, ifxi_10,
             setbi_11, fordo_12, await_13, ifyi_15, CS_21, setbi_24]
places:
  x(Process or none): none
  y(Process or none): none
  b(Process, bool): (j, false) for j in Process
  # The entries of b that a process has yet to test, and those it has tested.
  wait(Process, Process):
  done(Process, Process):
groups:
  CS: [CS_21]
  Trying: [setx_3, ify0_4, setbi_5, awaity, sety_9, ifxi_10, setbi_11, fordo_12, await_13, ifyi_15]
transitions:
  setbi_2:  {move: start_1(i) -> setx_3,    take: 'b(i, _)', give: 'b(i, true)'}
  setx_3:   {move: setx_3(i) -> ify0_4,     take: x(_), give: x(i)}
  yne0_4:   {move: ify0_4 -> setbi_5,       read: y(j), when: j != none}
  yeq0_4:   {move: ify0_4 -> sety_9,        read: y(none)}
  setbi_5:  {move: setbi_5(i) -> awaity,    take: 'b(i, _)', give: 'b(i, false)'}
  awaity:   {move: awaity -> start_1,       read: y(none)}
  sety_9:   {move: sety_9(i) -> ifxi_10,    take: y(_), give: y(i)}
  xnei_10:  {move: ifxi_10(i) -> setbi_11,  read: x(j), when: j != i}
  xeqi_10:  {move: ifxi_10(i) -> CS_21,     read: x(i)}
  setbi_11: {move: setbi_11(i) -> fordo_12, take: 'b(i, _)', give: 'b(i, false)'}
  fordo_12: {move: fordo_12(i) -> await_13, give: 'wait(i, j) for j in Process'}
  await_13: {move: await_13(i) -> await_13, take: 'wait(i, j)', read: 'b(j, false)', give: 'done(i, j)'}
  forod_13: {move: await_13(i) -> ifyi_15,  take: 'done(i, j) for j in Process'}
  ynei_15:  {move: ifyi_15(i) -> awaity,    read: y(j), when: j != i}
  yeqi_15:  {move: ifyi_15(i) -> CS_21,     read: y(i)}
  sety0_23: {move: CS_21 -> setbi_24,       take: y(_), give: y(none)}
  setbi_24: {move: setbi_24(i) -> start_1,  take: 'b(i, _)', give: 'b(i, false)'}
properties:
  mutex: CS <= 1
  no-deadlock: not deadlock
  some-can-enter: AG EF CS >= 1
  # Even a fair scheduler can let one process lose every race.
  no-starvation: {formula: X in Trying => AF X in CS, fair: strong, expect: fails}
