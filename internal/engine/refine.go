package engine

import (
	"slices"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/coarse"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/symbolic"
)

const (
	// huge is a size beyond every threshold of a real model. A precision that
	// cannot decide the sizes from here on can decide no tail.
	huge = 1 << 36
	// gapsPerStage bounds the stretches of open sizes that one stage works on in a round.
	gapsPerStage = 4
	// maxSegments stops graphs from deciding one size after another where the answer keeps changing.
	maxSegments = 8
	// thoroughRound is the first round in which lean graphs, too, are tried on parts of a gap.
	thoroughRound = 3
)

// graphs is the part of a search that concerns coarse graphs.
type graphs struct {
	atoms []guardnet.Cond
	plans map[string]*plan
	// undecided is a labelled graph that left a size open.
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
	// plain: it has neither residues nor margins.
	plain    bool
	attempts map[Span]attempt
	hunted   map[Span]bool
	// outgrew is the last effort that one of its graphs did not fit in.
	outgrew int64
	// recent holds the graphs, finished or not, for the last span that was worked on.
	recent     []*coarse.Construction
	recentSpan Span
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
	if s.done() || !s.prepare() {
		return false
	}
	more = round < thoroughRound
	stages := slices.DeleteFunc(ladder(s.moduli()), func(st stage) bool {
		more = more || st.round > round
		return st.round > round
	})
	// Most properties yield to a cheap graph for all the open sizes at once.
	more = s.climb(stages[:quickStages], effort, func(_ stage, p *plan, effort int64) {
		if gap, ok := s.ledger.gap(0); ok {
			s.try(p, s.widened(gap), effort)
		}
	}) || more
	return s.climb(stages, effort, func(st stage, p *plan, effort int64) {
		// Where a lean graph fails on a gap, a full one usually does better on its parts too.
		thorough := st.level.States || round >= thoroughRound
		gap, open := s.ledger.gap(0)
		for count := 0; open && count < gapsPerStage && !s.done() && p.outgrew < effort; count++ {
			s.cover(p, gap, effort, thorough)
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
func (s *search) climb(stages []stage, effort int64, visit func(stage, *plan, int64)) bool {
	outgrown := map[string]bool{}
	for _, st := range stages {
		if s.done() || s.systemErr != nil {
			return false
		}
		if outgrown[st.after] {
			outgrown[st.name] = true
			continue
		}
		effort := st.share(effort)
		p := s.planOf(st, effort)
		if p != nil && p.outgrew < effort {
			visit(st, p, effort)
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
	p, key := &plan{plain: st.level.Modulus == 0 && st.level.Margin == 0, modulus: 1, attempts: map[Span]attempt{}, hunted: map[Span]bool{}}, ""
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
func (s *search) cover(p *plan, gap Span, effort int64, thorough bool) {
	decided := func(span Span, open int) bool {
		a := s.try(p, span, effort)
		return a.effort == 0 && a.open <= open
	}
	stop := func() bool {
		gap, _ = s.ledger.gap(gap.From)
		return gap.Step == 0 || p.outgrew >= effort || s.done()
	}
	if decided(s.widened(gap), 0) || stop() {
		return
	}
	if top := (Span{min(max(huge, gap.From), gap.To), gap.To, 1}); thorough {
		if best := s.try(p, top, effort); best.effort == 0 && best.open < int(p.modulus) {
			firstWhere(gap.From, top.From, func(from int64) bool { return decided(Span{from, gap.To, 1}, best.open) })
		}
	}
	if stop() {
		return
	}
	s.hunt(p, s.widened(gap), effort)
	if stop() || !thorough && !s.refuted || len(s.ledger.segments) > maxSegments || gap.To != Endless && decided(gap, 0) {
		return
	}
	firstWhere(gap.From, min(gap.To, huge), func(to int64) bool { return !decided(Span{gap.From, to, 1}, 0) })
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
