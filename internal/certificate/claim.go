package certificate

import (
	"errors"
	"slices"
	"strconv"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
)

// ErrFormula is the error for a formula that no certificate can state.
var ErrFormula = errors.New(`only invariants and formulas of the form "p => AF q" have one`)

// claim is a conjunct of a formula. Where the premises hold, so does its
// condition; or, if it has a goal, every path comes to that, and the condition
// holds until then.
type claim struct {
	// always: in every reachable state, and not only in the initial one.
	always    bool
	premises  []*ctl.Formula
	condition *ctl.Formula
	goal      *ctl.Formula
	// promise is the subformula that says what condition and goal do.
	promise *ctl.Formula
}

// Supports reports whether a certificate can state f, and whether it then has
// a goal to wait for.
func Supports(f *ctl.Formula) (supported, live bool) {
	claims, ok := claimsOf(f)
	return ok, slices.ContainsFunc(claims, func(c claim) bool { return c.goal != nil })
}

func claimsOf(f *ctl.Formula) ([]claim, bool) { return claim{}.split(f) }

// split returns the claims that f makes in the setting of c.
func (c claim) split(f *ctl.Formula) ([]claim, bool) {
	if !f.Temporal() {
		c.condition = f
		return []claim{c}, true
	}
	switch f.Kind {
	case ctl.And:
		var all []claim
		for _, arg := range f.Args {
			claims, ok := c.split(arg)
			if !ok {
				return nil, false
			}
			all = append(all, claims...)
		}
		return all, true
	case ctl.Implies:
		return c.given(f.Args[0]).splitIf(!f.Args[0].Temporal(), f.Args[1])
	case ctl.Or:
		i := slices.IndexFunc(f.Args, (*ctl.Formula).Temporal)
		rest := ctl.Apply(ctl.Or, slices.Delete(slices.Clone(f.Args), i, i+1)...)
		return c.given(negation(rest)).splitIf(!rest.Temporal(), f.Args[i])
	case ctl.AG:
		c.always = true
		return c.splitIf(len(c.premises) == 0, f.Args[0])
	case ctl.AF:
		return c.awaiting(f, nil, f.Args[0])
	case ctl.AU:
		return c.awaiting(f, f.Args[0], f.Args[1])
	case ctl.Not:
		switch inner := f.Args[0]; inner.Kind {
		case ctl.Not:
			return c.split(inner.Args[0])
		case ctl.EF:
			return c.split(ctl.Apply(ctl.AG, negation(inner.Args[0])))
		case ctl.EG:
			return c.awaiting(f, nil, negation(inner.Args[0]))
		}
	}
	return nil, false
}

func negation(f *ctl.Formula) *ctl.Formula { return ctl.Apply(ctl.Not, f) }

func (c claim) given(premise *ctl.Formula) claim {
	c.premises = append(slices.Clip(c.premises), premise)
	return c
}

func (c claim) splitIf(ok bool, f *ctl.Formula) ([]claim, bool) {
	if !ok {
		return nil, false
	}
	return c.split(f)
}

func (c claim) awaiting(promise, meanwhile, goal *ctl.Formula) ([]claim, bool) {
	c.promise, c.condition, c.goal = promise, meanwhile, goal
	return []claim{c}, !goal.Temporal() && (meanwhile == nil || !meanwhile.Temporal())
}

// numbered names a function that belongs to a claim.
func (s *script) numbered(name string, claim int) string {
	if len(s.claims) == 1 {
		return name
	}
	return name + "." + strconv.Itoa(claim+1)
}

func (s *script) writeClaims() {
	for i, c := range s.claims {
		where := "In the initial state"
		if c.always {
			where = "In every reachable state"
		}
		premise, condition, goal := s.numbered("premise", i), s.numbered("condition", i), s.numbered("goal", i)
		if len(c.premises) > 0 {
			where += ", if " + premise + " holds"
		}
		switch {
		case c.goal == nil:
			s.paragraph("The claim. %s, %s holds.", where, condition)
		case c.condition == nil:
			s.paragraph("The claim. %s, every path comes to %s. No fairness is assumed, and a path may end in a dead state.", where, goal)
		default:
			s.paragraph("The claim. %s, every path comes to %s, and %s holds until then. No fairness is assumed.", where, goal, condition)
		}
		if len(c.premises) > 0 {
			s.define(premise, s.situation(), "Bool", s.state(ctl.Apply(ctl.And, c.premises...)))
		}
		if c.condition != nil {
			s.define(condition, s.situation(), "Bool", s.state(c.condition))
		}
		if c.goal != nil {
			s.define(goal, s.situation(), "Bool", s.state(c.goal))
		}
	}
}

// state spells a formula without temporal operators, over s and x.
func (s *script) state(f *ctl.Formula) string {
	args := make([]string, len(f.Args))
	for i, arg := range f.Args {
		args[i] = s.state(arg)
	}
	switch f.Kind {
	case ctl.True:
		return "true"
	case ctl.False:
		return "false"
	case ctl.Deadlock:
		return "(dead s)"
	case ctl.XIn:
		return s.xIn(f.States)
	case ctl.Condition:
		return s.cond(f.Cond)
	case ctl.Not:
		return call("not", args...)
	case ctl.And:
		return and(args...)
	case ctl.Or:
		return or(args...)
	}
	return call("=>", args...)
}

func (s *script) xIn(states []guardnet.PlaceID) string {
	var cases []string
	for _, state := range states {
		cases = append(cases, call("=", "x", s.names.places[state]))
	}
	return or(cases...)
}
