package cover

import (
	"math"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/cover/simplex"
)

// continuousEffort, times the size of the system, is the work after which no
// further round of the test in the continuous net begins.
const continuousEffort = 200

// barrier shows that a box is out of reach even if rules may fire in fractions
// (Fraca and Haddad, "Complexity Analysis of Continuous Petri Nets"). Each
// layer rules out some rules: they cannot fire, or the box cannot be reached
// after them. A layer need only respect the rules that the earlier ones leave.
type barrier []layer

// layer is an invariant of the form "holds, and escaped or the later layers".
type layer struct {
	// holds stays true. escaped, once true, stays so, and is false in the box.
	holds, escaped []atom
}

// continuous is the search for a barrier.
type continuous struct {
	*pruner
	// live is the system with the rules that are left.
	live system
	// target is the box, narrowed to the markings where no layer has escaped.
	target  box
	start   []int64
	barrier barrier
}

func (p *pruner) findBarrier(target box) (barrier, bool) {
	c := continuous{pruner: p, live: *p.system, target: target, start: p.leastInitial(p.meter)}
	c.live.rules = slices.Clone(p.rules)
	for stop := p.used + int64(continuousEffort*p.size()) + pollEvery; p.used < stop && p.spend(10*c.live.size()); {
		if c.siphon() || c.trap() {
			return c.barrier, true
		}
		switch excluded, progress := c.slope(); {
		case excluded:
			return c.barrier, true
		case !progress:
			return nil, false
		}
	}
	return nil, false
}

// keep drops the other rules.
func (c *continuous) keep(kept func(ruleID) bool) {
	rules := c.live.rules[:0]
	for id, r := range c.live.rules {
		if kept(ruleID(id)) {
			rules = append(rules, r)
		}
	}
	c.live.rules = rules
}

// siphon drops the rules that need an empty siphon, and reports if the target does.
func (c *continuous) siphon() bool {
	marked, fires := c.live.markable()
	empty := make([]bool, len(marked))
	for v := range marked {
		empty[v] = !marked[v]
	}
	if terms := unitTerms(empty); terms != nil {
		c.barrier = append(c.barrier, layer{holds: []atom{{negated(terms), 0}}})
	}
	c.keep(func(id ruleID) bool { return fires[id] })
	return slices.ContainsFunc(c.target, func(x bound) bool { return x.lo > 0 && empty[x.v] })
}

// trap drops the rules that fill a trap which is empty in the target, and
// reports if it is marked initially.
func (c *continuous) trap() bool {
	trap := make([]bool, len(c.vars))
	for _, x := range c.target {
		trap[x.v] = x.hi == 0
	}
	if !slices.Contains(trap, true) {
		return false
	}
	finder := newTrapFinder(&c.live, c.meter)
	finder.shrink(trap)
	inTrap := func(v varID) bool { return trap[v] }
	marked := slices.ContainsFunc(finder.initial, inTrap)
	if terms := unitTerms(trap); marked {
		c.barrier = append(c.barrier, layer{holds: []atom{{terms, 1}}})
	} else if terms != nil {
		c.barrier = append(c.barrier, layer{escaped: []atom{{terms, 1}}})
		c.keep(func(id ruleID) bool { return !slices.ContainsFunc(finder.fills[id], inTrap) })
	}
	return marked
}

// slope looks for a sum that no rule raises and that is nowhere in the target
// below its initial value. Then the rules that lower it are of no use, and the
// target is reached only where the sum is least.
func (c *continuous) slope() (excluded, progress bool) {
	columns := c.parameterColumns()
	firings := make([][]term, len(c.live.rules))
	for id := range c.live.rules {
		own := c.ruleColumns(c.meter, c.pairs, &c.live.rules[id])
		firings[id], columns = own[0], append(columns, own...)
	}
	sum := c.proposeSlope(columns, firings)
	exact, weights := new(meter), make([]int64, len(c.vars))
	for _, t := range sum {
		weights[t.v] = t.k
	}
	initial, fall := exact.dot(c.start, sum), c.extreme(exact, c.target, -1, sum)
	if fall > -initial || slices.ContainsFunc(columns, func(column []term) bool { return exact.dot(weights, column) > 0 }) || exact.halted != "" {
		return false, false
	}
	c.barrier = append(c.barrier, layer{holds: []atom{{negated(sum), -initial}}})
	if fall < -initial {
		return true, true
	}
	c.barrier[len(c.barrier)-1].escaped = []atom{{negated(sum), 1 - initial}}
	for _, t := range sum {
		if x := c.span(c.target, t.v); t.k > 0 && x.lo < x.hi {
			c.target, _ = c.target.with(bound{t.v, 0, x.lo})
			progress = true
		}
	}
	c.keep(func(id ruleID) bool { return exact.dot(weights, firings[id]) == 0 })
	return false, progress || len(c.live.rules) < len(firings)
}

// proposeSlope asks for a solution of the state equation, scaled up at will,
// that fires every rule and leaves a token to spare wherever the target allows.
// It returns the conflict if there is none.
func (c *continuous) proposeSlope(columns, firings [][]term) []term {
	var scale []term
	needed := make([]float64, len(c.vars))
	for v := range varID(len(c.vars)) {
		if gap := c.start[v] - c.span(c.target, v).lo; gap != 0 {
			scale, needed[v] = append(scale, term{v, gap}), float64(-gap)
		}
	}
	for _, column := range firings {
		for _, t := range column {
			needed[t.v] -= float64(t.k)
		}
	}
	solver := newSolver(len(c.vars), append(slices.Clip(columns), scale))
	for v, amount := range needed {
		if x := c.span(c.target, varID(v)); x.lo == x.hi {
			solver.Bound(v, amount, amount)
		} else {
			solver.Bound(v, amount+1, math.Inf(1))
		}
	}
	stop := c.used + int64(continuousEffort*c.size()) + pollEvery
	if solver.Solve(func(work int) bool { return c.spend(work) && c.used < stop }) != simplex.Infeasible {
		return nil
	}
	weights, _ := simplex.Integers(solver.Conflict())
	sum := make([]term, len(weights))
	for i, k := range weights {
		sum[i] = term{varID(solver.Conflict()[i].Index), k}
	}
	return sum
}

func (s *system) barrierCond(b barrier) guardnet.Cond {
	cond := guardnet.AllOf()
	for _, l := range slices.Backward(b) {
		for _, a := range l.escaped {
			cond = guardnet.AnyOf(s.atomCond(a), cond)
		}
		for _, a := range l.holds {
			cond = guardnet.AllOf(s.atomCond(a), cond)
		}
	}
	return cond
}
