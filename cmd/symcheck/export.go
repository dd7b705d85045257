package main

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/symcheck/symcheck/verify"
)

func (a *app) exportCommand() *cobra.Command {
	var flags settings
	var format, path string
	command := &cobra.Command{
		Use:   "export MODEL [FORMULA...]",
		Short: "Write the model for another tool: spec, pnml or promela",
		Long: `Write the model, with the formulas or else its own invariants, for another tool
to give a second opinion. Only spec can leave N free; pnml and promela need --n.

` + modelHelp,
		Example: `  symcheck export morris.yaml mutex --to spec
  symcheck export morris.yaml --to promela --n 8 -o morris.pml`,
		Args:              modelAndFormulas,
		ValidArgsFunction: completeModelAndProperties,
		RunE: func(command *cobra.Command, args []string) error {
			byExtension := map[string]string{".spec": "spec", ".pnml": "pnml", ".pml": "promela"}
			if format = cmp.Or(format, byExtension[strings.ToLower(filepath.Ext(path))]); format == "" {
				return usageError{errors.New("choose a format with --to spec, --to pnml or --to promela")}
			}
			if err := checkOutputs(args[:1], path); err != nil {
				return err
			}
			return a.withModel(command, args[0], &flags, func(ctx context.Context, model *verify.Model, options verify.Options) error {
				text, notes, err := model.Export(ctx, verify.ExportOptions{Format: format, Set: options.Set, Formulas: args[1:], Initial: options.Initial})
				if err != nil {
					return err
				}
				return a.deliver(model, translation{Format: format, Notes: notes, File: path, Text: string(text)})
			})
		},
	}
	flags.modelFlags(command)
	flags.initialFlag(command)
	choiceFlag(command, command.Flags(), &format, "to", "write this `FORMAT`: %s", "spec", "pnml", "promela")
	outputFlag(command, &path)
	return command
}

// translation is a model in another format, and its JSON.
type translation struct {
	Model  string   `json:"model"`
	Format string   `json:"format"`
	Notes  []string `json:"notes,omitempty"`
	// File is where the text goes, if not to standard output.
	File string `json:"file,omitempty"`
	Text string `json:"text,omitempty"`
}

func (a *app) deliver(model *verify.Model, t translation) error {
	for _, note := range t.Notes {
		a.note("%s", note)
	}
	if !a.json {
		return a.emit(t.File, t.Text)
	}
	if t.File != "" && t.File != "-" {
		if err := a.emit(t.File, t.Text); err != nil {
			return err
		}
		t.Text = ""
	}
	t.Model, t.Notes = model.Name(), slices.Concat(model.Notes, t.Notes)
	return a.printJSON(t)
}
