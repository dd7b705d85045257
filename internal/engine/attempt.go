package engine

import (
	"errors"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/coarse"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/symbolic"
	"github.com/symcheck/symcheck/internal/work"
)

// try labels the graphs of a plan for a span, and records what they decide.
func (s *search) try(p *plan, span Span, effort int64) attempt {
	if a, ok := p.attempts[span]; ok && (a.effort == 0 || a.effort >= effort) {
		return a
	}
	a := attempt{open: int(p.modulus), effort: effort}
	if models, meter := s.models(p, span, effort); models != nil {
		if a.open = s.judge(p, span, models); a.open == 0 || !meter.Spent() {
			a.effort = 0
		}
	}
	p.attempts[span], p.outgrew = a, max(p.outgrew, a.effort)
	return a
}

// models works on the graphs of a plan for a span. If they are finished it
// returns them unlabelled, with a meter for that.
func (s *search) models(p *plan, span Span, effort int64) ([]*symbolic.Model, *work.Meter) {
	if p.recent == nil || p.recentSpan != span {
		p.recent, p.recentSpan = nil, span
		for i, view := range s.views {
			p.recent = append(p.recent, s.system.Construct(p.precisions[i], guardnet.AllOf(view.applies, s.sizes.within(span))))
		}
	}
	var graphs []*coarse.Graph
	for _, construction := range p.recent {
		g, err := construction.Continue(s.meter.Share(2*effort), effort)
		if err != nil {
			if !errors.Is(err, coarse.ErrBudget) {
				s.systemErr = err
			}
			return nil, nil
		}
		graphs = append(graphs, g)
	}
	meter := s.meter.Share(2 * effort)
	var models []*symbolic.Model
	for _, g := range graphs {
		models = append(models, symbolic.New(g, s.Fair, meter))
	}
	return models, meter
}

// judge records the truth of each residue of the size, and returns how many stay open.
func (s *search) judge(p *plan, span Span, models []*symbolic.Model) (open int) {
	gained, whole := false, span.From <= s.sizes.allowed[0].From && span.To >= s.sizes.allowed[len(s.sizes.allowed)-1].To
	var proved []Span
	for residue := range p.modulus {
		sizes := Span{span.From + checked.Mod(residue-span.From, p.modulus), span.To, p.modulus}
		holds := true
		for i, m := range models {
			switch s.initialTruth(m, residue, p.modulus) {
			case label.True:
				continue
			case label.False:
				s.leaveOpen(p, m)
				gained = s.recordFailure(sizes, s.views[i], m) || gained
			case label.Unknown:
				s.leaveOpen(p, m)
			}
			holds, whole = false, false
		}
		if holds {
			gained, proved = s.ledger.record(sizes, label.True) || gained, append(proved, sizes)
		}
		if s.anyOpen(sizes) {
			open++
		}
	}
	if gained {
		s.proofs = append(s.proofs, Proof{span, proved, models, whole})
	}
	return open
}

// anyOpen reports whether a size of the span is undecided.
func (s *search) anyOpen(sizes Span) bool {
	probe := ledger{slices.Clone(s.ledger.segments)}
	return probe.record(sizes, label.True)
}

// initialTruth returns what the initial nodes for a residue of the size agree on.
func (s *search) initialTruth(m *symbolic.Model, residue, modulus int64) label.Truth {
	var nodes []int
	for n := range m.Graph.Initial {
		if modulus > 1 {
			// The one free parameter is the first term.
			size := m.Graph.Extent(coarse.NodeID(n), 0)
			if size.Modulus == modulus && size.Residue != residue || size.Single() && size.Lo%modulus != residue {
				continue
			}
		}
		nodes = append(nodes, n)
	}
	if !slices.ContainsFunc(nodes, func(n int) bool { return !m.Set(label.Must, s.Formula).Has(n) }) {
		return label.True
	}
	if !slices.ContainsFunc(nodes, m.Set(label.May, s.Formula).Has) {
		return label.False
	}
	return label.Unknown
}

// recordFailure notes that the sizes fail wherever the view applies. With
// several free parameters a size may have no values at all, so it notes nothing.
func (s *search) recordFailure(sizes Span, v view, m *symbolic.Model) (gained bool) {
	if len(s.sizes.free) > 1 {
		return false
	}
	applies, ok := s.sizes.where(v.applies)
	for _, span := range applies {
		from := max(span.From, sizes.From)
		part := Span{from + checked.Mod(sizes.From-from, sizes.Step), min(span.To, sizes.To), sizes.Step}
		if ok && s.ledger.record(part, label.False) {
			s.refuters, gained = append(s.refuters, refuter{part, m}), true
		}
	}
	return gained
}

// leaveOpen keeps a graph to explain an unknown by. Residues and margins would only clutter that.
func (s *search) leaveOpen(p *plan, m *symbolic.Model) {
	if p.plain || s.undecided == nil {
		s.undecided = m
	}
}
