package run

import (
	"fmt"

	"github.com/symcheck/symcheck/guardnet"
)

// Identify chooses the movers of a finite run. Whether its steps are enabled
// is for Replay to say.
func Identify(net *guardnet.Net, values guardnet.Values, x guardnet.ClassID, firings []Firing) (*Run, error) {
	r, _, err := identify(net, values, x, firings)
	return r, err
}

func identify(net *guardnet.Net, values guardnet.Values, x guardnet.ClassID, firings []Firing) (*Run, *crowd, error) {
	p, err := NewPlayer(net, values, x)
	if err != nil {
		return nil, nil, err
	}
	c := &crowd{net: net, followsX: x != guardnet.NoClass, states: p.States, owed: make([]bool, len(p.States))}
	c.lineUp()
	steps, err := c.cast(make([]Step, 0, len(firings)), firings)
	if err != nil {
		return nil, nil, err
	}
	return &Run{Values: values, X: x, Steps: steps, Loop: NoLoop}, c, nil
}

// crowd knows where each process is, and who should leave a state next.
type crowd struct {
	net      *guardnet.Net
	followsX bool
	states   []guardnet.PlaceID // by process
	// owed marks the processes that fairness wants to see move; debts counts them.
	owed  []bool
	debts int
	// queues lists, by state, the processes other than X.
	queues []queue
	// home, inside a loop, holds the first state of each process that has been
	// put since. Those processes lie on top of their stacks.
	home map[Process]guardnet.PlaceID
}

// queue is two stacks. A process that is owed a move goes first, then the
// latest to arrive, which keeps few processes busy and tends to close loops.
type queue struct{ owed, rest []Process }

func (c *crowd) lineUp() {
	c.queues = make([]queue, len(c.net.Places))
	for p := Process(len(c.states)); p > 1 || p == 1 && !c.followsX; p-- {
		c.put(p, c.states[p-1])
	}
}

func (c *crowd) put(p Process, state guardnet.PlaceID) {
	if _, known := c.home[p]; !known && c.home != nil {
		c.home[p] = c.states[p-1]
	}
	c.states[p-1] = state
	switch q := &c.queues[state]; {
	case p == 1 && c.followsX:
	case c.owed[p-1]:
		q.owed = append(q.owed, p)
	default:
		q.rest = append(q.rest, p)
	}
}

// take removes the next process from a state. It returns 0 if there is none.
func (c *crowd) take(state guardnet.PlaceID) Process {
	stack := &c.queues[state].rest
	if len(c.queues[state].owed) > 0 {
		stack = &c.queues[state].owed
		c.debts--
	}
	if len(*stack) == 0 {
		return 0
	}
	p := (*stack)[len(*stack)-1]
	*stack = (*stack)[:len(*stack)-1]
	c.owed[p-1] = false
	return p
}

// cast appends the firings, with movers, to steps.
func (c *crowd) cast(steps []Step, firings []Firing) ([]Step, error) {
	if len(steps)+len(firings) > MaxSteps {
		return nil, ErrTooLarge
	}
	for i, firing := range firings {
		by, err := c.fire(firing)
		if err != nil {
			return nil, fmt.Errorf("step %d: %w", i+1, err)
		}
		steps = append(steps, Step{firing.Transition, by})
	}
	return steps, nil
}

func (c *crowd) fire(firing Firing) ([]Process, error) {
	t := &c.net.Transitions[firing.Transition]
	if x := firing.XMove; x != Bystander && (!c.followsX || x < 0 || x >= len(t.Moves) || t.Moves[x].From != c.states[0]) {
		return nil, fmt.Errorf("move %d of %s cannot be made by X", x+1, t.Name)
	}
	by := make([]Process, len(t.Moves))
	for i, move := range t.Moves {
		if i == firing.XMove {
			by[i] = 1
		} else if by[i] = c.take(move.From); by[i] == 0 {
			return nil, fmt.Errorf("%s finds no process in %s", t.Name, c.net.Places[move.From].Name)
		}
	}
	c.broadcast(t)
	for i, move := range t.Moves {
		c.put(by[i], move.To)
	}
	return by, nil
}

func (c *crowd) broadcast(t *guardnet.Transition) {
	var carried []Process
	for _, move := range t.Broadcast {
		q := &c.queues[move.From]
		carried = append(append(carried, q.owed...), q.rest...)
		q.owed, q.rest = q.owed[:0], q.rest[:0]
	}
	if c.followsX && len(t.Broadcast) > 0 {
		carried = append(carried, 1)
	}
	for _, p := range carried {
		c.put(p, t.Carries(c.states[p-1]))
	}
}
