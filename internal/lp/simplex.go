// Package lp decides linear constraints over integers in exact arithmetic.
//
// It is the simplex of Dutertre and de Moura, "A Fast Linear-Arithmetic Solver
// for DPLL(T)": the equations stay, and questions are asked by tightening and
// restoring bounds, so a run of similar questions costs a few pivots each.
// When a number overflows or the meter runs out, the answer is Undecided.
package lp

import (
	"slices"

	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/work"
)

// Var is an integer variable.
type Var int32

// Term is a variable with its coefficient.
type Term struct {
	Var  Var
	Coef int64
}

// Status is the answer to a question. Only Infeasible is a proof of anything,
// unless a method says otherwise.
type Status uint8

// The answers.
const (
	Undecided Status = iota
	Feasible
	Infeasible
)

// Simplex holds variables with bounds, some defined as sums of others.
type Simplex struct {
	// Meter is charged for every question.
	Meter *work.Meter

	vars    []variable
	columns []Var // the nonbasic variables; their values are always integers
	rows    []row
	trail   []savedBounds
	// settled: the current values respect every bound.
	settled bool
	// stale: an overflow has left the rows meaningless.
	stale bool
}

type variable struct {
	bounds Interval
	basic  bool
	index  int32 // of its row or column
	value  int64 // if nonbasic
	// definition is over earlier variables, and nil for the first ones.
	definition []Term
}

type savedBounds struct {
	v      Var
	bounds Interval
}

// New returns a problem with the free variables 0 to n-1.
func New(n int, meter *work.Meter) *Simplex {
	s := &Simplex{Meter: meter, vars: make([]variable, n), columns: make([]Var, n)}
	for i := range n {
		s.vars[i] = variable{bounds: Everything, index: int32(i)}
		s.columns[i] = Var(i)
	}
	return s
}

// Define returns a new variable that equals the sum of the terms.
func (s *Simplex) Define(terms []Term) Var {
	v := Var(len(s.vars))
	s.vars = append(s.vars, variable{bounds: Everything, definition: terms})
	s.stale = s.stale || !s.appendRow(v)
	return v
}

// Size returns the number of variables.
func (s *Simplex) Size() int { return len(s.vars) }

// Clone returns a copy that shares only the meter.
func (s *Simplex) Clone() *Simplex {
	clone := *s
	clone.vars, clone.columns = slices.Clone(s.vars), slices.Clone(s.columns)
	clone.rows, clone.trail = slices.Clone(s.rows), slices.Clone(s.trail)
	for i := range clone.rows {
		clone.rows[i].coefs = slices.Clone(clone.rows[i].coefs)
	}
	s.Meter.Spend(len(s.rows) * len(s.columns))
	return &clone
}

// Bounds returns the bounds that have been asserted of v.
func (s *Simplex) Bounds(v Var) Interval { return s.vars[v].bounds }

// Tighten asserts that v is in the interval. If that contradicts the bounds of
// v itself, it changes nothing and reports false.
func (s *Simplex) Tighten(v Var, interval Interval) bool {
	old := s.vars[v].bounds
	narrowed := old.Meet(interval)
	if narrowed.Empty() {
		return false
	}
	if narrowed != old {
		s.trail = append(s.trail, savedBounds{v, old})
		s.vars[v].bounds = narrowed
		s.settled = false
	}
	return true
}

// Mark names the present bounds. It grows whenever a bound does change.
type Mark int

// Mark returns a point for Undo to go back to.
func (s *Simplex) Mark() Mark { return Mark(len(s.trail)) }

// Undo restores the bounds as they were at the mark.
func (s *Simplex) Undo(mark Mark) {
	for i := len(s.trail) - 1; i >= int(mark); i-- {
		s.vars[s.trail[i].v].bounds = s.trail[i].bounds
	}
	s.trail = s.trail[:mark]
}

// Value returns the value of v as a fraction, after a Feasible answer.
func (s *Simplex) Value(v Var) (numerator, denominator int64) {
	if x := &s.vars[v]; !x.basic {
		return x.value, 1
	}
	r := &s.rows[s.vars[v].index]
	return r.value, r.scale
}

// Check decides the bounds over the rationals.
func (s *Simplex) Check() Status {
	if s.stale && !s.rebuild() {
		return Undecided
	}
	if s.settled {
		return Feasible
	}
	for j, v := range s.columns {
		x := &s.vars[v]
		if !x.bounds.Has(x.value) && !s.shift(j, x.bounds.Nearest(x.value)) {
			return s.overflowed()
		}
	}
	for s.Meter.Spend(2*len(s.rows) + len(s.columns)) {
		i, low, ok := s.violatedRow()
		if !ok {
			return s.overflowed()
		}
		if i < 0 {
			s.settled = true
			return Feasible
		}
		j := s.slackColumn(&s.rows[i], low)
		if j < 0 {
			return Infeasible
		}
		target := s.vars[s.rows[i].basic].bounds.Hi
		if low {
			target = s.vars[s.rows[i].basic].bounds.Lo
		}
		if !s.pivot(i, j, target) {
			return s.overflowed()
		}
	}
	return Undecided
}

func (s *Simplex) overflowed() Status {
	s.stale = true
	return Undecided
}

// violatedRow returns the row of the first variable that is out of bounds, or
// -1. Taking the first here and in slackColumn is Bland's rule, which cannot cycle.
func (s *Simplex) violatedRow() (index int, low, ok bool) {
	index = -1
	for i := range s.rows {
		r := &s.rows[i]
		if index >= 0 && r.basic > s.rows[index].basic {
			continue
		}
		bounds := s.vars[r.basic].bounds
		floor, ceiling := r.value, r.value
		if r.scale != 1 {
			floor, ceiling = checked.FloorDiv(r.value, r.scale), checked.CeilDiv(r.value, r.scale)
		}
		if floor <= -Infinity || ceiling >= Infinity {
			return 0, false, false
		}
		if floor < bounds.Lo || ceiling > bounds.Hi {
			index, low = i, floor < bounds.Lo
		}
	}
	return index, low, true
}

// slackColumn returns the column of the first variable that can raise or lower the row, or -1.
func (s *Simplex) slackColumn(r *row, raise bool) int {
	best := -1
	for j, coef := range r.coefs {
		if coef == 0 || best >= 0 && s.columns[j] > s.columns[best] {
			continue
		}
		x := &s.vars[s.columns[j]]
		if up := (coef > 0) == raise; up && x.value < x.bounds.Hi || !up && x.value > x.bounds.Lo {
			best = j
		}
	}
	return best
}

// shift gives the variable of column j a new value.
func (s *Simplex) shift(j int, value int64) bool {
	x := &s.vars[s.columns[j]]
	delta := value - x.value
	x.value = value
	s.Meter.Spend(len(s.rows))
	for i := range s.rows {
		if r := &s.rows[i]; r.coefs[j] != 0 {
			var ok bool
			if r.value, ok = checked.MulAdd(r.value, r.coefs[j], delta); !ok {
				return false
			}
		}
	}
	return true
}
