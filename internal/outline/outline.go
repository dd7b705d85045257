// Package outline draws what one process does: its states, and the transitions
// between them without their guards and effects.
package outline

import (
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/dot"
	"github.com/symcheck/symcheck/internal/tnet"
)

const (
	// mostStates bounds the states drawn of one class, and mostLabels the
	// transitions named on one arrow.
	mostStates = 48
	mostLabels = 4
	// mostInARow is the most arrows that still read well from left to right.
	mostInARow = 12
	grey       = "#5b6470"
)

// kind says how a process gets along an arrow.
type kind uint8

const (
	moves kind = iota
	isCarried
	spawns
	// ends has no state to go to.
	ends
)

type arrow struct {
	guardnet.Move
	kind kind
}

// Outline is the state machine of each class of process.
type Outline struct {
	names  *guardnet.Net
	arrows []arrow
	labels map[arrow][]string
}

// OfNet returns the outline of a guarded net.
func OfNet(net *guardnet.Net) *Outline {
	o := &Outline{names: net, labels: map[arrow][]string{}}
	for i := range net.Transitions {
		t := &net.Transitions[i]
		label := t.Name
		if t.Origin.Line > 0 {
			label = fmt.Sprintf("%d: %s", t.Origin.Line, t.Origin.Statement)
		}
		o.add(label, moves, t.Moves...)
		o.add(label, isCarried, t.Broadcast...)
	}
	return o
}

// OfThreads returns the outline of a t-net.
func OfThreads(net *tnet.Net) *Outline {
	o := &Outline{names: net.Names, labels: map[arrow][]string{}}
	for i := range net.Transitions {
		t := &net.Transitions[i]
		for j, move := range t.Moves {
			from, thread := t.Match[j].Place, move.Thread.Expr()
			if move.Ends {
				o.add(t.Name, ends, guardnet.Move{From: from, To: from})
			}
			for _, give := range t.Give {
				if net.Kind(give.Place) != guardnet.NoClass && give.Fields[0].Op == thread.Op && give.Fields[0].Value == thread.Value {
					o.add(t.Name, moves, guardnet.Move{From: from, To: give.Place})
				}
			}
			for _, spawn := range t.Spawns {
				if spawn.Parent == move.Thread {
					o.add(t.Name, spawns, guardnet.Move{From: from, To: spawn.Place})
				}
			}
		}
		o.add(t.Name, isCarried, t.Broadcast...)
	}
	return o
}

func (o *Outline) add(label string, k kind, steps ...guardnet.Move) {
	for _, step := range steps {
		a := arrow{step, k}
		if o.labels[a] == nil {
			o.arrows = append(o.arrows, a)
		}
		if !slices.Contains(o.labels[a], label) {
			o.labels[a] = append(o.labels[a], label)
		}
	}
}

// DOT draws the outline for Graphviz. It is empty if no process ever moves.
func (o *Outline) DOT() string {
	if len(o.arrows) == 0 {
		return ""
	}
	var b strings.Builder
	fmt.Fprintf(&b, "digraph %s {\n  graph [fontname=Helvetica, fontsize=11, color=%q];\n", dot.Quote(o.names.Name), grey)
	if len(o.arrows) <= mostInARow {
		b.WriteString("  rankdir=LR;\n")
	}
	b.WriteString("  node [shape=box, style=rounded, fontname=Helvetica, fontsize=11];\n")
	fmt.Fprintf(&b, "  edge [fontname=Helvetica, fontsize=10, color=%q, fontcolor=%[1]q];\n", grey)
	drawn := o.drawStates(&b)
	for _, a := range o.arrows {
		if drawn[a.From] && drawn[a.To] {
			o.drawArrow(&b, a)
		}
	}
	return b.String() + "}\n"
}

func (o *Outline) drawStates(b *strings.Builder) (drawn map[guardnet.PlaceID]bool) {
	drawn = map[guardnet.PlaceID]bool{}
	for c, class := range o.names.Classes {
		if len(o.names.Classes) > 1 {
			fmt.Fprintf(b, "  subgraph cluster%d {\n  label=%s;\n", c, dot.Quote(class.Name))
		}
		for _, state := range class.States[:min(len(class.States), mostStates)] {
			drawn[state] = true
			fmt.Fprintf(b, "  s%d [label=%s];\n", state, dot.Quote(o.names.Places[state].Name))
		}
		fmt.Fprintf(b, "  s%d [penwidth=2.5];\n", class.States[0])
		if len(o.names.Classes) > 1 {
			b.WriteString("  }\n")
		}
	}
	return drawn
}

func (o *Outline) drawArrow(b *strings.Builder, a arrow) {
	labels := o.labels[a]
	if more := len(labels) - mostLabels; more > 1 {
		labels = append(labels[:mostLabels:mostLabels], fmt.Sprintf("and %d more", more))
	}
	to := fmt.Sprintf("s%d", a.To)
	if a.kind == ends {
		to = fmt.Sprintf("end%d", a.From)
		fmt.Fprintf(b, "  %s [shape=point, width=0.12, style=filled];\n", to)
	}
	style := [...]string{moves: "solid", isCarried: "dashed", spawns: "dotted", ends: "solid"}[a.kind]
	fmt.Fprintf(b, "  s%d -> %s [label=%s, style=%s];\n", a.From, to, dot.Quote(" "+strings.Join(labels, " \n ")+" "), style)
}

// Caption says how to read the drawing, and what it leaves out.
func (o *Outline) Caption() string {
	sentences := []string{"The first state is bold."}
	for k, legend := range [...]string{
		isCarried: "Along a dashed arrow, a broadcast carries a process.",
		spawns:    "Along a dotted arrow, a thread spawns another.",
		ends:      "At a dot, a thread ends.",
	} {
		if legend != "" && slices.ContainsFunc(o.arrows, func(a arrow) bool { return a.kind == kind(k) }) {
			sentences = append(sentences, legend)
		}
	}
	for _, class := range o.names.Classes {
		if len(class.States) > mostStates {
			sentences = append(sentences, fmt.Sprintf("Only the first %d of the %d states of %s are drawn.", mostStates, len(class.States), class.Name))
		}
	}
	return strings.Join(sentences, " ")
}
