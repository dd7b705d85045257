package graphview

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/internal/report"
)

// MarshalJSON returns the whole graph.
func (v *View) MarshalJSON() ([]byte, error) {
	v.spellInstance(v.size())
	type fields View
	return json.Marshal((*fields)(v))
}

// Summary says in a few lines which graph it is and how large.
func (v *View) Summary() string {
	kind := v.graph.Kind()
	size := report.Count(len(v.graph.Nodes), "node", "nodes") + " and " + report.Count(len(v.graph.Arcs), "arc", "arcs")
	var lines []string
	if v.instance == nil {
		lines = append(lines, fmt.Sprintf("%s: the %s symbolic graph%s has %s", v.Model, kind, v.scope(), size))
		lines = append(lines, v.census()...)
	} else {
		lines = append(lines,
			fmt.Sprintf("%s%s: %s and %s", v.Model, v.scope(),
				report.Count(len(v.instance.States), "marking", "markings"), report.Count(len(v.instance.Edges), "edge", "edges")),
			fmt.Sprintf("  instantiated from the %s symbolic graph, which has %s", kind, size))
	}
	if !v.Exact {
		lines = append(lines, "  the exact build failed: "+v.Reason)
	}
	if !v.Exact && v.instance == nil {
		lines = append(lines, "  the coarse graph holds every reachable marking, and perhaps more")
	}
	return joinLines(lines)
}

// scope spells the sizes that the view is for, as " for N ≥ 2".
func (v *View) scope() string {
	var parts []string
	net := v.graph.Net
	for _, p := range net.Params {
		if v.instance != nil {
			p.Min, p.Max = v.Parameters[p.Name], v.Parameters[p.Name]
		}
		parts = append(parts, p.String())
	}
	if assumed := net.CondString(net.Assume); assumed != "true" && v.instance == nil {
		parts = append(parts, assumed)
	}
	if len(parts) == 0 {
		return ""
	}
	return " for " + strings.Join(parts, ", ")
}

func (v *View) census() []string {
	var byX, onFalse, dead int
	for _, arc := range v.Arcs {
		if arc.ByX {
			byX++
		}
		if arc.FalseCircuit {
			onFalse++
		}
	}
	for _, node := range v.Nodes {
		if node.Dead {
			dead++
		}
	}
	counts := []string{report.Count(onFalse, "arc", "arcs") + " on false circuits", report.Count(dead, "dead node", "dead nodes")}
	if byX > 0 {
		counts = slices.Insert(counts, 0, report.Count(byX, "step", "steps")+" of X")
	}
	return []string{"  " + strings.Join(counts, ", ")}
}

// Text lists each node with the arcs that leave it, after the summary.
func (v *View) Text() string {
	v.spellInstance(v.size())
	lines := []string{""}
	if slices.ContainsFunc(v.Nodes, func(n Node) bool { return n.X != "" }) {
		lines = []string{"  counts leave X out, and empty places are not shown", ""}
	}
	arcs := v.Arcs
	for _, node := range v.Nodes {
		lines = append(lines, fmt.Sprintf("%d %s", node.ID, node.Text)+note(node.Initial, "initial")+note(node.Dead, "dead"))
		for ; len(arcs) > 0 && arcs[0].From == node.ID; arcs = arcs[1:] {
			line := fmt.Sprintf("    -> %d  %s", arcs[0].To, arcs[0].name())
			if arcs[0].When != "" {
				line += " if " + arcs[0].When
			}
			lines = append(lines, line+note(arcs[0].FalseCircuit, "false circuit"))
		}
	}
	return v.Summary() + joinLines(lines)
}

func note(applies bool, text string) string {
	if !applies {
		return ""
	}
	return "  (" + text + ")"
}

func joinLines(lines []string) string {
	var b strings.Builder
	for _, line := range lines {
		b.WriteString(report.Printable(line))
		b.WriteByte('\n')
	}
	return b.String()
}
