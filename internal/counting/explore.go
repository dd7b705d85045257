package counting

import (
	"context"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/explicit"
	"github.com/symcheck/symcheck/internal/run"
)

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

// How often, in expanded nodes, the exploration does its chores.
const (
	pollEvery     = 1 << 8
	progressEvery = 1 << 14
	firstRefit    = 1 << 11 // and then at each doubling
)

// explore goes on breadth first until it has enough states or all of them.
func (s *Space) explore(ctx context.Context, enough int, limits Limits) error {
	most := limits.maxStates()
	for int(s.next) < s.store.size && s.store.size < enough {
		if s.next%pollEvery == 0 && !s.chores(ctx, limits) {
			return context.Cause(ctx)
		}
		end := min(explicit.Node(s.store.size), s.next-s.next%pollEvery+pollEvery)
		done, err := s.expand(ctx, s.next, end, most)
		if s.next += explicit.Node(done); err == ErrOverflow {
			s.overflow = true
			s.next++
		} else if err != nil {
			return err
		}
	}
	if s.overflow && int(s.next) == s.store.size {
		return ErrOverflow
	}
	return nil
}

// chores reports whether the exploration may go on.
func (s *Space) chores(ctx context.Context, limits Limits) bool {
	if s.next >= firstRefit && s.next&(s.next-1) == 0 {
		s.refit()
	}
	if limits.Progress != nil && s.next%progressEvery == 0 && s.next > 0 {
		limits.Progress(int64(s.store.size), int64(s.graph.EdgeCount()))
	}
	soon := 2 * pollEvery * (1 + s.graph.EdgeCount()/int(s.next+1))
	return explicit.Reserve(ctx, s.store.growth(soon)+s.graph.Growth(soon, soon)) && ctx.Err() == nil
}

// refit fits the index of transitions to the states found so far.
func (s *Space) refit() {
	const sampleSize = 1 << 8
	sample := make([]int64, len(s.state.counts))
	for i := range sampleSize {
		s.countsAt(explicit.Node(s.store.size - 1 - i*(s.store.size/sampleSize)))
		for _, p := range s.state.marked {
			sample[p]++
		}
	}
	s.rules.index(sample)
}

// batch holds the successors of a few nodes. Looking them up together lets
// the cache misses overlap, and those are most of what a large space costs.
type batch struct {
	ends    []int // by node, where its successors end
	firings []run.Firing
	hashes  []uint32
	packed  []uint64
	edges   []explicit.Edge
}

const batchSize = 64

// expand gives edges to the frontier nodes from first on, at least one and at
// most those before end, and returns how many. An error means that the next
// would overflow a count or take the space past most states, or that ctx has ended.
func (s *Space) expand(ctx context.Context, first, end explicit.Node, most int) (int, error) {
	b := &s.batch
	b.ends, b.firings, b.hashes, b.packed = b.ends[:0], b.firings[:0], b.hashes[:0], b.packed[:0]
	for n := first; n < end && len(b.hashes) < batchSize; {
		tight, count, ok := s.successors(n)
		if ok && tight == noPlace {
			b.firings, b.ends = append(b.firings, s.firings...), append(b.ends, len(b.hashes))
			n++
			continue
		}
		if n > first {
			break
		}
		if !ok {
			return 0, ErrOverflow
		}
		if !s.widen(ctx, tight, count) {
			return 0, context.Cause(ctx)
		}
		b.hashes, b.packed = b.hashes[:0], b.packed[:0]
	}
	s.store.reserve(len(b.firings))
	s.store.touch(b.hashes)
	begin := 0
	for i, end := range b.ends {
		if !s.link(first+explicit.Node(i), begin, end, most) {
			return i, ErrMaxStates
		}
		begin = end
	}
	return len(b.ends), nil
}

// link gives a node the edges to a part of the batch, if there is room.
func (s *Space) link(n explicit.Node, begin, end, most int) bool {
	b, before, width := &s.batch, s.store.size, s.store.width
	edges := b.edges[:0]
	for i := begin; i < end; i++ {
		to := s.store.intern(b.packed[i*width:][:width], b.hashes[i])
		edges = append(edges, explicit.NewEdge(to, s.rules.actor(b.firings[i])))
	}
	if s.store.size > max(most, before) || s.graph.EdgeCount() > explicit.MaxEdges-len(edges) {
		s.store.truncate(before)
		return false
	}
	for _, firing := range b.firings[begin:end] {
		s.fired[firing.Transition] = true
	}
	s.graph.Expand(n, edges)
	b.edges = edges
	return true
}

// successors adds those of a node to the batch, packed and hashed. It stops at
// a place whose field is too tight for a count, and reports false on overflow.
func (s *Space) successors(n explicit.Node) (tight guardnet.PlaceID, count int64, ok bool) {
	s.load(n)
	b, source, counts, fields := &s.batch, s.store.at(n), s.state.counts, s.layout.fields
	start, size := len(b.packed), len(s.firings)*len(source)
	b.packed = slices.Grow(b.packed, size)[:start+size]
	for i, firing := range s.firings {
		effect, ok := s.rules.effect(counts, firing)
		if !ok {
			return noPlace, 0, false
		}
		words := b.packed[start+i*len(source):][:len(source)]
		copy(words, source)
		for _, change := range effect {
			p, f := change.place, fields[change.place]
			if count := counts[p] + change.count; count < s.least[p] || count > s.most[p] {
				// No count falls below zero, so a negative sum has overflowed.
				if count < 0 || count > f.most() {
					return p, count, count >= 0
				}
				s.least[p], s.most[p] = min(s.least[p], count), max(s.most[p], count)
			}
			words[f.word] += uint64(change.count) << (f.shift & 63)
		}
		b.hashes = append(b.hashes, hashOf(words))
	}
	return noPlace, 0, true
}

// widen packs every state anew, with room in a place for count and more. It
// changes nothing, and reports false, if ctx ends.
func (s *Space) widen(ctx context.Context, p guardnet.PlaceID, count int64) bool {
	fields := slices.Clone(s.layout.fields)
	fields[p].width = min(63, max(4, 2*fields[p].width, widthFor(count)))
	wider := newLayout(fields)
	if !explicit.Reserve(ctx, 8*(wider.words*s.store.size+len(s.store.table))) {
		return false
	}
	repacked, words := store{width: wider.words}, make([]uint64, wider.words)
	repacked.reserve(s.store.size)
	for n := range explicit.Node(s.store.size) {
		if n%pollEvery == 0 && ctx.Err() != nil {
			return false
		}
		s.countsAt(n)
		wider.pack(s.state, words)
		repacked.intern(words, hashOf(words))
	}
	s.store, s.layout, s.planes = repacked, wider, planes{}
	return true
}
