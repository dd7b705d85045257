// Package explicit checks formulas on a state graph that is held in memory,
// whole or in part, and finds the paths that refute them. It knows nothing of
// the model but what a System tells it.
package explicit

import (
	"math"
	"slices"

	"github.com/symcheck/symcheck/internal/bitset"
)

// Node numbers a state. Every node is reachable from Root.
type Node int32

// Root is the node in which formulas are read.
const Root Node = 0

// The most that a Graph can hold.
const (
	MaxNodes = 1 << 30
	MaxEdges = math.MaxInt32
)

// Actor says whose step an edge is.
type Actor uint8

const (
	// Other is a step that has movers, X not among them.
	Other Actor = iota
	// X is a step in which X is a mover.
	X
	// Controller is a step without movers.
	Controller
)

// Edge is a step out of a node.
type Edge uint32

// NewEdge returns an edge.
func NewEdge(to Node, by Actor) Edge { return Edge(to)<<2 | Edge(by) }

// To returns the node that e leads to.
func (e Edge) To() Node { return Node(e >> 2) }

// By returns whose step e is.
func (e Edge) By() Actor { return Actor(e & 3) }

// Graph is a state graph. A node that has not been expanded is on the
// frontier: nothing is known of its edges. The zero Graph has no nodes.
type Graph struct {
	spans    []span
	edges    []Edge
	expanded int
	reverse  *Graph // nil until needed, and after a change
}

// span locates the edges of a node. On the frontier, end is negative.
type span struct{ begin, end int32 }

// Grow adds frontier nodes until there are size nodes.
func (g *Graph) Grow(size int) {
	for len(g.spans) < size {
		g.spans, g.reverse = append(roomFor(g.spans, 1), span{0, -1}), nil
	}
}

// Expand gives a frontier node all its edges, which it copies, and adds the
// nodes they lead to. Nodes may be expanded in any order. The caller keeps
// within MaxNodes and MaxEdges.
func (g *Graph) Expand(n Node, edges []Edge) {
	last := n
	for _, e := range edges {
		last = max(last, e.To())
	}
	g.Grow(int(last) + 1)
	begin := len(g.edges)
	g.edges = append(roomFor(g.edges, len(edges)), edges...)
	g.spans[n] = span{int32(begin), int32(len(g.edges))}
	g.expanded++
	g.reverse = nil
}

// roomFor doubles a full slice: append alone copies a large one far more often.
func roomFor[T any](s []T, more int) []T {
	if len(s)+more <= cap(s) {
		return s
	}
	return append(make([]T, 0, max(2*cap(s), len(s)+more, 16)), s...)
}

// Growth returns the bytes that the graph will allocate at once, if it gets so
// many more nodes and edges.
func (g *Graph) Growth(nodes, edges int) (bytes int) {
	if len(g.spans)+nodes > cap(g.spans) {
		bytes += 2 * 8 * cap(g.spans)
	}
	if len(g.edges)+edges > cap(g.edges) {
		bytes += 2 * 4 * cap(g.edges)
	}
	return bytes
}

// Size returns the number of nodes, the frontier included.
func (g *Graph) Size() int { return len(g.spans) }

// EdgeCount returns the number of edges.
func (g *Graph) EdgeCount() int { return len(g.edges) }

// Complete reports whether every node has been expanded.
func (g *Graph) Complete() bool { return g.expanded == len(g.spans) }

// Expanded reports whether n has its edges.
func (g *Graph) Expanded(n Node) bool { return g.spans[n].end >= 0 }

// Edges returns the edges of n, in the order given to Expand.
func (g *Graph) Edges(n Node) []Edge {
	s := g.spans[n]
	return g.edges[s.begin:max(s.end, 0)]
}

// Dead returns the nodes that are known to have no edges.
func (g *Graph) Dead() bitset.Set {
	dead := bitset.New(g.Size())
	for n, s := range g.spans {
		if s.begin == s.end {
			dead.Add(n)
		}
	}
	return dead
}

// Frontier returns the nodes that have not been expanded.
func (g *Graph) Frontier() bitset.Set {
	frontier := bitset.New(g.Size())
	if g.Complete() {
		return frontier
	}
	for n, s := range g.spans {
		if s.end < 0 {
			frontier.Add(n)
		}
	}
	return frontier
}

// reversed returns the graph with its edges turned round, or nil if interrupted.
func (g *Graph) reversed(stop *interrupt) *Graph {
	if g.reverse != nil {
		return g.reverse
	}
	if !stop.reserve(4*len(g.edges) + 12*len(g.spans)) {
		return nil
	}
	next := make([]int32, len(g.spans))
	for part := range slices.Chunk(g.edges, 256) {
		if stop.requested() {
			return nil
		}
		for _, e := range part {
			next[e.To()]++
		}
	}
	r := &Graph{spans: make([]span, len(g.spans)), edges: make([]Edge, len(g.edges)), expanded: len(g.spans)}
	begin := int32(0)
	for n, count := range next {
		r.spans[n], next[n] = span{begin, begin + count}, begin
		begin += count
	}
	for n := range Node(len(g.spans)) {
		if stop.requested() {
			return nil
		}
		for _, e := range g.Edges(n) {
			r.edges[next[e.To()]] = NewEdge(n, e.By())
			next[e.To()]++
		}
	}
	g.reverse = r
	return r
}
