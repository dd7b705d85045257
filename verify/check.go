package verify

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/budget"
	"github.com/symcheck/symcheck/internal/engine"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/tnet/decide"
)

// defaultTimeout bounds a check for all sizes.
const defaultTimeout = time.Minute

// memo keeps what the checks of one model share.
type memo struct {
	spaces engine.Spaces
	ranges rangeMemo
	graphs decide.Cache
}

// CheckProperty checks a property for every value of the parameters that the
// options leave free. An error means bad input. A limit, or the end of ctx,
// gives a Result with what was established by then.
func CheckProperty(ctx context.Context, model *Model, property Property, options Options) (Result, error) {
	if err := model.Admits(options.Set); err != nil {
		return Result{}, err
	}
	if property.Fair != nil {
		options.Fair = *property.Fair
	}
	net := narrowed(model.net, options.Set)
	if options.Timeout == 0 && len(freeParams(net)) > 0 {
		options.Timeout = defaultTimeout
	}
	ctx, stop := budget.Within(ctx, options.Timeout, options.MaxMemory)
	defer stop()
	if model.program != nil {
		return checkProgram(ctx, model, property, options)
	}
	c := check{model: model, net: net, property: property, options: options}
	if model.threads != nil {
		return checkTNet(ctx, c)
	}
	return c.run(ctx)
}

// check is one property of a guarded net whose parameters have been narrowed to those asked about.
type check struct {
	model    *Model
	net      *guardnet.Net
	property Property
	options  Options
}

func (c check) query() engine.Query {
	return engine.Query{
		Net:         c.net,
		Formula:     c.property.Formula,
		Fair:        c.options.Fair,
		MaxStates:   c.options.MaxStates,
		SafetyFirst: slices.ContainsFunc(c.net.Properties, func(p guardnet.Property) bool { return p.Never != nil }),
		Spaces:      &c.model.memo.spaces,
		Progress:    c.options.Progress,
	}
}

func (c check) run(ctx context.Context) (Result, error) {
	doubt, err := c.checkRanges(ctx)
	if err != nil {
		return Result{}, err
	}
	if c.options.NoReduce && doubt == nil && len(freeParams(c.net)) == 0 {
		return checkTNet(ctx, c)
	}
	answer, err := c.decide(ctx, c.query())
	if err != nil {
		return Result{}, err
	}
	if doubt != nil {
		doubt.weaken(&answer)
	}
	result := c.resultOf(answer)
	switch answer.Truth {
	case label.True:
		result.Verdict, result.Proof = Holds, c.proofOf(answer)
		result.Warnings = emptyPremises(c.property.Formula, func(f *ctl.Formula) bool { return c.never(ctx, f) })
		c.certify(ctx, answer, &result)
	case label.False:
		c.refutation(ctx, answer, &result)
	default:
		result.Reason, result.Hints = c.reasonOf(ctx, answer), c.hintsFor(ctx, answer)
	}
	return result, nil
}

func (c check) decide(ctx context.Context, q engine.Query) (engine.Answer, error) {
	answer, err := engine.Decide(ctx, q)
	if errors.Is(err, engine.ErrNoValues) {
		err = source.Errorf(source.Pos{}, "no value of the parameters of %s meets its bounds and assumptions", c.net.Name).
			WithFix("loosen \"assume\", or set other values")
	}
	return answer, err
}

// resultOf returns an unknown result with all that does not depend on the verdict.
func (c check) resultOf(answer engine.Answer) Result {
	result := Result{
		Name:    c.property.Name,
		Formula: c.property.Formula.String(),
		Verdict: Unknown,
		Scope:   scopeOf(c.net),
		Holds:   []Range{},
		Fails:   []Range{},
	}
	if c.options.Fair != guardnet.Unfair {
		result.Fairness = c.options.Fair.String()
	}
	var shift int64
	switch free := freeParams(c.net); {
	case len(free) == 1:
		result.Parameter = free[0].Name
		if excluded := engine.Excluded(c.net); excluded != nil {
			result.Excluded = rangesOf(excluded, 0)
		}
	case len(c.net.Params) == 1:
		// The engine counts only free parameters, so its one size is 0.
		result.Parameter, shift = c.net.Params[0].Name, c.net.Params[0].Min
	default:
		return result
	}
	result.Holds, result.Fails = rangesOf(answer.Holds, shift), rangesOf(answer.Fails, shift)
	return result
}

func rangesOf(spans []engine.Span, shift int64) []Range {
	ranges := make([]Range, len(spans))
	for i, span := range spans {
		ranges[i].From = span.From + shift
		if to := span.To + shift; span.To != engine.Endless {
			ranges[i].To = &to
		}
		if span.Step > 1 {
			ranges[i].Step = span.Step
		}
	}
	return ranges
}

// refutation fills in a failure. A run that does not replay leaves the verdict unknown.
func (c check) refutation(ctx context.Context, answer engine.Answer, result *Result) {
	counterexample, err := c.counterexample(answer.Witness)
	if err != nil {
		result.Fails, result.Reason = []Range{}, fmt.Sprintf("%v; this is a bug in symcheck", err)
		return
	}
	counterexample.Least = answer.Least
	result.Verdict, result.Counterexample = Fails, counterexample
	if counterexample.Loop != nil {
		result.Hints = c.fairnessHints(ctx, answer.Witness)
	}
}

func (c check) counterexample(w *engine.Witness) (*Counterexample, error) {
	if w.Run != nil {
		return counterexampleOf(c.net, w.Run, w.Culprit, c.options.Fair)
	}
	return &Counterexample{
		Parameters: parametersOf(c.net, w.Values),
		Ending:     "The failure is proved, but a run that shows it has too many processes or steps to list",
		Initial:    map[string]int64{},
		Processes:  []Process{},
		Steps:      []Step{},
	}, nil
}

// narrowed returns the net with some parameters fixed.
func narrowed(net *guardnet.Net, set map[string]int64) *guardnet.Net {
	if len(set) == 0 {
		return net
	}
	fixed := *net
	fixed.Params = slices.Clone(net.Params)
	for i, p := range fixed.Params {
		if value, ok := set[p.Name]; ok {
			fixed.Params[i].Min, fixed.Params[i].Max = value, value
		}
	}
	return &fixed
}

func freeParams(net *guardnet.Net) []guardnet.Param {
	return slices.DeleteFunc(slices.Clone(net.Params), func(p guardnet.Param) bool { return p.Min == p.Max })
}
