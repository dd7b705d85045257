package counting

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/explicit"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/naive"
	"github.com/symcheck/symcheck/internal/randnet"
	"github.com/symcheck/symcheck/internal/run"
)

var seeds = flag.Uint64("seeds", 400, "random nets for each comparison with the naive checker")

var fairnesses = []guardnet.Fairness{guardnet.Unfair, guardnet.WeaklyFair, guardnet.StronglyFair}

var truthOf = map[naive.Truth]label.Truth{naive.True: label.True, naive.False: label.False}

// queries returns random questions about a net, at one of its small sizes.
func queries(seed uint64, net *guardnet.Net, features randnet.Features) (all []Query) {
	sizes := randnet.Sizes(net, 3)
	if len(sizes) == 0 {
		return nil
	}
	dice := rand.New(rand.NewPCG(seed, 1))
	values := sizes[max(dice.IntN(len(sizes)), dice.IntN(len(sizes)))]
	state := func() guardnet.PlaceID { return net.Classes[0].States[dice.IntN(len(net.Classes[0].States))] }
	// Few random formulas depend on fairness; these two often do.
	xIn := &ctl.Formula{Kind: ctl.XIn, States: []guardnet.PlaceID{state()}, Text: "X in …"}
	crowded := ctl.Atom(net, guardnet.Comparison(guardnet.Count(state()), guardnet.Equal, dice.Int64N(3)))
	initial, _ := net.Initial(values)
	for _, f := range []*ctl.Formula{
		randnet.Formula(seed, net, features), randnet.Formula(^seed, net, features),
		ctl.Apply(ctl.AG, ctl.Apply(ctl.AF, xIn)), ctl.Apply(ctl.AG, ctl.Apply(ctl.AF, crowded)),
	} {
		x := guardnet.NoClass
		if classes := f.Subjects(net); len(classes) > 0 {
			x = classes[dice.IntN(len(classes))]
		}
		if x == guardnet.NoClass || initial[net.Classes[x].States[0]] > 0 {
			all = append(all, Query{Net: net, Values: values, X: x, Formula: f, Fair: fairnesses[dice.IntN(3)]})
		}
	}
	return all
}

func describe(seed uint64, q Query) string {
	text, _ := q.Net.YAML()
	return fmt.Sprintf("seed %d, values %v, X of class %d, fairness %v, at most %d states: %v\n%s", seed, q.Values, q.X, q.Fair, q.MaxStates, q.Formula, text)
}

// requireRefutation checks that a run replays and that, by the naive checker,
// the culprit is not true where it ends, nor anywhere on its loop.
func requireRefutation(t *testing.T, q Query, got Outcome, oracle *naive.Graph, about fmt.Stringer) {
	t.Helper()
	require.NoError(t, run.Replay(q.Net, got.Run, q.Fair), "%v", about)
	truths := oracle.Truths(got.Culprit)
	player, err := run.NewPlayer(q.Net, q.Values, q.X)
	require.NoError(t, err)
	refutes := func() bool {
		at := slices.IndexFunc(oracle.States, func(s naive.State) bool {
			return slices.Equal(s.Marking, player.Marking) && (q.X == guardnet.NoClass || s.Named[0] == player.States[0])
		})
		return at < 0 && !oracle.Complete || truths[at] != naive.True
	}
	for i, step := range got.Run.Steps {
		if got.Run.Loop != run.NoLoop && i >= got.Run.Loop {
			require.True(t, refutes(), "%v is true before step %d of %v; %v", got.Culprit, i+1, got.Run, about)
		}
		_, err := player.Fire(step)
		require.NoError(t, err)
	}
	require.True(t, refutes(), "%v is true after %v; %v", got.Culprit, got.Run, about)
	if got.Culprit.Kind == ctl.AF {
		require.True(t, got.Run.Loop != run.NoLoop || player.Dead(), "the run %v could go on; %v", got.Run, about)
	}
}

type lazily func() string

func (l lazily) String() string { return l() }

// compare checks queries in full and with few states, and counts the outcomes.
func compare(t *testing.T, seed uint64, all []Query, tally map[string]int) {
	for _, q := range all {
		about := lazily(func() string { return describe(seed, q) })
		oracle := naive.Explore(q.Net, q.Values, q.X, naive.Options{Fair: q.Fair, MaxStates: 400})
		want := truthOf[oracle.Truth(q.Formula)]
		for _, q.MaxStates = range []int{500, 1 + int(seed%40)} {
			got := Check(t.Context(), q)
			require.LessOrEqual(t, got.States, q.MaxStates)
			switch {
			case got.Truth == label.Unknown:
				require.ErrorIs(t, got.Err, ErrMaxStates, "%v", about)
				require.False(t, oracle.Complete && q.MaxStates >= len(oracle.States), "undecided; %v", about)
				tally["unknown"]++
			case want != label.Unknown:
				require.Equal(t, want, got.Truth, "%v", about)
				tally[fmt.Sprintf("agreed, complete %t", got.Complete)]++
			default:
				tally["beyond the naive checker"]++
			}
			if got.Truth == label.False {
				requireRefutation(t, q, got, oracle, about)
				if got.Run.Loop != run.NoLoop {
					tally["loops, fairness "+q.Fair.String()]++
				}
			}
		}
	}
}

func requireVariety(t *testing.T, tally map[string]int, kinds ...string) {
	t.Log(tally)
	for _, kind := range append(kinds, "unknown", "agreed, complete false", "loops, fairness none", "loops, fairness weak", "loops, fairness strong") {
		require.Positive(t, tally[kind], kind)
	}
}

func TestAgreesWithTheNaiveChecker(t *testing.T) {
	tally := map[string]int{}
	for seed := range *seeds {
		c := randnet.Generate(seed, randnet.Full&^randnet.Unbounded)
		compare(t, seed, queries(seed, c.Net, c.Features), tally)
	}
	requireVariety(t, tally, "agreed, complete true")
}

func TestAgreesOnUnboundedNets(t *testing.T) {
	tally := map[string]int{}
	for seed := range *seeds / 4 {
		features := randnet.Unbounded | randnet.Generate(seed, randnet.Full).Features
		compare(t, seed, queries(seed, randnet.Net(seed, features), features), tally)
	}
	requireVariety(t, tally, "beyond the naive checker")
}

// wildNet returns a net that follows no pattern, with many broadcasts and
// rendezvous: those are what makes fairness hard to read off the counts.
func wildNet(seed uint64) *guardnet.Net {
	dice := rand.New(rand.NewPCG(seed, 2))
	net := &guardnet.Net{Params: []guardnet.Param{{Name: "N", Min: 2, Max: guardnet.Unbounded}}, Classes: []guardnet.Class{{Name: "N"}}}
	states := 3 + dice.IntN(2)
	for p := range guardnet.PlaceID(states) {
		net.Places = append(net.Places, guardnet.Place{Name: fmt.Sprint("s", p)})
		net.Classes[0].States = append(net.Classes[0].States, p)
	}
	net.Places[0].Initial = guardnet.Parameter(0)
	state := func() guardnet.PlaceID { return guardnet.PlaceID(dice.IntN(states)) }
	for i := range 4 + dice.IntN(4) {
		t := guardnet.Transition{Name: fmt.Sprint("t", i)}
		for range []int{0, 1, 1, 1, 2}[dice.IntN(5)] {
			t.Moves = append(t.Moves, guardnet.Move{From: state(), To: state()})
		}
		for _, from := range dice.Perm(states)[:max(0, dice.IntN(6)-2)] {
			t.Broadcast = append(t.Broadcast, guardnet.Move{From: guardnet.PlaceID(from), To: state()})
		}
		if dice.IntN(2) == 0 {
			t.When = guardnet.Comparison(guardnet.Count(state()), guardnet.Op(dice.IntN(6)), 1)
		}
		net.Transitions = append(net.Transitions, t)
	}
	return net
}

func TestAgreesOnFairnessWithBroadcasts(t *testing.T) {
	tally := map[string]int{}
	for seed := range *seeds * 2 {
		compare(t, seed, queries(seed, wildNet(seed), randnet.Basic), tally)
	}
	requireVariety(t, tally, "agreed, complete true")
}

func TestLoopsCloseForManyProcesses(t *testing.T) {
	loops, steps, longest := 0, 0, 0
	for seed := range *seeds {
		for _, q := range queries(seed, wildNet(seed), randnet.Basic) {
			q.Values = guardnet.Values{7 + int64(seed%6)}
			got := Check(t.Context(), q)
			require.NoError(t, got.Err, "%v", lazily(func() string { return describe(seed, q) }))
			if got.Truth == label.False && got.Run.Loop != run.NoLoop {
				require.NoError(t, run.Replay(q.Net, got.Run, q.Fair), "seed %d", seed)
				length := len(got.Run.Steps) - got.Run.Loop
				loops, steps, longest = loops+1, steps+length, max(longest, length)
			}
		}
	}
	require.Positive(t, loops)
	t.Logf("%d loops of %d steps on average, at most %d", loops, steps/loops, longest)
}

func TestCountsStatesAndEdgesAsTheNaiveChecker(t *testing.T) {
	for seed := range *seeds {
		c := randnet.Generate(seed, randnet.Full&^randnet.Unbounded)
		for _, q := range queries(seed, c.Net, c.Features) {
			oracle := naive.Explore(q.Net, q.Values, q.X, naive.Options{})
			s, err := NewSpace(q.Net, q.Values, q.X, nil)
			require.NoError(t, err)
			require.NoError(t, s.explore(t.Context(), explicit.MaxNodes, Limits{}))
			require.Equal(t, []int{len(oracle.States), oracle.EdgeCount()}, []int{s.graph.Size(), s.graph.EdgeCount()}, "seed %d", seed)
		}
	}
}
