package coarse

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/lp"
	"github.com/symcheck/symcheck/internal/work"
)

type (
	// NodeID numbers the nodes as they were found, the initial ones first.
	NodeID int32
	// ArcID is an index into Graph.Arcs.
	ArcID int32
)

// Graph covers the runs of a system: every reachable state lies in exactly
// one node, and every step from it has an arc to the node of the next state.
type Graph struct {
	*System
	// X is the class of the distinguished process, or guardnet.NoClass.
	X guardnet.ClassID
	// Region is the condition on the parameters for which the graph was built.
	Region guardnet.Cond
	// Initial is the number of initial nodes.
	Initial int
	// Arcs are sorted by source. Those of one transition and XMove are adjacent.
	Arcs []Arc

	terms     []term
	region    lp.Formula
	xAt       []guardnet.PlaceID
	cells     []cell // one for each node and term
	firstArc  []ArcID
	relations [][]guardnet.Sum // for each node, or nil
	ceilings  ceilings
	index     map[string]NodeID
}

// Arc is a step that some states of its source may take.
type Arc struct {
	From, To NodeID
	Rule     RuleID
	// XMove is the index of the move that X makes, or run.Bystander.
	XMove int16
	// Sure: every state of From enables the transition with this XMove.
	Sure bool
}

// cell is the number of an interval times the term's modulus, plus a residue.
type cell uint32

// Recharge has later questions to the graph, and to any other of its system, charged to the meter.
func (g *Graph) Recharge(meter *work.Meter) { g.solver.Meter = meter }

// Size returns the number of nodes.
func (g *Graph) Size() int { return len(g.xAt) }

// Out returns the arcs that leave a node as the range first <= arc < end.
func (g *Graph) Out(n NodeID) (first, end ArcID) { return g.firstArc[n], g.firstArc[n+1] }

// Transition returns the transition of an arc.
func (g *Graph) Transition(a ArcID) guardnet.TransitionID { return g.Rules[g.Arcs[a].Rule].Transition }

// XAt returns the state of X in a node, or -1 if no process is followed.
func (g *Graph) XAt(n NodeID) guardnet.PlaceID { return g.xAt[n] }

// Terms returns the tracked sums. They have no constant, and their counts include X.
func (g *Graph) Terms() []guardnet.Sum {
	sums := make([]guardnet.Sum, len(g.terms))
	for i, t := range g.terms {
		sums[i] = t.sum
	}
	return sums
}

// Extent is what a node says of a term: it is in the interval, and it is
// Residue modulo Modulus, which is 1 if no residue is kept.
type Extent struct {
	lp.Interval
	Residue, Modulus int64
}

// Extent returns what a node says of Terms()[i]. A node is the states in which
// X is at XAt, every term is within its extent, every one of its Relations is 0,
// and its Ceilings and the state equation hold.
func (g *Graph) Extent(n NodeID, i int) Extent {
	t, c := &g.terms[i], g.cellsOf(n)[i]
	return Extent{t.interval(c, g.xAt[n]).Shift(t.offset), checked.Mod(int64(c)+t.offset, t.modulus), t.modulus}
}

// Relations returns the sums that are 0 in a node, beyond what its extents and the state equation say.
func (g *Graph) Relations(n NodeID) []guardnet.Sum {
	if g.relations == nil {
		return nil
	}
	return g.relations[n]
}

func (g *Graph) cellsOf(n NodeID) []cell {
	return g.cells[int(n)*len(g.terms) : (int(n)+1)*len(g.terms)]
}

func (t *term) cutsFor(x guardnet.PlaceID) []int64 {
	if x == t.state && x != noState {
		return t.cutsWithX
	}
	return t.cuts
}

// rank returns the number of the interval that holds a value.
func rank(cuts []int64, value int64) int {
	i, found := slices.BinarySearch(cuts, value)
	if found {
		i++
	}
	return i
}

// interval returns the values of t.v in a cell while X is at x. It may be empty.
func (t *term) interval(c cell, x guardnet.PlaceID) lp.Interval {
	cuts, i, in := t.cutsFor(x), int(c), t.bounds
	if t.modulus > 1 {
		i /= int(t.modulus)
	}
	if i > 0 {
		in.Lo = cuts[i-1]
	}
	if i < len(cuts) {
		in.Hi = cuts[i] - 1
	}
	if x == t.state && x != noState {
		in.Lo = max(in.Lo, 1-t.offset)
	}
	if t.modulus > 1 && in.Lo > -lp.Infinity {
		in.Lo += checked.Mod(int64(c)-in.Lo, t.modulus)
	}
	if t.modulus > 1 && in.Hi < lp.Infinity {
		in.Hi -= checked.Mod(in.Hi-int64(c), t.modulus)
	}
	return in
}

// Locate returns the node of a state, with X at x or -1. It reports false if
// the state is in none, and so unreachable, or if a number overflows.
func (g *Graph) Locate(m guardnet.Marking, values guardnet.Values, x guardnet.PlaceID) (NodeID, bool) {
	cells := make([]cell, len(g.terms))
	for i := range g.terms {
		t := &g.terms[i]
		value, ok := t.sum.Eval(m, values)
		value, fits := checked.Add(value, -t.offset)
		if !ok || !fits || !t.bounds.Has(value) {
			return 0, false
		}
		cells[i] = cell(int64(rank(t.cutsFor(x), value))*t.modulus + checked.Mod(value, t.modulus))
	}
	n, ok := g.index[string(appendKey(nil, x, cells))]
	return n, ok
}

// Possible returns a test that is false of a node only if none of its states satisfies c.
func (g *Graph) Possible(c guardnet.Cond) func(NodeID) bool {
	f := g.compile(c)
	return func(n NodeID) bool { return g.overflowed || g.possible(n, &f) }
}

// MayBeDead is false only if every state of the node has a step.
func (g *Graph) MayBeDead(n NodeID) bool {
	first, end := g.Out(n)
	if slices.ContainsFunc(g.Arcs[first:end], func(a Arc) bool { return a.Sure }) {
		return false
	}
	return first == end || g.possible(n, &g.dead)
}

// OneEnabled reports that every state of a node enables the step of one of the given arcs, which all leave it.
func (g *Graph) OneEnabled(arcs []Arc) bool {
	n := arcs[0].From
	var steps []lp.Formula
	for _, arc := range arcs {
		if arc.Sure {
			return true
		}
		steps = append(steps, *g.blocked(g.Firing(arc), g.xAt[n]))
	}
	g.solver.Meter.Spend(100 * len(arcs))
	stuck := lp.Join(lp.And, steps...)
	return !g.possible(n, &stuck)
}

func (g *Graph) possible(n NodeID, f *lp.Formula) bool {
	mark := g.solver.Mark()
	defer g.solver.Undo(mark)
	return g.enter(n) && g.solver.Possible(f)
}

// enter asserts a node, and reports false if it is plainly empty.
func (g *Graph) enter(n NodeID) bool {
	g.solver.Meter.Spend(4 * len(g.terms))
	// Only initial nodes are held to the disjunctions of the region.
	ok, x := g.solver.AssertBounds(&g.region), g.xAt[n]
	for i, c := range g.cellsOf(n) {
		ok = ok && g.solver.Tighten(g.terms[i].v, g.terms[i].interval(c, x))
	}
	for _, relation := range g.Relations(n) {
		zero := g.linearOf(relation).within(lp.Exactly(0))
		ok = ok && g.solver.AssertBounds(&zero)
	}
	return ok && g.ceilings.assert(g.solver, n) && (x == noState || g.solver.Tighten(g.places[x], g.holding(x, 1)))
}

// holding returns the values of a place's variable for at least n tokens.
func (s *System) holding(p guardnet.PlaceID, n int64) lp.Interval {
	return lp.AtLeast(n - s.fixed(s.Net.Places[p].Initial).Const)
}
