package run

import "github.com/symcheck/symcheck/guardnet"

// Ray is the markings From, From+Growth, From+2*Growth, …: those in which the
// rounds of a loop find one of its steps.
type Ray struct {
	From, Growth guardnet.Marking
	Values       guardnet.Values
}

// slopeIs compares with a number how much s grows from one marking to the next.
func (r Ray) slopeIs(s guardnet.Sum, op guardnet.Op, number int64) bool {
	slope := guardnet.Comparison(guardnet.Sum{Places: s.Places}, op, number)
	return slope.Holds(r.Growth, nil)
}

// Finally reports whether c holds in all but finitely many markings of the ray.
func (r Ray) Finally(c *guardnet.Cond) bool {
	switch c.Kind {
	case guardnet.Compare:
		if r.slopeIs(c.Sum, guardnet.Equal, 0) {
			return c.Holds(r.From, r.Values)
		}
		return r.slopeIs(c.Sum, c.Op, 0)
	case guardnet.Not:
		return !r.Finally(&c.Args[0])
	}
	decisive := c.Kind == guardnet.Any
	for i := range c.Args {
		if r.Finally(&c.Args[i]) == decisive {
			return decisive
		}
	}
	return !decisive
}

// Keeps reports that c has the given truth in every marking of the ray. It
// misses conditions that do so only by passing from one argument to another.
func (r Ray) Keeps(c *guardnet.Cond, truth bool) bool {
	switch c.Kind {
	case guardnet.Compare:
		// The sum is monotone, so it is enough that both ends lie on one side
		// of the bound.
		beyond := guardnet.Comparison(c.Sum, guardnet.Greater, c.Bound)
		crosses := beyond.Holds(r.From, r.Values) != r.Finally(&beyond)
		pointwise := c.Op == guardnet.Equal || c.Op == guardnet.NotEqual
		return c.Holds(r.From, r.Values) == truth && r.Finally(c) == truth && !(pointwise && crosses)
	case guardnet.Not:
		return r.Keeps(&c.Args[0], !truth)
	}
	oneSuffices := (c.Kind == guardnet.Any) == truth
	for i := range c.Args {
		if r.Keeps(&c.Args[i], truth) == oneSuffices {
			return oneSuffices
		}
	}
	return !oneSuffices
}

// repeats reports that t fires in every marking of the ray, and that the
// results form a ray with the same growth.
func (r Ray) repeats(t *guardnet.Transition, enabled *guardnet.Cond) bool {
	for _, set := range t.Set {
		if r.slopeIs(set.Value, guardnet.NotEqual, r.Growth[set.Place]) {
			return false
		}
	}
	return r.Keeps(enabled, true)
}
