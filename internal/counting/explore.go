package counting

import (
	"context"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/budget"
	"github.com/symcheck/symcheck/internal/explicit"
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
	for ; int(s.next) < s.store.size && s.store.size < enough; s.next++ {
		if s.next%pollEvery == 0 && !s.chores(ctx, limits) {
			return context.Cause(ctx)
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

// chores reports whether the exploration may go on.
func (s *Space) chores(ctx context.Context, limits Limits) bool {
	if s.next >= firstRefit && s.next&(s.next-1) == 0 {
		s.refit()
	}
	if limits.Progress != nil && s.next%progressEvery == 0 && s.next > 0 {
		limits.Progress(int64(s.store.size), int64(s.graph.EdgeCount()))
	}
	soon := 2 * pollEvery * (1 + s.graph.EdgeCount()/int(s.next+1))
	if bytes := s.store.growth(soon) + s.graph.Growth(soon, soon); bytes > 1<<24 {
		budget.Reserve(ctx, int64(bytes))
	}
	return ctx.Err() == nil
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
