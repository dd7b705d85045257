package engine

import (
	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/cover"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/run"
)

// checkReachability gives package cover a turn at "EF p": at each size, that is
// the negation of a safety question.
func (s *search) checkReachability(round int, effort int64) {
	f := negationInside(s.Formula)
	if !s.fixedSize && len(s.sizes.free) != 1 || s.GraphsOnly || round == 0 || s.covered || s.done() ||
		f.Kind != ctl.EF || f.Args[0].Temporal() || f.Has(ctl.XIn) {
		return
	}
	switch outcome := s.askCover(label.Cond(s.Net, f.Args[0]), effort, cover.Options{AnyValues: s.fixedSize}); outcome.Truth {
	case label.False:
		s.recordReachable(f, outcome)
	case label.True:
		s.refuteAtStart(f, Endless)
	}
}

func (s *search) recordReachable(f *ctl.Formula, outcome cover.Outcome) {
	size := s.sizes.of(outcome.Values)
	if outcome.Least {
		s.refuteAtStart(f, size-1)
	}
	if s.fixedSize || outcome.Upward {
		s.method = "a run that gets there, found by " + outcome.Method
		if !s.fixedSize {
			s.method += "; it stays possible as " + s.Net.Params[s.sizes.free[0]].Name + " grows"
		}
		s.ledger.record(Span{size, Endless, 1}, label.True)
	}
}

// refuteAtStart records that f is false in the initial state of every size up to the given one.
func (s *search) refuteAtStart(f *ctl.Formula, most int64) {
	least, anyOpen := s.ledger.first(label.Unknown)
	if !anyOpen || least > most {
		return
	}
	values := s.sizes.valuesAt(least)
	start, _ := run.Identify(s.Net, values, guardnet.NoClass, nil)
	s.refute(&Witness{values, start, f})
	s.ledger.record(Span{least, most, 1}, label.False)
}
