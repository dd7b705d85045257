package naive

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

// Graph is the state space of a net at one size, or the start of it. State 0
// is the initial one.
type Graph struct {
	States []State
	// Complete reports that no state is Open.
	Complete bool

	net       *guardnet.Net
	values    guardnet.Values
	fair      guardnet.Fairness
	followsX  bool
	incoming  [][]arrival
	maxStates int
	index     map[string]int
}

// State is a marking, with the whereabouts of the processes that have a name.
type State struct {
	// Marking counts every process, named or not.
	Marking guardnet.Marking
	// Named holds the state of each process that has an identity, X first.
	Named []guardnet.PlaceID
	// Edges holds one for each enabled transition and choice of named movers.
	Edges []Edge
	// Open reports that the state's edges were not explored.
	Open bool
}

// Edge is a step.
type Edge struct {
	Transition guardnet.TransitionID
	// By holds, for each move, an index into Named or else Anonymous.
	By []int
	To int
}

// Anonymous is a mover that is only counted.
const Anonymous = -1

type arrival struct {
	from int
	edge Edge
}

// Explore builds the graph breadth first. X is a process of class x, which
// must not be empty, unless x is guardnet.NoClass.
func Explore(net *guardnet.Net, values guardnet.Values, x guardnet.ClassID, options Options) *Graph {
	g := &Graph{
		net: net, values: values, fair: options.Fair, followsX: x != guardnet.NoClass,
		maxStates: cmp.Or(options.MaxStates, 20_000), index: map[string]int{},
	}
	g.add(initialState(net, values, x, options.Identities || options.Fair != guardnet.Unfair))
	for s := 0; s < len(g.States) && len(g.States) <= g.maxStates; s++ {
		g.expand(s)
	}
	g.Complete = !slices.ContainsFunc(g.States, func(s State) bool { return s.Open })
	g.incoming = make([][]arrival, len(g.States))
	for from, state := range g.States {
		for _, edge := range state.Edges {
			g.incoming[edge.To] = append(g.incoming[edge.To], arrival{from, edge})
		}
	}
	return g
}

// EdgeCount returns the number of edges.
func (g *Graph) EdgeCount() int {
	count := 0
	for _, state := range g.States {
		count += len(state.Edges)
	}
	return count
}

func initialState(net *guardnet.Net, values guardnet.Values, x guardnet.ClassID, identities bool) State {
	marking, _ := net.Initial(values)
	var named []guardnet.PlaceID
	if x != guardnet.NoClass {
		named = append(named, net.Classes[x].States[0])
	}
	for c, class := range net.Classes {
		others := int(marking[class.States[0]])
		if guardnet.ClassID(c) == x {
			others--
		}
		if identities {
			named = append(named, slices.Repeat(class.States[:1], others)...)
		}
	}
	return State{Marking: marking, Named: named}
}

func (g *Graph) add(state State) int {
	key := make([]byte, 0, 64)
	for _, tokens := range state.Marking {
		key = binary.AppendVarint(key, tokens)
	}
	for _, place := range state.Named {
		key = binary.AppendVarint(key, int64(place))
	}
	id, known := g.index[string(key)]
	if !known {
		id, state.Open = len(g.States), true
		g.index[string(key)] = id
		g.States = append(g.States, state)
	}
	return id
}

// expand finds the edges of a state. It leaves it open if a number overflows.
func (g *Graph) expand(s int) {
	state := g.States[s]
	var edges []Edge
	for id := range g.net.Transitions {
		t := &g.net.Transitions[id]
		if !g.enabled(t, state.Marking) {
			continue
		}
		marking, ok := g.fire(t, state.Marking)
		if !ok {
			return
		}
		for _, by := range casts(t.Moves, state, nil) {
			to := g.add(State{Marking: marking, Named: moveNamed(t, state.Named, by)})
			edges = append(edges, Edge{guardnet.TransitionID(id), by, to})
		}
	}
	g.States[s].Edges, g.States[s].Open = edges, false
}
