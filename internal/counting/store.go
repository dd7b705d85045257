package counting

import (
	"math/bits"

	"github.com/symcheck/symcheck/internal/explicit"
)

// store numbers packed states. It compares them whole: a hash only says where to look.
type store struct {
	width int      // words in a state
	words []uint64 // the states, in the order of their nodes
	size  int
	table []entry // open addressing, at most three quarters full
	shift uint8   // takes a hash to its place in the table
	sink  entry   // keeps the loads of touch from being optimised away
}

// entry holds a hash above its node plus one. The zero entry is free.
type entry uint64

func (e entry) hash() uint32        { return uint32(e >> 32) }
func (e entry) node() explicit.Node { return explicit.Node(uint32(e)) - 1 }

func hashOf(words []uint64) uint32 {
	const golden = 0x9e3779b97f4a7c15
	h := uint64(golden)
	for _, word := range words {
		hi, lo := bits.Mul64(h^word, 0xd6e8feb86659fd93)
		h = hi ^ lo
	}
	return uint32(h * golden >> 32)
}

func (s *store) at(n explicit.Node) []uint64 { return s.words[int(n)*s.width:][:s.width] }

// reserve makes room for more states.
func (s *store) reserve(more int) {
	size := s.size + more
	if size*s.width > cap(s.words) {
		s.words = append(make([]uint64, 0, max(2*cap(s.words), size*s.width, 16)), s.words...)
	}
	if 4*size <= 3*len(s.table) {
		return
	}
	old, order := s.table, max(5, bits.Len(uint(4*size/3)))
	s.table, s.shift = make([]entry, 1<<order), uint8(32-order)
	for _, e := range old {
		if e != 0 {
			s.table[s.seek(e.hash(), 0)] = e
		}
	}
}

// growth returns the bytes that room for more states would take at once.
func (s *store) growth(more int) (bytes int) {
	if (s.size+more)*s.width > cap(s.words) {
		bytes += 2 * 8 * cap(s.words)
	}
	if 4*(s.size+more) > 3*len(s.table) {
		bytes += 2 * 8 * len(s.table)
	}
	return bytes
}

// seek returns the first place at or after a hash's own that holds wanted.
func (s *store) seek(hash uint32, wanted entry) int {
	i := int(hash >> s.shift)
	for s.table[i] != wanted {
		i = (i + 1) & (len(s.table) - 1)
	}
	return i
}

// touch loads the entries for several hashes, so that their cache misses overlap.
func (s *store) touch(hashes []uint32) {
	sum := s.sink
	for _, hash := range hashes {
		sum += s.table[hash>>(s.shift&31)]
	}
	s.sink = sum
}

// intern returns the node of a state, adding it if it is new. There must be room.
func (s *store) intern(words []uint64, hash uint32) explicit.Node {
	for i := int(hash >> (s.shift & 31)); ; i = (i + 1) & (len(s.table) - 1) {
		e := s.table[i]
		if e == 0 {
			s.words = append(s.words, words...)
			s.size++
			s.table[i] = entry(hash)<<32 | entry(s.size)
			return explicit.Node(s.size - 1)
		}
		if e.hash() == hash && same(words, s.at(e.node())) {
			return e.node()
		}
	}
}

func same(a, b []uint64) bool {
	differ := uint64(0)
	for i, word := range b[:len(a)] {
		differ |= a[i] ^ word
	}
	return differ == 0
}

// truncate forgets the newest states, all added since the last call of reserve.
func (s *store) truncate(size int) {
	for ; s.size > size; s.size-- {
		hash := hashOf(s.at(explicit.Node(s.size - 1)))
		s.table[s.seek(hash, entry(hash)<<32|entry(s.size))] = 0
	}
	s.words = s.words[:size*s.width]
}
