package prog

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/prog/code"
	"github.com/symcheck/symcheck/internal/prog/machine"
)

// YAML writes a net that shows all the labels and variables of the program,
// with the notes as comments. A property that holds of it holds of the program.
func (p *Program) YAML(ctx context.Context) ([]byte, error) {
	v := p.whole.view
	formulas := make([]*ctl.Formula, len(p.Net.Properties))
	for i, property := range p.Net.Properties {
		f, err := ctl.ParseAt(p.Net, property.Formula, property.Pos)
		if err != nil {
			return nil, err
		}
		formulas[i] = f.AsRead()
		v.fusion = min(v.fusion, fusionFor(formulas[i]))
	}
	e, err := p.extract(ctx, v)
	if err != nil {
		return nil, err
	}
	caveats := e.caveats()
	e.Net.Properties = slices.Clone(p.Net.Properties)
	for i, f := range formulas {
		seen, err := p.observe(f)
		if err != nil {
			return nil, err
		}
		if len(caveats) > 0 {
			e.Net.Properties[i].Formula = respelt(e.Net, seen.query(e, f).Proving).String()
		}
		if e.overflow != noPlace {
			e.Net.Properties[i].Expect = ""
		}
	}
	var header strings.Builder
	fmt.Fprintf(&header, "# The net that symcheck extracts from the program %q.\n", p.name)
	if v.fusion != machine.FuseNone {
		header.WriteString("# Local steps are fused, so EX and AX count other steps here than in the program.\n")
	}
	for _, note := range slices.Concat(p.code.Notes, caveats) {
		fmt.Fprintf(&header, "# - %s\n", note)
	}
	text, err := e.Net.YAML()
	return append([]byte(header.String()), text...), err
}

// caveats say where a formula about the program needs rewriting for the net.
func (e *Extraction) caveats() (notes []string) {
	name := func(place guardnet.PlaceID) string { return e.Net.Places[place].Name }
	for v := range e.system.Signed.All() {
		s := e.storage[code.VarID(v)]
		notes = append(notes, fmt.Sprintf("the program's %s may be negative; in a formula, write it as %[1]s - %s", name(s.place), name(s.below)))
	}
	if e.starting != noPlace {
		notes = append(notes, fmt.Sprintf("the variables have their first values only once %s is empty", name(e.starting)))
	}
	if e.overflow != noPlace {
		notes = append(notes, fmt.Sprintf("%s; where the net cannot follow, it sets %s and stops, so a property may fail for that reason alone",
			e.Overflow(), name(e.overflow)))
	}
	return notes
}

// respelt spells the conditions of a translated formula as the net has them.
func respelt(net *guardnet.Net, f *ctl.Formula) *ctl.Formula {
	if f.Kind == ctl.Condition {
		return ctl.Atom(net, f.Cond)
	}
	for i, arg := range f.Args {
		f.Args[i] = respelt(net, arg)
	}
	return f
}
