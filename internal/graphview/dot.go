package graphview

import (
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/internal/dot"
	"github.com/symcheck/symcheck/internal/report"
)

// Readable is the most nodes that a reader can follow in one picture.
const Readable = 48

// Colour is never the only sign: X's steps are also bold, false circuits dashed.
const (
	xColour     = "#1f5fbf"
	falseColour = "#c2570c"
	otherColour = "#5b6470"
)

// DOT draws the graph for Graphviz. If it has more nodes than most, which may
// be 0 for no bound, it is projected onto the states of X or, without X, cut.
// The note then says so, and so does the drawing.
func (v *View) DOT(most int) (text, note string) {
	if most <= 0 || most >= v.size() {
		v.spellInstance(v.size())
		return v.draw(v.Nodes, v.Arcs, ""), ""
	}
	if slices.ContainsFunc(v.Nodes, func(n Node) bool { return n.X != "" }) {
		note = fmt.Sprintf("The graph has %s nodes, too many to read, so it is projected onto the states of X.", report.Number(v.size()))
		nodes, arcs := v.project()
		return v.draw(nodes, arcs, note), note
	}
	note = fmt.Sprintf("The graph has %s nodes, too many to read, so it is cut after the first %d.", report.Number(v.size()), most)
	nodes, arcs := v.cut(most)
	return v.draw(nodes, arcs, note), note
}

// cut keeps the first nodes. One more stands for the rest.
func (v *View) cut(most int) ([]Node, []Arc) {
	v.spellInstance(most)
	nodes := append(slices.Clone(v.Nodes[:most]), Node{ID: most, terms: []string{report.Count(v.size()-most, "more node", "more nodes")}})
	var arcs []Arc
	leaves := map[int]bool{}
	for _, arc := range v.Arcs {
		switch {
		case arc.From < most && arc.To < most:
			arcs = append(arcs, arc)
		case arc.From < most && !leaves[arc.From]:
			leaves[arc.From], arcs = true, append(arcs, Arc{From: arc.From, To: most})
		}
	}
	return nodes, arcs
}

// project draws one node for each state of X. The others' steps that leave X
// where it is are only counted; those on false circuits make one loop.
func (v *View) project() (nodes []Node, arcs []Arc) {
	type tally struct{ nodes, dead, arcs, onFalse int }
	index := map[string]int{}
	var tallies []tally
	for _, node := range v.Nodes {
		i, ok := index[node.X]
		if !ok {
			i, index[node.X] = len(nodes), len(nodes)
			nodes, tallies = append(nodes, Node{ID: i, X: node.X}), append(tallies, tally{})
		}
		nodes[i].Initial = nodes[i].Initial || node.Initial
		if tallies[i].nodes++; node.Dead {
			tallies[i].dead++
		}
	}
	drawn := map[Arc]bool{}
	for _, arc := range v.Arcs {
		shown := Arc{From: index[v.Nodes[arc.From].X], To: index[v.Nodes[arc.To].X], Transition: arc.Transition, ByX: arc.ByX}
		if t := &tallies[shown.From]; shown.From == shown.To && !arc.ByX {
			if t.arcs++; arc.FalseCircuit {
				t.onFalse++
			}
		} else if !drawn[shown] {
			drawn[shown], arcs = true, append(arcs, shown)
		}
	}
	for i, t := range tallies {
		nodes[i].terms = []string{report.Count(t.nodes, "node", "nodes"), report.Count(t.arcs, "arc", "arcs")}
		if t.dead > 0 {
			nodes[i].terms = append(nodes[i].terms, report.Number(t.dead)+" dead")
		}
		if t.onFalse > 0 {
			arcs = append(arcs, Arc{From: i, To: i, Transition: report.Count(t.onFalse, "arc", "arcs"), FalseCircuit: true})
		}
	}
	return nodes, arcs
}

func (v *View) draw(nodes []Node, arcs []Arc, note string) string {
	var b strings.Builder
	fmt.Fprintf(&b, "digraph %s {\n", dot.Quote(v.Model))
	fmt.Fprintf(&b, "  graph [label=%s, labelloc=t, fontname=Helvetica, fontsize=11];\n", dot.Quote(v.caption(arcs, note)))
	b.WriteString("  node [shape=box, style=rounded, fontname=Helvetica, fontsize=11];\n")
	fmt.Fprintf(&b, "  edge [fontname=Helvetica, fontsize=10, color=%q, fontcolor=%[1]q];\n", otherColour)
	for _, node := range nodes {
		fmt.Fprintf(&b, "  %d [label=%s", node.ID, dot.Quote(node.label()))
		if node.Initial {
			b.WriteString(", penwidth=2.5")
		}
		if node.Dead {
			b.WriteString(`, style="rounded,filled", color=firebrick, fillcolor=mistyrose`)
		}
		b.WriteString("];\n")
	}
	for _, arc := range arcs {
		fmt.Fprintf(&b, "  %d -> %d [label=%s", arc.From, arc.To, dot.Quote(" "+strings.TrimSpace(arc.name()+"\n "+arc.When)+" "))
		switch {
		case arc.ByX:
			fmt.Fprintf(&b, ", penwidth=2, color=%q, fontcolor=%[1]q", xColour)
		case arc.FalseCircuit:
			fmt.Fprintf(&b, ", color=%q, fontcolor=%[1]q", falseColour)
		}
		if arc.FalseCircuit {
			b.WriteString(", style=dashed")
		}
		b.WriteString("];\n")
	}
	b.WriteString("}\n")
	return b.String()
}

// caption tells a reader who has only the picture how to read it.
func (v *View) caption(arcs []Arc, note string) string {
	title, _, _ := strings.Cut(v.Summary(), "\n")
	var legend []string
	if slices.ContainsFunc(arcs, func(a Arc) bool { return a.ByX }) {
		legend = append(legend, "Bold blue: a step of X.")
	}
	if slices.ContainsFunc(arcs, func(a Arc) bool { return a.FalseCircuit }) {
		legend = append(legend, "Dashed: on a false circuit, which no run follows for ever.")
	}
	lines := slices.DeleteFunc([]string{title, note, strings.Join(legend, " ")}, func(line string) bool { return line == "" })
	return strings.Join(lines, "\n") + "\n "
}

// label puts the state of X above the counts, a few to a line.
func (n Node) label() string {
	var lines []string
	if n.X != "" {
		lines = append(lines, "X in "+n.X)
	}
	for row := range slices.Chunk(n.terms, 3) {
		lines = append(lines, strings.Join(row, ", "))
	}
	if len(lines) == 0 {
		return "empty"
	}
	return strings.Join(lines, "\n")
}
