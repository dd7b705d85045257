package canon

import (
	"cmp"
	"slices"
)

// component is a set of pids that no fact joins to the rest of a span.
type component struct {
	span
	form []uint64
}

// solve gives each pid of a refined span its final position. Facts join the
// span only to pids before it, whose positions are final among themselves.
func (l *Labeller) solve(s span) {
	for s = l.settle(s); s.size() > 0; s = l.settle(s) {
		if l.solveApart(s) {
			return
		}
		cell := l.smallestCell(s)
		if !l.allTwins(cell) {
			if !l.solveComplement(s) {
				l.search(s, cell)
			}
			return
		}
		l.cut(cell, func(p, q int32) bool { return false })
		for at := cell.lo; at < cell.hi; at++ {
			l.enqueue(at)
		}
		l.refine(s)
	}
}

// settle moves the pids that are alone in their cells to the front of a span,
// and returns the rest of it.
func (l *Labeller) settle(s span) span {
	defer l.ints.release(l.ints.mark())
	rest, front := l.ints.take(s.size())[:0], s.lo
	for at := s.lo; at < s.hi; at = l.end[at] {
		if l.end[at] == at+1 {
			l.order[front] = l.order[at]
			front++
		} else {
			rest = append(rest, l.order[at:l.end[at]]...)
		}
	}
	copy(l.order[front:], rest)
	l.cut(s, l.sameCell)
	return span{front, s.hi}
}

func (l *Labeller) sameCell(p, q int32) bool { return l.cell[p] == l.cell[q] }

func (l *Labeller) smallestCell(s span) span {
	best := span{s.lo, l.end[s.lo]}
	for at := best.hi; at < s.hi; at = l.end[at] {
		if cell := (span{at, l.end[at]}); cell.size() < best.size() {
			best = cell
		}
	}
	return best
}

func (l *Labeller) allTwins(cell span) bool {
	for at := cell.lo + 1; at < cell.hi; at++ {
		if !l.Twins(l.order[cell.lo], l.order[at]) {
			return false
		}
	}
	return true
}

// solveApart solves the components of a span one by one and sorts them by
// their forms. It reports false, having done nothing, if there is only one.
func (l *Labeller) solveApart(s span) bool {
	defer l.ints.release(l.ints.mark())
	defer l.words.release(l.words.mark())
	defer l.parts.release(l.parts.mark())
	parts := l.separate(s)
	if len(parts) == 1 {
		return false
	}
	for i := range parts {
		part := &parts[i]
		if l.cut(part.span, l.sameCell) < part.size() {
			l.solve(part.span)
		}
		part.form = l.form(part.span)
	}
	slices.SortFunc(parts, func(a, b component) int {
		return cmp.Or(cmp.Compare(a.size(), b.size()), slices.Compare(a.form, b.form))
	})
	sorted := l.ints.take(s.size())[:0]
	for _, part := range parts {
		sorted = append(sorted, l.order[part.lo:part.hi]...)
	}
	l.arrange(s, sorted)
	return true
}

// arrange fills a span with pids, each in a cell of its own.
func (l *Labeller) arrange(s span, pids []int32) {
	for i, p := range pids {
		at := s.lo + int32(i)
		l.order[at], l.position[p], l.cell[p], l.end[at] = p, at, at, at+1
	}
}

// separate finds the components of a span and makes each contiguous in
// l.order. Within one, the cells keep their order.
func (l *Labeller) separate(s span) []component {
	parts := l.parts.take(s.size())[:0]
	pids := l.ints.clone(l.order[s.lo:s.hi])
	owner := l.ints.take(s.size())
	reached := l.ints.take(s.size())[:0]
	for _, seed := range pids {
		if l.marked[seed] {
			continue
		}
		start := len(reached)
		l.marked[seed], reached = true, append(reached, seed)
		for next := start; next < len(reached); next++ {
			owner[l.position[reached[next]]-s.lo] = int32(len(parts))
			for _, a := range l.arcsOf(reached[next]) {
				if !l.marked[a.to] && s.has(l.position[a.to]) {
					l.marked[a.to], reached = true, append(reached, a.to)
				}
			}
		}
		parts = append(parts, component{span: span{s.lo + int32(start), s.lo + int32(start)}})
	}
	for i, p := range pids {
		part := &parts[owner[i]]
		l.marked[p], l.order[part.hi], l.position[p] = false, p, part.hi
		part.hi++
	}
	return parts
}

// factsTouching lists the facts about a span, on l.ints.
func (l *Labeller) factsTouching(s span) []int32 {
	most := 0
	for _, p := range l.order[s.lo:s.hi] {
		most += len(l.factsOf(p))
	}
	facts := l.ints.take(most)[:0]
	l.stamp++
	for _, p := range l.order[s.lo:s.hi] {
		for _, id := range l.factsOf(p) {
			if f := &l.facts[id]; f.stamp != l.stamp {
				f.stamp = l.stamp
				facts = append(facts, id)
			}
		}
	}
	return facts
}

// form spells the facts about a span in terms of positions, counting its own
// from its start. The result is on l.words.
func (l *Labeller) form(s span) []uint64 {
	defer l.ints.release(l.ints.mark())
	rename := func(p int32) int32 {
		switch {
		case p == None:
			return 0
		case l.position[p] < s.lo:
			return 1 + l.position[p]
		}
		return 1 + l.size + l.position[p] - s.lo
	}
	facts, length := l.factsTouching(s), 0
	for _, id := range facts {
		length += 2 + len(l.pids(&l.facts[id]))
	}
	slices.SortFunc(facts, func(a, b int32) int { return l.compare(a, b, rename) })
	form := l.words.take(length)[:0]
	for _, id := range facts {
		f := &l.facts[id]
		form = append(form, f.label.Kind, f.label.Data)
		for _, p := range l.pids(f) {
			form = append(form, uint64(rename(p)))
		}
	}
	return form
}
