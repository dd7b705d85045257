package cover

import "math"

// byDepth is breadth first.
type byDepth struct{}

func (byDepth) rank(f *forward, from int32, enabled []int32) {
	for _, id := range enabled {
		f.queues[0].push(0, edge{from, ruleID(id)})
	}
}

// byNovelty prefers a step that marks a variable, or else a pair of variables,
// that no step has marked before (Lipovetzky and Geffner, "Best-First Width
// Search"). It needs no idea of where the targets are, and costs little. The
// other steps get turns too, by breadth and by depth. Except by breadth,
// markings with more omegas go first, since they cover so many others.
type byNovelty struct {
	with   []varSet
	marked varSet
}

func newNovelty(f *forward) *byNovelty {
	n := len(f.vars)
	return &byNovelty{with: make([]varSet, n), marked: newVarSet(n)}
}

func (g *byNovelty) rank(f *forward, from int32, enabled []int32) {
	copy(g.marked, f.omegas.varSet)
	for _, v := range f.support {
		g.marked.add(v)
	}
	depth, omegas := int64(f.store.nodes[from].depth), -int64(f.omegas.count)<<34
	for _, id := range enabled {
		if width := g.width(f, &f.rules[id]); width < 3 {
			f.queues[0].push(omegas+width<<32+depth, edge{from, ruleID(id)})
		} else {
			f.queues[1].push(depth, edge{from, ruleID(id)})
			f.queues[2].push(omegas-depth, edge{from, ruleID(id)})
		}
	}
}

// width is 1 if r marks a new variable, 2 if a new pair, and otherwise 3.
func (g *byNovelty) width(f *forward, r *rule) int64 {
	mark := func(v varID, value int64) {
		if value > 0 {
			g.marked.add(v)
		} else {
			g.marked.remove(v)
		}
	}
	for _, d := range r.delta {
		if !f.omegas.has(d.v) {
			mark(d.v, f.values[d.v]+d.k)
		}
	}
	width := int64(3)
	for _, d := range r.delta {
		if d.k < 0 || f.omegas.has(d.v) {
			continue
		}
		if g.with[d.v] == nil {
			g.with[d.v], width = newVarSet(len(f.vars)), 1
			f.store.bytes += 8 * len(g.marked)
		}
		g.with[d.v].absorb(g.marked, func(varID) { width = min(width, 2) })
		f.spend(2 + len(g.marked)/4)
	}
	for _, d := range r.delta {
		mark(d.v, f.get(d.v))
	}
	return width
}

// byDistance prefers markings that are near a target if tokens are never used
// up, and from those the steps that begin such a relaxed run (Hoffmann and
// Nebel, "The FF Planning System").
type byDistance struct {
	// By variable: the cost of one more token, and the rule that gives it.
	cost   []int64
	source []ruleID
	// By rule.
	needs, missing []int32
	ruleCost       []int64
	gives          [][]varID
	planned        []int32 // the last node whose relaxed run used the rule

	free    []ruleID
	settled []bool
	pending heap[varID]
	stack   []varID
}

const unreached = math.MaxInt32

func newDistance(f *forward) *byDistance {
	vars, rules := len(f.vars), len(f.rules)
	g := &byDistance{
		cost: make([]int64, vars), source: make([]ruleID, vars), settled: make([]bool, vars),
		needs: make([]int32, rules), missing: make([]int32, rules), ruleCost: make([]int64, rules),
		gives: make([][]varID, rules), planned: make([]int32, rules),
	}
	for id := range f.rules {
		g.planned[id] = noNode
		if g.needs[id] = f.rules[id].guard.box.needs(); g.needs[id] == 0 {
			g.free = append(g.free, ruleID(id))
		}
	}
	raising, _ := f.writers()
	for v, rules := range raising {
		for _, id := range rules {
			g.gives[id] = append(g.gives[id], varID(v))
		}
	}
	return g
}

// costsFromStart returns the costs in the initial marking.
func costsFromStart(s *system, m *meter) []int64 {
	f := newForward(newCursor(s, m, make([]bool, len(s.vars))))
	f.start(f.roots.least)
	f.tidy()
	g := newDistance(f)
	g.relax(f)
	for v := range varID(len(s.vars)) {
		if f.get(v) > 0 {
			g.cost[v] = 0
		}
	}
	m.spend(6 * s.size())
	return g.cost
}

func (g *byDistance) rank(f *forward, from int32, enabled []int32) {
	g.relax(f)
	distance := int64(unreached)
	if target := g.nearest(f); target != nil {
		distance = g.plan(f, from, target)
	}
	for _, id := range enabled {
		queue := 1
		if g.planned[id] == from {
			queue = 0
		}
		f.queues[queue].push(distance<<20-int64(f.omegas.count), edge{from, ruleID(id)})
	}
}

// relax computes the costs, where a rule costs one more than all it needs.
func (g *byDistance) relax(f *forward) {
	copy(g.missing, g.needs)
	clear(g.ruleCost)
	for v := range g.cost {
		g.cost[v], g.settled[v] = unreached, false
	}
	work := len(g.cost) + len(g.needs)/4
	fire := func(id ruleID) {
		for _, v := range g.gives[id] {
			if cost := min(g.ruleCost[id]+1, unreached-1); cost < g.cost[v] {
				g.cost[v], g.source[v] = cost, id
				g.pending.push(cost, v)
				work += 12
			}
		}
	}
	settle := func(v varID, cost int64) {
		if g.settled[v] {
			return
		}
		g.settled[v] = true
		work += len(f.needing[v])
		for _, id := range f.needing[v] {
			g.ruleCost[id] += cost
			if g.missing[id]--; g.missing[id] == 0 {
				fire(id)
			}
		}
	}
	for _, id := range g.free {
		fire(id)
	}
	for _, v := range f.support {
		settle(v, 0)
	}
	for v := range f.omegas.all() {
		settle(v, 0)
	}
	for g.pending.len() > 0 {
		cost, v := g.pending.pop()
		settle(v, cost)
	}
	f.spend(work)
}

// gap is how far the marking is from a cube, given the costs.
func (g *byDistance) gap(f *forward, c *cube, cost func(varID) int64) int64 {
	total := int64(0)
	for _, x := range c.box {
		if value := f.get(x.v); value < x.lo {
			total += min(x.lo-value, smallEnough) * cost(x.v)
		} else if value > x.hi {
			total += min(value-x.hi, smallEnough)
		}
		total = min(total, largest)
	}
	for _, a := range c.atoms {
		if value := f.evaluate(affine{terms: a.terms}); value < a.least {
			total += min(a.least-value, smallEnough)
		}
	}
	return total
}

func (g *byDistance) nearest(f *forward) *cube {
	var nearest *cube
	least := int64(unreached)
	for i := range f.targets {
		if gap := g.gap(f, &f.targets[i], func(v varID) int64 { return g.cost[v] }); gap < least {
			nearest, least = &f.targets[i], gap
		}
	}
	f.spend(4 * len(f.targets))
	return nearest
}

// plan marks the rules of a relaxed run to the target, and returns its length
// plus the tokens that are missing or in excess.
func (g *byDistance) plan(f *forward, from int32, target *cube) int64 {
	want := func(b box) {
		for _, x := range b {
			if f.get(x.v) < x.lo && g.cost[x.v] != unreached {
				g.stack = append(g.stack, x.v)
			}
		}
	}
	length := g.gap(f, target, func(varID) int64 { return 1 })
	for want(target.box); len(g.stack) > 0; {
		id := g.source[g.stack[len(g.stack)-1]]
		if g.stack = g.stack[:len(g.stack)-1]; g.planned[id] != from {
			g.planned[id] = from
			length++
			want(f.rules[id].guard.box)
		}
	}
	return length
}
