package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/symcheck/symcheck/internal/budget"
	"github.com/symcheck/symcheck/symgraph"
)

// ErrLimit marks an error that is no fault of the input: a limit on time,
// memory or states was reached, or the context ended.
var ErrLimit = errors.New("a limit was reached")

// limitError is an ErrLimit that says which.
type limitError struct{ reason, hint string }

func (e limitError) Is(target error) bool { return target == ErrLimit }

func (e limitError) Error() string {
	if e.hint == "" {
		return e.reason
	}
	return e.reason + "; " + e.hint
}

// limitOf explains an error of the symbolic graph, all of which but a damaged
// graph are limits.
func limitOf(ctx context.Context, err error, maxStates int) error {
	switch {
	case err == nil || errors.Is(err, symgraph.ErrDamaged):
		return err
	case ctx.Err() != nil:
		return limitError{budget.Reason(ctx), budget.Hint(ctx)}
	case errors.Is(err, symgraph.ErrMaxStates):
		return limitError{fmt.Sprintf("the limit of %d states was reached", maxStates), "allow more states with --max-states"}
	}
	return limitError{reason: err.Error()}
}

// SymbolicGraph returns the graph of a model for all the values of the
// parameters that Options.Set leaves free: the exact graph or, if that cannot
// be built, the coarse one. An error is bad input unless it is an ErrLimit.
func SymbolicGraph(ctx context.Context, model *Model, options Options) (*symgraph.Graph, error) {
	if err := cmp.Or(model.guardedOnly("a symbolic graph"), model.Admits(options.Set)); err != nil {
		return nil, err
	}
	ctx, stop := budget.Within(ctx, cmp.Or(options.Timeout, defaultTimeout), options.MaxMemory)
	defer stop()
	g, err := symgraph.Build(ctx, narrowed(model.net, options.Set), symgraph.Options{})
	return g, limitOf(ctx, err, options.MaxStates)
}

// coarseInstanceStates is the default bound on an instance of a coarse graph,
// which unlike an exact one cannot tell that a place is unbounded.
const coarseInstanceStates = 1_000_000

// InstantiatedGraph builds the graph for all sizes and computes from it alone
// the markings and edges of one, which Options.Set must fix.
func InstantiatedGraph(ctx context.Context, model *Model, options Options) (*symgraph.Graph, *symgraph.Instance, error) {
	values, err := model.values(options.Set)
	if err := cmp.Or(model.guardedOnly("a symbolic graph"), err); err != nil {
		return nil, nil, err
	}
	ctx, stop := budget.Within(ctx, options.Timeout, options.MaxMemory)
	defer stop()
	everySize := options
	everySize.Set = nil
	g, err := SymbolicGraph(ctx, model, everySize)
	if err != nil {
		return nil, nil, err
	}
	if !g.Exact() {
		options.MaxStates = cmp.Or(options.MaxStates, coarseInstanceStates)
	}
	instance, err := g.Instantiate(ctx, values, symgraph.InstanceOptions{MaxStates: options.MaxStates})
	return g, instance, limitOf(ctx, err, options.MaxStates)
}
