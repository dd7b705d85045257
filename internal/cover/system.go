package cover

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

// system is a net and its bad markings in the form that the searches use:
// counters, guards without disjunction, and affine updates. Parameters are
// variables that no rule changes. Searches share a system and never change it.
type system struct {
	net *guardnet.Net
	bad *guardnet.Cond
	// vars holds the parameters, in the net's order, then the places.
	vars    []variable
	rules   []rule
	targets []cube
	// allowed is a disjunction that restricts the parameters beyond their ranges.
	allowed []cube
	// gone lists the places that were dropped. Guards and targets may have been
	// simplified by their ranges, so an invariant must still state those.
	gone []variable
}

type variable struct {
	// place means nothing for a parameter.
	place guardnet.PlaceID
	// min and max hold in every reachable marking.
	min, max int64
	// initial is a sum of parameters. That of a parameter is itself.
	initial affine
}

// affine is a sum of terms, sorted by variable, and a constant.
type affine struct {
	terms    []term
	constant int64
}

// cube is a conjunction.
type cube struct {
	box      box
	atoms    []atom
	residues []*residue
}

// residue holds conjuncts that would have taken too many cubes. The backward
// searches ignore them, which only adds behaviour.
type residue struct {
	cond guardnet.Cond
	size int
}

// rule is a transition under one disjunct of its guard. The guard keeps every
// variable within its range.
type rule struct {
	transition guardnet.TransitionID
	guard      cube
	// delta and sets are sorted, and name different variables.
	delta []term
	sets  []assignment
}

type assignment struct {
	v varID
	affine
}

// ruleID is an index into system.rules.
type ruleID int32

func (s *system) params() int { return len(s.net.Params) }

// span returns the values that v can have in b.
func (s *system) span(b box, v varID) bound {
	x := b.at(v)
	return bound{v, max(x.lo, s.vars[v].min), min(x.hi, s.vars[v].max)}
}

// inRange reports whether each bound leaves its variable some value.
func (s *system) inRange(b box) bool {
	for _, x := range b {
		if v := &s.vars[x.v]; x.lo > v.max || x.hi < v.min {
			return false
		}
	}
	return true
}

// extreme returns the greatest value in b of sign times the sum of the terms,
// or omega.
func (s *system) extreme(m *meter, b box, sign int64, terms []term) int64 {
	total := int64(0)
	for _, t := range terms {
		x, k := s.span(b, t.v), sign*t.k
		switch {
		case k < 0:
			total = m.mulAdd(total, k, x.lo)
		case x.hi == omega:
			return omega
		default:
			total = m.mulAdd(total, k, x.hi)
		}
	}
	return total
}

// capped returns s with other upper bounds on the parameters.
func (s *system) capped(most guardnet.Values) *system {
	narrow := *s
	narrow.vars = slices.Clone(s.vars)
	for p, value := range most {
		narrow.vars[p].max = value
	}
	return &narrow
}

// size is about the work of one pass over the system.
func (s *system) size() int { return len(s.vars) + 4*len(s.rules) + len(s.targets) }

// assigned returns the assignment to v, or nil.
func (r *rule) assigned(v varID) *assignment {
	for i := range r.sets {
		if r.sets[i].v == v {
			return &r.sets[i]
		}
	}
	return nil
}

// change returns what the rule adds to a variable that it does not assign.
func (r *rule) change(v varID) int64 {
	for _, d := range r.delta {
		if d.v == v {
			return d.k
		}
	}
	return 0
}

// outcome returns the variables that are positive after firing r in the least
// marking of its guard's box, with their values.
func (r *rule) outcome(m *meter) []term {
	after := append(make([]term, 0, len(r.delta)+len(r.guard.box)), r.delta...)
	for _, x := range r.guard.box {
		if r.assigned(x.v) == nil {
			after = append(after, term{x.v, x.lo})
		}
	}
	for _, set := range r.sets {
		value := set.constant
		for _, t := range set.terms {
			value = m.mulAdd(value, t.k, r.guard.box.at(t.v).lo)
		}
		after = append(after, term{set.v, value})
	}
	return slices.DeleteFunc(m.collect(after), func(t term) bool { return t.k < 0 })
}

// consumers lists for each variable the rules that need it to be positive.
func consumers(vars int, rules []rule) [][]ruleID {
	needing := make([][]ruleID, vars)
	for i := range rules {
		for _, x := range rules[i].guard.box {
			if x.lo > 0 {
				needing[x.v] = append(needing[x.v], ruleID(i))
			}
		}
	}
	return needing
}

// needs counts the variables that must be positive.
func (b box) needs() int32 {
	count := int32(0)
	for _, x := range b {
		if x.lo > 0 {
			count++
		}
	}
	return count
}

// writers lists for each variable the rules that may raise it and those that
// may lower it.
func (s *system) writers() (raising, lowering [][]ruleID) {
	raising, lowering = make([][]ruleID, len(s.vars)), make([][]ruleID, len(s.vars))
	for i := range s.rules {
		r := &s.rules[i]
		for _, d := range r.delta {
			if d.k > 0 {
				raising[d.v] = append(raising[d.v], ruleID(i))
			} else {
				lowering[d.v] = append(lowering[d.v], ruleID(i))
			}
		}
		for _, set := range r.sets {
			if len(set.terms) > 0 || set.constant > 0 {
				raising[set.v] = append(raising[set.v], ruleID(i))
			}
			lowering[set.v] = append(lowering[set.v], ruleID(i))
		}
	}
	return raising, lowering
}
