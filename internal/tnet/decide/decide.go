// Package decide checks formulas on a t-net at one size.
package decide

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strconv"
	"sync"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/explicit"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/run"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/tnet"
	"github.com/symcheck/symcheck/internal/tnet/fire"
	"github.com/symcheck/symcheck/internal/tnet/space"
)

// Query is a question about a net at one size.
type Query struct {
	Net     *tnet.Net
	Values  guardnet.Values
	Formula *ctl.Formula
	Fair    guardnet.Fairness
	// Identities keeps every pid, instead of identifying equivalent markings.
	Identities bool
	// Interpret is as in space.Options.
	Interpret bool
	// MaxStates bounds each graph, and MaxWork the Outcome's Work. Zero is no bound.
	MaxStates int
	MaxWork   int64
	// Cache, if not nil, keeps a graph from one query to the next.
	Cache    *Cache
	Progress func(states, edges int64)
}

// Outcome is the answer to a Query.
type Outcome struct {
	Truth label.Truth
	// Err says why Truth is Unknown: ErrMaxStates, ErrMaxWork, a space.Limit,
	// space.ErrReplay, the cause of the context's end, or a *source.Error for a
	// mistake in the model.
	Err error
	// Trace, if Truth is False, refutes the formula for an X of the given kind.
	// Culprit is false where it ends, and Dead says that it cannot go on.
	Trace   *space.Trace
	X       guardnet.ClassID
	Culprit *ctl.Formula
	Dead    bool
	// Vacuous means that the formula holds since there never is a thread for X.
	Vacuous bool
	// States counts the states searched. Work weighs each of their edges by
	// the size of its marking; unlike time, it is the same on every machine.
	States int
	Work   int64
}

// Run converts the Trace of a translated guarded net, whose threads are named
// by the numbers of its processes.
func (o *Outcome) Run(values guardnet.Values) *run.Run {
	r := &run.Run{Values: values, X: o.X, Loop: o.Trace.Loop}
	for _, step := range o.Trace.Steps {
		by := make([]run.Process, len(step.By))
		for i, name := range step.By {
			number, _ := strconv.Atoi(name)
			by[i] = run.Process(number)
		}
		r.Steps = append(r.Steps, run.Step{Transition: step.Transition, By: by})
	}
	return r
}

// The bounds of a Query.
var (
	ErrMaxStates = errors.New("the limit on states was reached")
	ErrMaxWork   = errors.New("the limit on work was reached")
)

// Check answers a query. X is each thread of the kinds that the formula names,
// in turn; for one that is spawned, what it says about X is read in the state where X starts.
func Check(ctx context.Context, q Query) Outcome {
	subjects := q.subjects()
	total := Outcome{Truth: label.True, Vacuous: true}
	for _, x := range subjects {
		outcome := q.check(ctx, x)
		outcome.States, outcome.Work = outcome.States+total.States, outcome.Work+total.Work
		switch {
		case outcome.Truth == label.False || outcome.Truth == label.Unknown && !errors.Is(outcome.Err, ErrMaxStates):
			return outcome
		case total.Truth == label.Unknown:
			outcome.Truth, outcome.Err = total.Truth, total.Err
		}
		outcome.Vacuous = outcome.Vacuous && total.Vacuous
		total = outcome
	}
	return total
}

func (q Query) subjects() (subjects []fire.Subject) {
	var spawned []fire.Subject
	for _, kind := range q.Formula.Subjects(q.Net.Names) {
		first := q.Net.Names.Places[q.Net.Names.Classes[kind].States[0]]
		if count, fits := first.Initial.Eval(nil, q.Values); count != 0 || !fits {
			subjects = append(subjects, fire.Subject{Kind: kind})
		}
		if q.Net.Spawns(kind) {
			spawned = append(spawned, fire.Subject{Kind: kind, Spawned: true})
		}
	}
	if len(subjects) == 0 && !q.Formula.Has(ctl.XIn) {
		return []fire.Subject{{Kind: guardnet.NoClass}}
	}
	return append(subjects, spawned...)
}

// Below firstTry states, counterexamples are picked from the whole graph.
const firstTry = 1 << 12

// check explores in stages, until one of them decides the query for one X.
func (q Query) check(ctx context.Context, x fire.Subject) (outcome Outcome) {
	if !q.Formula.Has(ctl.AF, ctl.EG, ctl.AU) {
		q.Fair = guardnet.Unfair
	}
	mode := fire.Mode{Identities: q.Identities, EveryBinding: q.Fair != guardnet.Unfair, X: x}
	g, err := q.Cache.take(ctx, q, space.Options{Mode: mode, Interpret: q.Interpret})
	if err != nil {
		return Outcome{Err: err}
	}
	for enough := firstTry; outcome.Truth == label.Unknown && outcome.Err == nil; enough = 4 * g.Size() {
		stopped := q.explore(g, enough)
		if _, mistake := errors.AsType[*source.Error](stopped); !mistake && ctx.Err() == nil {
			outcome = q.decide(ctx, g)
		}
		if outcome.Truth == label.Unknown {
			outcome.Err = cmp.Or(outcome.Err, stopped, context.Cause(ctx))
		}
	}
	outcome.States, outcome.Work = g.Size(), g.Work
	q.Cache.keep(g)
	return outcome
}

// NeverFire lists the transitions that have no edge. It ignores the query's
// formula, and lists none unless the whole graph is within the bounds.
func NeverFire(ctx context.Context, q Query) (unused []guardnet.TransitionID) {
	g, err := q.Cache.take(ctx, q, Plain(false))
	if err != nil || q.explore(g, math.MaxInt) != nil {
		return nil
	}
	q.Cache.keep(g)
	for t, fired := range g.Fired {
		if !fired {
			unused = append(unused, guardnet.TransitionID(t))
		}
	}
	return unused
}

// explore grows a graph beyond enough states, unless a bound comes first.
func (q Query) explore(g *Graph, enough int) error {
	most := cmp.Or(q.MaxStates, math.MaxInt)
	for !g.Complete() && g.Size() <= enough {
		next := min(enough, most)
		if q.MaxWork > 0 {
			next = min(next, g.Size()+g.Size()/8+16)
		}
		switch err := g.Explore(next, q.Progress); {
		case err != nil || g.Complete():
			return err
		case g.Size() > most:
			return ErrMaxStates
		case q.MaxWork > 0 && g.Work > q.MaxWork:
			return ErrMaxWork
		}
	}
	return nil
}

// decide answers the query from the states at hand, if they are enough.
func (q Query) decide(ctx context.Context, g *Graph) Outcome {
	f := q.Formula
	if g.X.Spawned {
		f = fromBirth(f)
	}
	system := explicit.System{Graph: g.Kept, Atom: g.atom, FollowsX: g.X.Kind != guardnet.NoClass, Fair: q.Fair, Threads: g}
	checker := explicit.NewChecker(ctx, system)
	outcome := Outcome{Truth: checker.Truth(f), X: g.X.Kind}
	outcome.Vacuous = outcome.Truth == label.True && g.X.Spawned && g.atom(newborn).Count() == 0
	if outcome.Truth == label.False {
		path, found := checker.Refute(f)
		if !found {
			return Outcome{Err: cmp.Or(context.Cause(ctx), space.ErrReplay)}
		}
		indices := make([]int, len(path.Arcs))
		for i, arc := range path.Arcs {
			indices[i] = arc.Index
		}
		outcome.Culprit, outcome.Dead = path.Culprit, g.Kept.Expanded(path.End) && len(g.Kept.Edges(path.End)) == 0
		outcome.Trace, outcome.Err = g.Replay(indices, path.Loop)
	}
	// An atom that was interrupted means nothing.
	if err := cmp.Or(outcome.Err, context.Cause(ctx)); err != nil {
		return Outcome{Err: err}
	}
	return outcome
}

// fromBirth reads what f says about X where X has just been spawned. The rest
// is read from the initial state, since it also binds the runs that have no X yet.
func fromBirth(f *ctl.Formula) *ctl.Formula {
	ofX, rest := splitByX(f)
	f = ctl.Apply(ctl.AG, ctl.Apply(ctl.Implies, newborn, ofX))
	return conjunction(rest, f)
}

// splitByX splits a conjunction, which may lie under AG, into the parts that
// depend on X and the others. A side that has none is nil.
func splitByX(f *ctl.Formula) (ofX, rest *ctl.Formula) {
	switch {
	case !f.Has(ctl.XIn, ctl.EX, ctl.AX):
		return nil, f
	case f.Kind == ctl.And:
		for _, arg := range f.Args {
			argOfX, argRest := splitByX(arg)
			ofX, rest = conjunction(ofX, argOfX), conjunction(rest, argRest)
		}
	case f.Kind == ctl.AG:
		if ofX, rest = splitByX(f.Args[0]); rest != nil {
			ofX, rest = ctl.Apply(ctl.AG, ofX), ctl.Apply(ctl.AG, rest)
		}
	}
	if rest == nil {
		return f, nil
	}
	return ofX, rest
}

func conjunction(f, g *ctl.Formula) *ctl.Formula {
	if f == nil || g == nil {
		return cmp.Or(f, g)
	}
	return ctl.Apply(ctl.And, f, g)
}

// Cache keeps the last complete graph. The zero Cache is empty.
type Cache struct {
	mutex sync.Mutex
	graph *Graph
}

// take removes the graph from the cache, and returns it if it suits a query, or
// else a new one.
func (c *Cache) take(ctx context.Context, q Query, options space.Options) (*Graph, error) {
	if c != nil {
		c.mutex.Lock()
		g := c.graph
		c.graph = nil
		c.mutex.Unlock()
		if g != nil && g.Net == q.Net && slices.Equal(g.Values, q.Values) && g.Mode == options.Mode && (q.MaxStates == 0 || g.Size() <= q.MaxStates) {
			g.ctx = ctx
			g.Resume(ctx)
			return g, nil
		}
	}
	return NewGraph(ctx, q.Net, q.Values, options)
}

func (c *Cache) keep(g *Graph) {
	if c != nil && g.Complete() {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		c.graph = g
	}
}
