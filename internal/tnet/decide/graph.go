package decide

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/budget"
	"github.com/symcheck/symcheck/internal/explicit"
	"github.com/symcheck/symcheck/internal/tnet"
	"github.com/symcheck/symcheck/internal/tnet/fire"
	"github.com/symcheck/symcheck/internal/tnet/space"
)

// Graph is a search that keeps its edges.
type Graph struct {
	*space.Search
	Kept *explicit.Graph
	// Fired says for each transition whether it has an edge.
	Fired []bool

	ctx     context.Context
	edges   []explicit.Edge
	marking *fire.Marking
	// These are nil outside a Survey.
	counts, least, greatest guardnet.Marking
	// batch has the edges of the node detailed, which are found again when needed.
	batch    fire.Batch
	detailed explicit.Node
	pids     int // of that node
	links    []explicit.Link
}

// Plain returns the options of a graph that follows no X.
func Plain(identities bool) space.Options {
	return space.Options{Mode: fire.Mode{Identities: identities, X: fire.Subject{Kind: guardnet.NoClass}}}
}

// NewGraph returns a graph that has only the initial state. Errors are those of space.New.
func NewGraph(ctx context.Context, net *tnet.Net, values guardnet.Values, options space.Options) (*Graph, error) {
	search, err := space.New(ctx, net, values, options)
	if err != nil {
		return nil, err
	}
	g := &Graph{Search: search, Kept: &explicit.Graph{}, Fired: make([]bool, len(net.Transitions)), ctx: ctx, marking: search.NewMarking(), detailed: -1}
	g.Kept.Grow(1)
	return g, nil
}

// Every pauseStates states, an exploration reports its progress and asks
// whether there is memory for the graph to double soon.
const (
	pauseStates = 1 << 8
	soonStates  = 1 << 14
)

// Explore is space.Search.Grow. A most of 0 is no bound, and progress may be nil.
func (g *Graph) Explore(most int, progress func(states, edges int64)) error {
	actors := [...]explicit.Actor{fire.Other: explicit.Other, fire.X: explicit.X, fire.Controller: explicit.Controller, 3: 0}
	return g.Grow(cmp.Or(most, math.MaxInt), func(from space.State, edges []space.Edge) {
		kept := g.edges[:0]
		for _, e := range edges {
			kept = append(kept, explicit.NewEdge(explicit.Node(e.To), actors[e.Label.By()]))
			g.Fired[e.Label.Transition()] = true
		}
		g.edges = kept
		if g.Kept.Expand(explicit.Node(from), kept); g.counts != nil {
			g.bound(from)
		}
		if from%pauseStates != pauseStates-1 {
			return
		}
		if bytes := g.Kept.Growth(soonStates, soonStates*int(1+g.Edges/int64(from))); bytes > 1<<22 {
			budget.Reserve(g.ctx, int64(bytes))
		}
		if progress != nil {
			progress(int64(g.Size()), g.Edges)
		}
	})
}

// Survey is Explore on a new graph, and also returns the fewest and the most
// tokens of each place: in the states found or, if the context ends, expanded.
func (g *Graph) Survey(most int, progress func(states, edges int64)) (least, greatest guardnet.Marking, err error) {
	g.counts = make(guardnet.Marking, len(g.Net.Places))
	g.Count(0, g.counts)
	g.least, g.greatest = slices.Clone(g.counts), slices.Clone(g.counts)
	err = g.Explore(most, progress)
	for n := g.Expanded; n < g.Size() && g.ctx.Err() == nil; n++ {
		g.bound(space.State(n))
	}
	return g.least, g.greatest, err
}

func (g *Graph) bound(n space.State) {
	g.Count(n, g.counts)
	least, greatest := g.least[:len(g.counts)], g.greatest[:len(g.counts)]
	for p, count := range g.counts {
		least[p], greatest[p] = min(least[p], count), max(greatest[p], count)
	}
}

// where returns the nodes that pass a test. If the context ends the set means nothing.
func (g *Graph) where(test func(space.State) bool) bitset.Set {
	set := bitset.New(g.Size())
	for n := 0; n < g.Size() && (n%4096 != 0 || g.ctx.Err() == nil); n++ {
		if test(space.State(n)) {
			set.Add(n)
		}
	}
	return set
}

// newborn is the atom that holds where X has just been spawned.
var newborn = &ctl.Formula{Kind: ctl.Condition, Text: "X is new"}

func (g *Graph) atom(atom *ctl.Formula) bitset.Set {
	if atom.Kind == ctl.Condition && atom != newborn {
		counts := make(guardnet.Marking, len(g.Net.Places))
		return g.where(func(n space.State) bool {
			g.Count(n, counts)
			return atom.Cond.Holds(counts, g.Values)
		})
	}
	return g.where(func(n space.State) bool {
		if g.Unpack(n, g.marking); atom == newborn {
			return g.marking.Phase == fire.Newborn
		}
		for _, state := range atom.States {
			for bag, at := &g.marking.Places[state], 0; at < len(bag.Rows); at += bag.Width {
				if fire.Pid(bag.Rows[at]) == g.marking.X {
					return true
				}
			}
		}
		return false
	})
}

// detail returns how an edge comes about.
func (g *Graph) detail(arc explicit.Arc) (guardnet.TransitionID, fire.Detail) {
	if g.detailed != arc.From {
		g.Steps(space.State(arc.From), &g.batch)
		g.detailed = arc.From
		g.Unpack(space.State(arc.From), g.marking)
		g.pids = len(g.marking.Threads)
	}
	return g.batch.Edges[arc.Index].Label.Transition(), g.batch.Details[arc.Index]
}

// Follow implements explicit.Threads, with a slot for each pid.
func (g *Graph) Follow(n explicit.Node, edge int) ([]explicit.Link, explicit.Task) {
	id, detail := g.detail(explicit.Arc{From: n, Index: edge})
	g.links = g.links[:0]
	for from, to := range detail.Renaming[:g.pids] {
		link := explicit.Link{From: explicit.Slot(from), To: explicit.Slot(to)}
		if to == fire.None {
			link.To = explicit.Ended
		}
		g.links = append(g.links, link)
	}
	moves := g.Net.Transitions[id].Moves
	for _, move := range moves {
		g.links[detail.Binding[move.Thread]].Moves = true
	}
	if len(moves) == 0 {
		return g.links, explicit.Task(id)
	}
	return g.links, explicit.NoTask
}

// NodeCaption implements explicit.Captions.
func (g *Graph) NodeCaption(n explicit.Node) string {
	g.Unpack(space.State(n), g.marking)
	return g.Describe(g.marking)
}

// ArcCaption implements explicit.Captions.
func (g *Graph) ArcCaption(arc explicit.Arc) string {
	id, detail := g.detail(arc)
	t := &g.Net.Transitions[id]
	g.Unpack(space.State(arc.From), g.marking)
	if binding := g.marking.SpellBinding(t, detail.Binding); binding != "" {
		return t.Name + "\n" + binding
	}
	return t.Name
}
