# A server with data: threads that say whether a year is a leap year.
# The running example of Klaudel, Koutny, Pelz and Pommereau, "State space
# reduction for dynamic process creation". A listener takes a client's request
# and spawns a handler, which calls a function and sends its result back. The
# paper leaves the clients out; here they check the answer. It is a t-net: try
# --set k=2,c=2.
name: leap-year
parameters: {k: 1.., c: 1..}
types:
  Year: 1900..2100
threads:
  Client:   {count: c, states: [Idle, Waiting(pid, Year), Misled]}
  Listener: {count: k, states: [Listening, Serving]}
  # A handler keeps the client's address, first with the year, then with the result.
  Handler:  {states: [Started(pid, Client, Year), Calling(pid, Client), Answering(pid, Client, bool), Finished]}
  Function: {states: [Computing(pid, Year), Returning(pid, bool)]}
places:
  years(Year): [1900, 2000, 2008, 2009]
  leap_years(Year): [2000, 2008]
  requests(Client, Year):
  answers(Client, bool):
transitions:
  ask:
    move: Idle(addr) -> Waiting(addr, req)
    read: years(req)
    give: requests(addr, req)
  accept:
    move: Listening -> Serving
    take: requests(addr, req)
    spawn: Started(h, addr, req)
  call:
    move: Started(h, addr, req) -> Calling(h, addr)
    spawn: Computing(f, req)
  compute:
    move: Computing(f, req) -> Returning(f, req % 4 = 0 and (req % 100 != 0 or req % 400 = 0))
  return:
    move: Calling(h, addr) -> Answering(h, addr, res)
    end: Returning(f, res)
    when: parent(h, f)
  answer:
    move: Answering(h, addr, res) -> Finished
    give: answers(addr, res)
  collect:
    move: Serving(l) -> Listening
    end: Finished(h)
    when: parent(l, h)
  agree:
    move: Waiting(addr, req) -> Idle
    take: answers(addr, res)
    when: res = (count(leap_years(req)) > 0)
  object:
    move: Waiting(addr, req) -> Misled
    take: answers(addr, res)
    when: res != (count(leap_years(req)) > 0)
properties:
  right-answers: Misled = 0
  no-deadlock: not deadlock
  handled: {formula: X in Started => AF X in Finished, fair: weak}
  # Requests are not queued, so others can overtake one for ever.
  answered: {formula: X in Waiting => AF X in Idle, fair: strong, expect: fails}
