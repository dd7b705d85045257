package verify

import (
	"context"
	"fmt"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/budget"
	"github.com/symcheck/symcheck/internal/engine"
)

// maxWarnings is how many unused parts of a model are named.
const maxWarnings = 8

// Warnings names the states that no process ever reaches and the transitions
// that never fire, for any value of the parameters that the options allow. A
// property may hold only because of such a slip. Each warning is proved; within
// its small budget and the options' limits, it may miss some.
func Warnings(ctx context.Context, model *Model, options Options) []string {
	if model.Admits(options.Set) != nil || len(model.net.Classes) == 0 {
		return nil
	}
	ctx, stop := budget.Within(ctx, options.Timeout, options.MaxMemory)
	defer stop()
	if model.threads != nil {
		return slices.Concat(model.threads.Warnings, abridged(idleTransitions(ctx, model, options)))
	}
	var texts []string
	var uses []guardnet.Cond
	net := narrowed(model.net, options.Set)
	for _, group := range model.namedStates() {
		texts = append(texts, "no process ever reaches "+group.Name)
		uses = append(uses, guardnet.Comparison(guardnet.Count(group.States...), guardnet.GreaterEqual, 1))
	}
	for t, transition := range net.Transitions {
		if transition.Origin.Line == 0 && model.program == nil {
			texts = append(texts, transition.Name+" never fires")
			uses = append(uses, net.Enabled(guardnet.TransitionID(t)))
		}
	}
	var warnings []string
	for _, unused := range engine.Unreachable(ctx, net, uses, asideEffort) {
		warnings = append(warnings, texts[unused])
	}
	return abridged(warnings)
}

// abridged cuts a long list of unused parts short.
func abridged(warnings []string) []string {
	if more := len(warnings) - maxWarnings; more > 1 {
		warnings = append(warnings[:maxWarnings], fmt.Sprintf("%d more states and transitions are never used", more))
	}
	return warnings
}

// namedStates lists the states that the user named. Of a program those are its
// labels; its other states, like its steps, are the extractor's.
func (m *Model) namedStates() []guardnet.Group {
	var groups []guardnet.Group
	switch {
	case m.program != nil:
		groups = slices.Clone(m.program.Labels())
	case slices.ContainsFunc(m.net.Transitions, func(t guardnet.Transition) bool { return t.Origin.Line > 0 }):
		groups = slices.Clone(m.net.Groups)
	default:
		for _, class := range m.net.Classes {
			for _, state := range class.States[1:] {
				groups = append(groups, guardnet.Group{Name: m.net.Places[state].Name, States: []guardnet.PlaceID{state}})
			}
		}
		return groups
	}
	return slices.DeleteFunc(groups, func(g guardnet.Group) bool { return g.Name == "End" || len(g.States) == 0 })
}
