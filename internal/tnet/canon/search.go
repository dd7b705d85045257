package canon

import "slices"

// search individualises one pid of each orbit of a cell in turn, and keeps the
// order with the least form.
func (l *Labeller) search(s, cell span) {
	start := l.save(s)
	orbits, enclosing := newOrbits(start.order), l.orbits
	l.orbits = orbits
	var (
		leaves   = map[uint64][]int32{} // one order under each pid tried, by the hash of its form
		best     []int32
		bestForm []uint64
	)
	for _, p := range start.order[cell.lo-s.lo : cell.hi-s.lo] {
		if orbits.tried(p) || best != nil && l.Stop != nil && l.Stop() {
			continue
		}
		mark := l.words.mark()
		l.restore(s, start)
		l.individualise(p, s)
		below := l.save(s)
		if !l.findsAutomorphism(s, leaves, orbits) {
			l.restore(s, below)
			l.solve(s)
			order, form := l.order[s.lo:s.hi], l.form(s)
			if versus := slices.Compare(form, bestForm); best == nil || versus < 0 {
				best, bestForm = append(best[:0], order...), append(bestForm[:0], form...)
			} else if versus == 0 {
				orbits.merge(best, order)
			}
		}
		orbits.try(p)
		l.words.release(mark)
	}
	l.arrange(s, best)
	// An automorphism that fixes more pids serves the enclosing search too.
	if l.orbits = enclosing; enclosing != nil {
		for _, p := range best {
			enclosing.unite(p, orbits.root(p))
		}
	}
}

// findsAutomorphism descends to any leaf, without search. If that has the form
// of an earlier leaf, the whole subtree repeats the earlier one.
func (l *Labeller) findsAutomorphism(s span, leaves map[uint64][]int32, orbits *orbits) bool {
	for at := s.lo; at < s.hi; at++ {
		for l.end[at] > at+1 {
			l.individualise(l.order[at], s)
		}
	}
	leaf, form := slices.Clone(l.order[s.lo:s.hi]), l.form(s)
	var hash uint64
	for _, word := range form {
		hash = Mix(hash + word)
	}
	earlier, ok := leaves[hash]
	if !ok {
		leaves[hash] = leaf
		return false
	}
	l.arrange(s, earlier)
	if !slices.Equal(form, l.form(s)) {
		return false
	}
	orbits.merge(earlier, leaf)
	return true
}

// snapshot is a span of the partition.
type snapshot struct{ order, end []int32 }

func (l *Labeller) save(s span) snapshot {
	return snapshot{slices.Clone(l.order[s.lo:s.hi]), slices.Clone(l.end[s.lo:s.hi])}
}

func (l *Labeller) restore(s span, saved snapshot) {
	copy(l.order[s.lo:], saved.order)
	copy(l.end[s.lo:], saved.end)
	for cell := s.lo; cell < s.hi; cell = l.end[cell] {
		for at := cell; at < l.end[cell]; at++ {
			l.position[l.order[at]], l.cell[l.order[at]] = at, cell
		}
	}
}

// orbits is a union-find forest of the pids that automorphisms exchange.
type orbits struct {
	parent []int32
	done   []bool // of each root
}

func newOrbits(pids []int32) *orbits {
	size := slices.Max(pids) + 1
	o := &orbits{make([]int32, size), make([]bool, size)}
	for _, p := range pids {
		o.parent[p] = p
	}
	return o
}

func (o *orbits) root(p int32) int32 {
	for o.parent[p] != p {
		o.parent[p] = o.parent[o.parent[p]]
		p = o.parent[p]
	}
	return p
}

func (o *orbits) try(p int32)        { o.done[o.root(p)] = true }
func (o *orbits) tried(p int32) bool { return o.done[o.root(p)] }

// merge records the automorphism that takes each from[i] to to[i].
func (o *orbits) merge(from, to []int32) {
	for i := range from {
		o.unite(from[i], to[i])
	}
}

func (o *orbits) unite(p, q int32) {
	a, b := o.root(p), o.root(q)
	o.parent[a], o.done[b] = b, o.done[a] || o.done[b]
}
