package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/verify"
)

// textWidth is fixed, so that the output does not depend on the terminal.
const textWidth = 100

// Text renders results for a terminal or a log.
type Text struct {
	Domain  Domain
	Palette Palette
}

// Result returns the verdict, what it rests on, and the counterexample.
func (t Text) Result(r *verify.Result) string {
	var out strings.Builder
	if r.Name != "" {
		out.WriteString(t.Palette.Paint(Bold, Printable(r.Name)) + ": ")
	}
	out.WriteString(t.Palette.Paint(verdictStyle(r.Verdict), string(r.Verdict)) + Printable(t.Domain.qualify(r)) + "\n")
	// A formula that someone may have typed stays on one line, to be copied.
	if formula := Printable(spellFormula(r)); source.Width(formula) <= 2*textWidth {
		t.labelled(&out, "formula", formula)
	} else {
		t.paragraph(&out, "formula", formula)
	}
	previous := ""
	for _, d := range details(r) {
		label := d.label
		if label == "proof" && previous == label {
			label = ""
		}
		previous = d.label
		t.paragraph(&out, label, d.text)
	}
	if r.Counterexample != nil {
		t.counterexample(&out, r.Counterexample)
	}
	return out.String()
}

// Closing returns what follows the last result: the warnings about the model
// and, after several results, their tally.
func (t Text) Closing(results []verify.Result, warnings []string) string {
	var out strings.Builder
	for _, warning := range warnings {
		fmt.Fprintf(&out, "%s %s\n", t.Palette.Paint(Yellow, "warning:"), Printable(warning))
	}
	if len(results) > 1 {
		out.WriteString(t.Palette.Paint(Bold, tally(results)) + "\n")
	}
	return prefixed("\n", out.String())
}

// labelWidth is the room for an indented label and the gap after it.
const labelWidth = len("  formula  ")

// paragraph writes nothing if text is empty.
func (t Text) paragraph(out *strings.Builder, label, text string) {
	t.labelled(out, label, wrap(Printable(text), textWidth-labelWidth)...)
}

func (t Text) labelled(out *strings.Builder, label string, lines ...string) {
	style := Faint
	if label == "warning" {
		style = Yellow
	}
	for _, line := range lines {
		fmt.Fprintf(out, "  %s%*s%s\n", t.Palette.Paint(style, label), labelWidth-2-len(label), "", line)
		label = ""
	}
}

func (t Text) counterexample(out *strings.Builder, c *verify.Counterexample) {
	fmt.Fprintf(out, "\n  %s\n", Printable(caption(c, t.Domain)))
	t.state(out, "start", stateAfter(c, 0))
	if len(c.Steps) > 0 {
		out.WriteString("\n")
		t.table(out, stepTable(c))
		out.WriteString("\n")
		t.state(out, "end", stateAfter(c, len(c.Steps)))
	}
	for _, line := range wrap(Printable(conclusion(c)), textWidth-2) {
		fmt.Fprintf(out, "  %s\n", t.Palette.Paint(Bold, line))
	}
}

// state wraps between the parts of a state, never inside one.
func (t Text) state(out *strings.Builder, label string, parts []string) {
	const noBreak = "\u00a0"
	for i, part := range parts {
		parts[i] = strings.ReplaceAll(Printable(part), " ", noBreak)
	}
	lines := wrap(abridge(parts, mostInState, ", "), textWidth-labelWidth)
	for i, line := range lines {
		lines[i] = strings.ReplaceAll(line, noBreak, " ")
	}
	t.labelled(out, label, lines...)
}

// tableLine is a line of the table of steps. If it has fewer cells than the
// heading, its last one runs on over the remaining columns.
type tableLine struct {
	// margin draws the loop.
	margin string
	style  Style
	cells  []string
}

func stepTable(c *verify.Counterexample) []tableLine {
	heading := []string{"step", "process", actionHeading(c), "what changed"}
	// A plain Petri net has no processes to name.
	anonymous := !slices.ContainsFunc(c.Steps, func(s verify.Step) bool { return len(s.By) > 0 })
	lines := []tableLine{{" ", Faint, heading}}
	for _, r := range fold(c) {
		lines = append(lines, stepLine(c, r))
	}
	for i := range lines {
		if anonymous && len(lines[i].cells) == len(heading) {
			lines[i].cells = slices.Delete(lines[i].cells, 1, 2)
		}
	}
	return lines
}

func stepLine(c *verify.Counterexample, r row) tableLine {
	line := tableLine{margin: loopMargin(c, r)}
	if r.folded() {
		line.style, line.cells = Faint, []string{"⋮", spellFold(c, r)}
		return line
	}
	step := &c.Steps[r.from]
	if movesX(c, step) {
		line.style = Cyan
	}
	who := cmp.Or(spellProcesses(c, step.By), "-")
	line.cells = []string{strconv.Itoa(r.to), who, spellAction(step), spellEffect(c, step)}
	return line
}

func loopMargin(c *verify.Counterexample, r row) string {
	switch last := r.to == len(c.Steps); {
	case !inLoop(c, r):
		return " "
	case r.from == *c.Loop && last:
		return "↻"
	case r.from == *c.Loop:
		return "┌"
	case last:
		return "└"
	}
	return "│"
}

// table aligns the first column to the right and the others to the left.
func (t Text) table(out *strings.Builder, lines []tableLine) {
	widths := make([]int, len(lines[0].cells))
	for _, line := range lines {
		for i, cell := range line.cells[:len(line.cells)-1] {
			widths[i] = max(widths[i], source.Width(Printable(cell)))
		}
	}
	for _, line := range lines {
		cells := make([]string, len(line.cells))
		for i, cell := range line.cells {
			cell = Printable(cell)
			gap := strings.Repeat(" ", max(widths[i]-source.Width(cell), 0))
			if cells[i] = cell + gap; i == 0 {
				cells[i] = gap + cell
			}
		}
		text := strings.TrimRight(strings.Join(cells, "  "), " ")
		fmt.Fprintf(out, "  %s %s\n", t.Palette.Paint(Yellow, line.margin), t.Palette.Paint(line.style, text))
	}
}
