package spec

import (
	"cmp"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

const constraints = "a constraint is x = n, x >= n or x in [a,b]"

// valueRange is a constraint.
type valueRange struct {
	place  guardnet.PlaceID
	lo, hi int64
	at     token
}

// conjunction reads constraints with commas between them. It returns one range
// for each variable, sorted, in memory that the next call reuses.
func (r *reader) conjunction(allowTrue bool) []valueRange {
	r.ranges = r.ranges[:0]
	for more := true; more; more = r.accept(",") {
		if allowTrue && r.accept("true") {
			continue
		}
		if x, ok := r.constraint(); ok {
			r.ranges = append(r.ranges, x)
		}
	}
	slices.SortStableFunc(r.ranges, func(a, b valueRange) int { return cmp.Compare(a.place, b.place) })
	merged := r.ranges[:0]
	for _, x := range r.ranges {
		if last := len(merged) - 1; last >= 0 && merged[last].place == x.place {
			x.lo, x.hi = max(x.lo, merged[last].lo), min(x.hi, merged[last].hi)
			merged = merged[:last]
		}
		merged = append(merged, x)
	}
	return merged
}

func (r *reader) constraint() (x valueRange, ok bool) {
	x.at = r.token
	x.place, ok = r.place(constraints + ", and no comma follows the last")
	switch {
	case r.accept(">="):
		x.lo, x.hi = r.number(), guardnet.Unbounded
	case r.accept("="):
		x.lo = r.number()
		x.hi = x.lo
	case r.accept("in"):
		r.expect("[", constraints)
		x.lo = r.number()
		r.expect(",", constraints)
		x.hi = r.number()
		r.expect("]", constraints)
	case r.at("<=") || r.at("<"):
		r.unexpected("=, >= or in", "write an upper bound as "+x.at.text+" in [0,n]")
	default:
		r.unexpected("=, >= or in", constraints)
	}
	return x, ok && !r.broken
}

// constrain appends the conditions for a range, given that the place is known
// to hold some tokens.
func (r *reader) constrain(parts []guardnet.Cond, x valueRange, known int64) []guardnet.Cond {
	count := r.counts[x.place]
	if x.lo == x.hi {
		return append(parts, guardnet.Comparison(count, guardnet.Equal, x.lo))
	}
	if x.lo > known {
		parts = append(parts, guardnet.Comparison(count, guardnet.GreaterEqual, x.lo))
	}
	if x.hi != guardnet.Unbounded {
		parts = append(parts, guardnet.Comparison(count, guardnet.LessEqual, x.hi))
	}
	return parts
}
