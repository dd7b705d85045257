package cover

import (
	"cmp"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

// manyRules is the number of rules from which guards are no longer multiplied out.
const manyRules = 1 << 19

// compiler turns a net into a system.
type compiler struct {
	*system
	*meter
}

// compile returns the system of a net, less what can never be marked.
func compile(m *meter, net *guardnet.Net, bad *guardnet.Cond) *system {
	c := compiler{&system{net: net, bad: bad}, m}
	c.addParameters()
	c.addPlaces()
	c.rules = make([]rule, 0, len(net.Transitions))
	for t := range net.Transitions {
		if !m.spend(40) {
			break
		}
		c.addRules(guardnet.TransitionID(t))
	}
	marked, fires := c.markable()
	for v := range c.vars {
		if !marked[v] {
			c.vars[v].max = 0
		}
	}
	c.targets = c.cubes(bad, false, maxTargetCubes)
	return c.pruned(marked, fires)
}

func (c compiler) addParameters() {
	c.vars = make([]variable, 0, len(c.net.Params)+len(c.net.Places))
	for p := range c.net.Params {
		c.vars = append(c.vars, variable{max: omega, initial: affine{terms: []term{{varID(p), 1}}}})
	}
	allowed := c.net.Allowed()
	c.allowed = c.cubes(&allowed, false, maxGuardCubes)
	for p, param := range c.net.Params {
		if param.Min < 0 {
			c.halt(imprecise)
		}
		c.vars[p].min, c.vars[p].max = param.Min, param.Max
	}
	if len(c.allowed) == 1 {
		for _, x := range c.allowed[0].box {
			c.vars[x.v].min, c.vars[x.v].max = x.lo, x.hi
		}
		c.allowed[0].box = nil
	}
}

func (c compiler) addPlaces() {
	for p, place := range c.net.Places {
		v := variable{place: guardnet.PlaceID(p), max: omega, initial: c.affine(place.Initial)}
		if d := place.Domain; d != nil && len(v.initial.terms) == 0 && v.initial.constant <= d.Max-d.Min {
			v.max = c.fit(d.Max - d.Min)
		}
		c.vars = append(c.vars, v)
	}
}

func (c compiler) place(p guardnet.PlaceID) varID { return varID(c.params()) + varID(p) }

// affine translates a sum, with the value in place of each fixed parameter.
func (c compiler) affine(s guardnet.Sum) affine {
	a := affine{constant: c.fit(s.Const)}
	for _, t := range s.Params {
		if v := &c.vars[t.ID]; v.min == v.max {
			a.constant = c.mulAdd(a.constant, t.Coef, v.min)
		} else {
			a.terms = append(a.terms, term{varID(t.ID), c.fit(t.Coef)})
		}
	}
	for _, t := range s.Places {
		a.terms = append(a.terms, term{c.place(t.ID), c.fit(t.Coef)})
	}
	return a
}

func (c compiler) addRules(t guardnet.TransitionID) {
	tr := &c.net.Transitions[t]
	delta, sets := c.effect(tr)
	enabled := c.net.Enabled(t)
	limit := maxGuardCubes
	if len(c.rules) > manyRules {
		limit = 1
	}
	for _, guard := range c.cubes(&enabled, false, limit) {
		r := rule{t, guard, delta, sets}
		if len(sets) > 0 {
			c.simplify(&r)
		}
		if len(r.delta) > 0 || len(r.sets) > 0 {
			c.rules = append(c.rules, r)
		}
	}
}

func (c compiler) effect(tr *guardnet.Transition) (delta []term, sets []assignment) {
	// A broadcast first, so that the movers can then be taken from wherever it
	// would have carried them.
	carried := map[guardnet.PlaceID]guardnet.PlaceID{}
	inflow := map[guardnet.PlaceID][]term{}
	for _, b := range tr.Broadcast {
		carried[b.From] = b.To
		inflow[b.To] = append(inflow[b.To], term{c.place(b.From), 1})
		inflow[b.From] = append(inflow[b.From], term{c.place(b.From), -1})
	}
	delta = make([]term, 0, 2*len(tr.Moves)+len(tr.Take)+len(tr.Give))
	for _, move := range tr.Moves {
		from, ok := carried[move.From]
		if !ok {
			from = move.From
		}
		delta = append(delta, term{c.place(from), -1}, term{c.place(move.To), 1})
	}
	for _, take := range tr.Take {
		delta = append(delta, term{c.place(take.Place), -c.fit(take.Count)})
	}
	for _, give := range tr.Give {
		delta = append(delta, term{c.place(give.Place), c.fit(give.Count)})
	}
	plain := rule{delta: c.collect(delta)}
	for p, terms := range inflow {
		v := c.place(p)
		sets = append(sets, assignment{v, affine{c.collect(append(terms, term{v, 1})), plain.change(v)}})
	}
	for _, set := range tr.Set {
		sets = append(sets, assignment{c.place(set.Place), c.affine(set.Value)})
	}
	slices.SortFunc(sets, func(a, b assignment) int { return cmp.Compare(a.v, b.v) })
	plain.sets = sets
	return slices.DeleteFunc(plain.delta, func(d term) bool { return plain.assigned(d.v) != nil }), sets
}

// simplify turns into plain changes the assignments that are such, given the
// values that the guard fixes.
func (c compiler) simplify(r *rule) {
	delta, sets := slices.Clone(r.delta), []assignment(nil)
	for _, set := range r.sets {
		value := affine{constant: set.constant}
		for _, t := range set.terms {
			if x := c.span(r.guard.box, t.v); x.lo == x.hi {
				value.constant = c.mulAdd(value.constant, t.k, x.lo)
			} else {
				value.terms = append(value.terms, t)
			}
		}
		old := c.span(r.guard.box, set.v)
		switch {
		case len(value.terms) == 1 && value.terms[0] == term{set.v, 1}:
			delta = append(delta, term{set.v, value.constant})
		case len(value.terms) == 0 && old.lo == old.hi:
			delta = append(delta, term{set.v, c.add(value.constant, -old.lo)})
		default:
			sets = append(sets, assignment{set.v, value})
		}
	}
	r.delta, r.sets = c.collect(delta), sets
}
