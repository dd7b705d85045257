package machine

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/inspect"
	"github.com/symcheck/symcheck/internal/prog/code"
)

// rebased writes f over the values after the step, if they are then protected
// by the held locks.
func (b *builder) rebased(p *path, f Form, held []code.VarID) (Form, bool) {
	if span := b.span(p, f); span.Width() == 0 {
		return guardnet.Number(span.Low), true
	}
	after := f
	for _, t := range f.Places {
		if hoped := b.Hopeful && !b.code.Vars[t.ID].Finite(); !hoped && !b.protected(t.ID, held) {
			return f, false
		}
		if t.ID == b.code.Lag {
			continue
		}
		change, ok := b.change(p, t.ID), false
		if after, ok = after.Add(-t.Coef, guardnet.Number(change.Low)); !ok || change.Width() != 0 || !small(after.Const) {
			return f, false
		}
	}
	return after, true
}

// change returns an interval that holds what the path adds to v.
func (b *builder) change(p *path, v code.VarID) code.Interval {
	difference, _ := b.valueOf(p, v).Add(-1, guardnet.Count(v)) // forms are small
	return b.span(p, difference)
}

func (b *builder) copies(at resting) (copied []code.VarID) {
	for _, value := range at.locals {
		for _, t := range value.Places {
			if !b.protected(t.ID, b.routine.Instrs[at.pc].Held) {
				copied = append(copied, t.ID)
			}
		}
	}
	slices.Sort(copied)
	return slices.Compact(copied)
}

// protected reports whether no other process can change v while one holds these locks.
func (b *builder) protected(v code.VarID, held []code.VarID) bool {
	locks, written := b.protectors[v]
	return !written || slices.ContainsFunc(locks, func(lock code.VarID) bool { return slices.Contains(held, lock) })
}

// outdate adds the edge to the state in which each copy lags behind its
// variable by the same unknown amount. That decides the test of a
// compare-and-swap. If some copies lag already and others not, there is none.
func (b *builder) outdate(at resting) {
	copied := b.machine.States[b.from].Copies
	if len(copied) != 1 {
		return
	}
	stale, fresh, lagging := resting{at.pc, map[code.VarID]Form{}}, true, true
	for v, value := range at.locals {
		own, lag := inspect.Coefficient(value, copied[0]), inspect.Coefficient(value, b.code.Lag)
		fresh, lagging = fresh && lag == 0, lagging && lag == -own
		stale.locals[v], _ = value.Add(-own-lag, guardnet.Count(b.code.Lag)) // forms are small
	}
	if fresh || lagging {
		to := b.state(stale)
		state := &b.machine.States[b.from]
		state.Edges = append(state.Edges, Edge{b.outdated, to, &Trail{}})
	}
}

// withoutLag turns an action that depends on how far a copy lags into an overflow.
func (b *builder) withoutLag(a Action) Action {
	lags := func(f Form) bool { return inspect.Coefficient(f, b.code.Lag) != 0 }
	guard := slices.DeleteFunc(slices.Clone(a.Guard), func(bound Bound) bool { return lags(bound.Form) })
	if len(guard) == len(a.Guard) && !slices.ContainsFunc(a.Writes, func(w Write) bool { return lags(w.Value) }) {
		return a
	}
	return Action{Guard: guard, Overflow: OutOfDate}
}

// OutOfDate is the Overflow of a hopeful copy that has gone wrong.
const OutOfDate = "a copy is out of date"
