package predicate

import (
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
)

// Decide evaluates a condition, whose counts include X, in all the markings of
// p at once. If decided is true, holds is its value in each of them. A
// comparison that names a parameter, or that overflows, is not decided.
func (p Predicate) Decide(c guardnet.Cond) (holds, decided bool) {
	switch c.Kind {
	case guardnet.Compare:
		return p.compare(c)
	case guardnet.Not:
		holds, decided = p.Decide(c.Args[0])
		return !holds, decided
	}
	decisive, all := c.Kind == guardnet.Any, true
	for _, arg := range c.Args {
		holds, decided := p.Decide(arg)
		if decided && holds == decisive {
			return decisive, true
		}
		all = all && decided
	}
	return !decisive, all
}

func (p Predicate) compare(c guardnet.Cond) (holds, decided bool) {
	if len(c.Sum.Params) > 0 {
		return false, false
	}
	value, rises, falls := c.Sum.Const, false, false
	for _, term := range c.Sum.Places {
		count := p.Counts[term.ID]
		var ok bool
		if value, ok = checked.MulAdd(value, term.Coef, count.Tokens+p.xAt(term.ID)); !ok {
			return false, false
		}
		rises = rises || count.AtLeast && term.Coef > 0
		falls = falls || count.AtLeast && term.Coef < 0
	}
	// The sum may end up below the bound, at it, or above it: all must agree.
	holds = c.Op.Holds(value, c.Bound)
	below, at, above := c.Op.Holds(-1, 0), c.Op.Holds(0, 0), c.Op.Holds(1, 0)
	changes := rises && (above != holds || value < c.Bound && at != holds) ||
		falls && (below != holds || value > c.Bound && at != holds)
	return holds, !changes
}
