package predicate

import (
	"math"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
)

// Limits holds, for each place, the number of tokens from which on no guard
// tells one number from the next (definition 13). It is indexed by PlaceID.
//
// The paper gives n for a guard "≤ n". It must be n + 1, or "p ≥ n" would hold
// markings on both sides of the guard.
type Limits []int64

// LimitsOf returns the limits that the transitions of a net call for.
func LimitsOf(net *guardnet.Net) Limits {
	limits := make(Limits, len(net.Places))
	for place := range limits {
		limits[place] = 1
	}
	for t := range net.Transitions {
		limits.Raise(net, net.Enabled(guardnet.TransitionID(t)))
	}
	return limits
}

// Raise lifts the limits until every elementary predicate decides c. No limit
// can do that for a comparison that names a parameter, or that sets one place
// against another, as "Yes > No" does, unless one side holds only variables.
func (l Limits) Raise(net *guardnet.Net, c guardnet.Cond) {
	for _, arg := range c.Args {
		l.Raise(net, arg)
	}
	if c.Kind != guardnet.Compare || len(c.Sum.Params) > 0 {
		return
	}
	for _, term := range c.Sum.Places {
		if net.Places[term.ID].Domain == nil {
			l[term.ID] = max(l[term.ID], limitFor(net, c, term))
		}
	}
}

// limitFor returns how many tokens of one term settle a comparison, whatever
// the variables and the places on the same side hold.
func limitFor(net *guardnet.Net, c guardnet.Cond, term guardnet.Term[guardnet.PlaceID]) int64 {
	// Read c as "sign*Sum op sign*Bound", in which the term counts upwards.
	sign, atBound := int64(1), c.Op == guardnet.GreaterEqual || c.Op == guardnet.Less
	if term.Coef < 0 {
		sign, atBound = -1, c.Op == guardnet.LessEqual || c.Op == guardnet.Greater
	}
	need, ok := int64(1), true
	if atBound {
		need = 0
	}
	add := func(a, b int64) {
		var fits bool
		need, fits = checked.MulAdd(need, a, b)
		ok = ok && fits
	}
	add(sign, c.Bound)
	add(-sign, c.Sum.Const)
	for _, other := range c.Sum.Places {
		if d := net.Places[other.ID].Domain; d != nil && sign*other.Coef < 0 {
			add(-sign*other.Coef, d.Max-d.Min)
		}
	}
	if !ok {
		return math.MaxInt64
	}
	return (max(need, 1)-1)/(sign*term.Coef) + 1
}

// Elementary reports whether every "≥" of p is at its limit or above
// (definition 14), so that all its markings enable the same transitions.
func (p Predicate) Elementary(limits Limits) bool { return p.belowLimit(limits) < 0 }

// belowLimit returns the first place whose "≥" is below its limit, or -1.
func (p Predicate) belowLimit(limits Limits) guardnet.PlaceID {
	for place, count := range p.Counts {
		if count.AtLeast && count.Tokens < limits[place] {
			return guardnet.PlaceID(place)
		}
	}
	return -1
}
