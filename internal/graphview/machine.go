package graphview

import (
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/dot"
)

// mostLabels bounds the transitions named on one arrow of a state machine.
const mostLabels = 4

// arrow is all the transitions that take a process from one state to another.
type arrow struct {
	guardnet.Move
	// carried is true if a broadcast takes it there.
	carried bool
}

// StateMachine draws the states of each class of process for Graphviz. Of a
// class with more than Readable states it draws the first, and the note says
// so. Both are empty if no process ever moves.
func StateMachine(net *guardnet.Net) (text, note string) {
	arrows, labels := arrowsOf(net)
	if len(arrows) == 0 {
		return "", ""
	}
	var b strings.Builder
	fmt.Fprintf(&b, "digraph %s {\n  graph [fontname=Helvetica, fontsize=11, color=%q];\n", dot.Quote(net.Name), otherColour)
	if len(arrows) <= Readable/4 {
		b.WriteString("  rankdir=LR;\n")
	}
	b.WriteString("  node [shape=box, style=rounded, fontname=Helvetica, fontsize=11];\n")
	fmt.Fprintf(&b, "  edge [fontname=Helvetica, fontsize=10, color=%q, fontcolor=%[1]q];\n", otherColour)
	drawn := map[guardnet.PlaceID]bool{}
	for c, class := range net.Classes {
		if len(class.States) > Readable {
			note += fmt.Sprintf("Only the first %d of the %d states of %s are drawn. ", Readable, len(class.States), class.Name)
		}
		if len(net.Classes) > 1 {
			fmt.Fprintf(&b, "  subgraph cluster%d {\n  label=%s;\n", c, dot.Quote(class.Name))
		}
		for i, state := range class.States[:min(len(class.States), Readable)] {
			drawn[state] = true
			fmt.Fprintf(&b, "  s%d [label=%s%s];\n", state, dot.Quote(net.Places[state].Name), attribute(i == 0, "penwidth=2.5"))
		}
		if len(net.Classes) > 1 {
			b.WriteString("  }\n")
		}
	}
	for _, a := range arrows {
		if names := labels[a]; drawn[a.From] && drawn[a.To] {
			if more := len(names) - mostLabels; more > 1 {
				names = append(names[:mostLabels], fmt.Sprintf("and %d more", more))
			}
			fmt.Fprintf(&b, "  s%d -> s%d [label=%s%s];\n", a.From, a.To, dot.Quote(" "+strings.Join(names, " \n ")+" "), attribute(a.carried, "style=dashed"))
		}
	}
	return b.String() + "}\n", strings.TrimSpace(note)
}

func attribute(wanted bool, text string) string {
	if wanted {
		return ", " + text
	}
	return ""
}

// arrowsOf returns the arrows in the order of the net, and the labels of each.
func arrowsOf(net *guardnet.Net) (arrows []arrow, labels map[arrow][]string) {
	labels = map[arrow][]string{}
	for i := range net.Transitions {
		t := &net.Transitions[i]
		label := t.Name
		if t.Origin.Line > 0 {
			label = fmt.Sprintf("%d: %s", t.Origin.Line, t.Origin.Statement)
		}
		for j, move := range slices.Concat(t.Moves, t.Broadcast) {
			a := arrow{move, j >= len(t.Moves)}
			if labels[a] == nil {
				arrows = append(arrows, a)
			}
			if !slices.Contains(labels[a], label) {
				labels[a] = append(labels[a], label)
			}
		}
	}
	return arrows, labels
}
