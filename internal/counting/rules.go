package counting

import (
	"math/bits"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/explicit"
	"github.com/symcheck/symcheck/internal/run"
)

// state is a marking, X counted in it, followed by one more number if X is
// followed: the place it is in.
type state struct {
	counts guardnet.Marking
	marked []guardnet.PlaceID // the counts that are not 0
}

func stateOf(counts guardnet.Marking) *state {
	s := &state{counts, make([]guardnet.PlaceID, 0, len(counts))}
	for p, count := range counts {
		if count != 0 {
			s.marked = append(s.marked, guardnet.PlaceID(p))
		}
	}
	return s
}

// amount is a number of tokens or processes that a step needs, or adds.
type amount struct {
	place guardnet.PlaceID
	count int64
}

// amounts names each place at most once.
type amounts []amount

func (a amounts) of(p guardnet.PlaceID) int64 {
	for _, each := range a {
		if each.place == p {
			return each.count
		}
	}
	return 0
}

func (a amounts) plus(p guardnet.PlaceID, count int64) amounts {
	for i := range a {
		if a[i].place == p {
			a[i].count += count
			return a
		}
	}
	return append(a, amount{p, count})
}

// rule is a transition made ready to fire.
type rule struct {
	needs, effect amounts
	guarded       bool // there is more to being enabled than needs
	varying       bool // there is more to firing than effect
	*guardnet.Transition
}

// rules fires the transitions of a net at one size.
type rules struct {
	net    *guardnet.Net
	values guardnet.Values
	// x is the index of X's place in a state, or noPlace.
	x     guardnet.PlaceID
	rules []rule
	// Each transition is listed under one place that it needs, so that only
	// those under marked places are tried. The last list is for those that need none.
	watchers [][]guardnet.TransitionID
	enabled  []uint64 // a set of transitions, empty between calls
	scratch  amounts
}

const noPlace guardnet.PlaceID = -1

func newRules(net *guardnet.Net, values guardnet.Values, followsX bool) *rules {
	r := &rules{
		net: net, values: values, x: noPlace,
		rules:   make([]rule, len(net.Transitions)),
		enabled: make([]uint64, (len(net.Transitions)+63)/64),
	}
	if followsX {
		r.x = guardnet.PlaceID(len(net.Places))
	}
	room := 0
	for i := range net.Transitions {
		t := &net.Transitions[i]
		room += 3*len(t.Moves) + 2*len(t.Take) + len(t.Give)
	}
	pool := make(amounts, room)
	for i := range r.rules {
		t := &net.Transitions[i]
		needs := needsOf(t, pool[:0])
		effect := effectOf(t, pool[len(needs):len(needs)])
		pool = pool[len(needs)+len(effect):]
		r.rules[i] = rule{
			needs: needs, effect: effect, Transition: t,
			guarded: t.When.Kind != guardnet.All || len(t.When.Args)+len(t.Set) > 0,
			varying: len(t.Broadcast)+len(t.Set) > 0,
		}
	}
	return r
}

func needsOf(t *guardnet.Transition, needs amounts) amounts {
	for _, move := range t.Moves {
		needs = needs.plus(move.From, 1)
	}
	for _, take := range t.Take {
		needs = append(needs, amount{take.Place, take.Count})
	}
	return needs
}

func effectOf(t *guardnet.Transition, effect amounts) amounts {
	for _, move := range t.Moves {
		effect = effect.plus(move.From, -1).plus(move.To, 1)
	}
	for _, take := range t.Take {
		effect = append(effect, amount{take.Place, -take.Count})
	}
	for _, give := range t.Give {
		effect = effect.plus(give.Place, give.Count)
	}
	return slices.DeleteFunc(effect, func(a amount) bool { return a.count == 0 })
}

// index lists each transition under the place, of those it needs, that is
// least often marked in a sample of states.
func (r *rules) index(sample []int64) {
	none := guardnet.PlaceID(len(r.net.Places))
	keys, sizes := make([]guardnet.PlaceID, len(r.rules)), make([]int, none+1)
	for t := range r.rules {
		needs := r.rules[t].needs
		slices.SortStableFunc(needs, func(a, b amount) int { return int(sample[a.place] - sample[b.place]) })
		if keys[t] = none; len(needs) > 0 {
			keys[t] = needs[0].place
		}
		sizes[keys[t]]++
	}
	pool := make([]guardnet.TransitionID, len(r.rules))
	r.watchers = make([][]guardnet.TransitionID, none+1)
	for p, size := range sizes {
		r.watchers[p], pool = pool[:0:size], pool[size:]
	}
	for t, key := range keys {
		r.watchers[key] = append(r.watchers[key], guardnet.TransitionID(t))
	}
}

// firings appends the firings possible in s, by transition, X's first.
func (r *rules) firings(s *state, firings []run.Firing) []run.Firing {
	r.try(r.watchers[len(r.net.Places)], s.counts)
	for _, p := range s.marked {
		if p != r.x {
			r.try(r.watchers[p], s.counts)
		}
	}
	for i, word := range r.enabled {
		for r.enabled[i] = 0; word != 0; word &= word - 1 {
			t := guardnet.TransitionID(64*i + bits.TrailingZeros64(word))
			if r.x == noPlace {
				firings = append(firings, run.Firing{Transition: t, XMove: run.Bystander})
			} else {
				firings = r.roles(t, s.counts, firings)
			}
		}
	}
	return firings
}

func (r *rules) try(candidates []guardnet.TransitionID, counts guardnet.Marking) {
next:
	for _, t := range candidates {
		rule := &r.rules[t]
		for _, need := range rule.needs {
			if counts[need.place] < need.count {
				continue next
			}
		}
		if !rule.guarded || r.allows(rule, counts) {
			r.enabled[t>>6] |= 1 << (t & 63)
		}
	}
}

func (r *rules) allows(rule *rule, counts guardnet.Marking) bool {
	if !rule.When.Holds(counts, r.values) {
		return false
	}
	for _, set := range rule.Set {
		if low := guardnet.Comparison(set.Value, guardnet.Less, 0); low.Holds(counts, r.values) {
			return false
		}
		if d := r.net.Places[set.Place].Domain; d != nil {
			if high := guardnet.Comparison(set.Value, guardnet.Greater, d.Max-d.Min); high.Holds(counts, r.values) {
				return false
			}
		}
	}
	return true
}

// roles appends one firing of an enabled transition for each part X can play in it.
func (r *rules) roles(t guardnet.TransitionID, counts guardnet.Marking, firings []run.Firing) []run.Firing {
	x, movers := guardnet.PlaceID(counts[r.x]), int64(0)
	for i, move := range r.rules[t].Moves {
		if move.From == x {
			firings = append(firings, run.Firing{Transition: t, XMove: i})
			movers++
		}
	}
	if counts[x] > movers {
		firings = append(firings, run.Firing{Transition: t, XMove: run.Bystander})
	}
	return firings
}

// effect returns what a possible firing adds to each count, valid until the
// next call. It reports false if an assigned value overflows.
func (r *rules) effect(counts guardnet.Marking, firing run.Firing) (amounts, bool) {
	rule := &r.rules[firing.Transition]
	if !rule.varying && firing.XMove == run.Bystander {
		return rule.effect, true
	}
	effect := append(r.scratch[:0], rule.effect...)
	for _, move := range rule.Broadcast {
		carried := counts[move.From] - rule.needs.of(move.From)
		effect = effect.plus(move.From, -carried).plus(move.To, carried)
	}
	for _, set := range rule.Set {
		value, ok := set.Value.Eval(counts, r.values)
		if !ok {
			return nil, false
		}
		effect = append(effect, amount{set.Place, value - counts[set.Place]})
	}
	if r.x != noPlace {
		to := rule.Carries(guardnet.PlaceID(counts[r.x]))
		if firing.XMove != run.Bystander {
			to = rule.Moves[firing.XMove].To
		}
		effect = append(effect, amount{r.x, int64(to) - counts[r.x]})
	}
	r.scratch = effect
	return effect, true
}

// fire changes counts by a possible firing. It reports false on overflow.
func (r *rules) fire(counts guardnet.Marking, firing run.Firing) bool {
	effect, ok := r.effect(counts, firing)
	for i := 0; ok && i < len(effect); i++ {
		counts[effect[i].place], ok = checked.Add(counts[effect[i].place], effect[i].count)
	}
	return ok
}

// possible reports whether a firing can happen.
func (r *rules) possible(counts guardnet.Marking, firing run.Firing) bool {
	t := firing.Transition
	r.try([]guardnet.TransitionID{t}, counts)
	enabled := r.enabled[t>>6] != 0
	r.enabled[t>>6] = 0
	if r.x == noPlace {
		return enabled && firing.XMove == run.Bystander
	}
	return enabled && slices.Contains(r.roles(t, counts, nil), firing)
}

func (r *rules) actor(firing run.Firing) explicit.Actor {
	switch {
	case firing.XMove != run.Bystander:
		return explicit.X
	case len(r.net.Classes) == 0 || len(r.rules[firing.Transition].Moves) == 0:
		return explicit.Controller
	}
	return explicit.Other
}
