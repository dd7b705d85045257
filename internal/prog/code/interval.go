package code

import (
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/prog/ast"
)

// Infinity is the end of an Interval that has none. No finite end reaches it.
const Infinity int64 = 1 << 60

// Interval is the integers from Low to High.
type Interval struct{ Low, High int64 }

// Point returns the interval that holds only n.
func Point(n int64) Interval { return Interval{n, n} }

// Everything returns the interval without ends.
func Everything() Interval { return Interval{-Infinity, Infinity} }

// Has reports whether n is in i.
func (i Interval) Has(n int64) bool { return i.Low <= n && n <= i.High }

// Width returns High - Low, which is negative if i is empty.
func (i Interval) Width() int64 { return i.High - i.Low }

// Meet returns the intersection of i and j.
func (i Interval) Meet(j Interval) Interval { return Interval{max(i.Low, j.Low), min(i.High, j.High)} }

// Join returns the least interval that holds i and j.
func (i Interval) Join(j Interval) Interval { return Interval{min(i.Low, j.Low), max(i.High, j.High)} }

// Plus returns an interval that holds every sum.
func (i Interval) Plus(j Interval) Interval {
	sum := Interval{i.Low + j.Low, i.High + j.High}
	if i.Low == -Infinity || j.Low == -Infinity {
		sum.Low = -Infinity
	}
	if i.High == Infinity || j.High == Infinity {
		sum.High = Infinity
	}
	return sum.clamped()
}

// Times returns an interval that holds every product.
func (i Interval) Times(j Interval) Interval {
	a, b := times(i.Low, j.Low), times(i.Low, j.High)
	c, d := times(i.High, j.Low), times(i.High, j.High)
	return Interval{min(a, b, c, d), max(a, b, c, d)}.clamped()
}

func times(a, b int64) int64 {
	if product, ok := checked.Mul(a, b); ok {
		return product
	}
	if (a < 0) != (b < 0) {
		return -Infinity
	}
	return Infinity
}

// clamped rounds huge ends outwards, so that an end at Infinity is always
// an open one and never a value.
func (i Interval) clamped() Interval {
	return Interval{min(max(i.Low, -Infinity), Infinity/2), max(min(i.High, Infinity), -Infinity/2)}
}

// AtLeast returns the integers from n up.
func AtLeast(n int64) Interval { return Interval{n, Infinity} }

// AtMost returns the integers up to n.
func AtMost(n int64) Interval { return Interval{-Infinity, n} }

// Over returns the integers that are in i when multiplied by factor, which is not 0.
func (i Interval) Over(factor int64) Interval {
	if factor < 0 {
		i, factor = Interval{-i.High, -i.Low}, -factor
	}
	if i.Low != -Infinity {
		down, _ := Arithmetic(ast.Divide, -i.Low, factor)
		i.Low = -down
	}
	if i.High != Infinity {
		i.High, _ = Arithmetic(ast.Divide, i.High, factor)
	}
	return i
}
