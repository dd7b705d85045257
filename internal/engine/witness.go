package engine

import (
	"fmt"
	"slices"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/coarse"
	"github.com/symcheck/symcheck/internal/counting"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/run"
	"github.com/symcheck/symcheck/internal/symbolic"
	"github.com/symcheck/symcheck/internal/work"
)

const (
	// witnessStates bounds each concrete search for the shortest end of a run.
	witnessStates = 20_000
	// loopStates bounds the concrete search for a loop, where the graph offers no fair one.
	loopStates = 1 << 16
	// wanderSteps bounds the steps taken along a strategy in the hope that a state repeats.
	wanderSteps = 1 << 19
)

// witnessAt returns a witness for a size that is known to fail.
func (s *search) witnessAt(size int64) *Witness {
	if w := s.witnesses[size]; w != nil {
		return w
	}
	values := s.sizes.valuesAt(size)
	m := s.refuters[slices.IndexFunc(s.refuters, func(r refuter) bool { return r.sizes.has(size) })].model
	meter := work.NewMeter(s.ctx, leastBudget)
	// The graph's own meter may have run out since it was labelled.
	m.Recharge(meter)
	if w, ok := s.newWalker(m, values, meter); ok && w.listable() {
		if witness := w.refute(s.Formula); !witness.showsNothing() {
			return witness
		}
	}
	return &Witness{Values: values, Culprit: s.Formula}
}

// showsNothing reports that the run never set out for the state that an AG forbids.
func (w *Witness) showsNothing() bool {
	return w.Run != nil && len(w.Run.Steps) == 0 && negationInside(w.Culprit).Kind == ctl.AG
}

// walker builds a concrete run under the guidance of a labelled graph.
type walker struct {
	*symbolic.Model
	search  *search
	meter   *work.Meter
	state   coarse.State
	firings []run.Firing
}

func (s *search) newWalker(m *symbolic.Model, values guardnet.Values, meter *work.Meter) (*walker, bool) {
	state, ok := m.Graph.Start(values, m.Graph.X)
	return &walker{Model: m, search: s, meter: meter, state: state}, ok
}

// listable reports that there are few enough processes for a run to name them.
func (w *walker) listable() bool {
	left := int64(run.MaxProcesses)
	for p, tokens := range w.state.Marking {
		if w.Graph.Net.Places[p].Class != guardnet.NoClass {
			if left -= tokens; left < 0 {
				return false
			}
		}
	}
	return true
}

func (w *walker) node() (coarse.NodeID, bool) {
	return w.Graph.Locate(w.state.Marking, w.state.Values, w.state.X)
}

func (w *walker) in(set bitset.Set) bool {
	n, ok := w.node()
	return ok && set.Has(int(n))
}

// refuted reports that the graph shows f false in the present state.
func (w *walker) refuted(f *ctl.Formula) bool { return w.in(w.Negated(label.Must, f)) }

func (w *walker) canTake(arc coarse.Arc) bool {
	rule, _, ok := w.Graph.RuleFor(w.state, w.Graph.Firing(arc))
	return ok && rule == arc.Rule
}

func (w *walker) take(arc coarse.Arc) bool {
	if len(w.firings) >= run.MaxSteps || !w.meter.Spend(20*len(w.state.Marking)) || !w.canTake(arc) {
		return false
	}
	next, ok := w.Graph.Fire(w.state, arc.Rule, int(arc.XMove))
	if ok {
		w.state, w.firings = next, append(w.firings, w.Graph.Firing(arc))
	}
	return ok
}

func (w *walker) make(move symbolic.Move) bool {
	return slices.ContainsFunc(w.Graph.Arcs[move.First:move.End], w.take)
}

// play follows a strategy from within to goal. If it fails, it takes no step.
func (w *walker) play(within, goal bitset.Set) bool {
	strategy, start, steps := w.Reach(within, goal, symbolic.AnyArc), w.state, len(w.firings)
	for !w.in(goal) {
		if n, located := w.node(); !located || !slices.ContainsFunc(strategy.Moves(n), w.make) {
			w.state, w.firings = start, w.firings[:steps]
			return false
		}
	}
	return true
}

// confirm asks the concrete explorer to refute f in the present state.
func (w *walker) confirm(f *ctl.Formula, states int) *Witness {
	outcome := w.search.count(counting.Query{Values: w.state.Values, X: w.Graph.X, Prefix: w.firings, Formula: f, MaxStates: max(states, 1)})
	w.meter.Spend(stateCost * outcome.States)
	if outcome.Truth != label.False {
		return nil
	}
	return &Witness{w.state.Values, outcome.Run, outcome.Culprit}
}

// refute extends the run to show why f, which the graph refutes here, is false.
func (w *walker) refute(f *ctl.Formula) *Witness {
	if witness := w.confirm(f, witnessStates); witness != nil {
		return witness
	}
	everywhere := bitset.Full(w.Graph.Size())
	switch g := negationInside(f); g.Kind {
	case ctl.And, ctl.Or:
		for _, arg := range slices.Backward(g.Args) {
			if (g.Kind == ctl.And || arg.Temporal()) && w.refuted(arg) {
				return w.refute(arg)
			}
		}
	case ctl.AG:
		if w.play(everywhere, w.Negated(label.Must, g.Args[0])) {
			return w.refute(g.Args[0])
		}
	case ctl.AF, ctl.AU:
		waiting := w.Negated(label.Must, g.Args[len(g.Args)-1])
		if g.Kind == ctl.AU && w.play(waiting, waiting.And(w.Negated(label.Must, g.Args[0]))) {
			return w.refute(g.Args[0])
		}
		if witness := w.avoid(f, waiting); witness != nil {
			return witness
		}
	case ctl.Not:
		if until := g.Args[0]; until.Kind == ctl.EU && w.play(w.Set(label.Must, until.Args[0]), w.Set(label.Must, until.Args[1])) {
			return w.refute(ctl.Apply(ctl.Not, until.Args[1]))
		}
	}
	r, _ := run.Identify(w.Graph.Net, w.state.Values, w.Graph.X, w.firings)
	return &Witness{w.state.Values, r, f}
}

// avoid ends the run with a maximal path that stays in a set, which refutes f.
func (w *walker) avoid(f *ctl.Formula, set bitset.Set) *Witness {
	haven := w.Haven(set)
	if !w.play(set, haven) {
		return nil
	}
	if witness := w.confirm(f, witnessStates); witness != nil {
		return witness
	}
	start, steps := w.state, len(w.firings)
	if loop, ended := w.wander(haven); ended {
		if witness := w.confirm(f, witnessStates); witness != nil {
			return witness
		}
		r, err := run.IdentifyLasso(w.Graph.Net, w.state.Values, w.Graph.X, w.firings, loop, w.Fair)
		if err == nil && run.Replay(w.Graph.Net, r, w.Fair) == nil {
			return &Witness{w.state.Values, r, f}
		}
	}
	w.state, w.firings = start, w.firings[:steps]
	return w.confirm(f, loopStates)
}

// wander keeps to the haven until a state repeats or none follows. It returns where the loop starts.
func (w *walker) wander(haven bitset.Set) (loop int, ended bool) {
	seen := map[string]int{}
	for len(seen) < wanderSteps {
		key := fmt.Sprint(w.state.Marking, w.state.X)
		if first, ok := seen[key]; ok {
			return first, true
		}
		seen[key] = len(w.firings)
		n, _ := w.node()
		first, end := w.Graph.Out(n)
		move, ok := w.Staying(n, haven)
		if !ok {
			// No arc leaves the haven, or the node would not be in it.
			move = symbolic.Move{First: first, End: end}
		}
		if !w.make(move) {
			return run.NoLoop, !slices.ContainsFunc(w.Graph.Arcs[first:end], w.canTake)
		}
	}
	return run.NoLoop, false
}

// negationInside rewrites the top of f so that a negation there, or an
// implication, gives way to And, Or, AG or AF where it can.
func negationInside(f *ctl.Formula) *ctl.Formula {
	not := func(g *ctl.Formula) *ctl.Formula { return ctl.Apply(ctl.Not, g) }
	if f.Kind == ctl.Implies {
		return ctl.Apply(ctl.Or, not(f.Args[0]), f.Args[1])
	}
	if f.Kind != ctl.Not {
		return f
	}
	g := f.Args[0]
	dual, ok := map[ctl.Kind]ctl.Kind{ctl.And: ctl.Or, ctl.Or: ctl.And, ctl.EF: ctl.AG, ctl.EG: ctl.AF}[g.Kind]
	switch {
	case g.Kind == ctl.Not:
		return negationInside(g.Args[0])
	case g.Kind == ctl.Implies:
		return ctl.Apply(ctl.And, g.Args[0], not(g.Args[1]))
	case !ok:
		return f
	}
	pushed := ctl.Apply(dual)
	for _, arg := range g.Args {
		pushed.Args = append(pushed.Args, not(arg))
	}
	return pushed
}
