package verify

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/randnet"
	"github.com/symcheck/symcheck/symgraph"
)

func morrisCrosschecker(t *testing.T) *Crosschecker {
	model, err := Load("../models/morris.yaml")
	require.NoError(t, err)
	return NewCrosschecker(model, Options{})
}

func TestCrosscheckMorris(t *testing.T) {
	outcome, err := morrisCrosschecker(t).At(t.Context(), map[string]int64{"N": 8})
	require.NoError(t, err)
	assert.Equal(t, [2]int{181, 293}, [2]int{outcome.Markings, outcome.Edges})
	assert.Equal(t, []string{"exact", "coarse"}, outcome.Graphs)
	assert.Contains(t, outcome.Verdicts, VerdictPair{"no-starvation", Holds, Holds})
	assert.Empty(t, outcome.Difference+outcome.Limit)
}

func TestCrosscheckCatchesDamage(t *testing.T) {
	drop := func(g *symgraph.Graph, lost func(symgraph.Arc) bool) { g.Arcs = slices.DeleteFunc(g.Arcs, lost) }
	isEnter := func(g *symgraph.Graph) func(symgraph.Arc) bool {
		return func(a symgraph.Arc) bool { return g.Net.Transitions[a.Transition].Name == "enter" }
	}
	for want, damage := range map[string]func(c *Crosschecker, exact, coarse *symgraph.Graph){
		"the explorer fires enter from {Idle = 2, Wait = 1, b = 1, m = 1}, but the exact graph does not": func(_ *Crosschecker, g, _ *symgraph.Graph) {
			drop(g, isEnter(g))
		},
		"the explorer fires enter from {Idle = 2, Wait = 1, b = 1, m = 1}, but the coarse graph does not": func(_ *Crosschecker, _, g *symgraph.Graph) {
			drop(g, isEnter(g))
		},
		"disagree on the steps from": func(_ *Crosschecker, g, _ *symgraph.Graph) {
			drop(g, func(a symgraph.Arc) bool { return isEnter(g)(a) && a.XMove != symgraph.Bystander })
		},
		"does not lead into node": func(_ *Crosschecker, g, _ *symgraph.Graph) {
			for i := range g.Arcs {
				g.Arcs[i].When = guardnet.Cond{}
			}
		},
		"the exact graph has the marking {Idle = 3, b = 1}, which the explorer does not reach": func(_ *Crosschecker, g, _ *symgraph.Graph) {
			stray := g.Nodes[1]
			stray.Predicate, stray.Initial = stray.With(6, stray.Counts[8]), false
			g.Nodes = append(g.Nodes, stray)
		},
		"mutex fails by the symbolic check, but holds in the explorer": func(c *Crosschecker, _, _ *symgraph.Graph) {
			c.results[0] = Result{Verdict: Fails, Parameter: "N", Fails: []Range{{From: 1, Step: 2}}}
		},
	} {
		c := morrisCrosschecker(t)
		require.NoError(t, c.buildGraphs(t.Context()))
		damage(c, c.graphs[0], c.graphs[1])
		outcome, err := c.At(t.Context(), map[string]int64{"N": 3})
		require.NoError(t, err)
		assert.Contains(t, outcome.Difference, want)
	}
}

func TestCrosscheckOfAnUnboundedNetEndsAtTheLimit(t *testing.T) {
	model, err := Read("pump.yaml", []byte("processes: {N: {states: [A]}}\nplaces: {p: 0}\ntransitions: {put: {move: A -> A, give: p}}"))
	require.NoError(t, err)
	outcome, err := NewCrosschecker(model, Options{MaxStates: 100}).At(t.Context(), map[string]int64{"N": 2})
	require.NoError(t, err)
	assert.Empty(t, outcome.Difference)
	assert.Contains(t, outcome.Limit, "more than 100 states")
}

func TestCrosscheckOnRandomNets(t *testing.T) {
	complete := 0
	for seed := range uint64(20) {
		c := randnet.Generate(seed, randnet.Full&^randnet.Unbounded)
		c.Net.Properties = []guardnet.Property{{Name: "random", Formula: c.Formula.String()}}
		checker := NewCrosschecker(&Model{net: c.Net}, Options{Initial: true, MaxStates: 2000})
		for _, values := range randnet.Sizes(c.Net, 3) {
			outcome, err := checker.At(t.Context(), parametersOf(c.Net, values))
			require.NoError(t, err, "seed %d", seed)
			require.Empty(t, outcome.Difference, "seed %d at %v", seed, values)
			if outcome.Limit == "" && len(outcome.Verdicts) == 1 {
				complete++
			}
		}
	}
	assert.Greater(t, complete, 50)
}

func TestInstantiatedGraphStopsAtItsLimit(t *testing.T) {
	model := morrisCrosschecker(t).model
	_, _, err := InstantiatedGraph(t.Context(), model, Options{Set: map[string]int64{"N": 30}, MaxStates: 100})
	assert.ErrorIs(t, err, ErrLimit)
	_, _, err = InstantiatedGraph(t.Context(), model, Options{})
	assert.ErrorContains(t, err, "a value for every parameter")
}
