package engine

import (
	"errors"
	"slices"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/coarse"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/lp"
	"github.com/symcheck/symcheck/internal/symbolic"
	"github.com/symcheck/symcheck/internal/work"
)

const (
	// huge is a size beyond every threshold of a real model. A precision that
	// cannot decide the sizes from here on can decide no tail.
	huge = 1 << 36
	// gapsPerStage bounds the stretches of open sizes that one stage works on in a round.
	gapsPerStage = 4
)

// graphs is the part of a search that concerns coarse graphs.
type graphs struct {
	atoms []guardnet.Cond
	plans map[string]*plan
	// undecided is the finest labelled graph that left a size open.
	undecided *symbolic.Model
	// refuters holds, for the sizes that graphs showed to fail, those graphs.
	refuters []refuter
}

type refuter struct {
	sizes Span
	model *symbolic.Model
}

// plan is one precision for each view, and what has been tried with them.
type plan struct {
	precisions []*coarse.Precision
	modulus    int64
	attempts   map[Span]attempt
	hunted     map[Span]bool
	// outgrew is the last effort that one of its graphs did not fit in.
	outgrew int64
}

// attempt is the outcome of labelling the graphs for a span.
type attempt struct {
	// open counts the residues that stayed undecided.
	open int
	// effort, if not 0, is the budget that ran out.
	effort int64
}

// refine climbs the ladder. It reports whether more effort could help.
func (s *search) refine(round int, effort int64) (more bool) {
	if s.done() {
		return false
	}
	if !s.prepare() {
		return false
	}
	stages := slices.DeleteFunc(ladder(), func(st stage) bool {
		more = more || st.round > round
		return st.round > round
	})
	// Most properties yield to a cheap graph for all the open sizes at once.
	more = s.climb(stages[:quickStages], effort, func(p *plan) {
		if gap, ok := s.ledger.gap(0); ok {
			s.try(p, s.widened(gap), effort)
		}
	}) || more
	return s.climb(stages, effort, func(p *plan) {
		gap, open := s.ledger.gap(0)
		for count := 0; open && count < gapsPerStage && !s.done() && p.outgrew < effort; count++ {
			s.cover(p, gap, effort)
			if s.ledger.at(gap.From) == label.Unknown && gap.To == Endless {
				break
			}
			if s.ledger.at(gap.From) == label.Unknown {
				gap.From = gap.To
			}
			gap, open = s.ledger.gap(gap.From + 1)
		}
	}) || more
}

func (s *search) prepare() bool {
	if s.system == nil && s.systemErr == nil {
		s.system, s.systemErr = coarse.NewSystem(s.Net, s.meter)
		s.atoms, s.plans = atomsOf(s.Formula), map[string]*plan{}
	}
	return s.systemErr == nil
}

func atomsOf(f *ctl.Formula) []guardnet.Cond {
	if f.Kind == ctl.Condition {
		return []guardnet.Cond{f.Cond}
	}
	var atoms []guardnet.Cond
	for _, arg := range f.Args {
		atoms = append(atoms, atomsOf(arg)...)
	}
	return atoms
}

// climb works with each stage in turn, and reports whether one outgrew its budget.
func (s *search) climb(stages []stage, effort int64, work func(*plan)) bool {
	outgrown := map[string]bool{}
	for _, st := range stages {
		if s.done() || s.systemErr != nil {
			return false
		}
		if outgrown[st.after] {
			outgrown[st.name] = true
			continue
		}
		p := s.planOf(st, effort)
		if p != nil && p.outgrew < effort {
			work(p)
		}
		if p == nil || p.outgrew >= effort {
			outgrown[st.name] = true
		}
	}
	return len(outgrown) > 0
}

// planOf returns the plan of a stage, or nil if planning ran out of budget.
// Stages that come to the same precision share it.
func (s *search) planOf(st stage, effort int64) *plan {
	meter := s.meter.Share(effort)
	p, key := &plan{modulus: 1, attempts: map[Span]attempt{}, hunted: map[Span]bool{}}, ""
	if len(s.sizes.free) == 1 {
		p.modulus = max(st.level.Modulus, 1)
	}
	for _, view := range s.views {
		precision := s.system.Plan(st.level, view.x, s.atoms, meter)
		p.precisions, key = append(p.precisions, precision), key+precision.Key()
	}
	if meter.Spent() {
		return nil
	}
	if s.plans[key] == nil {
		s.plans[key] = p
	}
	return s.plans[key]
}

// widened takes in the sizes below a gap if they all hold: one graph for all is the simplest proof.
func (s *search) widened(gap Span) Span {
	if _, refuted := s.ledger.first(label.False); !refuted && gap.To == Endless {
		gap.From = s.sizes.allowed[0].From
	}
	return gap
}

// cover decides as much of a gap as one precision can: all of it, or its top and its bottom.
func (s *search) cover(p *plan, gap Span, effort int64) {
	decided := func(span Span, open int) bool {
		a := s.try(p, span, effort)
		return a.effort == 0 && a.open <= open
	}
	if decided(s.widened(gap), 0) || p.outgrew >= effort || s.done() {
		return
	}
	if gap.From == gap.To {
		s.hunt(p, gap, effort)
		return
	}
	top := Span{min(max(huge, gap.From), gap.To), gap.To, 1}
	if best := s.try(p, top, effort); best.effort == 0 && best.open < int(p.modulus) {
		firstWhere(gap.From, top.From, func(from int64) bool { return decided(Span{from, gap.To, 1}, best.open) })
	}
	if gap, _ = s.ledger.gap(gap.From); gap.Step == 0 || s.done() {
		return
	}
	s.hunt(p, s.widened(gap), effort)
	if gap, _ = s.ledger.gap(gap.From); gap.Step != 0 && !s.done() && !decided(gap, 0) {
		firstWhere(gap.From, min(gap.To, huge), func(to int64) bool { return !decided(Span{gap.From, to, 1}, 0) })
	}
}

// firstWhere probes for the least n from lo to hi at which a test turns true, taking it to be true at hi.
func firstWhere(lo, hi int64, test func(int64) bool) {
	for stride := int64(1); lo < hi; stride *= 2 {
		probe := lo + min(stride-1, (hi-lo)/2)
		if test(probe) {
			hi = probe
		} else {
			lo = probe + 1
		}
		stride = min(stride, huge)
	}
}

// try labels the graphs of a plan for a span, and records what they decide.
func (s *search) try(p *plan, span Span, effort int64) attempt {
	if a, ok := p.attempts[span]; ok && (a.effort == 0 || a.effort >= effort) {
		return a
	}
	meter := s.meter.Share(effort)
	a := attempt{open: int(p.modulus)}
	if models := s.build(p, span, meter); models != nil {
		a.open = s.judge(p, span, models)
	}
	if a.open > 0 && (meter.Spent() || s.systemErr != nil) {
		a.effort, p.outgrew = effort, effort
	}
	p.attempts[span] = a
	return a
}

func (s *search) build(p *plan, span Span, meter *work.Meter) []*symbolic.Model {
	var models []*symbolic.Model
	for i, view := range s.views {
		g, err := s.system.Build(p.precisions[i], guardnet.AllOf(view.applies, s.sizes.within(span)), meter)
		if err != nil {
			if !errors.Is(err, coarse.ErrBudget) {
				s.systemErr = err
			}
			return nil
		}
		models = append(models, symbolic.New(g, s.Fair, meter))
	}
	return models
}

// judge records the truth of each residue of the size, and returns how many stay open.
func (s *search) judge(p *plan, span Span, models []*symbolic.Model) (open int) {
	gained, whole := false, span.From <= s.sizes.allowed[0].From && span.To >= s.sizes.allowed[len(s.sizes.allowed)-1].To
	for residue := range p.modulus {
		sizes := Span{span.From + lp.Mod(residue-span.From, p.modulus), span.To, p.modulus}
		holds := true
		for i, m := range models {
			switch s.initialTruth(m, residue, p.modulus) {
			case label.True:
				continue
			case label.False:
				gained = s.recordFailure(sizes, s.views[i], m) || gained
			case label.Unknown:
				s.undecided = m
			}
			holds, whole = false, false
		}
		if holds {
			gained = s.ledger.record(sizes, label.True) || gained
		}
		if s.anyOpen(sizes) {
			open++
		}
	}
	if gained {
		s.proofs = append(s.proofs, Proof{span, models, whole})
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
		s.undecided = m
		return false
	}
	applies, ok := s.sizes.where(v.applies)
	for _, span := range applies {
		from := max(span.From, sizes.From)
		part := Span{from + lp.Mod(sizes.From-from, sizes.Step), min(span.To, sizes.To), sizes.Step}
		if ok && s.ledger.record(part, label.False) {
			s.refuters, gained = append(s.refuters, refuter{part, m}), true
		}
	}
	return gained
}
