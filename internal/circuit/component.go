// Package circuit tells the false circuits of a coarse graph, which no run
// can follow for ever, from those that may be real.
//
// An infinite run ends in one strongly connected component. If some weighted
// sum of measures, plus an offset for each node, never rises there and is
// bounded below, then the arcs on which it falls are taken finitely often.
// They are deleted, and what is left is examined in the same way. The sums
// form a lexicographic ranking. Circuits are never tested one at a time, since
// two false ones can add up to a real one.
package circuit

import (
	"github.com/symcheck/symcheck/internal/coarse"
	"github.com/symcheck/symcheck/internal/lp"
	"github.com/symcheck/symcheck/internal/work"
)

// Component is a strongly connected set of arcs.
type Component struct {
	Nodes []coarse.NodeID
	Arcs  []coarse.ArcID
	// Ranking is nil if none was found.
	Ranking *Ranking
	// Unfair: arcs were deleted because only unfair runs take them for ever.
	Unfair bool
	// Inner holds the components of the arcs that are left.
	Inner []*Component
}

// Real reports that a run may take all the arcs of c for ever.
func (c *Component) Real() bool { return c.Ranking == nil && !c.Unfair }

// Walk calls visit for each of the components and all that are inside them.
func Walk(components []*Component, visit func(*Component)) {
	for _, c := range components {
		visit(c)
		Walk(c.Inner, visit)
	}
}

// Analyzer examines sets of arcs of one graph.
type Analyzer struct {
	Measures *coarse.Measures

	arcs     []coarse.Arc
	gauge    Gauge
	measures int
	meter    *work.Meter
	// local numbers the nodes of the arcs at hand from 1, and is 0 between uses.
	local []int32
}

// NewAnalyzer returns an analyzer. Once the meter runs out, circuits count as real.
func NewAnalyzer(g *coarse.Graph, meter *work.Meter) *Analyzer {
	measures := g.Measures()
	a := Over(g.Size(), g.Arcs, len(measures.Sums), measures, meter)
	a.Measures = measures
	return a
}

// Gauge tells what arcs do to the measures, and where nodes keep them.
type Gauge interface {
	Effect(coarse.ArcID) *coarse.Effect
	Range(coarse.NodeID, coarse.MeasureID) lp.Interval
}

// Over returns an analyzer, without Measures, for a graph of another kind.
// Only the ends of the arcs are read.
func Over(nodes int, arcs []coarse.Arc, measures int, gauge Gauge, meter *work.Meter) *Analyzer {
	return &Analyzer{arcs: arcs, gauge: gauge, measures: measures, meter: meter, local: make([]int32, nodes)}
}

// Recharge replaces the meter.
func (a *Analyzer) Recharge(meter *work.Meter) { a.meter = meter }

// Fairness returns the arcs of a component that a fair run may take for ever.
type Fairness func(*Component) []coarse.ArcID

// Analyze returns the components of the arcs, each examined. fair may be nil.
func (a *Analyzer) Analyze(arcs []coarse.ArcID, fair Fairness) []*Component {
	components := a.Components(arcs)
	for _, c := range components {
		var left []coarse.ArcID
		if c.Ranking, left = a.rank(c); c.Ranking == nil && fair != nil {
			left = fair(c)
			c.Unfair = len(left) < len(c.Arcs)
		}
		if !c.Real() {
			c.Inner = a.Analyze(left, fair)
		}
	}
	return components
}

// subgraph is a list of arcs with their nodes numbered from 0.
type subgraph struct {
	nodes    []coarse.NodeID
	from, to []int32
}

func (a *Analyzer) subgraphOf(arcs []coarse.ArcID) subgraph {
	a.meter.Spend(20 * len(arcs))
	s := subgraph{from: make([]int32, len(arcs)), to: make([]int32, len(arcs))}
	number := func(n coarse.NodeID) int32 {
		if a.local[n] == 0 {
			s.nodes = append(s.nodes, n)
			a.local[n] = int32(len(s.nodes))
		}
		return a.local[n] - 1
	}
	for i, arc := range arcs {
		s.from[i] = number(a.arcs[arc].From)
		s.to[i] = number(a.arcs[arc].To)
	}
	for _, n := range s.nodes {
		a.local[n] = 0
	}
	return s
}

// incidence lists the arcs by one of their ends.
type incidence struct{ first, arcs []int32 }

func incidenceOf(nodes int, ends []int32) incidence {
	in := incidence{make([]int32, nodes+2), make([]int32, len(ends))}
	for _, n := range ends {
		in.first[n+2]++
	}
	for n := range nodes {
		in.first[n+2] += in.first[n+1]
	}
	for arc, n := range ends {
		in.arcs[in.first[n+1]] = int32(arc)
		in.first[n+1]++
	}
	return in
}

func (in incidence) of(n int32) []int32 { return in.arcs[in.first[n]:in.first[n+1]] }

// Components returns the components of the arcs, unexamined. Nodes that are
// on no circuit are in none.
func (a *Analyzer) Components(arcs []coarse.ArcID) []*Component {
	s := a.subgraphOf(arcs)
	number := s.strongComponents()
	var components []*Component
	byNumber := make([]*Component, len(s.nodes))
	for i, arc := range arcs {
		if k := number[s.from[i]]; k == number[s.to[i]] {
			if byNumber[k] == nil {
				byNumber[k] = &Component{}
				components = append(components, byNumber[k])
			}
			byNumber[k].Arcs = append(byNumber[k].Arcs, arc)
		}
	}
	for n, k := range number {
		if c := byNumber[k]; c != nil {
			c.Nodes = append(c.Nodes, s.nodes[n])
		}
	}
	return components
}

// Heights numbers the nodes so that none of the arcs leads to a higher one,
// and only those on a circuit lead to one as high. Other nodes are left out.
func (a *Analyzer) Heights(arcs []coarse.ArcID) map[coarse.NodeID]int {
	s := a.subgraphOf(arcs)
	heights := make(map[coarse.NodeID]int, len(s.nodes))
	for n, k := range s.strongComponents() {
		heights[s.nodes[n]] = int(k)
	}
	return heights
}

// strongComponents numbers each node's component, successors first (Tarjan).
func (s subgraph) strongComponents() []int32 {
	const open = -1
	type frame struct{ node, next int32 }
	out := incidenceOf(len(s.nodes), s.from)
	order, low, number := make([]int32, len(s.nodes)), make([]int32, len(s.nodes)), make([]int32, len(s.nodes))
	var stack []int32
	var calls []frame
	var visited, found int32
	enter := func(n int32) {
		visited++
		order[n], low[n], number[n] = visited, visited, open
		stack, calls = append(stack, n), append(calls, frame{node: n})
	}
	for root := range int32(len(s.nodes)) {
		if order[root] == 0 {
			enter(root)
		}
		for len(calls) > 0 {
			top := &calls[len(calls)-1]
			n := top.node
			if arcs := out.of(n); int(top.next) < len(arcs) {
				next := s.to[arcs[top.next]]
				top.next++
				if order[next] == 0 {
					enter(next)
				} else if number[next] == open {
					low[n] = min(low[n], order[next])
				}
				continue
			}
			if calls = calls[:len(calls)-1]; len(calls) > 0 {
				caller := calls[len(calls)-1].node
				low[caller] = min(low[caller], low[n])
			}
			if low[n] == order[n] {
				for number[n] == open {
					number[stack[len(stack)-1]], stack = found, stack[:len(stack)-1]
				}
				found++
			}
		}
	}
	return number
}
