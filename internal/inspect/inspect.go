// Package inspect answers the small questions about conditions, sums and
// transitions that several engines ask and a library user does not.
package inspect

import "github.com/symcheck/symcheck/guardnet"

// Forces reports that c is sure to have the given truth, where known says the
// same of a comparison. Both truths may go unforced.
func Forces(c *guardnet.Cond, truth bool, known func(comparison *guardnet.Cond, truth bool) bool) bool {
	switch c.Kind {
	case guardnet.Not:
		return Forces(&c.Args[0], !truth, known)
	case guardnet.Compare:
		return known(c, truth)
	}
	oneSuffices := (c.Kind == guardnet.Any) == truth
	for i := range c.Args {
		if Forces(&c.Args[i], truth, known) == oneSuffices {
			return oneSuffices
		}
	}
	return !oneSuffices
}

// Coefficient returns how often a sum counts a place.
func Coefficient(s guardnet.Sum, place guardnet.PlaceID) int64 {
	for _, term := range s.Places {
		if term.ID == place {
			return term.Coef
		}
	}
	return 0
}

// Movers counts the processes that t moves out of a state.
func Movers(t *guardnet.Transition, state guardnet.PlaceID) (n int64) {
	for _, move := range t.Moves {
		if move.From == state {
			n++
		}
	}
	return n
}
