package verify

import (
	"context"
	"fmt"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/engine"
)

// maxWarnings is how many unused parts of a model are named.
const maxWarnings = 8

// Warnings names the states that no process ever reaches and the transitions
// that never fire, for any value of the parameters that the options allow. A
// property may hold only because of such a slip. Each warning is proved; within
// its small budget, it may miss some.
func Warnings(ctx context.Context, model *Model, options Options) []string {
	if model.Admits(options.Set) != nil || len(model.net.Classes) == 0 || model.threads != nil {
		return nil
	}
	net := narrowed(model.net, options.Set)
	states, transitions := engine.Unused(ctx, net, asideEffort)
	var warnings []string
	if extracted := slices.ContainsFunc(net.Transitions, func(t guardnet.Transition) bool { return t.Origin.Line > 0 }); extracted {
		// A program's states and steps are the extractor's; only its labels are the user's.
		labels := net.Groups
		if model.program != nil {
			labels = model.program.Labels()
		}
		for _, group := range labels {
			if group.Name != "End" && len(group.States) > 0 && !slices.ContainsFunc(group.States, func(p guardnet.PlaceID) bool { return !slices.Contains(states, p) }) {
				warnings = append(warnings, fmt.Sprintf("no process ever reaches %s", group.Name))
			}
		}
		return warnings
	}
	for _, state := range states {
		warnings = append(warnings, fmt.Sprintf("no process ever reaches %s", net.Places[state].Name))
	}
	for _, t := range transitions {
		warnings = append(warnings, fmt.Sprintf("%s never fires", net.Transitions[t].Name))
	}
	if more := len(warnings) - maxWarnings; more > 1 {
		warnings = append(warnings[:maxWarnings], fmt.Sprintf("%d more states and transitions are never used", more))
	}
	return warnings
}
