package certificate

import (
	"errors"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/coarse"
	"github.com/symcheck/symcheck/internal/engine"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/symbolic"
)

// part is a graph that proves the formula for some sizes and one class of X.
type part struct {
	*symbolic.Model
	// applies says when, over the parameters and x. No step changes that, and
	// no two parts apply together.
	applies string
	// reached lists the nodes that arcs lead to from the initial nodes it proves.
	reached []coarse.NodeID
}

func (s *script) partsOf(proofs []engine.Proof) []part {
	if whole := slices.IndexFunc(proofs, func(p engine.Proof) bool { return p.Whole }); whole >= 0 {
		proofs = proofs[whole : whole+1]
	}
	var parts []part
	var unproved []string
	for _, proof := range proofs {
		var sizes []string
		for _, span := range proof.Holds {
			sizes = append(sizes, s.sized(span))
		}
		if proof.Whole {
			sizes = []string{"true"}
		}
		applies := and(append(slices.Clip(unproved), or(sizes...))...)
		unproved = append(unproved, not(or(sizes...)))
		for _, m := range proof.Models {
			m.Recharge(s.meter)
			p := part{Model: m, applies: applies, reached: s.reached(m)}
			if len(s.subjects) > 1 {
				p.applies = and(p.applies, s.xIn(s.net.Classes[m.Graph.X].States))
			}
			if len(sizes) > 0 && len(p.reached) > 0 {
				parts = append(parts, p)
			}
		}
	}
	return parts
}

// sized says that the size, which is the sum of the free parameters, is in a span.
func (s *script) sized(span engine.Span) string {
	var size guardnet.Sum
	for id, param := range s.net.Params {
		if param.Min != param.Max {
			size, _ = size.Add(1, guardnet.Parameter(guardnet.ParamID(id)))
		}
	}
	tests := []string{s.cond(guardnet.Comparison(size, guardnet.GreaterEqual, span.From))}
	if span.To != engine.Endless {
		tests = append(tests, s.cond(guardnet.Comparison(size, guardnet.LessEqual, span.To)))
	}
	if span.Step > 1 {
		tests = append(tests, s.congruent(size, span.From, span.Step))
	}
	return and(tests...)
}

func (s *script) reached(m *symbolic.Model) []coarse.NodeID {
	g, proved := m.Graph, m.Set(label.Must, s.formula)
	seen := make([]bool, g.Size())
	var nodes []coarse.NodeID
	for n := range g.Initial {
		if seen[n] = proved.Has(n); seen[n] {
			nodes = append(nodes, coarse.NodeID(n))
		}
	}
	for i := 0; i < len(nodes); i++ {
		first, end := g.Out(nodes[i])
		for _, arc := range g.Arcs[first:end] {
			if !seen[arc.To] {
				seen[arc.To], nodes = true, append(nodes, arc.To)
			}
		}
	}
	return nodes
}

// byPart spells a function that each part defines for itself.
func byPart(parts []part, otherwise string, term func(i int) string) string {
	var tests, terms []string
	for i, p := range parts {
		if t := term(i); t != anything {
			tests, terms = append(tests, p.applies), append(terms, t)
		}
	}
	return firstOf(tests, terms, otherwise)
}

// among says that the state is within the extents of one of some nodes.
func (s *script) among(g *coarse.Graph, nodes []coarse.NodeID) string {
	members := make(map[coarse.NodeID]string, len(nodes))
	for _, n := range nodes {
		members[n] = "true"
	}
	return s.lookUp(g, members, "false")
}

// inGraph says that the state is in a node that a part reaches, and obeys the
// relations and ceilings of that node.
func (s *script) inGraph(p part) string {
	members := make(map[coarse.NodeID]string, len(p.reached))
	for _, n := range p.reached {
		var relations []string
		for _, relation := range p.Graph.Relations(n) {
			relations = append(relations, s.cond(guardnet.Comparison(relation, guardnet.Equal, 0)))
		}
		for _, ceiling := range p.Graph.Ceilings(n) {
			relations = append(relations, s.cond(guardnet.Comparison(ceiling.Sum, guardnet.LessEqual, ceiling.Most)))
		}
		members[n] = and(relations...)
	}
	return s.lookUp(p.Graph, members, "false")
}

// writeGraphs defines the invariant as "the state is in a node of the graph,
// and obeys what ruled the other nodes out", and a ranking for each goal.
func (s *script) writeGraphs(proofs []engine.Proof) error {
	parts := s.partsOf(proofs)
	facts := []string{s.inRange()}
	if s.followsX() {
		var present []string
		for _, class := range s.subjects {
			for _, state := range s.net.Classes[class].States {
				present = append(present, and(s.xIn([]guardnet.PlaceID{state}), call(">=", s.at(state), "1")))
			}
		}
		facts = append(facts, or(present...))
	}
	if len(parts) > 0 {
		facts = append(facts, s.writeStateEquation(parts[0].Graph.System))
	}
	nodes := 0
	for _, p := range parts {
		nodes += len(p.reached)
	}
	s.paragraph("The state is in a node of the symbolic graph, which has %d.", nodes)
	s.define("in-graph", s.situation(), "Bool", byPart(parts, "false", func(i int) string { return s.inGraph(parts[i]) }))
	s.defineInvariant(append(facts, s.of("in-graph", "s", "x"))...)
	for i, c := range s.claims {
		if c.goal != nil && !s.writeRanking(i, parts) {
			return errors.New("its ranking could not be rebuilt")
		}
	}
	return nil
}

func (s *script) writeInvariant(invariant guardnet.Cond) {
	s.defineInvariant(s.inRange(), s.cond(invariant))
}

func (s *script) defineInvariant(facts ...string) {
	parameters := s.situation()
	if s.tallies {
		parameters += " (h State)"
	}
	s.paragraph("The inductive invariant.")
	s.define("invariant", parameters, "Bool", and(facts...))
}

// inRange says that no count is negative and every variable is in its domain.
func (s *script) inRange() string {
	var bounds []string
	for i, place := range s.net.Places {
		p := guardnet.PlaceID(i)
		bounds = append(bounds, call(">=", s.at(p), integer(s.least(p))))
		if place.Domain != nil {
			bounds = append(bounds, call("<=", s.at(p), integer(place.Domain.Max)))
		}
	}
	return and(bounds...)
}
