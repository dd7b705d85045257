package prog

import (
	"context"
	"fmt"
	"slices"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/prog/code"
	"github.com/symcheck/symcheck/internal/prog/machine"
)

// YAML writes a net that shows all the labels and variables of the program.
// A property that holds of it holds of the program. The caveats, which are
// comments in it too, say where other formulas need care.
func (p *Program) YAML(ctx context.Context) (text []byte, caveats []string, err error) {
	formulas := make([]*ctl.Formula, len(p.Net.Properties))
	for i, property := range p.Net.Properties {
		f, err := p.Formula(property)
		if err != nil {
			return nil, nil, err
		}
		formulas[i] = f.AsRead()
	}
	own, err := p.For(ctx, formulas)
	if err != nil {
		return nil, nil, err
	}
	e := own.whole
	caveats = slices.Concat(e.renameSigned(), e.stateCaveats())
	for i, f := range formulas {
		seen, err := p.observe(f)
		if err != nil {
			return nil, nil, err
		}
		if len(caveats) > 0 {
			e.Net.Properties[i].Formula = respelt(e.Net, seen.query(e, f).Proving).String()
		}
		if e.overflow != noPlace {
			e.Net.Properties[i].Expect = ""
		}
	}
	if e.fusion != machine.FuseNone {
		caveats = append(caveats, "local steps are fused, so a formula that counts steps (EX, AX) or says when a deadlock comes "+
			"may get another verdict on the net; make it a property of the program to prevent that")
	}
	header := fmt.Appendf(nil, "# The net that symcheck extracts from the program %q.\n", p.name)
	for _, note := range slices.Concat(p.code.Notes, caveats) {
		header = fmt.Appendf(header, "# - %s\n", note)
	}
	text, err = e.Net.YAML()
	return append(header, text...), caveats, err
}

// renameSigned takes its name from each counter that may be negative, so that
// "x >= 0" is refused for the net, where it would hold.
func (e *Extraction) renameSigned() (caveats []string) {
	for v := range e.system.Signed.All() {
		s := e.storage[code.VarID(v)]
		above, name := &e.Net.Places[s.place], e.code.Vars[v].Name
		above.Name = e.names.fresh(above.Name + "_above")
		caveats = append(caveats, fmt.Sprintf("%s may be negative; in a formula about the net, write it as %s - %s", name, above.Name, e.Net.Places[s.below].Name))
	}
	return caveats
}

// stateCaveats tell of the states of the net that are not states of the program.
func (e *Extraction) stateCaveats() (caveats []string) {
	if e.starting != noPlace {
		caveats = append(caveats, fmt.Sprintf("the net chooses the first values in a step of its own, before which %s = 1; "+
			"its properties allow for that, and other formulas must", e.Net.Places[e.starting].Name))
	}
	if e.overflow != noPlace {
		caveats = append(caveats, fmt.Sprintf("the net is not exact: %s, and there it sets %s and stops; its properties count that as a failure, "+
			"and any other verdict is about the program only at sizes where \"not %[2]s\" holds", e.Overflow(), code.OverflowName))
	}
	return caveats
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
