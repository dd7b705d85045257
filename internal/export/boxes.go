package export

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
)

// maxSplits bounds the cases that the conditions of one net are cut into.
const maxSplits = 200_000

// interval is the numbers from low to high.
type interval struct{ low, high int64 }

// box is the markings in which some places lie in intervals. Formats without
// sums and disjunctions take a condition as a list of boxes.
type box map[guardnet.PlaceID]interval

func (b box) places() []guardnet.PlaceID { return slices.Sorted(maps.Keys(b)) }

// unboundedError says that a place would need a case for each of its values.
type unboundedError struct{ reason string }

func (e unboundedError) Error() string { return e.reason }

// splitter cuts conditions into boxes.
type splitter struct {
	*algebra
	ctx    context.Context
	splits int
}

func (s *splitter) interval(b box, p guardnet.PlaceID) interval {
	if within, ok := b[p]; ok {
		return within
	}
	return interval{0, s.ceilings[p]}
}

// boxes returns disjoint boxes whose union is c, within the ceilings. Each has
// one value for every pinned place.
func (s *splitter) boxes(c guardnet.Cond, pinned []guardnet.PlaceID) []box {
	var boxes []box
	var split func(c guardnet.Cond, b box)
	split = func(c guardnet.Cond, b box) {
		for s.running() {
			if c = s.simplify(c, b); isTruth(c, false) {
				return
			}
			if s.narrow(c, b) {
				continue
			}
			p, cut, more := s.cut(c, b, pinned)
			if !more {
				boxes = append(boxes, b)
				return
			}
			if s.splits++; s.splits > maxSplits {
				s.fail(fmt.Errorf("it takes a case for each combination of values, and the limit is %d cases", maxSplits))
			}
			lower, whole := maps.Clone(b), s.interval(b, p)
			lower[p], b[p] = interval{whole.low, cut}, interval{cut + 1, whole.high}
			split(c, lower)
		}
	}
	split(s.positive(c, true), box{})
	return boxes
}

// running reports that nothing has gone wrong and the context has not ended.
func (s *splitter) running() bool {
	if s.ctx.Err() != nil {
		s.fail(context.Cause(s.ctx))
	}
	return s.err == nil
}

// narrow shrinks b by the conjuncts of c that bound one place, if there are any.
func (s *splitter) narrow(c guardnet.Cond, b box) (narrowed bool) {
	if c.Kind == guardnet.All {
		for _, arg := range c.Args {
			narrowed = s.narrow(arg, b) || narrowed
		}
		return narrowed
	}
	if c.Kind != guardnet.Compare {
		return false
	}
	if c = s.simplify(c, b); len(c.Sum.Places) != 1 {
		return false
	}
	term := c.Sum.Places[0]
	within := s.interval(b, term.ID)
	if cut := threshold(c.Sum); term.Coef > 0 {
		within.low = cut + 1
	} else {
		within.high = cut
	}
	b[term.ID] = within
	return true
}

// threshold returns the last value of a sum's one place before "sum >= 0",
// which is undecided, changes its truth.
func threshold(sum guardnet.Sum) int64 {
	if coef := sum.Places[0].Coef; coef > 0 {
		return (-sum.Const - 1) / coef
	}
	return sum.Const / -sum.Places[0].Coef
}

// cut returns a place to split after a value, or false if b needs no more.
func (s *splitter) cut(c guardnet.Cond, b box, pinned []guardnet.PlaceID) (guardnet.PlaceID, int64, bool) {
	if isTruth(c, true) {
		for _, p := range pinned {
			within := s.interval(b, p)
			if within.high == unbounded {
				s.fail(unboundedError{fmt.Sprintf("its effect depends on %s, which has no known bound", s.Net.Places[p].Name)})
			}
			if within.low < within.high {
				return p, within.low, true
			}
		}
		return 0, 0, false
	}
	for c.Kind != guardnet.Compare {
		c = c.Args[0]
	}
	terms := c.Sum.Places
	if len(terms) == 1 {
		return terms[0].ID, threshold(c.Sum), true
	}
	for _, term := range terms {
		if within := s.interval(b, term.ID); within.high != unbounded {
			return term.ID, within.low, true
		}
	}
	for _, term := range terms {
		if term.Coef > 0 != (terms[0].Coef > 0) {
			s.fail(unboundedError{fmt.Sprintf("it weighs %s against %s, and neither has a known bound",
				s.Net.Places[terms[0].ID].Name, s.Net.Places[term.ID].Name)})
		}
	}
	return terms[0].ID, s.interval(b, terms[0].ID).low, true
}

// simplify drops from a positive condition whatever b decides.
func (s *splitter) simplify(c guardnet.Cond, b box) guardnet.Cond {
	if c.Kind == guardnet.Compare {
		sum := s.pin(c.Sum, b)
		if least, finite := s.extreme(sum, b, false); finite && least >= 0 {
			return truth(true)
		}
		if most, finite := s.extreme(sum, b, true); finite && most < 0 {
			return truth(false)
		}
		return atLeast(sum, 0)
	}
	decisive := c.Kind == guardnet.Any
	result := truth(!decisive)
	for _, arg := range c.Args {
		switch arg = s.simplify(arg, b); {
		case isTruth(arg, decisive):
			return arg
		case !isTruth(arg, !decisive):
			result.Args = append(result.Args, arg)
		}
	}
	if len(result.Args) == 1 {
		return result.Args[0]
	}
	return result
}

// pin replaces the places that have one value in b.
func (s *splitter) pin(sum guardnet.Sum, b box) guardnet.Sum {
	result := guardnet.Number(sum.Const)
	for _, term := range sum.Places {
		if within := s.interval(b, term.ID); within.low == within.high {
			result = s.add(result, term.Coef, guardnet.Number(within.low))
		} else {
			result.Places = append(result.Places, term)
		}
	}
	return result
}

// extreme returns the greatest or least value of a sum in b, if it has one.
func (s *splitter) extreme(sum guardnet.Sum, b box, greatest bool) (int64, bool) {
	total := sum.Const
	for _, term := range sum.Places {
		within := s.interval(b, term.ID)
		value := within.low
		if term.Coef > 0 == greatest {
			value = within.high
		}
		if value == unbounded {
			return 0, false
		}
		var ok bool
		if total, ok = checked.MulAdd(total, term.Coef, value); !ok {
			s.fail(errOverflow)
		}
	}
	return total, true
}

// widen drops the bounds of b that a positive condition can do without, but
// for those of pinned places. So a monotone guard gets no test for zero.
func (s *splitter) widen(c guardnet.Cond, b box, pinned []guardnet.PlaceID) {
	for _, p := range b.places() {
		for _, wider := range []func(interval) interval{
			func(i interval) interval { return interval{i.low, s.ceilings[p]} },
			func(i interval) interval { return interval{0, i.high} },
		} {
			before := b[p]
			if b[p] = wider(before); slices.Contains(pinned, p) || b[p] != before && !isTruth(s.simplify(c, b), true) {
				b[p] = before
			}
		}
		if b[p] == (interval{0, s.ceilings[p]}) {
			delete(b, p)
		}
	}
}
