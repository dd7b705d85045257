# Udding's starvation-free lock from three semaphores.
# After J. T. Udding, "Absence of individual starvation using weak semaphores":
#
#   P(enter); ne := ne + 1; V(enter)
#   P(queue); P(enter); nm := nm + 1; ne := ne - 1
#   if ne > 0 then V(enter) else V(mutex); V(queue)
#   P(mutex); nm := nm - 1
#   critical section
#   if nm > 0 then V(mutex) else V(enter)
#
# Processes gather in a batch until all that have counted themselves in ne have
# joined it; then the batch passes the critical section while the door is shut.
# Once counted, a process gets in with no fairness at all. Udding's semaphores
# also favour a waiter over the process that has just signalled. These do not,
# so getting counted takes strong fairness.
name: udding
processes:
  N: {states: [Idle, Register, Registered, Queue, Head, Join, Joined, Release, Wait, Admitted, CS]}
places: {enter: 1, queue: 1, mutex: 0, ne: 0, nm: 0}
transitions:
  knock:       {move: Idle -> Register, take: enter}
  count-in:    {move: Register -> Registered, give: ne}
  step-back:   {move: Registered -> Queue, give: enter}
  take-queue:  {move: Queue -> Head, take: queue}
  take-enter:  {move: Head -> Join, take: enter}
  join-batch:  {move: Join -> Joined, take: ne, give: nm}
  keep-open:   {move: Joined -> Release, when: ne > 0, give: enter}
  close-batch: {move: Joined -> Release, when: ne = 0, give: mutex}
  leave-queue: {move: Release -> Wait, give: queue}
  take-mutex:  {move: Wait -> Admitted, take: mutex}
  count-out:   {move: Admitted -> CS, take: nm}
  pass-on:     {move: CS -> Idle, when: nm > 0, give: mutex}
  reopen:      {move: CS -> Idle, when: nm = 0, give: enter}
properties:
  mutex: CS <= 1
  no-deadlock: not deadlock
  no-starvation: X in Registered => AF X in CS
  always-admitted: {formula: X in Idle => AF X in CS, fair: strong}
