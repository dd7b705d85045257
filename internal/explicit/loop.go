package explicit

import (
	"iter"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/bitset"
)

// longestTrimmed bounds the loops that are searched for needless detours,
// which takes cubic time at worst.
const longestTrimmed = 100

// Loops yields one fair cycle in each part of within that has any, those
// through the lowest nodes first.
func (c *Checker) Loops(within bitset.Set) iter.Seq[[]Arc] {
	return func(yield func([]Arc) bool) {
		cores, done := c.sets.cores(within), map[region]bool{nowhere: true}
		for n, core := range cores {
			if done[core] {
				continue
			}
			done[core] = true
			if cycle := c.sets.loop(Node(n), cores); c.sets.stop.seen || !yield(cycle) {
				return
			}
		}
	}
}

// loop returns a short fair cycle through a node of a core. It starts from the
// shortest cycle, and makes a detour for each debt that the cycle leaves unpaid.
func (s *sets) loop(base Node, cores regions) []Arc {
	inside := func(e Edge) bool { return cores[e.To()] == cores[base] }
	for detours := (Path{End: base}); !s.stop.seen; {
		cycle := slices.Clone(detours.Arcs)
		if detours.End != base || len(cycle) == 0 {
			cycle = append(cycle, s.shortest(detours.End, inside, func(e Edge) bool { return e.To() == base })...)
		}
		if s.Fair == guardnet.Unfair || s.stop.seen {
			return cycle
		}
		owed, unfair := s.unpaid(cycle)
		if !unfair {
			return s.trim(cycle)
		}
		for _, arc := range detours.Arcs {
			owed, _ = s.carry(owed, arc)
		}
		detours.extend(s.Graph, s.pay(owed, detours.End, inside))
	}
	return nil
}

// debtor is a task or, if that is NoTask, a process that has not yet moved.
type debtor struct {
	task Task
	slot Slot
}

// carry follows d over an arc, and reports whether it can move or end there.
func (s *sets) carry(d debtor, arc Arc) (next debtor, served bool) {
	links, task := s.Threads.Follow(arc.From, arc.Index)
	if d.task != NoTask {
		return d, task == d.task
	}
	for _, link := range links {
		if link.From == d.slot {
			if link.Moves || link.To == Ended {
				return d, true
			}
			next = debtor{NoTask, link.To}
		}
	}
	return next, false
}

// able lists what is able to move in a node.
func (s *sets) able(n Node) (debtors []debtor) {
	for i := range s.Graph.Edges(n) {
		links, task := s.Threads.Follow(n, i)
		if task != NoTask {
			debtors = append(debtors, debtor{task: task})
		}
		for _, link := range links {
			if link.Moves {
				debtors = append(debtors, debtor{NoTask, link.From})
			}
		}
	}
	return debtors
}

// unpaid returns something to which a cycle is unfair, as it is at the start.
func (s *sets) unpaid(cycle []Arc) (debtor, bool) {
	var candidates []debtor
	links, _ := s.Threads.Follow(cycle[0].From, cycle[0].Index)
	for _, link := range links {
		candidates = append(candidates, debtor{NoTask, link.From})
	}
	able := make([][]debtor, len(cycle))
	for i, arc := range cycle {
		able[i] = s.able(arc.From)
		for _, d := range able[i] {
			if d.task != NoTask && !slices.Contains(candidates, d) {
				candidates = append(candidates, d)
			}
		}
	}
	for _, candidate := range candidates {
		d, chances, served := candidate, 0, false
		for i := 0; i < len(cycle) && !served; i++ {
			if slices.Contains(able[i], d) {
				chances++
			}
			d, served = s.carry(d, cycle[i])
		}
		always := chances == len(cycle) && slices.Contains(able[0], d)
		if !served && (always || chances > 0 && s.Fair == guardnet.StronglyFair) {
			return candidate, true
		}
	}
	return debtor{}, false
}

// pay returns the fewest arcs inside a core that let d move or, under weak
// fairness, bring it to a node where it cannot.
func (s *sets) pay(d debtor, from Node, inside func(Edge) bool) []Arc {
	type position struct {
		Node
		debtor
	}
	tree, debtors := searchTree{{node: from}}, []debtor{d}
	seen := map[position]bool{{from, d}: true}
	for at := 0; at < len(tree) && !s.stop.requested(); at++ {
		n := tree[at].node
		if s.Fair == guardnet.WeaklyFair && !slices.Contains(s.able(n), debtors[at]) {
			return tree.arcsTo(at)
		}
		for i, e := range s.Graph.Edges(n) {
			if !inside(e) {
				continue
			}
			next, served := s.carry(debtors[at], Arc{n, i})
			if served {
				return append(tree.arcsTo(at), Arc{n, i})
			}
			if !seen[position{e.To(), next}] {
				seen[position{e.To(), next}] = true
				tree, debtors = append(tree, visit{e.To(), int32(at), int32(i)}), append(debtors, next)
			}
		}
	}
	s.stop.seen = true // in a core every debt can be paid, unless Threads is inconsistent
	return nil
}

// trim cuts out of a fair cycle the inner cycles that it can do without.
func (s *sets) trim(cycle []Arc) []Arc {
	for i := 0; i < len(cycle) && len(cycle) <= longestTrimmed; i++ {
		for j := len(cycle) - 1; j >= i; j-- {
			if s.Graph.Target(cycle[j]) != cycle[i].From || j-i+1 == len(cycle) {
				continue
			}
			shorter := slices.Concat(cycle[:i], cycle[j+1:])
			if _, unfair := s.unpaid(shorter); !unfair {
				return s.trim(shorter)
			}
		}
	}
	return cycle
}
