package lp

import "github.com/symcheck/symcheck/internal/checked"

// Infinity is the missing end of an Interval. Finite ends are far smaller in
// magnitude, so that adding or subtracting two of them cannot overflow.
const Infinity int64 = 1 << 61

// Interval is the integers from Lo to Hi.
type Interval struct{ Lo, Hi int64 }

// Everything is the interval without ends.
var Everything = Interval{-Infinity, Infinity}

// AtLeast returns the integers from n on.
func AtLeast(n int64) Interval { return Interval{n, Infinity} }

// AtMost returns the integers up to n.
func AtMost(n int64) Interval { return Interval{-Infinity, n} }

// Exactly returns n alone.
func Exactly(n int64) Interval { return Interval{n, n} }

// Empty reports whether i has no member.
func (i Interval) Empty() bool { return i.Lo > i.Hi }

// Single reports whether i has one member.
func (i Interval) Single() bool { return i.Lo == i.Hi }

// Has reports whether n is in i. A missing end lets through even numbers beyond Infinity.
func (i Interval) Has(n int64) bool {
	n = Everything.Nearest(n)
	return i.Lo <= n && n <= i.Hi
}

// Within reports whether all of i is in j.
func (i Interval) Within(j Interval) bool { return j.Lo <= i.Lo && i.Hi <= j.Hi }

// Meet returns the intersection of i and j.
func (i Interval) Meet(j Interval) Interval { return Interval{max(i.Lo, j.Lo), min(i.Hi, j.Hi)} }

// Nearest returns the member of i that is closest to n.
func (i Interval) Nearest(n int64) int64 { return min(max(n, i.Lo), i.Hi) }

// Shift returns the members of i with n added.
func (i Interval) Shift(n int64) Interval {
	if i.Lo > -Infinity {
		i.Lo += n
	}
	if i.Hi < Infinity {
		i.Hi += n
	}
	return i
}

// Divide returns the integers x for which k*x is in i. k is not 0.
func (i Interval) Divide(k int64) Interval {
	if k < 0 {
		i, k = Interval{-i.Hi, -i.Lo}, -k
	}
	if k != 1 && i.Lo > -Infinity {
		i.Lo = checked.CeilDiv(i.Lo, k)
	}
	if k != 1 && i.Hi < Infinity {
		i.Hi = checked.FloorDiv(i.Hi, k)
	}
	return i
}

// BoundedBelow reports whether i has a lower end.
func (i Interval) BoundedBelow() bool { return i.Lo > -Infinity }
