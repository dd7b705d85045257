package coarse

import (
	"cmp"
	"maps"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/lp"
)

const (
	// maxTemplates bounds the sums of each kind for which nodes keep ceilings.
	maxTemplates = 12
	// window is the greatest magnitude of a ceiling. A higher one is forgotten, which ends the search for it.
	window = 3
)

// Ceiling says that a sum is at most Most.
type Ceiling struct {
	Sum  guardnet.Sum
	Most int64
}

// ceilings holds, for each node, upper bounds of some sums. They find what
// relations miss where tokens can get lost, such as "no more votes than voters".
type ceilings struct {
	templates []guardnet.Sum
	now       []linear
	initially []linear
	after     [][]linear // for each rule
	most      [][]int64  // for each node
}

// Ceilings returns the bounds that hold in a node besides its extents and relations.
func (g *Graph) Ceilings(n NodeID) []Ceiling {
	var all []Ceiling
	for i, sum := range g.ceilings.templates {
		if most := g.ceilings.most[n][i]; most < lp.Infinity {
			all = append(all, Ceiling{sum, most})
		}
	}
	return all
}

// suggestion is a sum that was a relation of some nodes.
type suggestion struct {
	sum   guardnet.Sum
	nodes int
}

// templates picks the tallies, the sums that were relations most often while the hulls
// grew, and the differences between a counter and another unbounded place.
func (h *hulls) templates() []guardnet.Sum {
	keys := slices.SortedFunc(maps.Keys(h.suggested), func(a, b string) int {
		return cmp.Or(h.suggested[b].nodes-h.suggested[a].nodes, cmp.Compare(a, b))
	})
	sums := h.tallies()
	for _, key := range keys[:min(len(keys), maxTemplates)] {
		sums = append(sums, h.suggested[key].sum)
	}
	for counter, place := range h.Net.Places {
		for other := 0; other < len(h.places) && place.Class == guardnet.NoClass && h.wide(counter); other++ {
			if (other < counter || h.Net.Places[other].Class != guardnet.NoClass) && h.wide(other) && len(sums) < 3*maxTemplates {
				sums = append(sums, h.plus(guardnet.Count(guardnet.PlaceID(counter)), -1, guardnet.Count(guardnet.PlaceID(other))))
			}
		}
	}
	for _, sum := range sums {
		sums = append(sums, h.plus(guardnet.Sum{}, -1, sum))
	}
	return sums
}

func (h *hulls) suggest(relation guardnet.Sum) {
	if form, _ := primitive(relation); len(form.Places) > 1 {
		key := sumKey(form)
		h.suggested[key] = suggestion{form, h.suggested[key].nodes + 1}
	}
}

func (s *System) newCeilings(templates []guardnet.Sum) ceilings {
	c := ceilings{templates: templates, after: make([][]linear, len(s.Rules))}
	for _, sum := range templates {
		c.now, c.initially = append(c.now, s.linearOf(sum)), append(c.initially, s.linearOf(s.Initially(sum)))
		for r := range s.Rules {
			c.after[r] = append(c.after[r], s.linearOf(s.After(&s.Rules[r], sum)))
		}
	}
	return c
}

// assert asserts the ceilings of a node, and reports false if they plainly cannot hold.
func (c *ceilings) assert(solver *lp.Simplex, n NodeID) bool {
	for i, l := range c.now {
		if below := l.within(lp.AtMost(c.most[n][i])); !solver.AssertBounds(&below) {
			return false
		}
	}
	return true
}

// raiseCeilings makes a node's ceilings hold after the present step, and reports whether one rose.
func (b *builder) raiseCeilings(to NodeID) (rose bool) {
	c := &b.ceilings
	if len(c.templates) == 0 {
		return false
	}
	if int(to) == len(c.most) {
		c.most = append(c.most, slices.Repeat([]int64{-window}, len(c.templates)))
	}
	values := c.initially
	if b.arc.From >= 0 {
		values = c.after[b.arc.Rule]
	}
	for i, value := range values {
		exceeds := func(bound int64) bool {
			mark := b.solver.Mark()
			defer b.solver.Undo(mark)
			return b.assume(value, lp.AtLeast(bound+1))
		}
		most := &c.most[to][i]
		if *most == lp.Infinity || !exceeds(*most) {
			continue
		}
		if rose = true; exceeds(window) {
			*most = lp.Infinity
			continue
		}
		for *most++; *most < window && exceeds(*most); {
			*most++
		}
	}
	return rose
}
