package explicit

import (
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/bitset"
)

// region names a set of nodes that is being searched for cores, or is one.
type region int32

const nowhere region = 0

// regions gives each node's region.
type regions []region

func (r regions) nodes() bitset.Set {
	set := bitset.New(len(r))
	for n, id := range r {
		if id != nowhere {
			set.Add(n)
		}
	}
	return set
}

// cores returns the maximal strongly connected sets of nodes of within that
// a fair path can go round for ever.
func (s *sets) cores(within bitset.Set) regions {
	if s.lastCores == nil || !s.lastWithin.Equal(within) {
		s.lastCores, s.lastWithin = s.findCores(within), within
	}
	return s.lastCores
}

func (s *sets) findCores(within bitset.Set) regions {
	d := &decomposition{sets: s, of: make(regions, s.Size()), order: make([]int32, s.Size()), last: 1}
	all := nodesOf(within, 0)
	for _, n := range all {
		d.of[n] = d.last
	}
	var judge *judge
	if s.Fair != guardnet.Unfair {
		judge = newJudge(s, d.of)
	}
	for work := [][]Node{all}; len(work) > 0 && !s.stop.seen; {
		components := d.split(work[len(work)-1])
		work = work[:len(work)-1]
		if judge == nil {
			break
		}
		for _, component := range components {
			if rest := judge.prune(component); len(rest) > 0 && len(rest) < len(component) {
				work = append(work, rest)
			}
		}
	}
	return d.of
}

// decomposition is Tarjan's algorithm, without recursion.
type decomposition struct {
	*sets
	of    regions
	last  region
	order []int32 // position on the stack, from 1; 0 if not yet visited
	stack []Node
	calls []call
}

type call struct {
	node      Node
	edge, low int32
}

// split divides a region into its components that have a cycle, each a new
// region. Its other nodes go nowhere.
func (d *decomposition) split(nodes []Node) (components [][]Node) {
	if len(nodes) == 0 {
		return nil
	}
	whole := d.of[nodes[0]]
	for _, root := range nodes {
		if d.of[root] == whole {
			d.enter(root)
		}
		for len(d.calls) > 0 {
			if d.stop.requested() {
				return nil
			}
			if !d.descend(whole) {
				if component := d.leave(); component != nil {
					components = append(components, component)
				}
			}
		}
	}
	return components
}

func (d *decomposition) enter(n Node) {
	d.stack = append(d.stack, n)
	d.order[n] = int32(len(d.stack))
	d.calls = append(d.calls, call{node: n, low: d.order[n]})
}

// descend enters the next new successor of the current node, if there is one.
func (d *decomposition) descend(whole region) bool {
	top := &d.calls[len(d.calls)-1]
	for _, e := range d.Graph.Edges(top.node)[top.edge:] {
		top.edge++
		if to := e.To(); d.of[to] == whole {
			if d.order[to] == 0 {
				d.enter(to)
				return true
			}
			top.low = min(top.low, d.order[to])
		}
	}
	return false
}

// leave finishes the current node, and returns the component it completes, if any.
func (d *decomposition) leave() []Node {
	top := d.calls[len(d.calls)-1]
	d.calls = d.calls[:len(d.calls)-1]
	if top.low < d.order[top.node] {
		caller := &d.calls[len(d.calls)-1]
		caller.low = min(caller.low, top.low)
		return nil
	}
	members := d.stack[top.low-1:]
	d.stack = d.stack[:top.low-1]
	cyclic := len(members) > 1
	for _, e := range d.Graph.Edges(top.node) {
		cyclic = cyclic || e.To() == top.node
	}
	if !cyclic {
		d.of[top.node], d.order[top.node] = nowhere, 0
		return nil
	}
	d.last++
	for _, n := range members {
		d.of[n], d.order[n] = d.last, 0
	}
	return append([]Node(nil), members...)
}
