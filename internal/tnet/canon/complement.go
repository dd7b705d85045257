package canon

import (
	"cmp"
	"maps"
	"slices"
)

// join stands for the facts of one kind from one cell to another.
type join struct{ kind, from, to int32 }

func (j join) compare(k join) int {
	return cmp.Or(cmp.Compare(j.kind, k.kind), cmp.Compare(j.from, k.from), cmp.Compare(j.to, k.to))
}

// solveComplement solves a span in which some join has most of the facts that
// it could have, by solving the one that has just the others. That one often
// falls apart. It reports false, having done nothing, if there is no such join.
func (l *Labeller) solveComplement(s span) bool {
	const searchable = 8 // pids, however dense
	if s.size() <= searchable {
		return false
	}
	defer l.ints.release(l.ints.mark())
	facts := l.factsTouching(s)
	if len(facts) < 4*s.size() {
		return false
	}
	sparse := &Labeller{Stop: l.Stop}
	sparse.Reset(s.size())
	joins, dense := l.restrict(s, facts, sparse), false
	for _, j := range slices.SortedFunc(maps.Keys(joins), join.compare) {
		pairs := joins[j]
		from, to := span{j.from, l.end[j.from]}, span{j.to, l.end[j.to]}
		if len(pairs)/2 > from.size()*to.size()/2 {
			pairs, dense = missing(pairs, from, to), true
		}
		for pair := range slices.Chunk(pairs, 2) {
			sparse.Add(Label{Kind: uint64(j.kind)}, pair[0]-s.lo, pair[1]-s.lo)
		}
	}
	if !dense {
		return false
	}
	// The cells become facts, since a complement means nothing without them.
	for at := s.lo; at < s.hi; at++ {
		sparse.Add(Label{Data: uint64(l.cell[l.order[at]] - s.lo)}, at-s.lo)
	}
	order := l.ints.take(s.size())
	for i, number := range sparse.Number() {
		order[number] = l.order[s.lo+int32(i)]
	}
	l.arrange(s, order)
	return true
}

// restrict reads facts as being about a span alone: what they say of other pids
// goes into their kinds, numbered from 1. It returns those that join two pids,
// as pairs of positions, and adds the rest to another labeller.
func (l *Labeller) restrict(s span, facts []int32, other *Labeller) map[join][]int32 {
	outside := func(p int32) int32 {
		if p == None {
			return None
		}
		return min(l.position[p], s.lo)
	}
	slices.SortFunc(facts, func(a, b int32) int { return l.compare(a, b, outside) })
	joins, kind := map[join][]int32{}, int32(0)
	var inside []int32
	for i, id := range facts {
		if i == 0 || l.compare(facts[i-1], id, outside) != 0 {
			kind++
		}
		inside = inside[:0]
		for _, p := range l.pids(&l.facts[id]) {
			if outside(p) == s.lo {
				inside = append(inside, l.position[p]-s.lo)
			}
		}
		if len(inside) != 2 || inside[0] == inside[1] {
			other.Add(Label{Kind: uint64(kind)}, inside...)
			continue
		}
		from, to := s.lo+inside[0], s.lo+inside[1]
		j := join{kind, l.cell[l.order[from]], l.cell[l.order[to]]}
		joins[j] = append(joins[j], from, to)
	}
	return joins
}

// missing returns the pairs of distinct positions that are not listed.
func missing(pairs []int32, from, to span) (others []int32) {
	listed := make([]bool, from.size()*to.size())
	index := func(p, q int32) int { return int(p-from.lo)*to.size() + int(q-to.lo) }
	for pair := range slices.Chunk(pairs, 2) {
		listed[index(pair[0], pair[1])] = true
	}
	for p := from.lo; p < from.hi; p++ {
		for q := to.lo; q < to.hi; q++ {
			if p != q && !listed[index(p, q)] {
				others = append(others, p, q)
			}
		}
	}
	return others
}
