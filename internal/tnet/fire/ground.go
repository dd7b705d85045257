package fire

import (
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/tnet"
)

// Instance is a transition under one binding, with its arcs evaluated.
type Instance struct {
	Transition guardnet.TransitionID
	Binding    []int64
	// Take and Give are not normalised. Take may have tuples outside their types.
	Take, Give *Marking
	// Guarded means that the guard depends on the marking: ask Machine.Admits.
	Guarded bool
	// Faulty means that the step cannot be carried out, and Take has only some
	// of what enables it: Machine.Fire tells whether that is a mistake.
	Faulty bool
}

// Ground calls visit on each instance whose guard may hold. It reports false
// if a step can depend on more than its binding and guard, or if there are
// more than most bindings, or if visit does.
func (m *Machine) Ground(most int64, visit func(*Instance) bool) bool {
	for id := range m.Net.Transitions {
		m.turnTo(guardnet.TransitionID(id))
		bindings, fits := int64(1), true
		for v := range tnet.VarID(m.t.Bound) {
			if bindings, fits = checked.Mul(bindings, m.rangeSize(v)); !fits {
				return false
			}
		}
		arcsCount := false
		m.t.WalkArcs(func(e *tnet.Expr) { arcsCount = arcsCount || e.Op == tnet.Count })
		if most -= bindings; most < 0 || arcsCount || len(m.t.Broadcast) > 0 || !m.Static {
			return false
		}
	}
	key, _ := m.Pack(m.Initial)
	m.Unpack(key, m.source)
	m.prepare()
	for kind, roots := range m.Roots {
		for i := range m.members[kind] {
			m.members[kind][i] = roots.Min + int64(i)
		}
	}
	for id := range m.Net.Transitions {
		m.turnTo(guardnet.TransitionID(id))
		instance := Instance{Transition: guardnet.TransitionID(id), Binding: m.binding[:m.t.Bound], Take: m.left, Give: m.next}
		m.t.When.Walk(func(e *tnet.Expr) { instance.Guarded = instance.Guarded || e.Op == tnet.Count })
		if !m.ground(0, &instance, visit) {
			return false
		}
	}
	return true
}

// ground tries every value for the variables from v on.
func (m *Machine) ground(v tnet.VarID, instance *Instance, visit func(*Instance) bool) bool {
	if int(v) < m.t.Bound {
		for i := range m.rangeSize(v) {
			if m.binding[v] = m.domainOf[v].Min + i; i == m.domainOf[v].Size() {
				m.binding[v] = None
			}
			if !m.ground(v+1, instance, visit) {
				return false
			}
		}
		return true
	}
	m.fault, m.rounds = nil, 0
	m.left.Clear()
	m.next.Clear()
	for i := range m.t.Match {
		arc := &m.t.Match[i]
		m.left.Places[arc.Place].Add(m.evalTuple(arc), 1)
	}
	if m.fault != nil || !m.proceeds() {
		return false
	}
	if !instance.Guarded && !m.holds(m.t.When) && m.fault == nil {
		return true
	}
	for i := range m.t.Take {
		arc := &m.t.Take[i]
		m.each(arc, 0, func(times int64) bool {
			if tuple := m.evalTuple(arc); m.fault == nil {
				m.left.Places[arc.Place].Add(tuple, times)
			}
			return m.fault == nil
		})
	}
	m.giveAll()
	instance.Faulty = m.fault != nil
	return visit(instance)
}
