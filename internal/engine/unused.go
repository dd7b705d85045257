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

// Unreachable returns the indices of conditions that no reachable marking
// satisfies, for any allowed parameters. It proves as many as the effort allows.
func Unreachable(ctx context.Context, net *guardnet.Net, conds []guardnet.Cond, effort int64) []int {
	meter := work.NewMeter(ctx, effort)
	sizes, err := sizesOf(net)
	if err != nil {
		return nil
	}
	var proved []int
	suspects := unmet(ctx, sizes, conds, meter.Share(4*firstRound))
	for i, suspect := range suspects {
		share := meter.Share(max(meter.Left()/int64(len(suspects)-i), 4*firstRound))
		s, err := newSearch(ctx, Query{Net: net, Formula: never(conds[suspect]), VerdictOnly: true}, share)
		if err == nil && s.run().Truth == label.True {
			proved = append(proved, suspect)
		}
	}
	return proved
}

func never(c guardnet.Cond) *ctl.Formula {
	return ctl.Apply(ctl.AG, &ctl.Formula{Kind: ctl.Condition, Cond: guardnet.Negation(c)})
}

// unmet returns the indices of the conditions that the first few sizes do not meet.
func unmet(ctx context.Context, sizes *sizes, conds []guardnet.Cond, meter *work.Meter) []int {
	left := make([]int, len(conds))
	for i := range left {
		left[i] = i
	}
	for size := sizes.allowed[0].From; size <= sizes.allowed[0].To && size < sizes.allowed[0].From+firstSizes; size++ {
		sizes.eachPoint(size, meter, func(values guardnet.Values) bool {
			space, err := counting.NewSpace(sizes.net, values, guardnet.NoClass, nil)
			if err != nil || len(left) == 0 {
				return false
			}
			left = slices.DeleteFunc(left, func(i int) bool {
				if meter.Spent() {
					return false
				}
				outcome := space.Check(ctx, counting.Query{Formula: never(conds[i]), MaxStates: firstRound / stateCost, NoRun: true})
				meter.Spend(20 * outcome.States)
				return outcome.Truth == label.False
			})
			return !meter.Spent()
		})
	}
	return left
}
