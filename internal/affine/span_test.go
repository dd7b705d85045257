package affine

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

const width = 5

// rank is Gaussian elimination over the rationals.
func rank(vectors []Vector) int {
	rows := make([][width]big.Rat, len(vectors))
	for i, v := range vectors {
		for j, x := range v {
			rows[i][j].SetInt64(x)
		}
	}
	found := 0
	for i := range rows {
		for lead := range width {
			if rows[i][lead].Sign() == 0 {
				continue
			}
			for k := i + 1; k < len(rows); k++ {
				factor := new(big.Rat).Quo(&rows[k][lead], &rows[i][lead])
				for j := range width {
					rows[k][j].Sub(&rows[k][j], new(big.Rat).Mul(factor, &rows[i][j]))
				}
			}
			found++
			break
		}
	}
	return found
}

func randomVectors(r *rand.Rand, n int, most int64) []Vector {
	vectors := make([]Vector, n)
	for i := range vectors {
		vectors[i] = make(Vector, width)
		for range 3 {
			vectors[i][r.IntN(width)] = r.Int64N(2*most+1) - most
		}
	}
	return vectors
}

func TestSpanAgreesWithRationalElimination(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for range 300 {
		vectors, span := randomVectors(r, 5, 2), NewSpan(width)
		for i, v := range vectors {
			independent := rank(vectors[:i+1]) > rank(vectors[:i])
			require.Equal(t, !independent, span.Holds(v))
			require.Equal(t, independent, span.Add(v))
			equations := span.Equations()
			require.Equal(t, width-rank(vectors[:i+1]), rank(equations))
			for _, equation := range equations {
				product, _ := Dot(equation, vectors[r.IntN(i+1)])
				require.Zero(t, product)
			}
			restricted := Restrict(units(width), v)
			require.Equal(t, width-rank([]Vector{v}), rank(restricted))
			for _, w := range restricted {
				product, _ := Dot(v, w)
				require.Zero(t, product)
			}
		}
	}
}

func TestOverflowOnlyWidens(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	widened := 0
	for range 200 {
		vectors, span := randomVectors(r, 3, 1<<40), NewSpan(width)
		for _, v := range vectors {
			span.Add(v)
		}
		require.Equal(t, rank(span.Basis()), rank(append(vectors, span.Basis()...)))
		require.GreaterOrEqual(t, rank(span.Solutions()), width-rank(vectors))
		if span.widened {
			widened++
		}
	}
	require.Positive(t, widened, "the numbers were too small to overflow")
}
