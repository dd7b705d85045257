package space

import (
	"context"
	"runtime"
	"sync"

	"github.com/symcheck/symcheck/internal/tnet/fire"
)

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
	blockEdges  = 1 << 14
	blockWords  = 1 << 13
	// interpreterCost is the time that a word of a key takes, over that in an unfolded net.
	interpreterCost = 48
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
	for issued := s.Expanded; !s.Complete() && s.Size() <= most && !s.full(); {
		for ; workers > 0 && s.Expanded >= aloneStates; workers-- {
			running.Go(func() { work(ctx, s.newExpander(s.stopped), todo) })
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
	states = min(states, 1+blockEdges/int(1+s.Edges/int64(1+s.Expanded)))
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
	at, touched, cost := 0, 0, int64(1)
	if s.unfolded == nil {
		cost = interpreterCost
	}
	for i, end := range b.ends {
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
		for s.edges = edges; s.parents.size < s.store.size; {
			s.parents.push(State(s.Expanded))
		}
		s.Expanded++
		s.Edges += int64(len(edges))
		s.Work += int64(len(edges)+1) * int64(len(b.keys[i])) * cost
		if visit(State(s.Expanded-1), edges); s.Size() > most || s.full() {
			return false
		}
	}
	return true
}
