package cover

import (
	"cmp"
	"math"
	"slices"
)

// varID is an index into system.vars.
type varID int32

// omega is "no upper bound" in a bound, and "as many as needed" in a marking.
const omega = math.MaxInt64

// largest bounds every number that the searches keep, so that adding two of
// them cannot overflow.
const largest = 1 << 61

// bound says lo ≤ v ≤ hi.
type bound struct {
	v      varID
	lo, hi int64
}

// box is a conjunction of bounds, sorted by variable, none of them trivial.
// Without upper bounds it is the upward closure of one marking.
type box []bound

// term is a variable with a coefficient, a change or a value.
type term struct {
	v varID
	k int64
}

// atom says that the sum of its terms, sorted by variable, is least or more.
type atom struct {
	terms []term
	least int64
}

func (b box) find(v varID) (int, bool) {
	return slices.BinarySearchFunc(b, v, func(x bound, v varID) int { return cmp.Compare(x.v, v) })
}

// at returns the bound on v.
func (b box) at(v varID) bound {
	if i, found := b.find(v); found {
		return b[i]
	}
	return bound{v, 0, omega}
}

// with returns b narrowed by x, and whether anything is left. It may share
// memory with b, which it leaves unchanged.
func (b box) with(x bound) (box, bool) {
	old := b.at(x.v)
	x.lo, x.hi = max(x.lo, old.lo), min(x.hi, old.hi)
	if x == old || x.lo > x.hi {
		return b, x == old
	}
	narrowed := append(make(box, 0, len(b)+1), b...)
	i, found := b.find(x.v)
	if !found {
		return slices.Insert(narrowed, i, x), true
	}
	narrowed[i] = x
	return narrowed, true
}

// within reports whether b implies every bound of outer.
func (b box) within(outer box) bool {
	for _, x := range outer {
		if own := b.at(x.v); own.lo < x.lo || own.hi > x.hi {
			return false
		}
	}
	return true
}

// conjoin turns bounds in any order into a box, in place, and reports whether
// they can all hold.
func conjoin(bounds []bound) (box, bool) {
	slices.SortFunc(bounds, func(a, b bound) int { return cmp.Compare(a.v, b.v) })
	merged := bounds[:0]
	for _, x := range bounds {
		if last := len(merged) - 1; last >= 0 && merged[last].v == x.v {
			x.lo, x.hi = max(x.lo, merged[last].lo), min(x.hi, merged[last].hi)
			merged = merged[:last]
		}
		if x.lo > x.hi {
			return nil, false
		}
		merged = append(merged, x)
	}
	return merged, true
}

func negated(terms []term) []term {
	out := make([]term, len(terms))
	for i, t := range terms {
		out[i] = term{t.v, -t.k}
	}
	return out
}

// collect sorts terms and adds up those of one variable, in place.
func (m *meter) collect(terms []term) []term {
	slices.SortFunc(terms, func(a, b term) int { return cmp.Compare(a.v, b.v) })
	merged := terms[:0]
	for _, t := range terms {
		if last := len(merged) - 1; last >= 0 && merged[last].v == t.v {
			t.k = m.add(t.k, merged[last].k)
			merged = merged[:last]
		}
		if t.k != 0 {
			merged = append(merged, t)
		}
	}
	return merged
}
