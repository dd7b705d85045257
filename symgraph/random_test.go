package symgraph

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/coarse"
	"github.com/symcheck/symcheck/internal/naive"
	"github.com/symcheck/symcheck/internal/randnet"
	"github.com/symcheck/symcheck/internal/work"
	"github.com/symcheck/symcheck/predicate"
)

var randomNets = flag.Int("nets", 30, "random nets for each profile")

// Theorem 2: the instantiated graph is the reachability graph.
func TestTheorem2OnRandomNets(t *testing.T) {
	for name, profile := range map[string]randnet.Features{"basic": randnet.Basic, "full": randnet.Full} {
		t.Run(name, func(t *testing.T) {
			exact, compared := 0, 0
			for seed := range uint64(*randomNets) {
				net := randnet.Generate(seed, profile).Net
				g, err := BuildCoarse(t.Context(), net, Options{})
				require.NoError(t, err)
				compared += requireReachabilityGraphs(t, g, seed)

				compared += requireReachabilityGraphs(t, leanGraph(t, net), seed)

				g, err = BuildExact(t.Context(), net, Options{MaxPredicates: 2000})
				if _, failed := errors.AsType[*Failure](err); failed {
					continue
				}
				require.NoError(t, err)
				exact++
				requireDisjoint(t, g, seed)
				compared += requireReachabilityGraphs(t, g, seed)
			}
			t.Logf("%d of %d nets have an exact graph; %d instances compared", exact, *randomNets, compared)
			require.Greater(t, exact, *randomNets/5)
			require.Greater(t, compared, exact)
		})
	}
}

// leanGraph returns the coarse graph that a far larger net would get.
func leanGraph(t *testing.T, net *guardnet.Net) *Graph {
	parts, err := coarseParts(net, coarse.Level{Reach: coarse.Everywhere}, Options{}, work.NewMeter(t.Context(), work.Unlimited))
	require.NoError(t, err)
	g := &Graph{Net: net, Failure: &Failure{}}
	for _, part := range parts {
		g.adopt(part)
	}
	return g
}

func requireDisjoint(t *testing.T, g *Graph, seed uint64) {
	for i, node := range g.Nodes {
		if slices.ContainsFunc(g.Nodes[:i], func(n Node) bool { return n.Meets(node.Predicate) }) {
			t.Fatalf("seed %d: node %d overlaps another", seed, i)
		}
	}
}

// requireReachabilityGraphs compares the small instances of g, with X, with
// plain exploration, and returns how many were finite.
func requireReachabilityGraphs(t *testing.T, g *Graph, seed uint64) (compared int) {
	const most = 1000
	for _, values := range randnet.Sizes(g.Net, 5) {
		want, complete := explored(g.Net, values, most)
		if !complete {
			continue
		}
		instance, err := g.Instantiate(t.Context(), values, InstanceOptions{KeepX: true})
		require.NoError(t, err, "seed %d at %v", seed, values)
		var got []fact
		for _, state := range instance.States {
			got = append(got, fact{from: spell(state.Marking, state.X)})
		}
		for _, edge := range instance.Edges {
			got = append(got, fact{got[edge.From].from, got[edge.To].from, edge.Firing})
		}
		require.Equal(t, len(want), len(got), "seed %d at %v", seed, values)
		for _, f := range got {
			if !want[f] {
				t.Fatalf("seed %d at %v: %v is not real", seed, values, f)
			}
			delete(want, f)
		}
		compared++
	}
	return compared
}

// fact is a state or, with a target, a step.
type fact struct {
	from, to string
	Firing
}

func spell(m guardnet.Marking, x guardnet.PlaceID) string { return fmt.Sprint([]int64(m), x) }

func explored(net *guardnet.Net, values guardnet.Values, most int) (map[fact]bool, bool) {
	initial, _ := net.Initial(values)
	facts := map[fact]bool{}
	for _, class := range subjects(net, Options{}) {
		if class == guardnet.NoClass && len(facts) > 0 || class != guardnet.NoClass && initial[net.Classes[class].States[0]] == 0 {
			continue
		}
		plain := naive.Explore(net, values, class, naive.Options{MaxStates: most})
		if !plain.Complete {
			return nil, false
		}
		var names []string
		for _, state := range plain.States {
			names = append(names, spell(state.Marking, append(state.Named, predicate.NoX)[0]))
		}
		for from, state := range plain.States {
			facts[fact{from: names[from]}] = true
			for _, edge := range state.Edges {
				firing := Firing{edge.Transition, slices.Index(edge.By, 0)}
				if moves := net.Transitions[edge.Transition].Moves; firing.XMove != Bystander {
					firing.XMove = slices.Index(moves, moves[firing.XMove]) // equal moves are one firing
				}
				facts[fact{names[from], names[edge.To], firing}] = true
			}
		}
	}
	return facts, true
}
