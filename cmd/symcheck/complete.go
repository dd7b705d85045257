package main

import (
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/symcheck/symcheck/models"
	"github.com/symcheck/symcheck/verify"
)

// completeFlag offers the given words for a flag's value, and no files.
func completeFlag(command *cobra.Command, name string, choices ...string) {
	// This fails only if the flag is missing, and the callers have just added it.
	_ = command.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

// completeBundled offers the bundled models, each with what it is.
func completeBundled(_ *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	var offers []cobra.Completion
	for _, entry := range catalogue() {
		if len(args) == 0 && strings.HasPrefix(entry.File, typed) {
			offers = append(offers, cobra.CompletionWithDesc(entry.File, entry.Summary))
		}
	}
	return offers, cobra.ShellCompDirectiveNoFileComp
}

// completeModel offers bundled models, and models and folders on disk. A shell
// lists files itself only when it is offered nothing.
func completeModel(command *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	offers, directive := completeBundled(command, args, typed)
	if len(args) > 0 {
		return nil, directive
	}
	if strings.ContainsAny(typed, `/\~`) {
		return nil, cobra.ShellCompDirectiveDefault
	}
	entries, _ := os.ReadDir(".")
	for _, entry := range entries {
		switch name := entry.Name(); {
		case !strings.HasPrefix(name, typed), typed == "" && name[0] == '.', slices.Contains(models.Names(), name):
		case entry.IsDir():
			offers = append(offers, name+"/")
			directive |= cobra.ShellCompDirectiveNoSpace
		case isModelFile(name):
			offers = append(offers, name)
		}
	}
	return offers, directive
}

// completeModelAndProperties offers a model, then the names of its properties.
func completeModelAndProperties(command *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) == 0 || args[0] == "-" {
		return completeModel(command, args, typed)
	}
	var properties []verify.Property
	if model, err := (&app{stderr: io.Discard}).load(command, args[0]); err == nil {
		properties, _ = model.Properties(verify.Options{})
	}
	var offers []cobra.Completion
	for _, property := range properties {
		if strings.HasPrefix(property.Name, typed) && !slices.Contains(args[1:], property.Name) {
			offers = append(offers, property.Name)
		}
	}
	return offers, cobra.ShellCompDirectiveNoFileComp
}
