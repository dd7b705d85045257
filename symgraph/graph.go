// Package symgraph builds the symbolic graph of a guarded net (Vernier, "Model
// Checking and Parameterized Distributed Systems", section IV): one finite
// graph for the markings and steps of every size, with one process, X, told
// apart from the others.
//
// The exact graph holds the reachable markings and no others. Where it does
// not exist, or is too large, the coarse graph holds those and perhaps more.
package symgraph

import (
	"context"
	"errors"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/predicate"
)

// NodeID is an index into Graph.Nodes.
type NodeID int32

// Bystander is the XMove of a firing in which X is not a mover.
const Bystander = -1

// Graph is a symbolic graph.
type Graph struct {
	Net *guardnet.Net
	// Failure is nil if the graph is exact.
	Failure *Failure
	Nodes   []Node
	// Arcs are sorted by From.
	Arcs []Arc
}

// Exact reports whether every marking of every node is reachable.
func (g *Graph) Exact() bool { return g.Failure == nil }

// Kind returns "exact" or "coarse".
func (g *Graph) Kind() string {
	if g.Exact() {
		return "exact"
	}
	return "coarse"
}

// Node is a set of markings with a state for X. The nodes of an exact graph
// are disjoint elementary predicates.
type Node struct {
	predicate.Predicate
	// Where narrows a node of a coarse graph further. Like the predicate, it
	// leaves X out of its counts.
	Where guardnet.Cond
	// Initial reports that the node holds an initial marking.
	Initial bool
}

// Firing is a transition with the part that X takes in it.
type Firing struct {
	Transition guardnet.TransitionID
	// XMove is the index of the move that X makes, or Bystander.
	XMove int
}

// Arc is a firing that leads from markings of one node into another.
type Arc struct {
	From, To NodeID
	Firing
	// When picks markings of From, and leaves X out of its counts. In an exact
	// graph those are the ones whose successor is in To (property 3). In a
	// coarse one they enable the firing, and the successor may be elsewhere.
	When guardnet.Cond
}

// Failure says why there is no exact graph.
type Failure struct {
	Reason string
	// Sequence is the one whose repetition no predicate can express, if that
	// is the reason (rule 4).
	Sequence []Firing
}

// Error returns the reason.
func (f *Failure) Error() string { return f.Reason }

// defaultMaxPredicates is the budget of an exact build that names none.
const defaultMaxPredicates = 10000

// Options tune a build. The zero value draws X from each class in turn.
type Options struct {
	// WithoutX follows no process.
	WithoutX bool
	// MaxPredicates bounds the predicates that an exact build may compute on
	// its way. Zero picks a default.
	MaxPredicates int
}

// Build returns the exact graph of a net or, if that fails, the coarse graph
// with the Failure. Its only errors are the end of ctx and a coarse graph that
// cannot be built either.
func Build(ctx context.Context, net *guardnet.Net, options Options) (*Graph, error) {
	g, err := BuildExact(ctx, net, options)
	if failure, ok := errors.AsType[*Failure](err); ok {
		if g, err = BuildCoarse(ctx, net, options); err == nil {
			g.Failure = failure
		}
	}
	return g, err
}

// subjects returns the classes that X is drawn from. NoClass stands for the
// sizes at which there is no process to follow.
func subjects(net *guardnet.Net, options Options) []guardnet.ClassID {
	if options.WithoutX {
		return []guardnet.ClassID{guardnet.NoClass}
	}
	var classes []guardnet.ClassID
	for c := range net.Classes {
		classes = append(classes, guardnet.ClassID(c))
	}
	return append(classes, guardnet.NoClass)
}
