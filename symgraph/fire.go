package symgraph

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/inspect"
	"github.com/symcheck/symcheck/predicate"
)

// rule is a firing worked out for one state of X (definitions 15 and 17).
type rule struct {
	Firing
	// enabled counts X, as guards do.
	enabled guardnet.Cond
	// updates give the new count of each place that may change. Both sides
	// leave X out.
	updates []guardnet.Assignment
	// x is the state of X afterwards.
	x guardnet.PlaceID
}

// rules works out the firings of a net, once for each state of X.
type rules struct {
	net   *guardnet.Net
	known map[guardnet.PlaceID][]rule
}

func rulesOf(net *guardnet.Net) *rules { return &rules{net, map[guardnet.PlaceID][]rule{}} }

// at returns the rules for X in the given state, X's own firing of a
// transition before that of the others.
func (r *rules) at(x guardnet.PlaceID) []rule {
	list, ok := r.known[x]
	if ok {
		return list
	}
	for t := range r.net.Transitions {
		id, moves := guardnet.TransitionID(t), r.net.Transitions[t].Moves
		for i, move := range moves {
			if move.From == x && slices.Index(moves, move) == i {
				list = append(list, newRule(r.net, Firing{id, i}, x))
			}
		}
		list = append(list, newRule(r.net, Firing{id, Bystander}, x))
	}
	r.known[x] = list
	return list
}

// find returns the rule of a firing, or nil if X cannot take that part from x.
func (r *rules) find(x guardnet.PlaceID, firing Firing) *rule {
	list := r.at(x)
	first, _ := slices.BinarySearchFunc(list, firing.Transition, func(r rule, t guardnet.TransitionID) int { return int(r.Transition - t) })
	for i := first; i < len(list) && list[i].Transition == firing.Transition; i++ {
		if list[i].Firing == firing {
			return &list[i]
		}
	}
	return nil
}

func newRule(net *guardnet.Net, firing Firing, x guardnet.PlaceID) rule {
	t := &net.Transitions[firing.Transition]
	r := rule{Firing: firing, enabled: net.Enabled(firing.Transition), x: carried(t, x)}
	others := t.Moves
	if firing.XMove != Bystander {
		r.x = t.Moves[firing.XMove].To
		others = slices.Delete(slices.Clone(others), firing.XMove, firing.XMove+1)
	}

	change := map[guardnet.PlaceID]int64{}
	leaveX := int64(0)
	for _, move := range others {
		// A mover is not carried, so it is missing where its state is carried to.
		change[carried(t, move.From)]--
		change[move.To]++
		if move.From == x {
			leaveX++
		}
	}
	if leaveX > 0 && firing.XMove == Bystander {
		r.enabled = guardnet.AllOf(guardnet.Comparison(guardnet.Count(x), guardnet.Greater, leaveX), r.enabled)
	}
	for _, take := range t.Take {
		change[take.Place] -= take.Count
	}
	for _, give := range t.Give {
		change[give.Place] += give.Count
	}
	for _, move := range t.Broadcast {
		change[move.From] += 0
		change[move.To] += 0
	}
	for place, amount := range change {
		value := guardnet.Count(inflow(t, place)...)
		value.Const = amount
		r.updates = append(r.updates, guardnet.Assignment{Place: place, Value: value})
	}
	for _, set := range t.Set {
		r.updates = append(r.updates, guardnet.Assignment{Place: set.Place, Value: withoutX(set.Value, x)})
	}
	slices.SortFunc(r.updates, func(a, b guardnet.Assignment) int { return int(a.Place - b.Place) })
	return r
}

// carried returns where t's broadcast takes a process that is not a mover.
func carried(t *guardnet.Transition, state guardnet.PlaceID) guardnet.PlaceID {
	for _, move := range t.Broadcast {
		if move.From == state {
			return move.To
		}
	}
	return state
}

// inflow returns the places whose tokens are in place after t's broadcast.
func inflow(t *guardnet.Transition, place guardnet.PlaceID) []guardnet.PlaceID {
	var sources []guardnet.PlaceID
	if carried(t, place) == place {
		sources = append(sources, place)
	}
	for _, move := range t.Broadcast {
		if move.To == place && move.From != place {
			sources = append(sources, move.From)
		}
	}
	return sources
}

// readers returns how many new counts depend on a place, and whether its own
// takes it over unchanged.
func (r *rule) readers(place guardnet.PlaceID) (n int, kept bool) {
	overwritten := false
	for _, update := range r.updates {
		coef := inspect.Coefficient(update.Value, place)
		if coef != 0 {
			n++
		}
		if update.Place == place {
			overwritten, kept = true, coef == 1
		}
	}
	if !overwritten {
		return n + 1, true
	}
	return n, kept
}

// image returns the successors of the markings of p, not yet split. It
// reports false if they are no predicate: an unknown count is scaled or copied,
// a parameter is read, or a number overflows.
func (r *rule) image(p predicate.Predicate) (predicate.Predicate, bool) {
	next := predicate.Predicate{Counts: slices.Clone(p.Counts), X: r.x}
	for _, update := range r.updates {
		count, ok := predicate.Count{Tokens: update.Value.Const}, len(update.Value.Params) == 0
		for _, term := range update.Value.Places {
			old, fits := p.Counts[term.ID], false
			count.Tokens, fits = checked.MulAdd(count.Tokens, term.Coef, old.Tokens)
			ok = ok && fits
			if old.AtLeast {
				n, _ := r.readers(term.ID)
				count.AtLeast, ok = true, ok && term.Coef == 1 && n == 1
			}
		}
		if !ok || count.Tokens > maxTokens {
			return next, false
		}
		next.Counts[update.Place] = count
	}
	return next, true
}

// maxTokens keeps sums of counts far from overflow.
const maxTokens = 1 << 40

// condition returns what a marking of source needs for its successor, which is
// somewhere in image, to be in target: the firing rule in reverse.
func (r *rule) condition(source, image, target predicate.Predicate) guardnet.Cond {
	var parts []guardnet.Cond
	for i, want := range target.Counts {
		if image.Counts[i].Within(want) {
			continue
		}
		// Only the unknown counts are worth naming; each adds to the image one for one.
		var unknown []guardnet.PlaceID
		bound := want.Tokens - image.Counts[i].Tokens
		for _, term := range r.valueOf(guardnet.PlaceID(i)).Places {
			if count := source.Counts[term.ID]; count.AtLeast {
				unknown = append(unknown, term.ID)
				bound += count.Tokens
			}
		}
		op := guardnet.Equal
		if want.AtLeast {
			op = guardnet.GreaterEqual
		}
		parts = append(parts, guardnet.Comparison(guardnet.Count(unknown...), op, bound))
	}
	return guardnet.AllOf(parts...)
}

func (r *rule) valueOf(place guardnet.PlaceID) guardnet.Sum {
	for _, update := range r.updates {
		if update.Place == place {
			return update.Value
		}
	}
	return guardnet.Count(place)
}

// apply writes the successor of one marking, X left out, to next. It reports
// false if a number overflows.
func (r *rule) apply(others guardnet.Marking, values guardnet.Values, next guardnet.Marking) bool {
	copy(next, others)
	for _, update := range r.updates {
		var ok bool
		if next[update.Place], ok = update.Value.Eval(others, values); !ok {
			return false
		}
	}
	return true
}
