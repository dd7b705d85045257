package cover

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

const (
	// maxForwardBytes is about what one forward search may store.
	maxForwardBytes = 500 << 20
	// maxAncestors is how far back a marking looks for one that it exceeds.
	maxAncestors = 128
	noNode       = -1
)

// forward explores markings in the order that a guide chooses. As in Karp and
// Miller's "Parallel Program Schemata", a monotone variable that a loop raises
// becomes omega, and so does a monotone parameter without a maximum. The other
// parameters are tried value by value. If the search runs dry, the markings
// that it stored cover every reachable one.
type forward struct {
	*cursor
	guide         guide
	guards, goals watchList
	needing       [][]ruleID
	roots         roots
	store         store
	queues        [3]heap[edge]
	turn          int
	// nextRoot is the work after which further parameters are tried.
	nextRoot        int64
	found, expanded []int32
	// trail, if not nil, is told of every step.
	trail *trail
}

// guide ranks the steps from a marking.
type guide interface {
	// rank queues the enabled rules of a node, whose marking is at the cursor.
	rank(f *forward, from int32, enabled []int32)
}

// edge is a step that is yet to be taken.
type edge struct {
	from int32
	rule ruleID
}

// node is a marking and the edge that led to it. That of an initial marking is
// from noNode, and its rule is an index into the roots.
type node struct {
	state
	edge
	depth int32
}

func searchByDistance(whole *system, m *meter) finding {
	f := newSlicedForward(whole, m)
	f.guide = newDistance(f)
	result, _ := f.run(omega)
	return result
}

func searchByDepth(whole *system, m *meter) finding {
	f := newSlicedForward(whole, m)
	f.guide = byDepth{}
	result, _ := f.run(omega)
	return result
}

func newSlicedForward(whole *system, m *meter) *forward {
	s, isExact := whole.sliced()
	m.spend(15 * whole.size())
	return newForward(newCursor(s, m, isExact))
}

func newForward(c *cursor) *forward {
	guards, goals := make([]*cube, len(c.rules)), make([]*cube, len(c.targets))
	for i := range guards {
		guards[i] = &c.rules[i].guard
	}
	for i := range goals {
		goals[i] = &c.targets[i]
	}
	return &forward{
		cursor: c, guards: newWatchList(len(c.vars), guards), goals: newWatchList(len(c.vars), goals),
		needing: consumers(len(c.vars), c.rules), roots: newRoots(c), store: newStore(len(c.vars)),
	}
}

// run searches until it is done or the meter stands at pause.
func (f *forward) run(pause int64) (result finding, done bool) {
	for f.spend(30) && f.used < pause {
		var e edge
		switch idle := f.queued() == 0; {
		case f.roots.remain() && (idle || f.used >= f.nextRoot):
			root, allowed := f.roots.next()
			if !allowed {
				continue
			}
			e, f.nextRoot = edge{noNode, root}, f.used+f.used/4+50*int64(f.size())
		case idle:
			method := "a forward search that closed with " + count(len(f.store.nodes), "marking")
			return finding{safe: true, method: method, invariant: f.invariant}, true
		default:
			e = f.pop()
		}
		if !f.take(e) {
			continue
		}
		id := f.store.add(f.cursor, e)
		if f.found = f.goals.satisfied(f.cursor, f.found[:0]); len(f.found) > 0 {
			return f.counterexample(id), true
		}
		f.expanded = slices.DeleteFunc(f.guards.satisfied(f.cursor, f.expanded[:0]), func(r int32) bool { return !f.advances(&f.rules[r]) })
		f.guide.rank(f, id, f.expanded)
		f.spend(8 * len(f.expanded))
		if f.store.bytes+48*f.queued() > maxForwardBytes {
			f.halt(outOfRoom)
		}
	}
	return finding{}, f.halted != ""
}

func (f *forward) queued() int { return f.queues[0].len() + f.queues[1].len() + f.queues[2].len() }

// pop takes from the queues in turn.
func (f *forward) pop() edge {
	for {
		if f.turn = (f.turn + 1) % len(f.queues); f.queues[f.turn].len() > 0 {
			_, e := f.queues[f.turn].pop()
			return e
		}
	}
}

// take moves the cursor along an edge and accelerates. It reports false if a
// stored marking covers the result.
func (f *forward) take(e edge) bool {
	if e.from == noNode {
		f.start(f.roots.values(e.rule))
		f.trail.begin(f.cursor)
	} else {
		f.load(f.store.nodes[e.from].state)
		f.trail.fire(f.cursor, e.rule)
	}
	f.tidy()
	if f.trail == nil && f.store.covers(f.cursor) {
		return false
	}
	// Only a rule that needs a variable that has just grown can begin to pump.
	var grown []varID
	if e.from == noNode || len(f.rules[e.rule].sets) > 0 || f.changesExact(&f.rules[e.rule]) {
		grown = saturate(f, f.guards.satisfied(f.cursor, nil), grown)
	} else {
		for _, d := range f.rules[e.rule].delta {
			if d.k > 0 && !f.omegas.has(d.v) {
				grown = append(grown, d.v)
			}
		}
	}
	for {
		for i := 0; i < len(grown); i++ {
			grown = saturate(f, f.needing[grown[i]], grown)
		}
		f.tidy()
		if grown = f.accelerate(e, grown[:0]); len(grown) == 0 {
			return true
		}
	}
}

func (f *forward) changesExact(r *rule) bool {
	return slices.ContainsFunc(r.delta, func(d term) bool { return f.isExact[d.v] })
}

// saturate fires for ever those of the rules that can, and appends the
// variables that become omega.
func saturate[ID ~int32](f *forward, rules []ID, grown []varID) []varID {
	f.spend(2 * len(rules))
	for _, id := range rules {
		r := &f.rules[id]
		if !f.satisfies(&r.guard) || !f.pumps(r) {
			continue
		}
		f.trail.fire(f.cursor, ruleID(id))
		f.trail.loop(f.trail.last())
		for _, d := range r.delta {
			if !f.omegas.has(d.v) {
				f.put(d.v, omega)
				grown = append(grown, d.v)
			}
		}
	}
	return grown
}

// accelerate looks for an ancestor that the marking exceeds, with nothing
// between that overwrites a monotone variable. It makes omega what has grown
// since, and appends that.
func (f *forward) accelerate(e edge, grown []varID) []varID {
	for range maxAncestors {
		if e.from == noNode || slices.ContainsFunc(f.rules[e.rule].sets, func(set assignment) bool { return !f.isExact[set.v] }) {
			break
		}
		ancestor := &f.store.nodes[e.from]
		f.spend(2)
		if grown = f.exceeding(ancestor.finite, grown); len(grown) > 0 {
			f.trail.loop(f.trail.at(ancestor.depth))
			for _, v := range grown {
				f.put(v, omega)
			}
			break
		}
		e = ancestor.edge
	}
	return grown
}

// exceeding returns the finite variables in which the marking is above an
// earlier one, if it covers that.
func (f *forward) exceeding(earlier []term, grown []varID) []varID {
	for _, t := range earlier {
		if f.get(t.v) < t.k {
			return grown
		}
	}
	for _, v := range f.support {
		for len(earlier) > 0 && earlier[0].v < v {
			earlier = earlier[1:]
		}
		if len(earlier) > 0 && earlier[0] == (term{v, f.values[v]}) {
			continue
		}
		if f.isExact[v] {
			return grown[:0]
		}
		grown = append(grown, v)
	}
	return grown
}

// invariant says that a stored marking covers the present one.
func (f *forward) invariant() guardnet.Cond {
	var either []guardnet.Cond
	for _, n := range f.store.nodes {
		f.load(n.state)
		var b box
		var zero []term
		for v := range varID(len(f.vars)) {
			switch value := f.get(v); {
			case value == 0:
				zero = append(zero, term{v, 1})
			case f.isExact[v]:
				b = append(b, bound{v, value, value})
			case value != omega:
				b = append(b, bound{v, 0, value})
			}
		}
		cond := f.boxCond(b)
		if len(zero) > 0 {
			cond.Args = append(cond.Args, f.allZero(zero))
		}
		either = append(either, cond)
	}
	return guardnet.AllOf(append(f.ranges(), guardnet.AnyOf(either...))...)
}
