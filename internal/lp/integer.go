package lp

import "github.com/symcheck/symcheck/internal/checked"

// CheckInteger decides the bounds over the integers, by branch and bound with
// at most the given number of branchings. After Feasible, every Value is whole.
func (s *Simplex) CheckInteger(branchings int) Status { return s.branch(&branchings) }

func (s *Simplex) branch(budget *int) Status {
	if status := s.Check(); status != Feasible {
		return status
	}
	var fractional *row
	for i := range s.rows {
		r := &s.rows[i]
		if r.scale == 1 || r.value%r.scale == 0 {
			continue
		}
		if s.indivisible(r) {
			return Infeasible
		}
		if fractional == nil || r.basic < fractional.basic {
			fractional = r
		}
	}
	if fractional == nil {
		return Feasible
	}
	if *budget--; *budget < 0 {
		return Undecided
	}
	v, floor := fractional.basic, checked.FloorDiv(fractional.value, fractional.scale)
	result := Infeasible
	for _, half := range [...]Interval{AtMost(floor), AtLeast(floor + 1)} {
		mark := s.Mark()
		status := Infeasible
		if s.Tighten(v, half) {
			status = s.branch(budget)
		}
		s.Undo(mark)
		if status == Feasible {
			return Feasible
		}
		if status == Undecided {
			result = Undecided
		}
	}
	return result
}

// indivisible reports that no integers solve the row: the variables that can
// still change move its value only by multiples of a number that misses it.
func (s *Simplex) indivisible(r *row) bool {
	stride := r.scale
	for j, c := range r.coefs {
		if c != 0 && !s.vars[s.columns[j]].bounds.Single() {
			if stride = checked.GCD(stride, c); stride == 1 {
				return false
			}
		}
	}
	return r.value%stride != 0
}
