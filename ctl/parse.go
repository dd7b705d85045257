package ctl

import (
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/names"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/syntax"
)

// Parse reads a formula and looks up its names in net. The formula is as
// written; see AsRead. Errors point into the text, which they call "formula".
func Parse(net *guardnet.Net, text string) (*Formula, error) {
	file, err := source.Decode("formula", []byte(text))
	if err != nil {
		return nil, err
	}
	return parse(net, file)
}

// ParseProperty returns the formula of a net's property, as written.
func ParseProperty(net *guardnet.Net, p guardnet.Property) (*Formula, error) {
	if p.Never != nil {
		return Apply(AG, Apply(Not, Atom(net, *p.Never))), nil
	}
	return parse(net, &source.File{Name: "formula", Text: p.Formula})
}

func parse(net *guardnet.Net, file *source.File) (*Formula, error) {
	var errs source.List
	scope := names.NewScope(net, &errs)
	var f *Formula
	if e := scope.Parse(file.Text, file.At(0)); e != nil {
		f = resolve(scope, e)
	}
	if err := errs.Err(); err != nil {
		return nil, err
	}
	return f, nil
}

// Atom returns the formula that holds where cond does.
func Atom(net *guardnet.Net, cond guardnet.Cond) *Formula {
	text := net.CondString(cond)
	for len(cond.Args) == 1 && cond.Kind != guardnet.Not {
		cond = cond.Args[0]
	}
	if len(cond.Args) > 1 {
		text = "(" + text + ")"
	}
	return &Formula{Kind: Condition, Cond: cond, Text: text}
}

// operators gives the syntax of each kind but XIn and Condition.
var operators = [...]syntax.Kind{
	True: syntax.True, False: syntax.False, Deadlock: syntax.Deadlock,
	Not: syntax.Not, And: syntax.And, Or: syntax.Or, Implies: syntax.Implies,
	AG: syntax.AG, AF: syntax.AF, EG: syntax.EG, EF: syntax.EF, AX: syntax.AX, EX: syntax.EX,
	AU: syntax.AU, EU: syntax.EU,
}

func resolve(scope *names.Scope, e *syntax.Expr) *Formula {
	for kind, operator := range operators {
		if operator == e.Kind && Kind(kind) != XIn && Kind(kind) != Condition {
			f := Apply(Kind(kind))
			for _, arg := range e.Args {
				f.Args = append(f.Args, resolve(scope, arg))
			}
			return f
		}
	}
	states, cond, isX := scope.Atom(e)
	if isX {
		return &Formula{Kind: XIn, States: states, Text: e.String()}
	}
	return &Formula{Kind: Condition, Cond: cond, Text: e.String()}
}
