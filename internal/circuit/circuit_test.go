package circuit_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/internal/circuit"
	"github.com/symcheck/symcheck/internal/coarse"
	"github.com/symcheck/symcheck/internal/lp"
	"github.com/symcheck/symcheck/internal/work"
)

const nodes, measures = 3, 2

// counters is a graph whose arcs add to two counts, each of them within bounds at every node.
type counters struct {
	arcs    []coarse.Arc
	effects []*coarse.Effect
	bounds  lp.Interval
}

func (g *counters) Effect(a coarse.ArcID) *coarse.Effect              { return g.effects[a] }
func (g *counters) Range(coarse.NodeID, coarse.MeasureID) lp.Interval { return g.bounds }

func (g *counters) add(from, to int, first, second int64, rays ...[]int64) *counters {
	g.arcs = append(g.arcs, coarse.Arc{From: coarse.NodeID(from), To: coarse.NodeID(to)})
	g.effects = append(g.effects, &coarse.Effect{Base: []int64{first, second}, Rays: rays})
	return g
}

func (g *counters) all() (arcs []coarse.ArcID) {
	for a := range g.arcs {
		arcs = append(arcs, coarse.ArcID(a))
	}
	return arcs
}

// realArcs returns the arcs that the analysis leaves on real circuits.
func (g *counters) realArcs(meter *work.Meter) (arcs []coarse.ArcID) {
	circuit.Walk(circuit.Over(nodes, g.arcs, measures, g, meter).Analyze(g.all(), nil), func(c *circuit.Component) {
		if c.Real() {
			arcs = append(arcs, c.Arcs...)
		}
	})
	slices.Sort(arcs)
	return arcs
}

func TestWhichCircuitsAreReal(t *testing.T) {
	counts := func() *counters { return &counters{bounds: lp.AtLeast(0)} }
	for name, c := range map[string]struct {
		graph *counters
		real  bool
	}{
		"a count drains":                    {counts().add(0, 0, -1, 1), false},
		"two false circuits add up":         {counts().add(0, 0, -1, 1).add(0, 0, 1, -1), true},
		"the sum of two drains":             {counts().add(0, 0, -2, 1).add(0, 0, 1, -1), false},
		"it drains over a whole round":      {counts().add(0, 1, 4, 0).add(1, 0, -5, 0), false},
		"one drains, and then the other":    {counts().add(0, 0, -1, 0, []int64{0, 1}).add(0, 0, 0, -1), false},
		"a broadcast refills what drains":   {counts().add(0, 0, 0, -1, []int64{1, 0}).add(0, 0, -1, 1), true},
		"what falls has no floor":           {(&counters{bounds: lp.Everything}).add(0, 0, -1, -1), true},
		"sums too large for a machine word": {counts().add(0, 1, 1<<62, -1<<62).add(1, 0, 1<<62, 1<<62), true},
	} {
		require.Equal(t, c.real, len(c.graph.realArcs(work.NewMeter(t.Context(), work.Unlimited))) > 0, name)
	}
}

// flowArcs returns the arcs of a strongly connected set that some flow without
// loss uses, by asking for each arc in turn: the dual of what rankings do.
func (g *counters) flowArcs(arcs []coarse.ArcID, meter *work.Meter) []coarse.ArcID {
	solver := lp.New(len(g.arcs), meter)
	var balance [nodes][]lp.Term
	var gain [measures][]lp.Term
	for a, arc := range g.arcs {
		flow := lp.Var(a)
		if solver.Tighten(flow, lp.AtLeast(0)); !slices.Contains(arcs, coarse.ArcID(a)) {
			solver.Tighten(flow, lp.AtMost(0))
		}
		balance[arc.From] = append(balance[arc.From], lp.Term{Var: flow, Coef: -1})
		balance[arc.To] = append(balance[arc.To], lp.Term{Var: flow, Coef: 1})
		for q, step := range g.effects[a].Base {
			gain[q] = append(gain[q], lp.Term{Var: flow, Coef: step})
		}
	}
	for _, terms := range balance {
		solver.Tighten(solver.Define(terms), lp.Exactly(0))
	}
	for _, terms := range gain {
		solver.Tighten(solver.Define(terms), lp.AtLeast(0))
	}
	return slices.DeleteFunc(slices.Clone(arcs), func(a coarse.ArcID) bool {
		defer solver.Undo(solver.Mark())
		solver.Tighten(lp.Var(a), lp.AtLeast(1))
		return solver.Check() == lp.Infeasible
	})
}

func TestRankingsLeaveJustTheArcsThatFlowsUse(t *testing.T) {
	r, unlimited := rand.New(rand.NewPCG(1, 1)), work.NewMeter(t.Context(), work.Unlimited)
	for round := range 1000 {
		g := &counters{bounds: lp.AtLeast(0)}
		for range 1 + r.IntN(7) {
			g.add(r.IntN(nodes), r.IntN(nodes), r.Int64N(6)-3, r.Int64N(6)-3)
		}
		var want []coarse.ArcID
		analyzer := circuit.Over(nodes, g.arcs, measures, g, unlimited)
		for todo := analyzer.Components(g.all()); len(todo) > 0; todo = todo[1:] {
			if used := g.flowArcs(todo[0].Arcs, unlimited); len(used) < len(todo[0].Arcs) {
				todo = append(todo, analyzer.Components(used)...)
			} else {
				want = append(want, used...)
			}
		}
		slices.Sort(want)
		require.Equal(t, want, g.realArcs(unlimited), "round %d", round)
		if len(want) > 0 {
			require.Subset(t, g.realArcs(work.NewMeter(t.Context(), r.Int64N(600))), want, "round %d, on a budget", round)
		}
	}
}
