# A server whose threads spawn threads for ever, yet has few states.
# From Klaudel, Koutny, Pelz and Pommereau, "Towards efficient verification of
# systems with dynamic process creation". Each of k listeners has up to m
# handlers at a time, and a handler calls a function by spawning a thread and
# waiting for it. It is a t-net: try symcheck explore server --set k=1,m=1.
name: server
parameters: {k: 1.., m: 1..}
threads:
  Main:     {count: 1, states: [s0]}
  Listener: {states: [s1(pid, 0..m)]}  # with the number of its handlers
  Handler:  {states: [s2, s3, s4, s7]}
  Function: {states: [s5, s6]}
transitions:
  init:  {end: s0, spawn: 'k * s1(p, 0)'}
  spawn: {move: 's1(p, c) -> s1(p, c + 1)', when: c < m, spawn: s2}
  comp:  {move: s2 -> s3}
  call:  {move: s3 -> s4, spawn: s5}
  fun:   {move: s5 -> s6}
  ret:   {move: s4(h) -> s7, end: s6(f), when: 'parent(h, f)'}
  wait:  {move: 's1(p, c) -> s1(p, c - 1)', end: s7(h), when: 'parent(p, h)'}
properties:
  no-deadlock: not deadlock
  one-call-each: s4 = s5 + s6
  can-idle: AG EF Handler = 0
  handled: {formula: X in s2 => AF X in s7, fair: weak}
