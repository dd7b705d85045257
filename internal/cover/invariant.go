package cover

import "github.com/symcheck/symcheck/guardnet"

// sum writes terms over the net's own places and parameters.
func (s *system) sum(terms []term) guardnet.Sum {
	var sum guardnet.Sum
	for _, t := range terms {
		if int(t.v) < s.params() {
			sum.Params = append(sum.Params, guardnet.Term[guardnet.ParamID]{ID: guardnet.ParamID(t.v), Coef: t.k})
		} else {
			sum.Places = append(sum.Places, guardnet.Term[guardnet.PlaceID]{ID: s.vars[t.v].place, Coef: t.k})
		}
	}
	return sum
}

func (s *system) compare(v varID, op guardnet.Op, k int64) guardnet.Cond {
	return guardnet.Comparison(s.sum([]term{{v, 1}}), op, k)
}

func (s *system) allZero(terms []term) guardnet.Cond {
	return guardnet.Comparison(s.sum(terms), guardnet.LessEqual, 0)
}

func (s *system) atomCond(a atom) guardnet.Cond {
	if len(a.terms) > 0 && a.terms[0].k < 0 {
		return guardnet.Comparison(s.sum(negated(a.terms)), guardnet.LessEqual, -a.least)
	}
	return guardnet.Comparison(s.sum(a.terms), guardnet.GreaterEqual, a.least)
}

func (s *system) boxCond(b box) guardnet.Cond {
	var parts []guardnet.Cond
	for _, x := range b {
		if x.lo > 0 {
			parts = append(parts, s.compare(x.v, guardnet.GreaterEqual, x.lo))
		}
		if x.hi != omega {
			parts = append(parts, s.compare(x.v, guardnet.LessEqual, x.hi))
		}
	}
	return guardnet.AllOf(parts...)
}

// ranges returns what every proof about s takes for granted, besides that the
// parameters are allowed.
func (s *system) ranges() []guardnet.Cond {
	var parts []guardnet.Cond
	if len(s.empty) > 0 {
		parts = append(parts, guardnet.Comparison(guardnet.Count(s.empty...), guardnet.LessEqual, 0))
	}
	for v := s.params(); v < len(s.vars); v++ {
		if most := s.vars[v].max; most != omega {
			parts = append(parts, s.compare(varID(v), guardnet.LessEqual, most))
		}
	}
	return parts
}

// exclusions says, for each variable, which later ones are zero if it is not.
func (p *pairs) exclusions() []guardnet.Cond {
	var parts []guardnet.Cond
	for v := range p.marked.all() {
		var excluded []term
		for other := range p.marked.all() {
			if other > v && !p.with[v].has(other) {
				excluded = append(excluded, term{other, 1})
			}
		}
		if len(excluded) > 0 {
			parts = append(parts, guardnet.AnyOf(p.compare(v, guardnet.LessEqual, 0), p.allZero(excluded)))
		}
	}
	return parts
}
