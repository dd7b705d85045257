// Package machine turns the routines of a program into finite state machines,
// whose states are a place in the code with the values of the live locals and
// whose edges test and write shared variables, and reduces them.
package machine

import (
	"context"

	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/prog/code"
	"github.com/symcheck/symcheck/internal/source"
)

// Limits on the machines of one program, before they are reduced.
const (
	MaxStates = 100_000
	MaxEdges  = 300_000
	// maxWork bounds the instructions run and the values copied on all paths.
	maxWork = 20_000_000
)

// StateID is an index into Machine.States.
type StateID int32

// Machine is what one process can do.
type Machine struct {
	States  []State
	Initial StateID
	// Prelude is the local steps that a process has taken on reaching Initial.
	Prelude *Trail
	// Block is equal for the states that behave alike. Reduce sets it.
	Block []StateID
}

// State is an instruction with values for the locals that are live there.
type State struct {
	At    *code.Instr
	Edges []Edge
	// Copies lists the shared variables that the locals are hoped to follow. If
	// another process changes one, the state is wrong unless an Outdated edge applies.
	Copies []code.VarID
}

// Edge is one outcome of a step, or of several steps fused.
type Edge struct {
	*Action
	To    StateID
	Trail *Trail
}

// Trail lists the instructions behind an edge, one step at a time.
type Trail struct {
	Events []Event
	Next   *Trail
}

// Site returns the statement that the trail starts with, or nil.
func (t *Trail) Site() *code.Site {
	if len(t.Events) == 0 {
		return nil
	}
	return t.Events[0].Instr.Site
}

// System is the machines of a program.
type System struct {
	// Classes has a machine for each class of the code.
	Classes []*Machine
	// Before writes every relevant shared variable. Its edges, and those of
	// After, are alternatives, and lead to no state.
	Before, After []Edge
	// Signed holds the counters that may fall below 0.
	Signed bitset.Set

	actions actions
}

// Options say how much of a program is followed.
type Options struct {
	// Relevant holds the shared variables to keep.
	Relevant bitset.Set
	// Window is how far from its seeds the exact value of an unbounded int is
	// followed, where that is needed.
	Window int64
	// Hopeful keeps a local as a Form even where no lock protects the
	// variables in it. The states say so in Copies.
	Hopeful bool
}

// Build explores the routines of a program. It takes each counter to stay at
// 0 or above and, where it cannot then prove so, starts again without that.
func Build(ctx context.Context, c *code.Code, options Options) (*System, error) {
	b := &builder{ctx: ctx, code: c, Options: options, protectors: c.Protectors(), analyses: map[*code.Routine]*code.Liveness{}}
	b.outdated = &Action{Outdated: true}
	signed := bitset.New(len(c.Vars))
	for {
		system := b.system(signed)
		if b.err != nil {
			return nil, b.err
		}
		doubtful := b.mayFallBelowZero(system)
		if doubtful.Count() == 0 && b.err == nil {
			return system, nil
		}
		signed = signed.Or(doubtful)
	}
}

type builder struct {
	Options
	ctx        context.Context
	code       *code.Code
	protectors map[code.VarID][]code.VarID
	analyses   map[*code.Routine]*code.Liveness
	// ranges holds the value that each variable has before a step.
	ranges   []code.Interval
	actions  actions
	outdated *Action

	explorer
	work, states, edges int
	err                 error
}

func (b *builder) system(signed bitset.Set) *System {
	b.ranges, b.actions, b.states, b.edges = nil, actions{}, 0, 0
	for id, v := range b.code.Vars {
		if !v.Finite() && !signed.Has(id) && v.Kind != code.Local {
			v.Range = v.Range.Meet(code.AtLeast(0))
		}
		b.ranges = append(b.ranges, v.Range)
	}
	system := &System{Signed: signed, actions: b.actions, Before: b.controller(b.code.Before)}
	for _, class := range b.code.Classes {
		system.Classes = append(system.Classes, b.process(class.Routine))
	}
	if b.code.After != nil {
		system.After = b.controller(b.code.After)
	}
	return system
}

// spend reports whether work may go on.
func (b *builder) spend(units int) bool {
	const pollEvery = 1 << 14
	before := b.work
	if b.work += units; b.work/pollEvery != before/pollEvery && b.err == nil {
		b.err = context.Cause(b.ctx)
	}
	b.limit(b.work, maxWork, "steps of work to extract")
	return b.err == nil
}

func (b *builder) limit(count, most int, what string) {
	if count > most && b.err == nil {
		b.err = TooLarge(b.source.Site, most, what)
	}
}

// TooLarge is the refusal of a program that passes a limit near a site, which may be nil.
func TooLarge(near *code.Site, most int, what string) error {
	var pos source.Pos
	if near != nil {
		pos = near.Pos
	}
	return source.Errorf(pos, "the program needs more than %d %s", most, what).
		WithFix("narrow the ranges of the ints used here, or leave variables undeclared so that they are abstract")
}
