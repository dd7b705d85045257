// Package coarse builds the coarse symbolic graph of a guarded net: a finite
// graph that covers every reachable marking for every size, and perhaps more.
//
// It widens Vernier's predicates. A node gives an interval, and perhaps a
// residue, to each of some linear terms: a place, a sum that a guard reads, a
// difference such as arrived - N. Nodes and arcs that contradict the net's
// state equation are dropped. A Precision says which terms and which intervals.
package coarse

import (
	"encoding/binary"
	"errors"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/lp"
	"github.com/symcheck/symcheck/internal/work"
)

// Limits on numbers, under which no sum of two interval ends overflows.
const (
	maxCoef  = 1 << 30
	maxConst = 1 << 56
	// maxTableau bounds places times columns of the dense state equation.
	maxTableau = 4 << 20
)

// The reasons why no graph is built.
var (
	ErrNumbers = errors.New("the model's numbers are too large for the symbolic graph")
	ErrSize    = errors.New("the net is too large for the symbolic graph")
	ErrBudget  = errors.New("the symbolic graph outgrew its budget")
)

// System is a net prepared for building graphs. It is not safe for concurrent use.
type System struct {
	Net *guardnet.Net
	// Rules lists the rules of transition 0, then of transition 1, and so on.
	Rules []Rule
	// Columns are the state equation: every reachable marking is the initial
	// one plus a whole, non-negative multiple of each.
	Columns []Change

	// The solver's first variables are the parameters, then the multiples of Columns.
	solver   *lp.Simplex
	places   []lp.Var
	forms    map[string]lp.Var
	sums     map[lp.Var]guardnet.Sum
	ceiling  map[lp.Var]int64
	rulesOf  [][]RuleID // for each transition
	enabled  []lp.Formula
	disabled []lp.Formula
	allowed  lp.Formula
	dead     lp.Formula
	// overflowed makes every later graph an error.
	overflowed bool
}

// NewSystem prepares a net.
func NewSystem(net *guardnet.Net, meter *work.Meter) (*System, error) {
	if len(net.Places)*len(net.Transitions) > maxTableau {
		return nil, ErrSize
	}
	s := &System{
		Net:     net,
		forms:   map[string]lp.Var{},
		sums:    map[lp.Var]guardnet.Sum{},
		ceiling: map[lp.Var]int64{},
	}
	s.deriveRules()
	if len(net.Places)*(len(s.Columns)+len(net.Params)) > maxTableau {
		return nil, ErrSize
	}
	s.stateEquation(meter)
	s.allowed = s.compile(net.Allowed())
	for t := range net.Transitions {
		s.enabled = append(s.enabled, s.compile(net.Enabled(guardnet.TransitionID(t))))
		s.disabled = append(s.disabled, s.enabled[t].Not())
	}
	s.dead = lp.Join(lp.And, s.disabled...)
	for i := range s.Rules {
		rule := &s.Rules[i]
		rule.applies = guardnet.AllOf(net.Enabled(rule.Transition), rule.Case)
		rule.guard = lp.Join(lp.And, s.enabled[rule.Transition], s.compile(rule.Case))
	}
	if s.overflowed {
		return nil, ErrNumbers
	}
	return s, nil
}

func (s *System) stateEquation(meter *work.Meter) {
	params := len(s.Net.Params)
	s.solver = lp.New(params+len(s.Columns), meter)
	for i, p := range s.Net.Params {
		bounds := lp.AtLeast(s.bounded(p.Min, maxConst))
		if p.Max != guardnet.Unbounded {
			bounds.Hi = s.bounded(p.Max, maxConst)
		}
		s.solver.Tighten(lp.Var(i), bounds)
		s.name(lp.Var(i), guardnet.Parameter(guardnet.ParamID(i)))
	}
	rows := make([][]lp.Term, len(s.Net.Places))
	for j, column := range s.Columns {
		s.solver.Tighten(lp.Var(params+j), lp.AtLeast(0))
		for _, t := range column {
			rows[t.ID] = append(rows[t.ID], lp.Term{Var: lp.Var(params + j), Coef: s.bounded(t.Coef, maxCoef)})
		}
	}
	// The solver has no constants, so a place's variable is its tokens less
	// the constant part of its initial ones. See offset.
	for p, place := range s.Net.Places {
		initial := s.fixed(place.Initial)
		for _, t := range initial.Params {
			rows[p] = append(rows[p], lp.Term{Var: lp.Var(t.ID), Coef: s.bounded(t.Coef, maxCoef)})
		}
		v := s.solver.Define(rows[p])
		s.places = append(s.places, v)
		count := guardnet.Count(guardnet.PlaceID(p))
		s.name(v, count)
		bounds := lp.AtLeast(0)
		if place.Domain != nil {
			bounds.Hi = s.bounded(place.Domain.Max-place.Domain.Min, maxConst)
		}
		s.solver.Tighten(v, bounds.Shift(-s.offset(count)))
	}
}

// MayHaveValues is false only if no parameters meet the net's assumptions.
func (s *System) MayHaveValues() bool { return s.solver.Plausible() && s.solver.Possible(&s.allowed) }

// offset is what a sum without a constant exceeds the solver's variable for it by.
func (s *System) offset(sum guardnet.Sum) int64 {
	var total int64
	for _, t := range sum.Places {
		var ok bool
		total, ok = checked.MulAdd(total, t.Coef, s.fixed(s.Net.Places[t.ID].Initial).Const)
		s.overflowed = s.overflowed || !ok
	}
	return s.bounded(total, maxConst)
}

// linear is a sum as the solver sees it: scale * v + shift, or shift alone if scale is 0.
type linear struct {
	v            lp.Var
	scale, shift int64
}

// preimage returns the values of l.v that put l in the interval. scale is not 0.
func (l linear) preimage(in lp.Interval) lp.Interval { return in.Shift(-l.shift).Divide(l.scale) }

// linearOf returns the solver's view of a sum. Sums that differ only by a
// factor or a constant share a variable.
func (s *System) linearOf(sum guardnet.Sum) linear {
	sum = s.fixed(sum)
	form, scale := primitive(sum)
	l := linear{scale: s.bounded(scale, maxCoef), shift: s.bounded(s.bounded(sum.Const, maxConst)+s.offset(sum), maxConst)}
	if scale == 0 {
		return l
	}
	var known bool
	if l.v, known = s.forms[sumKey(form)]; !known {
		var terms []lp.Term
		for _, t := range form.Places {
			terms = append(terms, lp.Term{Var: s.places[t.ID], Coef: s.bounded(t.Coef, maxCoef)})
		}
		for _, t := range form.Params {
			terms = append(terms, lp.Term{Var: lp.Var(t.ID), Coef: s.bounded(t.Coef, maxCoef)})
		}
		l.v = s.solver.Define(terms)
		s.name(l.v, form)
	}
	return l
}

func (s *System) name(v lp.Var, form guardnet.Sum) {
	s.forms[sumKey(form)], s.sums[v] = v, form
}

// primitive drops the constant and takes out a factor, so that the
// coefficients are coprime and the first is positive. The factor is 0 for a constant.
func primitive(sum guardnet.Sum) (form guardnet.Sum, factor int64) {
	var first int64
	for i := len(sum.Params) - 1; i >= 0; i-- {
		first, factor = sum.Params[i].Coef, checked.GCD(factor, sum.Params[i].Coef)
	}
	for i := len(sum.Places) - 1; i >= 0; i-- {
		first, factor = sum.Places[i].Coef, checked.GCD(factor, sum.Places[i].Coef)
	}
	if first < 0 {
		factor = -factor
	}
	return guardnet.Sum{Places: divided(sum.Places, factor), Params: divided(sum.Params, factor)}, factor
}

func divided[ID guardnet.PlaceID | guardnet.ParamID](terms []guardnet.Term[ID], factor int64) []guardnet.Term[ID] {
	if factor == 1 {
		return terms
	}
	var out []guardnet.Term[ID]
	for _, t := range terms {
		out = append(out, guardnet.Term[ID]{ID: t.ID, Coef: t.Coef / factor})
	}
	return out
}

func sumKey(sum guardnet.Sum) string {
	var key []byte
	for _, t := range sum.Places {
		key = binary.AppendVarint(binary.AppendVarint(key, int64(t.ID)), t.Coef)
	}
	for _, t := range sum.Params {
		key = binary.AppendVarint(binary.AppendVarint(key, -1-int64(t.ID)), t.Coef)
	}
	return string(key)
}

// fixed replaces the parameters that have only one value by it.
func (s *System) fixed(sum guardnet.Sum) guardnet.Sum {
	out := guardnet.Sum{Places: sum.Places, Const: sum.Const}
	for _, t := range sum.Params {
		if p := s.Net.Params[t.ID]; p.Min == p.Max {
			out = s.plus(out, t.Coef, guardnet.Number(p.Min))
		} else {
			out.Params = append(out.Params, t)
		}
	}
	return out
}

// plus returns a + k*b.
func (s *System) plus(a guardnet.Sum, k int64, b guardnet.Sum) guardnet.Sum {
	sum, ok := a.Add(k, b)
	if !ok {
		s.overflowed = true
		return guardnet.Sum{}
	}
	return sum
}

// bounded returns n, or 1 after noting that n is too large.
func (s *System) bounded(n, limit int64) int64 {
	if n > limit || n < -limit {
		s.overflowed = true
		return 1
	}
	return n
}

// compile translates a condition for the solver.
func (s *System) compile(c guardnet.Cond) lp.Formula { return s.compileOver(c, s.linearOf) }

func (s *System) compileOver(c guardnet.Cond, view func(guardnet.Sum) linear) lp.Formula {
	switch c.Kind {
	case guardnet.Compare:
		return comparison(view(c.Sum), c.Op, s.bounded(c.Bound, maxConst))
	case guardnet.Not:
		f := s.compileOver(c.Args[0], view)
		return f.Not()
	}
	args := make([]lp.Formula, len(c.Args))
	for i, arg := range c.Args {
		args[i] = s.compileOver(arg, view)
	}
	if c.Kind == guardnet.Any {
		return lp.Join(lp.Or, args...)
	}
	return lp.Join(lp.And, args...)
}

func comparison(l linear, op guardnet.Op, bound int64) lp.Formula {
	switch op {
	case guardnet.Less:
		return l.within(lp.AtMost(bound - 1))
	case guardnet.LessEqual:
		return l.within(lp.AtMost(bound))
	case guardnet.Equal:
		return l.within(lp.Exactly(bound))
	case guardnet.NotEqual:
		equal := l.within(lp.Exactly(bound))
		return equal.Not()
	case guardnet.GreaterEqual:
		return l.within(lp.AtLeast(bound))
	}
	return l.within(lp.AtLeast(bound + 1))
}

// within returns the formula "l is in the interval".
func (l linear) within(in lp.Interval) lp.Formula {
	if l.scale == 0 {
		if in.Has(l.shift) {
			return lp.Formula{}
		}
		return lp.False
	}
	if in = l.preimage(in); in.Empty() {
		return lp.False
	}
	return lp.Is(l.v, in)
}
