// Package affine computes with linear subspaces in exact arithmetic. With one
// coordinate that is always 1 they are affine, as in Karr, "Affine
// Relationships Among Variables of a Program". An overflow widens a subspace
// to the whole space.
package affine

import (
	"slices"

	"github.com/symcheck/symcheck/internal/checked"
)

// Vector is a point, or the coefficients of an equation whose right side is 0.
type Vector []int64

// Span is the set of the linear combinations of some vectors.
type Span struct {
	width int
	// basis is in reduced echelon form: basis[i] alone is not 0 at leads[i].
	basis []Vector
	leads []int
	// widened: an overflow has made the span the whole space.
	widened bool
	// tests holds, once asked for, the places where each equation is not 0.
	tests [][]entry
}

type entry struct {
	index int
	coef  int64
}

// NewSpan returns the span of no vectors of the given width.
func NewSpan(width int) *Span { return &Span{width: width} }

// Basis returns independent vectors that span s. The caller must not change them.
func (s *Span) Basis() []Vector { return s.basis }

// Add widens s to hold v, and reports whether it had to. A nil v stands for
// one that overflowed.
func (s *Span) Add(v Vector) bool {
	if len(s.basis) == s.width {
		return false
	}
	for i, row := range s.basis {
		if v != nil {
			v = eliminate(v, v[s.leads[i]], row, row[s.leads[i]])
		}
	}
	if v == nil {
		return s.fill()
	}
	lead := slices.IndexFunc(v, func(x int64) bool { return x != 0 })
	if lead < 0 {
		return false
	}
	for i, row := range s.basis {
		if s.basis[i] = eliminate(row, row[lead], v, v[lead]); s.basis[i] == nil {
			return s.fill()
		}
	}
	s.basis, s.leads, s.tests = append(s.basis, v), append(s.leads, lead), nil
	return true
}

func (s *Span) fill() bool {
	s.basis, s.leads, s.tests, s.widened = units(s.width), nil, nil, true
	for i := range s.width {
		s.leads = append(s.leads, i)
	}
	return true
}

func units(width int) []Vector {
	vectors := make([]Vector, width)
	for i := range vectors {
		vectors[i] = make(Vector, width)
		vectors[i][i] = 1
	}
	return vectors
}

// Holds reports that v is in s. It is quicker than Add, and false where a number overflows.
func (s *Span) Holds(v Vector) bool {
	if s.tests == nil {
		for _, equation := range s.Equations() {
			var test []entry
			for i, coef := range equation {
				if coef != 0 {
					test = append(test, entry{i, coef})
				}
			}
			s.tests = append(s.tests, test)
		}
	}
	if v == nil || len(s.tests)+len(s.basis) != s.width {
		return false
	}
	for _, test := range s.tests {
		total, ok := int64(0), true
		for _, e := range test {
			if total, ok = checked.MulAdd(total, e.coef, v[e.index]); !ok {
				return false
			}
		}
		if total != 0 {
			return false
		}
	}
	return true
}

// Solutions takes the vectors of s as equations, and spans at least all that satisfy them.
func (s *Span) Solutions() []Vector {
	if solutions := s.Equations(); !s.widened && len(solutions)+len(s.basis) == s.width {
		return solutions
	}
	return units(s.width)
}

// eliminate returns a non-zero multiple of b*v - a*w in lowest terms, or nil on overflow. b is not 0.
func eliminate(v Vector, a int64, w Vector, b int64) Vector {
	if a == 0 {
		return v
	}
	out := make(Vector, len(v))
	var divisor int64
	for i := range v {
		if v[i] == 0 && w[i] == 0 {
			continue
		}
		scaled, okScaled := checked.Mul(b, v[i])
		x, ok := checked.MulAdd(scaled, -a, w[i])
		if !ok || !okScaled || x == -x && x != 0 {
			return nil
		}
		if out[i] = x; divisor != 1 {
			divisor = checked.GCD(divisor, x)
		}
	}
	if divisor > 1 {
		for i := range out {
			out[i] /= divisor
		}
	}
	return out
}

// Equations returns equations that every vector of s satisfies: all there are, but for overflow.
func (s *Span) Equations() []Vector {
	var equations []Vector
	for free := range s.width {
		if !slices.Contains(s.leads, free) {
			if equation := s.equationFor(free); equation != nil {
				equations = append(equations, equation)
			}
		}
	}
	return equations
}

// equationFor writes a coordinate that leads no vector in terms of those that do.
func (s *Span) equationFor(free int) Vector {
	equation := make(Vector, s.width)
	equation[free] = 1
	for i, row := range s.basis {
		if row[free] == 0 {
			continue
		}
		product, ok := Dot(equation, row)
		unit := make(Vector, s.width)
		unit[s.leads[i]] = 1
		if equation = eliminate(equation, product, unit, row[s.leads[i]]); !ok || equation == nil {
			return nil
		}
	}
	return equation
}

// Restrict returns vectors that span at least those combinations of the given
// ones that satisfy the equation: just those, but for overflow.
func Restrict(vectors []Vector, equation Vector) []Vector {
	var pivot Vector
	var pivotProduct int64
	restricted := make([]Vector, 0, len(vectors))
	for _, v := range vectors {
		product, ok := Dot(equation, v)
		if ok && product != 0 && pivot == nil {
			pivot, pivotProduct = v, product
			continue
		}
		if v = eliminate(v, product, pivot, pivotProduct); !ok || v == nil {
			return vectors
		}
		restricted = append(restricted, v)
	}
	return restricted
}

// Dot returns the scalar product and whether it fits.
func Dot(a, b Vector) (total int64, ok bool) {
	for i, x := range a {
		if x != 0 {
			if total, ok = checked.MulAdd(total, x, b[i]); !ok {
				return 0, false
			}
		}
	}
	return total, total != -total || total == 0
}
