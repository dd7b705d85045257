package lp

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/internal/work"
)

const (
	unknowns = 3
	box      = 3
)

// problem has its first variables in a small box, so that all points can be tried.
type problem struct {
	*Simplex
	sums [][]Term
}

func randomProblem(r *rand.Rand, maxCoef int64) problem {
	p := problem{Simplex: New(unknowns, work.NewMeter(context.Background(), work.Unlimited))}
	for v := range Var(unknowns) {
		p.Tighten(v, Interval{-box, box})
	}
	for i := range 4 {
		var sum []Term
		for range 3 {
			sum = append(sum, Term{Var(r.IntN(unknowns + i)), r.Int64N(2*maxCoef+1) - maxCoef})
		}
		p.sums = append(p.sums, sum)
		p.Define(sum)
	}
	return p
}

func (p problem) points(yield func([]int64) bool) {
	const side = 2*box + 1
	for code := range int64(side * side * side) {
		point := []int64{code%side - box, code/side%side - box, code/side/side - box}
		for _, sum := range p.sums {
			var total int64
			for _, t := range sum {
				total += t.Coef * point[t.Var]
			}
			point = append(point, total)
		}
		if !yield(point) {
			return
		}
	}
}

func randomFormula(r *rand.Rand, depth int) Formula {
	if depth == 0 {
		lo := r.Int64N(13) - 6
		return Is(Var(r.IntN(unknowns+4)), []Interval{AtLeast(lo), AtMost(lo), Exactly(lo), {lo, lo + 2}}[r.IntN(4)])
	}
	f := Join(Kind(r.IntN(2)), randomFormula(r, depth-1), randomFormula(r, r.IntN(depth)), randomFormula(r, 0))
	if r.IntN(4) == 0 {
		return f.Not()
	}
	return f
}

func satisfies(point []int64, f *Formula) bool {
	if f.Kind == Bound {
		return f.In.Has(point[f.Var])
	}
	for i := range f.Args {
		if satisfies(point, &f.Args[i]) == (f.Kind == Or) {
			return f.Kind == Or
		}
	}
	return f.Kind == And
}

func TestCasesCoverExactlyTheSolutions(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		p := randomProblem(r, 3)
		for range 5 {
			f := randomFormula(r, 3)
			var cases []Formula
			solved := false
			p.Cases(&f, func() bool {
				var bounds []Formula
				for v := range Var(len(p.vars)) {
					bounds = append(bounds, Is(v, p.Bounds(v)))
				}
				cases = append(cases, Join(And, bounds...))
				status := p.CheckInteger(1000)
				require.NotEqual(t, Undecided, status)
				solved = solved || status == Feasible
				return true
			})
			covered, negation, solvable := Join(Or, cases...), f.Not(), false
			for point := range p.points {
				want := satisfies(point, &f)
				solvable = solvable || want
				if satisfies(point, &covered) != want || satisfies(point, &negation) == want {
					t.Fatalf("%v differs at %v", f, point)
				}
			}
			require.Equal(t, solvable, solved)
		}
	}
}

func TestOverflowIsNeverInfeasible(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	undecided := 0
	for range 300 {
		p := randomProblem(r, 5000)
		for point := range p.points {
			if r.IntN(40) != 0 {
				continue
			}
			mark := p.Mark()
			for v := unknowns; v < len(point); v++ {
				require.True(t, p.Tighten(Var(v), Exactly(point[v])))
			}
			status := p.CheckInteger(100)
			require.NotEqual(t, Infeasible, status)
			if status == Undecided {
				undecided++
			}
			p.Undo(mark)
		}
	}
	require.Positive(t, undecided, "the numbers were too small to overflow")
}
