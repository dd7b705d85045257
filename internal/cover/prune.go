package cover

import "slices"

// markable returns the variables that may ever be positive and the rules that
// may ever fire, if tokens were never used up. The other variables form the
// greatest empty siphon.
func (s *system) markable() (marked, fires []bool) {
	rules := s.rules
	marked, fires = make([]bool, len(s.vars)), make([]bool, len(rules))
	var queue []varID
	mark := func(v varID) {
		if !marked[v] {
			marked[v] = true
			queue = append(queue, v)
		}
	}
	fire := func(id ruleID) {
		fires[id] = true
		for _, d := range rules[id].delta {
			if d.k > 0 {
				mark(d.v)
			}
		}
		for _, set := range rules[id].sets {
			if set.constant > 0 || slices.ContainsFunc(set.terms, func(t term) bool { return t.k > 0 && t.v != set.v }) {
				mark(set.v)
			}
		}
	}
	for v := range s.vars {
		if initial := s.vars[v].initial; initial.constant > 0 || len(initial.terms) > 0 {
			mark(varID(v))
		}
	}
	missing := make([]int32, len(rules))
	for id := range rules {
		if missing[id] = rules[id].guard.box.needs(); missing[id] == 0 {
			fire(ruleID(id))
		}
	}
	needing := consumers(len(s.vars), rules)
	for i := 0; i < len(queue); i++ {
		for _, id := range needing[queue[i]] {
			if missing[id]--; missing[id] == 0 {
				fire(id)
			}
		}
	}
	return marked, fires
}

// pruned returns s without the places that are never marked and the rules that
// never fire. No target may need them.
func (s *system) pruned(marked, fires []bool) *system {
	if !slices.Contains(marked, false) {
		return s
	}
	out := &system{net: s.net, bad: s.bad, allowed: s.allowed}
	names := make(renaming, len(s.vars))
	for v, variable := range s.vars {
		if marked[v] {
			names[v] = varID(len(out.vars))
			out.vars = append(out.vars, variable)
		} else {
			names[v] = dropped
			out.gone = append(out.gone, variable)
		}
	}
	for id := range s.rules {
		if fires[id] {
			out.rules = append(out.rules, names.rule(&s.rules[id]))
		}
	}
	for _, target := range s.targets {
		out.targets = append(out.targets, names.cube(target))
	}
	return out
}

// renaming maps variables to new numbers in the same order, or drops them.
type renaming []varID

const dropped varID = -1

func (names renaming) terms(terms []term) []term {
	out := make([]term, 0, len(terms))
	for _, t := range terms {
		if names[t.v] != dropped {
			out = append(out, term{names[t.v], t.k})
		}
	}
	return out
}

func (names renaming) cube(c cube) cube {
	out := cube{box: make(box, 0, len(c.box)), residues: c.residues}
	for _, x := range c.box {
		if names[x.v] != dropped {
			out.box = append(out.box, bound{names[x.v], x.lo, x.hi})
		}
	}
	for _, a := range c.atoms {
		out.atoms = append(out.atoms, atom{names.terms(a.terms), a.least})
	}
	return out
}

func (names renaming) rule(r *rule) rule {
	out := rule{transition: r.transition, guard: names.cube(r.guard), delta: names.terms(r.delta)}
	for _, set := range r.sets {
		if names[set.v] != dropped {
			out.sets = append(out.sets, assignment{names[set.v], affine{names.terms(set.terms), set.constant}})
		}
	}
	return out
}
