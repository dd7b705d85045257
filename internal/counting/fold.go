package counting

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/explicit"
)

// growing guesses the unbounded places, after Karp and Miller: those that gain
// tokens, while none loses any, along the paths to some of the newest nodes.
func (s *Space) growing() (places []guardnet.PlaceID) {
	const paths, longest = 8, 1 << 7
	parents := make([]explicit.Node, s.store.size)
	for n := explicit.Node(s.store.size - 1); n >= 0; n-- {
		for _, e := range s.graph.Edges(n) {
			parents[e.To()] = n
		}
	}
	for i := range paths {
		var path []guardnet.Marking
		for n := explicit.Node(s.store.size - 1 - i*s.store.size/(4*paths)); len(path) < longest; n = parents[n] {
			earlier := slices.Clone(s.countsAt(n))
			for _, later := range path {
				places = s.addGrown(places, earlier, later)
			}
			if path = append(path, earlier); n == explicit.Root {
				break
			}
		}
	}
	return places
}

func (s *Space) addGrown(places []guardnet.PlaceID, earlier, later guardnet.Marking) []guardnet.PlaceID {
	if !s.covers(later, earlier) {
		return places
	}
	for p := range guardnet.PlaceID(len(later)) {
		if later[p] > earlier[p] && !slices.Contains(places, p) {
			places = append(places, p)
		}
	}
	return places
}

// covers reports whether later is earlier with, at most, more tokens on shared places.
func (s *Space) covers(later, earlier guardnet.Marking) bool {
	for p, count := range later {
		if count < earlier[p] || count > earlier[p] && (p == int(s.rules.x) || s.rules.net.Places[p].Domain != nil) {
			return false
		}
	}
	return true // no state gains a process unless another loses one
}

// fold is a space in which states that differ only above a ceiling, on some
// places, are one class. A cycle of classes may be a loop that pumps.
type fold struct {
	space *Space
	// members lists the nodes of each class. The first stands for it, and is
	// expanded if any is.
	members [][]explicit.Node
	classOf []explicit.Node
	capped  []guardnet.PlaceID
	ceiling int64
}

func (s *Space) fold(places []guardnet.PlaceID, ceiling int64) *fold {
	f := &fold{space: s, classOf: make([]explicit.Node, s.store.size), capped: places, ceiling: ceiling}
	classes, key := store{width: s.store.width}, make([]uint64, s.store.width)
	for n := range explicit.Node(s.store.size) {
		copy(key, s.store.at(n))
		for _, p := range places {
			field := s.layout.fields[p]
			key[field.word] -= uint64(max(0, field.read(key)-ceiling)) << field.shift
		}
		classes.reserve(1)
		class := classes.intern(key, hashOf(key))
		if int(class) == len(f.members) {
			f.members = append(f.members, nil)
		}
		members := append(f.members[class], n)
		if s.graph.Expanded(n) && !s.graph.Expanded(members[0]) {
			members[0], members[len(members)-1] = n, members[0]
		}
		f.members[class], f.classOf[n] = members, class
	}
	return f
}

// graph returns the graph of the classes, and those whose first member is in
// within. Unless drains is set, a step that takes from a place that has reached
// the ceiling leads to an extra node outside.
func (f *fold) graph(within bitset.Set, drains bool) (*explicit.Graph, bitset.Set) {
	s, outside := f.space, explicit.Node(len(f.members))
	graph, inside := &explicit.Graph{}, bitset.New(len(f.members)+1)
	graph.Grow(len(f.members) + 1)
	var edges []explicit.Edge
	for class, members := range f.members {
		n := members[0]
		if !within.Has(int(n)) || !s.graph.Expanded(n) {
			continue
		}
		edges = edges[:0]
		for _, e := range s.graph.Edges(n) {
			to := f.classOf[e.To()]
			if !drains && f.drains(n, e.To()) {
				to = outside
			}
			edges = append(edges, explicit.NewEdge(to, e.By()))
		}
		graph.Expand(explicit.Node(class), edges)
		inside.Add(class)
	}
	return graph, inside
}

func (f *fold) drains(from, to explicit.Node) bool {
	return slices.ContainsFunc(f.capped, func(p guardnet.PlaceID) bool {
		field, store := f.space.layout.fields[p], &f.space.store
		before := field.read(store.at(from))
		return before >= f.ceiling && field.read(store.at(to)) < before
	})
}

// foldedThreads follows processes along the edges of a fold's graph.
type foldedThreads struct {
	members [][]explicit.Node
	threads
}

func (f *foldedThreads) Follow(class explicit.Node, edge int) ([]explicit.Link, explicit.Task) {
	return f.threads.Follow(f.members[class][0], edge)
}
