package counting

import (
	"context"
	"errors"
	"fmt"
	"math"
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

	// The node last loaded, with its state and its firings in the order of its edges.
	loaded  explicit.Node
	state   *state
	firings []run.Firing

	// Buffers for the successors of a node.
	packed []uint64
	hashes []uint32
	edges  []explicit.Edge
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
	s := &Space{rules: r, x: x, prefix: prefix, layout: newLayout(fields), fired: make([]bool, len(r.rules))}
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
	s.packed = make([]uint64, s.layout.words, 8*s.layout.words)
	s.layout.pack(root, s.packed)
	s.store = store{width: s.layout.words}
	s.store.reserve(1)
	s.store.intern(s.packed, hashOf(s.packed))
	s.graph.Grow(1)
}

// load makes s.state and s.firings those of a node.
func (s *Space) load(n explicit.Node) {
	if s.loaded != n {
		s.layout.unpack(s.store.at(n), s.state)
		s.loaded, s.firings = n, s.rules.firings(s.state, s.firings[:0])
	}
}

// Limits bound an exploration.
type Limits struct {
	// MaxStates bounds the states held. Zero means no bound.
	MaxStates int
	// Progress, if not nil, is told now and then how the exploration goes.
	Progress func(states, edges int64)
}

func (l Limits) maxStates() int {
	if l.MaxStates <= 0 {
		return explicit.MaxNodes - 1
	}
	return min(l.MaxStates, explicit.MaxNodes-1)
}

const (
	pollEvery     = 1 << 8
	progressEvery = 1 << 14
	// The index of transitions is fitted to the states each time that their
	// number has grown by refitFactor.
	firstRefit, refitFactor, sampleSize = 1 << 11, 8, 1 << 9
)

// explore goes on breadth first until it has enough states or all of them.
func (s *Space) explore(ctx context.Context, enough int, limits Limits) error {
	most, refit := limits.maxStates(), explicit.Node(firstRefit)
	for ; int(s.next) < s.store.size && s.store.size < enough; s.next++ {
		if s.next%pollEvery == 0 {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			if limits.Progress != nil && s.next%progressEvery == 0 && s.next > 0 {
				limits.Progress(int64(s.store.size), int64(s.graph.EdgeCount()))
			}
			for refit < s.next && refit < math.MaxInt32/refitFactor {
				refit *= refitFactor
			}
			if s.next == refit {
				s.refit()
			}
		}
		if err := s.expand(s.next, most); err == ErrOverflow {
			s.overflow = true
		} else if err != nil {
			return err
		}
	}
	if s.overflow && int(s.next) == s.store.size {
		return ErrOverflow
	}
	return nil
}

func (s *Space) refit() {
	sample := make([]int64, len(s.state.counts))
	for i := range sampleSize {
		s.load(explicit.Node(s.store.size - 1 - i*(s.store.size/sampleSize)))
		for _, p := range s.state.marked {
			sample[p]++
		}
	}
	s.rules.index(sample)
}

// expand gives a frontier node its edges, unless that would take the space
// past most states or overflow a count.
func (s *Space) expand(n explicit.Node, most int) error {
	for {
		s.load(n)
		tight, count, ok := s.successors(n)
		if !ok {
			return ErrOverflow
		}
		if tight == noPlace {
			break
		}
		s.widen(tight, count)
	}
	before, width := s.store.size, s.store.width
	s.store.reserve(len(s.firings))
	s.store.touch(s.hashes)
	s.edges = s.edges[:0]
	for i, firing := range s.firings {
		to := s.store.intern(s.packed[i*width:][:width], s.hashes[i])
		s.edges = append(s.edges, explicit.NewEdge(to, s.rules.actor(firing)))
	}
	if s.store.size > max(most, before) || s.graph.EdgeCount() > explicit.MaxEdges-len(s.edges) {
		s.store.truncate(before)
		return ErrMaxStates
	}
	for _, firing := range s.firings {
		s.fired[firing.Transition] = true
	}
	s.graph.Expand(n, s.edges)
	return nil
}

// successors packs and hashes the successors of the loaded node. It stops at a
// place whose field is too tight for a count, and reports false on overflow.
func (s *Space) successors(n explicit.Node) (tight guardnet.PlaceID, count int64, ok bool) {
	source, counts, fields := s.store.at(n), s.state.counts, s.layout.fields
	s.packed = slices.Grow(s.packed[:0], len(s.firings)*len(source))[:len(s.firings)*len(source)]
	s.hashes = s.hashes[:0]
	for i, firing := range s.firings {
		effect, ok := s.rules.effect(counts, firing)
		if !ok {
			return noPlace, 0, false
		}
		words := s.packed[i*len(source):][:len(source)]
		copy(words, source)
		for _, change := range effect {
			f := fields[change.place]
			// No count falls below zero, so a negative sum has overflowed.
			if count := counts[change.place] + change.count; uint64(count)>>(f.width&63) != 0 {
				return change.place, count, count >= 0
			}
			words[f.word] += uint64(change.count) << (f.shift & 63)
		}
		s.hashes = append(s.hashes, hashOf(words))
	}
	return noPlace, 0, true
}

// widen packs every state anew, with room in a place for count and more.
func (s *Space) widen(p guardnet.PlaceID, count int64) {
	fields := slices.Clone(s.layout.fields)
	fields[p].width = min(63, max(2*fields[p].width, widthFor(count)))
	wider := newLayout(fields)
	old, words := s.store, make([]uint64, wider.words)
	s.store = store{width: wider.words}
	s.store.reserve(old.size)
	for n := range explicit.Node(old.size) {
		s.layout.unpack(old.at(n), s.state)
		wider.pack(s.state, words)
		s.store.intern(words, hashOf(words))
	}
	s.layout, s.loaded, s.planes = wider, noNode, planes{}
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
