package space

import (
	"context"
	"math/bits"
	"slices"

	"github.com/symcheck/symcheck/internal/budget"
	"github.com/symcheck/symcheck/internal/tnet/fire"
)

// pageWords is the usual size of a page of keys.
const pageWords = 1 << 16

// store numbers keys in the order in which they are added. A key, once stored,
// never moves, so other goroutines may read it while more are added.
type store struct {
	// table is open-addressed. An entry has the upper half of a key's hash
	// above the key's number plus one; the top bits of the hash index it.
	table []uint64
	shift uint
	size  int

	pages [][]uint64
	// width is the length of every key, or 0 if they differ. Keys of one width
	// are 1<<perPage to a page; others are found through where.
	width   int
	perPage uint
	where   column[location]
}

type location struct{ page, from, to uint32 }

func newStore(width int) *store {
	const tableBits = 8
	s := &store{table: make([]uint64, 1<<tableBits), shift: 64 - tableBits, width: width}
	s.perPage = uint(bits.Len(uint(max(1, pageWords/max(1, width))))) - 1
	return s
}

func hash(key fire.Key) uint64 {
	h := uint64(len(key))
	for _, word := range key {
		hi, lo := bits.Mul64(h^word^0x9e3779b97f4a7c15, 0xd1342543de82ef95)
		h = hi ^ lo
	}
	return h * 0xbf58476d1ce4e5b9
}

func (s *store) key(n State) fire.Key {
	if s.width > 0 {
		at := int(n) & (1<<s.perPage - 1) * s.width
		return s.pages[n>>s.perPage][at : at+s.width]
	}
	l := s.where.at(int(n))
	return s.pages[l.page][l.from:l.to]
}

// touch loads the entries for some hashes into the cache. The loads do not
// depend on each other, so the processor waits for them all at once.
func (s *store) touch(hashes []uint64) (sum uint64) {
	for _, h := range hashes {
		sum += s.table[h>>(s.shift&63)]
	}
	return sum
}

// add returns the number of a key, which it copies if it is new. The caller
// has made room.
func (s *store) add(key fire.Key, h uint64) State {
	for at, mask := h>>(s.shift&63), uint64(len(s.table)-1); ; at = (at + 1) & mask {
		switch entry := s.table[at]; {
		case entry == 0:
			s.keep(key)
			s.table[at] = h>>32<<32 | uint64(s.size)
			return State(s.size - 1)
		case entry>>32 == h>>32 && slices.Equal(s.key(State(uint32(entry)-1)), key):
			return State(uint32(entry) - 1)
		}
	}
}

func (s *store) keep(key fire.Key) {
	last := len(s.pages) - 1
	if last < 0 || len(s.pages[last])+len(key) > cap(s.pages[last]) {
		size := s.width << s.perPage
		if s.width == 0 {
			size = max(len(key), pageWords>>max(0, 8-len(s.pages))) // small graphs take small pages
		}
		s.pages, last = append(s.pages, make([]uint64, 0, size)), last+1
	}
	from := len(s.pages[last])
	s.pages[last] = append(s.pages[last], key...)
	if s.size++; s.width == 0 {
		s.where.push(location{uint32(last), uint32(from), uint32(from + len(key))})
	}
}

// makeRoom grows the table for more keys. It reports false if the memory limit
// does not allow that.
func (s *store) makeRoom(ctx context.Context, more int) bool {
	for 4*(s.size+more) > 3*len(s.table) {
		if !budget.Reserve(ctx, 16*int64(len(s.table))) {
			return false
		}
		old := s.table
		s.table, s.shift = make([]uint64, 2*len(old)), s.shift-1
		mask := uint64(len(s.table) - 1)
		for _, entry := range old {
			if entry != 0 {
				at := entry >> (s.shift & 63)
				for s.table[at] != 0 {
					at = (at + 1) & mask
				}
				s.table[at] = entry
			}
		}
	}
	return true
}

// column is a list that grows without copying.
type column[T any] struct {
	pages [][]T
	size  int
}

const columnBits = 14

func (c *column[T]) at(i int) T { return c.pages[i>>columnBits][i&(1<<columnBits-1)] }

func (c *column[T]) push(value T) {
	if c.size>>columnBits == len(c.pages) {
		c.pages = append(c.pages, make([]T, 0, min(c.size, 1<<columnBits)))
	}
	page := &c.pages[len(c.pages)-1]
	*page = append(*page, value)
	c.size++
}
