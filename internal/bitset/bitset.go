// Package bitset holds sets of the nodes of a graph.
package bitset

import (
	"iter"
	"math/bits"
	"slices"
)

// Set is a subset of 0..n-1. Sets that are combined have the same n.
type Set struct {
	words []uint64
	n     int
}

// New returns the empty subset of 0..n-1.
func New(n int) Set { return Set{make([]uint64, (n+63)/64), n} }

// Full returns all of 0..n-1.
func Full(n int) Set { return New(n).Not() }

// FromWords returns the subset of 0..n-1 that holds i if bit i%64 of words[i/64]
// is set. It keeps the slice, which must have just enough words.
func FromWords(words []uint64, n int) Set {
	if rest := n & 63; rest != 0 {
		words[len(words)-1] &= 1<<rest - 1
	}
	return Set{words, n}
}

// Words returns the set's own words, laid out as FromWords takes them.
func (s Set) Words() []uint64 { return s.words }

// Has reports whether i is in s.
func (s Set) Has(i int) bool { return s.words[i>>6]&(1<<(i&63)) != 0 }

// Add puts i into s.
func (s Set) Add(i int) { s.words[i>>6] |= 1 << (i & 63) }

// Remove takes i out of s.
func (s Set) Remove(i int) { s.words[i>>6] &^= 1 << (i & 63) }

// Clone returns a copy of s.
func (s Set) Clone() Set { return Set{slices.Clone(s.words), s.n} }

// Equal reports whether s and t have the same members.
func (s Set) Equal(t Set) bool { return slices.Equal(s.words, t.words) }

// Not returns the complement of s.
func (s Set) Not() Set {
	out := New(s.n)
	for i, w := range s.words {
		out.words[i] = ^w
	}
	return FromWords(out.words, s.n)
}

// And returns the intersection of s and t.
func (s Set) And(t Set) Set {
	out := s.Clone()
	for i, w := range t.words {
		out.words[i] &= w
	}
	return out
}

// Or returns the union of s and t.
func (s Set) Or(t Set) Set {
	out := s.Clone()
	for i, w := range t.words {
		out.words[i] |= w
	}
	return out
}

// Count returns the number of members.
func (s Set) Count() int {
	total := 0
	for _, w := range s.words {
		total += bits.OnesCount64(w)
	}
	return total
}

// All yields the members in rising order.
func (s Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, w := range s.words {
			for ; w != 0; w &= w - 1 {
				if !yield(i<<6 + bits.TrailingZeros64(w)) {
					return
				}
			}
		}
	}
}
