package machine

import (
	"iter"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/prog/code"
)

// Edges yields every edge of the system.
func (s *System) Edges() iter.Seq[Edge] {
	return func(yield func(Edge) bool) {
		lists := [][]Edge{s.Before, s.After}
		for _, m := range s.Classes {
			for _, state := range m.States {
				lists = append(lists, state.Edges)
			}
		}
		for _, list := range lists {
			for _, edge := range list {
				if !yield(edge) {
					return
				}
			}
		}
	}
}

// WriteTo returns what a does to v, or nil.
func (a *Action) WriteTo(v code.VarID) *Write {
	if i := slices.IndexFunc(a.Writes, func(w Write) bool { return w.Var == v }); i >= 0 {
		return &a.Writes[i]
	}
	return nil
}

// mayFallBelowZero returns the counters, taken not to be negative, for which
// neither the guards of the steps nor the balance of each process proves it.
func (s *System) mayFallBelowZero(c *code.Code) bitset.Set {
	unguarded, doubtful := bitset.New(len(c.Vars)), bitset.New(len(c.Vars))
	for edge := range s.Edges() {
		for _, w := range edge.Writes {
			if v := &c.Vars[w.Var]; w.Span.Low < 0 && !v.Finite() && v.Range.Low < 0 && !s.Signed.Has(int(w.Var)) {
				unguarded.Add(int(w.Var))
			}
		}
	}
	for v := range unguarded.All() {
		if !s.balanced(c, code.VarID(v)) {
			doubtful.Add(v)
		}
	}
	return doubtful
}

// balanced reports whether the first value of v covers the most that all the
// processes can ever have taken from it, beyond what they have added.
func (s *System) balanced(c *code.Code, v code.VarID) bool {
	var debts Form
	for i, m := range s.Classes {
		debt, ok := m.greatestDebt(v)
		if !ok {
			return false
		}
		if debts, ok = debts.Add(debt, c.Classes[i].Count); !ok {
			return false
		}
	}
	uncovered := func(edge Edge) bool {
		w := edge.WriteTo(v)
		if w == nil {
			return false
		}
		left, ok := w.Value.Add(-1, debts)
		return !ok || !NeverNegative(c, left)
	}
	lowers := func(edge Edge) bool { w := edge.WriteTo(v); return w != nil && w.Span.Low < 0 }
	return !slices.ContainsFunc(s.Before, uncovered) && !slices.ContainsFunc(s.After, lowers)
}

// NeverNegative reports whether a form over parameters is 0 or more for all their values.
func NeverNegative(c *code.Code, f Form) bool { return SpanOf(c, f).Low >= 0 }

// SpanOf returns an interval that holds every value of a form.
func SpanOf(c *code.Code, f guardnet.Sum) code.Interval {
	span := code.Point(f.Const)
	for _, t := range f.Places {
		span = span.Plus(c.Vars[t.ID].Range.Times(code.Point(t.Coef)))
	}
	return span
}

// greatestDebt bounds what one process has taken from v, less what it has
// added, by the method of Bellman and Ford. It reports false if it finds no bound.
func (m *Machine) greatestDebt(v code.VarID) (int64, bool) {
	const rounds = 64
	debts := map[StateID]int64{m.Initial: 0}
	var greatest int64
	for range rounds {
		settled := true
		for from, state := range m.States {
			debt, reached := debts[StateID(from)]
			for _, edge := range state.Edges {
				after := debt
				if w := edge.WriteTo(v); w != nil {
					after -= w.Change.Low
				}
				if known, seen := debts[edge.To]; reached && (!seen || after > known) {
					debts[edge.To], greatest, settled = after, max(greatest, after), false
				}
				if reached && !small(after) {
					return 0, false
				}
			}
		}
		if settled {
			return greatest, true
		}
	}
	return 0, false
}
