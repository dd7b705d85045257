package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/symcheck/symcheck/concrete"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/budget"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/tnet"
	"github.com/symcheck/symcheck/internal/tnet/decide"
	"github.com/symcheck/symcheck/symgraph"
)

// crosscheckStates bounds a crosscheck that has no Options.MaxStates, so that
// one of an unbounded net ends.
const crosscheckStates = 200_000

// Comparison is the outcome of a crosscheck at one size.
type Comparison struct {
	Parameters map[string]int64 `json:"parameters"`
	// Markings and Edges are the concrete explorer's counts.
	Markings int `json:"markings"`
	Edges    int `json:"edges"`
	// Graphs lists the kinds of symbolic graph, "exact" and "coarse", whose
	// instances were found to be the same.
	Graphs []string `json:"graphs"`
	// Verdicts lists the properties that were compared.
	Verdicts []VerdictPair `json:"verdicts"`
	// Difference names the first disagreement. One is a bug in symcheck.
	Difference string `json:"difference,omitempty"`
	// Limit says what kept the comparison from being complete.
	Limit string `json:"limit,omitempty"`
}

// VerdictPair is what the two sides say of a property at one size.
type VerdictPair struct {
	Name     string  `json:"name"`
	Symbolic Verdict `json:"symbolic"`
	Concrete Verdict `json:"concrete"`
}

// Crosschecker holds the symbolic side of a model against the concrete
// explorer, which shares no firing code with it. It builds the graphs and
// checks the properties for all sizes once, however many sizes it compares.
// It is not safe for concurrent use.
type Crosschecker struct {
	// model is the bare net of source.
	source, model *Model
	options       Options

	graphs  []*symgraph.Graph
	results map[int]Result
	threads *tnet.Net
	cache   decide.Cache
}

// NewCrosschecker returns a crosschecker. Options.Set is not read.
func NewCrosschecker(model *Model, options Options) *Crosschecker {
	options.Set, options.Certify, options.NoReduce = nil, false, false
	// Of a program, both sides must see the one net, not another for each property.
	return &Crosschecker{source: model, model: &Model{net: model.net}, options: options, results: map[int]Result{}}
}

func (c *Crosschecker) properties() ([]Property, error) {
	properties, err := c.source.Properties(c.options)
	if err != nil || c.source.program == nil {
		return properties, err
	}
	for i := range properties {
		query, err := c.source.program.Whole(properties[i].Formula)
		if err != nil {
			return nil, err
		}
		properties[i].Formula = query.Proving
	}
	return properties, nil
}

// At compares the markings, the edges and the verdict of each of the model's
// properties at one size, which set must fix. An error means bad input.
func (c *Crosschecker) At(ctx context.Context, set map[string]int64) (Comparison, error) {
	if err := c.source.guardedOnly("a crosscheck"); err != nil {
		return Comparison{}, err
	}
	values, err := c.model.values(set)
	if err != nil {
		return Comparison{}, err
	}
	properties, err := c.properties()
	if err != nil {
		return Comparison{}, err
	}
	outcome := Comparison{Parameters: parametersOf(c.model.net, values), Graphs: []string{}, Verdicts: []VerdictPair{}}
	err = c.compareGraphs(ctx, values, &outcome)
	for i := 0; i < len(properties) && err == nil && outcome.Difference == ""; i++ {
		err = c.compareVerdicts(ctx, i, properties[i], values, &outcome)
	}
	switch {
	case errors.Is(err, symgraph.ErrDamaged):
		outcome.Difference = err.Error()
	case errors.Is(err, ErrLimit):
		outcome.Limit = err.Error()
	case err != nil:
		return Comparison{}, err
	}
	return outcome, nil
}

func (c *Crosschecker) maxStates() int { return cmp.Or(c.options.MaxStates, crosscheckStates) }

// buildGraphs builds the coarse graph even if there is an exact one, since
// verdicts rest on that kind.
func (c *Crosschecker) buildGraphs(ctx context.Context) error {
	if c.graphs != nil {
		return nil
	}
	ctx, stop := budget.Within(ctx, cmp.Or(c.options.Timeout, defaultTimeout), c.options.MaxMemory)
	defer stop()
	g, err := symgraph.Build(ctx, c.model.net, symgraph.Options{})
	graphs := []*symgraph.Graph{g}
	if err == nil && g.Exact() {
		g, err = symgraph.BuildCoarse(ctx, c.model.net, symgraph.Options{})
		graphs = append(graphs, g)
	}
	if err == nil {
		c.graphs = graphs
	}
	return limitOf(ctx, err, 0)
}

func (c *Crosschecker) compareGraphs(ctx context.Context, values guardnet.Values, outcome *Comparison) error {
	if err := c.buildGraphs(ctx); err != nil {
		return err
	}
	ctx, stop := budget.Within(ctx, c.options.Timeout, c.options.MaxMemory)
	defer stop()
	explored, err := concrete.Explore(ctx, concrete.FromGuarded(c.model.net), values, concrete.Options{MaxStates: c.maxStates()})
	switch {
	case errors.Is(err, concrete.ErrLimit) && ctx.Err() == nil:
		return limitError{err.Error(), "--max-states sets the limit"}
	case err != nil && ctx.Err() == nil:
		return err
	case err != nil:
		return limitOf(ctx, err, 0)
	}
	outcome.Markings, outcome.Edges = explored.States(), explored.EdgeCount()
	for _, g := range c.graphs {
		kind := g.Kind()
		// Room for more, so that a marking too many can be named.
		instance, err := g.Instantiate(ctx, values, symgraph.InstanceOptions{MaxStates: 2*explored.States() + 1000})
		switch {
		case errors.Is(err, symgraph.ErrMaxStates) || errors.Is(err, symgraph.ErrInfinite):
			outcome.Difference = fmt.Sprintf("the %s graph has far more markings than the explorer's %d", kind, explored.States())
		case err != nil:
			return limitOf(ctx, err, 0)
		default:
			outcome.Difference = firstDifference(c.model.net, "the "+kind+" graph", instance, explored)
		}
		if outcome.Difference != "" {
			return nil
		}
		outcome.Graphs = append(outcome.Graphs, kind)
	}
	return nil
}

func (c *Crosschecker) compareVerdicts(ctx context.Context, i int, property Property, values guardnet.Values, outcome *Comparison) error {
	pair := VerdictPair{Name: property.Name}
	var err error
	if pair.Symbolic, err = c.symbolicVerdict(ctx, i, property, outcome.Parameters); err != nil {
		return err
	}
	pair.Concrete = c.concreteVerdict(ctx, property, values)
	outcome.Verdicts = append(outcome.Verdicts, pair)
	switch {
	case ctx.Err() != nil:
		return limitOf(ctx, ctx.Err(), 0)
	case pair.Symbolic == Unknown || pair.Concrete == Unknown:
		outcome.Limit = cmp.Or(outcome.Limit, "one side could not decide "+property.Name)
	case pair.Symbolic != pair.Concrete:
		outcome.Difference = fmt.Sprintf("%s %s by the symbolic check, but %s in the explorer", property.Name, pair.Symbolic, pair.Concrete)
	}
	return nil
}

// symbolicVerdict reads the verdict at one size off the answer for all. Where
// that is silent, as it is on most values of several parameters, it asks.
func (c *Crosschecker) symbolicVerdict(ctx context.Context, i int, property Property, size map[string]int64) (Verdict, error) {
	all, known := c.results[i]
	if !known {
		var err error
		if all, err = CheckProperty(ctx, c.model, property, c.options); err != nil {
			return Unknown, err
		}
		c.results[i] = all
	}
	has := func(r Range) bool { return r.Contains(size[all.Parameter]) }
	switch {
	case slices.ContainsFunc(all.Fails, has) || all.Counterexample != nil && maps.Equal(all.Counterexample.Parameters, size):
		return Fails, nil
	case slices.ContainsFunc(all.Holds, has) || all.Verdict == Holds:
		return Holds, nil
	}
	options := c.options
	options.Set, options.MaxStates = size, c.maxStates()
	one, err := CheckProperty(ctx, c.model, property, options)
	return one.Verdict, err
}

func (c *Crosschecker) concreteVerdict(ctx context.Context, property Property, values guardnet.Values) Verdict {
	ctx, stop := budget.Within(ctx, c.options.Timeout, c.options.MaxMemory)
	defer stop()
	if c.threads == nil {
		c.threads = tnet.FromGuarded(c.model.net)
	}
	q := decide.Query{
		Net: c.threads, Values: values, Formula: property.Formula,
		Fair: *cmp.Or(property.Fair, &c.options.Fair), Cache: &c.cache,
	}
	// The markings are known to be few enough, and X only multiplies them by its states.
	switch decide.Check(ctx, q).Truth {
	case label.True:
		return Holds
	case label.False:
		return Fails
	}
	return Unknown
}
