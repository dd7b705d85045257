package report

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/verify"
)

// StateSpace returns the report on a concrete state space. If that is not
// complete, no line claims more than is known.
func (t Text) StateSpace(s *verify.StateSpace) string {
	var out strings.Builder
	title := t.Palette.Paint(Bold, Printable(s.Model)) + Printable(prefixed(" for ", t.Domain.Spell(s.Parameters)))
	size := Count(s.States, "state", "states") + ", " + Count(s.Edges, "edge", "edges")
	soFar := when(!s.Complete, " so far")
	fmt.Fprintf(&out, "%s: %s%s\n", title, size, t.Palette.Paint(Yellow, soFar))
	if !s.Complete {
		t.paragraph(&out, "stopped", s.Reason)
		t.paragraph(&out, "hint", s.Hint)
	}
	t.paragraph(&out, "dead", cmp.Or(when(s.Dead == 0, "no dead state"), Count(s.Dead, "dead state", "dead states"))+soFar)
	t.paragraph(&out, "home", spellHome(s.Home))
	t.paragraph(&out, "unused", spellUnused(s))
	bounds := boundLines(s.Bounds)
	if !s.Complete && len(bounds) > 0 {
		bounds = append(bounds, "among the states so far")
	}
	t.labelled(&out, "bounds", bounds...)
	return out.String()
}

func spellHome(home *bool) string {
	switch {
	case home == nil:
		return "not known whether the initial state is a home state"
	case *home:
		return "the initial state is a home state: every state leads back to it"
	}
	return "the initial state is not a home state: some state does not lead back to it"
}

func spellUnused(s *verify.StateSpace) string {
	switch names := abridge(s.NeverFire, mostInState, ", "); {
	case names == "":
		return "every transition fires"
	case s.Complete:
		return "never fired: " + names
	default:
		return "not fired so far: " + names
	}
}

func boundLines(bounds []verify.Bound) []string {
	width := 0
	for _, b := range bounds {
		width = max(width, source.Width(Printable(b.Place)))
	}
	lines := make([]string, len(bounds))
	for i, b := range bounds {
		span := cmp.Or(b.MinName, strconv.FormatInt(b.Min, 10))
		if b.Max != b.Min {
			span += " to " + cmp.Or(b.MaxName, strconv.FormatInt(b.Max, 10))
		}
		name := Printable(b.Place)
		lines[i] = name + strings.Repeat(" ", width-source.Width(name)+2) + Printable(span)
	}
	return lines
}
