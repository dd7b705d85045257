package export

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

// unbounded is the ceiling of a place that has none.
const unbounded = math.MaxInt64

var errOverflow = errors.New("a number does not fit in 64 bits")

// algebra rewrites a net's sums and conditions without its parameters. It
// keeps the first thing that went wrong.
type algebra struct {
	Request
	// stands holds what each parameter is replaced by.
	stands map[guardnet.ParamID]guardnet.Sum
	// ceilings holds a bound on each place.
	ceilings []int64
	err      error
}

// newAlgebra replaces a parameter by its value or, if it has none and counts a
// class of processes, by the sum of their states.
func newAlgebra(r Request) *algebra {
	a := &algebra{Request: r, stands: map[guardnet.ParamID]guardnet.Sum{}, ceilings: make([]int64, len(r.Net.Places))}
	for id, value := range r.Fixed {
		a.stands[id] = guardnet.Number(value)
	}
	for p, place := range r.Net.Places {
		if a.ceilings[p] = unbounded; place.Domain != nil {
			a.ceilings[p] = place.Domain.Max - place.Domain.Min
		}
	}
	for _, class := range r.Net.Classes {
		size := a.fix(r.Net.Places[class.States[0]].Initial)
		if param, ok := shifted(size); ok {
			a.stands[param] = a.add(guardnet.Count(class.States...), -1, guardnet.Number(size.Const))
		}
		for _, state := range class.States {
			if len(size.Params) == 0 {
				a.ceilings[state] = size.Const
			}
		}
	}
	return a
}

// shifted returns the parameter of a sum that is one parameter plus a number.
func shifted(s guardnet.Sum) (guardnet.ParamID, bool) {
	if len(s.Params) != 1 || s.Params[0].Coef != 1 {
		return 0, false
	}
	return s.Params[0].ID, true
}

func (a *algebra) fail(err error) {
	if a.err == nil {
		a.err = err
	}
}

// add returns s + k*t.
func (a *algebra) add(s guardnet.Sum, k int64, t guardnet.Sum) guardnet.Sum {
	sum, ok := s.Add(k, t)
	if !ok {
		a.fail(errOverflow)
	}
	return sum
}

// fix replaces the parameters that have a value.
func (a *algebra) fix(s guardnet.Sum) guardnet.Sum {
	for _, term := range s.Params {
		if value, fixed := a.Fixed[term.ID]; fixed {
			s = a.add(a.add(s, -term.Coef, guardnet.Parameter(term.ID)), term.Coef, guardnet.Number(value))
		}
	}
	return s
}

// closed replaces every parameter.
func (a *algebra) closed(s guardnet.Sum) guardnet.Sum {
	result := guardnet.Sum{Places: s.Places, Const: s.Const}
	for _, term := range s.Params {
		value, ok := a.stands[term.ID]
		if !ok {
			a.fail(fmt.Errorf("it reads the parameter %s", a.Net.Params[term.ID].Name))
		}
		result = a.add(result, term.Coef, value)
	}
	return result
}

// update is the value that a step gives a place, over the marking before it.
type update struct {
	place guardnet.PlaceID
	value guardnet.Sum
}

// effect returns the updates of the places that t changes, in order.
func (a *algebra) effect(t *guardnet.Transition) []update {
	changes := map[guardnet.PlaceID]guardnet.Sum{}
	shift := func(place guardnet.PlaceID, k int64, amount guardnet.Sum) {
		changes[place] = a.add(changes[place], k, amount)
	}
	one := guardnet.Number(1)
	for _, carry := range t.Broadcast {
		shift(carry.From, -1, guardnet.Count(carry.From))
		shift(carry.To, 1, guardnet.Count(carry.From))
	}
	for _, move := range t.Moves {
		shift(t.Carries(move.From), -1, one)
		shift(move.To, 1, one)
	}
	for _, take := range t.Take {
		shift(take.Place, -take.Count, one)
	}
	for _, give := range t.Give {
		shift(give.Place, give.Count, one)
	}
	for _, set := range t.Set {
		changes[set.Place] = a.add(a.closed(set.Value), -1, guardnet.Count(set.Place))
	}
	var updates []update
	for _, place := range slices.Sorted(maps.Keys(changes)) {
		if change := changes[place]; len(change.Places) > 0 || change.Const != 0 {
			updates = append(updates, update{place, a.add(change, 1, guardnet.Count(place))})
		}
	}
	return updates
}

func truth(holds bool) guardnet.Cond {
	if holds {
		return guardnet.AllOf()
	}
	return guardnet.AnyOf()
}

func isTruth(c guardnet.Cond, holds bool) bool {
	return c.Kind == truth(holds).Kind && len(c.Args) == 0
}

func atLeast(s guardnet.Sum, bound int64) guardnet.Cond {
	return guardnet.Comparison(s, guardnet.GreaterEqual, bound)
}

// positive returns c, or its negation, in a form that has no parameter, no
// Not, and only comparisons "sum >= 0".
func (a *algebra) positive(c guardnet.Cond, holds bool) guardnet.Cond {
	switch c.Kind {
	case guardnet.Not:
		return a.positive(c.Args[0], !holds)
	case guardnet.Compare:
		excess := a.add(a.closed(c.Sum), -1, guardnet.Number(c.Bound))
		beyond := func(sign, margin int64) guardnet.Cond {
			return atLeast(a.add(guardnet.Number(-margin), sign, excess), 0)
		}
		below, at, above := c.Op.Holds(-1, 0) == holds, c.Op.Holds(0, 0) == holds, c.Op.Holds(1, 0) == holds
		margin := int64(1)
		if at {
			margin = 0
		}
		switch {
		case below && above:
			return guardnet.AnyOf(beyond(-1, 1), beyond(1, 1))
		case below:
			return beyond(-1, margin)
		case above:
			return beyond(1, margin)
		}
		return guardnet.AllOf(beyond(1, 0), beyond(-1, 0))
	}
	result := truth((c.Kind == guardnet.All) == holds)
	for _, arg := range c.Args {
		result.Args = append(result.Args, a.positive(arg, holds))
	}
	return result
}
