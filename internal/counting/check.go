// Package counting checks a guarded net at one size. Its states count the
// processes in each place, and know the identity of X alone.
package counting

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/explicit"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/run"
)

// Query is a question about a net at one size.
type Query struct {
	Net    *guardnet.Net
	Values guardnet.Values
	// X is the class of the process to follow, or guardnet.NoClass. If the
	// class is empty, a formula that names X's states holds vacuously.
	X guardnet.ClassID
	// Prefix is fired first. Formula is read in the state that it reaches.
	Prefix  []run.Firing
	Formula *ctl.Formula
	Fair    guardnet.Fairness
	// MaxStates bounds the breadth-first search, and each of the probes that
	// follow if it is cut short. Zero means no bound.
	MaxStates int
	// Provisional says that the caller can ask again with more states, so that
	// a cut is not worth the probes, nor their longer runs.
	Provisional bool
	// NoRun asks for the truth alone.
	NoRun bool
	// Progress, if not nil, is told now and then how the exploration goes.
	Progress func(states, edges int64)
}

// Outcome is the answer to a Query.
type Outcome struct {
	Truth label.Truth
	// Err says why Truth is Unknown: ErrMaxStates, ErrOverflow,
	// run.ErrTooLarge, the cause of the context's end, or a mistake in the query.
	Err error
	// Run, if Truth is False, refutes the formula. It begins with the prefix.
	Run *run.Run
	// Culprit is a subformula, or the negation of one, that is false where Run ends.
	Culprit *ctl.Formula
	// States and Edges count what breadth-first search found. Complete reports
	// that this is all; it need not be, for the formula to be decided.
	States, Edges int
	Complete      bool
}

// Check answers a query.
func Check(ctx context.Context, q Query) Outcome {
	s, err := NewSpace(q.Net, q.Values, q.X, q.Prefix)
	if err != nil {
		return Outcome{Err: err}
	}
	return s.Check(ctx, q)
}

// schedule says at how many states a search first tries to decide, to what
// percentage it grows before each new try, and from when it also probes.
type schedule struct{ first, percent, probeFrom int }

var (
	// Below the first try, counterexamples are picked from the whole graph.
	nestedSchedule = schedule{first: 1 << 13, percent: 400, probeFrom: 1 << 18}
	// Looking for a state costs far less than labelling. Probes come late,
	// since their paths are not the shortest.
	shallowSchedule = schedule{first: 1 << 7, percent: 125, probeFrom: 1 << 22}
)

// Check answers a query on this space, exploring it further if need be. The
// query's Net, Values, X and Prefix are not read.
func (s *Space) Check(ctx context.Context, q Query) Outcome {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.x != guardnet.NoClass && s.rules.x == noPlace && q.Formula.Has(ctl.XIn) {
		return Outcome{Truth: label.True}
	}
	outcome := s.search(ctx, q)
	outcome.States, outcome.Edges, outcome.Complete = s.store.size, s.graph.EdgeCount(), s.graph.Complete()
	return outcome
}

// search explores in stages, until one of them decides the query.
func (s *Space) search(ctx context.Context, q Query) Outcome {
	plan, limits := nestedSchedule, Limits{q.MaxStates, q.Progress}
	if shallow(q.Formula) {
		plan = shallowSchedule
	}
	for enough, probeAt := plan.first, plan.probeFrom; ; enough = s.store.size * plan.percent / 100 {
		err := s.explore(ctx, enough, limits)
		outcome := s.decide(ctx, q)
		switch {
		case outcome.final():
		case err == ErrMaxStates && !q.Provisional:
			outcome = s.probe(ctx, q, min(limits.maxStates(), largestProbe))
		case s.store.size >= probeAt:
			outcome, probeAt = s.probe(ctx, q, s.store.size/32), 2*s.store.size
		}
		if !outcome.final() {
			outcome.Err = err
		}
		if outcome.final() {
			return outcome
		}
	}
}

func (o Outcome) final() bool { return o.Truth != label.Unknown || o.Err != nil }

// shallow reports whether f asks only which states are reachable.
func shallow(f *ctl.Formula) bool {
	switch f.Kind {
	case ctl.AG, ctl.EF:
		return !f.Args[0].Temporal()
	case ctl.Not, ctl.And, ctl.Or, ctl.Implies:
		return !slices.ContainsFunc(f.Args, func(arg *ctl.Formula) bool { return !shallow(arg) })
	}
	return !f.Temporal()
}

func (s *Space) system(ctx context.Context, fair guardnet.Fairness) explicit.System {
	return explicit.System{
		Graph: &s.graph, FollowsX: s.rules.x != noPlace, Fair: fair, Threads: &threads{Space: s},
		Atom: func(atom *ctl.Formula) bitset.Set { return s.atom(ctx, atom) },
	}
}

var errNoRun = errors.New("no run was found to show the failure")

// decide answers a query from the states at hand.
func (s *Space) decide(ctx context.Context, q Query) Outcome {
	if ctx.Err() != nil {
		return Outcome{Err: context.Cause(ctx)}
	}
	f, checker := q.Formula, explicit.NewChecker(ctx, s.system(ctx, q.Fair))
	truth := checker.Truth(f)
	var pumps *pumps
	if truth == label.Unknown && f.Has(ctl.AF, ctl.EG, ctl.AU) && s.store.size <= largestFolded && ctx.Err() == nil {
		if pumps = s.findPumps(ctx, checker, q); pumps != nil {
			f, checker = pumps.formula, explicit.NewChecker(ctx, pumps.system(ctx))
			truth = checker.Truth(f)
		}
	}
	if truth == label.Unknown || ctx.Err() != nil {
		return Outcome{Err: context.Cause(ctx)}
	}
	if truth == label.True || q.NoRun {
		return Outcome{Truth: truth}
	}
	path, ok := checker.Refute(f)
	if !ok || ctx.Err() != nil {
		return Outcome{Err: cmp.Or(context.Cause(ctx), errNoRun)}
	}
	firings := s.firingsOf(path.Arcs)
	if pumps != nil {
		firings = pumps.finish(&path, firings)
	}
	r, err := s.identify(firings, path.Loop, q.Fair)
	if err != nil {
		return Outcome{Err: err}
	}
	return Outcome{Truth: label.False, Run: r, Culprit: path.Culprit}
}

// identify turns firings from the root into a run from the initial marking.
func (s *Space) identify(firings []run.Firing, loop int, fair guardnet.Fairness) (*run.Run, error) {
	x := s.x
	if s.rules.x == noPlace {
		x = guardnet.NoClass
	}
	if loop != run.NoLoop {
		loop += len(s.prefix)
	}
	return run.IdentifyLasso(s.rules.net, s.rules.values, x, slices.Concat(s.prefix, firings), loop, fair)
}
