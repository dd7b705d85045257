package coarse

import (
	"maps"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/affine"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/lp"
)

// maxSpareRows is how many sums the solver may gather for the relations of
// nodes before it starts afresh: each slows every pivot.
const maxSpareRows = 48

// hulls holds, for each node, the affine hull of the states that reach it.
// That finds what is true only in one phase of a protocol, such as "the
// turnstile holds a token for each waiting process", which no invariant of the
// whole net says. A state is the vector (1, parameters, marking).
type hulls struct {
	*builder
	spans []*affine.Span
	// invariants hold in every state, by the state equation.
	invariants []affine.Vector
	// source spans the states of the node being expanded, which satisfy the bounds in pinned.
	source []affine.Vector
	pinned []bool
	// pristine is the solver without the sums of any relation.
	pristine  *lp.Simplex
	suggested map[string]suggestion
}

func newHulls(b *builder) *hulls {
	h := &hulls{builder: b, pristine: b.solver.Clone(), suggested: map[string]suggestion{}}
	reachable := affine.NewSpan(h.width())
	for _, v := range h.initial() {
		reachable.Add(v)
	}
	for _, column := range b.Columns {
		reachable.Add(h.vectorOf(guardnet.Sum{Places: column}))
	}
	h.invariants = reachable.Equations()
	h.source, h.pinned = h.initial(), make([]bool, b.solver.Size())
	return h
}

// private returns a copy of the system whose solver can gather sums without slowing this one.
func (s *System) private() *System {
	clone := *s
	clone.solver, clone.forms, clone.sums = s.solver.Clone(), maps.Clone(s.forms), maps.Clone(s.sums)
	return &clone
}

func (h *hulls) width() int { return 1 + len(h.Net.Params) + len(h.Net.Places) }

func (h *hulls) placeAt(p guardnet.PlaceID) int { return 1 + len(h.Net.Params) + int(p) }

func (h *hulls) vectorOf(sum guardnet.Sum) affine.Vector {
	v := make(affine.Vector, h.width())
	v[0] = sum.Const
	for _, t := range sum.Params {
		v[1+t.ID] = t.Coef
	}
	for _, t := range sum.Places {
		v[h.placeAt(t.ID)] = t.Coef
	}
	return v
}

func (h *hulls) sumOf(v affine.Vector) guardnet.Sum {
	sum := guardnet.Number(v[0])
	for i, coef := range v[1:] {
		if params := len(h.Net.Params); coef != 0 && i < params {
			sum.Params = append(sum.Params, guardnet.Term[guardnet.ParamID]{ID: guardnet.ParamID(i), Coef: coef})
		} else if coef != 0 {
			sum.Places = append(sum.Places, guardnet.Term[guardnet.PlaceID]{ID: guardnet.PlaceID(i - params), Coef: coef})
		}
	}
	return sum
}

// initial spans the initial states.
func (h *hulls) initial() []affine.Vector {
	vectors := make([]affine.Vector, 1+len(h.Net.Params))
	for i := range vectors {
		vectors[i] = make(affine.Vector, h.width())
		vectors[i][i] = 1
	}
	for p, place := range h.Net.Places {
		for i, coef := range h.vectorOf(place.Initial)[:len(vectors)] {
			vectors[i][h.placeAt(guardnet.PlaceID(p))] = coef
		}
	}
	return vectors
}

// pinnedEquations returns the equation of each sum that the solver's bounds pin to one value, unless skip has it.
func (h *hulls) pinnedEquations(skip []bool) (equations []affine.Vector, pinned []bool) {
	pinned = make([]bool, h.pristine.Size())
	for v := range lp.Var(len(pinned)) {
		bounds := h.solver.Bounds(v)
		if pinned[v] = bounds.Single(); !pinned[v] || skip != nil && skip[v] {
			continue
		}
		if sum, named := h.sums[v]; named {
			sum.Const = -bounds.Lo - h.offset(sum)
			equations = append(equations, h.vectorOf(sum))
		}
	}
	return equations, pinned
}

// prepare sets the relations of a node that is about to be expanded: the
// equations of its hull that neither the invariants nor its own extents imply.
func (h *hulls) prepare(n NodeID) {
	if h.solver.Size() > h.pristine.Size()+maxSpareRows {
		h.solver = h.pristine.Clone()
		spare := func(v lp.Var) bool { return int(v) >= h.pristine.Size() }
		maps.DeleteFunc(h.forms, func(_ string, v lp.Var) bool { return spare(v) })
		maps.DeleteFunc(h.sums, func(v lp.Var, _ guardnet.Sum) bool { return spare(v) })
	}
	h.meter.Spend(12 * h.width() * h.width())
	h.relations[n] = nil
	mark := h.solver.Mark()
	defer h.solver.Undo(mark)
	h.enter(n)
	var own []affine.Vector
	own, h.pinned = h.pinnedEquations(nil)
	known := affine.NewSpan(h.width())
	for _, equation := range slices.Concat(own, h.invariants) {
		known.Add(equation)
	}
	for _, equation := range h.spans[n].Equations() {
		// A relation with outsize numbers is dropped, which only widens the node.
		if slices.Max(equation[1:]) < maxRelationCoef && slices.Min(equation[1:]) > -maxRelationCoef &&
			max(equation[0], -equation[0]) < maxConst/2 && known.Add(equation) {
			h.relations[n] = append(h.relations[n], h.sumOf(equation))
			h.suggest(h.sumOf(equation))
		}
	}
	// Not the hull itself, which may say more than the node does: steps must cover all that the node holds.
	h.source = known.Solutions()
}

// maxRelationCoef bounds the coefficients of a relation.
const maxRelationCoef = 1 << 12

// reach adds the states after the present step to a node's hull, and reports whether it grew.
func (h *hulls) reach(to NodeID) (grew bool) {
	if int(to) == len(h.spans) {
		h.spans, h.relations = append(h.spans, affine.NewSpan(h.width())), append(h.relations, nil)
	}
	vectors := h.source
	equations, _ := h.pinnedEquations(h.pinned)
	for _, equation := range equations {
		vectors = affine.Restrict(vectors, equation)
	}
	h.meter.Spend(h.width() * (len(vectors) + 2) * (len(equations) + 2))
	if !slices.ContainsFunc(vectors, func(v affine.Vector) bool { return !h.spans[to].Holds(h.step(v)) }) {
		return false
	}
	for _, v := range h.withoutEmptyPlaces(vectors) {
		h.meter.Spend(h.width() * (len(h.spans[to].Basis()) + 2))
		grew = h.spans[to].Add(h.step(v)) || grew
	}
	return grew
}

// withoutEmptyPlaces restricts the vectors by the places that the present
// bounds leave empty without saying so, as "arrived = N" does all the others.
func (h *hulls) withoutEmptyPlaces(vectors []affine.Vector) []affine.Vector {
	canFill := make([]bool, len(h.places))
	for p := range guardnet.PlaceID(len(h.places)) {
		at, filled := h.placeAt(p), h.holding(p, 1)
		if canFill[p] || h.solver.Bounds(h.places[p]).Within(filled) || !slices.ContainsFunc(vectors, func(v affine.Vector) bool { return v[at] != 0 }) {
			continue
		}
		mark := h.solver.Mark()
		status := lp.Infeasible
		if h.solver.Tighten(h.places[p], filled) {
			status = h.solver.Check()
		}
		for q := p; status == lp.Feasible && int(q) < len(canFill); q++ {
			tokens, scale := h.solver.Value(h.places[q])
			canFill[q] = canFill[q] || h.holding(q, 1).Has(checked.FloorDiv(tokens, scale))
		}
		h.solver.Undo(mark)
		if status == lp.Infeasible {
			vectors = affine.Restrict(vectors, h.vectorOf(guardnet.Count(p)))
		}
	}
	return vectors
}

// step applies the present step to a vector, or returns nil on overflow.
func (h *hulls) step(v affine.Vector) affine.Vector {
	if h.arc.From < 0 {
		return v
	}
	rule := &h.Rules[h.arc.Rule]
	after, ok := slices.Clone(v), true
	add := func(column ColumnID, times int64) {
		for _, t := range h.Columns[column] {
			x, fits := checked.MulAdd(after[h.placeAt(t.ID)], times, t.Coef)
			after[h.placeAt(t.ID)], ok = x, ok && fits && x > -lp.Infinity
		}
	}
	add(rule.Base, v[0])
	for _, ray := range rule.Rays {
		volume, fits := affine.Dot(h.vectorOf(ray.Volume), v)
		ok = ok && fits
		add(ray.Column, volume)
	}
	if !ok {
		return nil
	}
	return after
}
