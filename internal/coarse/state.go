package coarse

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/run"
)

// State is one concrete state, for following a path of a graph. A run found
// this way is a proposal until package run has replayed it.
type State struct {
	Values  guardnet.Values
	Marking guardnet.Marking
	// X is the state of the distinguished process, or -1.
	X guardnet.PlaceID
}

// Start returns the initial state. It reports false if a number overflows.
func (g *Graph) Start(values guardnet.Values) (State, bool) {
	marking, ok := g.Net.Initial(values)
	return State{values, marking, g.startOfX()}, ok
}

func (g *Graph) startOfX() guardnet.PlaceID {
	if g.X == guardnet.NoClass {
		return noState
	}
	return g.Net.Classes[g.X].States[0]
}

// Firing returns the step of an arc.
func (g *Graph) Firing(arc Arc) run.Firing {
	return run.Firing{Transition: g.Rules[arc.Rule].Transition, XMove: int(arc.XMove)}
}

// CanTake reports whether a state enables the rule of an arc, with its XMove.
func (g *Graph) CanTake(s State, arc Arc) bool {
	rule := &g.Rules[arc.Rule]
	t := &g.Net.Transitions[rule.Transition]
	if arc.XMove != run.Bystander && t.Moves[arc.XMove].From != s.X ||
		arc.XMove == run.Bystander && s.X != noState && s.Marking[s.X] <= movers(t, s.X) {
		return false
	}
	return rule.applies.Holds(s.Marking, s.Values)
}

// Take returns the state after the rule of an arc. It reports false if a number overflows.
func (g *Graph) Take(s State, arc Arc) (State, bool) {
	rule := &g.Rules[arc.Rule]
	next, ok := State{s.Values, slices.Clone(s.Marking), g.xAfter(s.X, rule.Transition, int(arc.XMove))}, true
	add := func(column ColumnID, times int64) {
		for _, t := range g.Columns[column] {
			var fits bool
			next.Marking[t.ID], fits = checked.MulAdd(next.Marking[t.ID], times, t.Coef)
			ok = ok && fits
		}
	}
	add(rule.Base, 1)
	for _, ray := range rule.Rays {
		volume, fits := ray.Volume.Eval(s.Marking, s.Values)
		ok = ok && fits
		add(ray.Column, volume)
	}
	return next, ok
}

// xAfter returns where a step leaves X.
func (s *System) xAfter(x guardnet.PlaceID, t guardnet.TransitionID, xMove int) guardnet.PlaceID {
	transition := &s.Net.Transitions[t]
	if xMove != run.Bystander {
		return transition.Moves[xMove].To
	}
	for _, carry := range transition.Broadcast {
		if carry.From == x {
			return carry.To
		}
	}
	return x
}
