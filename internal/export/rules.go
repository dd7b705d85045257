package export

import (
	"fmt"
	"maps"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

// The .spec format allows more than mist reads as written. mist first adds the
// constants, then moves the tokens of each transfer; it copies nothing, ignores
// a bare x' = 0, and refuses x' = 1. The rules here mean the same either way.

// ready names the variable that is 0 between the rules of one step.
const ready = "ready"

type rule struct {
	name    string
	guard   box
	updates []update
	// midway reports that the rule goes on with a step that has begun.
	midway bool
}

// variable returns a variable that the export adds, by the name it would like.
func (w *specWriter) variable(name string) guardnet.PlaceID {
	if _, known := w.added[name]; !known {
		w.added[name] = guardnet.PlaceID(len(w.names))
		w.names, w.ceilings = append(w.names, w.ids.fresh(name)), append(w.ceilings, unbounded)
	}
	return w.added[name]
}

func (w *specWriter) whenReady(b box) box {
	if id, phased := w.added[ready]; phased {
		b[id] = interval{1, unbounded}
	}
	return b
}

func (w *specWriter) addRules(id guardnet.TransitionID) {
	t := &w.Net.Transitions[id]
	updates := w.effect(t)
	pinned := w.irregular(updates)
	for _, b := range w.cover(w.Net.Enabled(id), pinned) {
		r := rule{name: t.Name, guard: b, updates: w.specialised(updates, b, pinned)}
		if w.plain(r) {
			w.rules = append(w.rules, r)
		} else {
			w.addPhases(r)
		}
	}
}

// irregular returns the places that take a rule for each value: those whose
// tokens are copied or scaled, and the variables that are overwritten.
func (w *specWriter) irregular(updates []update) []guardnet.PlaceID {
	uses, irregular := map[guardnet.PlaceID]int{}, map[guardnet.PlaceID]bool{}
	for _, u := range updates {
		uses[u.place]--
		if w.Net.Places[u.place].Domain != nil && !u.shifts() {
			irregular[u.place] = true
		}
	}
	for _, u := range updates {
		for _, term := range u.value.Places {
			if uses[term.ID]++; uses[term.ID] > 0 || term.Coef != 1 {
				irregular[term.ID] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(irregular))
}

// shifts reports whether u only adds a constant.
func (u update) shifts() bool { return slices.Equal(u.value.Places, guardnet.Count(u.place).Places) }

func (u update) keeps() bool {
	return slices.ContainsFunc(u.value.Places, func(term guardnet.Term[guardnet.PlaceID]) bool { return term.ID == u.place })
}

// specialised replaces the pinned places by their values in b.
func (w *specWriter) specialised(updates []update, b box, pinned []guardnet.PlaceID) []update {
	result := make([]update, len(updates))
	for i, u := range updates {
		for _, term := range u.value.Places {
			if slices.Contains(pinned, term.ID) {
				u.value = w.add(u.value, -term.Coef, w.excess(term.ID, b))
			}
		}
		if slices.Contains(pinned, u.place) {
			u.value = w.add(u.value, 1, w.excess(u.place, b))
		}
		result[i] = u
	}
	return result
}

// excess is what a place holds beyond the least that b allows.
func (w *specWriter) excess(p guardnet.PlaceID, b box) guardnet.Sum {
	return guardnet.Sum{Places: guardnet.Count(p).Places, Const: -w.interval(b, p).low}
}

// discarded returns the places whose tokens a rule neither keeps nor transfers.
func discarded(r rule) []guardnet.PlaceID {
	lost := map[guardnet.PlaceID]bool{}
	for _, u := range r.updates {
		lost[u.place] = true
	}
	for _, u := range r.updates {
		for _, term := range u.value.Places {
			delete(lost, term.ID)
		}
	}
	return slices.Sorted(maps.Keys(lost))
}

// plain reports whether mist reads a rule as it is written.
func (w *specWriter) plain(r rule) bool {
	return len(discarded(r)) == 0 && !slices.ContainsFunc(r.updates, func(u update) bool {
		if u.keeps() {
			return u.value.Const < -w.interval(r.guard, u.place).low
		}
		return len(u.value.Places) > 0 || u.value.Const != 0
	})
}

// addPhases makes a step of three rules: one takes the constants, one moves
// the transferred tokens aside, and one delivers them with the constants.
func (w *specWriter) addPhases(r rule) {
	shift := func(p guardnet.PlaceID, by int64, from ...guardnet.PlaceID) update {
		return update{p, guardnet.Sum{Places: guardnet.Count(append(from, p)...).Places, Const: by}}
	}
	lock := w.variable(ready)
	moving, delivering := w.variable(fmt.Sprint("move_", len(w.rules))), w.variable(fmt.Sprint("deliver_", len(w.rules)))
	take := rule{r.name + ": take", r.guard, []update{shift(lock, -1), shift(moving, 1)}, false}
	move := rule{r.name + ": move", box{moving: {1, unbounded}}, []update{shift(moving, -1), shift(delivering, 1)}, true}
	deliver := rule{r.name + ": deliver", box{delivering: {1, unbounded}}, []update{shift(delivering, -1), shift(lock, 1)}, true}
	setAside := func(name string, from []guardnet.PlaceID) guardnet.PlaceID {
		aside := w.variable(name)
		move.updates, deliver.updates = append(move.updates, shift(aside, 0, from...)), append(deliver.updates, update{place: aside})
		return aside
	}
	for _, u := range r.updates {
		var arriving []guardnet.PlaceID
		for _, term := range u.value.Places {
			if taken := min(-u.value.Const, w.interval(r.guard, term.ID).low); taken > 0 {
				take.updates, u.value.Const = append(take.updates, shift(term.ID, -taken)), u.value.Const+taken
			}
			if term.ID != u.place {
				arriving = append(arriving, term.ID)
			}
		}
		if !u.keeps() {
			move.updates = append(move.updates, update{place: u.place})
		}
		if arriving != nil {
			deliver.updates = append(deliver.updates, shift(u.place, u.value.Const, setAside("to_"+w.names[u.place], arriving)))
		} else if u.value.Const > 0 {
			deliver.updates = append(deliver.updates, shift(u.place, u.value.Const))
		}
	}
	if lost := discarded(r); lost != nil {
		setAside("discarded", lost)
	}
	w.rules = append(w.rules, take, move, deliver)
}
