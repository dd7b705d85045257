// Package unfold compiles a t-net whose threads are fixed, and whose types are
// small, into a place/transition net on bit vectors. It finds the same graph
// as fire.Machine, which evaluates the arcs for it, many times faster.
package unfold

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/tnet"
	"github.com/symcheck/symcheck/internal/tnet/fire"
)

// Beyond these sizes the interpreter does better.
const (
	maxSlots    = 512
	maxBindings = 1 << 16
	// maxPermuted bounds the threads under reduction, where every binding is
	// tried even if most are twins.
	maxPermuted = 16
	// maxPids bounds the pids in a token.
	maxPids = 3
)

// Net is an unfolded net. It never changes, so expanders can share it.
type Net struct {
	*fire.System
	*layout
	rules []rule
	// byTrigger lists, for each bit, the rules whose first mover's token that
	// is. Those of the controller come last.
	byTrigger [][]rule
	triggers  []uint64 // the bits that have rules
}

// rule is a transition under one binding.
type rule struct {
	changes []change
	label   fire.Label
	// class is the same for bindings that renaming pids can make equal.
	class int32
	// guarded and faulty are as in fire.Instance.
	guarded, faulty bool
	*instance
}

// instance is what a rule is made from, and made again from for a new layout.
type instance struct {
	binding    []int64
	take, give []tokens
}

// tokens is a number of tokens of one tuple, given by its index in its place.
type tokens struct {
	place guardnet.PlaceID
	index int
	count int64
}

// change is a rule's effect on one word, with the masks of that word.
type change struct {
	word          int
	take, give    uint64
	single, guard uint64
}

// New unfolds a system. It returns nil if that is not possible or not worthwhile.
func New(s *fire.System, stop func() bool) *Net {
	places := shapes(s)
	if places == nil {
		return nil
	}
	var rules []rule
	classes, machine := map[string]int32{}, s.NewMachine()
	machine.Stop = stop
	grounded := machine.Ground(maxBindings, func(in *fire.Instance) bool {
		t := &s.Net.Transitions[in.Transition]
		take, possible := tokensOf(places, in.Take)
		give, _ := tokensOf(places, in.Give)
		if !possible || !distinctMovers(t, in.Binding) {
			return true
		}
		class := fmt.Sprint(in.Transition, s.AppendClass(nil, t, in.Binding, s.Initial))
		if _, ok := classes[class]; !ok {
			classes[class] = int32(len(classes))
		}
		if in.Faulty {
			give = nil
		}
		rules = append(rules, rule{
			label: fire.NewLabel(in.Transition, fire.ActorOf(t, in.Binding, s.Initial.X)),
			class: classes[class], guarded: in.Guarded, faulty: in.Faulty,
			instance: &instance{slices.Clone(in.Binding), take, give},
		})
		return !stop()
	})
	if !grounded || !makeRoom(s, places, rules) {
		return nil
	}
	return compile(s, places, rules)
}

func distinctMovers(t *tnet.Transition, binding []int64) bool {
	for i, a := range t.Moves {
		if slices.ContainsFunc(t.Moves[:i], func(b tnet.Move) bool { return binding[a.Thread] == binding[b.Thread] }) {
			return false
		}
	}
	return true
}

// tokensOf lists the tokens of a marking. It reports false if one is not of
// its place's type, or if there are too many to count.
func tokensOf(places []shape, m *fire.Marking) (all []tokens, ok bool) {
	for p := range m.Places {
		first := len(all)
		for bag, at := &m.Places[p], 0; at < len(bag.Rows); at += bag.Width {
			tuple, count := bag.Row(at)
			index, ok := places[p].index(tuple)
			if !ok {
				return nil, false
			}
			count = min(count, tooMany)
			if i := slices.IndexFunc(all[first:], func(t tokens) bool { return t.index == index }); i >= 0 {
				all[first+i].count = min(all[first+i].count+count, tooMany)
			} else {
				all = append(all, tokens{guardnet.PlaceID(p), index, count})
			}
		}
	}
	return all, true
}

// tooMany stands for any number of tokens on an arc that is left to the interpreter.
const tooMany = 1 << 30

// makeRoom widens the places for the initial marking and for what each rule gives.
func makeRoom(s *fire.System, places []shape, rules []rule) bool {
	fits := true
	hold := func(all []tokens) {
		for _, t := range all {
			for fits = fits && t.count < tooMany; t.count > places[t.place].capacity(); {
				places[t.place].widen()
			}
		}
	}
	initial, _ := tokensOf(places, s.Initial)
	hold(initial)
	for _, r := range rules {
		hold(r.give)
		fits = fits && !slices.ContainsFunc(r.take, func(t tokens) bool { return t.count == tooMany })
	}
	return fits
}

// compile lays the rules out. Their order does not depend on the widths, as a
// state of a thread is always one bit.
func compile(s *fire.System, places []shape, rules []rule) *Net {
	n := &Net{System: s, layout: layOut(s, places), rules: rules}
	n.byTrigger, n.triggers = make([][]rule, len(n.slots)+1), make([]uint64, n.Words)
	for _, r := range rules {
		if slices.ContainsFunc(r.take, func(t tokens) bool { return t.count > places[t.place].capacity() }) {
			continue
		}
		take, give := n.vector(r.take), n.vector(r.give)
		for w := range n.Words {
			if take[w]|give[w] != 0 {
				r.changes = append(r.changes, change{w, take[w], give[w], n.single[w], n.guard[w]})
			}
		}
		trigger := len(n.slots)
		if i := slices.IndexFunc(r.take, func(t tokens) bool { return s.Net.Kind(t.place) != guardnet.NoClass }); i >= 0 {
			trigger = places[r.take[i].place].bit(r.take[i].index)
			n.triggers[trigger/64] |= 1 << (trigger % 64)
		}
		n.byTrigger[trigger] = append(n.byTrigger[trigger], r)
	}
	return n
}

// Crowded is the error of a step that puts more tokens on a place than its bits
// can count.
type Crowded struct{ Place guardnet.PlaceID }

func (Crowded) Error() string { return "a place needs more bits" }

// Widen returns the net with more bits for a place, and a function that appends
// the new form of a key. States keep their edges, in the same order. An error
// is a *fire.Fault.
func (n *Net) Widen(p guardnet.PlaceID) (*Net, func(to []uint64, old fire.Key) []uint64, error) {
	places := slices.Clone(n.places)
	if places[p].widen(); places[p].width > places[p].widest() {
		return nil, nil, &fire.Fault{Limit: true, Message: n.Net.Names.Places[p].Name + " would hold more tokens than can be counted"}
	}
	wider := compile(n.System, places, n.rules)
	return wider, func(to []uint64, old fire.Key) []uint64 {
		to = append(to, make([]uint64, wider.Words)...)
		key := to[len(to)-wider.Words:]
		for s, count := range n.occupied(old) {
			bit := places[s.place].bit(int(s.index))
			key[bit/64] |= count << (bit % 64)
		}
		return to
	}, nil
}

// crowded names a place that has overflowed into the given bits of a word.
func (n *Net) crowded(word int, overflow uint64) error {
	return Crowded{n.slots[word*64+bits.TrailingZeros64(overflow)].place}
}
