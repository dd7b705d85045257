package pnml

import (
	"cmp"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/xmltree"
)

// addTransitions adds a transition for each binding. It counts them first, so
// that a net that is too large is refused before it fills the memory.
func (u *unfolder) addTransitions(rules []rule, names *namer) {
	count, spent := 0, u.work
	for i := range rules {
		u.eachBinding(&rules[i], func() {
			if count++; count > maxTransitions {
				u.fail(tooLarge(rules[i].node, maxTransitions, "transitions"))
			}
		})
	}
	if u.err != nil {
		return
	}
	u.work, u.Net.Transitions = spent, make([]guardnet.Transition, 0, count)
	for i := range rules {
		r := &rules[i]
		name := names.of(r.node)
		var ids []guardnet.TransitionID
		u.eachBinding(r, func() {
			t := u.instance(r)
			if t.Name = name; len(r.slots) > 0 {
				t.Name = names.fresh(name + r.slots.suffix(u.values))
				u.spend(r.node, len(t.Name))
			}
			ids = append(ids, guardnet.TransitionID(len(u.Net.Transitions)))
			u.Net.Transitions = append(u.Net.Transitions, t)
		})
		u.Transitions[r.node.Attr("id")] = ids
	}
}

// eachBinding extends the current binding in every way that satisfies the
// guard, and gives up on a partial one as soon as the guard is false.
func (u *unfolder) eachBinding(r *rule, visit func()) {
	bound := len(u.values)
	u.complete = bound == len(r.slots)
	if holds, known := r.guard(&u.binding); !u.spend(r.node, 1) || known && holds == 0 {
		return
	}
	if u.complete {
		visit()
		return
	}
	for value := r.slots[bound].first; value <= r.slots[bound].last && u.err == nil; value++ {
		u.values = append(u.values, value)
		u.eachBinding(r, visit)
		u.values = u.values[:bound]
	}
}

// instance returns the transition of the current binding.
func (u *unfolder) instance(r *rule) guardnet.Transition {
	var byKind [reset + 1][]guardnet.Tokens
	for _, f := range r.flows {
		tokens := u.spread(f.node, f.to, f.tokens)
		byKind[f.kind] = append(byKind[f.kind], tokens...)
		if u.arcs += len(tokens); u.arcs > maxArcs {
			u.fail(tooLarge(f.node, maxArcs, "arcs"))
			return guardnet.Transition{}
		}
	}
	t := guardnet.Transition{Take: u.summed(r.node, byKind[input]), Give: u.summed(r.node, byKind[output])}
	if resets := u.summed(r.node, byKind[reset]); resets != nil {
		var needed, given []guardnet.Tokens
		t.Take, needed = without(t.Take, resets)
		t.Give, given = without(t.Give, resets)
		byKind[read] = append(byKind[read], needed...)
		for _, emptied := range resets {
			t.Set = append(t.Set, guardnet.Assignment{Place: emptied.Place, Value: guardnet.Number(countOf(given, emptied.Place))})
		}
	}
	for _, least := range byKind[read] {
		t.When.Args = append(t.When.Args, guardnet.Comparison(guardnet.Count(least.Place), guardnet.GreaterEqual, least.Count))
	}
	for _, limit := range byKind[inhibitor] {
		t.When.Args = append(t.When.Args, guardnet.Comparison(guardnet.Count(limit.Place), guardnet.Less, limit.Count))
	}
	return t
}

// summed sorts tokens by place, and adds up those of parallel arcs.
func (u *unfolder) summed(n *xmltree.Node, tokens []guardnet.Tokens) []guardnet.Tokens {
	slices.SortFunc(tokens, func(a, b guardnet.Tokens) int { return cmp.Compare(a.Place, b.Place) })
	summed := tokens[:0]
	for _, t := range tokens {
		if last := len(summed) - 1; last >= 0 && summed[last].Place == t.Place {
			summed[last].Count = u.plus(n, summed[last].Count, t.Count)
		} else {
			summed = append(summed, t)
		}
	}
	return summed
}

func countOf(sorted []guardnet.Tokens, place guardnet.PlaceID) int64 {
	i, found := slices.BinarySearchFunc(sorted, place, func(t guardnet.Tokens, p guardnet.PlaceID) int { return cmp.Compare(t.Place, p) })
	if !found {
		return 0
	}
	return sorted[i].Count
}

// without sets apart the tokens of the places that a sorted list has.
func without(tokens, sorted []guardnet.Tokens) (kept, removed []guardnet.Tokens) {
	for _, t := range tokens {
		if countOf(sorted, t.Place) > 0 {
			removed = append(removed, t)
		} else {
			kept = append(kept, t)
		}
	}
	return kept, removed
}
