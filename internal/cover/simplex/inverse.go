package simplex

import (
	"cmp"
	"math"
	"slices"
)

// etaFile is the inverse of the basis in product form.
type etaFile struct {
	etas    []eta
	entries []Entry
}

// eta is an identity matrix with one column replaced: pivot in the given row,
// and entries[from:to] elsewhere.
type eta struct {
	row, from, to int32
	pivot         float64
}

// push appends the eta of a dense column and returns its other entries.
func (f *etaFile) push(row int, column []float64) []Entry {
	from := len(f.entries)
	for i, value := range column {
		if value != 0 && i != row && math.Abs(value) > zeroTolerance {
			f.entries = append(f.entries, Entry{int32(i), value})
		}
	}
	f.etas = append(f.etas, eta{int32(row), int32(from), int32(len(f.entries)), column[row]})
	return f.entries[from:]
}

func (f *etaFile) pushSparse(row int32, column []Entry) {
	next := eta{row: row, from: int32(len(f.entries))}
	for _, e := range column {
		if e.Index == row {
			next.pivot = e.Value
		} else {
			f.entries = append(f.entries, e)
		}
	}
	next.to = int32(len(f.entries))
	f.etas = append(f.etas, next)
}

// solve multiplies x by the inverses of the etas from first on, and returns
// the work done.
func (f *etaFile) solve(x []float64, first int) int {
	work := len(f.etas) - first
	for _, t := range f.etas[first:] {
		if x[t.row] == 0 {
			continue
		}
		scale := x[t.row] / t.pivot
		if math.Abs(scale) <= zeroTolerance {
			x[t.row] = 0
			continue
		}
		x[t.row] = scale
		for _, e := range f.entries[t.from:t.to] {
			x[e.Index] -= float64(scale * e.Value)
		}
		work += int(t.to - t.from)
	}
	return work / 2
}

// solveTransposed multiplies the row y by the inverse, and returns the work done.
func (f *etaFile) solveTransposed(y []float64) int {
	for k := len(f.etas) - 1; k >= 0; k-- {
		t := &f.etas[k]
		sum := y[t.row]
		for _, e := range f.entries[t.from:t.to] {
			sum -= float64(y[e.Index] * e.Value)
		}
		if sum != 0 {
			sum /= t.pivot
		}
		y[t.row] = sum
	}
	return len(f.etas) + len(f.entries)/2
}

// inversion is the part of the basis that has no eta yet.
type inversion struct {
	*Solver
	// Each count is of the open columns in an open row, or the reverse. It is
	// negative once the row or column is closed.
	inRow    []int32
	inColumn map[int32]int32
	members  [][]int32 // the basic columns of each open row
}

type placement struct{ row, column int32 }

// invert rebuilds the inverse. Most of a net's basis can be ordered as a
// triangle, whose etas are its own columns; only the rest fills in.
func (s *Solver) invert() {
	s.inverse.etas, s.inverse.entries = s.inverse.etas[:0], s.inverse.entries[:0]
	s.pivots, s.stale = 0, false
	inv, columns := s.openBasis()
	for _, at := range inv.peelRows() {
		s.inverse.pushSparse(at.row, s.columns[at.column])
	}
	last := inv.peelColumns(columns)
	inv.eliminate(columns)
	for _, at := range slices.Backward(last) {
		s.inverse.pushSparse(at.row, s.columns[at.column])
	}
	for i, count := range inv.inRow {
		if count >= 0 { // the basis was singular
			slack := int32(len(s.columns) + i)
			inv.basis[i], s.position[slack], s.reduced[slack] = slack, int32(i), 0
		}
	}
	s.work += 4*len(s.rows) + 16*len(s.inverse.entries)
}

func (s *Solver) openBasis() (inv inversion, columns []int32) {
	inv = inversion{s, make([]int32, len(s.rows)), map[int32]int32{}, make([][]int32, len(s.rows))}
	for _, v := range s.basis {
		if int(v) < len(s.columns) {
			columns = append(columns, v)
		}
	}
	for i := range s.rows {
		s.weight[i] = 1
		if slack := int32(len(s.columns) + i); s.position[slack] != nonbasic {
			inv.inRow[i], s.basis[i], s.position[slack] = -1, slack, int32(i)
		}
	}
	for _, j := range columns {
		count := int32(0)
		for _, e := range s.columns[j] {
			if inv.inRow[e.Index] >= 0 {
				inv.inRow[e.Index]++
				inv.members[e.Index] = append(inv.members[e.Index], j)
				count++
			}
		}
		inv.inColumn[j] = count
	}
	return inv, columns
}

// place makes a column basic in a row, and closes both.
func (inv inversion) place(at placement) {
	inv.basis[at.row], inv.position[at.column] = at.column, at.row
	inv.inRow[at.row], inv.inColumn[at.column] = -1, -1
	for _, e := range inv.columns[at.column] {
		inv.inRow[e.Index]--
	}
	for _, j := range inv.members[at.row] {
		inv.inColumn[j]--
	}
}

// peelRows places the columns that are alone in some row.
func (inv inversion) peelRows() (placed []placement) {
	pending := make([]int32, len(inv.inRow))
	for i := range pending {
		pending[i] = int32(i)
	}
	for k := 0; k < len(pending); k++ {
		i := pending[k]
		if inv.inRow[i] != 1 {
			continue
		}
		open := slices.IndexFunc(inv.members[i], func(j int32) bool { return inv.inColumn[j] >= 0 })
		at := placement{i, inv.members[i][open]}
		inv.place(at)
		placed = append(placed, at)
		for _, e := range inv.columns[at.column] {
			pending = append(pending, e.Index)
		}
	}
	return placed
}

// peelColumns places the columns that have one open row.
func (inv inversion) peelColumns(columns []int32) (placed []placement) {
	pending := slices.Clone(columns)
	for k := 0; k < len(pending); k++ {
		j := pending[k]
		if inv.inColumn[j] != 1 {
			continue
		}
		open := slices.IndexFunc(inv.columns[j], func(e Entry) bool { return inv.inRow[e.Index] >= 0 })
		at := placement{inv.columns[j][open].Index, j}
		inv.place(at)
		placed = append(placed, at)
		pending = append(pending, inv.members[at.row]...)
	}
	return placed
}

// eliminate places the remaining columns, short ones first, each on a large
// entry in a sparse row.
func (inv inversion) eliminate(columns []int32) {
	columns = slices.DeleteFunc(columns, func(j int32) bool { return inv.inColumn[j] < 0 })
	slices.SortStableFunc(columns, func(a, b int32) int { return cmp.Compare(inv.inColumn[a], inv.inColumn[b]) })
	var open []int32
	for i, count := range inv.inRow {
		if count >= 0 {
			open = append(open, int32(i))
		}
	}
	first := len(inv.inverse.etas)
	for _, j := range columns {
		clear(inv.column)
		inv.scatter(j)
		inv.work += len(inv.rows)/4 + len(open) + inv.inverse.solve(inv.column, first)
		k := inv.pivotRow(open)
		if k < 0 {
			inv.position[j], inv.value[j], inv.reduced[j] = nonbasic, 0, 0
			continue
		}
		inv.inverse.push(int(open[k]), inv.column)
		inv.place(placement{open[k], j})
		open = slices.Delete(open, k, k+1)
	}
}

func (inv inversion) pivotRow(open []int32) int {
	largest := 0.0
	for _, i := range open {
		if size := math.Abs(inv.column[i]); size > largest {
			largest = size
		}
	}
	best, enough := -1, max(largest/10, pivotTolerance)
	for k, i := range open {
		if math.Abs(inv.column[i]) >= enough && (best < 0 || inv.inRow[i] < inv.inRow[open[best]]) {
			best = k
		}
	}
	return best
}
