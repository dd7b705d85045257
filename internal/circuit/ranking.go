package circuit

import (
	"slices"

	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/coarse"
	"github.com/symcheck/symcheck/internal/lp"
)

// Ranking is a sum of measures plus an offset for each node. It is never
// negative in its component and never rises on an arc of it.
type Ranking struct {
	Weights []Weight
	Offsets map[coarse.NodeID]int64
	// Falls lists the arcs on which it falls.
	Falls []coarse.ArcID
	// Monotone: none of its measures rises on any arc.
	Monotone bool
}

// Weight is a measure's positive coefficient in a ranking.
type Weight struct {
	Measure coarse.MeasureID
	Times   int64
}

// maxStep bounds what one arc adds to a sum, so that no path's total overflows.
const maxStep = 1 << 30

// vector holds one number for each usable measure.
type vector []int64

// problem is a component seen through the measures that might rank it.
type problem struct {
	*Analyzer
	subgraph
	measures []coarse.MeasureID
	floors   vector
	effects  []vector // the distinct ones
	effectOf []int32  // for each arc
	rays     []vector
}

// rank returns a ranking of c and the arcs on which it does not fall, or nil.
func (a *Analyzer) rank(c *Component) (*Ranking, []coarse.ArcID) {
	p := a.problemOf(c)
	if p == nil {
		return nil, nil
	}
	if weights := p.monotone(); weights != nil {
		return p.verified(c, &Ranking{Monotone: true}, weights, make([]int64, len(p.nodes)))
	}
	if weights, offsets := p.search(); weights != nil {
		return p.verified(c, &Ranking{}, weights, offsets)
	}
	return nil, nil
}

func (a *Analyzer) problemOf(c *Component) *problem {
	if !a.meter.Spend(len(c.Nodes) * a.measures) {
		return nil
	}
	p := &problem{Analyzer: a, subgraph: a.subgraphOf(c.Arcs)}
	var effects []*coarse.Effect
	index := map[*coarse.Effect]int32{}
	for _, arc := range c.Arcs {
		effect := a.gauge.Effect(arc)
		if effect == nil {
			return nil
		}
		i, ok := index[effect]
		if !ok {
			i = int32(len(effects))
			index[effect], effects = i, append(effects, effect)
		}
		p.effectOf = append(p.effectOf, i)
	}
	for q := range coarse.MeasureID(a.measures) {
		if slices.ContainsFunc(effects, func(e *coarse.Effect) bool { return canLower(e, q) }) {
			p.consider(q)
		}
	}
	if len(p.measures) == 0 {
		return nil
	}
	for _, effect := range effects {
		p.effects = append(p.effects, p.project(effect.Base))
		for _, ray := range effect.Rays {
			p.rays = append(p.rays, p.project(ray))
		}
	}
	if slices.ContainsFunc(p.effects, func(e vector) bool { return slices.Max(e) > maxStep || slices.Min(e) < -maxStep }) {
		return nil
	}
	return p
}

func canLower(e *coarse.Effect, q coarse.MeasureID) bool {
	return e.Base[q] < 0 || slices.ContainsFunc(e.Rays, func(ray []int64) bool { return ray[q] < 0 })
}

// consider keeps a measure that is bounded below at every node, unless the nodes tell its value anyway.
func (p *problem) consider(q coarse.MeasureID) {
	floor, exact := lp.Infinity, true
	for _, n := range p.nodes {
		in := p.gauge.Range(n, q)
		if in.Lo == -lp.Infinity {
			return
		}
		floor, exact = min(floor, in.Lo), exact && in.Single()
	}
	if !exact {
		p.measures, p.floors = append(p.measures, q), append(p.floors, floor)
	}
}

func (p *problem) project(all []int64) vector {
	v := make(vector, len(p.measures))
	for i, q := range p.measures {
		v[i] = all[q]
	}
	return v
}

// monotone returns the sum of the measures that fall somewhere and never
// rise, or nil. Most circuits need no more, and it is the easiest to read.
func (p *problem) monotone() vector {
	weights, found := make(vector, len(p.measures)), false
	for i := range weights {
		rises := func(v vector) bool { return v[i] > 0 }
		if slices.ContainsFunc(p.effects, func(v vector) bool { return v[i] < 0 }) &&
			!slices.ContainsFunc(p.effects, rises) && !slices.ContainsFunc(p.rays, rises) {
			weights[i], found = 1, true
		}
	}
	if !found {
		return nil
	}
	return weights
}

// verified checks a proposal arc by arc, so that nothing rests on the search for it.
func (p *problem) verified(c *Component, r *Ranking, weights vector, offsets []int64) (*Ranking, []coarse.ArcID) {
	steps, ok := p.steps(weights)
	floor, okFloor := dot(weights, p.floors)
	if !ok || !okFloor || floor > lp.Infinity || floor < -lp.Infinity || slices.Min(weights) < 0 {
		return nil, nil
	}
	for _, ray := range p.rays {
		if growth, ok := dot(weights, ray); !ok || growth > 0 {
			return nil, nil
		}
	}
	r.Offsets = make(map[coarse.NodeID]int64, len(p.nodes))
	var left []coarse.ArcID
	for i, arc := range c.Arcs {
		switch change := steps[p.effectOf[i]] + offsets[p.to[i]] - offsets[p.from[i]]; {
		case change > 0:
			return nil, nil
		case change < 0:
			r.Falls = append(r.Falls, arc)
		default:
			left = append(left, arc)
		}
	}
	if len(r.Falls) == 0 {
		return nil, nil
	}
	lowest := slices.Min(offsets)
	for i, n := range p.nodes {
		r.Offsets[n] = offsets[i] - lowest - floor
	}
	for i, times := range weights {
		if times > 0 {
			r.Weights = append(r.Weights, Weight{p.measures[i], times})
		}
	}
	return r, left
}

// steps returns what each effect adds to the weighted sum.
func (p *problem) steps(weights vector) ([]int64, bool) {
	steps := make([]int64, len(p.effects))
	for i, effect := range p.effects {
		var ok bool
		if steps[i], ok = dot(weights, effect); !ok || steps[i] > maxStep || steps[i] < -maxStep {
			return nil, false
		}
	}
	return steps, true
}

func dot(a, b vector) (total int64, ok bool) {
	for i := range a {
		if total, ok = checked.MulAdd(total, a[i], b[i]); !ok {
			return 0, false
		}
	}
	return total, true
}
