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
	// Least and Most bound the count of each place.
	Least, Most guardnet.Marking
	// Fired says, by transition, whether it has an edge.
	Fired []bool
}

// Survey explores the whole space, or as much as the limits allow.
func (s *Space) Survey(ctx context.Context, limits Limits) Survey {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	survey := Survey{Graph: &s.graph, Err: s.explore(ctx, explicit.MaxNodes, limits), Fired: slices.Clone(s.fired)}
	least, most := slices.Clone(s.countsAt(explicit.Root)), slices.Clone(s.countsAt(explicit.Root))
	// Only the places that have not yet been seen empty can get a lower bound.
	positive := slices.Clone(s.state.marked)
	for n := range explicit.Node(s.store.size) {
		counts := s.countsAt(n)
		for _, p := range s.state.marked {
			most[p] = max(most[p], counts[p])
		}
		positive = slices.DeleteFunc(positive, func(p guardnet.PlaceID) bool {
			least[p] = min(least[p], counts[p])
			return least[p] == 0
		})
	}
	places := len(s.rules.net.Places)
	survey.Least, survey.Most = least[:places], most[:places]
	return survey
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
