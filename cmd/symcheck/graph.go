package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/symcheck/symcheck/internal/budget"
	"github.com/symcheck/symcheck/internal/graphview"
	"github.com/symcheck/symcheck/verify"
)

func (a *app) graphCommand() *cobra.Command {
	var flags settings
	var output graphOutput
	command := &cobra.Command{
		Use:   "graph MODEL",
		Short: "Build the symbolic graph, which stands for every N",
		Long: `Build the symbolic graph, with X, and say which kind it is and how large.
With --n, instantiate it: compute from it the markings and edges of one size.

` + modelHelp,
		Example: `  symcheck graph morris.yaml
  symcheck graph morris.yaml --n 8
  symcheck graph semaphore.yaml --format text
  symcheck graph semaphore.yaml -o graph.svg`,
		Args:              oneModel,
		ValidArgsFunction: completeModel,
		RunE:              output.command(a, &flags, a.graph),
	}
	flags.modelFlags(command)
	flags.limitFlags(command, "give up after this `TIME` (default 60s for all N; 0 is never)")
	output.flags(command)
	return command
}

func (a *app) graph(ctx context.Context, model *verify.Model, options verify.Options, output *graphOutput) error {
	var view *graphview.View
	var err error
	a.watch("building the graph", &options, func() { view, err = viewOf(ctx, model, options) })
	if err != nil {
		return err
	}
	return output.show(ctx, a, shownGraph{view.Summary(), view.Text, view.DOT, view}, options)
}

// viewOf builds the symbolic graph, or its instance if every parameter is set.
func viewOf(ctx context.Context, model *verify.Model, options verify.Options) (*graphview.View, error) {
	if len(options.Set) > 0 && len(options.Set) == len(model.Parameters()) {
		graph, instance, err := verify.InstantiatedGraph(ctx, model, options)
		if err != nil {
			return nil, err
		}
		return graphview.OfInstance(graph, instance), nil
	}
	graph, err := verify.SymbolicGraph(ctx, model, options)
	if err != nil {
		return nil, err
	}
	ctx, stop := budget.Within(ctx, options.Timeout, options.MaxMemory)
	defer stop()
	return graphview.Of(ctx, graph), nil
}
