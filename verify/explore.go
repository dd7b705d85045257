package verify

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/budget"
	"github.com/symcheck/symcheck/internal/counting"
	"github.com/symcheck/symcheck/internal/engine"
	"github.com/symcheck/symcheck/internal/explicit"
	"github.com/symcheck/symcheck/internal/label"
)

// StateSpace reports on the states of a model at one size. If it is not
// Complete, its figures are of the states found before the exploration stopped.
type StateSpace struct {
	Model      string           `json:"model"`
	Parameters map[string]int64 `json:"parameters"`
	States     int64            `json:"states"`
	Edges      int64            `json:"edges"`
	// Dead counts the states in which no step is possible.
	Dead     int64 `json:"dead"`
	Complete bool  `json:"complete"`
	// Reason says what stopped the exploration, and Hint how to get further.
	Reason string  `json:"reason,omitempty"`
	Hint   string  `json:"hint,omitempty"`
	Bounds []Bound `json:"bounds"`
	// NeverFire lists the transitions that have no edge.
	NeverFire []string `json:"never_fire"`
	// Home reports whether the initial state can be reached again from every
	// state. It is nil if that is not known.
	Home *bool `json:"home"`

	graph    *explicit.Graph
	captions explicit.Captions
}

// Bound is the fewest and the most tokens on a place, or the least and the
// greatest value of a variable.
type Bound struct {
	Place string `json:"place"`
	Min   int64  `json:"min"`
	Max   int64  `json:"max"`
	// MinName and MaxName spell those values of a boolean or an enumeration.
	MinName string `json:"min_name,omitempty"`
	MaxName string `json:"max_name,omitempty"`
}

// Explore builds the state space of a model, whose every parameter Options.Set
// must fix. States that differ only in which process is where count as one,
// unless Options.NoReduce is set. An error means bad input; a limit, or the end
// of ctx, gives an incomplete space.
func Explore(ctx context.Context, model *Model, options Options) (*StateSpace, error) {
	values, err := model.values(options.Set)
	if err != nil {
		return nil, err
	}
	ctx, stop := budget.Within(ctx, options.Timeout, options.MaxMemory)
	defer stop()
	var space *StateSpace
	if model.threads != nil || options.NoReduce {
		space, err = exploreThreads(ctx, model, values, options)
	} else {
		space, err = exploreCounts(ctx, model.net, values, options)
	}
	if err != nil {
		return nil, err
	}
	space.Model, space.Parameters = model.Name(), parametersOf(model.net, values)
	return space, nil
}

func exploreCounts(ctx context.Context, net *guardnet.Net, values guardnet.Values, options Options) (*StateSpace, error) {
	counts, err := counting.NewSpace(net, values, guardnet.NoClass, nil)
	if err != nil {
		return nil, err
	}
	survey := counts.Survey(ctx, counting.Limits{MaxStates: options.MaxStates, Progress: options.Progress})
	if err := escapeAmong(ctx, net, values, counts, survey.Graph.Size()); err != nil {
		return nil, err
	}
	space := stateSpaceOf(ctx, survey.Graph, countCaptions{net, counts}, survey.Err)
	if errors.Is(survey.Err, counting.ErrMaxStates) && options.MaxStates > 0 {
		space.stoppedAt(options.MaxStates)
	}
	for p := range net.Places {
		space.Bounds = append(space.Bounds, boundOf(&net.Places[p], survey.Least[p], survey.Most[p]))
	}
	for t, fired := range survey.Fired {
		if !fired {
			space.NeverFire = append(space.NeverFire, net.Transitions[t].Name)
		}
	}
	return space, nil
}

// escapeAmong returns an error if, in one of the states explored, a step would
// put a variable outside its range. The graph lacks that step, and so misleads.
func escapeAmong(ctx context.Context, net *guardnet.Net, values guardnet.Values, counts *counting.Space, states int) error {
	c := check{net: net}
	inRange := c.inRange()
	if inRange == nil {
		return nil
	}
	outcome := counts.Check(ctx, counting.Query{Formula: inRange, MaxStates: states, Provisional: true})
	if outcome.Truth != label.False {
		return nil
	}
	return c.rangeError(&engine.Witness{Values: values, Run: outcome.Run})
}

// stateSpaceOf fills in all that the graph alone tells. The error, if not nil,
// is what stopped the exploration.
func stateSpaceOf(ctx context.Context, graph *explicit.Graph, captions explicit.Captions, stopped error) *StateSpace {
	space := &StateSpace{
		States: int64(graph.Size()), Edges: int64(graph.EdgeCount()), Dead: int64(graph.Dead().Count()),
		Complete: graph.Complete(), Bounds: []Bound{}, NeverFire: []string{}, graph: graph, captions: captions,
	}
	if home := graph.Home(ctx); home != label.Unknown {
		space.Home = new(home == label.True)
	}
	if stopped != nil && errors.Is(stopped, context.Cause(ctx)) {
		space.Reason, space.Hint = budget.Reason(ctx), budget.Hint(ctx)
	} else if stopped != nil {
		space.Reason = stopped.Error()
	}
	return space
}

func (s *StateSpace) stoppedAt(maxStates int) {
	s.Reason, s.Hint = fmt.Sprintf("the limit of %d states was reached", maxStates), "allow more states with --max-states"
}

func boundOf(place *guardnet.Place, least, most int64) Bound {
	bound := Bound{Place: place.Name, Min: least, Max: most}
	if d := place.Domain; d != nil {
		bound.Min, bound.Max = d.Min+least, d.Min+most
		if d.Names != nil {
			bound.MinName, bound.MaxName = d.Value(least), d.Value(most)
		}
	}
	return bound
}

// DOT draws, for Graphviz, the most states that lie nearest to the initial one,
// or all if most is 0. The note is empty unless states are left out.
func (s *StateSpace) DOT(most int) (dot, note string) {
	if most > 0 && int64(most) < s.States {
		note = fmt.Sprintf("Only the first %d of %d states are drawn; dashed ones have more steps.", most, s.States)
	} else if !s.Complete {
		note = "The exploration is not complete; dashed states may have more steps."
	}
	return s.graph.DOT(s.Model, s.captions, most), note
}

type countCaptions struct {
	net   *guardnet.Net
	space *counting.Space
}

// NodeCaption lists the occupied states of processes, then the shared places
// with tokens and the variables.
func (c countCaptions) NodeCaption(n explicit.Node) string {
	var states, shared []string
	for p, count := range c.space.Marking(n) {
		switch place := &c.net.Places[p]; {
		case place.Domain != nil:
			shared = append(shared, place.Name+" = "+spellValue(place, count))
		case count != 0 && place.Class == guardnet.NoClass:
			shared = append(shared, place.Name+": "+spellValue(place, count))
		case count != 0:
			states = append(states, place.Name+": "+spellValue(place, count))
		}
	}
	return strings.TrimSpace(inRows(states) + "\n" + inRows(shared))
}

// inRows joins items with commas, a few to a line.
func inRows(items []string) string {
	var rows []string
	for row := range slices.Chunk(items, 4) {
		rows = append(rows, strings.Join(row, ", "))
	}
	return strings.Join(rows, "\n")
}

func (c countCaptions) ArcCaption(arc explicit.Arc) string {
	return c.net.Transitions[c.space.Transition(arc)].Name
}
