package verify

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/engine"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/run"
	"github.com/symcheck/symcheck/internal/source"
)

const (
	// shownSteps is how many of the last steps of a run an error message lists.
	shownSteps = 12
	// firstRangeEffort is what the ranges may cost before the property gets a first look.
	firstRangeEffort = 1 << 27
)

// rangeMemo remembers the parameters for which no variable can leave its range.
type rangeMemo struct{ proved sync.Map }

// rangeDoubt says that from some size on, a variable may leave its range for all that is known.
type rangeDoubt struct{ from int64 }

// weaken withdraws what an answer says of the sizes in doubt, but for a failure, which a run shows.
func (d *rangeDoubt) weaken(answer *engine.Answer) {
	var holds []engine.Span
	for _, span := range answer.Holds {
		if span.From < d.from {
			span.To = min(span.To, span.From+(d.from-1-span.From)/span.Step*span.Step)
			holds = append(holds, span)
		}
	}
	answer.Holds = holds
	if answer.Truth == label.False {
		answer.Least = answer.Least && answer.Fails[0].From <= d.from
		return
	}
	answer.Truth, answer.FirstOpen, answer.Imprecise = label.Unknown, d.from, false
	answer.Obstacle = "no proof was found that every variable stays within its range"
}

// checkRanges returns an error, with a run, if a step can put a variable
// outside its range. The engines would take such a step as disabled, which
// could hide a failure. The doubt is nil if it is proved that none can.
//
// Where that is hard to tell, it does not keep back a plain failure of the property.
func (c check) checkRanges(ctx context.Context) (*rangeDoubt, error) {
	if len(freeParams(c.net)) > 0 {
		doubt, err := c.proveRanges(ctx, firstRangeEffort)
		if doubt == nil || c.plainlyFailsBelow(ctx, doubt.from) {
			return doubt, err
		}
	}
	return c.proveRanges(ctx, 0)
}

func (c check) plainlyFailsBelow(ctx context.Context, size int64) bool {
	q := c.query()
	q.VerdictOnly, q.Effort = true, asideEffort
	answer, err := engine.Decide(ctx, q)
	return err == nil && answer.Truth == label.False && answer.Fails[0].From < size
}

// proveRanges is checkRanges within an effort, which 0 leaves to the context.
func (c check) proveRanges(ctx context.Context, effort int64) (*rangeDoubt, error) {
	inRange := c.inRange()
	key := fmt.Sprint(c.net.Params)
	if _, proved := c.model.memo.ranges.proved.Load(key); proved || inRange == nil {
		return nil, nil
	}
	q := c.query()
	q.Formula, q.Fair, q.NoRanges, q.Effort = inRange, guardnet.Unfair, true, effort
	answer, err := c.decide(ctx, q)
	switch {
	case err != nil:
		return nil, err
	case answer.Truth == label.False:
		return nil, c.rangeError(answer.Witness)
	case answer.Truth == label.Unknown:
		return &rangeDoubt{answer.FirstOpen}, nil
	}
	c.model.memo.ranges.proved.Store(key, true)
	return nil, nil
}

// inRange returns the formula that no step puts a variable outside its range,
// or nil if that is plain.
func (c check) inRange() *ctl.Formula {
	var escapes []guardnet.Cond
	for t := range guardnet.TransitionID(len(c.net.Transitions)) {
		if slices.ContainsFunc(c.net.Transitions[t].Set, c.mayEscape) {
			escapes = append(escapes, c.escape(t))
		}
	}
	if escapes == nil {
		return nil
	}
	safe := &ctl.Formula{Kind: ctl.Condition, Cond: guardnet.Negation(guardnet.AnyOf(escapes...)), Text: "the variables' ranges"}
	return ctl.Apply(ctl.AG, safe)
}

func (c check) escape(t guardnet.TransitionID) guardnet.Cond {
	return guardnet.AllOf(c.net.Ready(t), guardnet.Negation(c.net.InRange(t)))
}

// mayEscape is false if the ranges of what an assignment reads keep it within its own.
func (c check) mayEscape(set guardnet.Assignment) bool {
	domain := c.net.Places[set.Place].Domain
	if domain == nil {
		return false
	}
	lowest, highest := make(guardnet.Marking, len(c.net.Places)), make(guardnet.Marking, len(c.net.Places))
	for _, t := range set.Value.Places {
		read := c.net.Places[t.ID].Domain
		switch {
		case read == nil:
			return true
		case t.Coef > 0:
			highest[t.ID] = read.Max - read.Min
		default:
			lowest[t.ID] = read.Max - read.Min
		}
	}
	above := guardnet.Comparison(set.Value, guardnet.Greater, domain.Max-domain.Min)
	below := guardnet.Comparison(set.Value, guardnet.Less, 0)
	return len(set.Value.Params) > 0 || above.Holds(highest, nil) || below.Holds(lowest, nil)
}

func (c check) rangeError(w *engine.Witness) error {
	const fix = "widen the range, or guard the step so that it stays within it"
	at := ""
	if len(w.Values) > 0 {
		at = " at " + scopeOf(narrowed(c.net, parametersOf(c.net, w.Values)))
	}
	what := "a variable can leave its range"
	if w.Run == nil {
		return source.Errorf(source.Pos{}, "%s: %s%s", c.net.Name, what, at).WithFix(fix)
	}
	player, err := run.NewPlayer(c.net, w.Values, w.Run.X)
	if err != nil {
		return err
	}
	var steps []string
	for _, step := range w.Run.Steps {
		if _, err := player.Fire(step); err != nil {
			return err
		}
		steps = append(steps, c.stepName(step.Transition))
	}
	if escape := c.escapeIn(player.Marking, w.Values); escape != "" {
		what = escape
	}
	when := "in the first step"
	if skipped := len(steps) - shownSteps; skipped > 0 {
		when = fmt.Sprintf("after %d steps and then %s", skipped, strings.Join(steps[skipped:], ", "))
	} else if len(steps) > 0 {
		when = "after " + strings.Join(steps, ", ")
	}
	return source.Errorf(source.Pos{}, "%s: %s%s, %s", c.net.Name, what, at, when).WithFix(fix)
}

// escapeIn says which step takes which variable out of its range in a marking.
func (c check) escapeIn(m guardnet.Marking, values guardnet.Values) string {
	for t := range guardnet.TransitionID(len(c.net.Transitions)) {
		ready := c.net.Ready(t)
		for _, set := range c.net.Transitions[t].Set {
			place := &c.net.Places[set.Place]
			stored, fits := set.Value.Eval(m, values)
			if d := place.Domain; d != nil && fits && ready.Holds(m, values) && (stored < 0 || stored > d.Max-d.Min) {
				return fmt.Sprintf("%s sets %s to %d, outside its range %d..%d", c.stepName(t), place.Name, d.Min+stored, d.Min, d.Max)
			}
		}
	}
	return ""
}

func (c check) stepName(t guardnet.TransitionID) string {
	if origin := c.net.Transitions[t].Origin; origin.Line > 0 {
		return fmt.Sprintf("line %d", origin.Line)
	}
	return c.net.Transitions[t].Name
}
