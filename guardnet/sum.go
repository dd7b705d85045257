package guardnet

import (
	"cmp"
	"slices"

	"github.com/symcheck/symcheck/internal/checked"
)

// Term is a place or a parameter with its coefficient.
type Term[ID PlaceID | ParamID] struct {
	ID   ID
	Coef int64
}

// Sum is a linear expression. Its terms are sorted by ID, each ID at most
// once, and no coefficient is 0. The zero Sum is 0.
type Sum struct {
	Places []Term[PlaceID]
	Params []Term[ParamID]
	Const  int64
}

// Number returns the constant n.
func Number(n int64) Sum { return Sum{Const: n} }

// Count returns the number of tokens in the given places together.
func Count(places ...PlaceID) Sum {
	terms := make([]Term[PlaceID], len(places))
	for i, p := range places {
		terms[i] = Term[PlaceID]{p, 1}
	}
	terms, _ = mergeTerms(nil, 1, terms) // counting cannot overflow
	return Sum{Places: terms}
}

// Parameter returns the value of a parameter.
func Parameter(p ParamID) Sum { return Sum{Params: []Term[ParamID]{{p, 1}}} }

// IsConstant reports whether s names no place and no parameter.
func (s Sum) IsConstant() bool { return len(s.Places) == 0 && len(s.Params) == 0 }

// Add returns s + k*t. It reports false if a number overflows.
func (s Sum) Add(k int64, t Sum) (Sum, bool) {
	places, okPlaces := mergeTerms(s.Places, k, t.Places)
	params, okParams := mergeTerms(s.Params, k, t.Params)
	constant, okConst := checked.MulAdd(s.Const, k, t.Const)
	return Sum{places, params, constant}, okPlaces && okParams && okConst
}

func mergeTerms[ID PlaceID | ParamID](a []Term[ID], k int64, b []Term[ID]) ([]Term[ID], bool) {
	if len(b) == 0 {
		return a, true
	}
	all := append(make([]Term[ID], 0, len(a)+len(b)), a...)
	for _, t := range b {
		coef, ok := checked.Mul(k, t.Coef)
		if !ok {
			return nil, false
		}
		all = append(all, Term[ID]{t.ID, coef})
	}
	slices.SortFunc(all, func(x, y Term[ID]) int { return cmp.Compare(x.ID, y.ID) })
	merged := all[:0]
	for _, t := range all {
		last := len(merged) - 1
		if last < 0 || merged[last].ID != t.ID {
			merged = append(merged, t)
			continue
		}
		coef, ok := checked.Add(merged[last].Coef, t.Coef)
		if !ok {
			return nil, false
		}
		merged[last].Coef = coef
	}
	merged = slices.DeleteFunc(merged, func(t Term[ID]) bool { return t.Coef == 0 })
	if len(merged) == 0 {
		return nil, true
	}
	return merged, true
}

// Eval returns the value of s. It reports false if a number overflows.
func (s Sum) Eval(m Marking, v Values) (int64, bool) {
	total, ok := s.Const, true
	for _, t := range s.Places {
		if total, ok = checked.MulAdd(total, t.Coef, m[t.ID]); !ok {
			return 0, false
		}
	}
	for _, t := range s.Params {
		if total, ok = checked.MulAdd(total, t.Coef, v[t.ID]); !ok {
			return 0, false
		}
	}
	return total, true
}
