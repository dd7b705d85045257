// Package graphview shows a symbolic graph, or one size of it, as a summary, a
// listing, JSON or a drawing for Graphviz.
package graphview

import (
	"context"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/predicate"
	"github.com/symcheck/symcheck/symgraph"
)

// View is a graph with every name spelt out. It marshals to the JSON of the
// graph command.
type View struct {
	Model string `json:"model"`
	// Exact is said of the symbolic graph. An instance of either kind has the
	// reachable markings and no others.
	Exact bool `json:"exact"`
	// Reason and Sequence say why the exact build failed.
	Reason   string   `json:"reason,omitempty"`
	Sequence []string `json:"sequence,omitempty"`
	// Parameters is nil unless the view is of an instance.
	Parameters map[string]int64 `json:"parameters,omitempty"`
	Nodes      []Node           `json:"nodes"`
	Arcs       []Arc            `json:"arcs"`

	graph    *symgraph.Graph
	instance *symgraph.Instance
}

// Node is a predicate or, in an instance, a marking.
type Node struct {
	ID   int    `json:"id"`
	Text string `json:"text"`
	// X is the state of the distinguished process, which the counts leave out.
	X string `json:"x,omitempty"`
	// Marking has the places whose count is known and not 0, AtLeast those of
	// which a lower bound is known, and Variables those whose value is known.
	Marking   map[string]int64  `json:"marking"`
	AtLeast   map[string]int64  `json:"at_least,omitempty"`
	Variables map[string]string `json:"variables,omitempty"`
	Initial   bool              `json:"initial"`
	Dead      bool              `json:"dead"`

	terms []string
}

// Arc is a firing or, in an instance, an edge.
type Arc struct {
	From       int    `json:"from"`
	To         int    `json:"to"`
	Transition string `json:"transition"`
	// ByX reports that X is a mover.
	ByX bool `json:"by_x"`
	// When picks the markings of From that take the arc.
	When         string `json:"when,omitempty"`
	FalseCircuit bool   `json:"false_circuit"`
}

// Of returns the view of a symbolic graph. If ctx ends, fewer false circuits
// are marked.
func Of(ctx context.Context, g *symgraph.Graph) *View {
	v := newView(g)
	for _, node := range g.Nodes {
		v.addNode(node)
	}
	for i, marked := range g.FalseCircuits(ctx) {
		arc := g.Arcs[i]
		v.addArc(int(arc.From), int(arc.To), arc.Firing)
		v.Arcs[i].When, v.Arcs[i].FalseCircuit = g.Condition(arc), marked
	}
	return v
}

// OfInstance returns the view of one size of a symbolic graph.
func OfInstance(g *symgraph.Graph, instance *symgraph.Instance) *View {
	v := newView(g)
	v.instance, v.Parameters = instance, map[string]int64{}
	for i, param := range g.Net.Params {
		v.Parameters[param.Name] = instance.Values[i]
	}
	return v
}

// spellInstance fills in the nodes and arcs of an instance. A summary needs
// none, and they take many times the memory of the instance itself.
func (v *View) spellInstance(most int) {
	if v.instance == nil || len(v.Nodes) >= min(most, len(v.instance.States)) {
		return
	}
	v.Nodes, v.Arcs = v.Nodes[:0], v.Arcs[:0]
	for i, state := range v.instance.States[:min(most, len(v.instance.States))] {
		v.addNode(symgraph.Node{Predicate: state.Predicate(), Initial: i == 0})
	}
	for _, edge := range v.instance.Edges {
		if int(edge.From) < len(v.Nodes) {
			v.addArc(int(edge.From), int(edge.To), edge.Firing)
		}
	}
}

func newView(g *symgraph.Graph) *View {
	v := &View{Model: g.Net.Name, Exact: g.Exact(), Nodes: []Node{}, Arcs: []Arc{}, graph: g}
	if !v.Exact {
		v.Reason = g.Failure.Reason
		for _, firing := range g.Failure.Sequence {
			v.Sequence = append(v.Sequence, g.Label(symgraph.Arc{Firing: firing}))
		}
	}
	return v
}

func (v *View) addNode(from symgraph.Node) {
	places := v.graph.Net.Places
	node := Node{
		ID: len(v.Nodes), Text: v.graph.Format(from), Marking: map[string]int64{},
		Initial: from.Initial, Dead: true, terms: v.graph.Terms(from),
	}
	if from.X != predicate.NoX {
		node.X = places[from.X].Name
	}
	for p, count := range from.Counts {
		switch place := &places[p]; {
		case count.AtLeast:
			put(&node.AtLeast, place.Name, count.Tokens+least(place))
		case place.Domain != nil:
			put(&node.Variables, place.Name, place.Domain.Value(count.Tokens))
		case count.Tokens > 0:
			node.Marking[place.Name] = count.Tokens
		}
	}
	v.Nodes = append(v.Nodes, node)
}

func least(place *guardnet.Place) int64 {
	if place.Domain == nil {
		return 0
	}
	return place.Domain.Min
}

func put[T int64 | string](m *map[string]T, name string, value T) {
	if *m == nil {
		*m = map[string]T{}
	}
	(*m)[name] = value
}

func (v *View) addArc(from, to int, firing symgraph.Firing) {
	v.Nodes[from].Dead = false
	v.Arcs = append(v.Arcs, Arc{
		From: from, To: to, Transition: v.graph.Net.Transitions[firing.Transition].Name, ByX: firing.XMove != symgraph.Bystander,
	})
}

// size returns the number of nodes, spelt out or not.
func (v *View) size() int {
	if v.instance != nil {
		return len(v.instance.States)
	}
	return len(v.Nodes)
}

// name spells who does what, as "X: ask".
func (a Arc) name() string {
	if a.ByX {
		return "X: " + a.Transition
	}
	return a.Transition
}
