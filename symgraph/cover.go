package symgraph

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/predicate"
)

// cell names the markings that agree on X, on every variable, and on every
// count up to its limit. An elementary predicate lies within one cell, so only
// those of one cell can include each other or be merged.
type cell string

func (b *builder) cellOf(p predicate.Predicate) cell {
	key := binary.AppendVarint(make([]byte, 0, len(p.Counts)+2), int64(p.X))
	for place, count := range p.Counts {
		if b.net.Places[place].Domain == nil {
			count.Tokens = min(count.Tokens, b.limits[place])
		}
		key = binary.AppendVarint(key, count.Tokens)
	}
	return cell(key)
}

// piecesPerPredicate is how many pieces that subtraction leaves cost as much
// as one predicate of the tree. Large counts can make them countless.
const piecesPerPredicate = 256

// affordsPiece charges a piece to the budget. Once it has refused, so does spend.
func (b *builder) affordsPiece() bool {
	if b.pieces++; b.pieces%piecesPerPredicate == 0 {
		b.spent++
	}
	return b.spent <= b.budget && b.ctx.Err() == nil
}

// covered reports whether each marking of p is in one of the predicates. It
// says no if the budget runs out.
func (b *builder) covered(p predicate.Predicate, by []predicate.Predicate) bool {
	if slices.ContainsFunc(by, p.IncludedIn) {
		return true
	}
	// An unknown count is not covered without a predicate that leaves it open too.
	i := slices.IndexFunc(by, func(q predicate.Predicate) bool { return p.Meets(q) && asOpen(q, p) })
	if i < 0 {
		return false
	}
	for rest := range p.Minus(by[i]) {
		if !b.affordsPiece() || !b.covered(rest, by) {
			return false
		}
	}
	return true
}

// asOpen reports whether p has a "≥" wherever q has one.
func asOpen(p, q predicate.Predicate) bool {
	return slices.EqualFunc(p.Counts, q.Counts, func(c, d predicate.Count) bool { return c.AtLeast || !d.AtLeast })
}

// merge returns few and disjoint elementary predicates for the same markings
// as those of one cell: "p = k" and "p ≥ k+1" become "p ≥ k", and what is
// included in others goes.
func (b *builder) merge(members []predicate.Predicate) ([]predicate.Predicate, error) {
	widestFirst := func(p, q predicate.Predicate) int {
		openP, tokensP := weigh(p)
		openQ, tokensQ := weigh(q)
		return cmp.Or(cmp.Compare(openQ, openP), cmp.Compare(tokensP, tokensQ))
	}
	members = slices.SortedStableFunc(slices.Values(members), widestFirst)
	var wide []predicate.Predicate
	for _, p := range members {
		if err := b.exhausted(); err != nil {
			return nil, err
		}
		if !b.covered(p, wide) {
			wide = append(wide, b.widen(p, members))
		}
	}
	slices.SortStableFunc(wide, widestFirst)
	var disjoint []predicate.Predicate
	for _, p := range wide {
		parts := []predicate.Predicate{p}
		for _, q := range disjoint {
			if p.Meets(q) {
				parts = b.minus(parts, q)
			}
		}
		disjoint = append(disjoint, parts...)
	}
	return disjoint, b.exhausted()
}

func (b *builder) minus(parts []predicate.Predicate, q predicate.Predicate) []predicate.Predicate {
	var rest []predicate.Predicate
	for _, part := range parts {
		for piece := range part.Minus(q) {
			if !b.affordsPiece() {
				return nil
			}
			rest = append(rest, piece)
		}
	}
	return rest
}

func weigh(p predicate.Predicate) (open int, tokens int64) {
	for _, count := range p.Counts {
		tokens += count.Tokens
		if count.AtLeast {
			open++
		}
	}
	return open, tokens
}

// widen grows p, place by place, as far as the members of its cell cover it.
func (b *builder) widen(p predicate.Predicate, members []predicate.Predicate) predicate.Predicate {
	for i := range p.Counts {
		place := guardnet.PlaceID(i)
		for {
			count := p.Counts[place]
			if count.AtLeast {
				count.Tokens--
			}
			if count.AtLeast = true; count.Tokens < b.limits[place] {
				break
			}
			wider := p.With(place, count)
			if !b.affordsPiece() || !b.covered(wider, members) || !b.decidesGuards(wider) {
				break
			}
			p = wider
		}
	}
	return p
}

// decidesGuards reports whether all the markings of p enable the same
// firings. Limits see to that, but for guards that set place against place.
func (b *builder) decidesGuards(p predicate.Predicate) bool {
	return !slices.ContainsFunc(b.rules.at(p.X), func(r rule) bool {
		enabled, decided := p.Decide(r.enabled)
		if enabled && decided {
			_, decided = r.image(p)
		}
		return !decided
	})
}
