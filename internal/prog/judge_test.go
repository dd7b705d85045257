package prog_test

import (
	"fmt"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

// space is every state of the twin.
type space struct {
	worlds  []world
	arcs    [][]arc
	initial int
}

type arc struct{ thread, line, to int }

// explore returns nil if there are more than most states.
func (p twin) explore(n int64, most int) *space {
	s, index := &space{}, map[string]int{}
	visit := func(w world) int {
		key := w.key()
		if _, seen := index[key]; !seen {
			index[key], s.worlds = len(s.worlds), append(s.worlds, w)
		}
		return index[key]
	}
	for _, w := range p.initial(n) {
		visit(w)
	}
	for s.initial = len(s.worlds); len(s.arcs) < len(s.worlds); {
		if len(s.worlds) > most {
			return nil
		}
		var arcs []arc
		for _, m := range p.moves(s.worlds[len(s.arcs)]) {
			arcs = append(arcs, arc{m.thread, m.line, visit(m.to)})
		}
		s.arcs = append(s.arcs, arcs)
	}
	return s
}

// claim is a formula as the tests know it: an operator, or else an atom.
type claim struct {
	op   string
	args []claim
	// holds judges an atom, with X as thread x.
	holds func(w world, x int) bool
	// label is the one that an atom about X names.
	label string
}

func (c claim) String() string {
	switch {
	case len(c.args) == 0:
		return c.op
	case len(c.args) == 1:
		return fmt.Sprintf("%s (%s)", c.op, c.args[0])
	case c.op == "A" || c.op == "E":
		return fmt.Sprintf("%s[(%s) U (%s)]", c.op, c.args[0], c.args[1])
	}
	return fmt.Sprintf("(%s) %s (%s)", c.args[0], c.op, c.args[1])
}

func (c claim) labels() (labels []string) {
	for _, arg := range c.args {
		labels = append(labels, arg.labels()...)
	}
	if c.label != "" {
		labels = append(labels, c.label)
	}
	return labels
}

// judge labels the states of a space with X as one thread.
type judge struct {
	*space
	x    int
	fair guardnet.Fairness
}

type states []bool

func (j judge) where(holds func(int) bool) states {
	set := make(states, len(j.worlds))
	for i := range set {
		set[i] = holds(i)
	}
	return set
}

func (j judge) not(a states) states { return j.where(func(i int) bool { return !a[i] }) }

func (j judge) truth(c claim) states {
	if c.holds != nil {
		return j.where(func(i int) bool { return c.holds(j.worlds[i], j.x) })
	}
	if c.op == "deadlock" {
		return j.where(func(i int) bool { return len(j.arcs[i]) == 0 })
	}
	a, b, all := j.truth(c.args[0]), states(nil), j.where(func(int) bool { return true })
	if len(c.args) == 2 {
		b = j.truth(c.args[1])
	}
	switch c.op {
	case "not":
		return j.not(a)
	case "and":
		return j.where(func(i int) bool { return a[i] && b[i] })
	case "or":
		return j.where(func(i int) bool { return a[i] || b[i] })
	case "=>":
		return j.where(func(i int) bool { return !a[i] || b[i] })
	case "EF":
		return j.until(all, a, anyArc)
	case "AG":
		return j.not(j.until(all, j.not(a), anyArc))
	case "EG":
		return j.always(a)
	case "AF":
		return j.not(j.always(j.not(a)))
	case "EX":
		return j.next(all, a)
	case "AX":
		return j.not(j.next(all, j.not(a)))
	case "E":
		return j.until(a, b, anyArc)
	}
	broken, never := j.until(j.not(b), j.where(func(i int) bool { return !a[i] && !b[i] }), anyArc), j.always(j.not(b))
	return j.where(func(i int) bool { return !broken[i] && !never[i] })
}

func anyArc(arc) bool { return true }

func (j judge) until(within, goal states, usable func(arc) bool) states {
	set := slices.Clone(goal)
	for grown := true; grown; {
		grown = false
		for i := len(set) - 1; i >= 0; i-- {
			if !set[i] && within[i] && slices.ContainsFunc(j.arcs[i], func(a arc) bool { return usable(a) && set[a.to] }) {
				set[i], grown = true, true
			}
		}
	}
	return set
}

func (j judge) next(all, goal states) states {
	own := func(a arc) bool { return a.thread == j.x || a.thread == controller }
	last := j.where(func(i int) bool {
		return slices.ContainsFunc(j.arcs[i], func(a arc) bool { return own(a) && goal[a.to] })
	})
	return j.until(all, last, func(a arc) bool { return !own(a) })
}

func (j judge) always(within states) states {
	ends := j.where(func(i int) bool { return within[i] && len(j.arcs[i]) == 0 })
	j.markFair(within, ends)
	return j.until(within, ends, anyArc)
}

// markFair marks the components of within round which a fair run can go for ever.
func (j judge) markFair(within, marked states) {
	for _, component := range j.components(within) {
		inside := make(states, len(within))
		for _, i := range component {
			inside[i] = true
		}
		moves, able := map[int]bool{}, map[int]int{}
		for _, i := range component {
			for k, a := range j.arcs[i] {
				if inside[a.to] {
					moves[a.thread] = true
				}
				if k == 0 || j.arcs[i][k-1].thread != a.thread {
					able[a.thread]++
				}
			}
		}
		neglected := func(a arc) bool {
			return !moves[a.thread] && (j.fair == guardnet.StronglyFair || j.fair == guardnet.WeaklyFair && able[a.thread] == len(component))
		}
		fair := len(moves) > 0
		for _, i := range component {
			if slices.ContainsFunc(j.arcs[i], neglected) {
				inside[i], fair = false, false
			}
		}
		if fair {
			marked[component[0]] = true
		} else if len(moves) > 0 {
			j.markFair(inside, marked)
		}
	}
}

// components is Tarjan's algorithm.
func (j judge) components(within states) (components [][]int) {
	low, stack := make([]int, len(within)), []int(nil)
	var visit func(int)
	visit = func(i int) {
		stack = append(stack, i)
		depth := len(stack)
		low[i] = depth
		for _, a := range j.arcs[i] {
			if within[a.to] {
				if low[a.to] == 0 {
					visit(a.to)
				}
				low[i] = min(low[i], low[a.to])
			}
		}
		if low[i] == depth {
			components = append(components, slices.Clone(stack[depth-1:]))
			for _, member := range stack[depth-1:] {
				low[member] = len(within) + 1
			}
			stack = stack[:depth-1]
		}
	}
	for i := range within {
		if within[i] && low[i] == 0 {
			visit(i)
		}
	}
	return components
}
