package cover

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

// roots lists the values of the parameters that a forward search starts from.
// Each monotone parameter is at its maximum, or omega. The exact ones take
// every value, in order of their sum.
type roots struct {
	*cursor
	least guardnet.Values
	// Each candidate raises one parameter of an earlier candidate. Along a chain
	// the parameters never decrease, so each tuple comes once.
	candidates []candidate
	tried      int
}

type candidate struct {
	earlier ruleID
	raised  varID
}

func newRoots(c *cursor) roots {
	r := roots{cursor: c, least: make(guardnet.Values, c.params()), candidates: []candidate{{}}}
	for p := range r.least {
		if r.least[p] = c.vars[p].max; c.isExact[p] {
			r.least[p] = c.vars[p].min
		}
	}
	return r
}

func (r *roots) remain() bool { return r.tried < len(r.candidates) }

// next returns a candidate, and whether its values are allowed.
func (r *roots) next() (ruleID, bool) {
	id := ruleID(r.tried)
	r.tried++
	values := r.values(id)
	for p := r.candidates[id].raised; int(p) < len(values); p++ {
		if r.isExact[p] && values[p] < r.vars[p].max {
			r.candidates = append(r.candidates, candidate{id, p})
		}
	}
	if len(r.candidates) > maxForwardBytes/64 {
		r.halt(outOfRoom)
	}
	r.start(values)
	return id, slices.ContainsFunc(r.allowed, func(c cube) bool { return r.satisfies(&c) })
}

func (r *roots) values(id ruleID) guardnet.Values {
	values := slices.Clone(r.least)
	for ; id > 0; id = r.candidates[id].earlier {
		values[r.candidates[id].raised]++
		r.spend(1)
	}
	return values
}
