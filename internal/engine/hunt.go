package engine

import (
	"iter"
	"math/rand/v2"
	"slices"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/internal/circuit"
	"github.com/symcheck/symcheck/internal/coarse"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/run"
	"github.com/symcheck/symcheck/internal/symbolic"
	"github.com/symcheck/symcheck/internal/work"
)

const (
	// targetsPerHunt bounds the paths that are solved in one graph.
	targetsPerHunt = 4
	// schedules bounds the orders in which a leg's detours are tried.
	schedules = 6
)

// hunt takes paths of a graph to nodes that may break the formula, solves each
// for the least size that can run it, and runs it.
func (s *search) hunt(p *plan, span Span, effort int64) {
	if p.hunted[span] || len(invariantsOf(s.Formula)) == 0 && len(s.sizes.free) <= 1 {
		return
	}
	models, meter := s.models(p, span, effort)
	for _, m := range models {
		for legs, f := range s.leads(m) {
			if w := s.chase(m, legs, f, meter); w != nil {
				s.refute(w)
				p.hunted[span] = true
				return
			}
		}
	}
	p.hunted[span] = models != nil && !meter.Spent()
}

// leads yields paths, each with a formula that must not be false at its end.
func (s *search) leads(m *symbolic.Model) iter.Seq2[[]coarse.Leg, *ctl.Formula] {
	return func(yield func([]coarse.Leg, *ctl.Formula) bool) {
		for _, invariant := range invariantsOf(s.Formula) {
			for _, target := range suspects(m, invariant) {
				if !yield(legsTo(m, target), invariant) {
					return
				}
			}
		}
		if len(s.sizes.free) <= 1 {
			return
		}
		// With several parameters, a refuted initial node fails no size until its values are found.
		for n := range m.Negated(label.Must, s.Formula).All() {
			if n >= m.Graph.Initial || !yield([]coarse.Leg{{Node: coarse.NodeID(n)}}, s.Formula) {
				return
			}
		}
	}
}

// invariantsOf returns formulas that f needs to hold in every reachable state.
func invariantsOf(f *ctl.Formula) []*ctl.Formula {
	switch f = negationInside(f); f.Kind {
	case ctl.AG:
		return f.Args
	case ctl.And:
		var invariants []*ctl.Formula
		for _, arg := range f.Args {
			invariants = append(invariants, invariantsOf(arg)...)
		}
		return invariants
	}
	return nil
}

// suspects returns the nearest nodes where the formula is false, then where it may be.
func suspects(m *symbolic.Model, f *ctl.Formula) []coarse.NodeID {
	var nodes []coarse.NodeID
	for i, side := range []label.Side{label.Must, label.May} {
		for n := range m.Negated(side, f).All() {
			if len(nodes) >= (i+1)*targetsPerHunt/2 {
				break
			}
			if !slices.Contains(nodes, coarse.NodeID(n)) {
				nodes = append(nodes, coarse.NodeID(n))
			}
		}
	}
	return nodes
}

func (s *search) chase(m *symbolic.Model, legs []coarse.Leg, invariant *ctl.Formula, meter *work.Meter) *Witness {
	values, ok := m.Graph.SolvePath(legs, meter)
	if !ok || s.ledger.at(s.sizes.of(values)) != label.Unknown {
		return nil
	}
	w, ok := s.newWalker(m, values, meter)
	if !ok {
		return nil
	}
	for _, leg := range legs {
		if !w.detour(leg) || leg.Exit != nil && !w.take(*leg.Exit) {
			return nil
		}
	}
	if w.refuted(invariant) {
		return w.refute(invariant)
	}
	return w.confirm(invariant, int(meter.Left()/(4*stateCost)))
}

// legsTo returns a shortest path to a node. At each node on it, the other
// processes may take any arcs of that node's component.
func legsTo(m *symbolic.Model, target coarse.NodeID) []coarse.Leg {
	g := m.Graph
	all := make([]coarse.ArcID, len(g.Arcs))
	via := make([]*coarse.Arc, g.Size())
	for a := range all {
		all[a] = coarse.ArcID(a)
	}
	var queue []coarse.NodeID
	for n := range coarse.NodeID(g.Initial) {
		queue = append(queue, n)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for a, end := g.Out(queue[0]); a < end; a++ {
			if to := g.Arcs[a].To; via[to] == nil && int(to) >= g.Initial {
				via[to], queue = &g.Arcs[a], append(queue, to)
			}
		}
	}
	legs := []coarse.Leg{{Node: target}}
	for arc := via[target]; arc != nil; arc = via[arc.From] {
		legs = append(legs, coarse.Leg{Node: arc.From, Exit: arc})
	}
	slices.Reverse(legs)
	for _, c := range m.Analyzer.Components(all) {
		var detours []coarse.Arc
		for i := range legs {
			if slices.Contains(c.Nodes, legs[i].Node) {
				if detours == nil {
					detours = detoursIn(g, c)
				}
				legs[i].Detours = detours
			}
		}
	}
	return legs
}

func detoursIn(g *coarse.Graph, c *circuit.Component) []coarse.Arc {
	var detours []coarse.Arc
	seen := make([]bool, len(g.Rules))
	for _, a := range c.Arcs {
		if arc := g.Arcs[a]; arc.XMove == run.Bystander && len(g.Rules[arc.Rule].Rays) == 0 && !seen[arc.Rule] {
			detours, seen[arc.Rule] = append(detours, arc), true
		}
	}
	return detours
}

// detour takes each detour of a leg as often as solved, in some order that runs.
func (w *walker) detour(leg coarse.Leg) bool {
	start, steps := w.state, len(w.firings)
	for schedule := range uint64(schedules) {
		if w.follow(leg, schedule) {
			return true
		}
		w.state, w.firings = start, w.firings[:steps]
	}
	return false
}

// follow takes the first detour that is enabled (schedule 0), the last
// (schedule 1), or one at random, weighted by how often it is still due.
func (w *walker) follow(leg coarse.Leg, schedule uint64) bool {
	left, random := slices.Clone(leg.Times), rand.New(rand.NewPCG(schedule, 0))
	for slices.ContainsFunc(left, func(n int64) bool { return n > 0 }) {
		pick, weight := -1, int64(0)
		for i, arc := range leg.Detours {
			if left[i] == 0 || !w.canTake(arc) {
				continue
			}
			if weight += left[i]; pick < 0 || schedule == 1 || schedule > 1 && random.Int64N(weight) < left[i] {
				pick = i
			}
		}
		if pick < 0 || !w.meter.Spend(10*len(left)) || !w.take(leg.Detours[pick]) {
			return false
		}
		left[pick]--
	}
	return true
}
