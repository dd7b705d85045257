package run

import (
	"errors"
	"fmt"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
)

// A run names every process and lists every step, so both have a limit.
const (
	MaxProcesses = 1 << 22
	MaxSteps     = 1 << 22
)

// ErrTooLarge means that a run would pass MaxProcesses or MaxSteps, or that a
// count would overflow.
var ErrTooLarge = errors.New("the run is too large to write down")

// Player fires steps one at a time, straight from the net's definition.
type Player struct {
	// Marking is the current marking. Each step replaces it with a new slice.
	Marking guardnet.Marking
	// States holds the state of process i at index i-1.
	States []guardnet.PlaceID

	net     *guardnet.Net
	values  guardnet.Values
	enabled []*guardnet.Cond
}

// Shift is a process's change of state in one step.
type Shift struct {
	Process Process
	guardnet.Move
}

// NewPlayer returns a player in the initial marking.
func NewPlayer(net *guardnet.Net, values guardnet.Values, x guardnet.ClassID) (*Player, error) {
	if len(values) != len(net.Params) {
		return nil, fmt.Errorf("%d values for %d parameters", len(values), len(net.Params))
	}
	marking, ok := net.Initial(values)
	if !ok {
		return nil, ErrTooLarge
	}
	if slices.ContainsFunc(marking, func(tokens int64) bool { return tokens < 0 }) {
		return nil, errors.New("the parameters make the initial marking negative")
	}
	p := &Player{Marking: marking, net: net, values: values, enabled: make([]*guardnet.Cond, len(net.Transitions))}
	if x != guardnet.NoClass {
		if err := p.enrol(x); err != nil {
			return nil, err
		}
		if len(p.States) == 0 {
			return nil, fmt.Errorf("class %s has no process to be X", net.Classes[x].Name)
		}
	}
	for c := range guardnet.ClassID(len(net.Classes)) {
		if c == x {
			continue
		}
		if err := p.enrol(c); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (p *Player) enrol(class guardnet.ClassID) error {
	start := p.net.Classes[class].States[0]
	if p.Marking[start] > int64(MaxProcesses-len(p.States)) {
		return ErrTooLarge
	}
	for range p.Marking[start] {
		p.States = append(p.States, start)
	}
	return nil
}

func (p *Player) condition(t guardnet.TransitionID) *guardnet.Cond {
	if p.enabled[t] == nil {
		cond := p.net.Enabled(t)
		p.enabled[t] = &cond
	}
	return p.enabled[t]
}

// Dead reports whether no step is possible.
func (p *Player) Dead() bool {
	for t := range guardnet.TransitionID(len(p.net.Transitions)) {
		if p.condition(t).Holds(p.Marking, p.values) {
			return false
		}
	}
	return true
}

// Fire takes a step. It returns the movers, then the processes carried.
func (p *Player) Fire(step Step) ([]Shift, error) {
	if step.Transition < 0 || int(step.Transition) >= len(p.net.Transitions) {
		return nil, fmt.Errorf("there is no transition %d", step.Transition)
	}
	t := &p.net.Transitions[step.Transition]
	if !p.condition(step.Transition).Holds(p.Marking, p.values) {
		return nil, fmt.Errorf("%s is not enabled", t.Name)
	}
	shifts, err := p.movers(t, step.By)
	if err != nil {
		return nil, err
	}
	shifts = append(shifts, p.carried(t, step.By)...)
	next, ok := p.sharedAfter(t)
	if !ok {
		return nil, ErrTooLarge
	}
	for _, shift := range shifts {
		p.States[shift.Process-1] = shift.To
		next[shift.From]--
		next[shift.To]++
	}
	p.Marking = next
	return shifts, nil
}

func (p *Player) movers(t *guardnet.Transition, by []Process) ([]Shift, error) {
	if len(by) != len(t.Moves) {
		return nil, fmt.Errorf("%s has %d movers, not %d", t.Name, len(t.Moves), len(by))
	}
	shifts := make([]Shift, len(by))
	for i, mover := range by {
		switch from := t.Moves[i].From; {
		case mover < 1 || int(mover) > len(p.States):
			return nil, fmt.Errorf("there is no process %d", mover)
		case slices.Contains(by[:i], mover):
			return nil, fmt.Errorf("process %d moves twice in %s", mover, t.Name)
		case p.States[mover-1] != from:
			return nil, fmt.Errorf("process %d is not in %s", mover, p.net.Places[from].Name)
		}
		shifts[i] = Shift{mover, t.Moves[i]}
	}
	return shifts, nil
}

func (p *Player) carried(t *guardnet.Transition, movers []Process) []Shift {
	var shifts []Shift
	for _, move := range t.Broadcast {
		if move.From == move.To || p.Marking[move.From] == 0 {
			continue
		}
		for i, state := range p.States {
			if state == move.From && !slices.Contains(movers, Process(i+1)) {
				shifts = append(shifts, Shift{Process(i + 1), move})
			}
		}
	}
	return shifts
}

// sharedAfter returns the marking with t's effect on the shared places.
func (p *Player) sharedAfter(t *guardnet.Transition) (next guardnet.Marking, ok bool) {
	next = slices.Clone(p.Marking)
	for _, take := range t.Take {
		next[take.Place] -= take.Count
	}
	for _, give := range t.Give {
		if next[give.Place], ok = checked.Add(next[give.Place], give.Count); !ok {
			return nil, false
		}
	}
	for _, set := range t.Set {
		if next[set.Place], ok = set.Value.Eval(p.Marking, p.values); !ok {
			return nil, false
		}
	}
	return next, true
}
