package space

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/tnet"
	"github.com/symcheck/symcheck/internal/tnet/fire"
)

// NoLoop is the Loop of a finite trace.
const NoLoop = -1

const (
	// maxSteps bounds a trace whose loop has to be repeated.
	maxSteps = 1 << 18
	// shownSteps is how many of the last steps of a run an error lists.
	shownSteps = 20
)

// Trace is a run in which every thread keeps its name.
type Trace struct {
	Initial fire.Snapshot
	Steps   []Step
	// Loop is the index of the first step that repeats for ever, or NoLoop.
	Loop int
	// Renews means that the loop spawns threads, so each round has other names.
	Renews bool
	// X names the distinguished thread. It is empty if none is followed.
	X string
}

// Step is a step of a Trace.
type Step struct {
	Transition guardnet.TransitionID
	// By names the movers in the order of the transition's moves.
	By    []string
	After fire.Snapshot
}

// ErrReplay means that a path of the graph is not a run of the net.
var ErrReplay = errors.New("the counterexample does not replay; this is a bug in symcheck")

// player follows a path through the graph with a marking that has names. Its
// pids have the numbers of the state that it is in, so bindings carry over.
type player struct {
	*Search
	machine *fire.Machine
	state   State
	marking *fire.Marking
	batch   fire.Batch
	trace   Trace
}

func (s *Search) newPlayer() *player {
	p := &player{Search: s, machine: s.NewMachine(), trace: Trace{Loop: NoLoop}}
	initial := s.Initial.Clone()
	initial.NameRoots()
	if p.trace.Initial = s.Snapshot(initial); initial.X != fire.None {
		p.trace.X = initial.Name(initial.X)
	}
	_, renaming := s.reader.Start()
	p.marking = p.machine.Renamed(initial, renaming)
	return p
}

// play takes an edge, by its index, and returns where it takes each pid.
func (p *player) play(index int) ([]fire.Pid, error) {
	if p.stopped() {
		return nil, context.Cause(p.ctx)
	}
	p.Steps(p.state, &p.batch)
	edge, detail := p.batch.Edges[index], p.batch.Details[index]
	step := Step{Transition: edge.Label.Transition()}
	next, _ := p.machine.Fire(p.marking, step.Transition, detail.Binding)
	if next == nil {
		return nil, ErrReplay
	}
	for _, move := range p.Net.Transitions[step.Transition].Moves {
		step.By = append(step.By, next.Name(fire.Pid(detail.Binding[move.Thread])))
	}
	if detail.NewX != fire.None {
		p.trace.X = next.Name(detail.NewX)
	}
	step.After = p.Snapshot(next)
	p.trace.Renews = p.trace.Renews || p.trace.Loop != NoLoop && len(next.Threads) > len(p.marking.Threads)
	p.trace.Steps, p.marking = append(p.trace.Steps, step), p.machine.Renamed(next, detail.Renaming)

	target, expected := p.batch.Target(edge), p.NewMarking()
	p.own.Unpack(target, expected)
	if p.marking == nil || !slices.EqualFunc(p.marking.Places, expected.Places, func(a, b fire.Bag) bool { return slices.Equal(a.Rows, b.Rows) }) {
		return nil, ErrReplay
	}
	p.state = p.store.add(target, hash(target)) // it is there already
	return detail.Renaming, nil
}

// Replay fires a path from the initial marking, undoing the renaming of pids
// on each edge. The path lists the index of each edge among those of its source.
// Its loop, if any, is repeated until the threads that live on are all back.
func (s *Search) Replay(path []int, loop int) (*Trace, error) {
	p, prefix := s.newPlayer(), path
	if loop != NoLoop {
		prefix = path[:loop]
	}
	for _, index := range prefix {
		if _, err := p.play(index); err != nil {
			return nil, err
		}
	}
	if loop == NoLoop {
		return &p.trace, nil
	}
	p.trace.Loop = loop
	return &p.trace, p.circle(path[loop:])
}

func (p *player) circle(cycle []int) error {
	base, start := p.state, p.Snapshot(p.marking)
	where := make([]fire.Pid, len(p.marking.Threads)) // each pid of the start is now
	for pid := range where {
		where[pid] = fire.Pid(pid)
	}
	for len(p.trace.Steps) < maxSteps {
		for _, index := range cycle {
			renaming, err := p.play(index)
			if err != nil {
				return err
			}
			for i, pid := range where {
				if pid != fire.None {
					where[i] = renaming[pid]
				}
			}
		}
		if p.state != base {
			return ErrReplay
		}
		back := true
		for i, pid := range where {
			back = back && (pid == fire.None || pid == fire.Pid(i))
		}
		if back || p.Snapshot(p.marking).Equal(start) {
			return nil
		}
	}
	return Limit("a run that shows the failure is too long to list")
}

// explainStep describes a fault in the next state to be expanded, with a
// shortest run to that state.
func (s *Search) explainStep(fault *fire.Fault) error {
	if fault.Limit {
		return Limit(fault.Message)
	}
	var states []State
	for n := State(s.Expanded); n != 0; n = s.parents.at(int(n)) {
		states = append(states, n)
	}
	p := s.newPlayer()
	for _, n := range slices.Backward(states) {
		s.Steps(p.state, &p.batch)
		index := slices.IndexFunc(p.batch.Edges, func(e fire.Edge) bool { return slices.Equal(p.batch.Target(e), s.store.key(n)) })
		if _, err := p.play(index); err != nil {
			return err
		}
	}
	when := "when " + fault.Transition.Name + " fires"
	if binding := p.marking.SpellBinding(fault.Transition, fault.Binding); binding != "" {
		when += " with " + binding
	}
	return explain(s.Net, s.Values, fault, when+", "+p.history())
}

// history lists the steps so far.
func (p *player) history() string {
	if len(p.trace.Steps) == 0 {
		return "in the first step"
	}
	skipped := max(0, len(p.trace.Steps)-shownSteps)
	var steps []string
	for _, step := range p.trace.Steps[skipped:] {
		steps = append(steps, p.Net.Transitions[step.Transition].Name)
		if len(step.By) > 0 {
			steps[len(steps)-1] += " by " + strings.Join(step.By, " and ")
		}
	}
	if skipped > 0 {
		return fmt.Sprintf("after %d steps and then %s", skipped, strings.Join(steps, ", "))
	}
	return "after " + strings.Join(steps, ", ")
}

func explain(net *tnet.Net, values guardnet.Values, fault *fire.Fault, when string) error {
	if fault.Limit {
		return Limit(fault.Message)
	}
	var size []string
	for i, value := range values {
		size = append(size, fmt.Sprintf("%s = %d", net.Names.Params[i].Name, value))
	}
	mistake := source.Errorf(fault.Pos.Resolve(), "%s %s", fault.Message, when)
	if len(size) > 0 {
		mistake.Message = fmt.Sprintf("for %s, %s", strings.Join(size, ", "), mistake.Message)
	}
	if fault.Transition == nil {
		return mistake.WithFix("widen the type, or bound the parameters")
	}
	return mistake.WithFix("guard the step with when, or widen the type")
}
