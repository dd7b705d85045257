package decide_test

import (
	"cmp"
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/explicit"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/naive"
	"github.com/symcheck/symcheck/internal/randnet"
	"github.com/symcheck/symcheck/internal/run"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/tnet"
	"github.com/symcheck/symcheck/internal/tnet/decide"
	"github.com/symcheck/symcheck/internal/tnet/fire"
	"github.com/symcheck/symcheck/internal/tnet/reader"
	"github.com/symcheck/symcheck/internal/tnet/space"
)

var rounds = flag.Uint64("rounds", 1, "multiplies the number of random nets")

const mostStates = 2500

var fairnesses = []guardnet.Fairness{guardnet.Unfair, guardnet.WeaklyFair, guardnet.StronglyFair}

func read(t testing.TB, text string) *tnet.Net {
	net, err := reader.Read(&source.File{Name: "test.yaml", Text: text})
	require.NoError(t, err, text)
	return net
}

// build returns nil if the graph has more than mostStates.
func build(t testing.TB, net *tnet.Net, values guardnet.Values, identities, interpret bool) *decide.Graph {
	options := decide.Plain(identities)
	options.Interpret = interpret
	g, err := decide.NewGraph(t.Context(), net, values, options)
	require.NoError(t, err)
	require.NoError(t, g.Explore(mostStates, nil))
	if !g.Complete() {
		return nil
	}
	return g
}

// eachRandomNet calls test on nets whose full graphs are neither tiny nor large.
func eachRandomNet(t *testing.T, count uint64, test func(t *testing.T, g *generator, full *decide.Graph)) {
	for seed, tested := uint64(0), uint64(0); tested < count**rounds && !t.Failed(); seed++ {
		g := &generator{Rand: rand.New(rand.NewPCG(seed, 3)), dynamic: seed%2 == 1}
		text, values := g.net(), guardnet.Values{1 + g.Int64N(3)}
		if !g.dynamic {
			values[0]++
		}
		if full := build(t, read(t, text), values, true, false); full != nil && full.Size() >= 20 {
			tested++
			if !t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, g, full) }) {
				t.Logf("N = %d%s", values[0], text)
			}
		}
	}
}

// Packing the states of the full graph must give the states of the reduced one:
// neither skipping twins nor forgetting relations may lose or invent any.
func TestReducedGraphIsTheQuotient(t *testing.T) {
	eachRandomNet(t, 80, func(t *testing.T, _ *generator, full *decide.Graph) {
		reduced := build(t, full.Net, full.Values, false, true)
		for _, g := range []*decide.Graph{full, reduced} {
			twin := build(t, g.Net, g.Values, g.Identities, g == full)
			require.Equal(t, [2]int64{int64(g.Size()), g.Edges}, [2]int64{int64(twin.Size()), twin.Edges}, "unfolded and interpreted")
			require.Equal(t, countsOf(g), countsOf(twin))
		}
		assert.Equal(t, reduced.Size(), classesOf(t, full, reduced.NewMachine()))
		assert.Equal(t, full.Fired, reduced.Fired)
	})
}

// countsOf says how many states have each number of tokens on their places.
func countsOf(g *decide.Graph) map[string]int {
	states, counts := map[string]int{}, make(guardnet.Marking, len(g.Net.Places))
	for n := range space.State(g.Size()) {
		g.Count(n, counts)
		states[fmt.Sprint(counts)]++
	}
	return states
}

// classesOf fires every edge of the full graph, which reads relations off the
// pids' names, on a machine that has no names, and counts the keys that it gives.
func classesOf(t *testing.T, full *decide.Graph, machine *fire.Machine) int {
	markings, keys, classes := []*fire.Marking{machine.Initial}, map[int]string{}, map[string]bool{}
	record := func(n int, m *fire.Marking) {
		key, _ := machine.Pack(m)
		text := fmt.Sprint(key)
		if keys[n], classes[text] = cmp.Or(keys[n], text), true; keys[n] != text {
			t.Fatalf("state %d has two keys", n)
		}
	}
	record(0, machine.Initial)
	var batch fire.Batch
	for n := range full.Size() {
		full.Steps(space.State(n), &batch)
		for i, e := range full.Kept.Edges(explicit.Node(n)) {
			next, err := machine.Fire(markings[n], batch.Edges[i].Label.Transition(), batch.Details[i].Binding)
			require.True(t, next != nil && err == nil)
			next = machine.Renamed(next, batch.Details[i].Renaming)
			if record(int(e.To()), next); int(e.To()) == len(markings) {
				markings = append(markings, next)
			}
		}
	}
	return len(classes)
}

func TestReducedAndFullGraphsGiveTheSameVerdicts(t *testing.T) {
	verdicts := map[label.Truth]int{}
	eachRandomNet(t, 60, func(t *testing.T, g *generator, full *decide.Graph) {
		for range 3 {
			f, err := ctl.Parse(full.Net.Names, g.formula(1+g.IntN(2)))
			require.NoError(t, err)
			q := decide.Query{Net: full.Net, Values: full.Values, Formula: f.AsRead(), Fair: pick(g, fairnesses...), Identities: true}
			want := decide.Check(t.Context(), q)
			require.NoError(t, want.Err)
			verdicts[want.Truth]++
			for _, q.Interpret = range []bool{false, true} {
				q.Identities = false
				got := decide.Check(t.Context(), q)
				require.NoError(t, got.Err, "%s, %s", q.Formula, q.Fair)
				require.Equal(t, want.Truth, got.Truth, "%s, %s", q.Formula, q.Fair)
			}
		}
	})
	assert.Greater(t, min(verdicts[label.True], verdicts[label.False]), 30)
}

func TestTranslatedNetsAgreeWithTheNaiveChecker(t *testing.T) {
	compared := 0
	for seed := range 400 * *rounds {
		c := randnet.Generate(seed, randnet.Full&^randnet.Unbounded)
		net, fair := tnet.FromGuarded(c.Net), fairnesses[seed%3]
		sizes := randnet.Sizes(c.Net, 3)
		for _, values := range sizes[:min(4, len(sizes))] {
			counted := naive.Explore(c.Net, values, guardnet.NoClass, naive.Options{MaxStates: 300})
			if !counted.Complete {
				continue
			}
			g := build(t, net, values, false, seed%2 == 0)
			require.Equal(t, [2]int{len(counted.States), counted.EdgeCount()}, [2]int{g.Size(), int(g.Edges)}, "seed %d at %v", seed, values)
			want := naive.Check(c.Net, values, c.Formula, naive.Options{Fair: fair, MaxStates: mostStates})
			if want == naive.Unknown {
				continue
			}
			got := decide.Check(t.Context(), decide.Query{Net: net, Values: values, Formula: c.Formula, Fair: fair, Interpret: seed%2 == 0})
			require.NoError(t, got.Err, "seed %d at %v", seed, values)
			require.Equal(t, want == naive.True, got.Truth == label.True, "seed %d at %v", seed, values)
			if compared++; got.Trace != nil {
				require.NoError(t, run.Replay(c.Net, got.Run(values), fair), "seed %d at %v", seed, values)
			}
		}
	}
	assert.Greater(t, compared, 200)
}
