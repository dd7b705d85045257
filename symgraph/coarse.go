package symgraph

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/coarse"
	"github.com/symcheck/symcheck/internal/inspect"
	"github.com/symcheck/symcheck/internal/lp"
	"github.com/symcheck/symcheck/internal/work"
	"github.com/symcheck/symcheck/predicate"
)

// elementaryBudget is what the coarse graph may cost, in units of package work,
// while it tells of each state whether it is empty: some ten thousand nodes.
const elementaryBudget = 1 << 27

// BuildCoarse returns the coarse graph, the kind that verdicts rest on. A count
// that reaches its limit becomes "≥" at once, guards that no predicate can
// express are tracked in Node.Where, and what contradicts the net's state
// equation is dropped. If that graph is very large, states that no guard reads
// are not split, and arcs say what they need of them.
//
// Its only errors are the end of ctx and a net too large.
func BuildCoarse(ctx context.Context, net *guardnet.Net, options Options) (*Graph, error) {
	parts, err := coarseParts(net, coarse.Elementary, options, work.NewMeter(ctx, elementaryBudget))
	if errors.Is(err, coarse.ErrBudget) {
		lean := coarse.Elementary
		lean.States = false
		parts, err = coarseParts(net, lean, options, work.NewMeter(ctx, work.Unlimited))
	}
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	g := &Graph{Net: net, Failure: &Failure{Reason: "the coarse graph was asked for"}}
	for _, part := range parts {
		g.adopt(part)
	}
	return g, nil
}

// coarseParts returns a graph for each class of X.
func coarseParts(net *guardnet.Net, level coarse.Level, options Options, meter *work.Meter) ([]*coarse.Graph, error) {
	system, err := coarse.NewSystem(net, meter)
	if err != nil {
		return nil, err
	}
	var parts []*coarse.Graph
	for _, class := range subjects(net, options) {
		var region guardnet.Cond
		if class == guardnet.NoClass && !options.WithoutX {
			for _, c := range net.Classes {
				region.Args = append(region.Args, guardnet.Comparison(net.Places[c.States[0]].Initial, guardnet.LessEqual, 0))
			}
		}
		part, err := system.Build(system.Plan(level, class, nil, meter), region, meter)
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	return parts, nil
}

// adopt adds the nodes and arcs of a coarse graph for one class of X.
func (g *Graph) adopt(part *coarse.Graph) {
	base, terms, all := NodeID(len(g.Nodes)), part.Terms(), rulesOf(g.Net)
	for n := range coarse.NodeID(part.Size()) {
		node := Node{Initial: int(n) < part.Initial}
		node.X = part.XAt(n)
		node.Counts = slices.Repeat([]predicate.Count{{AtLeast: true}}, len(g.Net.Places))
		for i, term := range terms {
			node.narrow(term, part.Extent(n, i).Interval)
		}
		if part.X == guardnet.NoClass {
			node.Where.Args = append(node.Where.Args, part.Region.Args...)
		}
		g.Nodes = append(g.Nodes, node)
	}
	first := len(g.Arcs)
	for a, from := range part.Arcs {
		arc := Arc{From: base + NodeID(from.From), To: base + NodeID(from.To)}
		arc.Firing = Firing{part.Transition(coarse.ArcID(a)), int(from.XMove)}
		if g.repeats(arc, first) {
			continue
		}
		if source := g.Nodes[arc.From]; !from.Sure {
			open := guardnet.AllOf(undecided(all.find(source.X, arc.Firing).enabled, source.Predicate)...)
			arc.When = mapSums(open, func(s guardnet.Sum) guardnet.Sum { return withoutX(s, source.X) })
		}
		g.Arcs = append(g.Arcs, arc)
	}
}

// undecided returns the conjuncts of c that p does not already make true.
func undecided(c guardnet.Cond, p predicate.Predicate) []guardnet.Cond {
	if holds, decided := p.Decide(c); holds && decided {
		return nil
	}
	if c.Kind != guardnet.All {
		return []guardnet.Cond{c}
	}
	var open []guardnet.Cond
	for _, arg := range c.Args {
		open = append(open, undecided(arg, p)...)
	}
	return open
}

// repeats reports whether the last arcs already have this one. The coarse
// graph has one for each old value of a variable that the step overwrites.
func (g *Graph) repeats(arc Arc, first int) bool {
	for _, old := range slices.Backward(g.Arcs[first:]) {
		if old.From != arc.From || old.Firing != arc.Firing {
			break
		}
		if old.To == arc.To {
			return true
		}
	}
	return false
}

// withoutX rewrites a sum that counts X, in state x, over counts that do not.
func withoutX(s guardnet.Sum, x guardnet.PlaceID) guardnet.Sum {
	s.Const += inspect.Coefficient(s, x)
	return s
}

func subtracts[ID guardnet.PlaceID | guardnet.ParamID](terms []guardnet.Term[ID]) bool {
	return slices.ContainsFunc(terms, func(t guardnet.Term[ID]) bool { return t.Coef < 0 })
}

// narrow keeps a term, which counts X, within an interval. What the predicate
// cannot say goes to Where.
func (n *Node) narrow(term guardnet.Sum, in lp.Interval) {
	in = in.Shift(-inspect.Coefficient(term, n.X))
	if len(term.Places) == 1 && len(term.Params) == 0 {
		in.Lo = max(in.Lo, 0)
		if n.Counts[term.Places[0].ID] = (predicate.Count{Tokens: in.Lo, AtLeast: !in.Single()}); in.Single() {
			return
		}
		in.Lo = -lp.Infinity
	}
	add := func(op guardnet.Op, bound int64) {
		n.Where.Args = append(n.Where.Args, guardnet.Comparison(term, op, bound))
	}
	if in.Single() {
		add(guardnet.Equal, in.Lo)
		return
	}
	if in.Lo > -lp.Infinity && (in.Lo > 0 || subtracts(term.Places) || subtracts(term.Params)) {
		add(guardnet.GreaterEqual, in.Lo)
	}
	if in.Hi < lp.Infinity {
		add(guardnet.LessEqual, in.Hi)
	}
}
