package run

import (
	"errors"
	"maps"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
)

// IdentifyLasso is Identify for firings that repeat for ever from index loop,
// unless that is NoLoop. Those bring back the counts, but perhaps not each
// process, and may leave some waiting; so the run's loop is as many rounds of
// them as it takes for all to have had the turn that fair demands and be back.
func IdentifyLasso(net *guardnet.Net, values guardnet.Values, x guardnet.ClassID, firings []Firing, loop int, fair guardnet.Fairness) (*Run, error) {
	if loop == NoLoop {
		return Identify(net, values, x, firings)
	}
	r, c, err := identify(net, values, x, firings[:loop])
	if err != nil {
		return nil, err
	}
	r.Loop = loop
	waiting := make([]bool, len(net.Places)) // the states whose processes must all move
	for {
		if r.Steps, err = c.takeTurns(r.Steps[:loop], firings[loop:], waiting); err != nil {
			return nil, err
		}
		if fair == guardnet.Unfair {
			return r, nil
		}
		round, err := replayLoop(net, r, fair)
		if err != nil {
			return nil, err
		}
		starved := round.starvedProcesses()
		if len(starved) == 0 {
			return r, nil
		}
		if c.followsX && starved[0] == 1 {
			return nil, errUnfair
		}
		for _, p := range starved {
			waiting[c.states[p-1]] = true
		}
	}
}

var errUnfair = errors.New("no choice of movers makes the loop fair")

// takeTurns appends closed loops until every process in a waiting state has moved.
func (c *crowd) takeTurns(steps []Step, loop []Firing, waiting []bool) (_ []Step, err error) {
	for i, state := range c.states {
		if c.owed[i] = waiting[state] && (i > 0 || !c.followsX); c.owed[i] {
			c.debts++
		}
	}
	c.lineUp()
	for first := true; first || c.debts > 0; first = false {
		if steps, err = c.closedLoop(steps, loop); err != nil {
			return nil, err
		}
	}
	return steps, nil
}

// closedLoop appends rounds that pay a debt, if there is one, and bring every
// process back.
func (c *crowd) closedLoop(steps []Step, loop []Firing) (_ []Step, err error) {
	c.home = map[Process]guardnet.PlaceID{}
	start, debts := len(steps), c.debts
	// Broadcasts may have to carry a process through every state before it can move.
	for rounds := 0; rounds == 0 || debts > 0 && c.debts == debts; rounds++ {
		if rounds > len(c.net.Places) {
			return nil, errUnfair
		}
		if steps, err = c.cast(steps, loop); err != nil {
			return nil, err
		}
	}
	touched := slices.Sorted(maps.Keys(c.home))
	heir, rounds, err := c.succession(touched)
	if err != nil {
		return nil, err
	}
	length := len(steps) - start
	if rounds > (MaxSteps-start)/length {
		return nil, ErrTooLarge
	}
	for i := range (rounds - 1) * length {
		step := steps[start+i]
		by := slices.Clone(step.By)
		for j, p := range by {
			if next, ok := heir[p]; ok {
				by[j] = next
			}
			if c.owed[by[j]-1] {
				c.owed[by[j]-1] = false
				c.debts--
			}
		}
		steps = append(steps, Step{step.Transition, by})
	}
	c.sendHome(touched)
	return steps, nil
}

// sendHome puts the processes that a loop has touched back where it found them.
func (c *crowd) sendHome(touched []Process) {
	for _, p := range touched {
		q := &c.queues[c.states[p-1]]
		q.owed, q.rest = c.untouched(q.owed), c.untouched(q.rest)
	}
	home := c.home
	c.home = nil
	for _, p := range slices.Backward(touched) {
		c.put(p, home[p])
	}
}

func (c *crowd) untouched(stack []Process) []Process {
	for len(stack) > 0 {
		if _, touched := c.home[stack[len(stack)-1]]; !touched {
			break
		}
		stack = stack[:len(stack)-1]
	}
	return stack
}

// succession gives each process that a round has displaced an heir, who has
// come to its home and so can take its steps in the next round. It also returns
// the number of rounds after which all are back.
func (c *crowd) succession(touched []Process) (heir map[Process]Process, rounds int, err error) {
	left := map[guardnet.PlaceID][]Process{} // the displaced without an heir, by home
	for _, p := range touched {
		if home := c.home[p]; c.states[p-1] != home {
			left[home] = append(left[home], p)
		}
	}
	heir, rounds = map[Process]Process{}, 1
	for _, start := range touched {
		// Walk from state to state along the displaced, and cut out each ring
		// as soon as it closes: short rings mean few rounds.
		var chain []Process
		for at := c.home[start]; len(chain) > 0 || len(left[at]) > 0; {
			if len(left[at]) == 0 {
				return nil, 0, errors.New("the loop does not restore the number of processes in each state")
			}
			p := left[at][0]
			chain, left[at], at = append(chain, p), left[at][1:], c.states[p-1]
			from := slices.IndexFunc(chain, func(q Process) bool { return c.home[q] == at })
			if from < 0 {
				continue
			}
			ring := chain[from:]
			for i, q := range ring {
				heir[ring[(i+1)%len(ring)]] = q
			}
			if rounds *= len(ring) / int(checked.GCD(int64(rounds), int64(len(ring)))); rounds > MaxSteps {
				return nil, 0, ErrTooLarge
			}
			chain = chain[:from]
		}
	}
	return heir, rounds, nil
}
