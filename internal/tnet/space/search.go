// Package space explores the state space of a t-net breadth first. All cores
// find successors, and one goroutine numbers them in the order that a
// sequential search would, so the result does not depend on the threads.
package space

import (
	"context"
	"errors"
	"runtime"
	"sync"

	"github.com/symcheck/symcheck/internal/tnet/fire"
	"github.com/symcheck/symcheck/internal/tnet/unfold"
)

// State numbers a state, from 0 for the initial one.
type State int32

// The most that a search can hold.
const (
	MaxStates = 1<<30 - 1<<27
	MaxEdges  = 1<<31 - 1<<28
)

// Edge is a step out of a state.
type Edge struct {
	To    State
	Label fire.Label
}

// Visitor is given the edges of each state in turn, and must not keep them.
type Visitor func(from State, edges []Edge)

// Search is an exploration that can be resumed.
type Search struct {
	*fire.System
	// Expanded counts the states whose edges are known, which are the first
	// ones, and Edges counts those edges.
	Expanded int
	Edges    int64

	unfolded *unfold.Net // nil if the net is interpreted
	store    *store
	own      fire.Expander // for the calling goroutine
	ctx      context.Context
	spare    []*block
	edges    []Edge
	cached   uint64 // keeps store.touch from being optimised away
}

// Options tune a search without changing the graph up to numbering.
type Options struct {
	// Interpret keeps the net from being unfolded.
	Interpret bool
}

// New returns a search that knows only the initial state. It ends with ctx.
func New(ctx context.Context, system *fire.System, options Options) *Search {
	s := &Search{System: system, ctx: ctx, store: newStore(0)}
	if !options.Interpret {
		if s.unfolded = unfold.New(system, s.stopped); s.unfolded != nil {
			s.store = newStore(s.unfolded.Words)
		}
	}
	s.own = s.newExpander()
	key, _ := s.own.Start()
	s.store.add(key, hash(key))
	return s
}

func (s *Search) stopped() bool { return s.ctx.Err() != nil }

func (s *Search) newExpander() fire.Expander {
	if s.unfolded != nil {
		return s.unfolded.NewExpander(s.stopped)
	}
	m := s.NewMachine()
	m.Stop = s.stopped
	return m
}

// Size returns the number of states found.
func (s *Search) Size() int { return s.store.size }

// Complete reports whether every state has been expanded.
func (s *Search) Complete() bool { return s.Expanded == s.Size() }

// Full reports whether the search can hold no more.
func (s *Search) Full() bool { return s.Size() > MaxStates || s.Edges > MaxEdges }

// Grow expands states until none is left, more than most have been found, the
// search is full or its context ends. An error is a *fire.Fault in a step of
// the state s.Expanded.
func (s *Search) Grow(most int, visit Visitor) error {
	for {
		err := s.pipeline(most, visit)
		crowded, ok := errors.AsType[unfold.Crowded](err)
		if !ok {
			return err
		}
		if err := s.widen(crowded); err != nil {
			return err
		}
	}
}

// widen stores every state again with more bits for a place.
func (s *Search) widen(crowded unfold.Crowded) error {
	wider, convert, err := s.unfolded.Widen(crowded.Place)
	if err != nil {
		return err
	}
	converted := newStore(wider.Words)
	if !converted.makeRoom(s.ctx, s.Size()) {
		return nil
	}
	var key fire.Key
	for n := range State(s.Size()) {
		if n%4096 == 0 && s.stopped() {
			return nil
		}
		key = convert(key[:0], s.store.key(n))
		converted.add(key, hash(key))
	}
	s.unfolded, s.store = wider, converted
	s.own = s.newExpander()
	return nil
}

// block is some consecutive states on their way through the pipeline.
type block struct {
	keys   []fire.Key
	batch  fire.Batch
	ends   []int    // of each state's edges; a state that failed has none
	hashes []uint64 // of each edge's target
	err    error
	done   chan struct{}
}

// Blocks are large enough to hide the cost of handing them over, and small
// enough to stay in the cache.
const (
	blockStates = 1024
	blockWords  = 1 << 13
	// aloneStates is how many states are expanded before other goroutines start.
	aloneStates = 64
)

func (b *block) expand(e fire.Expander, ctx context.Context) {
	b.batch.Reset()
	b.ends, b.hashes, b.err = b.ends[:0], b.hashes[:0], nil
	for i, key := range b.keys {
		if i%8 == 0 && ctx.Err() != nil {
			return
		}
		if b.err = e.Expand(key, &b.batch); b.err != nil {
			break
		}
		b.ends = append(b.ends, len(b.batch.Edges))
	}
	for _, edge := range b.batch.Edges {
		b.hashes = append(b.hashes, hash(b.batch.Target(edge)))
	}
}

// pipeline is Grow for one layout of the keys.
func (s *Search) pipeline(most int, visit Visitor) error {
	workers := runtime.GOMAXPROCS(0) - 1
	todo := make(chan *block, 4*(workers+1))
	ctx, cancel := context.WithCancel(s.ctx)
	var (
		running sync.WaitGroup
		flight  []*block // handed out, in order
	)
	defer func() { cancel(); close(todo); running.Wait() }()
	for issued := s.Expanded; !s.Complete() && s.Size() <= most && !s.Full(); {
		for ; workers > 0 && s.Expanded >= aloneStates; workers-- {
			running.Go(func() { work(ctx, s.newExpander(), todo) })
		}
		for len(flight) < cap(todo) && issued < s.Size() {
			b := s.newBlock(issued, cap(todo))
			flight, issued = append(flight, b), issued+len(b.keys)
			todo <- b
		}
		b := flight[0]
		flight = flight[:copy(flight, flight[1:])]
		s.await(ctx, b, todo)
		if s.stopped() || !s.store.makeRoom(s.ctx, len(b.hashes)) {
			return nil
		}
		if s.commit(b, most, visit) && b.err != nil {
			return b.err
		}
		s.spare = append(s.spare, b)
	}
	return nil
}

func work(ctx context.Context, e fire.Expander, todo <-chan *block) {
	for b := range todo {
		b.expand(e, ctx)
		b.done <- struct{}{}
	}
}

// await waits for a block, and meanwhile expands any that no worker has taken.
func (s *Search) await(ctx context.Context, b *block, todo <-chan *block) {
	for len(b.done) == 0 {
		select {
		case <-b.done:
			return
		case other := <-todo:
			other.expand(s.own, ctx)
			other.done <- struct{}{}
		}
	}
	<-b.done
}

// newBlock takes a share of the states from first on.
func (s *Search) newBlock(first, shares int) *block {
	var b *block
	if last := len(s.spare) - 1; last >= 0 {
		b, s.spare = s.spare[last], s.spare[:last]
	} else {
		b = &block{done: make(chan struct{}, 1)}
	}
	states := min(max(8, (s.Size()-s.Expanded)/shares), blockStates, s.Size()-first)
	b.keys = b.keys[:0]
	for words := 0; len(b.keys) < states && words < blockWords; {
		key := s.store.key(State(first + len(b.keys)))
		b.keys, words = append(b.keys, key), words+len(key)*len(key)/8 // long keys tend to have many edges
	}
	return b
}

// commit numbers the targets of a block. It reports whether the search goes on
// to the state after the block's last.
func (s *Search) commit(b *block, most int, visit Visitor) bool {
	const ahead = 64
	at, touched := 0, 0
	for _, end := range b.ends {
		if touched < end {
			from := touched
			touched = min(end+ahead, len(b.hashes))
			s.cached += s.store.touch(b.hashes[from:touched])
		}
		edges := s.edges[:0]
		for ; at < end; at++ {
			edge := b.batch.Edges[at]
			edges = append(edges, Edge{s.store.add(b.batch.Target(edge), b.hashes[at]), edge.Label})
		}
		s.edges = edges
		s.Expanded++
		s.Edges += int64(len(edges))
		if visit(State(s.Expanded-1), edges); s.Size() > most || s.Full() {
			return false
		}
	}
	return true
}
