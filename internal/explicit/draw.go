package explicit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/internal/dot"
)

// Captions name the parts of a graph for a reader.
type Captions interface {
	NodeCaption(Node) string
	ArcCaption(Arc) string
}

// DOT draws the nodes below most, or all if that is 0. The root is bold, dead
// nodes are red, and a node is dashed if steps from it are missing.
func (g *Graph) DOT(title string, captions Captions, most int) string {
	if most <= 0 || most > g.Size() {
		most = g.Size()
	}
	var b strings.Builder
	fmt.Fprintf(&b, "digraph %s {\n", dot.Quote(title))
	b.WriteString("  node [shape=box, style=rounded, fontname=Helvetica, fontsize=11];\n")
	b.WriteString("  edge [fontname=Helvetica, fontsize=10];\n")
	hidden := func(e Edge) bool { return int(e.To()) >= most }
	for n := range Node(most) {
		fmt.Fprintf(&b, "  %d [label=%s", n, dot.Quote(captions.NodeCaption(n)))
		if n == Root {
			b.WriteString(", penwidth=2.5")
		}
		if !g.Expanded(n) || slices.ContainsFunc(g.Edges(n), hidden) {
			b.WriteString(`, style="rounded,dashed"`)
		} else if len(g.Edges(n)) == 0 {
			b.WriteString(`, style="rounded,filled", color=firebrick, fillcolor=mistyrose`)
		}
		b.WriteString("];\n")
		for i, e := range g.Edges(n) {
			if !hidden(e) {
				fmt.Fprintf(&b, "  %d -> %d [label=%s];\n", n, e.To(), dot.Quote(captions.ArcCaption(Arc{n, i})))
			}
		}
	}
	b.WriteString("}\n")
	return b.String()
}
