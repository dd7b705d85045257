package simplex

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// planted is a matrix with known weights of its rows that no column raises.
type planted struct {
	*rand.Rand
	matrix  [][]int64 // by row
	weights []int64
	solver  *Solver
}

func plant(seed uint64) *planted {
	p := &planted{Rand: rand.New(rand.NewPCG(seed, 0))}
	rows := 2 + p.IntN(80)
	columns := make([][]Entry, 1+p.IntN(3*rows))
	for range rows {
		p.matrix, p.weights = append(p.matrix, make([]int64, len(columns))), append(p.weights, p.Int64N(4))
	}
	for j := range columns {
		for _, i := range p.Perm(rows)[:min(rows, 4)] {
			p.matrix[i][j] = p.Int64N(5) - 2
		}
		sign := int64(1)
		if p.raise(p.weights, j) > 0 {
			sign = -1
		}
		for i := range rows {
			if p.matrix[i][j] *= sign; p.matrix[i][j] != 0 {
				columns[j] = append(columns[j], Entry{int32(i), float64(p.matrix[i][j])})
			}
		}
	}
	p.solver = New(rows, columns)
	return p
}

func (p *planted) raise(weights []int64, column int) (total int64) {
	for i, w := range weights {
		total += w * p.matrix[i][column]
	}
	return total
}

func (p *planted) addSum() {
	a, b := p.IntN(len(p.matrix)), p.IntN(len(p.matrix))
	p.solver.AddSum([]Entry{{int32(a), 1}, {int32(b), -2}})
	row := make([]int64, len(p.matrix[0]))
	for j := range row {
		row[j] = p.matrix[a][j] - 2*p.matrix[b][j]
	}
	p.matrix, p.weights = append(p.matrix, row), append(p.weights, 0)
}

// bound gives the rows bounds that some x meets or, if spoilt, that the planted
// weights refute.
func (p *planted) bound(spoilt bool) (lower, upper []float64) {
	x := make([]int64, len(p.matrix[0]))
	for j := range x {
		if !spoilt || p.raise(p.weights, j) == 0 {
			x[j] = p.Int64N(5) / 3
		}
	}
	for i, row := range p.matrix {
		value := 0.0
		for j, k := range row {
			value += float64(k * x[j])
		}
		lo, hi := []float64{value, value - 1, math.Inf(-1)}[p.IntN(3)], []float64{value, value + 1, math.Inf(1)}[p.IntN(3)]
		if spoilt && p.weights[i] > 0 {
			lo, hi = value+1, math.Inf(1)
		}
		p.solver.Bound(i, lo, hi)
		lower, upper = append(lower, lo), append(upper, hi)
	}
	return lower, upper
}

// proves reports whether the conflict, in whole numbers, refutes the bounds.
func (p *planted) proves(lower, upper []float64) bool {
	whole, ok := Integers(p.solver.Conflict())
	weights, least := make([]int64, len(p.matrix)), 0.0
	for k, y := range whole {
		i := p.solver.Conflict()[k].Index
		weights[i] = y
		least += min(float64(y)*lower[i], float64(y)*upper[i])
	}
	for j := range p.matrix[0] {
		ok = ok && p.raise(weights, j) <= 0
	}
	return ok && least > 0
}

func TestSeriesOfPlantedProblems(t *testing.T) {
	conflicts, proofs := 0, 0
	for seed := range uint64(100) {
		p := plant(seed)
		for round := range 10 {
			spoilt := round%2 == 1 && slices.Max(p.weights) > 0
			if round%3 == 2 {
				p.addSum()
			}
			lower, upper := p.bound(spoilt)
			status := p.solver.Solve(func(int) bool { return true })
			if spoilt {
				require.Equal(t, Infeasible, status, "seed %d", seed)
				if conflicts++; p.proves(lower, upper) {
					proofs++
				}
				continue
			}
			require.Equal(t, Feasible, status, "seed %d", seed)
			for i := range lower {
				require.InDelta(t, min(max(p.solver.Activity(i), lower[i]), upper[i]), p.solver.Activity(i), 1e-6, "seed %d", seed)
			}
		}
	}
	t.Logf("%d of %d conflicts are exact", proofs, conflicts)
	require.Greater(t, proofs, conflicts*9/10)
}

func TestSolveStopsWhenToldTo(t *testing.T) {
	p := plant(1)
	p.bound(false)
	require.Equal(t, Undecided, p.solver.Solve(func(int) bool { return false }))
}

func TestIntegers(t *testing.T) {
	whole, ok := Integers([]Entry{{0, 1.0 / 3}, {1, -0.5 + 1e-12}, {2, 9.0 / 7}})
	require.True(t, ok)
	require.Equal(t, []int64{14, -21, 54}, whole)
	_, ok = Integers([]Entry{{0, 1e-6}, {1, 1e9}})
	require.False(t, ok)
}
