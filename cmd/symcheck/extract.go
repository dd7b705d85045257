package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/symcheck/symcheck/verify"
)

func (a *app) extractCommand() *cobra.Command {
	var path string
	command := &cobra.Command{
		Use:   "extract PROGRAM",
		Short: "Write a program's net as YAML",
		Long:  "Write the net that is extracted from a program (.prog) as YAML, which every\ncommand reads back.",
		Example: `  symcheck extract morris.prog
  symcheck extract statespace.prog -o statespace.yaml`,
		Args:              oneModel,
		ValidArgsFunction: completeModel,
		RunE: func(command *cobra.Command, args []string) error {
			if err := checkOutputs(args[:1], path); err != nil {
				return err
			}
			return a.withModel(command, args[0], &settings{}, func(ctx context.Context, model *verify.Model, _ verify.Options) error {
				text, notes, err := model.Extract(ctx)
				if err != nil {
					return err
				}
				return a.deliver(model, translation{Format: "yaml", Notes: notes, File: path, Text: string(text)})
			})
		},
	}
	outputFlag(command, &path)
	return command
}
