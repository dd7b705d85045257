package naive

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

// actor is what fairness is owed to: a process, by its index in Named, or
// transition t of the controller, as -1-t.
type actor int

func actors(e Edge) []actor {
	if len(e.By) == 0 {
		return []actor{actor(-1 - e.Transition)}
	}
	movers := make([]actor, len(e.By))
	for i, process := range e.By {
		movers[i] = actor(process)
	}
	return movers
}

func (g *Graph) able(s int, a actor) bool {
	return slices.ContainsFunc(g.States[s].Edges, func(e Edge) bool { return slices.Contains(actors(e), a) })
}

// fairStates returns those of the given states that some fair path visits for
// ever without leaving the given ones.
func (g *Graph) fairStates(states []int) []int {
	var fair []int
	for _, component := range g.components(states) {
		neglected, cyclic := g.neglected(component)
		if !cyclic {
			continue
		}
		switch g.fair {
		case guardnet.Unfair:
			fair = append(fair, component...)
		case guardnet.WeaklyFair:
			starved := func(a actor) bool {
				return !slices.ContainsFunc(component, func(s int) bool { return !g.able(s, a) })
			}
			if !slices.ContainsFunc(neglected, starved) {
				fair = append(fair, component...)
			}
		case guardnet.StronglyFair:
			if len(neglected) > 0 {
				component = g.fairStates(slices.DeleteFunc(component, func(s int) bool { return g.able(s, neglected[0]) }))
			}
			fair = append(fair, component...)
		}
	}
	return fair
}

// neglected returns the actors that are able to move somewhere in a sorted
// component but move on no edge within it, and whether it has such an edge.
func (g *Graph) neglected(component []int) (neglected []actor, cyclic bool) {
	var able, moving []actor
	for _, s := range component {
		for _, e := range g.States[s].Edges {
			_, within := slices.BinarySearch(component, e.To)
			for _, a := range actors(e) {
				if !slices.Contains(able, a) {
					able = append(able, a)
				}
				if within && !slices.Contains(moving, a) {
					moving = append(moving, a)
				}
			}
		}
	}
	return slices.DeleteFunc(able, func(a actor) bool { return slices.Contains(moving, a) }), len(moving) > 0
}

// components returns the strongly connected components of the graph on the
// given states, each sorted, by Kosaraju's two searches.
func (g *Graph) components(states []int) [][]int {
	unseen, unplaced := make([]bool, len(g.States)), make([]bool, len(g.States))
	for _, s := range states {
		unseen[s], unplaced[s] = true, true
	}
	var finished, component []int
	var forward, backward func(s int)
	forward = func(s int) {
		if unseen[s] {
			unseen[s] = false
			for _, e := range g.States[s].Edges {
				forward(e.To)
			}
			finished = append(finished, s)
		}
	}
	backward = func(s int) {
		if unplaced[s] {
			unplaced[s] = false
			component = append(component, s)
			for _, in := range g.incoming[s] {
				backward(in.from)
			}
		}
	}
	for _, s := range states {
		forward(s)
	}
	var components [][]int
	for _, s := range slices.Backward(finished) {
		component = nil
		if backward(s); component != nil {
			slices.Sort(component)
			components = append(components, component)
		}
	}
	return components
}
