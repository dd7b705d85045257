package symgraph

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/nettest"
	"github.com/symcheck/symcheck/predicate"
)

// morris returns the paper's net, which has two processes or more.
func morris(t testing.TB) *guardnet.Net {
	net := nettest.Read(t, nettest.Text(t, "morris"))
	net.Params[0].Min = 2
	return net
}

func exact(t testing.TB, net *guardnet.Net) *Graph {
	g, err := BuildExact(t.Context(), net, Options{})
	require.NoError(t, err)
	return g
}

// arcsFrom spells the arcs that leave the node with the given predicate.
func arcsFrom(t *testing.T, g *Graph, source string) (arcs []string) {
	from := slices.IndexFunc(g.Nodes, func(n Node) bool { return n.Format(g.Net) == source })
	require.GreaterOrEqual(t, from, 0, "no node %s", source)
	for _, arc := range g.Arcs {
		if int(arc.From) == from {
			arcs = append(arcs, g.Label(arc)+" "+g.Nodes[arc.To].Format(g.Net))
		}
	}
	return arcs
}

func TestExample3SymbolicFiring(t *testing.T) {
	net := morris(t)
	b := &builder{net: net, rules: rulesOf(net), limits: predicate.LimitsOf(net)}
	g := exact(t, net)
	source := g.Nodes[0].Predicate
	require.Equal(t, "{Idle ≥ 1, a = 1, b = 1; X in Idle}", source.Format(net))
	var got []string
	require.NoError(t, b.successors(source, func(r *rule, image predicate.Predicate) error {
		for part := range image.Split(b.limits) {
			got = append(got, g.Label(Arc{Firing: r.Firing, When: r.condition(source, image, part)})+" "+part.Format(net))
		}
		return nil
	}))
	assert.Equal(t, []string{
		"X: ask {Idle ≥ 1, a = 1, b = 1; X in Ask}",
		"ask (Idle = 1) {Ask = 1, a = 1, b = 1; X in Idle}",
		"ask (Idle ≥ 2) {Idle ≥ 1, Ask = 1, a = 1, b = 1; X in Idle}",
	}, got)
}

func TestExample4InfiniteSequence(t *testing.T) {
	net := morris(t)
	b := &builder{ctx: t.Context(), net: net, rules: rulesOf(net), limits: predicate.LimitsOf(net),
		budget: 10, cells: map[cell]*members{}}
	require.NoError(t, b.expand(&branch{Predicate: exact(t, net).Nodes[0].Predicate}))
	assert.Equal(t, "{Idle ≥ 1, Ask ≥ 1, a = 1, b = 1; X in Idle}", b.queue[2].Format(net))
}

func TestExample5SymbolicGraph(t *testing.T) {
	g := exact(t, morris(t))
	assert.Equal(t, []string{
		"X: ask {Idle ≥ 1, Ask ≥ 1, a = 1, b = 1; X in Ask}",
		"ask (Idle = 1) {Ask ≥ 1, a = 1, b = 1; X in Idle}",
		"ask (Idle ≥ 2) {Idle ≥ 1, Ask ≥ 1, a = 1, b = 1; X in Idle}",
		"take-door (Ask = 1) {Idle ≥ 1, Door = 1, b = 1; X in Idle}",
		"take-door (Ask ≥ 2) {Idle ≥ 1, Ask ≥ 1, Door = 1, b = 1; X in Idle}",
	}, arcsFrom(t, g, "{Idle ≥ 1, Ask ≥ 1, a = 1, b = 1; X in Idle}"))
	assert.Equal(t, [2]int{124, 278}, [2]int{len(g.Nodes), len(g.Arcs)})
	for n, want := range map[int64][2]int{8: {181, 293}, 30: {2326, 4066}} {
		instance, err := g.Instantiate(t.Context(), guardnet.Values{n}, InstanceOptions{})
		require.NoError(t, err)
		assert.Equal(t, want, [2]int{len(instance.States), len(instance.Edges)})
	}
}

const threeStates = "processes: {N: {states: [A, B, C]}}\n"

func TestExactGraphsBeyondThePaper(t *testing.T) {
	for name, text := range map[string]string{
		"pairs whose gaps are filled": threeStates + `transitions: {pair: {move: [A -> B, A -> B]}, back: {move: B -> A}}`,
		"a broadcast":                 threeStates + `transitions: {read: {move: A -> B}, write: {move: A -> C, broadcast: [B -> A, C -> A]}}`,
		"a guard that names N":        threeStates + `transitions: {come: {move: A -> B, when: C = 0}, go: {move: B -> C, when: B + C = N}}`,
		"a guard that bounds a place": threeStates + `transitions: {come: {move: A -> B, when: B <= 4}, go: {move: B -> C}}`,
		"an unbounded place":          threeStates + "places: {buffer: 0}\n" + `transitions: {put: {give: buffer}, get: {move: A -> B, take: buffer}}`,
		"two classes, maybe empty": "processes: {R: {states: [A, B], min: 0}, W: {states: [C, D], min: 0}}\n" +
			`transitions: {r: {move: A -> B, when: D = 0}, s: {move: B -> A}, w: {move: C -> D, when: B + D = 0}, v: {move: D -> C}}`,
	} {
		t.Run(name, func(t *testing.T) {
			g := exact(t, nettest.Read(t, text))
			if name == "an unbounded place" {
				_, err := g.Instantiate(t.Context(), guardnet.Values{2}, InstanceOptions{})
				assert.ErrorIs(t, err, ErrInfinite)
				assert.ErrorContains(t, err, "buffer is unbounded")
				return
			}
			assert.Positive(t, requireReachabilityGraphs(t, g, 0))
		})
	}
}

var inexpressible = map[string]string{
	"[pair] adds 2 to B":                  threeStates + `transitions: {pair: {move: [A -> B, A -> B]}}`,
	"[enter] adds 1 to B and 1 to inside": threeStates + "places: {inside: 0}\n" + `transitions: {enter: {move: A -> B, give: inside}, leave: {move: B -> A, take: inside}}`,
	"express the guard of win":            threeStates + `transitions: {vote: {move: A -> B}, win: {move: B -> C, when: B > A}}`,
	"outgrew its budget of 500 predic":    threeStates + `transitions: {come: {move: A -> B, when: B <= 100000}}`,
}

func TestFailuresSayWhy(t *testing.T) {
	for reason, text := range inexpressible {
		_, err := BuildExact(t.Context(), nettest.Read(t, text), Options{MaxPredicates: 500})
		failure, ok := errors.AsType[*Failure](err)
		require.True(t, ok, "%s: %v", reason, err)
		assert.Contains(t, failure.Reason, reason)
		assert.Equal(t, strings.HasPrefix(reason, "["), len(failure.Sequence) > 0)
	}
}

func TestHugeCountsEndAtTheBudget(t *testing.T) {
	// Taking the first from the second leaves a piece for each count below its own.
	net := nettest.Read(t, "places: {p: 1, q: 1}\ntransitions: {}")
	b := &builder{ctx: t.Context(), net: net, rules: rulesOf(net), limits: predicate.LimitsOf(net), budget: 10}
	_, err := b.merge([]predicate.Predicate{
		{X: predicate.NoX, Counts: []predicate.Count{{Tokens: 1e9, AtLeast: true}, {Tokens: 1, AtLeast: true}}},
		{X: predicate.NoX, Counts: []predicate.Count{{Tokens: 1, AtLeast: true}, {Tokens: 1}}},
	})
	assert.ErrorContains(t, err, "budget")
}

func TestInstantiationNoticesEveryLostArc(t *testing.T) {
	g := exact(t, morris(t))
	edges := func(g *Graph, n int64) int {
		instance, err := g.Instantiate(t.Context(), guardnet.Values{n}, InstanceOptions{KeepX: true})
		require.NoError(t, err)
		return len(instance.Edges)
	}
	for i, arc := range g.Arcs {
		damaged := *g
		damaged.Arcs = slices.Delete(slices.Clone(g.Arcs), i, i+1)
		least := g.Nodes[arc.From].Bound(g.Net.Classes[0]).Tokens
		assert.Less(t, edges(&damaged, least)+edges(&damaged, least+1), edges(g, least)+edges(g, least+1), g.Label(arc))
	}
}

func TestBuildFallsBackToTheCoarseGraph(t *testing.T) {
	for reason, text := range inexpressible {
		g, err := Build(t.Context(), nettest.Read(t, text), Options{MaxPredicates: 500})
		require.NoError(t, err)
		require.False(t, g.Exact())
		assert.Contains(t, g.Failure.Reason, reason)
		assert.Positive(t, requireReachabilityGraphs(t, g, 0))
	}
}

func TestFalseCircuits(t *testing.T) {
	marks := func(text string) map[string]bool {
		g, err := BuildExact(t.Context(), nettest.Read(t, threeStates+text), Options{WithoutX: true})
		require.NoError(t, err)
		marks := map[string]bool{}
		for i, marked := range g.FalseCircuits(t.Context()) {
			if marked {
				marks[g.Nodes[g.Arcs[i].From].Format(g.Net)+" "+g.Label(g.Arcs[i])] = g.Arcs[i].From == g.Arcs[i].To
			}
		}
		return marks
	}
	relay := marks(`transitions: {in: {move: A -> B, when: B = 0}, on: {move: B -> C}}`)
	assert.Equal(t, map[string]bool{"{A ≥ 1, C ≥ 1} in (A ≥ 2)": false, "{A ≥ 1, B = 1, C ≥ 1} on": false}, relay)
	// Two false loops add up to a real circuit, so nothing but they is marked.
	swing := marks(`transitions: {there: {move: A -> B}, back: {move: B -> A}}`)
	assert.Equal(t, map[string]bool{"{A ≥ 1, B ≥ 1} there (A ≥ 2)": true, "{A ≥ 1, B ≥ 1} back (B ≥ 2)": true}, swing)
}

func TestLimitsAndCancellation(t *testing.T) {
	g := exact(t, morris(t))
	_, err := g.Instantiate(t.Context(), guardnet.Values{1 << 40}, InstanceOptions{MaxStates: 100})
	assert.ErrorIs(t, err, ErrMaxStates)
	_, err = g.Instantiate(t.Context(), guardnet.Values{1}, InstanceOptions{})
	assert.ErrorContains(t, err, "does not allow")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = g.Instantiate(ctx, guardnet.Values{1 << 40}, InstanceOptions{})
	assert.ErrorIs(t, err, context.Canceled)
	_, err = Build(ctx, g.Net, Options{})
	assert.ErrorIs(t, err, context.Canceled)
}

func BenchmarkExactMorris(b *testing.B) {
	net := morris(b)
	for b.Loop() {
		exact(b, net)
	}
}
