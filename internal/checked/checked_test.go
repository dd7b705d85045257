package checked_test

import (
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/internal/checked"
)

func TestArithmeticAgreesWithBigNumbersAtTheEdges(t *testing.T) {
	edges := []int64{math.MinInt64}
	for _, n := range []int64{0, 1, 2, 6, 1 << 31, 1 << 32, 3037000499, 3037000500, 1<<62 - 1, 1 << 62, math.MaxInt64} {
		edges = append(edges, n, -n)
	}
	agrees := func(want *big.Int, fits bool, got int64, ok bool) bool {
		return ok == fits && (!ok || got == want.Int64())
	}
	for _, a := range edges {
		for _, b := range edges {
			sum, product := new(big.Int).Add(big.NewInt(a), big.NewInt(b)), new(big.Int).Mul(big.NewInt(a), big.NewInt(b))
			got, ok := checked.Add(a, b)
			require.True(t, agrees(sum, sum.IsInt64(), got, ok), "%d + %d", a, b)
			got, ok = checked.Mul(a, b)
			require.True(t, agrees(product, product.BitLen() < 64, got, ok), "%d * %d", a, b)
			for _, c := range edges {
				total := new(big.Int).Add(product, big.NewInt(c))
				got, ok = checked.MulAdd(c, a, b)
				require.True(t, agrees(total, product.BitLen() < 64 && total.IsInt64(), got, ok), "%d + %d * %d", c, a, b)
			}
			if a != math.MinInt64 && b != math.MinInt64 {
				require.Equal(t, new(big.Int).GCD(nil, nil, big.NewInt(a), big.NewInt(b)).Int64(), checked.GCD(a, b))
			}
		}
	}
}

func TestDivisionRoundsAsItSays(t *testing.T) {
	for a := int64(-7); a <= 7; a++ {
		for b := int64(1); b <= 4; b++ {
			exact := float64(a) / float64(b)
			require.EqualValues(t, math.Floor(exact), checked.FloorDiv(a, b), "%d / %d", a, b)
			require.EqualValues(t, math.Ceil(exact), checked.CeilDiv(a, b), "%d / %d", a, b)
			require.Equal(t, a, b*checked.FloorDiv(a, b)+checked.Mod(a, b), "%d mod %d", a, b)
		}
	}
}
