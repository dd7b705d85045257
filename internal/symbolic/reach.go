package symbolic

import (
	"fmt"
	"slices"

	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/circuit"
	"github.com/symcheck/symcheck/internal/coarse"
)

// patience is how many strategies in a row may win nothing before Reach stops.
const patience = 24

// Strategy leads every state of Won to the goal in finitely many steps.
type Strategy struct {
	Won bitset.Set

	*Model
	within  bitset.Set
	usable  []bool   // for each move
	choices [][]Move // for each node
}

// Moves returns what to do in a node: any step of any of them, of which every
// state enables one. There are none in the goal, or outside Won.
func (s *Strategy) Moves(n coarse.NodeID) []Move { return s.choices[n] }

func (s *Strategy) win(n int, id moveID) {
	s.Won.Add(n)
	s.choices[n] = s.arena.moves[id : id+1]
}

// Reach looks for a strategy that reaches goal through within by usable arcs.
//
// It guesses one move for each node, along a shortest path that assumes the
// kindest splits, and keeps the nodes from which the guess meets no real
// circuit. A real circuit refills a count that the guess hoped to empty, so
// the next guesses shun the moves that refill it.
func (m *Model) Reach(within, goal bitset.Set, usable func(coarse.ArcID) bool) *Strategy {
	s := &Strategy{Won: goal.Clone(), Model: m, within: within, choices: make([][]Move, m.Graph.Size())}
	if within.And(goal.Not()).Count() == 0 || goal.Count() == 0 {
		return s
	}
	for _, move := range m.moves().moves {
		s.usable = append(s.usable, within.Has(m.source(move)) && move.all(usable))
	}
	for s.attract(); s.improve() || s.prioritize(usable); s.attract() {
	}
	return s
}

// attract wins the nodes with a move that leads only to won ones.
func (s *Strategy) attract() {
	s.meter.Spend(8 * len(s.Graph.Arcs))
	missing := make([]int32, len(s.arena.moves))
	for id, move := range s.arena.moves {
		missing[id] = int32(move.End - move.First)
	}
	for queue := slices.Collect(s.Won.All()); len(queue) > 0; queue = queue[1:] {
		for _, id := range s.arena.into[queue[0]] {
			n := s.source(s.arena.moves[id])
			if missing[id]--; missing[id] == 0 && s.usable[id] && !s.Won.Has(n) {
				s.win(n, id)
				queue = append(queue, n)
			}
		}
	}
}

// improve tries sets of shunned measures, depth first, until a guess wins a node.
func (s *Strategy) improve() bool {
	tried := map[string]bool{}
	var try func(shunned []coarse.MeasureID) bool
	try = func(shunned []coarse.MeasureID) bool {
		key := fmt.Sprint(shunned)
		if tried[key] || len(tried) >= patience || s.meter.Spent() {
			return false
		}
		tried[key] = true
		gained, refilled := s.test(s.guess(shunned))
		return gained || slices.ContainsFunc(refilled, func(q coarse.MeasureID) bool {
			more := append(slices.Clone(shunned), q)
			slices.Sort(more)
			return try(slices.Compact(more))
		})
	}
	return try(nil)
}

// guess picks moves, nearest to Won first, that never lead to a node without one.
func (s *Strategy) guess(shunned []coarse.MeasureID) []moveID {
	open := slices.Clone(s.usable)
	for id, move := range s.arena.moves {
		for _, q := range shunned {
			open[id] = open[id] && move.all(func(a coarse.ArcID) bool { return !s.refills(a, q) })
		}
	}
	won, hopeful := slices.Collect(s.Won.All()), s.within.Or(s.Won)
	for s.meter.Spend(10 * len(s.Graph.Arcs)) {
		for id, move := range s.arena.moves {
			open[id] = open[id] && s.Keeps(move, hopeful)
		}
		var picked []moveID
		reached := s.Won.Clone()
		for queue := slices.Clip(won); len(queue) > 0; queue = queue[1:] {
			for _, id := range s.arena.into[queue[0]] {
				if n := s.source(s.arena.moves[id]); open[id] && !reached.Has(n) {
					reached.Add(n)
					picked, queue = append(picked, id), append(queue, n)
				}
			}
		}
		if reached.Equal(hopeful) {
			return picked
		}
		hopeful = reached
	}
	return nil
}

// refills reports whether an arc may raise a measure to where nodes no longer count it.
func (s *Strategy) refills(a coarse.ArcID, q coarse.MeasureID) bool {
	measures := s.Analyzer.Measures
	effect := measures.Effect(a)
	raises := effect == nil || effect.Base[q] > 0 || slices.ContainsFunc(effect.Rays, func(ray []int64) bool { return ray[q] > 0 })
	return raises && !measures.Range(s.Graph.Arcs[a].To, q).Single()
}

// test wins the nodes from which the picked moves meet no real circuit. If
// there are none, it returns the measures that those circuits drain and refill.
func (s *Strategy) test(picked []moveID) (gained bool, refilled []coarse.MeasureID) {
	moves := make([]Move, len(picked))
	for i, id := range picked {
		moves[i] = s.arena.moves[id]
	}
	lost, components := s.lose(moves)
	for _, id := range picked {
		if n := s.source(s.arena.moves[id]); !lost.Has(n) {
			s.win(n, id)
			gained = true
		}
	}
	if gained {
		return true, nil
	}
	circuit.Walk(components, func(c *circuit.Component) {
		if !c.Real() || !s.meter.Spend(len(c.Arcs)*len(s.Analyzer.Measures.Sums)) {
			return
		}
		for q := range coarse.MeasureID(len(s.Analyzer.Measures.Sums)) {
			if !slices.Contains(refilled, q) && s.drainsAndRefills(c, q) {
				refilled = append(refilled, q)
			}
		}
	})
	return false, refilled
}

// lose returns the nodes from which some moves may lead to a real circuit of theirs.
func (s *Strategy) lose(moves []Move) (bitset.Set, []*circuit.Component) {
	var arcs []coarse.ArcID
	chosen := bitset.New(len(s.Graph.Arcs))
	for _, move := range moves {
		for a := move.First; a < move.End; a++ {
			arcs = append(arcs, a)
			chosen.Add(int(a))
		}
	}
	components := s.Analyzer.Analyze(arcs, nil)
	return s.mayReach(s.within, s.RealNodes(components), func(a coarse.ArcID) bool { return chosen.Has(int(a)) }), components
}

func (s *Strategy) drainsAndRefills(c *circuit.Component, q coarse.MeasureID) bool {
	measures := s.Analyzer.Measures
	drains := func(a coarse.ArcID) bool {
		effect, from := measures.Effect(a), measures.Range(s.Graph.Arcs[a].From, q)
		return effect != nil && effect.Base[q] < 0 && !from.Single() && from.BoundedBelow()
	}
	return slices.ContainsFunc(c.Arcs, drains) && slices.ContainsFunc(c.Arcs, func(a coarse.ArcID) bool { return s.refills(a, q) })
}
