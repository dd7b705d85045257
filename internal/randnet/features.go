package randnet

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

// addRendezvous gives a step a partner, or adds a meeting of two or three.
func (b *builder) addRendezvous() {
	for range b.between(1, 2) {
		t := b.anyTransition()
		if b.chance(55) {
			t = b.addTransition(b.move(b.anyClass()))
		}
		for range oneOf(b.dice, 1, 1, 1, 1, 2) {
			partner := b.move(b.anyClass())
			if b.chance(25) {
				partner.To = partner.From
			}
			t.Moves = append(t.Moves, partner)
		}
	}
}

// addParity makes a step take processes in pairs or triples, or turn a wheel.
func (b *builder) addParity() {
	modulus := oneOf(b.dice, 2, 2, 2, 3)
	step := b.IntN(len(b.net.Classes[0].States) - 1)
	original := b.net.Transitions[step]
	if b.chance(50) {
		b.net.Transitions[step].Moves = slices.Repeat(original.Moves[:1], modulus)
		return
	}
	wheel := []guardnet.PlaceID{b.addShared("mod0", guardnet.Number(1))}
	for _, name := range []string{"mod1", "mod2"}[:modulus-1] {
		wheel = append(wheel, b.addShared(name, guardnet.Number(0)))
	}
	for i, place := range wheel {
		t := &b.net.Transitions[step]
		if i > 0 {
			t = b.addTransition(slices.Clone(original.Moves)...)
		}
		change(t, place, -1)
		change(t, wheel[(i+1)%modulus], 1)
	}
	if b.chance(60) {
		last := &b.net.Transitions[step+1]
		restrict(last, guardnet.Comparison(guardnet.Count(oneOf(b.dice, wheel...)), guardnet.Equal, 1))
	}
}

// addCounter adds a count of the processes in a stretch, and a guard that reads it.
func (b *builder) addCounter() {
	count := guardnet.Count(b.addTie("count", guardnet.Number(0), -1))
	if b.features&Comparisons != 0 && b.chance(50) {
		restrict(b.anyTransition(), compare(count, oneOf(b.dice, guardnet.Equal, guardnet.Less), guardnet.Parameter(0)))
		return
	}
	restrict(b.anyTransition(), b.bound(count))
}

// addBuffer adds a place that one step fills and another, mostly, drains.
func (b *builder) addBuffer() {
	buffer := b.addShared("buffer", guardnet.Number(oneOf[int64](b.dice, 0, 0, 0, 1, 2)))
	steps := b.Perm(len(b.net.Transitions))
	change(&b.net.Transitions[steps[0]], buffer, oneOf[int64](b.dice, 1, 1, 1, 2))
	switch roll := b.IntN(100); {
	case roll < 55:
		change(&b.net.Transitions[steps[1]], buffer, -oneOf[int64](b.dice, 1, 1, 1, 2))
	case roll < 85:
		change(b.addTransition(), buffer, -1)
	case b.features&Variables != 0:
		set(&b.net.Transitions[steps[1]], buffer, guardnet.Number(0))
	}
}

func (b *builder) addVariables() {
	for _, add := range some(b.dice, []func(){b.addBoolean, b.addEnumeration, b.addInteger}, oneOf(b.dice, 1, 1, 2)) {
		add()
	}
}

// addVariable also returns up to three distinct steps to write it, and makes
// some step wait for one of its values.
func (b *builder) addVariable(name string, domain guardnet.Domain) (guardnet.PlaceID, []*guardnet.Transition) {
	initial := guardnet.Number(oneOf(b.dice, 0, 0, b.Int64N(domain.Max-domain.Min+1)))
	variable := b.addPlace(guardnet.Place{Name: name, Class: guardnet.NoClass, Initial: initial, Domain: &domain})
	restrict(b.anyTransition(), b.valueTest(variable))
	var writers []*guardnet.Transition
	for _, i := range b.Perm(len(b.net.Transitions))[:min(3, len(b.net.Transitions))] {
		writers = append(writers, &b.net.Transitions[i])
	}
	return variable, writers
}

func (b *builder) addBoolean() {
	flag, writers := b.addVariable("flag", *guardnet.Boolean())
	if b.chance(20) {
		set(writers[0], flag, plus(guardnet.Number(1), -1, guardnet.Count(flag)))
		return
	}
	set(writers[0], flag, guardnet.Number(1))
	set(writers[1], flag, guardnet.Number(0))
}

func (b *builder) addEnumeration() {
	mode, writers := b.addVariable("mode", guardnet.Domain{Max: 2, Names: []string{"red", "amber", "green"}})
	for i, t := range writers {
		set(t, mode, guardnet.Number(int64(i+1)%3))
	}
}

func (b *builder) addInteger() {
	least, span := oneOf[int64](b.dice, 0, 0, 1, -1), int64(b.between(2, 3))
	level, writers := b.addVariable("level", guardnet.Domain{Min: least, Max: least + span})
	value := guardnet.Count(level)
	restrict(writers[0], guardnet.Comparison(value, guardnet.Less, span))
	set(writers[0], level, plus(value, 1, guardnet.Number(1)))
	if b.chance(50) {
		set(writers[1], level, guardnet.Number(0))
		return
	}
	restrict(writers[1], guardnet.Comparison(value, guardnet.Greater, 0))
	set(writers[1], level, plus(value, -1, guardnet.Number(1)))
}

func set(t *guardnet.Transition, place guardnet.PlaceID, value guardnet.Sum) {
	t.Set = append(t.Set, guardnet.Assignment{Place: place, Value: value})
}

// addAssumption relates N to another parameter. If there is none it adds a
// threshold T, with a guard that reads it.
func (b *builder) addAssumption() {
	n := guardnet.Parameter(0)
	if len(b.net.Params) == 1 {
		threshold := b.addParam("T", oneOf[int64](b.dice, 0, 1))
		states := guardnet.Count(some(b.dice, b.anyClass(), b.between(1, 2))...)
		restrict(b.anyTransition(), oneOf(b.dice,
			compare(states, guardnet.Greater, threshold),
			compare(states, guardnet.LessEqual, threshold),
			compare(plus(states, 1, threshold), guardnet.GreaterEqual, n)))
	}
	other := guardnet.Parameter(guardnet.ParamID(len(b.net.Params) - 1))
	b.net.Assume = oneOf(b.dice,
		compare(n, guardnet.Greater, plus(guardnet.Sum{}, int64(b.between(1, 3)), other)),
		compare(n, guardnet.GreaterEqual, other),
		compare(n, oneOf(b.dice, guardnet.Greater, guardnet.LessEqual), other))
}

// addBroadcasts adds one or two. Unless places may be unbounded, none carries
// a process to where it holds tokens that it has not taken.
func (b *builder) addBroadcasts() {
	for added, wanted, tries := 0, b.between(1, 2), 0; added < wanted && tries < 100; tries++ {
		t := b.anyTransition()
		for range oneOf(b.dice, 1, 1, 2) {
			move := b.move(b.anyClass())
			taken := slices.ContainsFunc(t.Broadcast, func(m guardnet.Move) bool { return m.From == move.From })
			if move.From != move.To && !taken && b.mayCarry(move) {
				t.Broadcast = append(t.Broadcast, move)
				added++
			}
		}
	}
}

func (b *builder) mayCarry(move guardnet.Move) bool {
	for _, tied := range b.ties {
		freed := tied.freed(move)
		if freed < 0 && b.features&Unbounded == 0 || freed != 0 && b.chance(85) {
			return false
		}
	}
	return true
}
