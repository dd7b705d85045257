package counting

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/explicit"
)

func TestCircuitsAgreeWithArithmetic(t *testing.T) {
	const wide = `
parameters: {K: {min: 1}}
places: {a: 0, b: 3, c: 0, d: 1, e: K}
transitions:
  s: {give: a}
  t: {take: a, give: {b: 1000}}
  u: {take: b, give: {c: 999999937}}
  v: {set: {d: d + d + a}}`
	q := query(t, wide, "true", 1<<40)
	s, err := NewSpace(q.Net, q.Values, q.X, nil)
	require.NoError(t, err)
	dice := rand.New(rand.NewPCG(1, 1))
	for _, size := range []int{1, 64, 100, 1000, 64*strip + 100} {
		require.ErrorIs(t, s.Survey(t.Context(), Limits{MaxStates: size}).Err, ErrMaxStates)
		for range 60 {
			cond := randomComparison(dice, s.Marking(explicit.Node(dice.IntN(s.store.size))), q.Values)
			if dice.IntN(3) == 0 {
				other := randomComparison(dice, s.Marking(explicit.Root), q.Values)
				cond = guardnet.Cond{Kind: guardnet.CondKind(dice.IntN(2)), Args: []guardnet.Cond{cond, guardnet.Negation(other)}}
			}
			set := s.atom(t.Context(), &ctl.Formula{Kind: ctl.Condition, Cond: cond})
			for n := range s.store.size {
				if counts := s.countsAt(explicit.Node(n)); cond.Holds(counts, q.Values) != set.Has(n) {
					t.Fatalf("%+v is not %t in %v", cond, set.Has(n), counts)
				}
			}
		}
	}
	require.Greater(t, s.store.width, 1)
}

// randomComparison returns one whose bound is close to its sum in a marking.
func randomComparison(dice *rand.Rand, near guardnet.Marking, values guardnet.Values) guardnet.Cond {
	coefs := []int64{1, 1, -1, -1, 2, -3, 1000, 1 << 30, math.MinInt64 + 1}
	sum := guardnet.Number(dice.Int64N(5) - 2)
	for _, p := range dice.Perm(len(near))[:dice.IntN(4)] {
		sum, _ = sum.Add(coefs[dice.IntN(len(coefs))], guardnet.Count(guardnet.PlaceID(p)))
	}
	sum, _ = sum.Add(dice.Int64N(3)-1, guardnet.Parameter(0))
	value, _ := sum.Eval(near, values)
	return guardnet.Comparison(sum, guardnet.Op(dice.IntN(6)), value+dice.Int64N(3)-1)
}
