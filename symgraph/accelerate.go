package symgraph

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/predicate"
)

// accelerate applies rule 3 to a new branch. If an ancestor leads to all its
// own markings with one more token in a place, and more tokens there disturb
// no step on the way, then it leads to any number of them, and the branch's
// "=" becomes "≥". That takes in every "state change for one process" sequence
// (definition 19).
//
// It reports whether the branch must be set aside instead (rule 3.d).
func (b *builder) accelerate(child *branch) (stalled, bool) {
	fragile, widened := child.fragile, false
	var inferiors []stalled
	endless := -1
	for ancestor := child.parent; ; ancestor = ancestor.parent {
		place, ok := oneMore(child.Predicate, ancestor.Predicate)
		if ok && !fragile.Has(int(place)) && child.Counts[place].Tokens >= b.limits[place] {
			child.Counts[place].AtLeast = true
			child.fragile, widened = fragile, true
		} else if grown := b.growth(child.Predicate, ancestor.Predicate); grown != nil {
			// A guard on the way may bound a place that grows (rule 3.b, property 5).
			if endless < 0 && !slices.ContainsFunc(grown, fragile.Has) {
				endless = len(inferiors)
			}
			inferiors = append(inferiors, stalled{child, ancestor, fragile})
		}
		if ancestor.parent == nil {
			break
		}
		fragile = fragile.Or(ancestor.fragile)
	}
	if widened || endless < 0 && len(inferiors) < patience {
		return stalled{}, false
	}
	return inferiors[max(endless, 0)], true
}

// patience is how often a branch may outgrow its ancestors beyond every limit.
// A guard such as "count < N" reads a place that grows and yet never stops it.
const patience = 4

// oneMore finds the "=" place such that p includes q with one more token there.
func oneMore(p, q predicate.Predicate) (guardnet.PlaceID, bool) {
	found := guardnet.PlaceID(-1)
	if p.X != q.X {
		return found, false
	}
	for place, count := range p.Counts {
		old := q.Counts[place]
		if old.Within(count) {
			continue
		}
		if found >= 0 || count.AtLeast || old.AtLeast || count.Tokens != old.Tokens+1 {
			return found, false
		}
		found = guardnet.PlaceID(place)
	}
	return found, found >= 0
}

// growth returns the "=" places in which p is superior to its ancestor q. It is
// nil if p has more "≥" (rule 3.a), or if a guard can tell the two apart.
func (b *builder) growth(p, q predicate.Predicate) (grown []int) {
	if !p.SuperiorTo(q) || !asOpen(q, p) {
		return nil
	}
	for place, count := range p.Counts {
		if old := q.Counts[place].Tokens; !count.AtLeast && count.Tokens > old {
			if old < b.limits[place] || b.net.Places[place].Domain != nil {
				return nil
			}
			grown = append(grown, place)
		}
	}
	return grown
}

// fillGaps accelerates a sequence that adds several tokens to one place, if
// the tree has come to hold the counts in between: each of them starts its own
// series, and together those leave no number out.
func (b *builder) fillGaps(s stalled) {
	p, grown := s.branch.Predicate, guardnet.PlaceID(-1)
	for place, count := range p.Counts {
		if count != s.ancestor.Counts[place] {
			if grown >= 0 {
				return
			}
			grown = guardnet.PlaceID(place)
		}
	}
	if s.fragile.Has(int(grown)) {
		return
	}
	for tokens := s.ancestor.Counts[grown].Tokens + 1; tokens < p.Counts[grown].Tokens; tokens++ {
		if !b.known(p.With(grown, predicate.Count{Tokens: tokens})) {
			return
		}
	}
	// The branch now rests on more than its own path, which no later
	// acceleration may therefore repeat.
	s.branch.Counts[grown].AtLeast, s.branch.fragile = true, bitset.Full(len(p.Counts))
}

// fragile returns the places in which more tokens than p has might disable r,
// or would not stay where they are.
func (r *rule) fragile(p predicate.Predicate) bitset.Set {
	places := bitset.New(len(p.Counts))
	addUpsetting(places, r.enabled, true, p)
	for _, update := range r.updates {
		for _, term := range append(guardnet.Count(update.Place).Places, update.Value.Places...) {
			if n, kept := r.readers(term.ID); n != 1 || !kept {
				places.Add(int(term.ID))
			}
		}
	}
	return places
}

// addUpsetting adds the places in which more tokens might change the value
// that c has in all the markings of p.
func addUpsetting(places bitset.Set, c guardnet.Cond, value bool, p predicate.Predicate) {
	switch {
	case c.Kind == guardnet.Not:
		addUpsetting(places, c.Args[0], !value, p)
	case c.Kind == guardnet.Compare:
		// Terms of one sign can do together only what one of them can do alone.
		for _, term := range c.Sum.Places {
			open := p.With(term.ID, predicate.Count{Tokens: p.Counts[term.ID].Tokens, AtLeast: true})
			if _, decided := open.Decide(c); !decided {
				places.Add(int(term.ID))
			}
		}
	default:
		oneSuffices := value == (c.Kind == guardnet.Any)
		for _, arg := range c.Args {
			if holds, decided := p.Decide(arg); decided && holds == value {
				if addUpsetting(places, arg, value, p); oneSuffices {
					return
				}
			}
		}
	}
}
