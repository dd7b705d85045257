package engine

import (
	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/cover"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/run"
)

// checkReachability gives package cover a turn at "EF p" when one size was
// asked for: there it is the negation of a safety question.
func (s *search) checkReachability(round int, effort int64) {
	f := negationInside(s.Formula)
	if !s.fixedSize || s.GraphsOnly || round == 0 || s.done() || f.Kind != ctl.EF || f.Args[0].Temporal() || f.Has(ctl.XIn) {
		return
	}
	switch outcome := cover.Check(s.ctx, s.Net, condOf(s.Net, f.Args[0]), cover.Options{Work: effort, AnyValues: true}); outcome.Truth {
	case label.False:
		s.method = "a run that gets there, found by " + outcome.Method
		s.ledger.record(Span{0, Endless, 1}, label.True)
	case label.True:
		values := make(guardnet.Values, len(s.Net.Params))
		for i, p := range s.Net.Params {
			values[i] = p.Min
		}
		start, _ := run.Identify(s.Net, values, guardnet.NoClass, nil)
		s.refute(&Witness{values, start, f})
	}
}
