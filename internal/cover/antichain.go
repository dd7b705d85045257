package cover

import "slices"

// antichain is a union of boxes, kept as a trie over their sorted bounds. A
// query follows only the edges whose bound it implies, which for sparse boxes
// is a tiny part of the trie. A box that a later one includes stays, but
// includes(b, strictly) tells it from the maximal ones.
type antichain struct {
	nodes []trieNode
	work  int
}

type trieNode struct {
	edges []trieEdge // sorted by variable
	// ends reports that the path to the node is a box of the union.
	ends bool
}

type trieEdge struct {
	lo, hi int64
	v      varID
	child  int32
}

func newAntichain() *antichain { return &antichain{nodes: make([]trieNode, 1)} }

// firstEdge returns the index of the first edge on v or a later variable.
func firstEdge(edges []trieEdge, v varID) int {
	lo, hi := 0, len(edges)
	for lo < hi {
		if mid := (lo + hi) / 2; edges[mid].v < v {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

func (a *antichain) add(b box) {
	at := int32(0)
	for _, x := range b {
		edges := a.nodes[at].edges
		i := firstEdge(edges, x.v)
		for i < len(edges) && edges[i].v == x.v && (edges[i].lo != x.lo || edges[i].hi != x.hi) {
			i++
			a.work++
		}
		if i == len(edges) || edges[i].v != x.v {
			edges = slices.Insert(edges, i, trieEdge{x.lo, x.hi, x.v, int32(len(a.nodes))})
			a.nodes[at].edges = edges
			a.nodes = append(a.nodes, trieNode{})
			a.work += 20
		}
		at = edges[i].child
	}
	a.nodes[at].ends = true
}

// includes reports whether one box of the union includes b; if strictly, a box
// other than b.
func (a *antichain) includes(b box, strictly bool) bool { return a.below(0, b, strictly) }

// below searches from a node. same says that the path so far is that of b.
func (a *antichain) below(at int32, rest box, same bool) bool {
	node := &a.nodes[at]
	if node.ends && !(same && len(rest) == 0) {
		return true
	}
	a.work += 2
	edges := node.edges
	for k, x := range rest {
		if len(edges) == 0 {
			break
		}
		if x.v < edges[0].v {
			continue
		}
		a.work++
		for edges = edges[firstEdge(edges, x.v):]; len(edges) > 0 && edges[0].v == x.v; edges = edges[1:] {
			e := &edges[0]
			a.work++
			if e.lo <= x.lo && e.hi >= x.hi && a.below(e.child, rest[k+1:], same && k == 0 && e.lo == x.lo && e.hi == x.hi) {
				return true
			}
		}
	}
	return false
}
