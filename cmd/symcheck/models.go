package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/models"
)

func (a *app) modelsCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "models [NAME]",
		Short: "List the bundled models, or print one to start from",
		Example: `  symcheck models
  symcheck models morris > mylock.yaml`,
		ValidArgsFunction: completeBundled,
		RunE: func(_ *cobra.Command, args []string) error {
			switch len(args) {
			case 0:
				return a.listModels()
			case 1:
				return a.printModel(args[0])
			}
			return usageError{errors.New("name one model at most")}
		},
	}
}

// bundledModel is an entry of the catalogue, and its JSON.
type bundledModel struct {
	File    string `json:"file"`
	Summary string `json:"summary"`
	Source  string `json:"source,omitempty"`
}

func catalogue() []bundledModel {
	var entries []bundledModel
	for _, name := range models.Names() {
		_, data, _ := models.Read(name)
		entries = append(entries, bundledModel{File: name, Summary: summary(string(data))})
	}
	return entries
}

// summary returns the first sentence of the comment at the head of a model.
func summary(text string) string {
	var words []string
	for line := range strings.Lines(text) {
		comment := strings.TrimLeft(line, "#/")
		if comment == line || strings.TrimSpace(comment) == "" {
			break
		}
		for word := range strings.FieldsSeq(comment) {
			if strings.HasSuffix(word, ".") {
				return strings.Join(append(words, strings.TrimSuffix(word, ".")), " ")
			}
			words = append(words, word)
		}
	}
	return strings.Join(words, " ")
}

func (a *app) listModels() error {
	entries := catalogue()
	if a.json {
		return a.printJSON(map[string][]bundledModel{"models": entries})
	}
	width := 0
	for _, entry := range entries {
		width = max(width, len(entry.File))
	}
	var list strings.Builder
	for _, entry := range entries {
		fmt.Fprintf(&list, "%-*s  %s\n", width, entry.File, entry.Summary)
	}
	return a.print(list.String())
}

func (a *app) printModel(name string) error {
	file, data, ok := models.Read(name)
	if !ok {
		mistake := source.Errorf(source.Pos{}, "no bundled model is called %q", name)
		if meant, ok := nearestFile(name, models.Names()); ok {
			return mistake.WithFix("did you mean %q?", meant)
		}
		return mistake.WithFix(`"symcheck models" lists them`)
	}
	if a.json {
		return a.printJSON(bundledModel{file, summary(string(data)), string(data)})
	}
	return a.print(string(data))
}
