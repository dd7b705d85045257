package predicate

import (
	"iter"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

// Equal reports whether p and q are the same predicate.
func (p Predicate) Equal(q Predicate) bool { return p.X == q.X && slices.Equal(p.Counts, q.Counts) }

// IncludedIn reports whether q has all the markings of p, with X in the same
// state (definition 9).
func (p Predicate) IncludedIn(q Predicate) bool {
	return p.X == q.X && slices.EqualFunc(p.Counts, q.Counts, Count.Within)
}

// SuperiorTo reports whether p ≥ q (definition 18): X is in the same state,
// each marking of p covers one of q, and each of q is covered by one of p.
func (p Predicate) SuperiorTo(q Predicate) bool {
	return p.X == q.X && slices.EqualFunc(p.Counts, q.Counts, func(c, d Count) bool {
		return c.Tokens >= d.Tokens && (c.AtLeast || !d.AtLeast)
	})
}

// Meets reports whether p and q share a marking, with X in the same state.
func (p Predicate) Meets(q Predicate) bool {
	return p.X == q.X && slices.EqualFunc(p.Counts, q.Counts, func(c, d Count) bool {
		return c.Within(d) || d.Within(c)
	})
}

// Minus yields disjoint predicates that hold the markings of p outside q.
func (p Predicate) Minus(q Predicate) iter.Seq[Predicate] {
	return func(yield func(Predicate) bool) {
		if !p.Meets(q) {
			yield(p)
			return
		}
		rest := p
		for i, inner := range q.Counts {
			place, outer := guardnet.PlaceID(i), p.Counts[i]
			if outer.Within(inner) {
				continue
			}
			for tokens := outer.Tokens; tokens < inner.Tokens; tokens++ {
				if !yield(rest.With(place, Count{Tokens: tokens})) {
					return
				}
			}
			if !inner.AtLeast && !yield(rest.With(place, Count{inner.Tokens + 1, true})) {
				return
			}
			rest = rest.With(place, inner)
		}
	}
}
