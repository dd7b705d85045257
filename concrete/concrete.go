// Package concrete explores t-nets: coloured Petri nets whose threads spawn
// threads and whose tokens hold pids (Klaudel, Koutny, Pelz and Pommereau,
// "State Space Reduction for Dynamic Process Creation"). Markings that differ
// only in the names of their pids are one state.
//
// It also explores guarded nets, by translation and with a firing rule of its
// own, so it is an independent check on the symbolic graphs. Package verify
// checks formulas on both.
package concrete

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/tnet"
	"github.com/symcheck/symcheck/internal/tnet/fire"
	"github.com/symcheck/symcheck/internal/tnet/reader"
	"github.com/symcheck/symcheck/internal/tnet/space"
)

// Net is a t-net. It never changes.
type Net struct{ net *tnet.Net }

// Read reads a t-net from YAML. The name is that of the file. The error lists
// the mistakes found, each with its line and the likely fix.
func Read(name string, data []byte) (*Net, error) {
	file, err := source.Decode(name, data)
	if err != nil {
		return nil, err
	}
	net, err := reader.Read(file)
	if err != nil {
		return nil, err
	}
	return &Net{net}, nil
}

// FromGuarded returns the t-net that has a thread for each process of a guarded
// net. Places and transitions keep their numbers.
func FromGuarded(net *guardnet.Net) *Net { return &Net{tnet.FromGuarded(net)} }

// Names returns a guarded net with the same parameters and places, and a class
// for each kind of thread. Its transitions mean nothing. It must not be changed.
func (n *Net) Names() *guardnet.Net { return n.net.Names }

// Transition returns the name of a transition.
func (n *Net) Transition(t guardnet.TransitionID) string { return n.net.Transitions[t].Name }

// Options tune an exploration. The zero value reduces, and has no limit.
type Options struct {
	// NoReduce keeps the name of every pid.
	NoReduce bool
	// MaxStates ends an exploration that has found more states.
	MaxStates int
}

// ErrLimit is wrapped by the error of an exploration that was too large.
var ErrLimit = errors.New("the state space is too large")

// State numbers a state in breadth-first order, from 0 for the initial one.
type State int32

// Edge is a step. There is one for each binding or, under reduction, for each
// class of bindings with each target.
type Edge struct {
	Transition guardnet.TransitionID
	To         State
}

// Graph is a whole state space. Its methods are for one goroutine at a time.
type Graph struct {
	search *space.Search
	edges  []Edge
	ends   []int // of each state's edges, after a 0
}

// Explore builds the state space for allowed values of the parameters, on all
// cores. The graph is the same whatever their number. An error is ErrLimit, the
// cause of the context's end, or a mistake in the model with the run that leads to it.
func Explore(ctx context.Context, net *Net, values guardnet.Values, options Options) (*Graph, error) {
	if allowed := net.Names().Allowed(); len(values) != len(net.Names().Params) || !allowed.Holds(nil, values) {
		return nil, fmt.Errorf("%s does not allow the parameters %v", net.Names().Name, values)
	}
	mode := fire.Mode{Identities: options.NoReduce, X: fire.Subject{Kind: guardnet.NoClass}}
	search, err := space.New(ctx, net.net, values, space.Options{Mode: mode})
	g := &Graph{search: search, ends: []int{0}}
	if err == nil {
		err = search.Grow(cmp.Or(options.MaxStates, math.MaxInt), g.add)
	}
	switch _, isLimit := errors.AsType[space.Limit](err); {
	case isLimit:
		return nil, fmt.Errorf("%w: %w", ErrLimit, err)
	case err != nil:
		return nil, err
	case !search.Complete():
		return nil, fmt.Errorf("%w: it has more than %d states", ErrLimit, options.MaxStates)
	}
	return g, nil
}

func (g *Graph) add(_ space.State, edges []space.Edge) {
	for _, e := range edges {
		g.edges = append(g.edges, Edge{e.Label.Transition(), State(e.To)})
	}
	g.ends = append(g.ends, len(g.edges))
}

// States returns the number of states.
func (g *Graph) States() int { return g.search.Size() }

// EdgeCount returns the number of edges.
func (g *Graph) EdgeCount() int { return len(g.edges) }

// Edges returns the steps out of a state. They must not be changed.
func (g *Graph) Edges(s State) []Edge { return g.edges[g.ends[s]:g.ends[s+1]] }

// Marking returns the number of tokens on each place in a state. For a variable
// of a guarded net, that is the number that a guardnet.Marking stores.
func (g *Graph) Marking(s State) guardnet.Marking {
	counts := make(guardnet.Marking, len(g.search.Net.Places))
	g.search.Count(space.State(s), counts)
	return counts
}

// Describe spells the tokens of a state, a line for each thread and shared place.
func (g *Graph) Describe(s State) string {
	marking := g.search.NewMarking()
	g.search.Unpack(space.State(s), marking)
	return g.search.Describe(marking)
}
