package machine

import (
	"iter"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/prog/code"
)

// Edges yields every edge of the system.
func (s *System) Edges() iter.Seq[Edge] { return s.edgesAnd(s.Before) }

// stepEdges yields the edges but those that set the first values.
func (s *System) stepEdges() iter.Seq[Edge] { return s.edgesAnd(nil) }

func (s *System) edgesAnd(first []Edge) iter.Seq[Edge] {
	return func(yield func(Edge) bool) {
		lists := [][]Edge{first, s.After}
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

// mayFallBelowZero returns the counters, taken not to be negative, for which
// neither the guards of the steps nor the balance of each process proves it.
func (b *builder) mayFallBelowZero(s *System) bitset.Set {
	c := b.code
	unguarded, doubtful := bitset.New(len(c.Vars)), bitset.New(len(c.Vars))
	for edge := range s.Edges() {
		for _, w := range edge.Writes {
			if v := &c.Vars[w.Var]; w.Span.Low < 0 && !v.Finite() && v.Range.Low < 0 && !s.Signed.Has(int(w.Var)) {
				unguarded.Add(int(w.Var))
			}
		}
	}
	for v := range unguarded.All() {
		if !b.balanced(s, code.VarID(v)) {
			doubtful.Add(v)
		}
	}
	return doubtful
}

// balanced reports whether the first value of v covers the most that all the
// processes can ever have taken from it, beyond what they have added.
func (b *builder) balanced(s *System, v code.VarID) bool {
	var debts Form
	for i, m := range s.Classes {
		debt, ok := b.greatestDebt(m, v)
		if !ok {
			return false
		}
		if debts, ok = debts.Add(debt, b.code.Classes[i].Count); !ok {
			return false
		}
	}
	uncovered := func(edge Edge) bool {
		w := edge.WriteTo(v)
		if w == nil {
			return false
		}
		left, ok := w.Value.Add(-1, debts)
		return !ok || SpanOf(b.code, left).Low < 0
	}
	lowers := func(edge Edge) bool { w := edge.WriteTo(v); return w != nil && w.Span.Low < 0 }
	return !slices.ContainsFunc(s.Before, uncovered) && !slices.ContainsFunc(s.After, lowers)
}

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
func (b *builder) greatestDebt(m *Machine, v code.VarID) (int64, bool) {
	const rounds = 64
	debts := map[StateID]int64{m.Initial: 0}
	var greatest int64
	for round := 0; round < rounds && b.spend(len(m.States)); round++ {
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

// Semaphores returns the counters that only change by constants and of which
// no step minds having more. Raising one disables nothing and changes no outcome.
func (s *System) Semaphores(c *code.Code) bitset.Set {
	others := s.Signed.Clone()
	for id, v := range c.Vars {
		if v.Finite() {
			others.Add(id)
		}
	}
	for _, m := range s.Classes {
		for _, state := range m.States {
			for _, v := range state.Copies {
				others.Add(int(v))
			}
		}
	}
	read := func(f Form) {
		for _, t := range f.Places {
			others.Add(int(t.ID))
		}
	}
	for edge := range s.stepEdges() {
		for _, bound := range edge.Guard {
			if len(bound.Form.Places) > 1 || bound.High != code.Infinity {
				read(bound.Form)
			}
		}
		for _, w := range edge.Writes {
			if !slices.Equal(w.Value.Places, guardnet.Count(w.Var).Places) {
				others.Add(int(w.Var))
				read(w.Value)
			}
		}
	}
	return others.Not()
}
