package coarse

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/inspect"
	"github.com/symcheck/symcheck/internal/lp"
)

// maxCases bounds the rules of one transition.
const maxCases = 64

// RuleID is an index into System.Rules.
type RuleID int32

// ColumnID is an index into System.Columns.
type ColumnID int32

// Change is a constant change in the tokens of some places.
type Change []guardnet.Term[guardnet.PlaceID]

// Rule is a transition, or its case for given old values of the variables that
// it overwrites. Telling those apart makes its effect constant, which gives
// the state equation invariants such as "flag = CS".
type Rule struct {
	Transition guardnet.TransitionID
	// Case holds exactly when this rule of the transition applies.
	Case guardnet.Cond
	// The effect is the column Base, and each of Rays taken Volume times.
	Base ColumnID
	Rays []Ray

	// applies is the transition's guard and Case; guard is the same for the solver.
	applies guardnet.Cond
	guard   lp.Formula
}

// Ray is the part of an effect that grows with a place or a parameter, such as
// the processes that a broadcast carries.
type Ray struct {
	Column ColumnID
	// Volume is read before the step, and is not negative if the step is enabled.
	Volume guardnet.Sum
}

// delta is what a step adds to a place, over the marking before it.
type delta struct {
	place guardnet.PlaceID
	by    guardnet.Sum
}

func (s *System) deriveRules() {
	columns := map[string]ColumnID{}
	column := func(change Change) ColumnID {
		key := sumKey(guardnet.Sum{Places: change})
		id, ok := columns[key]
		if !ok {
			id = ColumnID(len(s.Columns))
			columns[key], s.Columns = id, append(s.Columns, change)
		}
		return id
	}
	for t := range guardnet.TransitionID(len(s.Net.Transitions)) {
		deltas := s.deltas(&s.Net.Transitions[t])
		s.rulesOf = append(s.rulesOf, nil)
		for _, known := range s.cases(t, deltas) {
			s.rulesOf[t] = append(s.rulesOf[t], RuleID(len(s.Rules)))
			s.Rules = append(s.Rules, s.rule(t, deltas, known, column))
		}
	}
}

func (s *System) deltas(t *guardnet.Transition) []delta {
	by := map[guardnet.PlaceID]guardnet.Sum{}
	add := func(p guardnet.PlaceID, k int64, sum guardnet.Sum) { by[p] = s.plus(by[p], k, sum) }
	one := guardnet.Number(1)
	for _, move := range t.Moves {
		add(move.From, -1, one)
		add(move.To, 1, one)
	}
	for _, take := range t.Take {
		add(take.Place, -take.Count, one)
	}
	for _, give := range t.Give {
		add(give.Place, give.Count, one)
	}
	for _, carry := range t.Broadcast {
		carried := s.plus(guardnet.Count(carry.From), -inspect.Movers(t, carry.From), one)
		add(carry.From, -1, carried)
		add(carry.To, 1, carried)
	}
	for _, set := range t.Set {
		add(set.Place, 1, s.plus(s.fixed(set.Value), -1, guardnet.Count(set.Place)))
	}
	var deltas []delta
	for p, sum := range by {
		deltas = append(deltas, delta{p, sum})
	}
	slices.SortFunc(deltas, func(a, b delta) int { return int(a.place - b.place) })
	return deltas
}

// valuation gives values to some variables.
type valuation []guardnet.Term[guardnet.PlaceID]

func (v valuation) lookup(p guardnet.PlaceID) (int64, bool) {
	for _, t := range v {
		if t.ID == p {
			return t.Coef, true
		}
	}
	return 0, false
}

// cases lists the values of the small variables that the deltas read, less
// those that plainly disable t.
func (s *System) cases(t guardnet.TransitionID, deltas []delta) []valuation {
	cases, enabled := []valuation{nil}, s.Net.Enabled(t)
	var split []guardnet.PlaceID
	for _, d := range deltas {
		for _, read := range d.by.Places {
			domain := s.Net.Places[read.ID].Domain
			if domain == nil || slices.Contains(split, read.ID) || domain.Max-domain.Min >= maxCases {
				continue
			}
			var finer []valuation
			for _, known := range cases {
				for value := range domain.Max - domain.Min + 1 {
					extended := append(slices.Clip(known), guardnet.Term[guardnet.PlaceID]{ID: read.ID, Coef: value})
					if !s.decides(extended, &enabled, false) {
						finer = append(finer, extended)
					}
				}
			}
			if len(finer) <= maxCases {
				cases, split = finer, append(split, read.ID)
			}
		}
	}
	return cases
}

// decides reports that the known values alone give c the truth value want.
func (s *System) decides(known valuation, c *guardnet.Cond, want bool) bool {
	return inspect.Forces(c, want, func(c *guardnet.Cond, want bool) bool {
		sum := s.substitute(c.Sum, known)
		return sum.IsConstant() && c.Op.Holds(sum.Const, c.Bound) == want
	})
}

func (s *System) substitute(sum guardnet.Sum, known valuation) guardnet.Sum {
	out := guardnet.Sum{Params: sum.Params, Const: sum.Const}
	for _, t := range sum.Places {
		if value, ok := known.lookup(t.ID); ok {
			out = s.plus(out, t.Coef, guardnet.Number(value))
		} else {
			out.Places = append(out.Places, t)
		}
	}
	return out
}

// rule splits the deltas into a constant part and one ray for each place or parameter that they read.
func (s *System) rule(t guardnet.TransitionID, deltas []delta, known valuation, column func(Change) ColumnID) Rule {
	rule := Rule{Transition: t}
	for _, k := range known {
		rule.Case.Args = append(rule.Case.Args, guardnet.Comparison(guardnet.Count(k.ID), guardnet.Equal, k.Coef))
	}
	var base guardnet.Sum
	var rays []Change
	grow := func(place guardnet.PlaceID, coef int64, source guardnet.Sum, least int64) {
		base = s.plus(base, least, guardnet.Sum{Places: Change{{ID: place, Coef: coef}}})
		source.Const = -least
		i := slices.IndexFunc(rule.Rays, func(r Ray) bool { return sumKey(r.Volume) == sumKey(source) })
		if i < 0 {
			i, rays, rule.Rays = len(rays), append(rays, nil), append(rule.Rays, Ray{Volume: source})
		}
		rays[i] = append(rays[i], guardnet.Term[guardnet.PlaceID]{ID: place, Coef: coef})
	}
	for _, d := range deltas {
		by := s.substitute(d.by, known)
		base = s.plus(base, by.Const, guardnet.Count(d.place))
		for _, read := range by.Places {
			grow(d.place, read.Coef, guardnet.Count(read.ID), inspect.Movers(&s.Net.Transitions[t], read.ID))
		}
		for _, read := range by.Params {
			grow(d.place, read.Coef, guardnet.Parameter(read.ID), s.Net.Params[read.ID].Min)
		}
	}
	rule.Base = column(base.Places)
	for i, ray := range rays {
		rule.Rays[i].Column = column(ray)
	}
	return rule
}

// dot returns what a column adds to a sum.
func (s *System) dot(sum guardnet.Sum, column ColumnID) int64 {
	var total guardnet.Sum
	change := s.Columns[column]
	for _, t := range sum.Places {
		for len(change) > 0 && change[0].ID < t.ID {
			change = change[1:]
		}
		if len(change) > 0 && change[0].ID == t.ID {
			total = s.plus(total, t.Coef, guardnet.Number(change[0].Coef))
		}
	}
	return s.bounded(total.Const, maxConst)
}

// After returns the value of a sum after the rule, over the marking before it.
func (s *System) After(rule *Rule, sum guardnet.Sum) guardnet.Sum {
	after := s.plus(sum, 1, guardnet.Number(s.dot(sum, rule.Base)))
	for _, ray := range rule.Rays {
		after = s.plus(after, s.dot(sum, ray.Column), ray.Volume)
	}
	return after
}

// Initially returns the initial value of a sum, over the parameters.
func (s *System) Initially(sum guardnet.Sum) guardnet.Sum {
	value := guardnet.Sum{Params: sum.Params, Const: sum.Const}
	for _, t := range sum.Places {
		value = s.plus(value, t.Coef, s.Net.Places[t.ID].Initial)
	}
	return value
}
