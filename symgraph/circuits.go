package symgraph

import (
	"context"
	"fmt"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/circuit"
	"github.com/symcheck/symcheck/internal/coarse"
	"github.com/symcheck/symcheck/internal/lp"
	"github.com/symcheck/symcheck/internal/work"
)

// circuitBudget is a few seconds of work. What it leaves open is not marked.
const circuitBudget = 1 << 30

// FalseCircuits tells, for each arc, whether it lies on a false circuit
// (section V.2): one that drains a place, so that no run follows it for ever.
// Those are the loops on one node that do, and the circuits that the others
// can take only finitely often, in whatever mixture, while X stays in its state.
func (g *Graph) FalseCircuits(ctx context.Context) []bool {
	gauge := newGauge(g)
	ends := make([]coarse.Arc, len(g.Arcs))
	marked := make([]bool, len(g.Arcs))
	var waiting []coarse.ArcID
	for i, arc := range g.Arcs {
		ends[i] = coarse.Arc{From: coarse.NodeID(arc.From), To: coarse.NodeID(arc.To)}
		if g.Nodes[arc.From].X == g.Nodes[arc.To].X {
			waiting = append(waiting, coarse.ArcID(i))
		}
	}
	analyzer := circuit.Over(len(g.Nodes), ends, len(g.Net.Places), gauge, work.NewMeter(ctx, circuitBudget))
	components := analyzer.Analyze(waiting, nil)
	for _, c := range components {
		for _, arc := range c.Arcs {
			marked[arc] = true
		}
	}
	circuit.Walk(components, func(c *circuit.Component) {
		if !c.Real() {
			return
		}
		for _, arc := range c.Arcs {
			marked[arc] = g.Arcs[arc].From == g.Arcs[arc].To && drains(gauge.Effect(arc))
		}
	})
	return marked
}

func drains(effect *coarse.Effect) bool {
	if effect == nil {
		return false
	}
	for place, change := range effect.Base {
		if change < 0 && !slices.ContainsFunc(effect.Rays, func(ray []int64) bool { return ray[place] > 0 }) {
			return true
		}
	}
	return false
}

// gauge measures the count of each place, X left out.
type gauge struct {
	graph   *Graph
	rules   *rules
	effects map[string]*coarse.Effect
}

func newGauge(g *Graph) *gauge { return &gauge{g, rulesOf(g.Net), map[string]*coarse.Effect{}} }

func (m *gauge) Range(n coarse.NodeID, place coarse.MeasureID) lp.Interval {
	count := m.graph.Nodes[n].Counts[place]
	if count.AtLeast {
		return lp.AtLeast(count.Tokens)
	}
	return lp.Exactly(count.Tokens)
}

// Effect is nil for a step that reads a parameter, or whose numbers are large.
func (m *gauge) Effect(a coarse.ArcID) *coarse.Effect {
	const large = 1 << 24
	arc := m.graph.Arcs[a]
	source := m.graph.Nodes[arc.From]
	effect := &coarse.Effect{Base: make([]int64, len(source.Counts))}
	rayOf := map[guardnet.PlaceID]int{}
	for _, update := range m.rules.find(source.X, arc.Firing).updates {
		change, ok := update.Value.Add(-1, guardnet.Count(update.Place))
		if !ok || len(change.Params) > 0 || max(change.Const, -change.Const) > large {
			return nil
		}
		effect.Base[update.Place] = change.Const
		for _, term := range change.Places {
			count := source.Counts[term.ID]
			if max(term.Coef, -term.Coef, count.Tokens) > large {
				return nil
			}
			if effect.Base[update.Place] += term.Coef * count.Tokens; !count.AtLeast {
				continue
			}
			if _, ok := rayOf[term.ID]; !ok {
				rayOf[term.ID], effect.Rays = len(effect.Rays), append(effect.Rays, make([]int64, len(source.Counts)))
			}
			effect.Rays[rayOf[term.ID]][update.Place] = term.Coef
		}
	}
	key := fmt.Sprint(effect.Base, effect.Rays)
	if m.effects[key] == nil {
		m.effects[key] = effect
	}
	return m.effects[key]
}
