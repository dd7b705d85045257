// Package cover decides safety of a guarded net, for all values of its
// parameters, on nets far too large for a graph of their states.
//
// After pruning, a backward search that invariants keep small runs beside two
// forward searches. Any of them can prove or refute. A refutation is a run
// that has been replayed on the net; a proof is an inductive invariant, found
// or checked in exact arithmetic. docs/safety.md describes the methods.
package cover

import (
	"context"
	"fmt"
	"math"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/run"
)

// WorkPerSecond is roughly the work that a search does in a second.
const WorkPerSecond = 150_000_000

// Options tune a check. The zero value searches until the context ends.
type Options struct {
	// Work, if not 0, bounds each of the searches. Unlike a timeout, it gives
	// the same Outcome on every machine.
	Work int64
	// Invariant asks for Outcome.Invariant.
	Invariant bool
	// AnyValues takes the first counterexample, without looking for smaller
	// parameters or a shorter run.
	AnyValues bool
}

// Outcome is what a check established.
type Outcome struct {
	// Truth is True if the net is safe, False if a bad marking is reachable.
	Truth label.Truth
	// Method completes "proved by …" or "found by …".
	Method string
	// Reason says why Truth is Unknown.
	Reason string

	// Firings lead from the initial marking for Values to a bad one.
	Values  guardnet.Values
	Firings []run.Firing
	// Least reports that the net is proved safe for all allowed parameters that
	// are smaller than Values in one and larger in none.
	Least bool
	// Upward reports that the net is also unsafe for all allowed parameters
	// that are smaller than Values in none.
	Upward bool

	// Invariant holds initially and in no bad marking, and every transition
	// keeps it, given that no place is negative and net.Allowed() holds.
	Invariant *guardnet.Cond
}

// finding is the result of one search.
type finding struct {
	// reason is empty if there is a verdict.
	reason    string
	safe      bool
	method    string
	invariant func() guardnet.Cond
	values    guardnet.Values
	firings   []run.Firing
	work      int64
}

// Check decides whether a marking that satisfies bad is reachable for some
// allowed values of the parameters.
func Check(ctx context.Context, net *guardnet.Net, bad guardnet.Cond, options Options) Outcome {
	return check(ctx, net, &bad, options, searches()...)
}

func searches() []search {
	return []search{searchBackward, searchAndGuess, searchByDistance}
}

func check(ctx context.Context, net *guardnet.Net, bad *guardnet.Cond, options Options, searches ...search) Outcome {
	if options.Work == 0 {
		options.Work = math.MaxInt64
	}
	m := newMeter(ctx, math.MaxInt64)
	s := compile(m, net, bad)
	if m.halted != "" {
		return Outcome{Reason: m.halted}
	}
	f := decide(ctx, s, options.Work, searches)
	switch {
	case f.reason != "":
		return Outcome{Reason: f.reason}
	case f.safe && options.Invariant:
		invariant := f.invariant()
		return Outcome{Truth: label.True, Method: f.method, Invariant: &invariant}
	case f.safe:
		return Outcome{Truth: label.True, Method: f.method}
	}
	var least bool
	if options.AnyValues {
		f, least = lower(ctx, s, f, 0, searches)
	} else {
		f, least = lower(ctx, s, f, min(options.Work-f.work, leastWork(s, f)), searches)
		f = shorten(ctx, s, f)
	}
	return Outcome{Truth: label.False, Method: f.method, Values: f.values, Firings: f.firings, Least: least, Upward: s.isUpward()}
}

func decide(ctx context.Context, s *system, work int64, searches []search) finding {
	switch {
	case len(s.allowed) == 0:
		return finding{safe: true, method: "the assumptions, which no parameters satisfy", invariant: func() guardnet.Cond { return guardnet.AnyOf() }}
	case len(s.targets) == 0:
		return finding{safe: true, method: "the places that are never marked", invariant: func() guardnet.Cond { return guardnet.AllOf(s.ranges()...) }}
	}
	return race(ctx, s, work, searches)
}

// witness replays a path on the net itself, with firing code that the searches
// do not share, up to the first bad marking. It reports false if there is none.
func (s *system) witness(m *meter, values guardnet.Values, path []ruleID) (finding, bool) {
	if allowed := s.net.Allowed(); m.halted != "" || !allowed.Holds(nil, values) {
		return finding{}, false
	}
	firings := make([]run.Firing, len(path))
	for i, id := range path {
		firings[i] = run.Firing{Transition: s.rules[id].transition, XMove: run.Bystander}
	}
	player, err := run.NewPlayer(s.net, values, guardnet.NoClass)
	if err != nil {
		m.halt(tooLong)
		return finding{}, false
	}
	identified, err := run.Identify(s.net, values, guardnet.NoClass, firings)
	if err != nil {
		return finding{}, false
	}
	for i := 0; m.spend(20 + len(player.Marking)/4 + len(s.targets)); i++ {
		if s.bad.Holds(player.Marking, values) {
			return finding{values: values, firings: firings[:i]}, true
		}
		if i == len(firings) {
			break
		}
		if _, err := player.Fire(identified.Steps[i]); err != nil {
			break
		}
	}
	return finding{}, false
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
