// Package prog extracts guarded nets from parallel programs, after
// Westergaard, "Verifying Parallel Algorithms and Programs Using Coloured Petri
// Nets". A program has one net that shows all its labels and variables, and a
// smaller one for each formula.
package prog

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/prog/ast"
	"github.com/symcheck/symcheck/internal/prog/code"
	"github.com/symcheck/symcheck/internal/prog/machine"
	"github.com/symcheck/symcheck/internal/source"
)

// firstWindow is the Precision.Window of a program's own net, and the
// one to try first for a formula.
const firstWindow = 4

// Program is a program that has been read.
type Program struct {
	// Net tells every label and shared variable apart. Formulas are parsed
	// against it, and its Properties are the program's.
	Net *guardnet.Net
	// Notes says what was abstracted, and what looks like a slip.
	Notes []string

	name  string
	code  *code.Code
	whole *Extraction
	// formulaAt says where the file spells the formula of each property.
	formulaAt map[string]source.Pos
}

// Read parses, checks and extracts a program.
func Read(file *source.File) (*Program, error) {
	tree, err := ast.Parse(file)
	if err != nil {
		return nil, err
	}
	compiled, err := code.Compile(file, tree)
	if err != nil {
		return nil, err
	}
	p := &Program{name: source.Title(file.Name), code: compiled, formulaAt: map[string]source.Pos{}}
	p.whole, err = p.extract(context.Background(), view{
		observes: func(code.VarID) bool { return true },
		colour:   func(_ guardnet.ClassID, labels []string) string { return labelKey(labels) },
		fusion:   machine.FuseForced, Precision: Precision{Window: firstWindow}, namesLabels: true,
	})
	if err != nil {
		return nil, err
	}
	if len(p.whole.system.Before) == 0 {
		return nil, source.Errorf(tree.Before[0].Pos, "the statements before the start never finish").
			WithFix("look for an await that is false, or a loop without an end")
	}
	p.Net, p.Notes = p.whole.Net, compiled.Notes
	if reason := p.whole.Overflow(); reason != "" {
		p.Notes = append(p.Notes, reason+"; the net stops at "+code.OverflowName+" where it cannot follow, and no verdict rests on a run that gets there")
	}
	for _, d := range tree.Properties {
		p.formulaAt[d.Text] = d.FormulaPos
	}
	p.Net.Properties, err = withDeclared(p.defaultProperties(), tree.Properties)
	return p, err
}

// For returns the program with a Net that fuses no step that one of the
// formulas could tell. They must be parsed again for it.
func (p *Program) For(ctx context.Context, formulas []*ctl.Formula) (*Program, error) {
	v := p.whole.view
	for _, f := range formulas {
		v.fusion = min(v.fusion, fusionFor(f))
	}
	whole, err := p.extract(ctx, v)
	if err != nil {
		return nil, err
	}
	whole.Net.Properties = slices.Clone(p.Net.Properties)
	return &Program{Net: whole.Net, Notes: p.Notes, name: p.name, code: p.code, whole: whole, formulaAt: p.formulaAt}, nil
}

// Names lists what a formula may name.
func (p *Program) Names() (names []string) {
	for _, label := range p.whole.labelGroups() {
		names = append(names, label.Name)
	}
	for _, v := range p.code.Vars {
		if v.Kind != code.Local && !v.Private {
			names = append(names, v.Name)
		}
	}
	return names
}

// Formula returns the formula of one of the program's properties, as written.
// Errors point into the program.
func (p *Program) Formula(property guardnet.Property) (*ctl.Formula, error) {
	f, err := ctl.ParseProperty(p.Net, property)
	return f, p.formulaAt[property.Name].Locate(err)
}

func labelKey(labels []string) string { return strings.Join(labels, " ") }

// defaultProperties are the paper's, and the assertions.
func (p *Program) defaultProperties() (properties []guardnet.Property) {
	add := func(name, formula string) {
		properties = append(properties, guardnet.Property{Name: name, Formula: formula})
	}
	if p.code.Failed != code.NoVar {
		add("assertions", "not "+code.FailedName)
	}
	allEnded := code.EndName + " = " + p.code.Total
	add("no-deadlock", "deadlock => "+allEnded)
	endless := func(m *machine.Machine) bool {
		return !slices.ContainsFunc(m.States, func(s machine.State) bool { return s.At.Op == code.End })
	}
	if !slices.ContainsFunc(p.whole.system.Classes, endless) {
		add("no-strong-livelock", "AG EF "+allEnded)
		add("no-weak-livelock", fmt.Sprintf("%s >= 1 => AF %s", code.EndName, allEnded))
	}
	return properties
}

// withDeclared adds the program's own properties. One that has the name of a
// default takes its place.
func withDeclared(properties []guardnet.Property, declared []*ast.Property) ([]guardnet.Property, error) {
	var mistakes source.List
	lines := map[string]int{}
	defaults := len(properties)
	for _, d := range declared {
		if line, twice := lines[d.Text]; twice {
			mistakes.Errorf(d.Pos, "the property %q is already on line %d", d.Text, line).WithFix("rename one of them")
		}
		lines[d.Text] = d.Pos.Line
		property := guardnet.Property{Name: d.Text, Formula: d.Formula, Expect: d.Expect}
		if fair, ok := guardnet.ParseFairness(d.Fair); ok {
			property.Fair = &fair
		}
		if i := slices.IndexFunc(properties[:defaults], func(p guardnet.Property) bool { return p.Name == d.Text }); i >= 0 {
			properties[i] = property
		} else {
			properties = append(properties, property)
		}
	}
	return properties, mistakes.Err()
}

// Labels returns the states of Net at each label. It is empty if Net may
// overflow, since then a label that it never reaches may be reached all the same.
func (p *Program) Labels() []guardnet.Group {
	if p.whole.overflow != noPlace {
		return nil
	}
	return p.whole.labelGroups()
}

// Windows returns the windows to try in turn, with some parameters fixed. A
// wide one is cheap only if all are.
func (p *Program) Windows(set map[string]int64) []int64 {
	const widest = 1024
	windows := []int64{firstWindow, min(max(4*firstWindow, p.code.LargestNumber+firstWindow), widest)}
	free := func(param guardnet.Param) bool {
		_, fixed := set[param.Name]
		return !fixed && param.Min != param.Max
	}
	for window := 4 * windows[1]; window <= widest && !slices.ContainsFunc(p.Net.Params, free); window *= 4 {
		windows = append(windows, window)
	}
	return windows
}
