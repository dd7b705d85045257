package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/symcheck/symcheck/internal/budget"
	"github.com/symcheck/symcheck/internal/dot"
	"github.com/symcheck/symcheck/verify"
)

// mostLaidOut is the most nodes that Graphviz lays out in a few seconds.
const mostLaidOut = 400

// graphOutput holds the flags of a command whose result is a graph.
type graphOutput struct {
	// format is empty for the summary.
	format string
	path   string
}

// shownGraph is a graph in each form that can be asked for.
type shownGraph struct {
	summary string
	text    func() string
	dot     func(most int) (text, note string)
	json    any
}

func (o *graphOutput) flags(command *cobra.Command) {
	choiceFlag(command, command.Flags(), &o.format, "format", "write it all in this `FORMAT`: %s", "text", "dot", "svg", "json")
	outputFlag(command, &o.path)
}

// graphWork builds a graph of a model, and shows it on output.
type graphWork func(ctx context.Context, model *verify.Model, options verify.Options, output *graphOutput) error

// command returns the body of a command that does work.
func (o *graphOutput) command(a *app, flags *settings, work graphWork) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		if err := o.settle(a, args[0]); err != nil {
			return err
		}
		return a.withModel(command, args[0], flags, func(ctx context.Context, model *verify.Model, options verify.Options) error {
			return work(ctx, model, options, o)
		})
	}
}

// settle picks the format, and refuses before any long work what cannot be done.
func (o *graphOutput) settle(a *app, input string) error {
	if o.path == "-" {
		o.path = ""
	}
	byExtension := map[string]string{".txt": "text", ".dot": "dot", ".gv": "dot", ".svg": "svg", ".json": "json"}
	o.format = cmp.Or(o.format, byExtension[strings.ToLower(filepath.Ext(o.path))])
	switch {
	case o.format == "" && a.json:
		o.format = "json"
	case o.format == "" && o.path != "":
		return fmt.Errorf("the name %s does not tell the format; add --format text, dot, svg or json", o.path)
	case o.format != "json" && a.json && o.path == "":
		return fmt.Errorf("--json and --format %s would both print; add -o FILE, or leave one out", o.format)
	case o.format == "svg":
		if err := dot.Available(); err != nil {
			return fmt.Errorf("%w; --format dot works without it", err)
		}
	}
	return checkOutputs([]string{input}, o.path)
}

// show writes the graph. If that goes to a file, the summary is printed.
func (o *graphOutput) show(ctx context.Context, a *app, g shownGraph, options verify.Options) error {
	text, note, err := o.render(ctx, g, options)
	if err != nil {
		return err
	}
	if note != "" {
		a.note("%s", note)
	}
	if err := a.emit(o.path, text); err != nil || o.path == "" {
		return err
	}
	return a.summarise(g)
}

func (a *app) summarise(g shownGraph) error {
	if a.json {
		return a.printJSON(g.json)
	}
	return a.print(g.summary)
}

func (o *graphOutput) render(ctx context.Context, g shownGraph, options verify.Options) (text, note string, err error) {
	switch o.format {
	case "text":
		text = g.text()
	case "json":
		text, err = encodeJSON(g.json)
	case "dot":
		text, note = g.dot(0)
	case "svg":
		text, note = g.dot(mostLaidOut)
		text, err = layOut(ctx, text, cmp.Or(options.Timeout, time.Minute))
	default:
		text = g.summary
	}
	return text, note, err
}

func layOut(ctx context.Context, graph string, timeout time.Duration) (string, error) {
	ctx, stop := budget.Within(ctx, timeout, math.MaxInt64)
	defer stop()
	svg, err := dot.SVG(ctx, graph)
	if err != nil && ctx.Err() != nil {
		return "", limitError{fmt.Errorf("%s while Graphviz laid out the graph", budget.Reason(ctx))}
	}
	return svg, err
}
