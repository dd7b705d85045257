package engine

import (
	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/cover"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/run"
)

const (
	// largeNet is the product of places and transitions from which package cover goes first.
	largeNet = 20_000
	// firstSafetyWork is what package cover may spend in round 0 when it leads.
	firstSafetyWork = cover.WorkPerSecond / 10
	// safetyRangesBudget is what the ranges may cost after package cover has led to a failure.
	safetyRangesBudget = 1 << 22
)

// safety is the part of a search that concerns package cover.
type safety struct {
	// bad is nil unless the formula says that no reachable marking satisfies it.
	bad *guardnet.Cond
	// safetyLeads: the net is one that package cover is made for.
	safetyLeads bool
	method      string
	invariant   *guardnet.Cond
	// minimal is the size of a witness below which no parameter can be lowered, or -1.
	minimal int64
	// covered: package cover has nothing more to say.
	covered bool
}

func safetyOf(q Query) safety {
	s := safety{minimal: -1}
	if f := negationInside(q.Formula); f.Kind == ctl.AG && !f.Args[0].Temporal() && !f.Has(ctl.XIn) {
		bad := guardnet.Negation(label.Cond(q.Net, f.Args[0]))
		s.bad, s.safetyLeads = &bad, q.SafetyFirst || len(q.Net.Params) > 0 && isLarge(q.Net)
	}
	return s
}

func isLarge(net *guardnet.Net) bool { return len(net.Places)*len(net.Transitions) >= largeNet }

// checkSafety gives package cover its turn. It reports whether more effort could help.
func (s *search) checkSafety(round int, effort int64) bool {
	if s.bad == nil || s.covered || s.done() {
		return false
	}
	if failing, refuted := s.ledger.first(label.False); refuted {
		s.extendFailure(failing, effort)
		return false
	}
	switch {
	case s.safetyLeads && isLarge(s.Net) && (s.SafetyFirst || !s.prepare()):
		effort = s.meter.Left()
	case s.safetyLeads:
		effort = firstSafetyWork << (2 * round)
	case round == 0:
		return true
	}
	switch outcome := s.askCover(*s.bad, effort, cover.Options{Invariant: s.GraphsOnly, AnyValues: s.VerdictOnly}); outcome.Truth {
	case label.True:
		s.method, s.invariant = outcome.Method, outcome.Invariant
		s.ledger.record(Span{0, Endless, 1}, label.True)
	case label.False:
		s.recordUnsafe(outcome)
	}
	return s.safetyLeads || round < lastSweep
}

// extendFailure asks package cover whether a failure that was found otherwise
// lasts as the one free parameter grows.
func (s *search) extendFailure(failing, effort int64) {
	if len(s.sizes.free) == 1 && s.askCover(*s.bad, effort, cover.Options{AnyValues: true}).Upward {
		s.ledger.record(Span{failing, Endless, 1}, label.False)
	}
}

// askCover asks package cover whether a marking is reachable, and pays for the effort if it cannot tell.
func (s *search) askCover(goal guardnet.Cond, effort int64, options cover.Options) cover.Outcome {
	effort = min(effort, s.meter.Left())
	options.Work = max(effort, 1)
	outcome := cover.Check(s.ctx, s.Net, goal, options)
	if s.covered = outcome.Truth != label.Unknown; !s.covered {
		s.meter.Spend(int(min(effort, s.meter.Left()/2)))
	}
	return outcome
}

func (s *search) recordUnsafe(outcome cover.Outcome) {
	r, _ := run.Identify(s.Net, outcome.Values, guardnet.NoClass, outcome.Firings)
	s.refute(&Witness{outcome.Values, r, negationInside(s.Formula).Args[0]})
	size := s.sizes.of(outcome.Values)
	if outcome.Least {
		s.minimal = size
	}
	if len(s.sizes.free) == 1 && outcome.Least {
		s.ledger.record(Span{0, size - 1, 1}, label.True)
	}
	if len(s.sizes.free) == 1 && outcome.Upward {
		s.ledger.record(Span{size, Endless, 1}, label.False)
	}
	if s.SafetyFirst {
		s.meter.Limit(safetyRangesBudget)
	}
	if s.SafetyFirst && isLarge(s.Net) {
		s.meter.Limit(-1)
	}
}
