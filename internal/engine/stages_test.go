package engine

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/coarse"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/naive"
	"github.com/symcheck/symcheck/internal/randnet"
	"github.com/symcheck/symcheck/internal/run"
	"github.com/symcheck/symcheck/internal/symbolic"
	"github.com/symcheck/symcheck/internal/work"
)

var (
	caseCount = flag.Uint64("engine.count", 120, "random cases for each test")
	firstSeed = flag.Uint64("engine.seed", 0, "the first seed")
)

// wildCase is a random case whose counters may also be reset, lost, moved or
// filled from a parameter, which is what relations and ceilings are for.
func wildCase(seed uint64) (randnet.Case, guardnet.Fairness) {
	c, r := randnet.Generate(seed, randnet.Full), rand.New(rand.NewPCG(seed, 99))
	var shared []guardnet.PlaceID
	for p, place := range c.Net.Places {
		if place.Class == guardnet.NoClass && place.Domain == nil {
			shared = append(shared, guardnet.PlaceID(p))
		}
	}
	for range min(len(shared), r.IntN(3)) {
		t, p := &c.Net.Transitions[r.IntN(len(c.Net.Transitions))], shared[r.IntN(len(shared))]
		other := func(tokens guardnet.Tokens) bool { return tokens.Place == p }
		t.Take, t.Give = slices.DeleteFunc(t.Take, other), slices.DeleteFunc(t.Give, other)
		t.Set = slices.DeleteFunc(t.Set, func(set guardnet.Assignment) bool { return set.Place == p })
		values := []guardnet.Sum{guardnet.Number(r.Int64N(2)), guardnet.Parameter(0), guardnet.Count(guardnet.PlaceID(r.IntN(len(c.Net.Places))))}
		value, _ := values[r.IntN(3)].Add(r.Int64N(2), guardnet.Count(p))
		t.Set = append(t.Set, guardnet.Assignment{Place: p, Value: value})
	}
	return c, guardnet.Fairness(r.IntN(3))
}

func describe(seed uint64, c randnet.Case, fair guardnet.Fairness) string {
	text, _ := c.Net.YAML()
	return fmt.Sprintf("seed %d, fairness %s: %s\n%s", seed, fair, c.Formula, text)
}

// Most cases are decided by the first stages, so a comparison of verdicts says
// little about the later ones. This holds each stage to every concrete state.
func TestEveryStageCoversAndLabelsEveryState(t *testing.T) {
	stages, decided := ladder([]int64{7}), 0
	for seed := *firstSeed; seed < *firstSeed+*caseCount; seed++ {
		c, fair := wildCase(seed)
		if seed%3 == 0 {
			c, fair = oddCase(t, seed)
		}
		x := viewsOf(c.Net, c.Formula)[0].x
		system, err := coarse.NewSystem(c.Net, work.NewMeter(context.Background(), work.Unlimited))
		if errors.Is(err, coarse.ErrNumbers) {
			continue
		}
		require.NoError(t, err)
		spaces := concreteSpaces(c, x, fair)
		for i := range 4 {
			st := stages[(int(seed)+i*len(stages)/4)%len(stages)]
			meter := work.NewMeter(context.Background(), 4*firstRound)
			g, err := system.Build(system.Plan(st.level, x, atomsOf(c.Formula), meter), guardnet.Cond{}, meter)
			if err != nil {
				require.Contains(t, []error{coarse.ErrBudget, coarse.ErrNumbers}, err)
				continue
			}
			m := symbolic.New(g, fair, meter)
			for _, space := range spaces {
				count, err := space.agrees(m)
				if decided += count; err != nil {
					t.Fatalf("stage %q at %v: %v\n%s", st.name, space.values, err, describe(seed, c, fair))
				}
			}
		}
	}
	require.Greater(t, decided, 100*int(*caseCount), "too few labels were compared")
}

type concreteSpace struct {
	*naive.Graph
	values guardnet.Values
	truths map[*ctl.Formula][]naive.Truth
}

func concreteSpaces(c randnet.Case, x guardnet.ClassID, fair guardnet.Fairness) []concreteSpace {
	var spaces []concreteSpace
	all := randnet.Sizes(c.Net, 6)
	for i, values := range all {
		start, _ := c.Net.Initial(values)
		if i%(len(all)/6+1) != 0 || x != guardnet.NoClass && start[c.Net.Classes[x].States[0]] == 0 {
			continue
		}
		space := concreteSpace{naive.Explore(c.Net, values, x, naive.Options{Fair: fair, MaxStates: 300}), values, map[*ctl.Formula][]naive.Truth{}}
		for todo := []*ctl.Formula{c.Formula}; len(todo) > 0; todo = append(todo[1:], todo[0].Args...) {
			space.truths[todo[0]] = space.Truths(todo[0])
		}
		spaces = append(spaces, space)
	}
	return spaces
}

// agrees returns how many decided labels it could compare.
func (s concreteSpace) agrees(m *symbolic.Model) (compared int, err error) {
	nodes := make([]coarse.NodeID, len(s.States))
	for i, state := range s.States {
		if nodes[i], err = s.nodeOf(m.Graph, state); err != nil {
			return 0, err
		}
	}
	if int(nodes[0]) >= m.Graph.Initial {
		return 0, fmt.Errorf("the initial state is in no initial node")
	}
	for i, state := range s.States {
		if err := stepsAgree(m.Graph, state, nodes[i], nodes); err != nil {
			return 0, fmt.Errorf("%v in %s: %w", state.Marking, m.Graph.Describe(nodes[i]), err)
		}
		for f, truths := range s.truths {
			got := m.At(f, int(nodes[i]))
			if got == label.Unknown || truths[i] == naive.Unknown {
				continue
			}
			if compared++; (got == label.True) != (truths[i] == naive.True) {
				return 0, fmt.Errorf("%s is %s at %v, but not in %s", f, truths[i], state.Marking, m.Graph.Describe(nodes[i]))
			}
		}
	}
	return compared, nil
}

func (s concreteSpace) nodeOf(g *coarse.Graph, state naive.State) (coarse.NodeID, error) {
	x := guardnet.PlaceID(-1)
	if g.X != guardnet.NoClass {
		x = state.Named[0]
	}
	n, inside := g.Locate(state.Marking, s.values, x)
	if !inside {
		return 0, fmt.Errorf("%v is in no node", state.Marking)
	}
	value := func(sum guardnet.Sum) int64 {
		v, _ := sum.Eval(state.Marking, s.values)
		return v
	}
	for i, term := range g.Terms() {
		extent := g.Extent(n, i)
		inside = inside && extent.Has(value(term)) && (value(term)-extent.Residue)%extent.Modulus == 0
	}
	for _, relation := range g.Relations(n) {
		inside = inside && value(relation) == 0
	}
	for _, ceiling := range g.Ceilings(n) {
		inside = inside && value(ceiling.Sum) <= ceiling.Most
	}
	if !inside {
		return 0, fmt.Errorf("%v breaks what its node %s says", state.Marking, g.Describe(n))
	}
	return n, nil
}

func stepsAgree(g *coarse.Graph, state naive.State, n coarse.NodeID, nodes []coarse.NodeID) error {
	if state.Open {
		return nil
	}
	first, end := g.Out(n)
	arcs := g.Arcs[first:end]
	same := func(arc coarse.Arc, edge naive.Edge) bool {
		moves, xMove := g.Net.Transitions[edge.Transition].Moves, slices.Index(edge.By, 0)
		if g.X == guardnet.NoClass || xMove < 0 {
			return g.Firing(arc) == run.Firing{Transition: edge.Transition, XMove: run.Bystander}
		}
		return g.Firing(arc) == run.Firing{Transition: edge.Transition, XMove: slices.Index(moves, moves[xMove])}
	}
	for _, edge := range state.Edges {
		if !slices.ContainsFunc(arcs, func(arc coarse.Arc) bool { return same(arc, edge) && arc.To == nodes[edge.To] }) {
			return fmt.Errorf("no arc for %s", g.Net.Transitions[edge.Transition].Name)
		}
	}
	for _, arc := range arcs {
		if arc.Sure && !slices.ContainsFunc(state.Edges, func(edge naive.Edge) bool { return same(arc, edge) }) {
			return fmt.Errorf("%s is sure but not enabled", g.Net.Transitions[g.Firing(arc).Transition].Name)
		}
	}
	return nil
}

// A budget may end anywhere, and must never turn into an answer.
func TestAnyBudgetGivesOnlyTrueRanges(t *testing.T) {
	compared := 0
	for seed := *firstSeed; seed < *firstSeed+*caseCount; seed++ {
		c, fair := wildCase(seed)
		effort := int64(1) << (12 + seed%13)
		answer, err := Decide(context.Background(), Query{Net: c.Net, Formula: c.Formula, Fair: fair, Effort: effort})
		require.NoError(t, err)
		compared += compareRanges(t, answer, c, fair, fmt.Sprintf("effort %d, %s", effort, describe(seed, c, fair)))
	}
	require.Greater(t, compared, int(*caseCount))
}
