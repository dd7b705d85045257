package canon

import (
	"math/bits"
	"slices"
)

// Twins reports whether exchanging u and v leaves the facts as they are.
func (l *Labeller) Twins(u, v int32) bool {
	if l.index(); len(l.factsOf(u)) != len(l.factsOf(v)) {
		return false
	}
	// As v has no more facts than u, it is enough that each of u's has an image among them.
	l.tabulate(l.factsOf(v))
	defer l.ints.release(l.ints.mark())
	var image []int32
	for _, id := range l.factsOf(u) {
		f := &l.facts[id]
		if pids := l.pids(f); len(pids) > cap(image) {
			image = l.ints.clone(pids)
		} else {
			image = append(image[:0], pids...)
		}
		for i, p := range image {
			if p == u || p == v {
				image[i] = u + v - p
			}
		}
		if *l.entry(f, image) == 0 {
			return false
		}
	}
	return true
}

// tabulate fills l.table, which is open-addressed, with the facts' indices plus one.
func (l *Labeller) tabulate(facts []int32) {
	l.table = zeroed(l.table, 2<<bits.Len(uint(len(facts))))
	for _, id := range facts {
		f := &l.facts[id]
		*l.entry(f, l.pids(f)) = id + 1
	}
}

// entry returns the place in l.table of the fact that says what f does about
// other pids, or the empty one where it would be.
func (l *Labeller) entry(f *fact, pids []int32) *int32 {
	hash, mask := f.hash, uint64(len(l.table)-1)
	for _, p := range pids {
		hash = Mix(hash + uint64(p))
	}
	for ; ; hash++ {
		entry := &l.table[hash&mask]
		if *entry == 0 || l.facts[*entry-1].label == f.label && slices.Equal(l.pids(&l.facts[*entry-1]), pids) {
			return entry
		}
	}
}
