package unfold

import (
	"math/bits"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/tnet/fire"
)

// Expander is a fire.Expander for an unfolded net.
type Expander struct {
	*Net
	permuter
	// The interpreter, and the markings it is shown, for what rules leave to it.
	machine  *fire.Machine
	source   *fire.Marking
	unpacked bool // source is the state being expanded
	classes  []int32
}

// NewExpander returns an expander, which polls stop as a fire.Machine does.
func (n *Net) NewExpander(stop func() bool) *Expander {
	e := &Expander{Net: n, machine: n.NewMachine(), source: n.Initial.Clone()}
	e.machine.Stop = stop
	e.permuter = newPermuter(n)
	return e
}

// Start implements fire.Expander.
func (e *Expander) Start() (fire.Key, []fire.Pid) {
	initial, _ := tokensOf(e.places, e.Initial)
	key := e.vector(initial)
	if !e.Identities {
		e.canonicalise(key)
	}
	return key, slices.Clone(e.renaming())
}

// Expand implements fire.Expander. An error is a *fire.Fault, or Crowded.
func (e *Expander) Expand(key fire.Key, out *fire.Batch) error {
	e.unpacked, e.classes = false, e.classes[:0]
	for w, mask := range e.triggers {
		for live := key[w] & mask; live != 0; live &= live - 1 {
			if err := e.try(e.byTrigger[w*64+bits.TrailingZeros64(live)], key, out); err != nil {
				return err
			}
		}
	}
	return e.try(e.byTrigger[len(e.slots)], key, out)
}

func (e *Expander) try(rules []rule, key fire.Key, out *fire.Batch) error {
rules:
	for i := range rules {
		r := &rules[i]
		for j := range r.changes {
			// A wide slot that has too few tokens borrows its guard bit.
			c := &r.changes[j]
			if word := key[c.word]; c.take&c.single&^word|c.guard&^((word|c.guard)-c.take&^c.single) != 0 {
				continue rules
			}
		}
		if r.guarded || r.faulty {
			if enabled, err := e.interpret(r, key); err != nil {
				return err
			} else if !enabled {
				continue
			}
		}
		if err := e.fire(r, key, out); err != nil {
			return err
		}
	}
	return nil
}

func (e *Expander) interpret(r *rule, key fire.Key) (enabled bool, err error) {
	if !e.unpacked {
		e.Unpack(key, e.source)
		e.unpacked = true
	}
	if r.faulty {
		_, err := e.machine.Fire(e.source, r.label.Transition(), r.binding)
		return false, err
	}
	return e.machine.Admits(e.source, r.label.Transition(), r.binding)
}

func (e *Expander) fire(r *rule, key fire.Key, out *fire.Batch) error {
	from := len(out.Words)
	words := append(out.Words, key...)
	next := words[from:]
	for j := range r.changes {
		c := &r.changes[j]
		left := next[c.word] - c.take
		if overflow := left&c.give&c.single | (left+c.give&^c.single)&c.guard; overflow != 0 {
			return e.crowded(c.word, overflow)
		}
		next[c.word] = left + c.give
	}
	if !e.Identities {
		if e.canonicalise(next); !e.EveryBinding && e.repeats(r.class, next, out) {
			return nil
		}
	}
	out.Words, out.Edges = words, append(out.Edges, fire.Edge{Label: r.label, From: uint32(from), To: uint32(len(words))})
	if out.Record {
		out.Note(fire.Detail{Binding: r.binding, Renaming: e.renaming(), NewX: fire.None})
	}
	return nil
}

// repeats reports whether the state already has an edge of this class to this
// target, and otherwise notes that it is about to.
func (e *Expander) repeats(class int32, target fire.Key, out *fire.Batch) bool {
	edges := out.Edges[len(out.Edges)-len(e.classes):]
	for i, earlier := range e.classes {
		if earlier == class && slices.Equal(target, out.Target(edges[i])) {
			return true
		}
	}
	e.classes = append(e.classes, class)
	return false
}

// Unpack implements fire.Expander.
func (n *Net) Unpack(key fire.Key, m *fire.Marking) {
	m.Clear()
	m.Threads, m.X, m.Phase = append(m.Threads[:0], n.Initial.Threads...), n.Initial.X, fire.Started
	for s, count := range n.occupied(key) {
		bag, fields := &m.Places[s.place], n.places[s.place].fields
		for i := range fields {
			bag.Rows = append(bag.Rows, fields[i].value(int(s.index)))
		}
		bag.Rows = append(bag.Rows, int64(count))
	}
	for p := range m.Places {
		m.Places[p].Sort()
	}
}

// Count implements fire.Expander.
func (n *Net) Count(key fire.Key, counts guardnet.Marking) {
	clear(counts)
	for _, part := range n.parts {
		counts[part.place] += int64(bits.OnesCount64(key[part.word]&part.mask)) << (part.weight & 63)
	}
	for _, bit := range n.counters {
		s := &n.slots[bit]
		counts[s.place] = int64(key[bit/64] & s.mask >> (s.shift & 63))
	}
}
