package randnet

import (
	"fmt"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

// builder is a net in the making.
type builder struct {
	atoms
	ties []tie
}

// tie keeps a shared place in step with the processes: one that is in a state
// holds that state's weight in tokens. A counter's weights are negative.
type tie struct {
	place  guardnet.PlaceID
	weight map[guardnet.PlaceID]int64
}

// Net returns the net of a seed, with all the given features.
func Net(seed uint64, features Features) *guardnet.Net {
	d := newDice(seed, 1)
	for {
		b := builder{atoms: atoms{d, &guardnet.Net{Name: fmt.Sprintf("random-%d", seed)}, features}}
		b.build()
		if b.starts() {
			return b.net
		}
	}
}

func (b *builder) build() {
	b.addClasses()
	b.addIf(Rendezvous, b.addRendezvous)
	b.addIf(Parity, b.addParity)
	for i := range oneOf(b.dice, 0, 1, 1, 1, 2) {
		b.addTie(fmt.Sprintf("sem%d", i), guardnet.Number(oneOf[int64](b.dice, 1, 1, 1, 2, 3)), 1)
	}
	b.addIf(Resources, func() { b.addTie("slots", b.addParam("K", oneOf[int64](b.dice, 1, 1, 1, 0)), 1) })
	b.addIf(Counters, b.addCounter)
	if b.chance(35) {
		b.addController()
	}
	b.addIf(Unbounded, b.addBuffer)
	b.addIf(Variables, b.addVariables)
	b.addIf(Assumptions, b.addAssumption)
	b.addIf(Broadcast, b.addBroadcasts)
	b.addIf(Comparisons, func() { restrict(b.anyTransition(), b.relation()) })
	for _, i := range b.Perm(len(b.net.Transitions))[:min(b.between(0, 3), len(b.net.Transitions))] {
		restrict(&b.net.Transitions[i], b.guard(&b.net.Transitions[i]))
	}
}

func (b *builder) addIf(feature Features, add func()) {
	if b.features&feature != 0 {
		add()
	}
}

// starts reports whether some process can take a first step at some small
// size, the controller's help aside.
func (b *builder) starts() bool {
	for _, values := range Sizes(b.net, 4) {
		initial, _ := b.net.Initial(values)
		for t := range b.net.Transitions {
			enabled := b.net.Enabled(guardnet.TransitionID(t))
			if len(b.net.Transitions[t].Moves) > 0 && enabled.Holds(initial, values) {
				return true
			}
		}
	}
	return false
}

// Sizes returns the allowed values of a net's parameters in which none is
// above most, in lexicographic order.
func Sizes(net *guardnet.Net, most int64) []guardnet.Values {
	sizes := []guardnet.Values{{}}
	for _, p := range net.Params {
		var longer []guardnet.Values
		for _, prefix := range sizes {
			for v := p.Min; v <= min(most, p.Max); v++ {
				longer = append(longer, append(slices.Clone(prefix), v))
			}
		}
		sizes = longer
	}
	allowed := net.Allowed()
	return slices.DeleteFunc(sizes, func(v guardnet.Values) bool { return !allowed.Holds(nil, v) })
}

func (b *builder) addClasses() {
	size := b.between(3, 5)
	if b.features&(Classes|FixedCounts) != 0 {
		size = b.between(3, 4)
	}
	b.addClass("N", "P", size, b.addParam("N", oneOf[int64](b.dice, 1, 1, 1, 1, 1, 2)))
	b.addIf(Classes, func() { b.addClass("M", "Q", b.between(2, 3), b.addParam("M", oneOf[int64](b.dice, 1, 1, 1, 0))) })
	b.addIf(FixedCounts, func() { b.addClass("Boss", "R", b.between(2, 3), guardnet.Number(oneOf[int64](b.dice, 1, 1, 2))) })
}

// addClass adds a line of states, mostly closed to a cycle, and some shortcuts.
func (b *builder) addClass(name, prefix string, size int, count guardnet.Sum) {
	class := guardnet.Class{Name: name}
	for i := range size {
		class.States = append(class.States, b.addPlace(guardnet.Place{
			Name: fmt.Sprintf("%s%d", prefix, i), Class: guardnet.ClassID(len(b.net.Classes)),
		}))
	}
	states := class.States
	b.net.Places[states[0]].Initial = count
	b.net.Classes = append(b.net.Classes, class)
	for i := 1; i < size; i++ {
		b.addTransition(guardnet.Move{From: states[i-1], To: states[i]})
	}
	if b.chance(80) {
		b.addTransition(guardnet.Move{From: states[size-1], To: states[oneOf(b.dice, 0, 0, 0, 0, 0, 1)]})
	}
	for range b.between(0, size/2) {
		b.addTransition(b.move(states))
	}
}

// move returns a random move, now and then one that stays where it is.
func (b *builder) move(states []guardnet.PlaceID) guardnet.Move {
	ends := some(b.dice, states, 2)
	if b.chance(7) {
		ends[1] = ends[0]
	}
	return guardnet.Move{From: ends[0], To: ends[1]}
}

func (b *builder) addParam(name string, least int64) guardnet.Sum {
	b.net.Params = append(b.net.Params, guardnet.Param{Name: name, Min: least, Max: guardnet.Unbounded})
	return guardnet.Parameter(guardnet.ParamID(len(b.net.Params) - 1))
}

func (b *builder) addPlace(place guardnet.Place) guardnet.PlaceID {
	b.net.Places = append(b.net.Places, place)
	return guardnet.PlaceID(len(b.net.Places) - 1)
}

func (b *builder) addShared(name string, initial guardnet.Sum) guardnet.PlaceID {
	return b.addPlace(guardnet.Place{Name: name, Class: guardnet.NoClass, Initial: initial})
}

// addTransition returns a pointer that is good until the next is added.
func (b *builder) addTransition(moves ...guardnet.Move) *guardnet.Transition {
	n := len(b.net.Transitions)
	b.net.Transitions = append(b.net.Transitions, guardnet.Transition{Name: fmt.Sprintf("t%d", n), Moves: moves})
	return &b.net.Transitions[n]
}

func (b *builder) anyTransition() *guardnet.Transition {
	return &b.net.Transitions[b.IntN(len(b.net.Transitions))]
}

// addTie adds a shared place that a stretch of states holds, in the first class
// and mostly in the others too. Now and then one step forgets to give it back.
func (b *builder) addTie(name string, initial guardnet.Sum, weight int64) guardnet.PlaceID {
	tied := tie{b.addShared(name, initial), map[guardnet.PlaceID]int64{}}
	for c, class := range b.net.Classes {
		if c > 0 && b.chance(25) {
			continue
		}
		first := b.between(1, len(class.States)-1)
		for _, state := range class.States[first : b.between(first, len(class.States)-1)+1] {
			tied.weight[state] = weight
		}
		if initial.Const > 1 && b.chance(20) {
			tied.weight[class.States[first]] = 2
		}
	}
	for i := range b.net.Transitions {
		t := &b.net.Transitions[i]
		var freed int64
		for _, move := range t.Moves {
			freed += tied.freed(move)
		}
		if freed < 0 || !b.chance(5) {
			change(t, tied.place, freed)
		}
	}
	b.ties = append(b.ties, tied)
	return tied.place
}

func (t tie) freed(move guardnet.Move) int64 { return t.weight[move.From] - t.weight[move.To] }

// addController adds a token that goes round some phases, which the processes
// wait for or push on.
func (b *builder) addController() {
	var phases []guardnet.PlaceID
	for i := range b.between(2, 3) {
		phases = append(phases, b.addShared(fmt.Sprintf("phase%d", i), guardnet.Number(int64(max(0, 1-i)))))
	}
	steps := b.Perm(len(b.net.Transitions))
	waiter := &b.net.Transitions[steps[0]]
	restrict(waiter, guardnet.Comparison(guardnet.Count(oneOf(b.dice, phases...)), guardnet.GreaterEqual, 1))
	for i, phase := range phases {
		var t *guardnet.Transition
		if i == 1 && b.chance(30) {
			t = &b.net.Transitions[steps[1]]
		} else if t = b.addTransition(); b.chance(55) {
			restrict(t, b.threshold())
		}
		change(t, phase, -1)
		change(t, phases[(i+1)%len(phases)], 1)
	}
}

// change makes t give tokens, or take them if the number is negative.
func change(t *guardnet.Transition, place guardnet.PlaceID, tokens int64) {
	if tokens > 0 {
		t.Give = append(t.Give, guardnet.Tokens{Place: place, Count: tokens})
	} else if tokens < 0 {
		t.Take = append(t.Take, guardnet.Tokens{Place: place, Count: -tokens})
	}
}

func restrict(t *guardnet.Transition, guard guardnet.Cond) {
	switch {
	case t.When.Kind != guardnet.All:
		t.When = guardnet.AllOf(t.When, guard)
	case len(t.When.Args) > 0:
		t.When.Args = append(t.When.Args, guard)
	default:
		t.When = guard
	}
}

// guard returns a condition for t that is mostly not false outright, as one
// that wants t's own source empty would be.
func (b *builder) guard(t *guardnet.Transition) guardnet.Cond {
	one := func() guardnet.Cond {
		for {
			if c := b.comparison(); !excludesMover(c, t) || b.chance(10) {
				return c
			}
		}
	}
	switch roll := b.IntN(100); {
	case roll < 65:
		return one()
	case roll < 83:
		return guardnet.AnyOf(one(), one())
	case roll < 91:
		return guardnet.AllOf(one(), one())
	case roll < 96:
		return guardnet.Negation(guardnet.AllOf(one(), one()))
	}
	return guardnet.Negation(one())
}

func excludesMover(c guardnet.Cond, t *guardnet.Transition) bool {
	wantsNone := c.Bound == 0 && (c.Op == guardnet.Equal || c.Op == guardnet.LessEqual) || c.Bound == 1 && c.Op == guardnet.Less
	return wantsNone && slices.ContainsFunc(c.Sum.Places, func(term guardnet.Term[guardnet.PlaceID]) bool {
		return slices.ContainsFunc(t.Moves, func(m guardnet.Move) bool { return m.From == term.ID })
	})
}
