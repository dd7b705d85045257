package verify

import (
	"cmp"
	"context"
	"errors"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/budget"
	"github.com/symcheck/symcheck/internal/explicit"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/tnet"
	"github.com/symcheck/symcheck/internal/tnet/decide"
)

// exploreThreads is Explore on the concrete explorer.
func exploreThreads(ctx context.Context, model *Model, values guardnet.Values, options Options) (*StateSpace, error) {
	net := model.threads
	if net == nil {
		net = tnet.FromGuarded(model.net)
	}
	graph, err := decide.NewGraph(ctx, net, values, decide.Plain(options.NoReduce))
	var least, most guardnet.Marking
	if err == nil {
		least, most, err = graph.Survey(options.MaxStates, options.Progress)
	}
	if _, mistake := errors.AsType[*source.Error](err); mistake {
		return nil, err
	}
	report := &StateSpace{Bounds: []Bound{}, NeverFire: []string{}, graph: &explicit.Graph{}}
	if graph == nil { // not even the initial state was built
		report.Reason, report.Hint = cmp.Or(budget.Reason(ctx), err.Error()), budget.Hint(ctx)
	} else {
		report = stateSpaceOf(ctx, graph.Kept, graph, err)
	}
	if err == nil && !report.Complete {
		report.stoppedAt(options.MaxStates)
	}
	for p := range least {
		report.Bounds = append(report.Bounds, boundOf(&model.net.Places[p], least[p], most[p]))
	}
	for t := range net.Transitions {
		if graph == nil || !graph.Fired[t] {
			report.NeverFire = append(report.NeverFire, net.Transitions[t].Name)
		}
	}
	return report, nil
}
