// Package space explores the state space of a t-net breadth first. All cores
// find successors, and one goroutine numbers them in the order that a
// sequential search would, so the result does not depend on the threads.
package space

import (
	"context"
	"errors"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/tnet"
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
	// Work is a rough measure of the time spent, the same on every machine.
	Work int64

	unfolded *unfold.Net // nil if the net is interpreted
	store    *store
	parents  column[State] // the state in which each was found
	// own and reader are for the calling goroutine. Only the first can be interrupted.
	own, reader fire.Expander
	ctx         context.Context
	spare       []*block
	edges       []Edge
	cached      uint64 // keeps store.touch from being optimised away
}

// Options say which graph to build, and how.
type Options struct {
	fire.Mode
	// Interpret keeps the net from being unfolded, which only changes the numbering.
	Interpret bool
}

// Limit is the error of a model that is too large, not wrong.
type Limit string

func (l Limit) Error() string { return string(l) }

// New returns a search that knows only the initial state. An error is a Limit,
// the cause of the context's end, or a mistake in the model.
func New(ctx context.Context, net *tnet.Net, values guardnet.Values, options Options) (*Search, error) {
	system, fault := fire.New(net, values, options.Mode)
	if fault != nil {
		return nil, explain(net, values, fault, "in the initial marking")
	}
	s := &Search{System: system, ctx: ctx, store: newStore(0)}
	if !options.Interpret {
		if s.unfolded = unfold.New(system, s.stopped); s.unfolded != nil {
			s.store = newStore(s.unfolded.Words)
		}
	}
	s.own, s.reader = s.newExpander(s.stopped), s.newExpander(nil)
	key, _ := s.own.Start()
	s.store.add(key, hash(key))
	s.parents.push(0)
	return s, context.Cause(ctx)
}

// Resume makes a search, which may have outlived its context, end with ctx.
func (s *Search) Resume(ctx context.Context) { s.ctx = ctx }

// Count overwrites counts with the number of tokens of each place in a state.
func (s *Search) Count(n State, counts guardnet.Marking) { s.own.Count(s.store.key(n), counts) }

// Unpack overwrites m with a marking that stands for a state.
func (s *Search) Unpack(n State, m *fire.Marking) { s.own.Unpack(s.store.key(n), m) }

// Steps fills a batch with the edges of a state that Grow has expanded, and
// their details. It repeats that work, so it cannot fail and is not interrupted.
func (s *Search) Steps(n State, out *fire.Batch) {
	out.Reset()
	out.Record = true
	_ = s.reader.Expand(s.store.key(n), out)
}

func (s *Search) stopped() bool { return s.ctx.Err() != nil }

func (s *Search) newExpander(stop func() bool) fire.Expander {
	if s.unfolded != nil {
		return s.unfolded.NewExpander(stop)
	}
	m := s.NewMachine()
	m.Stop = stop
	return m
}

// Size returns the number of states found.
func (s *Search) Size() int { return s.store.size }

// Complete reports whether every state has been expanded.
func (s *Search) Complete() bool { return s.Expanded == s.Size() }

func (s *Search) full() bool { return s.Size() > MaxStates || s.Edges > MaxEdges }

// Grow expands states until none is left or more than most have been found. An
// error is as for New; a mistake comes with the steps that lead to it.
func (s *Search) Grow(most int, visit Visitor) error {
	for {
		err := s.pipeline(most, visit)
		if crowded, ok := errors.AsType[unfold.Crowded](err); ok {
			if err = s.widen(crowded); err == nil {
				continue
			}
		}
		switch fault, ok := errors.AsType[*fire.Fault](err); {
		case ok:
			return s.explainStep(fault)
		case s.Complete():
			return nil
		case s.full():
			return Limit("the graph has more states or edges than can be numbered")
		}
		return context.Cause(s.ctx)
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
	s.own, s.reader = s.newExpander(s.stopped), s.newExpander(nil)
	return nil
}
