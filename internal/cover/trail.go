package cover

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
)

const (
	// maxRun is the length of the longest counterexample.
	maxRun = 1 << 21
	// maxSkip is the longest detour that is cut out of a run.
	maxSkip = 512
)

// trail records a path through markings with omega, to be turned into a run.
// A nil trail records nothing.
type trail struct {
	steps   []step
	changes []change
	// nodes holds the number of steps before each node of the path.
	nodes []int
}

// step is a firing, or a loop: the steps from an earlier one up to here can be
// repeated, so some variables become omega.
type step struct {
	rule ruleID
	// needs holds finite values that satisfy the rule's guard.
	needs []term
	// loopFrom is the index of the loop's first step, or noLoop.
	loopFrom int
	// changes is the index of the step's first change.
	changes int
}

const noLoop = -1

func (t *trail) begin(c *cursor) {
	if t != nil {
		c.log = &t.changes
	}
}

// fire fires a rule at the cursor.
func (t *trail) fire(c *cursor, id ruleID) {
	if t != nil {
		t.steps = append(t.steps, step{id, c.needs(&c.rules[id].guard), noLoop, len(t.changes)})
	}
	c.fire(&c.rules[id])
}

func (t *trail) loop(from int) {
	if t != nil {
		t.steps = append(t.steps, step{loopFrom: from, changes: len(t.changes)})
	}
}

func (t *trail) last() int {
	if t == nil {
		return 0
	}
	return len(t.steps) - 1
}

// at returns the index of the first step after the node at a depth.
func (t *trail) at(depth int32) int {
	if t == nil {
		return 0
	}
	return t.nodes[depth]
}

func (t *trail) changesOf(i int) []change {
	if i+1 == len(t.steps) {
		return t.changes[t.steps[i].changes:]
	}
	return t.changes[t.steps[i].changes:t.steps[i+1].changes]
}

// needs returns values for monotone variables, no more than they have, with
// which a cube that holds at the cursor still holds.
func (c *cursor) needs(guard *cube) []term {
	var needs []term
	for _, x := range guard.box {
		needs = append(needs, term{x.v, x.lo})
	}
	for _, a := range guard.atoms {
		needs = append(needs, c.supply(a, func(v varID) int64 { return guard.box.at(v).lo })...)
	}
	return needs
}

// supply returns raised values for monotone variables that make an atom true,
// given those that they are sure to have. It draws on omega last.
func (c *cursor) supply(a atom, sure func(varID) int64) (raised []term) {
	missing := a.least
	for _, t := range a.terms {
		if c.isExact[t.v] {
			missing = c.mulAdd(missing, -t.k, c.values[t.v])
		} else {
			missing = c.mulAdd(missing, -t.k, sure(t.v))
		}
	}
	for _, fromOmega := range []bool{false, true} {
		for _, t := range a.terms {
			if missing > 0 && !c.isExact[t.v] && c.omegas.has(t.v) == fromOmega {
				more := min(checked.CeilDiv(missing, t.k), c.get(t.v)-sure(t.v))
				raised = append(raised, term{t.v, c.add(sure(t.v), more)})
				missing = c.mulAdd(missing, -t.k, more)
			}
		}
	}
	return raised
}

// counterexample turns the path to a node into a run.
func (f *forward) counterexample(goal int32) finding {
	var edges []edge
	for id := goal; id != noNode; id = f.store.nodes[id].from {
		edges = append(edges, f.store.nodes[id].edge)
	}
	target := &f.targets[f.found[0]]
	f.trail = new(trail)
	for _, e := range slices.Backward(edges) {
		f.take(e)
		f.trail.nodes = append(f.trail.nodes, len(f.trail.steps))
	}
	values, path := f.unwind(f.trail, target)
	// The run may hold steps that only omega made look useful.
	if f.halted == "" {
		finite := new(trail)
		f.start(values)
		finite.begin(f.cursor)
		for _, id := range path {
			finite.fire(f.cursor, id)
		}
		values, path = f.unwind(finite, target)
	}
	found, ok := f.witness(f.meter, values, path)
	if !ok {
		f.halt(imprecise)
	}
	found.method = "a forward search"
	return found
}

// unwinder walks a trail backwards. It knows what the rest of the run demands
// of each monotone variable, which is never more than the cursor has.
type unwinder struct {
	*cursor
	*trail
	demand   []int64
	reversed []ruleID
}

// unwind returns parameters and a path that reach the target, which holds at
// the cursor. It repeats each loop as often as is needed, and leaves out the
// steps that are not.
func (c *cursor) unwind(t *trail, target *cube) (guardnet.Values, []ruleID) {
	c.log = nil
	u := unwinder{cursor: c, trail: t, demand: make([]int64, len(c.vars))}
	u.require(c.needs(target))
	for end := len(t.steps); end > 0 && c.spend(20); {
		earliest := u.earliestEnough(end)
		if earliest == end {
			end--
			u.retract(end)
		}
		for ; end > earliest; end-- {
			u.undo(end - 1)
		}
	}
	slices.Reverse(u.reversed)
	return u.parameters(), u.reversed
}

func (u *unwinder) require(needs []term) {
	for _, t := range needs {
		u.demand[t.v] = max(u.demand[t.v], t.k)
	}
}

func (u *unwinder) demanded(v varID) int64 { return u.demand[v] }

func (u *unwinder) undo(step int) {
	for _, change := range slices.Backward(u.changesOf(step)) {
		u.put(change.v, change.before)
	}
}

// earliestEnough returns the fewest steps after which the demand is met.
func (u *unwinder) earliestEnough(end int) int {
	short := func(v varID, value int64) int {
		if u.isExact[v] && value != u.values[v] || !u.isExact[v] && value < u.demand[v] {
			return 1
		}
		return 0
	}
	earliest, shortages := end, 0
	for i := end - 1; i >= max(0, earliest-maxSkip); i-- {
		for _, change := range u.changesOf(i) {
			shortages += short(change.v, change.before) - short(change.v, change.after)
		}
		if shortages == 0 {
			earliest = i
		}
		u.spend(2)
	}
	return earliest
}

// retract goes back over a step that is needed.
func (u *unwinder) retract(i int) {
	u.undo(i)
	s := &u.steps[i]
	if s.loopFrom == noLoop {
		u.prepend(s)
		return
	}
	var round []*step
	for j := i - 1; j >= s.loopFrom; j-- {
		if s := &u.steps[j]; s.loopFrom == noLoop && u.changesFinite(&u.rules[s.rule]) {
			round = append(round, s)
		}
	}
	for _, pumped := range u.changesOf(i) {
		for u.demand[pumped.v] > pumped.before && u.spend(10*len(round)+1) {
			for _, s := range round {
				u.prepend(s)
			}
			if len(u.reversed) > maxRun {
				u.halt(tooLong)
			}
		}
	}
}

func (u *unwinder) changesFinite(r *rule) bool {
	return len(r.sets) > 0 || slices.ContainsFunc(r.delta, func(d term) bool { return !u.omegas.has(d.v) })
}

// prepend puts a firing before the run so far. If it overwrites a monotone
// variable, the cursor must be at the marking before it.
func (u *unwinder) prepend(s *step) {
	r := &u.rules[s.rule]
	var sums []atom
	for _, set := range r.sets {
		if !u.isExact[set.v] {
			sums = append(sums, atom{set.terms, u.add(u.demand[set.v], -set.constant)})
			u.demand[set.v] = 0
		}
	}
	for _, d := range r.delta {
		u.demand[d.v] = max(0, u.add(u.demand[d.v], -d.k))
	}
	u.require(s.needs)
	for _, a := range sums {
		u.require(u.supply(a, u.demanded))
	}
	u.reversed = append(u.reversed, s.rule)
}

// parameters returns the least values that meet the demand at the start.
func (u *unwinder) parameters() guardnet.Values {
	values := make(guardnet.Values, u.params())
	for p := range varID(len(values)) {
		u.require([]term{{p, u.vars[p].min}})
	}
	for v := len(values); v < len(u.vars); v++ {
		if initial := u.vars[v].initial; !u.isExact[v] {
			u.require(u.supply(atom{initial.terms, u.add(u.demand[v], -initial.constant)}, u.demanded))
		}
	}
	for p := range values {
		if values[p] = u.demand[p]; u.isExact[p] {
			values[p] = u.values[p]
		}
	}
	return values
}
