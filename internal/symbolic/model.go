// Package symbolic evaluates CTL's operators on a coarse graph, for all the
// states of a node at once.
//
// The may side follows every arc and asks which circuits can be real. The must
// side plays a game: one player picks a step that the whole node enables, the
// other picks which of its split successors comes next, but cannot follow a
// false circuit for ever.
package symbolic

import (
	"slices"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/circuit"
	"github.com/symcheck/symcheck/internal/coarse"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/run"
	"github.com/symcheck/symcheck/internal/work"
)

// Model is a coarse graph with the labels computed so far.
type Model struct {
	*label.Labels
	Graph    *coarse.Graph
	Fair     guardnet.Fairness
	Analyzer *circuit.Analyzer
	// Circuits holds one entry for each may side of EG that was computed.
	Circuits []Circuits

	meter     *work.Meter
	arcsInto  [][]coarse.ArcID
	mayBeDead *bitset.Set
	arena     *arena
}

// Circuits are the components of the arcs between the nodes of Within.
type Circuits struct {
	Within     bitset.Set
	Components []*circuit.Component
}

// operators is the Model as package label sees it.
type operators struct{ *Model }

// New returns a model without labels. Once the meter runs out, must sets
// shrink and may sets grow.
func New(g *coarse.Graph, fair guardnet.Fairness, meter *work.Meter) *Model {
	m := &Model{Graph: g, Fair: fair, Analyzer: circuit.NewAnalyzer(g, meter), meter: meter}
	g.Recharge(meter)
	m.Labels = label.On(operators{m})
	m.arcsInto = grouped(g.Size(), func(yield func(coarse.NodeID, coarse.ArcID) bool) {
		for a, arc := range g.Arcs {
			yield(arc.To, coarse.ArcID(a))
		}
	})
	return m
}

// Recharge replaces the meter, for further work on a model that was set aside.
func (m *Model) Recharge(meter *work.Meter) {
	m.meter = meter
	m.Analyzer.Recharge(meter)
	m.Graph.Recharge(meter)
}

// grouped lists the items of each node. It runs through them twice and ignores a stop.
func grouped[T any](nodes int, items func(func(coarse.NodeID, T) bool)) [][]T {
	counts, total := make([]int32, nodes), 0
	for n := range items {
		counts[n]++
		total++
	}
	lists, store := make([][]T, nodes), make([]T, total)
	for n, count := range counts {
		lists[n], store = store[:0:count], store[count:]
	}
	for n, item := range items {
		lists[n] = append(lists[n], item)
	}
	return lists
}

func (m operators) Size() int { return m.Graph.Size() }

func (m operators) Atom(side label.Side, atom *ctl.Formula) bitset.Set {
	g := m.Graph
	switch {
	case atom.Kind == ctl.XIn:
		return m.where(func(n coarse.NodeID) bool { return slices.Contains(atom.States, g.XAt(n)) })
	case atom.Kind == ctl.Deadlock && side == label.May:
		return m.MayBeDead()
	case atom.Kind == ctl.Deadlock:
		return m.where(func(n coarse.NodeID) bool { return len(m.arcsOf(n)) == 0 })
	case side == label.May:
		return m.where(g.Possible(atom.Cond))
	}
	return m.where(g.Possible(guardnet.Negation(atom.Cond))).Not()
}

func (m operators) Next(side label.Side, f bitset.Set) bitset.Set {
	everywhere := bitset.Full(m.Size())
	if side == label.Must {
		return m.Reach(everywhere, m.canStep(f, m.endsNext), m.precedesNext).Won
	}
	ready := bitset.New(m.Size())
	for a, arc := range m.Graph.Arcs {
		if f.Has(int(arc.To)) && m.endsNext(coarse.ArcID(a)) {
			ready.Add(int(arc.From))
		}
	}
	return m.mayReach(everywhere, ready, m.precedesNext)
}

// endsNext reports whether an arc is a step that EX speaks of.
func (m *Model) endsNext(a coarse.ArcID) bool {
	g := m.Graph
	return g.X == guardnet.NoClass || g.Arcs[a].XMove != run.Bystander || len(m.transition(a).Moves) == 0
}

func (m *Model) precedesNext(a coarse.ArcID) bool { return !m.endsNext(a) }

// AnyArc is the filter that lets every arc through.
func AnyArc(coarse.ArcID) bool { return true }

func (m operators) Until(side label.Side, f, g bitset.Set) bitset.Set {
	if side == label.Must {
		return m.Reach(f, g, AnyArc).Won
	}
	return m.mayReach(f, g, AnyArc)
}

func (m operators) Always(side label.Side, f bitset.Set) bitset.Set {
	if side == label.Must {
		return m.Reach(f, m.Haven(f), AnyArc).Won
	}
	var arcs []coarse.ArcID
	for a, arc := range m.Graph.Arcs {
		if f.Has(int(arc.From)) && f.Has(int(arc.To)) {
			arcs = append(arcs, coarse.ArcID(a))
		}
	}
	components := m.Analyzer.Analyze(arcs, m.fairArcs)
	m.Circuits = append(m.Circuits, Circuits{f, components})
	return m.mayReach(f, m.MayBeDead().And(f).Or(m.RealNodes(components)), AnyArc)
}

// RealNodes returns the nodes on circuits that may be real.
func (m *Model) RealNodes(components []*circuit.Component) bitset.Set {
	nodes := bitset.New(m.Graph.Size())
	circuit.Walk(components, func(c *circuit.Component) {
		if c.Real() {
			for _, n := range c.Nodes {
				nodes.Add(int(n))
			}
		}
	})
	return nodes
}

// MayBeDead returns the nodes that may hold a dead state.
func (m *Model) MayBeDead() bitset.Set {
	if m.mayBeDead == nil {
		dead := m.where(m.Graph.MayBeDead)
		m.mayBeDead = &dead
	}
	return *m.mayBeDead
}

// mayReach returns the nodes from which usable arcs lead through within to goal.
func (m *Model) mayReach(within, goal bitset.Set, usable func(coarse.ArcID) bool) bitset.Set {
	m.meter.Spend(4 * len(m.Graph.Arcs))
	reached := goal.Clone()
	for queue := slices.Collect(goal.All()); len(queue) > 0; queue = queue[1:] {
		for _, a := range m.arcsInto[queue[0]] {
			if from := int(m.Graph.Arcs[a].From); !reached.Has(from) && within.Has(from) && usable(a) {
				reached.Add(from)
				queue = append(queue, from)
			}
		}
	}
	return reached
}

func (m *Model) where(test func(coarse.NodeID) bool) bitset.Set {
	set := bitset.New(m.Graph.Size())
	for n := range m.Graph.Size() {
		if test(coarse.NodeID(n)) {
			set.Add(n)
		}
	}
	return set
}

func (m *Model) arcsOf(n coarse.NodeID) []coarse.Arc {
	first, end := m.Graph.Out(n)
	return m.Graph.Arcs[first:end]
}

func (m *Model) transition(a coarse.ArcID) *guardnet.Transition {
	return &m.Graph.Net.Transitions[m.Graph.Transition(a)]
}
