package counting

import (
	"context"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/explicit"
)

// Survey describes the states that an exploration found.
type Survey struct {
	// Graph is the space's own, and grows if that is explored further.
	Graph *explicit.Graph
	// Err says why the graph is not complete.
	Err error
	// Least and Most bound the count of each place. If the graph is not
	// complete, they may include a few reachable states that it lacks.
	Least, Most guardnet.Marking
	// Fired says, by transition, whether it has an edge.
	Fired []bool
}

// Survey explores the whole space, or as much as the limits allow.
func (s *Space) Survey(ctx context.Context, limits Limits) Survey {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	err, places := s.explore(ctx, explicit.MaxNodes, limits), len(s.rules.net.Places)
	return Survey{&s.graph, err, slices.Clone(s.least[:places]), slices.Clone(s.most[:places]), slices.Clone(s.fired)}
}

// Marking returns the marking of a node.
func (s *Space) Marking(n explicit.Node) guardnet.Marking {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.Clone(s.countsAt(n)[:len(s.rules.net.Places)])
}

// Transition returns the transition that an arc fires.
func (s *Space) Transition(arc explicit.Arc) guardnet.TransitionID {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.load(arc.From)
	return s.firings[arc.Index].Transition
}
