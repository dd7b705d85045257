package counting

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/explicit"
	"github.com/symcheck/symcheck/internal/run"
)

// What can keep an exploration from finishing, besides its context.
var (
	ErrMaxStates = errors.New("the limit on states was reached")
	ErrOverflow  = errors.New("a count does not fit in 63 bits")
)

// Space is the state space of a net at one size, as far as it has been
// explored. Keeping it lets many formulas share one exploration. Its methods
// may be called from several goroutines, and run one at a time.
type Space struct {
	mutex  sync.Mutex
	rules  *rules
	x      guardnet.ClassID
	prefix []run.Firing

	layout layout
	store  store
	graph  explicit.Graph
	planes planes
	// next is the first node that breadth-first search has not tried to expand.
	next     explicit.Node
	overflow bool   // some node cannot be expanded
	fired    []bool // by transition
	// least and most bound each count in the states reached so far.
	least, most guardnet.Marking

	// The node last loaded, with its state and its firings in the order of its edges.
	loaded  explicit.Node
	state   *state
	firings []run.Firing

	batch batch
}

const noNode explicit.Node = -1

// NewSpace returns the space, not yet explored, of the states that a net
// reaches after a prefix, which may be empty. It follows a process of class x,
// unless that is NoClass or has none.
func NewSpace(net *guardnet.Net, values guardnet.Values, x guardnet.ClassID, prefix []run.Firing) (*Space, error) {
	counts, ok := net.Initial(values)
	if !ok {
		return nil, ErrOverflow
	}
	if len(counts) > 0 && slices.Min(counts) < 0 {
		return nil, errors.New("the parameters make the initial marking negative")
	}
	follows := x != guardnet.NoClass && counts[net.Classes[x].States[0]] > 0
	if follows {
		counts = append(counts, int64(net.Classes[x].States[0]))
	}
	r := newRules(net, slices.Clone(values), follows)
	fields := firstFields(net, counts)
	for i, firing := range prefix {
		if !r.possible(counts, firing) {
			return nil, fmt.Errorf("step %d of the prefix, %s, is not possible", i+1, net.Transitions[firing.Transition].Name)
		}
		if !r.fire(counts, firing) {
			return nil, ErrOverflow
		}
	}
	sample := make([]int64, len(counts))
	for p, count := range counts {
		fields[p].width, sample[p] = max(fields[p].width, widthFor(count)), min(count, 1)
	}
	r.index(sample)
	s := &Space{rules: r, x: x, prefix: prefix, layout: newLayout(fields)}
	s.plant(stateOf(counts))
	return s, nil
}

// firstFields guesses the widths of the counts. Only a shared place can outgrow its own.
func firstFields(net *guardnet.Net, initial guardnet.Marking) []field {
	fields := make([]field, len(initial))
	for p := range fields {
		most := initial[p]
		switch {
		case p == len(net.Places):
			most = int64(p)
		case net.Places[p].Class != guardnet.NoClass:
			most = initial[net.Classes[net.Places[p].Class].States[0]]
		case net.Places[p].Domain != nil:
			most = net.Places[p].Domain.Max - net.Places[p].Domain.Min
		}
		fields[p].width = widthFor(most)
	}
	return fields
}

// plant makes root the first node.
func (s *Space) plant(root *state) {
	s.state, s.loaded = root, noNode
	s.least, s.most = slices.Clone(root.counts), slices.Clone(root.counts)
	s.fired = make([]bool, len(s.rules.rules))
	packed := make([]uint64, s.layout.words)
	s.layout.pack(root, packed)
	s.store = store{width: s.layout.words}
	s.store.reserve(1)
	s.store.intern(packed, hashOf(packed))
	s.graph.Grow(1)
}

// sibling returns an unexplored space with the same root.
func (s *Space) sibling() *Space {
	s.load(explicit.Root)
	fresh := &Space{rules: s.rules, x: s.x, prefix: s.prefix, layout: s.layout}
	fresh.plant(stateOf(slices.Clone(s.state.counts)))
	return fresh
}

// countsAt returns the state of a node, valid until the next is read.
func (s *Space) countsAt(n explicit.Node) guardnet.Marking {
	if s.loaded != n {
		s.layout.unpack(s.store.at(n), s.state)
		s.loaded = noNode
	}
	return s.state.counts
}

// placeOfX returns X's state, or noPlace if no process is followed.
func (s *Space) placeOfX(counts guardnet.Marking) guardnet.PlaceID {
	if s.rules.x == noPlace {
		return noPlace
	}
	return guardnet.PlaceID(counts[s.rules.x])
}

// load makes s.state and s.firings those of a node.
func (s *Space) load(n explicit.Node) {
	if s.loaded != n {
		s.layout.unpack(s.store.at(n), s.state)
		s.loaded, s.firings = n, s.rules.firings(s.state, s.firings[:0])
	}
}

// firingsOf returns the firings along arcs.
func (s *Space) firingsOf(arcs []explicit.Arc) []run.Firing {
	firings := make([]run.Firing, len(arcs))
	for i, arc := range arcs {
		s.load(arc.From)
		firings[i] = s.firings[arc.Index]
	}
	return firings
}
