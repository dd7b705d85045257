package certificate

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/symcheck/symcheck/internal/circuit"
	"github.com/symcheck/symcheck/internal/coarse"
	"github.com/symcheck/symcheck/internal/label"
)

// level is one number of a ranking: a term for each node where it matters.
type level map[coarse.NodeID]string

// writeRanking defines the states that wait for a claim's goal, and a rank
// that falls with each step among them. It reports false if it finds none.
func (s *script) writeRanking(claim int, parts []part) bool {
	c := s.claims[claim]
	waiting, levels := make([][]coarse.NodeID, len(parts)), make([][]level, len(parts))
	for i, p := range parts {
		set := p.Set(label.Must, c.promise).And(p.Negated(label.May, c.goal))
		waiting[i] = slices.DeleteFunc(slices.Clone(p.reached), func(n coarse.NodeID) bool { return !set.Has(int(n)) })
		var arcs []coarse.ArcID
		for _, n := range waiting[i] {
			for arc, end := p.Graph.Out(n); arc < end; arc++ {
				if set.Has(int(p.Graph.Arcs[arc].To)) {
					arcs = append(arcs, arc)
				}
			}
		}
		var ok bool
		if levels[i], ok = s.levelsOf(p, arcs); !ok {
			return false
		}
		s.ranks[claim] = max(s.ranks[claim], len(levels[i]))
	}
	s.paragraph("The states from which every path comes to %s.", s.numbered("goal", claim))
	s.define(s.numbered("waiting", claim), s.situation(), "Bool",
		byPart(parts, "false", func(i int) string { return s.among(parts[i].Graph, waiting[i]) }))
	for at := range s.ranks[claim] {
		if at%2 == 0 {
			s.paragraph("How many more sets of circuits a path may pass through.")
		} else {
			s.paragraph("What shrinks on those circuits, which makes them false.")
		}
		s.define(s.rank(claim, at), s.situation(), "Int", cmp.Or(byPart(parts, anything, func(i int) string {
			if at >= len(levels[i]) {
				return anything
			}
			return s.lookUp(parts[i].Graph, levels[i][at], anything)
		}), "0"))
	}
	return true
}

// levelsOf alternates two kinds of number. The height falls on the arcs that
// are on no circuit. Within a set of circuits, a weighted sum falls on some
// arcs; the next height deals with the rest.
func (s *script) levelsOf(p part, arcs []coarse.ArcID) ([]level, bool) {
	var levels []level
	for components := p.Analyzer.Analyze(arcs, nil); len(arcs) > 0; {
		heights, sums := level{}, level{}
		for n, height := range heightsOf(p, arcs) {
			heights[n] = integer(height)
		}
		levels, arcs = append(levels, heights), nil
		var inner []*circuit.Component
		for _, c := range components {
			if c.Ranking == nil {
				return nil, false
			}
			var weighted []string
			for _, w := range c.Ranking.Weights {
				weighted = append(weighted, times(big.NewInt(w.Times), s.sum(p.Analyzer.Measures.Sums[w.Measure], 0)))
			}
			for n, offset := range c.Ranking.Offsets {
				sums[n] = plus(append(slices.Clip(weighted), integer(offset))...)
			}
			arcs, inner = append(arcs, without(c.Arcs, c.Ranking.Falls)...), append(inner, c.Inner...)
		}
		if components = inner; len(sums) > 0 {
			levels = append(levels, sums)
		}
	}
	return levels, true
}

// heightsOf gives each node the length of its longest chain of components.
// Few distinct numbers make a small diagram.
func heightsOf(p part, arcs []coarse.ArcID) map[coarse.NodeID]int64 {
	order, all := p.Analyzer.Heights(arcs), p.Graph.Arcs
	longest := make([]int64, len(order))
	for _, a := range slices.SortedFunc(slices.Values(arcs), func(a, b coarse.ArcID) int { return order[all[a].From] - order[all[b].From] }) {
		if from, to := order[all[a].From], order[all[a].To]; from != to {
			longest[from] = max(longest[from], longest[to]+1)
		}
	}
	heights := make(map[coarse.NodeID]int64, len(order))
	for n, component := range order {
		heights[n] = longest[component]
	}
	return heights
}

func without(arcs, dropped []coarse.ArcID) []coarse.ArcID {
	dropped = slices.Sorted(slices.Values(dropped))
	return slices.DeleteFunc(slices.Clone(arcs), func(a coarse.ArcID) bool {
		_, found := slices.BinarySearch(dropped, a)
		return found
	})
}
