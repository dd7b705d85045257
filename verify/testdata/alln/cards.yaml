# Four cells of a production line, each with N cards. More cards never take a run away.
places: {free1: N, free2: N, free3: N, free4: N, work1: 0, work2: 0, work3: 0, work4: 0,
         redo1: 0, redo2: 0, redo3: 0, redo4: 0, done1: 0, done2: 0, done3: 0, done4: 0}
assume: N >= 1
transitions:
  start: {take: free1, give: work1}
  fork: {take: [done1, free2, free3], give: [free1, work2, work3]}
  join: {take: [done2, done3, free4], give: [free2, free3, work4]}
  ship: {take: done4, give: free4}
  pass1: {take: work1, give: done1}
  fail1: {take: work1, give: redo1}
  retry1: {take: redo1, give: work1}
  pass2: {take: work2, give: done2}
  fail2: {take: work2, give: redo2}
  retry2: {take: redo2, give: work2}
  pass3: {take: work3, give: done3}
  fail3: {take: work3, give: redo3}
  retry3: {take: redo3, give: work3}
  pass4: {take: work4, give: done4}
  fail4: {take: work4, give: redo4}
  retry4: {take: redo4, give: work4}
properties:
  stock: EF done4 >= 8  # holds 8.. fails 1..7
  backlog: EF (done4 >= 8 and redo2 >= 20)  # holds 20.. fails 1..19
