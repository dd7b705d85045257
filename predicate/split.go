package predicate

import "iter"

// Split yields the elementary predicates into which p falls (definition 16).
// They are disjoint, and together hold the markings of p (property 2). High
// limits make them many, so the caller may stop early.
func (p Predicate) Split(limits Limits) iter.Seq[Predicate] {
	return func(yield func(Predicate) bool) { p.split(limits, yield) }
}

func (p Predicate) split(limits Limits, yield func(Predicate) bool) bool {
	place := p.belowLimit(limits)
	if place < 0 {
		return yield(p)
	}
	for tokens := p.Counts[place].Tokens; tokens < limits[place]; tokens++ {
		if !p.With(place, Count{Tokens: tokens}).split(limits, yield) {
			return false
		}
	}
	return p.With(place, Count{limits[place], true}).split(limits, yield)
}
