package report

import (
	"fmt"
	"strings"

	"github.com/symcheck/symcheck/verify"
)

// Comparison returns the line of a crosscheck at one size.
func (t Text) Comparison(c *verify.Comparison) string {
	word, style := "agree", Green
	text := fmt.Sprintf(" on %s, %s and %s (%s %s)",
		Count(c.Markings, "marking", "markings"), Count(c.Edges, "edge", "edges"), Count(len(c.Verdicts), "verdict", "verdicts"),
		strings.Join(c.Graphs, " and "), "graph"+when(len(c.Graphs) > 1, "s"))
	switch {
	case c.Difference != "":
		word, style, text = "differ", Red, ": "+c.Difference
	case c.Limit != "":
		word, style, text = "incomplete", Yellow, ": "+c.Limit
	}
	size := t.Domain.Spell(c.Parameters)
	return Printable(size) + when(size != "", ": ") + t.Palette.Paint(style, word) + Printable(text) + "\n"
}
