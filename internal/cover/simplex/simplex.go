// Package simplex is a sparse dual simplex in floating point, for a series of
// problems that differ in the bounds of their rows. Its answers are proposals:
// the caller checks in exact arithmetic whatever it relies on.
package simplex

import "math"

// Entry is a coefficient of a sparse row or column.
type Entry struct {
	Index int32
	Value float64
}

// Status is the outcome of Solve.
type Status uint8

const (
	// Undecided means that the work ran out or the numbers went astray.
	Undecided Status = iota
	// Feasible means that Activity describes a solution.
	Feasible
	// Infeasible means that Conflict explains why there is none.
	Infeasible
)

const (
	feasibilityTolerance = 1e-7
	pivotTolerance       = 1e-7
	zeroTolerance        = 1e-11
	nonbasic             = -1
)

// Solver minimises the sum of x subject to x ≥ 0 and bounds on each row of Ax.
// Inside, row i has a slack s with (Ax)ᵢ + s = 0. The variables are numbered
// columns first, then slacks.
type Solver struct {
	columns, rows [][]Entry

	// By variable.
	lower, upper []float64
	value        []float64 // of a nonbasic variable
	reduced      []float64
	position     []int32 // in basis, or nonbasic
	alpha        []float64

	// By position in the basis.
	basis  []int32
	basic  []float64 // values
	weight []float64 // Devex reference weights
	rho    []float64
	column []float64

	inverse  etaFile
	pivots   int // since the inverse was rebuilt
	stale    bool
	touched  []int32 // the variables whose alpha may not be zero
	conflict []Entry
	work     int
}

// New returns a solver for the given columns, with every row unbounded.
func New(rows int, columns [][]Entry) *Solver {
	s := &Solver{columns: columns, rows: make([][]Entry, 0, rows)}
	byRow := make([][]Entry, rows)
	for j, column := range columns {
		for _, e := range column {
			byRow[e.Index] = append(byRow[e.Index], Entry{int32(j), e.Value})
		}
		// Slightly different costs keep the dual from stalling on ties.
		s.addVariable(0, 1+float64(uint32(j)*2654435761>>16)/(1<<16)/64, nonbasic)
	}
	for _, row := range byRow {
		s.addSlack(row)
	}
	return s
}

func (s *Solver) addVariable(lower, cost float64, position int32) {
	s.lower = append(s.lower, lower)
	s.upper = append(s.upper, math.Inf(1))
	s.value = append(s.value, 0)
	s.reduced = append(s.reduced, cost)
	s.position = append(s.position, position)
	s.alpha = append(s.alpha, 0)
}

func (s *Solver) addSlack(row []Entry) {
	s.basis = append(s.basis, int32(len(s.lower)))
	s.addVariable(math.Inf(-1), 0, int32(len(s.rows)))
	s.rows = append(s.rows, row)
	s.basic = append(s.basic, 0)
	s.weight = append(s.weight, 1)
	s.rho = append(s.rho, 0)
	s.column = append(s.column, 0)
}

// AddSum adds an unbounded row that is a weighted sum of rows, and returns its
// index.
func (s *Solver) AddSum(parts []Entry) int {
	sum := make([]float64, len(s.columns))
	for _, part := range parts {
		for _, e := range s.rows[part.Index] {
			sum[e.Index] += float64(part.Value * e.Value)
		}
	}
	index := len(s.rows)
	var row []Entry
	for j, value := range sum {
		if value != 0 {
			row = append(row, Entry{int32(j), value})
			s.columns[j] = append(s.columns[j], Entry{int32(index), value})
		}
	}
	s.addSlack(row)
	s.stale = true
	s.work += len(sum)
	return index
}

// Bound confines a row to the range from lower to upper, which may be infinite.
func (s *Solver) Bound(row int, lower, upper float64) {
	v := len(s.columns) + row
	s.lower[v], s.upper[v] = -upper, -lower
}

// Activity returns the value of a row in the solution.
func (s *Solver) Activity(row int) float64 {
	v := len(s.columns) + row
	if p := s.position[v]; p != nonbasic {
		return -s.basic[p]
	}
	return -s.value[v]
}

// Conflict returns weights y of rows such that no column of yA is positive,
// while the bounds of the rows force yAx to be positive: the lower bounds
// where y is positive, the upper where it is negative.
func (s *Solver) Conflict() []Entry { return s.conflict }

// Solve starts from the last basis. It tells spend how much work each step
// was, and stops if spend returns false.
func (s *Solver) Solve(spend func(work int) bool) Status {
	if s.stale {
		s.invert()
	}
	s.computeValues()
	for range 1000 + 20*len(s.rows) {
		work := s.work + len(s.rows)
		s.work = 0
		if !spend(work) {
			break
		}
		p, excess := s.leaving()
		if p < 0 {
			return Feasible
		}
		s.priceRow(p)
		entering := s.entering(excess)
		if entering < 0 {
			s.recordConflict(excess)
			return Infeasible
		}
		if !s.pivot(p, entering, excess) || s.pivots > 40+len(s.rows)/32 {
			s.invert()
			s.computeValues()
		}
	}
	return Undecided
}

// computeValues puts each nonbasic slack on a bound and solves for the rest.
func (s *Solver) computeValues() {
	for i := range s.rows {
		s.basic[i] = 0
		if v := len(s.columns) + i; s.position[v] == nonbasic {
			s.settle(v)
			s.basic[i] = -s.value[v]
		}
	}
	s.work += len(s.rows) + s.inverse.solve(s.basic, 0)
}

// settle picks the bound that the reduced cost asks for. If that bound is
// infinite it changes the cost instead, which leaves feasibility as it is.
func (s *Solver) settle(v int) {
	hasLower, hasUpper := !math.IsInf(s.lower[v], 0), !math.IsInf(s.upper[v], 0)
	switch {
	case hasUpper && (s.reduced[v] <= 0 || !hasLower):
		s.value[v], s.reduced[v] = s.upper[v], min(s.reduced[v], 0)
	case hasLower:
		s.value[v], s.reduced[v] = s.lower[v], max(s.reduced[v], 0)
	default:
		s.value[v], s.reduced[v] = 0, 0
	}
}

func (s *Solver) recordConflict(excess float64) {
	s.conflict = s.conflict[:0]
	for i, y := range s.rho {
		if math.Abs(y) > pivotTolerance {
			s.conflict = append(s.conflict, Entry{int32(i), y * math.Copysign(1, excess)})
		}
	}
}
