package naive

import (
	"slices"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
)

// Truth returns the value of f in the initial state.
func (g *Graph) Truth(f *ctl.Formula) Truth { return g.Truths(f)[0] }

// Truths returns the value of f in each state.
func (g *Graph) Truths(f *ctl.Formula) []Truth {
	args := make([][]Truth, len(f.Args))
	for i, arg := range f.Args {
		args[i] = g.Truths(arg)
	}
	anywhere := g.each(func(int) Truth { return True })
	switch f.Kind {
	case ctl.Not:
		return not(args[0])
	case ctl.And:
		return and(args...)
	case ctl.Or:
		return or(args...)
	case ctl.Implies:
		return or(not(args[0]), args[1])
	case ctl.EX:
		return g.ex(args[0])
	case ctl.AX:
		return not(g.ex(not(args[0])))
	case ctl.EF:
		return g.eu(anywhere, args[0])
	case ctl.AG:
		return not(g.eu(anywhere, not(args[0])))
	case ctl.EG:
		return g.eg(args[0])
	case ctl.AF:
		return not(g.eg(not(args[0])))
	case ctl.EU:
		return g.eu(args[0], args[1])
	case ctl.AU:
		pending := not(args[1])
		return not(or(g.eg(pending), g.eu(pending, and(pending, not(args[0])))))
	}
	return g.each(func(s int) Truth {
		if g.atom(f, &g.States[s]) {
			return True
		}
		return False
	})
}

func (g *Graph) atom(f *ctl.Formula, state *State) bool {
	switch f.Kind {
	case ctl.Deadlock:
		return g.dead(state)
	case ctl.XIn:
		return g.followsX && slices.Contains(f.States, state.Named[0])
	case ctl.Condition:
		return f.Cond.Holds(state.Marking, g.values)
	}
	return f.Kind == ctl.True
}

func (g *Graph) dead(state *State) bool {
	if !state.Open {
		return len(state.Edges) == 0
	}
	return !slices.ContainsFunc(g.net.Transitions, func(t guardnet.Transition) bool { return g.enabled(&t, state.Marking) })
}

func (g *Graph) each(value func(s int) Truth) []Truth {
	truths := make([]Truth, len(g.States))
	for s := range truths {
		truths[s] = value(s)
	}
	return truths
}

func not(f []Truth) []Truth {
	truths := make([]Truth, len(f))
	for s := range f {
		truths[s] = True - f[s]
	}
	return truths
}

func and(fs ...[]Truth) []Truth {
	truths := slices.Clone(fs[0])
	for _, f := range fs[1:] {
		for s := range f {
			truths[s] = min(truths[s], f[s])
		}
	}
	return truths
}

func or(fs ...[]Truth) []Truth {
	negated := make([][]Truth, len(fs))
	for i, f := range fs {
		negated[i] = not(f)
	}
	return not(and(negated...))
}

// reach returns the best value of a path that takes allowed edges through via
// and ends in goal. Whatever may follow an open state is Unknown.
func (g *Graph) reach(via, goal []Truth, allowed func(Edge) bool) []Truth {
	truths := slices.Clone(goal)
	var work []int
	for s, state := range g.States {
		if state.Open {
			truths[s] = max(truths[s], min(via[s], Unknown))
		}
		work = append(work, s)
	}
	for len(work) > 0 {
		s := work[len(work)-1]
		work = work[:len(work)-1]
		for _, in := range g.incoming[s] {
			if better := min(via[in.from], truths[s]); better > truths[in.from] && allowed(in.edge) {
				truths[in.from] = better
				work = append(work, in.from)
			}
		}
	}
	return truths
}

func (g *Graph) eu(f, goal []Truth) []Truth {
	return g.reach(f, goal, func(Edge) bool { return true })
}

// ex takes any steps of other processes, then one of X or of the controller.
func (g *Graph) ex(f []Truth) []Truth {
	byOthers := func(e Edge) bool { return g.followsX && len(e.By) > 0 && !slices.Contains(e.By, 0) }
	atOnce := g.each(func(s int) Truth {
		best := False
		for _, e := range g.States[s].Edges {
			if !byOthers(e) {
				best = max(best, f[e.To])
			}
		}
		return best
	})
	return g.reach(g.each(func(int) Truth { return True }), atOnce, byOthers)
}

// eg stays in f up to a dead state, or a set of states to go round fairly.
func (g *Graph) eg(f []Truth) []Truth {
	ends := make([]Truth, len(f))
	for _, level := range []Truth{Unknown, True} {
		if !slices.Contains(f, level) && level == Unknown {
			continue
		}
		var inside []int
		for s := range f {
			if f[s] >= level {
				inside = append(inside, s)
				if g.dead(&g.States[s]) {
					ends[s] = level
				}
			}
		}
		for _, s := range g.fairStates(inside) {
			ends[s] = level
		}
	}
	return g.eu(f, ends)
}
