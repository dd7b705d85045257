package engine

import (
	"context"
	"slices"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/counting"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/work"
)

// Unused returns process states that are never reached and transitions that
// never fire, for any allowed parameters. It finds as many as the effort allows.
func Unused(ctx context.Context, net *guardnet.Net, effort int64) (states []guardnet.PlaceID, transitions []guardnet.TransitionID) {
	meter := work.NewMeter(ctx, effort)
	sizes, err := sizesOf(net)
	if err != nil {
		return nil, nil
	}
	suspects := unfired(ctx, sizes, meter.Share(firstRound))
	for i, t := range suspects {
		q := Query{Net: net, Formula: never(net.Enabled(t)), VerdictOnly: true}
		s, err := newSearch(ctx, q, meter.Share(max(meter.Left()/int64(len(suspects)-i), firstRound)))
		if err == nil && s.run().Truth == label.True {
			transitions = append(transitions, t)
		}
	}
	entered := make([]bool, len(net.Places))
	for t, transition := range net.Transitions {
		if !slices.Contains(transitions, guardnet.TransitionID(t)) {
			for _, move := range slices.Concat(transition.Moves, transition.Broadcast) {
				entered[move.To] = true
			}
		}
	}
	for _, class := range net.Classes {
		for _, state := range class.States[1:] {
			if !entered[state] {
				states = append(states, state)
			}
		}
	}
	return states, transitions
}

func never(c guardnet.Cond) *ctl.Formula {
	return ctl.Apply(ctl.AG, &ctl.Formula{Kind: ctl.Condition, Cond: guardnet.Negation(c)})
}

// unfired returns the transitions that the first few sizes do not fire.
func unfired(ctx context.Context, sizes *sizes, meter *work.Meter) []guardnet.TransitionID {
	left := make([]guardnet.TransitionID, len(sizes.net.Transitions))
	for t := range left {
		left[t] = guardnet.TransitionID(t)
	}
	for size := sizes.allowed[0].From; size <= sizes.allowed[0].To && size < sizes.allowed[0].From+firstSizes; size++ {
		sizes.eachPoint(size, meter, func(values guardnet.Values) bool {
			space, err := counting.NewSpace(sizes.net, values, guardnet.NoClass, nil)
			if err != nil || len(left) == 0 {
				return false
			}
			left = slices.DeleteFunc(left, func(t guardnet.TransitionID) bool {
				if meter.Spent() {
					return false
				}
				outcome := space.Check(ctx, counting.Query{Formula: never(sizes.net.Enabled(t)), MaxStates: firstRound / stateCost, Provisional: true, NoRun: true})
				meter.Spend(20 * outcome.States)
				return outcome.Truth == label.False
			})
			return !meter.Spent()
		})
	}
	return left
}
