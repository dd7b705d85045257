package verify

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/budget"
	"github.com/symcheck/symcheck/internal/counting"
	"github.com/symcheck/symcheck/internal/engine"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/run"
)

const (
	// asideEffort bounds the work on a question that only serves a hint or a warning.
	asideEffort = 1 << 26
	// maxScopeParams is how many parameters a scope spells out.
	maxScopeParams = 6
)

var symbols = strings.NewReplacer(">=", "≥", "<=", "≤", "!=", "≠")

// scopeOf spells the allowed values of the parameters.
func scopeOf(net *guardnet.Net) string {
	if len(net.Params) > maxScopeParams {
		return "all allowed values of the parameters"
	}
	var fixed, free []string
	for _, p := range net.Params {
		if p.Min == p.Max {
			fixed = append(fixed, p.String())
		} else {
			free = append(free, p.String())
		}
	}
	if len(free) == 0 {
		return strings.Join(fixed, ", ")
	}
	scope := strings.Join(append(fixed, "all "+strings.Join(free, ", ")), ", ")
	if net.Assume.Kind != guardnet.All || len(net.Assume.Args) > 0 {
		scope += " with " + symbols.Replace(net.CondString(net.Assume))
	}
	return scope
}

// proofOf says what a "holds" rests on.
func (c check) proofOf(answer engine.Answer) []string {
	var lines []string
	if answer.Method != "" {
		return []string{answer.Method}
	}
	whole := slices.IndexFunc(answer.Proofs, func(p engine.Proof) bool { return p.Whole })
	if whole >= 0 {
		answer.Proofs = answer.Proofs[whole : whole+1]
	} else if len(answer.Explored.Sizes) > 0 {
		lines = append(lines, fmt.Sprintf("a search of %s%s", counted(answer.Explored.States, "state"), c.forSizes(answer.Explored.Sizes...)))
	}
	for _, proof := range answer.Proofs {
		nodes, arcs := proof.Size()
		line := fmt.Sprintf("a symbolic graph of %s and %s", counted(nodes, "node"), counted(arcs, "arc"))
		if whole < 0 {
			line += c.forSizes(proof.Sizes)
		}
		lines = append(lines, line)
	}
	if circuits := engine.Circuits(answer.Proofs); circuits != "" {
		lines = append(lines, circuits)
	}
	return lines
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// forSizes spells sizes as " for N ≤ 3", or as nothing if there is only one.
func (c check) forSizes(spans ...engine.Span) string {
	var names, parts []string
	for _, p := range freeParams(c.net) {
		names = append(names, p.Name)
	}
	size := strings.Join(names, " + ")
	if len(names) > maxScopeParams {
		size = "the sum of the parameters"
	}
	for _, span := range spans {
		switch span.To {
		case span.From:
			parts = append(parts, fmt.Sprintf("%s = %d", size, span.From))
		case engine.Endless:
			parts = append(parts, fmt.Sprintf("%s ≥ %d", size, span.From))
		default:
			parts = append(parts, fmt.Sprintf("%d ≤ %s ≤ %d", span.From, size, span.To))
		}
		if span.Step > 1 {
			parts[len(parts)-1] += fmt.Sprintf(" in steps of %d", span.Step)
		}
	}
	if len(names) == 0 {
		return ""
	}
	return " for " + strings.Join(parts, " and ")
}

// reasonOf says why there is no verdict.
func (c check) reasonOf(ctx context.Context, answer engine.Answer) string {
	parts := []string{budget.Reason(ctx), answer.Obstacle}
	if len(freeParams(c.net)) > 1 && len(answer.Holds) > 0 {
		parts = append(parts, "it holds"+c.forSizes(answer.Holds...))
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "; ")
}

// hintsFor says what to try after an unknown.
func (c check) hintsFor(ctx context.Context, answer engine.Answer) []string {
	var hints []string
	if hint := budget.Hint(ctx); hint != "" {
		hints = append(hints, hint)
	}
	switch free := freeParams(c.net); {
	case len(free) > 1:
		hints = append(hints, fmt.Sprintf("fix some of the parameters, as in --set %s=%d", free[1].Name, max(free[1].Min, 1)))
	case len(free) == 1:
		hints = append(hints, fmt.Sprintf("check one size, as in --set %s=%d", free[0].Name, answer.FirstOpen))
	case c.options.MaxStates > 0:
		hints = append(hints, "raise --max-states")
	}
	if answer.Imprecise {
		hints = append(hints, "if you know why that cannot happen, add the reason to the formula, as in 'AG (a + b = c) and …': the graph tracks every sum that a formula compares")
	}
	return hints
}

// fairnessHints names the weakest fairness that rules out a loop that only unfair runs follow.
func (c check) fairnessHints(ctx context.Context, w *engine.Witness) []string {
	q := c.query()
	q.Net, q.Spaces = narrowed(c.net, parametersOf(c.net, w.Values)), nil
	q.VerdictOnly, q.Effort = true, asideEffort
	for q.Fair = c.options.Fair + 1; q.Fair <= guardnet.StronglyFair; q.Fair++ {
		if run.Replay(c.net, w.Run, q.Fair) == nil {
			continue
		}
		if holdsAt(ctx, q, w.Values) {
			return []string{fairnessHint(c.net, w.Values, q.Fair)}
		}
	}
	return nil
}

// holdsAt proves a query about one size, if that is cheap. A plain Petri net
// has too many places for symbolic graphs, and comes with dozens of formulas.
func holdsAt(ctx context.Context, q engine.Query, values guardnet.Values) bool {
	if len(q.Net.Classes) == 0 {
		const maxStates = 5000
		return counting.Check(ctx, counting.Query{
			Net: q.Net, Values: values, X: guardnet.NoClass, Formula: q.Formula, Fair: q.Fair,
			MaxStates: maxStates, Provisional: true, NoRun: true,
		}).Truth == label.True
	}
	answer, err := engine.Decide(ctx, q)
	return err == nil && answer.Truth == label.True
}

func fairnessHint(net *guardnet.Net, values guardnet.Values, fair guardnet.Fairness) string {
	at := ""
	if len(values) > 0 {
		at = " at " + scopeOf(narrowed(net, parametersOf(net, values)))
	}
	return fmt.Sprintf("only unfair runs break it%s: --fair %s rules them out", at, fair)
}

// emptyPremises warns of implications whose premise is never true. A premise
// about a deadlock is exempt: whoever writes it hopes that it never is.
func emptyPremises(formula *ctl.Formula, never func(*ctl.Formula) bool) []string {
	var warnings []string
	var visit func(f *ctl.Formula)
	visit = func(f *ctl.Formula) {
		if f.Kind == ctl.Implies && !f.Args[0].Has(ctl.Deadlock) && never(f.Args[0]) {
			warnings = append(warnings, fmt.Sprintf("the premise %s is never true, so what it implies was not tested", f.Args[0]))
			return
		}
		for _, arg := range f.Args {
			visit(arg)
		}
	}
	visit(formula)
	return warnings
}

// never reports that f was proved false in every reachable state.
func (c check) never(ctx context.Context, f *ctl.Formula) bool {
	q := c.query()
	q.Formula, q.VerdictOnly, q.Effort = ctl.Apply(ctl.AG, ctl.Apply(ctl.Not, f)), true, asideEffort
	answer, err := engine.Decide(ctx, q)
	return err == nil && answer.Truth == label.True
}
