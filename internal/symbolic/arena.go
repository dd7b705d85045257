package symbolic

import (
	"slices"

	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/coarse"
)

// Move is a range of arcs of one node.
type Move struct{ First, End coarse.ArcID }

// moveID is an index into arena.moves.
type moveID int32

// arena holds the moves of the game. Every state of a move's node can take one
// of its arcs: they are those of a step that the whole node enables, or all the
// arcs of a node that holds no dead state.
type arena struct {
	moves []Move
	// into lists, for each node, the moves that may lead there, once for each arc.
	into [][]moveID
}

func (m *Model) moves() *arena {
	if m.arena != nil {
		return m.arena
	}
	g, a := m.Graph, &arena{}
	for n := range coarse.NodeID(g.Size()) {
		for _, step := range m.steps(n) {
			if g.Arcs[step.First].Sure {
				a.moves = append(a.moves, step)
			}
		}
		first, end := g.Out(n)
		if slices.ContainsFunc(m.arcsOf(n), func(arc coarse.Arc) bool { return !arc.Sure }) && !m.MayBeDead().Has(int(n)) {
			a.moves = append(a.moves, Move{first, end})
		}
	}
	a.into = grouped(g.Size(), func(yield func(coarse.NodeID, moveID) bool) {
		for id, move := range a.moves {
			for arc := move.First; arc < move.End; arc++ {
				yield(g.Arcs[arc].To, moveID(id))
			}
		}
	})
	m.arena = a
	return a
}

// steps groups the arcs of a node by transition and by X's part in it.
func (m *Model) steps(n coarse.NodeID) []Move {
	var steps []Move
	for a, end := m.Graph.Out(n); a < end; a++ {
		if last := len(steps) - 1; last >= 0 && m.Graph.Firing(m.Graph.Arcs[a]) == m.Graph.Firing(m.Graph.Arcs[a-1]) {
			steps[last].End++
		} else {
			steps = append(steps, Move{a, a + 1})
		}
	}
	return steps
}

func (move Move) all(test func(coarse.ArcID) bool) bool {
	for arc := move.First; arc < move.End; arc++ {
		if !test(arc) {
			return false
		}
	}
	return true
}

func (m *Model) source(move Move) int { return int(m.Graph.Arcs[move.First].From) }

// Keeps reports whether a move leads into the set, whichever way it splits.
func (m *Model) Keeps(move Move, set bitset.Set) bool {
	return move.all(func(a coarse.ArcID) bool { return set.Has(int(m.Graph.Arcs[a].To)) })
}

// canStep returns the nodes with a move of usable arcs that leads into the set.
func (m *Model) canStep(set bitset.Set, usable func(coarse.ArcID) bool) bitset.Set {
	m.meter.Spend(4 * len(m.Graph.Arcs))
	nodes := bitset.New(m.Graph.Size())
	for _, move := range m.moves().moves {
		if m.Keeps(move, set) && move.all(usable) {
			nodes.Add(m.source(move))
		}
	}
	return nodes
}

// Staying returns a move of a node that keeps to the set.
func (m *Model) Staying(n coarse.NodeID, set bitset.Set) (Move, bool) {
	first, end := m.Graph.Out(n)
	moves := m.moves().moves
	i, _ := slices.BinarySearchFunc(moves, first, func(move Move, a coarse.ArcID) int { return int(move.First - a) })
	for ; i < len(moves) && moves[i].First < end; i++ {
		if m.Keeps(moves[i], set) {
			return moves[i], true
		}
	}
	return Move{}, false
}

// lasting returns the greatest part of f from each state of which some maximal
// path stays in that part.
func (m *Model) lasting(f bitset.Set) bitset.Set {
	m.meter.Spend(12 * len(m.Graph.Arcs))
	a, set := m.moves(), f.Clone()
	// A node is kept by each move that stays, and by having no arc that leaves.
	support := make([]int32, m.Graph.Size())
	for n := range support {
		support[n] = 1
	}
	for _, move := range a.moves {
		support[m.source(move)]++
	}
	leaks, leaves := bitset.New(m.Graph.Size()), make([]bool, len(a.moves))
	queue := slices.Collect(f.Not().All())
	weaken := func(n int) {
		if support[n]--; support[n] == 0 && set.Has(n) {
			set.Remove(n)
			queue = append(queue, n)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, id := range a.into[queue[0]] {
			if !leaves[id] {
				leaves[id] = true
				weaken(m.source(a.moves[id]))
			}
		}
		for _, arc := range m.arcsInto[queue[0]] {
			if from := int(m.Graph.Arcs[arc].From); !leaks.Has(from) {
				leaks.Add(from)
				weaken(from)
			}
		}
	}
	return set
}
