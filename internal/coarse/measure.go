package coarse

import (
	"encoding/binary"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/lp"
)

// MeasureID is an index into Measures.Sums.
type MeasureID int32

// Measures are the quantities that a circuit may drain: every place, then
// the other tracked terms, then the negations of the tracked terms.
type Measures struct {
	Sums []guardnet.Sum

	graph *Graph
	// termOf gives each measure's tracked term, or -1. Those from negated on are negations.
	termOf  []int
	negated MeasureID
	effects map[string]*Effect
	// constant holds the effect of each rule without rays, once known.
	constant []*Effect
}

// Effect bounds what the steps of an arc add to the measures: Base, plus any
// non-negative multiple of each of Rays. Equal effects share one pointer.
type Effect struct {
	Base []int64
	Rays [][]int64
}

// Measures returns the measures of the graph.
func (g *Graph) Measures() *Measures {
	m := &Measures{graph: g, effects: map[string]*Effect{}, constant: make([]*Effect, len(g.Rules))}
	for p, v := range g.places {
		m.Sums = append(m.Sums, guardnet.Count(guardnet.PlaceID(p)))
		m.termOf = append(m.termOf, slices.IndexFunc(g.terms, func(t term) bool { return t.v == v }))
	}
	for i, t := range g.terms {
		if len(t.sum.Places) > 0 && len(t.sum.Places)+len(t.sum.Params) > 1 {
			m.Sums, m.termOf = append(m.Sums, t.sum), append(m.termOf, i)
		}
	}
	m.negated = MeasureID(len(m.Sums))
	for i, t := range g.terms {
		if len(t.sum.Places) > 0 {
			m.Sums, m.termOf = append(m.Sums, g.plus(guardnet.Sum{}, -1, t.sum)), append(m.termOf, i)
		}
	}
	return m
}

// Range returns an interval that holds a measure in all the states of a node.
func (m *Measures) Range(n NodeID, q MeasureID) lp.Interval {
	if m.termOf[q] < 0 {
		return lp.AtLeast(0)
	}
	in := m.graph.Extent(n, m.termOf[q]).Interval
	if q >= m.negated {
		return in.Divide(-1)
	}
	return in
}

// Effect returns the effect of an arc, or nil if a number overflows.
func (m *Measures) Effect(a ArcID) *Effect {
	g := m.graph
	arc := g.Arcs[a]
	rule := &g.Rules[arc.Rule]
	if len(rule.Rays) == 0 {
		if m.constant[arc.Rule] == nil {
			m.constant[arc.Rule] = m.effectOf(rule, nil)
		}
		return m.constant[arc.Rule]
	}
	volumes := make([]lp.Interval, len(rule.Rays))
	key := binary.AppendVarint(nil, int64(arc.Rule))
	for i, ray := range rule.Rays {
		volumes[i] = lp.AtLeast(0)
		if places := ray.Volume.Places; len(places) > 0 {
			volumes[i] = volumes[i].Meet(m.Range(arc.From, MeasureID(places[0].ID)).Shift(ray.Volume.Const))
		}
		key = binary.AppendVarint(binary.AppendVarint(key, volumes[i].Lo), volumes[i].Hi)
	}
	effect, ok := m.effects[string(key)]
	if !ok {
		effect = m.effectOf(rule, volumes)
		m.effects[string(key)] = effect
	}
	return effect
}

func (m *Measures) effectOf(rule *Rule, volumes []lp.Interval) *Effect {
	project := func(column ColumnID) []int64 {
		vector := make([]int64, len(m.Sums))
		for q, sum := range m.Sums {
			vector[q] = m.graph.dot(sum, column)
		}
		return vector
	}
	effect := &Effect{Base: project(rule.Base)}
	for i, ray := range rule.Rays {
		vector := project(ray.Column)
		for q := range vector {
			var ok bool
			if effect.Base[q], ok = checked.MulAdd(effect.Base[q], volumes[i].Lo, vector[q]); !ok {
				return nil
			}
		}
		if !volumes[i].Single() {
			effect.Rays = append(effect.Rays, vector)
		}
	}
	if m.graph.overflowed {
		return nil
	}
	return effect
}
