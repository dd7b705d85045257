package prog

import (
	"fmt"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/prog/code"
	"github.com/symcheck/symcheck/internal/prog/machine"
)

// maxSplitCost bounds the writes that are copied when steps are split by the
// signs of their counters, which doubles them for each counter.
const maxSplitCost = 500_000

// The numbers of a machine are small enough that no sum below overflows.

func plus(a guardnet.Sum, k int64, b guardnet.Sum) guardnet.Sum {
	sum, _ := a.Add(k, b)
	return sum
}

func minus(a, b guardnet.Sum) guardnet.Sum { return plus(a, -1, b) }

// sum writes a form over the places and parameters of the net.
func (e *Extraction) sum(f machine.Form) guardnet.Sum {
	sum := guardnet.Number(f.Const)
	for _, t := range f.Places {
		sum = plus(sum, t.Coef, e.value(t.ID))
	}
	return sum
}

func (e *Extraction) value(v code.VarID) guardnet.Sum {
	switch s := e.storage[v]; {
	case s.place == noPlace:
		return guardnet.Parameter(s.param)
	case s.below != noPlace:
		return minus(guardnet.Count(s.place), guardnet.Count(s.below))
	case e.Net.Places[s.place].Domain != nil:
		return plus(guardnet.Count(s.place), e.Net.Places[s.place].Domain.Min, guardnet.Number(1))
	default:
		return guardnet.Count(s.place)
	}
}

func compare(s guardnet.Sum, op guardnet.Op, bound int64) guardnet.Cond {
	bound, s.Const = bound-s.Const, 0
	return guardnet.Comparison(s, op, bound)
}

func tokens(place guardnet.PlaceID, op guardnet.Op, bound int64) guardnet.Cond {
	return guardnet.Comparison(guardnet.Count(place), op, bound)
}

// conditions spells a bound. One on a counter of two places reads only one of them.
func (e *Extraction) conditions(b machine.Bound) (conds []guardnet.Cond) {
	s, sum := e.storage[b.Form.Places[0].ID], e.sum(b.Form)
	signed := len(b.Form.Places) == 1 && s.below != noPlace
	if values := b.Meet(machine.SpanOf(e.code, b.Form)); values.Width() == 0 && !signed {
		return []guardnet.Cond{compare(sum, guardnet.Equal, values.Low)}
	}
	switch {
	case b.Low == -code.Infinity:
	case !signed:
		conds = append(conds, compare(sum, guardnet.GreaterEqual, b.Low))
	case b.Low > 0:
		conds = append(conds, tokens(s.place, guardnet.GreaterEqual, b.Low))
	default:
		conds = append(conds, tokens(s.below, guardnet.LessEqual, -b.Low))
	}
	switch {
	case b.High == code.Infinity:
	case !signed:
		conds = append(conds, compare(sum, guardnet.LessEqual, b.High))
	case b.High >= 0:
		conds = append(conds, tokens(s.place, guardnet.LessEqual, b.High))
	default:
		conds = append(conds, tokens(s.below, guardnet.GreaterEqual, -b.High))
	}
	return conds
}

func (e *Extraction) addTransitions() {
	if e.starting != noPlace {
		for _, edge := range e.system.Before {
			e.addEdge("start", guardnet.Transition{Take: []guardnet.Tokens{{Place: e.starting, Count: 1}}}, edge, true)
		}
	}
	for class, m := range e.system.Classes {
		for s := range machine.StateID(len(m.States)) {
			if m.Block[s] == s {
				e.addSteps(e.states[class], s, m.States[s])
			}
		}
	}
	for _, edge := range e.system.After {
		t := guardnet.Transition{Take: []guardnet.Tokens{{Place: e.finishing, Count: 1}}}
		e.addEdge("finish", requiring(t, e.allEnded()), edge, false)
	}
}

func (e *Extraction) addSteps(places []guardnet.PlaceID, s machine.StateID, state machine.State) {
	type outcome struct {
		action *machine.Action
		to     guardnet.PlaceID
	}
	added := map[outcome]bool{}
	for _, edge := range state.Edges {
		if o := (outcome{edge.Action, places[edge.To]}); !added[o] && !edge.Outdated {
			added[o] = true
			t := guardnet.Transition{Moves: []guardnet.Move{{From: places[s], To: places[edge.To]}}}
			if s == 0 && e.starting != noPlace {
				t = requiring(t, tokens(e.starting, guardnet.Equal, 0))
			}
			name := fmt.Sprint("line", state.At.Site.Pos.Line)
			e.addEdge(name, e.mindingCopies(name, t, edge), edge, false)
		}
	}
}

// allEnded also waits for the first values, which a process without steps does not.
func (e *Extraction) allEnded() guardnet.Cond {
	var running guardnet.Sum
	for i, class := range e.code.Classes {
		running = plus(running, 1, e.sum(class.Count))
		if end := slices.IndexFunc(e.system.Classes[i].States, func(s machine.State) bool { return s.At.Op == code.End }); end >= 0 {
			running = minus(running, guardnet.Count(e.states[i][end]))
		}
	}
	if e.starting != noPlace {
		running = plus(running, 1, guardnet.Count(e.starting))
	}
	return compare(minus(guardnet.Sum{}, running), guardnet.Equal, 0)
}

func requiring(t guardnet.Transition, conds ...guardnet.Cond) guardnet.Transition {
	t.When.Args = slices.Concat(t.When.Args, conds)
	return t
}

// addEdge completes t with what an edge tests and writes. Where the first
// values are set, the old ones are not those that the edge assumed.
func (e *Extraction) addEdge(name string, t guardnet.Transition, edge machine.Edge, first bool) {
	if e.err != nil {
		return
	}
	if site := edge.Trail.Site(); site != nil {
		t.Origin = guardnet.Origin{Line: site.Pos.Line, Statement: site.Text}
	}
	for _, bound := range edge.Guard {
		t = requiring(t, e.conditions(bound)...)
	}
	if e.overflow != noPlace {
		t = requiring(t, tokens(e.overflow, guardnet.Equal, 0))
	}
	if edge.Overflow != "" {
		t = setting(t, e.overflow, guardnet.Number(1))
	}
	cases := []guardnet.Transition{t}
	for _, w := range edge.Writes {
		if first && e.storage[w.Var].preset {
			continue
		} else if first {
			w.Change = code.Everything()
		}
		var next []guardnet.Transition
		for _, t := range cases {
			next = append(next, e.writing(t, w)...)
		}
		e.splitCost += (len(next) - 1) * len(edge.Writes)
		if cases = next; e.splitCost > maxSplitCost {
			e.err = machine.TooLarge(edge.Trail.Site(), maxSplitCost, "writes in the cases for the signs of its counters")
			return
		}
	}
	for _, t := range cases {
		t.Name, t.When = e.transitionNames.fresh(name), withoutTaken(t)
		e.steps[t.Name] = edge
		e.Net.Transitions = append(e.Net.Transitions, t)
	}
}

// withoutTaken returns the guard of t, less what taking its tokens implies.
func withoutTaken(t guardnet.Transition) guardnet.Cond {
	conds := slices.DeleteFunc(slices.Clone(t.When.Args), func(c guardnet.Cond) bool {
		return c.Op == guardnet.GreaterEqual && len(c.Sum.Params) == 0 && slices.ContainsFunc(t.Take, func(take guardnet.Tokens) bool {
			return take.Count >= c.Bound && slices.Equal(c.Sum.Places, guardnet.Count(take.Place).Places)
		})
	})
	switch len(conds) {
	case 0:
		return guardnet.Cond{}
	case 1:
		return conds[0]
	}
	return guardnet.AllOf(conds...)
}

func setting(t guardnet.Transition, place guardnet.PlaceID, value guardnet.Sum) guardnet.Transition {
	t.Set = append(slices.Clip(t.Set), guardnet.Assignment{Place: place, Value: value})
	return t
}

func adding(t guardnet.Transition, place guardnet.PlaceID, count int64) guardnet.Transition {
	if count > 0 {
		t.Give = append(slices.Clip(t.Give), guardnet.Tokens{Place: place, Count: count})
	} else {
		t.Take = append(slices.Clip(t.Take), guardnet.Tokens{Place: place, Count: -count})
	}
	return t
}

// writing returns t with a write, in as many cases as the sign of a counter needs.
func (e *Extraction) writing(t guardnet.Transition, w machine.Write) []guardnet.Transition {
	s, value := e.storage[w.Var], e.sum(w.Value)
	switch domain := e.Net.Places[s.place].Domain; {
	case domain != nil:
		t = setting(t, s.place, minus(value, guardnet.Number(domain.Min)))
	case s.below != noPlace && w.Change.Width() == 0:
		return shifting(t, s, w)
	case s.below != noPlace:
		return overwriting(t, s, value, w.Span)
	case w.Change.Width() == 0:
		t = adding(t, s.place, w.Change.Low)
	default:
		t = setting(t, s.place, value)
	}
	return []guardnet.Transition{t}
}

// shifting moves a counter of two places by a constant: it first empties the
// place on the side that it moves away from.
func shifting(t guardnet.Transition, s storage, w machine.Write) (cases []guardnet.Transition) {
	grows, shrinks, step, after := s.place, s.below, w.Change.Low, w.Span
	if step < 0 {
		grows, shrinks, step, after = shrinks, grows, -step, after.Times(code.Point(-1))
	}
	if after.High >= step {
		cases = append(cases, adding(requiring(t, tokens(shrinks, guardnet.LessEqual, 0)), grows, step))
	}
	if after.Low <= 0 {
		cases = append(cases, adding(t, shrinks, -step))
	}
	if after.Meet(code.Interval{Low: 1, High: step - 1}).Width() >= 0 {
		t = requiring(t, tokens(shrinks, guardnet.GreaterEqual, 1), tokens(shrinks, guardnet.LessEqual, step-1))
		t = setting(t, grows, minus(guardnet.Number(step), guardnet.Count(shrinks)))
		cases = append(cases, setting(t, shrinks, guardnet.Number(0)))
	}
	return cases
}

func overwriting(t guardnet.Transition, s storage, value guardnet.Sum, span code.Interval) []guardnet.Transition {
	above := setting(setting(t, s.place, value), s.below, guardnet.Number(0))
	below := setting(setting(t, s.below, minus(guardnet.Sum{}, value)), s.place, guardnet.Number(0))
	switch {
	case span.Low >= 0:
		return []guardnet.Transition{above}
	case span.High <= 0:
		return []guardnet.Transition{below}
	}
	return []guardnet.Transition{
		requiring(above, compare(value, guardnet.GreaterEqual, 0)),
		requiring(below, compare(value, guardnet.LessEqual, -1)),
	}
}
