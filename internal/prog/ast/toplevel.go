package ast

import (
	"slices"
	"strings"
)

func (p *parser) topLevel() {
	next := p.peek()
	named := next.kind == word && next.pos.Line == p.token.pos.Line
	switch {
	case p.at("proc"):
		p.procedure()
	case p.at("define", "const") && named:
		p.define()
	case p.at("param") && named:
		for p.accept("param", ",") {
			p.program.Params = append(p.program.Params, p.name("a parameter's name"))
		}
	case p.at("property") && named:
		p.property()
	case next.text == "of" && (p.atName() || p.token.kind == number):
		p.starts(p.start())
	case p.at("bool", "int"):
		p.program.Before = append(p.program.Before, p.declaration(&p.program.Shared)...)
	default:
		p.topLevelStatement()
	}
}

func (p *parser) topLevelStatement() {
	switch s := p.statement(); {
	case s.Kind == Do && p.at("||"):
		p.starts(&Start{Call: s.Expr})
	case len(p.program.Starts) > 0:
		p.program.After = append(p.program.After, s)
	default:
		p.program.Before = append(p.program.Before, s)
	}
}

func (p *parser) starts(first *Start) {
	if len(p.program.Starts) > 0 {
		p.fail(first.Call.Pos, "join them with ||, as in N of f() || g()", "processes are started in two places")
	}
	p.program.Starts = append(p.program.Starts, first)
	for p.accept("||") {
		p.program.Starts = append(p.program.Starts, p.start())
	}
}

func (p *parser) start() *Start {
	start := &Start{}
	if p.peek().text == "of" {
		if start.Count = p.primary(); start.Count.Kind != Number && start.Count.Kind != Var {
			p.fail(start.Count.Pos, "write N of f()", "expected a name or a number before \"of\"")
		}
		p.accept("of")
	}
	start.Call = &Expr{Kind: Call, Name: p.name("a procedure to start")}
	if !p.at("(") {
		p.expected("\"(\"", "write "+start.Call.Text+"()")
	}
	start.Call.Args = p.arguments()
	return start
}

// startLastCall reads a lone f() as one process, if nothing else starts any.
func (p *Program) startLastCall() {
	if len(p.Starts) > 0 {
		return
	}
	isProc := map[string]bool{}
	for _, proc := range p.Procs {
		isProc[proc.Text] = true
	}
	for i, s := range slices.Backward(p.Before) {
		if s.Kind == Do && isProc[s.Expr.Text] {
			p.Starts, p.Before, p.After = []*Start{{Call: s.Expr}}, p.Before[:i], p.Before[i+1:]
			return
		}
	}
}

func (p *parser) procedure() {
	opener := p.advance()
	p.proc = &Proc{Name: p.name("the procedure's name")}
	p.expect("(", "after the procedure's name")
	p.list(func() { p.proc.Params = append(p.proc.Params, p.parameter()) })
	p.expect("is", "after the parameters")
	p.proc.Body = p.block(opener, "endproc")
	p.advance()
	p.program.Procs, p.proc = append(p.program.Procs, p.proc), nil
}

func (p *parser) parameter() *Decl {
	if !p.at("var") || p.peek().kind != word {
		return p.variable(p.typeName(), "a parameter")
	}
	p.advance()
	typ := p.typeName()
	return &Decl{Name: p.name("a parameter"), Type: typ, Alias: true}
}

// list reads items with commas between them, and the closing parenthesis.
func (p *parser) list(item func()) {
	if p.accept(")") {
		return
	}
	for item(); p.accept(","); {
		item()
	}
	p.expect(")", "to close the list")
}

func (p *parser) typeName() Type {
	switch {
	case p.accept("bool"):
		return Bool
	case p.accept("int"):
		return Int
	}
	return Abstract
}

func (p *parser) variable(typ Type, what string) *Decl {
	decl := &Decl{Name: p.name(what), Type: typ}
	if typ == Int && p.onSameLine() && p.accept("in") {
		decl.Low = p.sum()
		p.expect("..", "between the ends of the range")
		decl.High = p.sum()
	}
	return decl
}

// declaration adds to scope, and returns the assignments of first values.
func (p *parser) declaration(scope *[]*Decl) (assignments []*Stmt) {
	typ := p.typeName()
	for more := true; more; more = p.accept(",") {
		start := p.token
		decl := p.variable(typ, "a variable's name")
		*scope = append(*scope, decl)
		if p.accept(":=", "=") {
			value := p.expression()
			assignments = append(assignments, &Stmt{Kind: Assign, Line: p.since(start), Target: decl.Name, Expr: value})
		}
	}
	return assignments
}

func (p *parser) define() {
	p.advance()
	d := &Define{Name: p.name("a name")}
	if p.accept("(") {
		p.list(func() { d.Params = append(d.Params, p.name("a parameter")) })
	}
	if !p.accept(":=", "=") {
		p.expected("\":=\"", "write define isEmpty(queue) := not queue, or const size := 3")
	}
	d.Body = p.expression()
	p.program.Defines = append(p.program.Defines, d)
}

// property reads "property NAME (fair weak, expect holds): FORMULA".
func (p *parser) property() {
	p.advance()
	first := p.advance()
	for p.token.from == p.previous.to && (p.token.kind == word || p.token.kind == number || p.at("-")) {
		p.advance()
	}
	property := &Property{Name: Name{p.file.Text[first.from:p.previous.to], first.pos}}
	if p.accept("(") {
		p.list(func() { p.propertyOption(property) })
	}
	if !p.at(":") {
		p.expected("\":\" after the property's name", "write property mutex: cs <= 1")
		return
	}
	property.Formula, property.FormulaPos = p.restOfLine()
	if p.advance(); property.Formula == "" {
		p.expected("a formula", "keep the formula on the same line")
	}
	p.program.Properties = append(p.program.Properties, property)
}

func (p *parser) propertyOption(property *Property) {
	switch {
	case p.accept("fair"):
		property.Fair = p.oneOf("none", "weak", "strong")
	case p.accept("expect"):
		property.Expect = p.oneOf("holds", "fails")
	default:
		p.oneOf("fair", "expect")
	}
}

func (p *parser) oneOf(words ...string) string {
	if !p.accept(words...) {
		p.expected(strings.Join(words, " or "), "")
	}
	return p.previous.text
}
