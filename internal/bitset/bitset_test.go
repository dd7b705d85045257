package bitset_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/internal/bitset"
)

func TestSetsAgreeWithPlainTablesAroundWordBoundaries(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{0, 1, 63, 64, 65, 128, 130} {
		draw := func() (bitset.Set, []bool) {
			set, table := bitset.Full(n), make([]bool, n)
			for i := range n {
				if set.Remove(i); r.IntN(2) == 0 {
					set.Add(i)
					table[i] = true
				}
			}
			return set, table
		}
		check := func(set bitset.Set, has func(int) bool) {
			var want []int
			for i := range n {
				require.Equal(t, has(i), set.Has(i))
				if has(i) {
					want = append(want, i)
				}
			}
			require.Equal(t, want, slices.Collect(set.All()))
			require.Equal(t, len(want), set.Count())
		}
		a, inA := draw()
		b, inB := draw()
		check(a.Not(), func(i int) bool { return !inA[i] })
		check(a.And(b), func(i int) bool { return inA[i] && inB[i] })
		check(a.Or(b), func(i int) bool { return inA[i] || inB[i] })
		check(a, func(i int) bool { return inA[i] })
		require.True(t, a.Or(a.Not()).Equal(bitset.Full(n)))
		require.Equal(t, n == 0, a.Equal(a.Not()))
	}
}
