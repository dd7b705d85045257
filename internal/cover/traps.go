package cover

import "slices"

// trapFinder finds traps: sets of variables that, once one is positive, are
// never all zero, because every rule that may drain one surely fills one.
type trapFinder struct {
	// By rule.
	drains, fills [][]varID
	// By variable.
	drainedBy, filledBy [][]ruleID
	// initial lists the variables that are positive in every initial marking.
	initial []varID
}

func newTrapFinder(s *system, m *meter) *trapFinder {
	f := &trapFinder{
		drains: make([][]varID, len(s.rules)), fills: make([][]varID, len(s.rules)),
		drainedBy: make([][]ruleID, len(s.vars)), filledBy: make([][]ruleID, len(s.vars)),
	}
	for id := range ruleID(len(s.rules)) {
		f.drains[id], f.fills[id] = s.rules[id].drainsAndFills(m)
		for _, v := range f.drains[id] {
			f.drainedBy[v] = append(f.drainedBy[v], id)
		}
		for _, v := range f.fills[id] {
			f.filledBy[v] = append(f.filledBy[v], id)
		}
	}
	for v := range s.vars {
		if initial := s.vars[v].initial; s.extreme(m, nil, -1, initial.terms) < initial.constant {
			f.initial = append(f.initial, varID(v))
		}
	}
	m.spend(10 * s.size())
	return f
}

func (r *rule) drainsAndFills(m *meter) (drains, fills []varID) {
	for _, t := range r.outcome(m) {
		if set := r.assigned(t.v); set == nil || !slices.ContainsFunc(set.terms, func(t term) bool { return t.k < 0 }) {
			fills = append(fills, t.v)
		}
	}
	for _, d := range r.delta {
		if d.k < 0 {
			drains = append(drains, d.v)
		}
	}
	for _, set := range r.sets {
		drains = append(drains, set.v)
	}
	return drains, fills
}

// shrink leaves of set the greatest trap.
func (f *trapFinder) shrink(set []bool) {
	filled := make([]int32, len(f.fills))
	var leaking []ruleID
	for id, fills := range f.fills {
		for _, v := range fills {
			if set[v] {
				filled[id]++
			}
		}
		if filled[id] == 0 {
			leaking = append(leaking, ruleID(id))
		}
	}
	for i := 0; i < len(leaking); i++ {
		for _, v := range f.drains[leaking[i]] {
			if !set[v] {
				continue
			}
			set[v] = false
			for _, id := range f.filledBy[v] {
				if filled[id]--; filled[id] == 0 {
					leaking = append(leaking, id)
				}
			}
		}
	}
}

// marked returns a small trap within set that is marked initially, or nil.
func (f *trapFinder) marked(set []bool) []term {
	f.shrink(set)
	inSet := func(v varID) bool { return set[v] }
	seed := slices.IndexFunc(f.initial, inSet)
	if seed < 0 {
		return nil
	}
	chosen := make([]bool, len(set))
	members := []varID{f.initial[seed]}
	chosen[members[0]] = true
	for i := 0; i < len(members); i++ {
		for _, id := range f.drainedBy[members[i]] {
			if fills := f.fills[id]; !slices.ContainsFunc(fills, func(v varID) bool { return chosen[v] }) {
				v := fills[slices.IndexFunc(fills, inSet)]
				chosen[v] = true
				members = append(members, v)
			}
		}
	}
	return unitTerms(chosen)
}

// unitTerms returns the sum of a set of variables.
func unitTerms(set []bool) []term {
	var terms []term
	for v, in := range set {
		if in {
			terms = append(terms, term{varID(v), 1})
		}
	}
	return terms
}
