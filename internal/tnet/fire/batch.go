package fire

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

// Key is a packed marking. Markings that a Mode identifies have equal keys.
type Key = []uint64

// Actor says whose step an edge is.
type Actor uint8

const (
	// Other is a step that has movers, X not among them.
	Other Actor = iota
	// X is a step in which X is a mover.
	X
	// Controller is a step without movers.
	Controller
)

// Label is the transition of an edge with its Actor.
type Label uint32

// NewLabel returns a label.
func NewLabel(t guardnet.TransitionID, by Actor) Label { return Label(t)<<2 | Label(by) }

// Transition returns the transition that fires.
func (l Label) Transition() guardnet.TransitionID { return guardnet.TransitionID(l >> 2) }

// By returns whose step it is.
func (l Label) By() Actor { return Actor(l & 3) }

// Edge is a step in a Batch. Its target is Words[From:To].
type Edge struct {
	Label    Label
	From, To uint32
}

// Detail tells how an edge comes about.
type Detail struct {
	Binding []int64
	// Renaming has, for each pid of the source and then each that the step
	// spawns, its pid in the target, or None if no token holds it any more.
	Renaming []Pid
	// NewX is the index into Renaming of the child that becomes X, or None.
	NewX Pid
}

// Batch collects edges, in memory that is used again after Reset.
type Batch struct {
	Edges []Edge
	Words []uint64
	// Details has an entry for each edge if Record is set.
	Details []Detail
	Record  bool

	values []int64
	pids   []Pid
}

// Reset empties the batch.
func (b *Batch) Reset() {
	b.Edges, b.Words, b.Details, b.values, b.pids = b.Edges[:0], b.Words[:0], b.Details[:0], b.values[:0], b.pids[:0]
}

// Target returns the key that an edge leads to.
func (b *Batch) Target(e Edge) Key { return b.Words[e.From:e.To] }

// Note copies the detail of the last edge.
func (b *Batch) Note(d Detail) {
	b.values, b.pids = append(b.values, d.Binding...), append(b.pids, d.Renaming...)
	d.Binding, d.Renaming = slices.Clip(b.values[len(b.values)-len(d.Binding):]), slices.Clip(b.pids[len(b.pids)-len(d.Renaming):])
	b.Details = append(b.Details, d)
}

// Expander finds the steps of a System. One is used by one goroutine.
type Expander interface {
	// Start returns the key of the initial marking and the pid in it of each
	// of System.Initial's.
	Start() (Key, []Pid)
	// Expand appends the edges of a state, always in the same order. Unless the
	// Mode says otherwise there is one for each class of bindings and target
	// (Jørgensen and Kristensen, definition 9). After an error the batch may
	// hold some of them.
	Expand(key Key, out *Batch) error
	// Unpack overwrites m with a marking that has the given key.
	Unpack(key Key, m *Marking)
	// Count overwrites counts with the number of tokens of each place.
	Count(key Key, counts guardnet.Marking)
}
