package certificate

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/coarse"
	"github.com/symcheck/symcheck/internal/lp"
	"github.com/symcheck/symcheck/internal/work"
)

// maxEntries bounds the square matrices that looking for laws takes.
const maxEntries = 1 << 20

// law is "sum op 0" or, if modulus is above 1, that it divides the sum.
type law struct {
	sum     guardnet.Sum
	op      guardnet.Op
	modulus int64
}

// lawsOf returns laws that hold of just the solutions of the state equation
// m = m0 + C·x, with x whole and not negative, or false if it finds none such.
//
// Diagonalising U·C·V = D gives the equations and congruences under which
// some whole x exists. An entry of x that is the same in all solutions is a
// linear function of m, which must not be negative. The other entries do not
// matter if a cycle C·x = 0 uses them all, since it can be added at will.
func lawsOf(system *coarse.System, meter *work.Meter) ([]law, bool) {
	places, columns := len(system.Net.Places), len(system.Columns)
	if places*places+columns*columns > maxEntries {
		return nil, false
	}
	d := diagonalise(places, system.Columns)
	var laws []law
	// gained turns weights on the places into the sum of m - m0 that they give.
	gained := func(weights []int64) guardnet.Sum {
		var sum guardnet.Sum
		for p, weight := range weights {
			var okNow, okThen bool
			sum, okNow = sum.Add(weight, guardnet.Count(guardnet.PlaceID(p)))
			sum, okThen = sum.Add(-weight, system.Net.Places[p].Initial)
			d.fits = d.fits && okNow && okThen
		}
		return sum
	}
	scale := int64(1)
	for i, row := range d.left {
		if i >= d.rank {
			laws = append(laws, law{sum: gained(row), op: guardnet.Equal})
		} else if modulus := max(d.matrix[i][i], -d.matrix[i][i]); modulus > 1 {
			laws = append(laws, law{sum: gained(row), modulus: modulus})
			scale = d.mulAdd(0, scale, modulus/checked.GCD(scale, modulus))
		}
	}
	cycle := make([]lp.Interval, columns)
	for j := range columns {
		if cycle[j] = lp.AtLeast(1); slices.ContainsFunc(d.right[d.rank:], func(kernel []int64) bool { return kernel[j] != 0 }) {
			continue
		}
		weights := make([]int64, places)
		for i := range d.rank {
			d.addTo(weights, d.mulAdd(0, d.right[i][j], scale/d.matrix[i][i]), d.left[i])
		}
		cycle[j], laws = lp.Exactly(0), append(laws, law{sum: gained(weights), op: guardnet.GreaterEqual})
	}
	return laws, d.fits && hasCycle(places, system.Columns, cycle, meter)
}

// hasCycle reports whether multiples within the given bounds can cancel out.
func hasCycle(places int, columns []coarse.Change, bounds []lp.Interval, meter *work.Meter) bool {
	solver, rows := lp.New(len(columns), meter), make([][]lp.Term, places)
	for j, column := range columns {
		solver.Tighten(lp.Var(j), bounds[j])
		for _, term := range column {
			rows[term.ID] = append(rows[term.ID], lp.Term{Var: lp.Var(j), Coef: term.Coef})
		}
	}
	for _, row := range rows {
		if len(row) > 0 {
			solver.Tighten(solver.Define(row), lp.Exactly(0))
		}
	}
	return solver.Check() == lp.Feasible
}

// diagonal is U·C·V = D, with U and V invertible over the integers.
type diagonal struct {
	// matrix is D, left holds the rows of U, and right the columns of V.
	matrix, left, right [][]int64
	// rank counts the entries of D that are not 0. They come first.
	rank int
	// fits is false if a number has grown too large to be of use.
	fits bool
}

func diagonalise(places int, columns []coarse.Change) *diagonal {
	d := &diagonal{left: identity(places), right: identity(len(columns)), fits: true}
	for range places {
		d.matrix = append(d.matrix, make([]int64, len(columns)))
	}
	for j, column := range columns {
		for _, term := range column {
			d.matrix[term.ID][j] = term.Coef
		}
	}
	// Each pass leaves remainders smaller than the pivot, or none.
	for d.fits && d.choosePivot() {
		k, clean := d.rank, true
		pivot := d.matrix[k][k]
		for i := k + 1; i < places; i++ {
			times := -d.matrix[i][k] / pivot
			d.addTo(d.matrix[i], times, d.matrix[k])
			d.addTo(d.left[i], times, d.left[k])
			clean = clean && d.matrix[i][k] == 0
		}
		for j := k + 1; clean && j < len(columns); j++ {
			d.addTo(d.right[j], -d.matrix[k][j]/pivot, d.right[k])
			d.matrix[k][j] %= pivot
			clean = d.matrix[k][j] == 0
		}
		if clean {
			d.rank++
		}
	}
	return d
}

// choosePivot swaps the smallest entry that is left into place, if there is one.
func (d *diagonal) choosePivot() bool {
	k, row, column, least := d.rank, 0, 0, int64(0)
	for i := k; i < len(d.left) && least != 1; i++ {
		for j := k; j < len(d.right); j++ {
			if size := max(d.matrix[i][j], -d.matrix[i][j]); size != 0 && (least == 0 || size < least) {
				row, column, least = i, j, size
			}
		}
	}
	if least == 0 {
		return false
	}
	d.matrix[k], d.matrix[row] = d.matrix[row], d.matrix[k]
	d.left[k], d.left[row] = d.left[row], d.left[k]
	d.right[k], d.right[column] = d.right[column], d.right[k]
	for _, entries := range d.matrix {
		entries[k], entries[column] = entries[column], entries[k]
	}
	return true
}

func (d *diagonal) addTo(sum []int64, times int64, vector []int64) {
	for i := 0; times != 0 && i < len(sum); i++ {
		sum[i] = d.mulAdd(sum[i], times, vector[i])
	}
}

func (d *diagonal) mulAdd(a, b, c int64) int64 {
	const large = 1 << 30
	result, ok := checked.MulAdd(a, b, c)
	if !ok || result > large || result < -large {
		d.fits = false
		return 1
	}
	return result
}

func identity(n int) [][]int64 {
	rows := make([][]int64, n)
	for i := range rows {
		rows[i] = make([]int64, n)
		rows[i][i] = 1
	}
	return rows
}
