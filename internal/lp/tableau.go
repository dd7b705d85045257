package lp

import "github.com/symcheck/symcheck/internal/checked"

// maxCoef bounds the entries of a row, so that a*b + c*d cannot overflow.
const maxCoef = 1<<31 - 1

// row says: scale * basic = the sum of coefs[j] * columns[j] = value. scale is positive.
type row struct {
	basic Var
	scale int64
	coefs []int64
	value int64
}

// appendRow makes v basic, writing its definition over the present columns.
func (s *Simplex) appendRow(v Var) bool {
	r := row{basic: v, scale: 1, coefs: make([]int64, len(s.columns))}
	s.Meter.Spend(len(s.columns) * len(s.vars[v].definition))
	for _, t := range s.vars[v].definition {
		factor, ok := checked.Mul(t.Coef, r.scale)
		if !ok || factor > maxCoef || factor < -maxCoef {
			return false
		}
		if x := &s.vars[t.Var]; x.basic {
			r.combine(factor, &s.rows[x.index])
		} else {
			r.coefs[x.index] += factor
		}
		if !r.reduce() {
			return false
		}
	}
	s.vars[v].basic, s.vars[v].index = true, int32(len(s.rows))
	s.rows = append(s.rows, r)
	return s.evaluate(&s.rows[len(s.rows)-1])
}

// combine adds factor times the basic variable of other to the right-hand side.
func (r *row) combine(factor int64, other *row) {
	coefs := r.coefs[:len(other.coefs)]
	for j, c := range other.coefs {
		coefs[j] = coefs[j]*other.scale + factor*c
	}
	r.scale *= other.scale
}

// reduce brings the row to lowest terms and reports whether its entries are small enough.
func (r *row) reduce() bool {
	divisor := r.scale
	for j := 0; divisor != 1 && j < len(r.coefs); j++ {
		divisor = checked.GCD(divisor, r.coefs[j])
	}
	if divisor != 1 {
		r.scale /= divisor
		for j := range r.coefs {
			r.coefs[j] /= divisor
		}
	}
	magnitudes := r.scale
	for _, c := range r.coefs {
		magnitudes |= max(c, -c)
	}
	return magnitudes <= maxCoef
}

func (s *Simplex) evaluate(r *row) bool {
	r.value = 0
	for j, c := range r.coefs {
		if c != 0 {
			var ok bool
			if r.value, ok = checked.MulAdd(r.value, c, s.vars[s.columns[j]].value); !ok {
				return false
			}
		}
	}
	return true
}

// pivot swaps the basic variable of row i, which takes the given value, with
// the variable of column j.
func (s *Simplex) pivot(i, j int, value int64) bool {
	r := &s.rows[i]
	leaving, entering := r.basic, s.columns[j]
	sign := int64(1)
	if r.coefs[j] < 0 {
		sign = -1
	}
	scale := sign * r.coefs[j]
	for k := range r.coefs {
		r.coefs[k] *= -sign
	}
	r.basic, r.coefs[j], r.scale = entering, sign*r.scale, scale
	s.columns[j] = leaving
	out, in := &s.vars[leaving], &s.vars[entering]
	out.basic, out.index, out.value = false, int32(j), value
	in.basic, in.index = true, int32(i)
	for k := range s.rows {
		other := &s.rows[k]
		factor := other.coefs[j]
		if k == i || factor == 0 {
			continue
		}
		s.Meter.Spend(2 * len(r.coefs))
		other.coefs[j] = 0
		other.combine(factor, r)
		if !other.reduce() || !s.evaluate(other) {
			return false
		}
	}
	return s.evaluate(r)
}

// rebuild starts again from the definitions, keeping the bounds.
func (s *Simplex) rebuild() bool {
	s.rows, s.settled = s.rows[:0], false
	for j := range s.columns {
		s.columns[j] = Var(j)
		x := &s.vars[j]
		x.basic, x.index, x.value = false, int32(j), 0
	}
	for v := len(s.columns); v < len(s.vars); v++ {
		if !s.appendRow(Var(v)) {
			return false
		}
	}
	s.stale = false
	return true
}
