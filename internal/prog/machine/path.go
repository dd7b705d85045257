package machine

import (
	"maps"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/prog/code"
)

// Form is a linear expression over the values that the shared variables and
// the parameters have before a step. Its Places are variables.
type Form = guardnet.Sum

// Bound confines a form. The form has no constant, its coefficients have no
// common factor, and the first is positive.
type Bound struct {
	Form Form
	code.Interval
}

// path is one way through a step, so far.
type path struct {
	guard          []Bound
	locals, writes map[code.VarID]Form
	events         []Event
}

func (p *path) fork() *path {
	return &path{slices.Clone(p.guard), maps.Clone(p.locals), maps.Clone(p.writes), slices.Clone(p.events)}
}

func isConstant(f Form) bool { return len(f.Places) == 0 }

// normalised writes f, which is not constant, as factor*unit + f.Const.
func normalised(f Form) (unit Form, factor int64) {
	for _, t := range f.Places {
		factor = checked.GCD(factor, t.Coef)
	}
	if f.Places[0].Coef < 0 {
		factor = -factor
	}
	unit.Places = slices.Clone(f.Places)
	for i := range unit.Places {
		unit.Places[i].Coef /= factor
	}
	return unit, factor
}

func (p *path) boundOf(unit Form) int {
	return slices.IndexFunc(p.guard, func(b Bound) bool { return slices.Equal(b.Form.Places, unit.Places) })
}

// span returns an interval that holds the value of f on this path.
func (b *builder) span(p *path, f Form) code.Interval {
	if isConstant(f) {
		return code.Point(f.Const)
	}
	unit, factor := normalised(f)
	return b.unitSpan(p, unit).Times(code.Point(factor)).Plus(code.Point(f.Const))
}

func (b *builder) unitSpan(p *path, unit Form) code.Interval {
	span := code.Point(0)
	if len(unit.Places) == 1 {
		span = b.ranges[unit.Places[0].ID]
	} else {
		for _, t := range unit.Places {
			span = span.Plus(b.unitSpan(p, guardnet.Count(t.ID)).Times(code.Point(t.Coef)))
		}
	}
	if i := p.boundOf(unit); i >= 0 {
		span = span.Meet(p.guard[i].Interval)
	}
	return span
}

// assume returns a path on which f lies within want, or nil if there is none.
// That is p itself if f can lie nowhere else.
func (b *builder) assume(p *path, f Form, want code.Interval) *path {
	if isConstant(f) {
		if !want.Has(f.Const) {
			return nil
		}
		return p
	}
	unit, factor := normalised(f)
	want = want.Plus(code.Point(-f.Const)).Over(factor)
	have := b.unitSpan(p, unit)
	switch met := have.Meet(want); {
	case met.Width() < 0:
		return nil
	case met == have:
		return p
	}
	b.spend(len(p.guard) + len(p.locals) + len(p.writes) + len(p.events))
	p = p.fork()
	i := p.boundOf(unit)
	if i < 0 {
		i, p.guard = len(p.guard), append(p.guard, Bound{unit, code.Everything()})
	}
	if want.Low > have.Low {
		p.guard[i].Low = want.Low
	}
	if want.High < have.High {
		p.guard[i].High = want.High
	}
	return p
}

// compare follows each answer that "f op 0" can have.
func (b *builder) compare(p *path, f Form, op guardnet.Op, then func(*path, int64)) {
	var parts []code.Interval
	switch op {
	case guardnet.Equal, guardnet.NotEqual:
		parts = []code.Interval{code.Point(0), code.AtLeast(1), code.AtMost(-1)}
	case guardnet.Less, guardnet.GreaterEqual:
		parts = []code.Interval{code.AtLeast(0), code.AtMost(-1)}
	default:
		parts = []code.Interval{code.AtLeast(1), code.AtMost(0)}
	}
	b.split(p, f, parts, func(q *path, part code.Interval) { then(q, code.Truth(op.Holds(part.Low, 0))) })
}

// split follows each of the disjoint parts in which f can lie.
func (b *builder) split(p *path, f Form, parts []code.Interval, then func(*path, code.Interval)) {
	for _, part := range parts {
		if b.err != nil {
			return
		}
		if q := b.assume(p, f, part); q != nil {
			if then(q, part); q == p {
				return
			}
		}
	}
}

// concretise follows each value of f. If there are too many it follows those
// in the window, and gives up on the rest.
func (b *builder) concretise(p *path, f Form, then func(*path, int64)) {
	if span := b.span(p, f); span.Width() == 0 {
		then(p, span.Low)
		return
	}
	first, rest := f.Places[0], Form{Places: f.Places[1:], Const: f.Const}
	v := guardnet.Count(first.ID)
	b.split(p, v, b.window(first.ID, b.span(p, v)), func(q *path, part code.Interval) {
		if part.Width() > 0 {
			b.giveUp(q, "needs the exact value of %s, which has no bound", b.code.Vars[first.ID].Name)
		} else if pinned, ok := b.add(q, rest, first.Coef, guardnet.Number(part.Low)); ok {
			b.concretise(q, pinned, then)
		}
	})
}

// window cuts span into the single values of v that are followed, and the
// gaps between them.
func (b *builder) window(v code.VarID, span code.Interval) (parts []code.Interval) {
	var followed []code.Interval
	if b.code.Vars[v].Finite() || span.Width() <= 2*b.Window {
		followed = append(followed, span)
	}
	for _, seed := range b.code.Vars[v].Seeds {
		followed = append(followed, span.Meet(code.Interval{Low: seed - b.Window, High: seed + b.Window}))
	}
	next := span.Low
	for _, near := range followed {
		if near.Width() >= 0 && next < near.Low {
			parts, next = append(parts, code.Interval{Low: next, High: near.Low - 1}), near.Low
		}
		for ; near.Has(next) && b.spend(1); next++ {
			parts = append(parts, code.Point(next))
		}
	}
	if next <= span.High {
		parts = append(parts, code.Interval{Low: next, High: span.High})
	}
	return parts
}
