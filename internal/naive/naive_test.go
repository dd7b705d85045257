package naive_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/naive"
	"github.com/symcheck/symcheck/internal/nettest"
	"github.com/symcheck/symcheck/internal/randnet"
	"github.com/symcheck/symcheck/models"
)

func readNet(t *testing.T, text string) *guardnet.Net {
	t.Helper()
	net := nettest.Read(t, text)
	return net
}

func TestMorrisHasThePapersCounts(t *testing.T) {
	_, text, _ := models.Read("morris")
	graph := naive.Explore(readNet(t, string(text)), guardnet.Values{8}, guardnet.NoClass, naive.Options{})
	assert.Len(t, graph.States, 181)
	assert.Equal(t, 293, graph.EdgeCount())
}

// Each answer was worked out from the contract: T, F or ? under no, weak and
// strong fairness.
func TestTheContractsSemantics(t *testing.T) {
	const (
		lock = `{processes: {N: {states: [Idle, Ask, CS]}}, places: {s: 1}, transitions: {
			ask: {move: Idle -> Ask}, enter: {move: Ask -> CS, take: s}, leave: {move: CS -> Idle, give: s}}}`
		line    = `{processes: {N: {states: [A, B], min: 0}}, transitions: {go: {move: A -> B}}}`
		carried = `{processes: {N: {states: [A, B, C]}}, transitions: {
			shout: {move: A -> C, broadcast: A -> B}, spin: {move: C -> C, broadcast: B -> A}}}`
		clock = `{processes: {N: {states: [A]}}, places: {on: 1}, transitions: {spin: {move: A -> A}, stop: {take: on}}}`
		pairs = `{processes: {N: {states: [A, B]}}, transitions: {meet: {move: [A -> B, A -> B]}}}`
		grows = `{processes: {N: {states: [A]}}, places: {n: 0}, transitions: {up: {move: A -> A, give: n}}}`
	)
	for _, c := range []struct {
		net     string
		n       int64
		formula string
		want    string
	}{
		{lock, 1, "X in Ask => AF X in CS", "TTT"},
		{lock, 2, "X in Ask => AF X in CS", "FFT"},
		{lock, 2, "X in Idle => AF X in Ask", "FTT"},
		{lock, 2, "X in Idle => A[X in Idle U X in Ask]", "FTT"},
		{lock, 2, "EX (X in Ask and CS = 1)", "TTT"},
		{lock, 2, "AX X in Ask", "TTT"},
		{lock, 2, "E[CS = 0 U Ask = 2]", "TTT"},
		{line, 2, "X in B => AX false", "TTT"},
		{line, 2, "EG true and AF deadlock", "TTT"},
		{line, 2, "AF B = 3", "FFF"},
		{line, 0, "EF X in B", "TTT"},
		{line, 0, "EX true", "FFF"},
		{carried, 2, "EF X in B and not EX X in B", "TTT"},
		{clock, 2, "AF on = 0", "FTT"},
		{clock, 2, "EX on = 0", "TTT"},
		{pairs, 4, "AF X in B", "TTT"},
		{pairs, 3, "AF X in B", "FFF"},
		{grows, 1, "n <= 5", "FFF"},
		{grows, 1, "AF n = 5", "TTT"},
		{grows, 1, "n >= 0", "???"},
		{grows, 1, "EG true", "???"},
	} {
		net := readNet(t, c.net)
		f, err := ctl.Parse(net, c.formula)
		require.NoError(t, err)
		got := ""
		for _, fair := range []guardnet.Fairness{guardnet.Unfair, guardnet.WeaklyFair, guardnet.StronglyFair} {
			got += string("F?T"[naive.Check(net, guardnet.Values{c.n}, f.AsRead(), naive.Options{Fair: fair, MaxStates: 100})])
		}
		assert.Equal(t, c.want, got, "%s at N = %d", c.formula, c.n)
	}
}

// eachSmallCase visits finite random cases with few processes.
func eachSmallCase(count uint64, visit func(seed uint64, c randnet.Case, values guardnet.Values)) {
	for seed := range count {
		c := randnet.Generate(seed, randnet.Full&^randnet.Unbounded)
		for _, values := range randnet.Sizes(c.Net, 4-int64(len(c.Net.Classes))) {
			visit(seed, c, values)
		}
	}
}

func TestCountingAgreesWithIdentities(t *testing.T) {
	eachSmallCase(500, func(seed uint64, c randnet.Case, values guardnet.Values) {
		counted := naive.Check(c.Net, values, c.Formula, naive.Options{})
		require.NotEqual(t, naive.Unknown, counted, "seed %d at %v", seed, values)
		require.Equal(t, counted, naive.Check(c.Net, values, c.Formula, naive.Options{Identities: true}), "seed %d at %v", seed, values)
	})
}

func TestAnAnswerOnPartOfTheGraphIsTheAnswerOnAll(t *testing.T) {
	early := 0
	eachSmallCase(300, func(seed uint64, c randnet.Case, values guardnet.Values) {
		options := naive.Options{Fair: guardnet.Fairness(seed % 3)}
		whole := naive.Check(c.Net, values, c.Formula, options)
		for _, options.MaxStates = range []int{1, 3, 10, 30} {
			if part := naive.Check(c.Net, values, c.Formula, options); part != naive.Unknown {
				require.Equal(t, whole, part, "seed %d at %v with %d states", seed, values, options.MaxStates)
				early++
			}
		}
	})
	assert.Greater(t, early, 300)
}

// Every finite path extends to a fair one, and a stronger fairness keeps fewer.
func TestFairPathsExistAndNest(t *testing.T) {
	eachSmallCase(150, func(seed uint64, c randnet.Case, values guardnet.Values) {
		stays := ctl.Apply(ctl.EG, ctl.Atom(c.Net, guardnet.Comparison(guardnet.Count(1), guardnet.LessEqual, 1)))
		var weaker []naive.Truth
		for _, fair := range []guardnet.Fairness{guardnet.Unfair, guardnet.WeaklyFair, guardnet.StronglyFair} {
			graph := naive.Explore(c.Net, values, guardnet.NoClass, naive.Options{Identities: true, Fair: fair})
			require.NotContains(t, graph.Truths(ctl.Apply(ctl.EG, ctl.Apply(ctl.True))), naive.False, "seed %d", seed)
			truths := graph.Truths(stays)
			for s := range weaker {
				require.LessOrEqual(t, truths[s], weaker[s], "seed %d", seed)
			}
			weaker = truths
		}
	})
}
