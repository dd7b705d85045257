package canon

import "slices"

// search individualises one pid of each orbit of a cell in turn, and keeps the
// order with the least form.
func (l *Labeller) search(s, cell span) {
	defer l.ints.release(l.ints.mark())
	defer l.words.release(l.words.mark())
	defer l.leaves.release(l.leaves.mark())
	enclosing := l.orbits
	l.orbits = l.newOrbits(s)
	start, below := l.save(s, l.ints.take(2*s.size())), l.ints.take(2*s.size())
	leaves := l.leaves.take(cell.size())[:0]
	best, bestForm := l.ints.take(s.size())[:0], l.form(s)[:0]
	for _, p := range start[cell.lo-s.lo : cell.hi-s.lo] {
		if l.orbits.tried(p) || len(best) > 0 && l.Stop != nil && l.Stop() {
			continue
		}
		mark := l.words.mark()
		l.restore(s, start)
		l.individualise(p, s)
		l.save(s, below)
		if leaf, isNew := l.descend(s, leaves); isNew {
			leaves = append(leaves, leaf)
			l.restore(s, below)
			l.solve(s)
			order, form := l.order[s.lo:s.hi], l.form(s)
			if versus := slices.Compare(form, bestForm); len(best) == 0 || versus < 0 {
				best, bestForm = append(best[:0], order...), append(bestForm[:0], form...)
			} else if versus == 0 {
				l.orbits.merge(best, order)
			}
		}
		l.orbits.try(p)
		l.words.release(mark)
	}
	l.arrange(s, best)
	// An automorphism that fixes more pids serves the enclosing search too.
	for i := 0; enclosing.parent != nil && i < len(best); i++ {
		enclosing.unite(best[i], l.orbits.root(best[i]))
	}
	l.orbits = enclosing
}

// leaf is an order of a span, with the hash of its form.
type leaf struct {
	order []int32
	hash  uint64
}

// descend goes down to any leaf, without search. If that has the form of an
// earlier leaf, the whole subtree repeats the earlier one, by an automorphism
// that it records.
func (l *Labeller) descend(s span, earlier []leaf) (found leaf, isNew bool) {
	for at := s.lo; at < s.hi; at++ {
		for l.end[at] > at+1 {
			l.individualise(l.order[at], s)
		}
	}
	found.order = l.ints.clone(l.order[s.lo:s.hi])
	form := l.form(s)
	for _, word := range form {
		found.hash = Mix(found.hash + word)
	}
	for _, other := range earlier {
		if other.hash != found.hash {
			continue
		}
		if l.arrange(s, other.order); slices.Equal(form, l.form(s)) {
			l.orbits.merge(other.order, found.order)
			return found, false
		}
	}
	return found, true
}

// save copies a span of the partition into a buffer of twice its size.
func (l *Labeller) save(s span, buffer []int32) []int32 {
	return append(append(buffer[:0], l.order[s.lo:s.hi]...), l.end[s.lo:s.hi]...)
}

func (l *Labeller) restore(s span, saved []int32) {
	copy(l.order[s.lo:s.hi], saved)
	copy(l.end[s.lo:s.hi], saved[s.size():])
	for cell := s.lo; cell < s.hi; cell = l.end[cell] {
		for at := cell; at < l.end[cell]; at++ {
			l.position[l.order[at]], l.cell[l.order[at]] = at, cell
		}
	}
}

// orbits is a union-find forest of the pids that automorphisms exchange.
type orbits struct {
	parent []int32
	tries  []int32 // of each root: 1 if a pid of its orbit has been tried
}

// newOrbits returns, on l.ints, orbits that are only valid for a span's pids.
func (l *Labeller) newOrbits(s span) orbits {
	o := orbits{l.ints.take(int(l.size)), l.ints.take(int(l.size))}
	for _, p := range l.order[s.lo:s.hi] {
		o.parent[p], o.tries[p] = p, 0
	}
	return o
}

func (o orbits) root(p int32) int32 {
	for o.parent[p] != p {
		o.parent[p] = o.parent[o.parent[p]]
		p = o.parent[p]
	}
	return p
}

func (o orbits) try(p int32)        { o.tries[o.root(p)] = 1 }
func (o orbits) tried(p int32) bool { return o.tries[o.root(p)] != 0 }

// merge records the automorphism that takes each from[i] to to[i].
func (o orbits) merge(from, to []int32) {
	for i := range from {
		o.unite(from[i], to[i])
	}
}

func (o orbits) unite(p, q int32) {
	a, b := o.root(p), o.root(q)
	o.parent[a], o.tries[b] = b, o.tries[a]|o.tries[b]
}
