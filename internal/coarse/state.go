package coarse

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/inspect"
	"github.com/symcheck/symcheck/internal/run"
)

// State is one concrete state, for following a path of a graph.
type State struct {
	Values  guardnet.Values
	Marking guardnet.Marking
	// X is the state of the distinguished process, or -1.
	X guardnet.PlaceID
}

// Start returns the initial state, with X in the given class. It reports false if a number overflows.
func (s *System) Start(values guardnet.Values, x guardnet.ClassID) (State, bool) {
	marking, ok := s.Net.Initial(values)
	return State{values, marking, s.startOf(x)}, ok
}

func (s *System) startOf(x guardnet.ClassID) guardnet.PlaceID {
	if x == guardnet.NoClass {
		return noState
	}
	return s.Net.Classes[x].States[0]
}

// Firing returns the step of an arc.
func (g *Graph) Firing(arc Arc) run.Firing {
	return run.Firing{Transition: g.Rules[arc.Rule].Transition, XMove: int(arc.XMove)}
}

// RuleFor returns the rule by which a state takes a step, and the condition
// for that while X is where it is. It reports false if the step is not enabled.
func (s *System) RuleFor(state State, firing run.Firing) (RuleID, guardnet.Cond, bool) {
	t := &s.Net.Transitions[firing.Transition]
	var besidesX guardnet.Cond
	if firing.XMove != run.Bystander && t.Moves[firing.XMove].From != state.X {
		return 0, besidesX, false
	}
	if firing.XMove == run.Bystander && state.X != noState {
		besidesX = guardnet.Comparison(guardnet.Count(state.X), guardnet.Greater, inspect.Movers(t, state.X))
	}
	for _, r := range s.rulesOf[firing.Transition] {
		if needs := guardnet.AllOf(besidesX, s.Rules[r].applies); needs.Holds(state.Marking, state.Values) {
			return r, needs, true
		}
	}
	return 0, besidesX, false
}

// Fire returns the state after a rule, enabled or not. It reports false if a number overflows.
func (s *System) Fire(state State, r RuleID, xMove int) (State, bool) {
	rule := &s.Rules[r]
	next, ok := State{state.Values, slices.Clone(state.Marking), s.xAfter(state.X, rule.Transition, xMove)}, true
	add := func(column ColumnID, times int64) {
		for _, t := range s.Columns[column] {
			var fits bool
			next.Marking[t.ID], fits = checked.MulAdd(next.Marking[t.ID], times, t.Coef)
			ok = ok && fits
		}
	}
	add(rule.Base, 1)
	for _, ray := range rule.Rays {
		volume, fits := ray.Volume.Eval(state.Marking, state.Values)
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
	return transition.Carries(x)
}
