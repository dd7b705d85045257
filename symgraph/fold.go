package symgraph

import (
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/predicate"
)

// folding turns the tree into the graph: it merges the predicates of each cell,
// when an arc first leads there, and draws the arcs between them afresh.
type folding struct {
	*builder
	graph *Graph
	nodes map[cell][]NodeID
}

func (b *builder) fold(net *guardnet.Net, initial []predicate.Predicate) (*Graph, error) {
	f := folding{b, &Graph{Net: net}, map[cell][]NodeID{}}
	for _, p := range initial {
		ids, err := f.meeting(p)
		if err != nil {
			return nil, err
		}
		for _, id := range ids {
			f.graph.Nodes[id].Initial = true
		}
	}
	for from := NodeID(0); int(from) < len(f.graph.Nodes); from++ {
		if err := f.drawArcs(from); err != nil {
			return nil, err
		}
	}
	return f.graph, nil
}

func (f folding) drawArcs(from NodeID) error {
	g, source := f.graph, f.graph.Nodes[from].Predicate
	return f.successors(source, func(r *rule, image predicate.Predicate) error {
		for part := range image.Split(f.limits) {
			ids, err := f.meeting(part)
			if err != nil {
				return err
			}
			for _, to := range ids {
				g.Arcs = append(g.Arcs, Arc{from, to, r.Firing, r.condition(source, image, g.Nodes[to].Predicate)})
			}
		}
		return nil
	})
}

// meeting returns the nodes that share markings with an elementary predicate
// that the tree covers.
func (f folding) meeting(p predicate.Predicate) ([]NodeID, error) {
	g, key := f.graph, f.cellOf(p)
	if f.nodes[key] == nil {
		merged, err := f.merge(f.cells[key].predicates)
		if err != nil {
			return nil, err
		}
		if len(g.Nodes)+len(merged) > f.budget {
			return nil, f.overBudget()
		}
		for _, q := range merged {
			f.nodes[key] = append(f.nodes[key], NodeID(len(g.Nodes)))
			g.Nodes = append(g.Nodes, Node{Predicate: q})
		}
	}
	var ids []NodeID
	for _, id := range f.nodes[key] {
		if g.Nodes[id].Meets(p) {
			ids = append(ids, id)
		}
	}
	return ids, f.ctx.Err()
}
