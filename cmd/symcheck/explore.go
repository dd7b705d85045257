package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/symcheck/symcheck/internal/report"
	"github.com/symcheck/symcheck/verify"
)

// mostOfAPart bounds the states drawn of an exploration that was stopped,
// which may have filled the memory.
const mostOfAPart = 10_000

func (a *app) exploreCommand() *cobra.Command {
	var flags settings
	var output graphOutput
	command := &cobra.Command{
		Use:   "explore MODEL",
		Short: "Report on the concrete state space at one size",
		Long: `Build the concrete state space at one size, and report its states, edges and
dead states, the bounds of each place, the transitions that never fire, and
whether the initial state is a home state. States that differ only in which
process is which count as one, unless --no-reduce is given.

` + modelHelp,
		Example: `  symcheck explore morris.yaml --n 8
  symcheck explore lamport.yaml --n 3 --no-reduce
  symcheck explore server.yaml --set k=2,m=3 --json
  symcheck explore semaphore.yaml --n 2 --format dot`,
		Args:              oneModel,
		ValidArgsFunction: completeModel,
		RunE:              output.command(a, &flags, a.explore),
	}
	flags.modelFlags(command)
	flags.limitFlags(command, "give up after this `TIME`")
	flags.reduceFlag(command)
	output.flags(command)
	return command
}

func (a *app) explore(ctx context.Context, model *verify.Model, options verify.Options, output *graphOutput) error {
	var space *verify.StateSpace
	var err error
	a.watch("exploring", &options, func() { space, err = verify.Explore(ctx, model, options) })
	if err != nil {
		return err
	}
	text := report.Text{Domain: model.Parameters()}
	plain := text.StateSpace(space)
	text.Palette = a.palette(a.stdout)
	shown := shownGraph{text.StateSpace(space), func() string { return plain }, space.DOT, space}
	if !space.Complete {
		a.code = exitUnknown
		shown.dot = func(most int) (string, string) { return space.DOT(cmp.Or(most, mostOfAPart)) }
	}
	if ctx.Err() != nil && output.format == "svg" {
		a.note("nothing is drawn, since the run was interrupted")
		return a.summarise(shown)
	}
	return output.show(ctx, a, shown, options)
}
