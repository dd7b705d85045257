package predicate

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
)

func exactly(n int64) Count { return Count{Tokens: n} }
func atLeast(n int64) Count { return Count{n, true} }

func of(x guardnet.PlaceID, counts ...Count) Predicate { return Predicate{counts, x} }

func sharedPlaces(names ...string) *guardnet.Net {
	net := &guardnet.Net{}
	for _, name := range names {
		net.Places = append(net.Places, guardnet.Place{Name: name, Class: guardnet.NoClass})
	}
	return net
}

func TestExample1RedundantPredicates(t *testing.T) {
	const idle, ask = 0, 1
	pred := of(idle, atLeast(1), exactly(1), exactly(1), exactly(1))
	other := of(ask, atLeast(1), exactly(0), exactly(1), exactly(1))
	assert.True(t, pred.WithoutX().IncludedIn(other.WithoutX()))
	assert.False(t, other.WithoutX().IncludedIn(pred.WithoutX()))
	assert.False(t, pred.IncludedIn(other), "X is elsewhere")
}

func TestExample2Splitting(t *testing.T) {
	net := sharedPlaces("p", "q", "r")
	var parts []string
	for part := range of(2, atLeast(1), atLeast(0), exactly(2)).Split(Limits{2, 1, 1}) {
		parts = append(parts, part.Format(net))
	}
	assert.Equal(t, []string{
		"{p = 1, r = 2; X in r}", "{p = 1, q ≥ 1, r = 2; X in r}",
		"{p ≥ 2, r = 2; X in r}", "{p ≥ 2, q ≥ 1, r = 2; X in r}",
	}, parts)
}

func TestDefinitions10To12MinimalMarkingAndBound(t *testing.T) {
	processes := guardnet.Class{States: []guardnet.PlaceID{0, 1}}
	two, more := of(0, exactly(0), exactly(1), exactly(5)), of(0, atLeast(1), exactly(1), exactly(5))
	assert.Equal(t, guardnet.Marking{2, 1, 5}, more.Minimal())
	assert.Equal(t, exactly(2), two.Bound(processes))
	assert.Equal(t, atLeast(3), more.Bound(processes))
}

func TestDefinition13Limits(t *testing.T) {
	for op, want := range map[guardnet.Op]int64{
		guardnet.GreaterEqual: 3, guardnet.Less: 3,
		guardnet.LessEqual: 4, guardnet.Equal: 4, guardnet.NotEqual: 4, guardnet.Greater: 4,
	} {
		net := sharedPlaces("guarded", "taken", "unread")
		net.Transitions = []guardnet.Transition{{
			When: guardnet.Comparison(guardnet.Count(0), op, 3), Take: []guardnet.Tokens{{Place: 1, Count: 2}},
		}}
		assert.Equal(t, Limits{want, 2, 1}, LimitsOf(net), "guard %v 3", op)
	}
}

func TestFormatSpellsVariables(t *testing.T) {
	net := sharedPlaces("busy", "level", "empty")
	net.Places[0].Domain = &guardnet.Domain{Max: 1, Names: []string{"false", "true"}}
	net.Places[1].Domain = &guardnet.Domain{Min: -2, Max: 2}
	assert.Equal(t, "{busy = false, level = -1}", of(NoX, exactly(0), exactly(1), exactly(0)).Format(net))
}

// The remaining tests hold each operation to its definition on all the
// markings of three places up to a size that is beyond every count drawn.

func randomPredicate(r *rand.Rand, x guardnet.PlaceID) Predicate {
	count := func() Count { return Count{r.Int64N(3), r.IntN(2) == 0} }
	return of(x, count(), count(), count())
}

func markings(p Predicate, most int64) (all []guardnet.Marking) {
	for i := range most * most * most {
		if m := (guardnet.Marking{i % most, i / most % most, i / most / most}); p.Contains(m) {
			all = append(all, m)
		}
	}
	return all
}

func covers(m, n guardnet.Marking) bool { return m[0] >= n[0] && m[1] >= n[1] && m[2] >= n[2] }

func TestRelationsFollowTheirDefinitions(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		p, q := randomPredicate(r, 1), randomPredicate(r, 1)
		inP, inQ := markings(p, 6), markings(q, 6)
		outside := slices.DeleteFunc(slices.Clone(inP), q.Contains)
		require.Equal(t, len(outside) == 0, p.IncludedIn(q), "%v %v", p, q)
		require.Equal(t, len(outside) < len(inP), p.Meets(q), "%v %v", p, q)
		superior := covers(inP[0], inQ[0]) && covers(inP[len(inP)-1], inQ[len(inQ)-1])
		require.Equal(t, superior, p.SuperiorTo(q), "%v %v", p, q)

		var rest []guardnet.Marking
		for part := range p.Minus(q) {
			rest = append(rest, markings(part, 6)...)
		}
		slices.SortFunc(rest, slices.Compare)
		slices.SortFunc(outside, slices.Compare)
		require.True(t, slices.EqualFunc(outside, rest, slices.Equal), "%v %v", p, q)

		q.X = 0
		require.False(t, p.IncludedIn(q) || p.Meets(q) || p.SuperiorTo(q) || p.Equal(q))
	}
}

func randomComparison(r *rand.Rand, coefs ...int64) guardnet.Cond {
	sum := guardnet.Number(r.Int64N(3) - 1)
	for place := range guardnet.PlaceID(3) {
		sum, _ = sum.Add(coefs[r.IntN(len(coefs))], guardnet.Count(place))
	}
	return guardnet.Comparison(sum, guardnet.Op(r.IntN(6)), r.Int64N(9)-4)
}

func TestProperties1And2SplittingDecidesGuards(t *testing.T) {
	r, net := rand.New(rand.NewPCG(2, 2)), sharedPlaces("p", "q", "r")
	for range 300 {
		guard := guardnet.AnyOf(randomComparison(r, 0, 1, 2), guardnet.Negation(randomComparison(r, 0, -1, -2)))
		limits := Limits{1, 1, 1}
		limits.Raise(net, guard)
		p := randomPredicate(r, guardnet.PlaceID(r.IntN(4)-1))
		var all []guardnet.Marking
		for part := range p.Split(limits) {
			require.True(t, part.Elementary(limits))
			holds, decided := part.Decide(guard)
			require.True(t, decided, "%v %v", part, guard)
			for _, m := range markings(part, 8) {
				require.True(t, holds == guard.Holds(m, nil), "%v %v", m, guard)
				all = append(all, m)
			}
		}
		want := markings(p, 8)
		slices.SortFunc(all, slices.Compare)
		slices.SortFunc(want, slices.Compare)
		require.Equal(t, want, all)
	}
}

func TestDecideIsNeverWrong(t *testing.T) {
	r, decisions := rand.New(rand.NewPCG(3, 3)), 0
	for range 2000 {
		guard, p := randomComparison(r, -2, -1, 0, 1, 2), randomPredicate(r, 0)
		if holds, decided := p.Decide(guard); decided {
			decisions++
			require.False(t, slices.ContainsFunc(markings(p, 10), func(m guardnet.Marking) bool {
				return guard.Holds(m, nil) != holds
			}), "%v %v", p, guard)
		}
	}
	assert.Greater(t, decisions, 500)
}
