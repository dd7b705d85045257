package cover

import "slices"

// maxPairVars keeps the table of pairs within 128 MB.
const maxPairVars = 1 << 15

// pairs over-approximates which variables can be positive together. A
// variable is paired with itself if it can be 2 or more. This is the h²
// fixpoint of Haslum and Geffner, "Admissible Heuristics for Optimal Planning",
// for counters and transfers. It is an inductive invariant.
type pairs struct {
	*system
	marked varSet
	with   []varSet
	// changed holds the time at which each row last grew.
	changed []int
	time    int
	grown   int // pairs added
	// Scratch sets.
	spare, partners, image varSet
}

// findPairs returns nil if the system is too large, or the meter halts.
func findPairs(s *system, m *meter) *pairs {
	if len(s.vars) > maxPairVars {
		return nil
	}
	p := newPairs(s, m)
	outcomes := make([][]term, len(s.rules))
	applied := make([]int, len(s.rules))
	for before := -1; before < p.grown; {
		before = p.grown
		for id := range s.rules {
			r := &s.rules[id]
			if !p.isStale(r, applied[id]) || !p.admits(r.guard.box) {
				continue
			}
			if applied[id] == 0 {
				outcomes[id] = r.outcome(m)
			}
			p.time++
			applied[id] = p.time
			grown := p.grown
			p.apply(r, outcomes[id])
			if !m.spend(10 + (len(r.guard.box)+len(outcomes[id])+4*len(r.sets))*(2+len(p.marked)/8) + (p.grown-grown)/2) {
				return nil
			}
		}
		m.spend(len(s.rules))
	}
	return p
}

func newPairs(s *system, m *meter) *pairs {
	n := len(s.vars)
	p := &pairs{
		system: s, marked: newVarSet(n), with: make([]varSet, n), changed: make([]int, n),
		spare: newVarSet(n), partners: newVarSet(n), image: newVarSet(n),
	}
	words := len(p.marked)
	table := make(varSet, n*words)
	var initial []term
	for v := range varID(n) {
		p.with[v] = table[int(v)*words:][:words]
		most := s.extreme(m, nil, 1, s.vars[v].initial.terms)
		if most != omega {
			most += s.vars[v].initial.constant
		}
		if most > 0 {
			initial = append(initial, term{v, most})
		}
	}
	clear(p.spare)
	p.produce(initial, p.spare)
	m.spend(n + len(table)/8 + p.grown)
	return p
}

// isStale reports whether r may add a pair that it did not at the given time.
func (p *pairs) isStale(r *rule, applied int) bool {
	needs := false
	for _, x := range r.guard.box {
		if x.lo > 0 && p.changed[x.v] >= applied {
			return true
		}
		needs = needs || x.lo > 0
	}
	return !needs || len(r.sets) > 0
}

// admits reports whether the lower bounds of b can hold together.
func (p *pairs) admits(b box) bool {
	for i, x := range b {
		if x.lo == 0 {
			continue
		}
		row := p.with[x.v]
		if !p.marked.has(x.v) || x.lo > 1 && !row.has(x.v) {
			return false
		}
		for _, y := range b[:i] {
			if y.lo > 0 && !row.has(y.v) {
				return false
			}
		}
	}
	return true
}

// spares returns the variables that may exceed their lower bound in b. The set
// lasts until the next call.
func (p *pairs) spares(b box) varSet {
	copy(p.spare, p.marked)
	for _, x := range b {
		if x.lo > 0 {
			p.spare.intersect(p.with[x.v])
		}
		if x.lo >= min(x.hi, p.vars[x.v].max) {
			p.spare.remove(x.v)
		}
	}
	return p.spare
}

// apply adds the pairs after r. The tokens there are those of its outcome, and
// those beyond its needs, wherever its assignments carry them.
func (p *pairs) apply(r *rule, outcome []term) {
	spare := p.spares(r.guard.box)
	p.produce(outcome, p.carry(r, spare))
	for _, set := range r.sets {
		for _, source := range set.terms {
			if source.k < 0 || !spare.has(source.v) {
				continue
			}
			copy(p.partners, spare)
			p.partners.intersect(p.with[source.v])
			partners := p.carry(r, p.partners)
			if r.assigned(source.v) == nil {
				partners.add(source.v)
			}
			for _, other := range r.sets {
				if other.v != set.v && slices.ContainsFunc(other.terms, func(t term) bool { return t.v == source.v && t.k > 0 }) {
					partners.add(other.v)
				}
			}
			p.produce([]term{{set.v, source.k}}, partners)
		}
	}
}

// carry returns where r leaves tokens that were on the given variables.
func (p *pairs) carry(r *rule, from varSet) varSet {
	if len(r.sets) == 0 {
		return from
	}
	copy(p.image, from)
	for _, set := range r.sets {
		p.image.remove(set.v)
		if slices.ContainsFunc(set.terms, func(t term) bool { return t.k > 0 && from.has(t.v) }) {
			p.image.add(set.v)
		}
	}
	return p.image
}

// produce pairs the tokens with each other and with the bystanders.
func (p *pairs) produce(tokens []term, bystanders varSet) {
	for i, t := range tokens {
		if !p.marked.has(t.v) {
			p.marked.add(t.v)
			p.grew(t.v)
		}
		if t.k > 1 {
			p.join(t.v, t.v)
		}
		for _, u := range tokens[:i] {
			p.join(t.v, u.v)
		}
		p.with[t.v].absorb(bystanders, func(v varID) {
			p.with[v].add(t.v)
			p.changed[t.v] = p.time
			p.grew(v)
		})
	}
}

func (p *pairs) join(a, b varID) {
	if !p.with[a].has(b) {
		p.with[a].add(b)
		p.with[b].add(a)
		p.grew(a)
		p.grew(b)
	}
}

func (p *pairs) grew(v varID) {
	p.changed[v] = p.time
	p.grown++
}

// sharpened returns the system with what the pairs rule out taken away.
func (p *pairs) sharpened() *system {
	out := *p.system
	out.vars = slices.Clone(p.vars)
	for v := varID(p.params()); int(v) < len(p.vars); v++ {
		if !p.marked.has(v) {
			out.vars[v].max = 0
		} else if !p.with[v].has(v) {
			out.vars[v].max = min(out.vars[v].max, 1)
		}
	}
	out.rules = slices.DeleteFunc(slices.Clone(p.rules), func(r rule) bool { return !p.admits(r.guard.box) })
	out.targets = slices.DeleteFunc(slices.Clone(p.targets), func(c cube) bool { return !p.admits(c.box) })
	return &out
}
