package cover

import (
	"iter"
	"math/bits"
)

// varSet is a set of variables. Unlike a bitset.Set it is combined in place,
// word by word, in the innermost loops.
type varSet []uint64

func newVarSet(vars int) varSet { return make(varSet, (vars+63)/64) }

func (s varSet) has(v varID) bool { return s[v>>6]&(1<<(v&63)) != 0 }
func (s varSet) add(v varID)      { s[v>>6] |= 1 << (v & 63) }
func (s varSet) remove(v varID)   { s[v>>6] &^= 1 << (v & 63) }

func (s varSet) intersect(t varSet) {
	for i, w := range t {
		s[i] &= w
	}
}

func (s varSet) subtract(t varSet) {
	for i, w := range t {
		s[i] &^= w
	}
}

func (s varSet) count() int {
	total := 0
	for _, w := range s {
		total += bits.OnesCount64(w)
	}
	return total
}

func (s varSet) includes(t varSet) bool {
	for i, w := range t {
		if w&^s[i] != 0 {
			return false
		}
	}
	return true
}

// absorb adds the members of t to s, and yields those that are new.
func (s varSet) absorb(t varSet, added func(varID)) {
	for i, w := range t {
		w &^= s[i]
		for s[i] |= w; w != 0; w &= w - 1 {
			added(varID(i<<6 + bits.TrailingZeros64(w)))
		}
	}
}

func (s varSet) all() iter.Seq[varID] {
	return func(yield func(varID) bool) {
		for i, w := range s {
			for ; w != 0; w &= w - 1 {
				if !yield(varID(i<<6 + bits.TrailingZeros64(w))) {
					return
				}
			}
		}
	}
}
