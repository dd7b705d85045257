package coarse

import (
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/lp"
	"github.com/symcheck/symcheck/internal/work"
)

// Construction is a graph that is built a little at a time.
type Construction struct {
	system    *System
	precision *Precision
	region    guardnet.Cond

	*builder
	// latest holds, for each node, the arcs of its last expansion.
	latest []arcRange
	done   bool
	// templates is nil until a first pass, with relations alone, has suggested the sums to find ceilings for.
	templates []guardnet.Sum
}

type arcRange struct{ first, end int }

// Build returns the graph for the allowed parameters that satisfy region.
// If it follows X, that leaves out the values for which X's class is empty.
// Later questions to the graph are charged to the same meter.
func (s *System) Build(p *Precision, region guardnet.Cond, meter *work.Meter) (*Graph, error) {
	return s.Construct(p, region).Continue(meter, meter.Left())
}

// Construct returns a construction of the graph that Build would return.
func (s *System) Construct(p *Precision, region guardnet.Cond) *Construction {
	if p.X != guardnet.NoClass {
		size := s.Net.Places[s.Net.Classes[p.X].States[0]].Initial
		region = guardnet.AllOf(region, guardnet.Comparison(size, guardnet.GreaterEqual, 1))
	}
	return &Construction{system: s, precision: p, region: region}
}

// Continue expands nodes for about the given effort. After ErrBudget it can be
// called again. It starts afresh if the meter itself ran out, since the solver
// then lets through nodes that it would have dropped.
func (c *Construction) Continue(meter *work.Meter, effort int64) (*Graph, error) {
	// A spent meter has 0 left, which must stop the work too.
	pause := max(meter.Left()-effort, 0)
	if c.builder == nil {
		c.begin(meter)
	}
	c.meter, c.solver.Meter = meter, meter
	if c.hulls != nil {
		c.hulls.pristine.Meter = meter
	}
	// A node is expanded again whenever its hull has grown.
	for ; len(c.queue) > 0 && meter.Left() > pause && !c.overflowed; c.queue = c.queue[1:] {
		n, first := c.queue[0], len(c.Arcs)
		c.queued[n] = false
		c.expand(n)
		if int(n) == len(c.latest) {
			c.latest = append(c.latest, arcRange{})
		}
		c.latest[n] = arcRange{first, len(c.Arcs)}
	}
	switch {
	case c.overflowed:
		return nil, ErrNumbers
	case meter.Spent():
		c.builder, c.latest, c.done = nil, nil, false
		return nil, ErrBudget
	case len(c.queue) > 0:
		return nil, ErrBudget
	case c.precision.ceilings && c.templates == nil:
		c.templates = append([]guardnet.Sum{}, c.hulls.templates()...)
		c.builder, c.latest = nil, nil
		return c.Continue(meter, meter.Left()-pause)
	case !c.done:
		c.finish()
	}
	return c.Graph, nil
}

func (c *Construction) begin(meter *work.Meter) {
	s, p := c.system, c.precision
	s.solver.Meter = meter
	if p.relations {
		s = s.private()
	}
	g := &Graph{System: s, X: p.X, Region: c.region, terms: p.terms, index: map[string]NodeID{}}
	g.region = lp.Join(lp.And, s.allowed, s.compile(c.region))
	g.ceilings = s.newCeilings(c.templates)
	c.builder = newBuilder(g, meter)
	initial := c.initialImages()
	if p.relations {
		c.hulls = newHulls(c.builder)
	}
	c.addInitial(initial)
}

// finish keeps the last arcs of each node, in the order of the nodes.
func (c *Construction) finish() {
	// Without hulls they are in order already, and are copied onto themselves.
	arcs := c.Arcs[:0]
	if c.hulls != nil {
		arcs = nil
	}
	for _, r := range c.latest {
		c.firstArc = append(c.firstArc, ArcID(len(arcs)))
		arcs = append(arcs, c.Arcs[r.first:r.end]...)
	}
	c.Arcs, c.firstArc, c.done = arcs, append(c.firstArc, ArcID(len(arcs))), true
}
