package cover

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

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
	var empty []guardnet.PlaceID
	for _, v := range slices.Concat(s.gone, s.vars[s.params():]) {
		if v.max == 0 {
			empty = append(empty, v.place)
		} else if v.max != omega {
			parts = append(parts, guardnet.Comparison(guardnet.Count(v.place), guardnet.LessEqual, v.max))
		}
	}
	if empty != nil {
		parts = append(parts, guardnet.Comparison(guardnet.Count(empty...), guardnet.LessEqual, 0))
	}
	return parts
}

// exclusions writes out what is never marked, and never together: first as
// groups that hold one token at most, then the rest, variable by variable.
func (p *pairs) exclusions() []guardnet.Cond {
	// unsaid holds, for each variable, those that it is yet to be said to exclude.
	unsaid := make([]varSet, len(p.vars))
	for v := range p.marked.all() {
		unsaid[v] = slices.Clone(p.marked)
		unsaid[v].subtract(p.with[v])
		unsaid[v].remove(v)
	}
	order := slices.Collect(p.marked.all())
	sizes := make([]int, len(p.vars))
	for _, v := range order {
		sizes[v] = unsaid[v].count()
	}
	slices.SortStableFunc(order, func(a, b varID) int { return sizes[b] - sizes[a] })
	parts, grouped := p.unmarked(), newVarSet(len(p.vars))
	for _, v := range order {
		if group := p.group(v, order, unsaid); group != nil {
			parts = append(parts, guardnet.Comparison(p.sum(group), guardnet.LessEqual, 1))
			for _, t := range group {
				grouped.add(t.v)
			}
		}
	}
	for _, v := range order {
		if !p.with[v].has(v) && !grouped.has(v) {
			parts = append(parts, p.compare(v, guardnet.LessEqual, 1))
		}
		var excluded []term
		for other := range unsaid[v].all() {
			excluded = append(excluded, term{other, 1})
			unsaid[other].remove(v)
		}
		if excluded != nil {
			parts = append(parts, guardnet.AnyOf(p.compare(v, guardnet.LessEqual, 0), p.allZero(excluded)))
		}
	}
	return parts
}

func (p *pairs) unmarked() []guardnet.Cond {
	var terms []term
	for v := range varID(len(p.vars)) {
		if !p.marked.has(v) {
			terms = append(terms, term{v, 1})
		}
	}
	if terms == nil {
		return nil
	}
	return []guardnet.Cond{p.allZero(terms)}
}

// group gathers around v variables that together hold one token at most, if
// that says enough that is new, and marks it as said.
func (p *pairs) group(v varID, order []varID, unsaid []varSet) []term {
	if p.with[v].has(v) || unsaid[v].count() == 0 {
		return nil
	}
	members, candidates := newVarSet(len(p.vars)), slices.Clone(p.marked)
	admit := func(other varID) {
		if candidates.has(other) && !p.with[other].has(other) {
			members.add(other)
			candidates.remove(other)
			candidates.subtract(p.with[other])
		}
	}
	admit(v)
	for _, wanted := range []varSet{unsaid[v], p.marked} {
		for _, other := range order {
			if wanted.has(other) {
				admit(other)
			}
		}
	}
	news, fresh := 0, newVarSet(len(p.vars))
	for member := range members.all() {
		copy(fresh, members)
		fresh.intersect(unsaid[member])
		news += fresh.count()
	}
	if news < 2*members.count() {
		return nil
	}
	var group []term
	for member := range members.all() {
		unsaid[member].subtract(members)
		group = append(group, term{member, 1})
	}
	return group
}
