package explicit

import (
	"math/bits"
	"slices"

	"github.com/symcheck/symcheck/internal/bitset"
)

// Both fixpoints begin with sweeps, down and up the nodes in turn. A sweep reads
// the edges in the order of memory, and only until one settles their node, so
// it is many times cheaper than a search. But some graphs would need as many
// sweeps as they have nodes. So once they have read the graph sweepEffort
// times, a search along the reversed edges finishes the job.
const sweepEffort = 4

// settle moves open nodes across the border of result: in, if they have a
// successor in it, or else out, if they have none. It removes them from open.
// If it gives up, it returns the nodes of its last sweep, and false.
func (s *sets) settle(result, open bitset.Set, in bool) (last bitset.Set, done bool) {
	effort := sweepEffort * (s.Size() + s.Graph.EdgeCount())
	for down := true; !s.stop.seen; down = !down {
		before := open.Clone()
		effort -= s.sweep(result.Words(), open.Words(), in, down)
		if open.Equal(before) {
			break
		}
		if effort < 0 {
			return before.And(open.Not()), false
		}
	}
	return bitset.Set{}, true
}

// sweep is one pass of settle. It returns the work done.
func (s *sets) sweep(result, open []uint64, in, down bool) (work int) {
	spans, edges := s.Graph.spans, s.Graph.edges
	for step := range open {
		i, word, flip := step, open[step], 0
		if down {
			i = len(open) - 1 - step
			word, flip = bits.Reverse64(open[i]), 63
		}
		if work++; word != 0 && s.stop.after(64) {
			break
		}
		for ; word != 0; word &= word - 1 {
			bit := (bits.TrailingZeros64(word) ^ flip) & 63
			span := spans[64*i+bit]
			at := span.begin
			for at < span.end && result[edges[at].To()>>6]>>(edges[at].To()&63)&1 == 0 {
				at++
			}
			if work += 1 + int(at-span.begin); (at < span.end) == in {
				result[i] ^= 1 << bit
				open[i] ^= 1 << bit
			}
		}
	}
	return work
}

// reaching returns the nodes that reach goal through nodes of within.
func (s *sets) reaching(within, goal bitset.Set) bitset.Set {
	if goal.Count() == 0 {
		return goal
	}
	result, open := goal.Clone(), within.And(goal.Not())
	if last, done := s.settle(result, open, true); !done {
		s.spread(result, open, last, false)
	}
	return result
}

// spread adds to result the open nodes that reach one of seeds through open nodes.
func (s *sets) spread(result, open, seeds bitset.Set, othersOnly bool) {
	reverse := s.Graph.reversed(s.stop)
	queue := nodesOf(seeds, open.Count())
	for i := 0; i < len(queue) && !s.stop.requested(); i++ {
		for _, e := range reverse.Edges(queue[i]) {
			if from := e.To(); open.Has(int(from)) && (!othersOnly || e.By() == Other) {
				open.Remove(int(from))
				result.Add(int(from))
				queue = append(queue, from)
			}
		}
	}
}

// nodesOf lists a set, with room for more.
func nodesOf(set bitset.Set, more int) []Node {
	nodes := slices.Grow([]Node{}, set.Count()+more)
	for n := range set.All() {
		nodes = append(nodes, Node(n))
	}
	return nodes
}

// lasting returns the nodes from which a path stays in f for ever or until one of ends.
func (s *sets) lasting(f, ends bitset.Set) bitset.Set {
	result, open := f.Clone(), f.And(ends.Not())
	if _, done := s.settle(result, open, false); !done {
		s.erode(result, open)
	}
	return result
}

// erode removes from result the open nodes that have, or are left with, no successor in it.
func (s *sets) erode(result, open bitset.Set) {
	var queue []Node
	exits := make([]int32, s.Size()) // the edges that stay in result
	for n := range open.All() {
		if s.stop.requested() {
			return
		}
		for _, e := range s.Graph.Edges(Node(n)) {
			if result.Has(int(e.To())) {
				exits[n]++
			}
		}
		if exits[n] == 0 {
			queue = append(queue, Node(n))
		}
	}
	reverse := s.Graph.reversed(s.stop)
	for i := 0; i < len(queue) && !s.stop.requested(); i++ {
		result.Remove(int(queue[i]))
		for _, e := range reverse.Edges(queue[i]) {
			if from := e.To(); open.Has(int(from)) {
				if exits[from]--; exits[from] == 0 {
					queue = append(queue, from)
				}
			}
		}
	}
}
