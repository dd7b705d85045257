package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/budget"
	"github.com/symcheck/symcheck/internal/engine"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/tnet"
	"github.com/symcheck/symcheck/internal/tnet/decide"
	"github.com/symcheck/symcheck/internal/tnet/space"
)

// The work, in the units of decide.Outcome, that a few seconds allow.
const (
	// risingWork ends a check for rising sizes that has no limit of the user's.
	// Such a check can never end in a proof, so waiting for the clock is no use.
	risingWork = 1 << 26
	// sizeWork is charged for each size, however few its states.
	sizeWork = 1 << 16
	// asideWork bounds a question that only serves a hint or a warning.
	asideWork = 1 << 22
)

// maxOpenSizes is how many sizes may be left undecided in the search for a failure.
const maxOpenSizes = 3

// guardedOnly is the error of something that cannot be done with a t-net.
func (m *Model) guardedOnly(what string) error {
	if m.threads == nil {
		return nil
	}
	return source.Errorf(source.Pos{}, "%s is a t-net, and %s needs a guarded net", m.Name(), what).
		WithFix("check or explore it at one size instead")
}

// threadCheck is a check on the concrete explorer, one size after another.
type threadCheck struct {
	check
	threads *tnet.Net
	answer  engine.Answer
	// stopped is why the first open size is open.
	stopped error
	// covered lists the values that hold.
	covered []guardnet.Values
	vacuous bool
}

// checkTNet checks a t-net, or the translation of a guarded net, for rising
// sizes. It finds a proof only if they are finitely many.
func checkTNet(ctx context.Context, c check) (Result, error) {
	t := &threadCheck{check: c, threads: c.model.threads, vacuous: true}
	if t.threads == nil {
		t.threads = tnet.FromGuarded(c.net)
	}
	values, failure, err := t.rise(ctx)
	if err != nil {
		return Result{}, err
	}
	result := c.resultOf(t.answer)
	switch {
	case failure != nil:
		if result.Counterexample, err = t.counterexample(values, failure); err != nil {
			result.Fails, result.Reason = []Range{}, fmt.Sprintf("%v; this is a bug in symcheck", err)
			break
		}
		result.Verdict, result.Hints = Fails, t.fairnessHints(ctx, values, failure)
	case t.stopped != nil:
		result.Reason, result.Hints = t.reason(ctx), t.hints(ctx)
	case len(t.covered) == 0:
		return Result{}, source.Errorf(source.Pos{}, "no value of the parameters of %s meets its bounds and assumptions", c.net.Name).
			WithFix("loosen \"assume\", or set other values")
	default:
		result.Verdict, result.Proof, result.Warnings = Holds, t.proof(), t.warnings(ctx)
		c.certify(ctx, engine.Answer{}, &result)
	}
	return result, nil
}

func (t *threadCheck) query(values guardnet.Values) decide.Query {
	return decide.Query{
		Net: t.threads, Values: values, Formula: t.property.Formula, Fair: t.options.Fair,
		Identities: t.options.NoReduce, MaxStates: t.options.MaxStates, Progress: t.options.Progress, Cache: &t.model.memo.graphs,
	}
}

// rise checks sizes until one fails, none is left or a limit is reached. An
// error is a mistake in the model.
func (t *threadCheck) rise(ctx context.Context) (guardnet.Values, *decide.Outcome, error) {
	endless := slices.ContainsFunc(t.net.Params, func(p guardnet.Param) bool { return p.Max == guardnet.Unbounded })
	metered := endless && t.options.MaxStates == 0 && t.options.Timeout == defaultTimeout
	allowed, work, open := t.net.Allowed(), int64(risingWork), 0
	for size, values := range risingValues(t.net.Params) {
		if ctx.Err() != nil || metered && work <= 0 || open == maxOpenSizes {
			t.leaveOpen(size, cmp.Or(context.Cause(ctx), decide.ErrMaxWork))
			break
		}
		if work--; !allowed.Holds(nil, values) {
			continue
		}
		q := t.query(slices.Clone(values))
		if metered {
			q.MaxWork = max(1, work/2) // an endless size leaves some for the next
		}
		outcome := decide.Check(ctx, q)
		work -= outcome.Work + sizeWork
		switch _, mistake := errors.AsType[*source.Error](outcome.Err); {
		case mistake:
			return nil, nil, outcome.Err
		case outcome.Truth == label.False:
			t.answer.Least, t.answer.Fails = t.stopped == nil, []engine.Span{{From: size, To: size}}
			return q.Values, &outcome, nil
		case outcome.Truth == label.True:
			t.cover(size, q.Values, outcome)
		default:
			t.leaveOpen(size, outcome.Err)
			open++
		}
	}
	return nil, nil, nil
}

func (t *threadCheck) cover(size int64, values guardnet.Values, outcome decide.Outcome) {
	t.covered, t.vacuous = append(t.covered, values), t.vacuous && outcome.Vacuous
	t.answer.Explored.States += outcome.States
	if last := len(t.answer.Holds) - 1; last >= 0 && t.answer.Holds[last].To >= size-1 {
		t.answer.Holds[last].To = size
	} else {
		t.answer.Holds = append(t.answer.Holds, engine.Span{From: size, To: size})
	}
}

func (t *threadCheck) leaveOpen(size int64, why error) {
	if t.stopped == nil {
		t.stopped, t.answer.FirstOpen = why, size
	}
}

// risingValues yields the values within the parameters' bounds by rising size,
// which is the sum of those that are free. It reuses the slice.
func risingValues(params []guardnet.Param) iter.Seq2[int64, guardnet.Values] {
	return func(yield func(int64, guardnet.Values) bool) {
		values, room := make(guardnet.Values, len(params)), make([]int64, len(params)+1)
		var size int64
		for i, p := range slices.Backward(params) {
			room[i] = min(room[i+1]+min(p.Max-p.Min, source.MaxNumber), source.MaxNumber)
			if p.Min < p.Max {
				size += p.Min
			}
		}
		// spread shares out an excess over the least values from parameter i on.
		var spread func(i int, excess int64) bool
		spread = func(i int, excess int64) bool {
			if i == len(params) {
				return yield(size, values)
			}
			for own := max(0, excess-room[i+1]); own <= min(excess, params[i].Max-params[i].Min); own++ {
				if values[i] = params[i].Min + own; !spread(i+1, excess-own) {
					return false
				}
			}
			return true
		}
		for excess := int64(0); excess <= room[0] && spread(0, excess); excess++ {
			size++
		}
	}
}

// reason says why there is no verdict, and with several free parameters which
// values were covered.
func (t *threadCheck) reason(ctx context.Context) string {
	var parts []string
	free := freeParams(t.net)
	if len(free) > 0 {
		parts = append(parts, "a t-net is checked one size at a time")
	}
	switch {
	case errors.Is(t.stopped, decide.ErrMaxWork):
		parts = append(parts, "the search was cut short"+t.forSizes(engine.Span{From: t.answer.FirstOpen, To: t.answer.FirstOpen}))
	case errors.Is(t.stopped, decide.ErrMaxStates):
		parts = append(parts, fmt.Sprintf("the limit of %d states was reached", t.options.MaxStates))
	case errors.Is(t.stopped, context.Cause(ctx)):
		parts = append(parts, budget.Reason(ctx))
	default:
		parts = append(parts, t.stopped.Error())
	}
	if len(free) > 1 && len(t.answer.Holds) > 0 && t.answer.Holds[0].From < t.answer.FirstOpen {
		parts = append(parts, "it holds"+t.forSizes(engine.Span{From: t.answer.Holds[0].From, To: t.answer.FirstOpen - 1}))
	}
	return strings.Join(parts, "; ")
}

func (t *threadCheck) hints(ctx context.Context) []string {
	hints := t.hintsFor(ctx, t.answer)
	if errors.Is(t.stopped, decide.ErrMaxWork) {
		hints = append(hints, "search for longer with --timeout 10m")
	}
	if t.options.NoReduce && !t.threads.Static() {
		hints = append(hints, "with --no-reduce every new thread makes a new state: leave it out")
	}
	return hints
}

func (t *threadCheck) proof() []string {
	line := "a search of " + counted(t.answer.Explored.States, "state")
	if relations := t.threads.Relations().Names(); t.options.NoReduce {
		line += ", with every pid kept"
	} else if line += ", up to renaming pids"; relations != nil {
		line += " in ways that keep " + strings.Join(relations, " and ")
	}
	lines := []string{line}
	if slices.ContainsFunc(t.property.Formula.Subjects(t.net), t.threads.Spawns) {
		lines = append(lines, "for an X that is spawned, what is said of X was read in the state where it starts")
	}
	return lines
}

// holdsAside reports that a formula was proved, with little work, for some values.
func (t *threadCheck) holdsAside(ctx context.Context, f *ctl.Formula, fair guardnet.Fairness, values guardnet.Values) bool {
	q := t.query(values)
	q.Formula, q.Fair, q.MaxWork, q.Progress = f, fair, asideWork, nil
	return decide.Check(ctx, q).Truth == label.True
}

func (t *threadCheck) warnings(ctx context.Context) []string {
	if t.vacuous {
		return []string{"there never is a thread for X to be, so nothing was tested of X"}
	}
	warnings := emptyPremises(t.property.Formula, func(premise *ctl.Formula) bool {
		never := ctl.Apply(ctl.AG, ctl.Apply(ctl.Not, premise))
		return !slices.ContainsFunc(t.covered, func(values guardnet.Values) bool { return !t.holdsAside(ctx, never, t.options.Fair, values) })
	})
	for p, place := range t.net.Places {
		if id := guardnet.PlaceID(p); countsPlace(t.property.Formula, id) && t.threads.HoldsOneNumber(id) {
			warnings = append(warnings, place.Name+" in a formula is the number of its tokens, which is always 1, and not the value that it holds")
		}
	}
	return warnings
}

// countsPlace reports whether a formula names a place in a sum.
func countsPlace(f *ctl.Formula, p guardnet.PlaceID) bool {
	var names func(c guardnet.Cond) bool
	names = func(c guardnet.Cond) bool {
		return slices.ContainsFunc(c.Args, names) ||
			slices.ContainsFunc(c.Sum.Places, func(term guardnet.Term[guardnet.PlaceID]) bool { return term.ID == p })
	}
	return names(f.Cond) || slices.ContainsFunc(f.Args, func(arg *ctl.Formula) bool { return countsPlace(arg, p) })
}

// idleTransitions warns of those that never fire in a t-net of one size.
func idleTransitions(ctx context.Context, model *Model, options Options) (warnings []string) {
	net := narrowed(model.net, options.Set)
	if len(freeParams(net)) > 0 {
		return nil
	}
	q := decide.Query{Net: model.threads, MaxStates: options.MaxStates, MaxWork: asideWork, Cache: &model.memo.graphs}
	for _, p := range net.Params {
		q.Values = append(q.Values, p.Min)
	}
	for _, t := range decide.NeverFire(ctx, q) {
		warnings = append(warnings, model.threads.Transitions[t].Name+" never fires")
	}
	return warnings
}

// fairnessHints names the weakest fairness under which a failure with a loop goes away.
func (t *threadCheck) fairnessHints(ctx context.Context, values guardnet.Values, failure *decide.Outcome) []string {
	for fair := t.options.Fair + 1; fair <= guardnet.StronglyFair && failure.Trace.Loop != space.NoLoop; fair++ {
		if t.holdsAside(ctx, t.property.Formula, fair, values) {
			return []string{fairnessHint(t.net, values, fair)}
		}
	}
	return nil
}
