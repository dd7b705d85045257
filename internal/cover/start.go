package cover

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/label"
)

// maxBranches bounds the search for parameters that satisfy linear conditions.
const maxBranches = 2000

// startsIn says whether some initial marking is in b, and for which values of
// the parameters, preferring small ones.
func (s *system) startsIn(m *meter, b box) (guardnet.Values, label.Truth) {
	var atoms []atom
	for _, x := range b {
		initial := s.vars[x.v].initial
		if len(initial.terms) == 0 && (initial.constant < x.lo || initial.constant > x.hi) {
			return nil, label.False
		}
	}
	for _, x := range b {
		atoms = s.vars[x.v].initial.within(m, atoms, x)
	}
	truth := label.False
	for _, allowed := range s.allowed {
		ranges := make([]bound, s.params())
		for p := range varID(len(ranges)) {
			ranges[p] = s.span(allowed.box, p)
		}
		solver := parameterSolver{meter: m, atoms: slices.Concat(atoms, allowed.atoms)}
		if values, ok := solver.solve(ranges); ok {
			return values, label.True
		}
		if solver.branches > maxBranches {
			truth = label.Unknown
		}
	}
	return nil, truth
}

// parameterSolver looks for whole numbers that satisfy atoms, by narrowing
// their ranges and branching.
type parameterSolver struct {
	*meter
	atoms    []atom
	branches int
}

func (s *parameterSolver) solve(ranges []bound) (guardnet.Values, bool) {
	for {
		if s.branches++; s.branches > maxBranches || !s.spend(len(ranges)+10*len(s.atoms)) || !s.narrow(ranges) {
			return nil, false
		}
		v, found := s.culprit(ranges)
		if !found {
			break
		}
		if v == dropped {
			return nil, false
		}
		lowest := slices.Clone(ranges)
		lowest[v].hi = lowest[v].lo
		if values, ok := s.solve(lowest); ok {
			return values, true
		}
		ranges[v].lo++
	}
	values := make(guardnet.Values, len(ranges))
	for p, x := range ranges {
		values[p] = x.lo
	}
	return values, true
}

// culprit looks for an atom that is false at the lower ends of the ranges. It
// returns a variable that must then rise or be fixed, or dropped if none can.
func (s *parameterSolver) culprit(ranges []bound) (varID, bool) {
	for _, a := range s.atoms {
		total, v := int64(0), dropped
		for _, t := range a.terms {
			total = s.mulAdd(total, t.k, ranges[t.v].lo)
			if t.k > 0 && ranges[t.v].lo < ranges[t.v].hi && v == dropped {
				v = t.v
			}
		}
		if total < a.least {
			return v, true
		}
	}
	return dropped, false
}

// narrow makes one pass over the atoms, and reports false if a range is empty.
func (s *parameterSolver) narrow(ranges []bound) bool {
	for _, a := range s.atoms {
		for i, t := range a.terms {
			others := s.greatestWithout(ranges, a.terms, i)
			switch x := &ranges[t.v]; {
			case others == omega:
			case t.k > 0:
				x.lo = max(x.lo, checked.CeilDiv(s.add(a.least, -others), t.k))
			default:
				x.hi = min(x.hi, checked.FloorDiv(s.add(others, -a.least), -t.k))
			}
		}
	}
	return !slices.ContainsFunc(ranges, func(x bound) bool { return x.lo > x.hi })
}

func (s *parameterSolver) greatestWithout(ranges []bound, terms []term, skipped int) int64 {
	total := int64(0)
	for i, t := range terms {
		switch x := ranges[t.v]; {
		case i == skipped:
		case t.k < 0:
			total = s.mulAdd(total, t.k, x.lo)
		case x.hi == omega:
			return omega
		default:
			total = s.mulAdd(total, t.k, x.hi)
		}
	}
	return total
}
