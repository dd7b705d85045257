package explicit

import (
	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/label"
)

// sets is the label.Graph of a System. On the May side, whatever a path needs
// is granted to it once it reaches the frontier.
type sets struct {
	System
	stop  *interrupt
	queue []Node // reused by every search
	// The cores last found, and the set they were sought in: the other side of
	// a formula, and its counterexample, tend to ask for the same.
	lastCores  regions
	lastWithin bitset.Set
}

var _ label.Graph = (*sets)(nil)

func (s *sets) Size() int { return s.Graph.Size() }

// unknown returns the nodes whose future this side takes for granted.
func (s *sets) unknown(side label.Side) bitset.Set {
	if side == label.May {
		return s.Graph.Frontier()
	}
	return bitset.New(s.Size())
}

// unlessStopped returns the result of a search, or the trivial answer if the
// search may have been cut short.
func (s *sets) unlessStopped(side label.Side, result bitset.Set) bitset.Set {
	switch {
	case !s.stop.seen:
		return result
	case side == label.May:
		return bitset.Full(s.Size())
	}
	return bitset.New(s.Size())
}

func (s *sets) Atom(side label.Side, atom *ctl.Formula) bitset.Set {
	if atom.Kind == ctl.Deadlock {
		return s.Graph.Dead().Or(s.unknown(side))
	}
	return s.System.Atom(atom)
}

// skipped reports whether EX passes over an edge.
func (s *sets) skipped(e Edge) bool { return s.FollowsX && e.By() == Other }

func (s *sets) Next(side label.Side, f bitset.Set) bitset.Set {
	result := s.unknown(side)
	for n := Node(0); int(n) < s.Size() && !s.stop.requested(); n++ {
		for _, e := range s.Graph.Edges(n) {
			if !s.skipped(e) && f.Has(int(e.To())) {
				result.Add(int(n))
				break
			}
		}
	}
	if s.FollowsX {
		result = s.backward(bitset.Full(s.Size()), result, true)
	}
	return s.unlessStopped(side, result)
}

func (s *sets) Until(side label.Side, f, g bitset.Set) bitset.Set {
	return s.unlessStopped(side, s.backward(f, s.unknown(side).And(f).Or(g), false))
}

// backward returns the nodes that reach goal through nodes of within.
func (s *sets) backward(within, goal bitset.Set, othersOnly bool) bitset.Set {
	open := within.And(goal.Not())
	left := open.Count()
	if left == 0 || goal.Count() == 0 {
		return goal
	}
	reverse := s.Graph.reversed(s.stop)
	queue := s.enqueue(goal)
	for i := 0; i < len(queue) && left > 0 && !s.stop.requested(); i++ {
		for _, e := range reverse.Edges(queue[i]) {
			if from := e.To(); open.Has(int(from)) && (!othersOnly || e.By() == Other) {
				open.Remove(int(from))
				queue = append(queue, from)
				left--
			}
		}
	}
	return within.And(open.Not()).Or(goal)
}

// enqueue returns the members of set in a queue that has room for every node.
func (s *sets) enqueue(set bitset.Set) []Node {
	if s.queue == nil {
		s.queue = make([]Node, 0, s.Size())
	}
	queue := s.queue[:0]
	for n := range set.All() {
		queue = append(queue, Node(n))
	}
	return queue
}

func (s *sets) Always(side label.Side, f bitset.Set) bitset.Set {
	ends := s.Graph.Dead().Or(s.unknown(side)).And(f)
	if s.Fair == guardnet.Unfair {
		return s.unlessStopped(side, s.lasting(f, ends))
	}
	return s.unlessStopped(side, s.backward(f, s.cores(f).nodes().Or(ends), false))
}

// lasting returns the nodes from which a path stays in f for ever or until one of ends.
func (s *sets) lasting(f, ends bitset.Set) bitset.Set {
	result, queue := f.Clone(), s.enqueue(bitset.Set{})
	exits := make([]int32, s.Size()) // the edges that stay in result
	for n := range f.And(ends.Not()).All() {
		if s.stop.requested() {
			break
		}
		for _, e := range s.Graph.Edges(Node(n)) {
			if f.Has(int(e.To())) {
				exits[n]++
			}
		}
		if exits[n] == 0 {
			result.Remove(n)
			queue = append(queue, Node(n))
		}
	}
	if len(queue) == 0 {
		return result
	}
	reverse := s.Graph.reversed(s.stop)
	for i := 0; i < len(queue) && !s.stop.requested(); i++ {
		for _, e := range reverse.Edges(queue[i]) {
			if from := e.To(); result.Has(int(from)) {
				if exits[from]--; exits[from] == 0 {
					result.Remove(int(from))
					queue = append(queue, from)
				}
			}
		}
	}
	return result
}
