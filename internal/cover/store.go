package cover

import "slices"

// maxComparisons is how many recent markings a new one is compared with.
// Missing an older one that covers it costs time, not correctness.
const maxComparisons = 64

// store holds the markings of a forward search.
type store struct {
	nodes []node
	// byHash finds a marking again. After a collision it finds only the later
	// one, which again costs only time.
	byHash map[uint64]int32
	// byVar lists the nodes in which a variable is finite and positive.
	byVar [][]int32
	// everOmega holds the variables whose list therefore misses some nodes.
	everOmega varSet
	bytes     int
}

func newStore(vars int) store {
	return store{byHash: map[uint64]int32{}, byVar: make([][]int32, vars), everOmega: newVarSet(vars)}
}

func (c *cursor) hash() uint64 {
	h := c.omegas.hash
	for _, v := range c.support {
		h ^= mix(v, c.values[v])
	}
	return h
}

func (s *store) add(c *cursor, e edge) int32 {
	id := int32(len(s.nodes))
	if !c.shared {
		s.everOmega.absorb(c.omegas.varSet, func(varID) {})
		s.bytes += 48 + 8*len(s.everOmega)
	}
	n := node{state: c.save(), edge: e}
	if e.from != noNode {
		n.depth = s.nodes[e.from].depth + 1
	}
	s.nodes = append(s.nodes, n)
	s.byHash[c.hash()] = id
	for _, v := range c.support {
		s.byVar[v] = append(s.byVar[v], id)
	}
	s.bytes += 120 + 24*len(n.finite)
	c.spend(40 + 4*len(n.finite))
	return id
}

// covers reports whether it finds a stored marking that covers c, which must
// be tidy.
func (s *store) covers(c *cursor) bool {
	c.spend(20 + 4*len(c.support))
	if id, ok := s.byHash[c.hash()]; ok && s.nodes[id].covers(c) {
		return true
	}
	var rarest []int32
	complete := false
	for i, v := range c.support {
		whole := !s.everOmega.has(v)
		if i == 0 || whole && !complete || whole == complete && len(s.byVar[v]) < len(rarest) {
			rarest, complete = s.byVar[v], whole
		}
	}
	rarest = rarest[max(0, len(rarest)-maxComparisons):]
	for _, id := range slices.Backward(rarest) {
		c.spend(4)
		if s.nodes[id].covers(c) {
			return true
		}
	}
	return false
}

// covers reports whether s is c or more, and the same in the exact variables.
func (s *state) covers(c *cursor) bool {
	rest := s.finite
	for _, v := range c.support {
		for ; len(rest) > 0 && rest[0].v < v; rest = rest[1:] {
			if c.isExact[rest[0].v] {
				return false
			}
		}
		if len(rest) == 0 || rest[0].v > v {
			if !s.omegas.has(v) {
				return false
			}
			continue
		}
		if value := c.values[v]; rest[0].k < value || rest[0].k > value && c.isExact[v] {
			return false
		}
		rest = rest[1:]
	}
	return !slices.ContainsFunc(rest, func(t term) bool { return c.isExact[t.v] }) &&
		(s.omegas == c.omegas || s.omegas.includes(c.omegas.varSet))
}
