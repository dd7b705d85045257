package explicit

import (
	"context"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/budget"
	"github.com/symcheck/symcheck/internal/label"
)

// System is a graph with what is needed to read formulas on it.
type System struct {
	Graph *Graph
	// Atom returns the nodes, frontier included, where an XIn or a Condition holds.
	Atom func(atom *ctl.Formula) bitset.Set
	// FollowsX makes EX skip the steps of other processes.
	FollowsX bool
	Fair     guardnet.Fairness
	// Threads is needed unless Fair is Unfair.
	Threads Threads
}

// Checker checks formulas on a System whose graph no longer changes. What it
// finds true or false is so however the frontier continues.
type Checker struct {
	sets   *sets
	labels *label.Labels
}

// NewChecker returns a checker that answers Unknown once ctx has ended.
func NewChecker(ctx context.Context, system System) *Checker {
	s := &sets{System: system, stop: &interrupt{ctx: ctx}, atoms: map[*ctl.Formula]bitset.Set{}}
	return &Checker{s, label.On(s)}
}

// Truth returns what is known of f in the root.
func (c *Checker) Truth(f *ctl.Formula) label.Truth {
	switch {
	case c.proves(Claim{f, false}, Root):
		return label.False
	case c.sets.stop.seen:
		return label.Unknown
	case c.sets.Graph.Complete() || c.proves(Claim{f, true}, Root):
		return label.True
	}
	return label.Unknown
}

// Proved returns the nodes where a claim is known to be right. The caller must
// not change the set.
func (c *Checker) Proved(cl Claim) bitset.Set {
	if cl.Truth {
		return c.labels.Set(label.Must, cl.Formula)
	}
	return c.labels.Negated(label.Must, cl.Formula)
}

// proves reports whether the claim is known to be right in a node.
func (c *Checker) proves(cl Claim, n Node) bool {
	switch cl.Kind {
	case ctl.Not, ctl.And, ctl.Or, ctl.Implies:
		return cl.follows(func(part Claim) bool { return c.proves(part, n) })
	case ctl.AG, ctl.EF:
		if n != Root {
			break
		}
		// The root reaches every node, so there is no need for a search.
		if cl.HasPath() {
			return c.Proved(cl.Last()).Count() > 0
		}
		return c.sets.Graph.Complete() && c.Proved(cl.Last()).Count() == c.sets.Size()
	}
	if cl.Truth {
		return c.labels.Set(label.Must, cl.Formula).Has(int(n))
	}
	return !c.labels.Set(label.May, cl.Formula).Has(int(n))
}

// Home returns whether the root can be reached from every node.
func (g *Graph) Home(ctx context.Context) label.Truth {
	root := bitset.New(g.Size())
	root.Add(int(Root))
	system := System{Graph: g, Atom: func(*ctl.Formula) bitset.Set { return root }}
	return NewChecker(ctx, system).Truth(ctl.Apply(ctl.AG, ctl.Apply(ctl.EF, ctl.Apply(ctl.Condition))))
}

// Reserve reports whether the memory limit of ctx admits an allocation, and
// ends ctx if not. Small ones are not worth asking about.
func Reserve(ctx context.Context, bytes int) bool {
	return bytes < 1<<24 || budget.Reserve(ctx, int64(bytes))
}

// interrupt polls a context cheaply enough for inner loops.
type interrupt struct {
	ctx   context.Context
	nodes int // since the last poll
	seen  bool
}

// reserve reports whether a large allocation may go ahead.
func (i *interrupt) reserve(bytes int) bool {
	i.seen = i.seen || !Reserve(i.ctx, bytes)
	return !i.seen
}

func (i *interrupt) requested() bool { return i.after(1) }

// after is requested for a loop that takes several nodes at a time.
func (i *interrupt) after(nodes int) bool {
	if i.nodes += nodes; i.nodes >= 1024 && !i.seen {
		i.nodes, i.seen = 0, i.ctx.Err() != nil
	}
	return i.seen
}
