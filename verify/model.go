package verify

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/guardnet/pnml"
	"github.com/symcheck/symcheck/internal/engine"
	"github.com/symcheck/symcheck/internal/outline"
	"github.com/symcheck/symcheck/internal/prog"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/tnet"
)

// Model is a guarded net, a t-net or a program, ready to be checked.
type Model struct {
	// Notes lists what the reader assumed, abstracted or found suspect.
	Notes []string

	// net is the model or, for a t-net, only the names that formulas may use.
	net *guardnet.Net
	// threads is nil unless the model is a t-net.
	threads *tnet.Net
	// source is the text that the model was read from.
	source string
	// document is nil unless the model is PNML, whose ids it keeps.
	document *pnml.Document
	// program is nil unless the model is one. Its checks extract nets of their own.
	program *prog.Program
	// memo keeps what the checks of one model share.
	memo memo
}

// Property is a formula, as it is read in the initial state, with its name.
type Property struct {
	Name    string
	Formula *ctl.Formula
	// Fair is nil unless the property sets its own fairness.
	Fair *guardnet.Fairness
}

// Check checks a formula, or the model's property of that name, for every
// value of the parameters that the options leave free. See CheckProperty.
func Check(ctx context.Context, model *Model, formula string, options Options) (Result, error) {
	property, err := model.Property(formula, options)
	if err != nil {
		return Result{}, err
	}
	return CheckProperty(ctx, model, property, options)
}

// Name returns the model's own name, or else its file's.
func (m *Model) Name() string { return m.net.Name }

// Source returns the text that the model was read from, if any, as UTF-8.
func (m *Model) Source() string { return m.source }

// StateMachine draws for Graphviz the states of each class of process and the
// transitions between them. The caption says how to read it and what is left
// out. The drawing is empty if no process ever moves.
func (m *Model) StateMachine() (dot, caption string) {
	drawing := outline.OfNet(m.net)
	if m.threads != nil {
		drawing = outline.OfThreads(m.threads)
	}
	return drawing.DOT(), drawing.Caption()
}

// Parameters returns the model's parameters with their bounds.
func (m *Model) Parameters() []guardnet.Param { return slices.Clone(m.net.Params) }

// Properties returns the properties that come with the model, in its order.
func (m *Model) Properties(options Options) ([]Property, error) {
	var mistakes source.List
	properties := make([]Property, len(m.net.Properties))
	for i, declared := range m.net.Properties {
		var err error
		properties[i], err = m.declared(declared, options)
		mistakes.Add(err)
	}
	if err := mistakes.Err(); err != nil {
		return nil, err
	}
	return properties, nil
}

// Property reads a formula, which gives a property without a name. Text that
// is no formula may be the name of a property that comes with the model.
func (m *Model) Property(text string, options Options) (Property, error) {
	formula, err := ctl.Parse(m.net, text)
	if err == nil {
		return Property{Formula: asRead(formula, options)}, nil
	}
	var names []string
	for _, declared := range m.net.Properties {
		if declared.Name == text {
			return m.declared(declared, options)
		}
		names = append(names, declared.Name)
	}
	if meant, ok := source.Nearest(text, names); ok && !strings.ContainsAny(text, " <=>") {
		err = source.Errorf(source.Pos{}, "%q is neither a formula nor a property of %s", text, m.Name()).
			WithFix("did you mean the property %q?", meant)
	}
	return Property{}, m.withProgramNames(err)
}

func (m *Model) declared(p guardnet.Property, options Options) (Property, error) {
	formula, err := m.formulaOf(p)
	if err != nil {
		return Property{}, m.withProgramNames(err)
	}
	return Property{Name: p.Name, Formula: asRead(formula, options), Fair: p.Fair}, nil
}

func (m *Model) formulaOf(p guardnet.Property) (*ctl.Formula, error) {
	if m.program != nil {
		return m.program.Formula(p)
	}
	return ctl.ParseProperty(m.net, p)
}

func asRead(formula *ctl.Formula, options Options) *ctl.Formula {
	if options.Initial {
		return formula
	}
	return formula.AsRead()
}

// Admits returns an error unless set, an Options.Set, gives parameters of the
// model values within their bounds. If it fixes them all, they must also meet
// the model's assumptions.
func (m *Model) Admits(set map[string]int64) error {
	values := make(guardnet.Values, len(m.net.Params))
	for _, name := range slices.Sorted(maps.Keys(set)) {
		i := slices.IndexFunc(m.net.Params, func(p guardnet.Param) bool { return p.Name == name })
		if i < 0 {
			return m.noParameter(name)
		}
		switch p, value := m.net.Params[i], set[name]; {
		case value < p.Min:
			return fmt.Errorf("%s = %d is not allowed: %s asks for %[1]s ≥ %[4]d", name, value, m.Name(), p.Min)
		case value > p.Max:
			return fmt.Errorf("%s = %d is not allowed: %s asks for %[1]s ≤ %[4]d", name, value, m.Name(), p.Max)
		}
		values[i] = set[name]
	}
	if len(set) < len(values) {
		return nil
	}
	if !m.net.Assume.Holds(nil, values) {
		return fmt.Errorf("these values are not allowed: %s assumes %s", m.Name(), m.net.CondString(m.net.Assume))
	}
	if _, fits := m.net.Initial(values); !fits {
		return fmt.Errorf("these values are too large: the initial marking of %s overflows", m.Name())
	}
	if allowed := m.net.Allowed(); !allowed.Holds(nil, values) {
		return fmt.Errorf("these values are not allowed: a place of %s would start below zero", m.Name())
	}
	return nil
}

func (m *Model) noParameter(name string) error {
	var names []string
	for _, p := range m.net.Params {
		names = append(names, p.Name)
	}
	mistake := source.Errorf(source.Pos{}, "%s has no parameter %q", m.Name(), name)
	if len(names) == 0 {
		return mistake.WithFix("it has none at all, so set nothing")
	}
	return mistake.WithFix("it has %s", source.Choices(names))
}

// values returns the value of every parameter, all of which set must fix.
func (m *Model) values(set map[string]int64) (guardnet.Values, error) {
	if err := m.Admits(set); err != nil {
		return nil, err
	}
	values := make(guardnet.Values, len(m.net.Params))
	for i, p := range m.net.Params {
		value, fixed := set[p.Name]
		if !fixed {
			value = min(max(p.Min, 2), p.Max)
		}
		values[i] = value
	}
	if len(set) == len(values) {
		return values, nil
	}
	if allowed := m.net.Allowed(); !allowed.Holds(nil, values) {
		copy(values, engine.LeastValues(narrowed(m.net, set)))
	}
	example := make([]string, len(values))
	for i, p := range m.net.Params {
		example[i] = fmt.Sprintf("%s=%d", p.Name, values[i])
	}
	flag := "--set " + strings.Join(example, ",")
	if len(values) == 1 {
		flag = fmt.Sprintf("--n %d", values[0])
	}
	return nil, source.Errorf(source.Pos{}, "this needs a value for every parameter of %s", m.Name()).
		WithFix("fix the size, as in %s", flag)
}
