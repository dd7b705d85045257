package main

import (
	"context"
	"strings"
	"time"

	"github.com/symcheck/symcheck/internal/dot"
	"github.com/symcheck/symcheck/internal/graphview"
	"github.com/symcheck/symcheck/internal/report"
	"github.com/symcheck/symcheck/verify"
)

// drawingTimeout bounds each stage of a drawing, which is only an extra.
const drawingTimeout = 5 * time.Second

// writePage writes the report as HTML.
func (c *checker) writePage(ctx context.Context, model *verify.Model, options verify.Options, output checkOutput) error {
	page := report.Page{
		Model: model.Name(), Source: model.Source(), Notes: output.Notes, Warnings: output.Warnings,
		Domain: report.NewDomain(model.Parameters(), options.Set), Results: output.Results,
	}
	if err := dot.Available(); err != nil {
		c.note("the report has no pictures of the model: %v", err)
		page.Drawings = []report.Drawing{{Title: "Pictures", Caption: leftOut(err)}}
	} else {
		c.watch("drawing", &options, func() { page.Drawings = drawModel(ctx, model, options) })
	}
	return c.emit(c.page, page.HTML())
}

func drawModel(ctx context.Context, model *verify.Model, options verify.Options) (drawings []report.Drawing) {
	if graph, caption := model.StateMachine(); graph != "" {
		drawings = append(drawings, draw(ctx, "What one process does", caption, graph))
	}
	const title = "The symbolic graph"
	options.Timeout = drawingTimeout
	view, err := viewOf(ctx, model, options)
	if err != nil {
		return append(drawings, report.Drawing{Title: title, Caption: leftOut(err)})
	}
	graph, _ := view.DOT(graphview.Readable) // the drawing itself shows the note
	caption := "This is the graph of the whole model; a proof builds only as much of it as its formula needs."
	return append(drawings, draw(ctx, title, caption, graph))
}

func draw(ctx context.Context, title, caption, graph string) report.Drawing {
	svg, err := layOut(ctx, graph, drawingTimeout)
	if err != nil {
		caption = leftOut(err)
	}
	return report.Drawing{Title: title, Caption: caption, SVG: svg}
}

// leftOut drops the advice after a semicolon, which is about other flags.
func leftOut(err error) string {
	reason, _, _ := strings.Cut(verify.Mistakes(err)[0].Message, "; ")
	return "Left out: " + reason + "."
}
