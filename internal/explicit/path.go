package explicit

import (
	"slices"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/internal/bitset"
)

// NoLoop is the Loop of a finite path.
const NoLoop = -1

// Arc is the edge with the given index in Edges(From).
type Arc struct {
	From  Node
	Index int
}

// Target returns the node that an arc leads to.
func (g *Graph) Target(a Arc) Node { return g.Edges(a.From)[a.Index].To() }

// Path is a counterexample. It starts in the root.
type Path struct {
	Arcs []Arc
	// Loop is the index of the first arc that repeats for ever, or NoLoop. One
	// round returns to the same node, perhaps with the processes in other
	// slots. If fairness was asked for, a process that starts a round in any
	// slot has a chance to move in it, or is not owed one.
	Loop int
	// End is the last node.
	End Node
	// Culprit is false in End: a subformula, or the negation of one.
	Culprit *ctl.Formula
}

// Refute explains why f, whose Truth is False, fails in the root. It follows
// nested operators for as long as one path can. It reports false if interrupted.
func (c *Checker) Refute(f *ctl.Formula) (Path, bool) {
	path := Path{Loop: NoLoop, End: Root}
	for cl, more := (Claim{f, false}), true; more && !c.sets.stop.seen; {
		path.Culprit = cl.Denial()
		cl, more = c.explain(cl, &path)
	}
	return path, !c.sets.stop.seen
}

// explain extends a path, at whose end cl is proved, by the steps that show
// its outermost operator. It returns the claim that remains to be shown, if any.
func (c *Checker) explain(cl Claim, path *Path) (Claim, bool) {
	switch {
	case cl.Boolean():
		return c.blame(cl, path.End)
	case !cl.HasPath():
		return Claim{}, false
	}
	s, rest := c.sets, cl.Last()
	last := c.Proved(rest)
	switch cl.Kind {
	case ctl.EF, ctl.AG:
		s.reach(path, bitset.Full(s.Size()), last)
	case ctl.EU:
		s.reach(path, c.Proved(Claim{cl.Args[0], true}), last)
	case ctl.EX, ctl.AX:
		s.step(path, last)
	case ctl.AU:
		if s.reach(path, last, last.And(c.Proved(Claim{cl.Args[0], false}))) {
			return Claim{ctl.Apply(ctl.Or, cl.Args...), false}, true
		}
		fallthrough
	default:
		s.stay(path, last)
		return Claim{}, false
	}
	return rest, true
}

// blame picks the part of a boolean combination that says most about it.
func (c *Checker) blame(cl Claim, n Node) (Claim, bool) {
	parts, all := cl.Parts()
	if !all || len(parts) == 1 {
		for _, part := range parts {
			if c.proves(part, n) {
				return part, true
			}
		}
		return Claim{}, false
	}
	// The conclusion of an implication comes last, and matters most.
	for _, telling := range []func(Claim) bool{Claim.HasPath, Claim.Temporal} {
		for _, part := range slices.Backward(parts) {
			if telling(part) {
				return part, true
			}
		}
	}
	return Claim{}, false
}

// PathTo returns the fewest arcs from the root to a node, or false if interrupted.
func (c *Checker) PathTo(n Node) ([]Arc, bool) {
	if n == Root {
		return nil, true
	}
	arcs := c.sets.shortest(Root, func(Edge) bool { return true }, func(e Edge) bool { return e.To() == n })
	return arcs, arcs != nil
}

func (p *Path) extend(g *Graph, arcs []Arc) {
	if p.Arcs = append(p.Arcs, arcs...); len(arcs) > 0 {
		p.End = g.Target(arcs[len(arcs)-1])
	}
}

// reach extends a path by the fewest steps through within to goal, if it can.
func (s *sets) reach(path *Path, within, goal bitset.Set) bool {
	if goal.Has(int(path.End)) {
		return true
	}
	arcs := s.shortest(path.End,
		func(e Edge) bool { return within.Has(int(e.To())) },
		func(e Edge) bool { return goal.Has(int(e.To())) })
	path.extend(s.Graph, arcs)
	return arcs != nil
}

// step extends a path by what EX takes to reach goal.
func (s *sets) step(path *Path, goal bitset.Set) {
	path.extend(s.Graph, s.shortest(path.End, s.skipped, func(e Edge) bool { return !s.skipped(e) && goal.Has(int(e.To())) }))
}

// firstBall is how many of the nearest nodes are searched for a loop at first.
const firstBall = 1 << 13

// stay extends a path within a set to a near dead node or fair loop.
func (s *sets) stay(path *Path, within bitset.Set) {
	for size, whole := firstBall, false; !whole && !s.stop.seen; size *= 8 {
		ball := within
		if whole = size >= s.Size()/2; !whole {
			ball = s.ball(path.End, within, size)
		}
		cores := s.cores(ball)
		if !s.reach(path, ball, s.Graph.Dead().And(ball).Or(cores.nodes())) {
			continue
		}
		if cores[path.End] != nowhere && !s.stop.seen {
			path.Loop = len(path.Arcs)
			path.extend(s.Graph, s.loop(path.End, cores))
		}
		return
	}
}

// ball returns about size nodes of within, those nearest to a centre.
func (s *sets) ball(centre Node, within bitset.Set, size int) bitset.Set {
	ball, count := bitset.New(s.Size()), 0
	ball.Add(int(centre))
	s.shortest(centre, func(e Edge) bool {
		if !within.Has(int(e.To())) {
			return false
		}
		ball.Add(int(e.To()))
		count++
		return true
	}, func(Edge) bool { return count >= size })
	return ball
}

// shortest returns the fewest arcs that lead from a node over passable edges
// and then over a final one, or nil.
func (s *sets) shortest(from Node, passable, final func(Edge) bool) []Arc {
	seen := bitset.New(s.Size())
	seen.Add(int(from))
	tree := searchTree{{node: from}}
	for at := 0; at < len(tree) && !s.stop.requested(); at++ {
		for i, e := range s.Graph.Edges(tree[at].node) {
			if final(e) {
				return append(tree.arcsTo(at), Arc{tree[at].node, i})
			}
			if !seen.Has(int(e.To())) && passable(e) {
				seen.Add(int(e.To()))
				tree = append(tree, visit{e.To(), int32(at), int32(i)})
			}
		}
	}
	return nil
}

// searchTree is the queue of a breadth-first search, with the way back.
type searchTree []visit

type visit struct {
	node         Node
	parent, edge int32
}

func (t searchTree) arcsTo(at int) []Arc {
	var arcs []Arc
	for ; at > 0; at = int(t[at].parent) {
		arcs = append(arcs, Arc{t[t[at].parent].node, int(t[at].edge)})
	}
	slices.Reverse(arcs)
	return arcs
}
