package canon

import (
	"math/bits"
	"slices"
)

// span is the positions from lo up to, but not including, hi.
type span struct{ lo, hi int32 }

func (s span) has(position int32) bool { return s.lo <= position && position < s.hi }
func (s span) size() int               { return int(s.hi - s.lo) }

// partition lines the pids up in cells, each named by its first position. The
// order of the cells never depends on the pids' given numbers; the order
// within a cell does.
type partition struct {
	order    []int32 // the pid at each position
	position []int32 // of each pid
	cell     []int32 // of each pid
	end      []int32 // of each cell

	queue   []int32 // cells that may yet split others
	queued  []bool  // of each cell
	touched []int32
	marked  []bool   // of each pid, false between uses
	weight  []uint64 // of each pid
}

// colour sorts the pids into cells by the facts that they take part in. It
// reports whether that tells them all apart.
func (l *Labeller) colour() bool {
	n := l.size
	l.order, l.position, l.cell, l.end = resized(l.order, n), resized(l.position, n), resized(l.cell, n), resized(l.end, n)
	l.queued, l.marked, l.weight = zeroed(l.queued, n), zeroed(l.marked, n), zeroed(l.weight, n)
	for id := range l.facts {
		f := &l.facts[id]
		pids, shape := l.pids(f), f.hash
		for _, p := range pids[min(1, len(pids)):] {
			shape *= 3
			if p == None {
				shape++
			} else if p == pids[0] {
				shape += 2
			}
		}
		for i, p := range pids {
			if p != None {
				l.weight[p] += Mix(shape + uint64(i)<<32)
			}
		}
	}
	for p := range n {
		l.order[p] = p
	}
	clear(l.cell)
	l.sortByWeight(l.order)
	return l.cut(span{0, n}, func(p, q int32) bool { return l.weight[p] == l.weight[q] }) == int(n)
}

// cut makes a cell of each run of alike pids in a span of l.order, and returns
// how many there are.
func (l *Labeller) cut(s span, alike func(p, q int32) bool) (cells int) {
	for start := s.lo; start < s.hi; cells++ {
		end := start + 1
		for end < s.hi && alike(l.order[start], l.order[end]) {
			end++
		}
		for at := start; at < end; at++ {
			l.position[l.order[at]], l.cell[l.order[at]] = at, start
		}
		l.end[start], start = end, end
	}
	return cells
}

func (l *Labeller) enqueue(cell int32) {
	if !l.queued[cell] {
		l.queued[cell] = true
		l.queue = append(l.queue, cell)
	}
}

// refine splits the cells of a span until the pids of each have the same arcs
// to every cell.
func (l *Labeller) refine(s span) {
	for next := 0; next < len(l.queue); next++ {
		splitter := l.queue[next]
		l.queued[splitter] = false
		for touched := l.weigh(splitter, s); len(touched) > 0; {
			n := 1
			for n < len(touched) && l.cell[touched[n]] == l.cell[touched[0]] {
				n++
			}
			l.split(touched[:n])
			touched = touched[n:]
		}
	}
	l.queue = l.queue[:0]
}

// weigh returns the neighbours of a cell, sorted by cell and then by the weight
// of their arcs from it.
func (l *Labeller) weigh(splitter int32, s span) []int32 {
	l.touched = l.touched[:0]
	for _, p := range l.order[splitter:l.end[splitter]] {
		for _, a := range l.arcsOf(p) {
			cell := l.cell[a.to]
			if !s.has(l.position[a.to]) || l.end[cell] == cell+1 {
				continue
			}
			if !l.marked[a.to] {
				l.marked[a.to], l.weight[a.to] = true, 0
				l.touched = append(l.touched, a.to)
			}
			l.weight[a.to] += a.weight
		}
	}
	for _, p := range l.touched {
		l.marked[p] = false
	}
	l.sortByWeight(l.touched)
	return l.touched
}

// sortByWeight sorts pids by cell, and then by weight.
func (l *Labeller) sortByWeight(pids []int32) {
	// Sorting plain numbers is several times faster than calling a function to
	// compare. A key keeps only the top of a weight, so the weight is cut to match.
	shift := uint(bits.Len32(uint32(l.size)))
	keys := l.words.take(len(pids))
	for i, p := range pids {
		l.weight[p] >>= 2 * shift
		keys[i] = uint64(l.cell[p])<<(64-shift) | l.weight[p]<<shift | uint64(p)
	}
	slices.Sort(keys)
	for i, key := range keys {
		pids[i] = int32(key & (1<<shift - 1))
	}
	l.words.release(l.words.mark() - len(pids))
}

// split moves some pids of one cell to its back and cuts them off by weight,
// at a cost that does not depend on how many stay.
func (l *Labeller) split(pids []int32) {
	cell := l.cell[pids[0]]
	back := span{l.end[cell] - int32(len(pids)), l.end[cell]}
	for i, p := range pids {
		at := back.lo + int32(i)
		displaced := l.order[at]
		l.order[l.position[p]], l.position[displaced] = displaced, l.position[p]
		l.order[at], l.position[p] = p, at
	}
	l.end[cell] = back.lo
	l.cut(back, func(p, q int32) bool { return l.weight[p] == l.weight[q] })

	// Hopcroft's rule: the largest piece can split nothing that the rest do not.
	largest := cell
	for at := cell; at < back.hi && !l.queued[cell]; at = l.end[at] {
		if l.end[at]-at > l.end[largest]-largest {
			largest = at
		}
	}
	for at := cell; at < back.hi; at = l.end[at] {
		if at != largest {
			l.enqueue(at)
		}
	}
}

// individualise gives p a cell of its own and draws the consequences.
func (l *Labeller) individualise(p int32, s span) {
	l.split([]int32{p})
	l.refine(s)
}
