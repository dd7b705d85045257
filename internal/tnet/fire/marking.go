package fire

import (
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/tnet"
)

// Pid is an index into Marking.Threads, or None.
type Pid = int32

// None is no pid.
const None = tnet.None

// Phase says whether X has started.
type Phase uint8

const (
	// Started is the phase once X has started, and where none is followed.
	Started Phase = iota
	// Unborn means that any thread spawned from now on may be X.
	Unborn
	// Newborn means that the last step spawned X.
	Newborn
)

// Marking is a state of a t-net.
type Marking struct {
	Places []Bag
	// Threads has an entry for each pid that some token holds.
	Threads []Thread
	// X is None unless the distinguished thread is running.
	X     Pid
	Phase Phase
	// paths holds the names of the threads, if they have any.
	paths []int32
}

// Thread places a pid among the others that the marking holds. With what it
// says of next-pids it stands in for the papers' generator place.
type Thread struct {
	// Above is the nearest ancestor; Direct means that it is the parent.
	Above  Pid
	Direct bool
	// Younger is the nearest younger sibling; Adjacent means that none was
	// spawned in between. With Unspawned, Younger is instead the running
	// parent, and stands for its next child.
	Younger             Pid
	Adjacent, Unspawned bool

	// The name and the number of children, kept only where identities are.
	from, to, children int32
}

// Bag is a multiset of tuples. Each row is a tuple followed by its number of
// tokens. Once normalised, the rows are distinct and sorted.
type Bag struct {
	Rows []int64
	// Width is the length of a row.
	Width int
}

// Row returns the tuple that starts at an offset into Rows, and its tokens.
func (b *Bag) Row(at int) (tuple []int64, count int64) {
	return b.Rows[at : at+b.Width-1], b.Rows[at+b.Width-1]
}

// Add appends a row.
func (b *Bag) Add(tuple []int64, count int64) { b.Rows = append(append(b.Rows, tuple...), count) }

// Total returns the number of tokens.
func (b *Bag) Total() (total int64) {
	for at := b.Width - 1; at < len(b.Rows); at += b.Width {
		total += b.Rows[at] // only a place without fields, so with one row, can hold many
	}
	return total
}

// find returns the offset of the first row that is not less than a prefix of a tuple.
func (b *Bag) find(prefix []int64) int {
	return b.Width * sort.Search(b.Len(), func(i int) bool {
		return slices.Compare(b.Rows[i*b.Width:][:len(prefix)], prefix) >= 0
	})
}

// Len returns the number of rows.
func (b *Bag) Len() int { return len(b.Rows) / b.Width }

// Less compares two rows, for package sort.
func (b *Bag) Less(i, j int) bool { return b.less(i*b.Width, j*b.Width) }

func (b *Bag) less(at, other int) bool {
	for k := range b.Width {
		if x, y := b.Rows[at+k], b.Rows[other+k]; x != y {
			return x < y
		}
	}
	return false
}

// Swap exchanges two rows, for package sort.
func (b *Bag) Swap(i, j int) { b.swap(i*b.Width, j*b.Width) }

func (b *Bag) swap(at, other int) {
	x, y := b.Rows[at:][:b.Width], b.Rows[other:][:b.Width]
	for k := range x {
		x[k], y[k] = y[k], x[k]
	}
}

// Sort puts the rows in order.
func (b *Bag) Sort() {
	const few = 12
	if len(b.Rows) > few*b.Width {
		sort.Sort(b)
		return
	}
	for next := b.Width; next < len(b.Rows); next += b.Width {
		for at := next; at > 0 && b.less(at, at-b.Width); at -= b.Width {
			b.swap(at, at-b.Width)
		}
	}
}

// normalise sorts the rows, merges equal tuples and drops empty ones. It
// reports false if a tuple then has more than most tokens.
func (b *Bag) normalise(most int64) bool {
	b.Sort()
	rows, fits := b.Rows[:0], true
	for at := 0; at < len(b.Rows); at += b.Width {
		tuple, count := b.Row(at)
		if count == 0 {
			continue
		}
		if last := len(rows) - 1; last < 0 || !slices.Equal(rows[last-len(tuple):last], tuple) {
			rows = append(rows, b.Rows[at:at+b.Width]...)
		} else if rows[last], fits = checked.Add(rows[last], count); !fits {
			return false
		}
		if rows[len(rows)-1] > most {
			return false
		}
	}
	b.Rows = rows
	return true
}

// Clear removes all tokens.
func (m *Marking) Clear() {
	for i := range m.Places {
		m.Places[i].Rows = m.Places[i].Rows[:0]
	}
}

// Clone returns a copy that shares nothing with m.
func (m *Marking) Clone() *Marking {
	c := &Marking{Places: slices.Clone(m.Places)}
	for i := range c.Places {
		c.Places[i].Rows = slices.Clone(c.Places[i].Rows)
	}
	c.copyThreads(m)
	return c
}

func (m *Marking) copyThreads(from *Marking) {
	m.Threads, m.paths = append(m.Threads[:0], from.Threads...), append(m.paths[:0], from.paths...)
	m.X, m.Phase = from.X, from.Phase
}

func (m *Marking) path(p Pid) []int32 { return m.paths[m.Threads[p].from:m.Threads[p].to] }

// Name spells a pid as the papers do, 1.2 being the second child of 1. Where
// identities are not kept, it is just a number.
func (m *Marking) Name(p Pid) string {
	if len(m.path(p)) == 0 {
		return strconv.Itoa(int(p) + 1)
	}
	var parts []string
	for _, part := range m.path(p) {
		parts = append(parts, strconv.Itoa(int(part)))
	}
	return strings.Join(parts, ".")
}
