package randnet

import "github.com/symcheck/symcheck/guardnet"

// atoms draws comparisons over a net, for guards and formulas alike.
type atoms struct {
	dice
	net      *guardnet.Net
	features Features
}

func (a atoms) anyClass() []guardnet.PlaceID {
	if len(a.net.Classes) == 0 {
		return nil
	}
	return oneOf(a.dice, a.net.Classes...).States
}

// places returns the net's variables, or else its other places.
func (a atoms) places(variables bool) []guardnet.PlaceID {
	var ids []guardnet.PlaceID
	for id, place := range a.net.Places {
		if (place.Domain != nil) == variables {
			ids = append(ids, guardnet.PlaceID(id))
		}
	}
	return ids
}

// count returns a sum of one to three places, mostly the states of one class.
func (a atoms) count() guardnet.Sum {
	pool := a.anyClass()
	if pool == nil || a.chance(30) {
		pool = a.places(false)
	}
	return guardnet.Count(some(a.dice, pool, min(oneOf(a.dice, 1, 1, 1, 1, 2, 2, 3), max(1, len(pool)-1)))...)
}

func (a atoms) comparison() guardnet.Cond {
	if variables := a.places(true); len(variables) > 0 && a.chance(25) {
		return a.valueTest(oneOf(a.dice, variables...))
	}
	if a.features&Comparisons != 0 && a.chance(35) {
		return a.relation()
	}
	return a.threshold()
}

func (a atoms) threshold() guardnet.Cond { return a.bound(a.count()) }

// bound compares a sum with a small number.
func (a atoms) bound(sum guardnet.Sum) guardnet.Cond {
	low, high := oneOf[int64](a.dice, 0, 0, 1, 1, 2, 3), oneOf[int64](a.dice, 1, 1, 1, 2, 2, 3)
	switch roll := a.IntN(100); {
	case roll < 22:
		return guardnet.Comparison(sum, guardnet.Equal, 0)
	case roll < 44:
		return guardnet.Comparison(sum, guardnet.LessEqual, high)
	case roll < 54:
		return guardnet.Comparison(sum, guardnet.Less, high)
	case roll < 76:
		return guardnet.Comparison(sum, guardnet.GreaterEqual, high)
	case roll < 84:
		return guardnet.Comparison(sum, guardnet.Greater, low)
	case roll < 92:
		return guardnet.Comparison(sum, guardnet.Equal, high)
	}
	return guardnet.Comparison(sum, guardnet.NotEqual, low)
}

// relation compares a count with a parameter, a share of one, or another place.
func (a atoms) relation() guardnet.Cond {
	order := oneOf(a.dice, guardnet.Less, guardnet.LessEqual, guardnet.GreaterEqual, guardnet.Greater)
	if roll := a.IntN(100); len(a.net.Params) > 0 && roll < 65 {
		param := guardnet.Parameter(guardnet.ParamID(oneOf(a.dice, 0, a.IntN(len(a.net.Params)))))
		if roll < 20 {
			return compare(plus(guardnet.Sum{}, 2, a.count()), order, param)
		}
		return compare(a.count(), oneOf(a.dice, guardnet.Equal, guardnet.Equal, guardnet.Less), param)
	}
	pair := some(a.dice, a.places(false), 2)
	if len(pair) < 2 {
		return a.threshold()
	}
	right := plus(guardnet.Count(pair[1]), 1, guardnet.Number(oneOf[int64](a.dice, 0, 0, 0, 1)))
	return compare(guardnet.Count(pair[0]), oneOf(a.dice, order, order, order, guardnet.Equal, guardnet.NotEqual), right)
}

// valueTest compares a variable with one of its values.
func (a atoms) valueTest(variable guardnet.PlaceID) guardnet.Cond {
	domain := a.net.Places[variable].Domain
	op := oneOf(a.dice, guardnet.Equal, guardnet.NotEqual)
	if domain.Names == nil {
		op = oneOf(a.dice, op, guardnet.LessEqual, guardnet.GreaterEqual)
	}
	return guardnet.Comparison(guardnet.Count(variable), op, a.Int64N(domain.Max-domain.Min+1))
}

// plus returns s + k*t for numbers far too small to overflow.
func plus(s guardnet.Sum, k int64, t guardnet.Sum) guardnet.Sum {
	sum, _ := s.Add(k, t)
	return sum
}

func compare(left guardnet.Sum, op guardnet.Op, right guardnet.Sum) guardnet.Cond {
	difference := plus(left, -1, right)
	bound := -difference.Const
	difference.Const = 0
	return guardnet.Comparison(difference, op, bound)
}
