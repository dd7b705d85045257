package spec

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/source"
)

const updates = "an update is x' = n or x' = y + z + n, where the number may also be subtracted"

// update gives a place a new value.
type update struct {
	place guardnet.PlaceID
	value guardnet.Sum
	at    token
}

func (r *reader) readRules() {
	r.section("rules", "list the variables with spaces between them; a name starts with a letter or _")
	r.net.Transitions = make([]guardnet.Transition, 0, min(strings.Count(r.text, "->"), maxItems/8))
	for (r.token.kind == word || r.at("true")) && r.hasRoom(r.token, len(r.net.Transitions), "rules") {
		t := guardnet.Transition{Name: "rule" + strconv.Itoa(len(r.net.Transitions)+1)}
		guard := r.conjunction(true)
		r.expect("->", "a rule is guard -> updates ; with commas between the constraints of the guard")
		r.readUpdates(t.Name)
		r.expect(";", "put commas between the updates of a rule, and ; after the last")
		r.fill(&t, guard)
		r.net.Transitions = append(r.net.Transitions, t)
	}
}

// readUpdates leaves in r.updates one update for each place, sorted.
func (r *reader) readUpdates(rule string) {
	r.updates = r.updates[:0]
	for more := !r.at(";"); more; more = r.accept(",") && !r.at(";") {
		u := update{at: r.token}
		var known bool
		u.place, known = r.place(updates)
		r.expect("'", updates)
		r.expect("=", updates)
		if u.value = r.value(); known {
			r.updates = append(r.updates, u)
		}
	}
	slices.SortStableFunc(r.updates, func(a, b update) int { return cmp.Compare(a.place, b.place) })
	distinct := r.updates[:0]
	for _, u := range r.updates {
		if last := len(distinct) - 1; last >= 0 && distinct[last].place == u.place {
			r.twice.add(r.file, u.at, "%s assigns %s twice; the later assignment counts", rule, u.at.text)
			distinct = distinct[:last]
		}
		distinct = append(distinct, u)
	}
	r.updates = distinct
}

// value reads the right-hand side of an update.
func (r *reader) value() guardnet.Sum {
	var buffer [4]guardnet.PlaceID
	places, constant := buffer[:0], int64(0)
	for sign := int64(1); ; {
		if at := r.token; at.kind == number || sign < 0 {
			if constant += sign * r.number(); constant > source.MaxNumber || constant < -source.MaxNumber {
				r.mistakes.Add(source.NumberTooLarge(r.file.At(at.offset)))
				constant = 0
			}
		} else if id, ok := r.place(updates); ok {
			places = append(places, id)
		}
		if r.accept("-") {
			sign = -1
		} else if sign = 1; !r.accept("+") {
			break
		}
	}
	if len(places) == 1 {
		return guardnet.Sum{Places: r.counts[places[0]].Places, Const: constant}
	}
	return guardnet.Sum{Places: guardnet.Count(places...).Places, Const: constant}
}

// fill writes the updates into t, as arcs where they only add or take tokens,
// and then what the arcs do not say of the guard.
func (r *reader) fill(t *guardnet.Transition, guard []valueRange) {
	for _, u := range r.updates {
		switch terms := u.value.Places; {
		case len(terms) != 1 || terms[0] != r.counts[u.place].Places[0]:
			t.Set = append(t.Set, guardnet.Assignment{Place: u.place, Value: u.value})
		case u.value.Const > 0:
			t.Give = append(t.Give, guardnet.Tokens{Place: u.place, Count: u.value.Const})
		case u.value.Const < 0:
			t.Take = append(t.Take, guardnet.Tokens{Place: u.place, Count: -u.value.Const})
		}
	}
	var parts []guardnet.Cond
	takes := t.Take
	for _, x := range guard {
		for len(takes) > 0 && takes[0].Place < x.place {
			takes = takes[1:]
		}
		taken := int64(0)
		if len(takes) > 0 && takes[0].Place == x.place {
			taken = takes[0].Count
		}
		parts = r.constrain(parts, x, taken)
	}
	t.When = joined(guardnet.All, parts)
}
