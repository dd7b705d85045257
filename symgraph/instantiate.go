package symgraph

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/predicate"
)

// The reasons why an instantiation stops, but for the end of its context.
var (
	// ErrMaxStates reports more states than InstanceOptions allow.
	ErrMaxStates = errors.New("too many states")
	// ErrInfinite reports a size at which a place grows without bound.
	ErrInfinite = errors.New("there are infinitely many markings")
	// ErrOverflow reports a number that does not fit in 64 bits.
	ErrOverflow = errors.New("a number overflows")
	// ErrDamaged reports a graph whose nodes and arcs contradict each other.
	ErrDamaged = errors.New("the symbolic graph is damaged")
)

// Instance is the reachability graph of one size, as a symbolic graph gives it.
type Instance struct {
	Values guardnet.Values
	// States are in breadth-first order, the initial ones first.
	States []State
	// Edges are sorted by From, then by transition.
	Edges []Edge
}

// State is a marking, which counts X too, and the state of X or NoX.
type State struct {
	Marking guardnet.Marking
	X       guardnet.PlaceID
}

// Edge is a step between two indices into Instance.States.
type Edge struct {
	From, To int32
	Firing
}

// InstanceOptions tune an instantiation.
type InstanceOptions struct {
	// KeepX tells equal markings apart by the state of X.
	KeepX bool
	// MaxStates bounds the states. Zero means no bound.
	MaxStates int
}

// Instantiate returns the graph of one size (definition 20). Nothing but the
// graph says which steps there are: no guard is read.
//
// An exact graph yields every marking of that size in each of its nodes. A
// coarse one, or one whose markings do not tell the values of the parameters,
// yields those that its arcs lead to from the initial marking.
func (g *Graph) Instantiate(ctx context.Context, values guardnet.Values, options InstanceOptions) (*Instance, error) {
	allowed := g.Net.Allowed()
	if len(values) != len(g.Net.Params) || !allowed.Holds(nil, values) {
		return nil, errors.New("the model does not allow these values of its parameters")
	}
	initial, ok := g.Net.Initial(values)
	if !ok {
		return nil, ErrOverflow
	}
	u := newUnfolding(ctx, g, values, options)
	if err := u.start(initial); err != nil {
		return nil, err
	}
	var err error
	if u.enumerates {
		err = u.enumerate(initial)
	} else {
		err = u.follow()
	}
	if err != nil {
		return nil, err
	}
	instance := &Instance{Values: values}
	u.breadthFirst(instance)
	return instance, nil
}

// breadthFirst fills in the states nearest to the initial ones first. Those
// that no edge leads to, which only a damaged graph has, come last.
func (u *unfolding) breadthFirst(instance *Instance) {
	number := slices.Repeat([]int32{-1}, len(u.states))
	order := make([]int32, 0, len(u.states))
	meet := func(state int32) int32 {
		if number[state] < 0 {
			number[state], order = int32(len(order)), append(order, state)
		}
		return number[state]
	}
	for state := range u.initial {
		meet(state)
	}
	for next, unmet := 0, int32(0); next < len(u.states); next++ {
		for ; next == len(order); unmet++ {
			meet(unmet)
		}
		instance.States = append(instance.States, u.states[order[next]])
		for _, edge := range u.edges[order[next]] {
			instance.Edges = append(instance.Edges, Edge{int32(next), meet(edge.To), edge.Firing})
		}
	}
}

// visit is a state seen as a marking of one node.
type visit struct {
	state int32
	node  NodeID
}

// unfolding is an instantiation under way.
type unfolding struct {
	ctx     context.Context
	graph   *Graph
	values  guardnet.Values
	options InstanceOptions
	// enumerates reports that the nodes, not the arcs, say which states there are.
	enumerates bool

	// out lists the arcs of each node, and rule how each arc fires.
	out  [][]int
	rule []*rule

	index  map[string]int32
	key    []byte
	states []State
	edges  [][]Edge
	// initial is the number of initial states.
	initial int32
	// first is the node that gave each state its edges, or -1.
	first []NodeID

	seen  map[visit]bool
	queue []visit
}

func newUnfolding(ctx context.Context, g *Graph, values guardnet.Values, options InstanceOptions) *unfolding {
	u := &unfolding{
		ctx: ctx, graph: g, values: values, options: options,
		enumerates: g.Exact() && len(definitions(g.Net)) == len(values),
		out:        make([][]int, len(g.Nodes)), rule: make([]*rule, len(g.Arcs)),
		index: map[string]int32{}, seen: map[visit]bool{},
	}
	all := rulesOf(g.Net)
	for i, arc := range g.Arcs {
		if u.rule[i] = all.find(g.Nodes[arc.From].X, arc.Firing); u.rule[i] != nil {
			u.out[arc.From] = append(u.out[arc.From], i)
		}
	}
	return u
}

// holds reports whether a node has a marking, given with X left out.
func (u *unfolding) holds(node *Node, others guardnet.Marking) bool {
	return slices.EqualFunc(node.Counts, others, predicate.Count.Admits) && node.Where.Holds(others, u.values)
}

// shifted returns m with X put in (by 1) or left out (by -1).
func shifted(m guardnet.Marking, x guardnet.PlaceID, by int64) guardnet.Marking {
	m = slices.Clone(m)
	if x != predicate.NoX {
		m[x] += by
	}
	return m
}

func (u *unfolding) start(initial guardnet.Marking) error {
	for id := range u.graph.Nodes {
		node := &u.graph.Nodes[id]
		if others := shifted(initial, node.X, -1); node.Initial && u.holds(node, others) {
			if _, err := u.reach(NodeID(id), others); err != nil {
				return err
			}
		}
	}
	if u.initial = int32(len(u.states)); u.initial == 0 {
		return fmt.Errorf("%w: no initial node holds the initial marking", ErrDamaged)
	}
	return nil
}

// reach returns the state for a marking of a node, given with X left out.
func (u *unfolding) reach(id NodeID, others guardnet.Marking) (int32, error) {
	x, shown := u.graph.Nodes[id].X, predicate.NoX
	if u.options.KeepX {
		shown = x
	}
	u.key = binary.AppendVarint(u.key[:0], int64(shown))
	for place, tokens := range others {
		if guardnet.PlaceID(place) == x {
			tokens++
		}
		u.key = binary.AppendVarint(u.key, tokens)
	}
	state, ok := u.index[string(u.key)]
	if !ok {
		if limit := u.options.MaxStates; limit > 0 && len(u.states) >= limit {
			return 0, ErrMaxStates
		}
		state = int32(len(u.states))
		u.index[string(u.key)] = state
		u.states = append(u.states, State{shifted(others, x, 1), shown})
		u.edges, u.first = append(u.edges, nil), append(u.first, -1)
	}
	if v := (visit{state, id}); !u.enumerates && !u.seen[v] {
		u.seen[v], u.queue = true, append(u.queue, v)
	}
	return state, nil
}

// follow takes the arcs from each state that is reached.
func (u *unfolding) follow() error {
	for len(u.queue) > 0 {
		v := u.queue[0]
		u.queue = u.queue[1:]
		if err := u.takeArcs(v, shifted(u.states[v.state].Marking, u.graph.Nodes[v.node].X, -1)); err != nil {
			return err
		}
	}
	return nil
}

// takeArcs gives a state its edges. Every node that holds the state must give
// the same, so that an arc that one of them lacks does not pass unnoticed.
func (u *unfolding) takeArcs(v visit, others guardnet.Marking) error {
	var edges []Edge
	next := make(guardnet.Marking, len(others))
	for _, i := range u.out[v.node] {
		arc, r := &u.graph.Arcs[i], u.rule[i]
		if !arc.When.Holds(others, u.values) {
			continue
		}
		if !r.apply(others, u.values, next) {
			return ErrOverflow
		}
		if target := &u.graph.Nodes[arc.To]; target.X != r.x || !u.holds(target, next) {
			if u.graph.Exact() {
				return fmt.Errorf("%w: from %s, the arc %s of node %d does not lead into node %d",
					ErrDamaged, u.describe(v), u.graph.Net.Transitions[arc.Transition].Name, arc.From, arc.To)
			}
			continue
		}
		to, err := u.reach(arc.To, next)
		if err != nil {
			return err
		}
		edge := Edge{v.state, to, arc.Firing}
		if !u.options.KeepX {
			edge.XMove = Bystander
		}
		if !slices.Contains(edges, edge) {
			edges = append(edges, edge)
		}
	}
	slices.SortFunc(edges, func(a, b Edge) int {
		if a.Transition != b.Transition {
			return int(a.Transition - b.Transition)
		}
		return a.XMove - b.XMove
	})
	if first := u.first[v.state]; first < 0 {
		u.first[v.state], u.edges[v.state] = v.node, edges
	} else if !slices.Equal(edges, u.edges[v.state]) {
		return fmt.Errorf("%w: nodes %d and %d disagree on the steps from %s", ErrDamaged, first, v.node, u.describe(v))
	}
	return u.ctx.Err()
}

func (u *unfolding) describe(v visit) string {
	return u.states[v.state].Predicate().Format(u.graph.Net)
}

// enumerate visits, in each node, the markings that have as many processes of
// each class as the initial one.
func (u *unfolding) enumerate(initial guardnet.Marking) error {
	net := u.graph.Net
	for id := range u.graph.Nodes {
		node := &u.graph.Nodes[id]
		shares, ok := sharesOf(net, node.Predicate, initial)
		if !ok {
			continue
		}
		for place, count := range node.Counts {
			if count.AtLeast && net.Places[place].Class == guardnet.NoClass {
				return fmt.Errorf("%w: %s is unbounded", ErrInfinite, net.Places[place].Name)
			}
		}
		others := shifted(node.Minimal(), node.X, -1)
		err := deal(others, shares, func() error {
			state, err := u.reach(NodeID(id), others)
			if err != nil {
				return err
			}
			return u.takeArcs(visit{state, NodeID(id)}, others)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// share is the processes of a class beyond a predicate's bound, and the
// states that may hold them.
type share struct {
	spare int64
	open  []guardnet.PlaceID
}

// sharesOf reports false if p has no marking of the initial one's size
// (definition 12).
func sharesOf(net *guardnet.Net, p predicate.Predicate, initial guardnet.Marking) ([]share, bool) {
	var shares []share
	for _, class := range net.Classes {
		size, bound := initial[class.States[0]], p.Bound(class)
		if !bound.Admits(size) {
			return nil, false
		}
		if bound.AtLeast {
			open := slices.DeleteFunc(slices.Clone(class.States), func(s guardnet.PlaceID) bool { return !p.Counts[s].AtLeast })
			shares = append(shares, share{size - bound.Tokens, open})
		}
	}
	return shares, true
}

// deal calls each with m changed in every way of adding the shares to it.
func deal(m guardnet.Marking, shares []share, each func() error) error {
	if len(shares) == 0 {
		return each()
	}
	s := shares[0]
	place, base := s.open[0], m[s.open[0]]
	defer func() { m[place], shares[0] = base, s }()
	if len(s.open) == 1 {
		m[place] += s.spare
		return deal(m, shares[1:], each)
	}
	for given := range s.spare + 1 {
		m[place], shares[0] = base+given, share{s.spare - given, s.open[1:]}
		if err := deal(m, shares, each); err != nil {
			return err
		}
	}
	return nil
}
