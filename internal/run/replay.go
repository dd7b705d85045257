package run

import (
	"errors"
	"fmt"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

// Replay checks that r is a run of the net and that its loop, if it has one,
// can be repeated for ever and is fair.
func Replay(net *guardnet.Net, r *Run, fair guardnet.Fairness) error {
	if allowed := net.Allowed(); len(r.Values) == len(net.Params) && !allowed.Holds(nil, r.Values) {
		return errors.New("the values of the parameters are not allowed")
	}
	round, err := replayLoop(net, r, fair)
	if err != nil || round == nil {
		return err
	}
	if starved := round.starvedProcesses(); len(starved) > 0 {
		return fmt.Errorf("the loop is unfair to process %d", starved[0])
	}
	for t := range net.Transitions {
		if len(net.Transitions[t].Moves) == 0 && !round.fired[t] && round.controller[t].owed(fair) {
			return fmt.Errorf("the loop is unfair to %s", net.Transitions[t].Name)
		}
	}
	return nil
}

// chances records whether something was ever able, and ever unable, to move.
type chances struct{ able, unable bool }

func (c *chances) note(able bool) { c.able, c.unable = c.able || able, c.unable || !able }

// owed reports whether a fair loop with these chances must contain a move.
func (c chances) owed(fair guardnet.Fairness) bool {
	return c.able && (fair == guardnet.StronglyFair || !c.unable)
}

// cohort is the processes that begin a loop in one state and never move in
// it. Broadcasts carry them all alike.
type cohort struct {
	at guardnet.PlaceID
	chances
}

// round is what one round of a loop offered and did.
type round struct {
	fair       guardnet.Fairness
	start      []guardnet.PlaceID // by process
	moved      []bool             // by process
	cohorts    []cohort           // by starting state
	fired      []bool             // by transition
	controller []chances          // by transition
}

// replayLoop checks all but fairness. It returns nil if there is none to check.
func replayLoop(net *guardnet.Net, r *Run, fair guardnet.Fairness) (*round, error) {
	p, err := NewPlayer(net, r.Values, r.X)
	if err != nil {
		return nil, err
	}
	if r.Loop == NoLoop {
		return nil, p.play(r.Steps, 0, nil)
	}
	if r.Loop < 0 || r.Loop >= len(r.Steps) {
		return nil, fmt.Errorf("the loop starts at step %d of %d", r.Loop+1, len(r.Steps))
	}
	if err := p.play(r.Steps[:r.Loop], 0, nil); err != nil {
		return nil, err
	}
	loop, first, start := r.Steps[r.Loop:], p.Marking, slices.Clone(p.States)
	if err := p.play(loop, r.Loop, nil); err != nil {
		return nil, err
	}
	for i, state := range start {
		if p.States[i] != state {
			return nil, fmt.Errorf("the loop does not bring process %d back to %s", i+1, net.Places[state].Name)
		}
	}
	if fair == guardnet.Unfair && slices.Equal(first, p.Marking) {
		return nil, nil
	}
	growth, err := growthBetween(net, first, p.Marking)
	if err != nil {
		return nil, err
	}

	// Now that the growth is known, go round again from the loop's start.
	p.Marking = first
	var seen *round
	if fair != guardnet.Unfair {
		seen = newRound(net, fair, start)
	}
	return seen, p.play(loop, r.Loop, func(step Step) error {
		ray := Ray{p.Marking, growth, r.Values}
		if !ray.repeats(&net.Transitions[step.Transition], p.condition(step.Transition)) {
			return fmt.Errorf("what the loop adds would change %s", net.Transitions[step.Transition].Name)
		}
		if seen != nil {
			seen.note(p, ray, step)
		}
		return nil
	})
}

// play fires steps, the first of which has the given index in its run, and
// calls before, if not nil, ahead of each.
func (p *Player) play(steps []Step, index int, before func(Step) error) error {
	for i, step := range steps {
		var err error
		if before != nil {
			err = before(step)
		}
		if err == nil {
			_, err = p.Fire(step)
		}
		if err != nil {
			return fmt.Errorf("step %d: %w", index+i+1, err)
		}
	}
	return nil
}

func growthBetween(net *guardnet.Net, first, last guardnet.Marking) (guardnet.Marking, error) {
	growth := make(guardnet.Marking, len(first))
	for i, place := range net.Places {
		growth[i] = last[i] - first[i]
		if growth[i] < 0 || growth[i] > 0 && place.Domain != nil {
			return nil, fmt.Errorf("the loop does not restore %s", place.Name)
		}
	}
	return growth, nil
}

func newRound(net *guardnet.Net, fair guardnet.Fairness, start []guardnet.PlaceID) *round {
	r := &round{
		fair: fair, start: start, moved: make([]bool, len(start)), cohorts: make([]cohort, len(net.Places)),
		fired: make([]bool, len(net.Transitions)), controller: make([]chances, len(net.Transitions)),
	}
	for state := range r.cohorts {
		r.cohorts[state].at = guardnet.PlaceID(state)
	}
	return r
}

// note records who could have moved in place of step, and who does. Only the
// tail of a run decides its fairness, so chances are read far along the ray.
func (r *round) note(p *Player, ray Ray, step Step) {
	able := make([]bool, len(p.Marking))
	for t := range guardnet.TransitionID(len(r.fired)) {
		enabled := ray.Finally(p.condition(t))
		r.controller[t].note(enabled)
		for _, move := range p.net.Transitions[t].Moves {
			able[move.From] = able[move.From] || enabled
		}
	}
	for i := range r.cohorts {
		c := &r.cohorts[i]
		c.note(able[c.at])
		c.at = p.net.Transitions[step.Transition].Carries(c.at)
	}
	r.fired[step.Transition] = true
	for _, mover := range step.By {
		r.moved[mover-1] = true
	}
}

func (r *round) starvedProcesses() []Process {
	var starved []Process
	for i, state := range r.start {
		if !r.moved[i] && r.cohorts[state].owed(r.fair) {
			starved = append(starved, Process(i+1))
		}
	}
	return starved
}
