package fire

import (
	"fmt"
	"math"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/tnet"
)

// eval returns the value of e under the current binding. After a fault, which
// it records, the value means nothing.
func (m *Machine) eval(e *tnet.Expr) int64 {
	switch e.Op {
	case tnet.Const:
		return e.Value
	case tnet.Variable:
		return m.binding[e.Value]
	case tnet.Param:
		return m.Values[e.Value]
	case tnet.Count:
		return m.count(e)
	case tnet.Compare:
		return truth(guardnet.Op(e.Value).Holds(m.eval(e.Args[0]), m.eval(e.Args[1])))
	case tnet.Related:
		return truth(m.links.Related(tnet.Relations(e.Value), Pid(m.eval(e.Args[0])), Pid(m.eval(e.Args[1]))))
	case tnet.Not:
		return truth(m.eval(e.Args[0]) == 0)
	case tnet.And, tnet.Or:
		decisive := truth(e.Op == tnet.Or)
		for _, arg := range e.Args {
			if m.eval(arg) == decisive {
				return decisive
			}
		}
		return 1 - decisive
	case tnet.If:
		return m.eval(e.Args[2-m.eval(e.Args[0])])
	}
	value := m.eval(e.Args[0])
	for _, arg := range e.Args[1:] {
		value = m.calculate(e, value, m.eval(arg))
	}
	return value
}

func (m *Machine) calculate(e *tnet.Expr, a, b int64) (value int64) {
	fits := true
	switch {
	case e.Op == tnet.Add:
		value, fits = checked.Add(a, b)
	case e.Op == tnet.Subtract:
		value, fits = checked.Add(a, -b)
	case e.Op == tnet.Multiply:
		value, fits = checked.Mul(a, b)
	case b == 0:
		m.fail(e.Pos, "division by zero")
	default:
		quotient, rest := a/b, a%b
		if rest != 0 && (rest < 0) != (b < 0) {
			quotient, rest = quotient-1, rest+b
		}
		if value = quotient; e.Op == tnet.Remainder {
			value = rest
		}
	}
	if !fits || value == math.MinInt64 { // which could not be negated
		m.limit(e.Pos, "a number does not fit in 64 bits")
		return 0
	}
	return value
}

func (m *Machine) count(e *tnet.Expr) (total int64) {
	bag := &m.source.Places[e.Value]
rows:
	for at := 0; at < len(bag.Rows); at += bag.Width {
		tuple, count := bag.Row(at)
		for i, field := range e.Args {
			if field != nil && m.eval(field) != tuple[i] {
				continue rows
			}
		}
		total += count
	}
	return total
}

// holds evaluates a guard, which may be nil.
func (m *Machine) holds(e *tnet.Expr) bool { return e == nil || m.eval(e) != 0 && m.fault == nil }

func truth(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// fail records a mistake in the model, unless there already is a fault.
func (m *Machine) fail(pos tnet.Site, format string, args ...any) {
	if m.fault == nil {
		m.fault = &Fault{Pos: pos, Message: fmt.Sprintf(format, args...), Transition: m.t}
		if m.t != nil && m.bound {
			m.fault.Binding = append(m.fault.Binding, m.binding[:m.t.Bound]...)
		}
	}
}

// limit is fail for what is only too large.
func (m *Machine) limit(pos tnet.Site, format string, args ...any) {
	if m.fault == nil {
		m.fail(pos, format, args...)
		m.fault.Limit = true
	}
}

func (m *Machine) failThreads(pos tnet.Site) {
	m.limit(pos, "a state would hold more than the limit of %d pids", MaxThreads)
}
