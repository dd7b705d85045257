package prog

import (
	"context"
	"fmt"
	"slices"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/prog/code"
	"github.com/symcheck/symcheck/internal/source"
)

// Query is a formula about a program, put to a net that is reduced for it.
type Query struct {
	*Extraction
	// If Proving holds of the net then the formula holds of the program, and if
	// Refuting fails then it fails. Without an Overflow they are one formula.
	Proving, Refuting *ctl.Formula
}

// Query extracts a net for a formula that was parsed against p.Net.
func (p *Program) Query(ctx context.Context, f *ctl.Formula, fair guardnet.Fairness, precision Precision) (*Query, error) {
	seen, err := p.observe(f)
	if err != nil {
		return nil, err
	}
	e, err := p.extract(ctx, view{observes: seen.variable, colour: seen.colour, fusion: fusionFor(f), fair: fair, Precision: precision})
	if err != nil {
		return nil, err
	}
	return seen.query(e, f), nil
}

// Whole puts a formula to p.Net itself, which may overflow or start with a choice.
func (p *Program) Whole(f *ctl.Formula) (*Query, error) {
	seen, err := p.observe(f)
	if err != nil {
		return nil, err
	}
	return seen.query(p.whole, f), nil
}

// Overflow says why p.Net cannot follow some step. It is empty if that net is exact.
func (p *Program) Overflow() string { return p.whole.Overflow() }

// observation is what a formula sees of the program's own net.
type observation struct {
	whole *Extraction
	// weights spells, for a place, the atoms that count it and how.
	weights map[guardnet.PlaceID]string
	// examples holds a state of the net for each set of labels.
	examples  map[labelled]guardnet.PlaceID
	variables map[guardnet.PlaceID]code.VarID
	atoms     int
}

type labelled struct {
	class  guardnet.ClassID
	labels string
}

func (p *Program) observe(f *ctl.Formula) (*observation, error) {
	o := &observation{
		whole: p.whole, weights: map[guardnet.PlaceID]string{},
		examples: map[labelled]guardnet.PlaceID{}, variables: map[guardnet.PlaceID]code.VarID{},
	}
	o.formula(f)
	for v, s := range p.whole.storage {
		if !p.code.Vars[v].Private {
			o.variables[s.place] = v
		}
	}
	for place := range guardnet.PlaceID(len(p.Net.Places)) {
		labels := p.whole.labels[place]
		key := labelled{p.Net.Places[place].Class, labelKey(labels)}
		example, seen := o.examples[key]
		switch _, isVariable := o.variables[place]; {
		case isVariable:
		case len(labels) > 0 && !seen:
			o.examples[key] = place
		case len(labels) == 0 && o.weights[place] != "":
			return nil, madeUp(p.Net.Places[place].Name)
		case len(labels) > 0 && o.weights[place] > o.weights[example]:
			return nil, madeUp(p.Net.Places[place].Name)
		case len(labels) > 0 && o.weights[place] < o.weights[example]:
			return nil, madeUp(p.Net.Places[example].Name)
		}
	}
	return o, nil
}

func madeUp(name string) error {
	return source.Errorf(source.Pos{}, "%q is a name that extraction made up", name).
		WithFix("name labels, End and shared variables; to name a statement, put a label before it, as in cs: x := 1")
}

func (o *observation) formula(f *ctl.Formula) {
	o.sum(guardnet.Count(f.States...))
	o.cond(&f.Cond)
	for _, arg := range f.Args {
		o.formula(arg)
	}
}

func (o *observation) cond(c *guardnet.Cond) {
	o.sum(c.Sum)
	for i := range c.Args {
		o.cond(&c.Args[i])
	}
}

func (o *observation) sum(s guardnet.Sum) {
	o.atoms++
	for _, t := range s.Places {
		o.weights[t.ID] += fmt.Sprintf("%d:%d ", o.atoms, t.Coef)
	}
}

func (o *observation) variable(v code.VarID) bool {
	s, shared := o.whole.storage[v]
	return shared && o.weights[s.place] != ""
}

func (o *observation) colour(class guardnet.ClassID, labels []string) string {
	if len(labels) == 0 {
		return ""
	}
	return o.weights[o.examples[labelled{class, labelKey(labels)}]]
}

// translator rewrites a formula for another net of the same program.
type translator struct {
	*Extraction
	// images gives what each place of the program's own net adds to a sum. Of
	// the states with the same labels, one stands for all.
	images map[guardnet.PlaceID]guardnet.Sum
}

func (o *observation) query(e *Extraction, f *ctl.Formula) *Query {
	t := &translator{Extraction: e, images: map[guardnet.PlaceID]guardnet.Sum{}}
	states := map[guardnet.PlaceID][]guardnet.PlaceID{}
	for place := range guardnet.PlaceID(len(e.labels)) {
		if labels := e.labels[place]; len(labels) > 0 {
			example := o.examples[labelled{e.Net.Places[place].Class, labelKey(labels)}]
			states[example] = append(states[example], place)
		}
	}
	for example, places := range states {
		t.images[example] = guardnet.Count(places...)
	}
	for place := range o.weights {
		if v, ok := o.variables[place]; ok {
			image := e.value(v)
			image.Const = 0 // both nets store a variable less the same least value
			t.images[place] = image
		}
	}
	q := &Query{Extraction: e, Proving: t.started(t.formula(f, false))}
	if q.Refuting = q.Proving; e.overflow != noPlace {
		q.Refuting = t.started(t.formula(f, true))
	}
	return q
}

// formula takes every atom to be true after an overflow if hopeful, and false
// if not. A negation swaps the two.
func (t *translator) formula(f *ctl.Formula, hopeful bool) *ctl.Formula {
	g := &ctl.Formula{Kind: f.Kind, Text: f.Text, Cond: t.cond(f.Cond)}
	for _, term := range t.image(guardnet.Count(f.States...)).Places {
		g.States = append(g.States, term.ID)
	}
	for i, arg := range f.Args {
		negated := f.Kind == ctl.Not || f.Kind == ctl.Implies && i == 0
		g.Args = append(g.Args, t.formula(arg, hopeful != negated))
	}
	if t.overflow == noPlace {
		return g
	}
	return t.hedged(g, hopeful)
}

// hedged settles f where the net has overflowed. Such a state is dead, so that
// every operator but EX and AX passes the value of its atoms through.
func (t *translator) hedged(f *ctl.Formula, hopeful bool) *ctl.Formula {
	overflow, exact := tokens(t.overflow, guardnet.Equal, 1), tokens(t.overflow, guardnet.Equal, 0)
	switch {
	case f.Kind == ctl.EX && hopeful:
		return ctl.Apply(ctl.Or, f, ctl.Apply(ctl.EF, ctl.Atom(t.Net, overflow)))
	case f.Kind == ctl.AX && !hopeful:
		return ctl.Apply(ctl.And, f, ctl.Apply(ctl.AG, ctl.Atom(t.Net, exact)))
	case len(f.Args) > 0:
	case f.Kind == ctl.Condition && hopeful:
		f.Cond = guardnet.AnyOf(f.Cond, overflow)
	case f.Kind == ctl.Condition:
		f.Cond = guardnet.AllOf(f.Cond, exact)
	case f.Kind == ctl.Deadlock && hopeful:
		return ctl.Apply(ctl.Or, f, &ctl.Formula{Kind: ctl.Condition, Cond: t.aboutToOverflow(), Text: code.OverflowName})
	case hopeful:
		return ctl.Apply(ctl.Or, f, ctl.Atom(t.Net, overflow))
	default:
		return ctl.Apply(ctl.And, f, ctl.Atom(t.Net, exact))
	}
	return f
}

// aboutToOverflow holds where the net takes a step that the program, which
// may meet a false await further on in it, perhaps cannot take.
func (t *translator) aboutToOverflow() guardnet.Cond {
	var steps []guardnet.Cond
	for id, transition := range t.Net.Transitions {
		if t.steps[transition.Name].Overflow != "" {
			steps = append(steps, t.Net.Enabled(guardnet.TransitionID(id)))
		}
	}
	return guardnet.AnyOf(steps...)
}

// started reads f after every choice of first values, and not before.
func (t *translator) started(f *ctl.Formula) *ctl.Formula {
	if t.starting == noPlace {
		return f
	}
	waiting := ctl.Atom(t.Net, tokens(t.starting, guardnet.GreaterEqual, 1))
	if f.Kind == ctl.AG {
		return ctl.Apply(ctl.AG, ctl.Apply(ctl.Or, waiting, f.Args[0]))
	}
	wrong := ctl.Apply(ctl.And, ctl.Apply(ctl.Not, waiting), ctl.Apply(ctl.Not, f))
	return ctl.Apply(ctl.Not, ctl.Apply(ctl.EU, waiting, wrong))
}

func (t *translator) cond(c guardnet.Cond) guardnet.Cond {
	c.Sum, c.Args = t.image(c.Sum), slices.Clone(c.Args)
	for i := range c.Args {
		c.Args[i] = t.cond(c.Args[i])
	}
	return c
}

func (t *translator) image(s guardnet.Sum) guardnet.Sum {
	image := guardnet.Sum{Params: s.Params, Const: s.Const}
	for _, term := range s.Places {
		image = plus(image, term.Coef, t.images[term.ID]) // images are disjoint, with coefficients ±1
	}
	return image
}
