package code

import (
	"github.com/symcheck/symcheck/internal/prog/ast"
	"github.com/symcheck/symcheck/internal/source"
)

// notFound is the paper's bottom element. Where a bool says whether something
// was found, it is false.
const notFound = "notFound"

// scope says where an expression stands.
type scope struct {
	// line is the statement, for the steps that its calls take.
	line ast.Line
	// pure is set outside statements, where there are neither steps nor locals.
	pure bool
	// args holds the arguments of the definition that is being expanded.
	args map[string]*Expr
}

// value emits the calls to procedures that e makes, from left to right, and
// returns what is left of e, to be computed in one step.
func (c *compiler) value(e *ast.Expr, line ast.Line) *Expr { return c.expr(e, &scope{line: line}) }

func (c *compiler) condition(e *ast.Expr, line ast.Line) *Expr {
	return c.as(ast.Bool, c.value(e, line), e.Pos, "a condition")
}

// as checks that e has a type, and makes an abstract e a free choice of that type.
func (c *compiler) as(typ ast.Type, e *Expr, pos source.Pos, what string) *Expr {
	switch {
	case e.Type == typ:
		c.operators += e.size
		c.checkLimit(pos, c.operators, MaxOperators, "operators")
		return e
	case e.Type == ast.Int:
		c.errorf(pos, "%s must be a bool, but this is an int", what).WithFix("write true or false, or compare: x != 0")
	case e.Type == ast.Bool:
		c.errorf(pos, "%s must be an int, but this is a bool", what).
			WithFix("write a number; to use a name such as notFound as one, declare it: const notFound := -1")
	}
	return choice(typ)
}

func (c *compiler) exprs(list []*ast.Expr, in *scope) []*Expr {
	compiled := make([]*Expr, len(list))
	for i, e := range list {
		compiled[i] = c.expr(e, in)
	}
	return compiled
}

func (c *compiler) expr(e *ast.Expr, in *scope) *Expr {
	c.operators++
	if c.checkLimit(e.Pos, c.operators, MaxOperators, "operators"); c.exhausted {
		return choice(ast.Abstract)
	}
	compiled := c.unchecked(e, in)
	if c.checkLimit(e.Pos, compiled.size, MaxOperators, "operators"); c.exhausted {
		return choice(ast.Abstract)
	}
	return compiled
}

func (c *compiler) unchecked(e *ast.Expr, in *scope) *Expr {
	switch e.Kind {
	case ast.Number:
		c.LargestNumber = max(c.LargestNumber, e.Value)
		return literal(ast.Int, e.Value)
	case ast.Boolean:
		return literal(ast.Bool, e.Value)
	case ast.Choice:
		return choice(ast.Abstract)
	case ast.Var:
		return c.name(e.Name, in)
	case ast.Call:
		return c.call(e, in)
	case ast.Not:
		return apply(ast.Not, ast.Bool, c.operand(ast.Bool, e, c.expr(e.Args[0], in)))
	case ast.Negate:
		return c.binary(e, ast.Subtract, literal(ast.Int, 0), c.expr(e.Args[0], in))
	case ast.And, ast.Or:
		return c.connective(e, in)
	}
	args := c.exprs(e.Args, in)
	return c.binary(e, e.Kind, args[0], args[1])
}

func (c *compiler) operand(typ ast.Type, of *ast.Expr, e *Expr) *Expr {
	if e.Type == typ {
		return e
	}
	return c.as(typ, e, of.Pos, "an operand of "+of.Text)
}

func (c *compiler) name(name ast.Name, in *scope) *Expr {
	if arg := in.args[name.Text]; arg != nil {
		return arg
	}
	v, declared := c.variable(name.Text)
	if in.pure {
		v, declared = c.globals[name.Text]
	}
	switch define := c.defines[name.Text]; {
	case declared && v != NoVar && c.Vars[v].Kind == Parameter && c.Vars[v].Finite():
		return literal(ast.Int, c.Vars[v].Initial)
	case declared && v != NoVar:
		return c.read(v)
	case declared:
	case define != nil && len(define.Params) == 0:
		return c.expand(define, nil)
	case name.Text == notFound:
		c.abstract.usesNotFound = true
		return literal(ast.Bool, 0)
	default:
		c.checkUndeclared(name)
	}
	c.abstract.variables.add(name)
	return choice(ast.Abstract)
}

func (c *compiler) call(e *ast.Expr, in *scope) *Expr {
	if c.procs[e.Text] != nil {
		return c.callProc(e, in, true)
	}
	args := c.exprs(e.Args, in)
	define := c.defines[e.Text]
	if define == nil {
		c.abstract.functions.add(e.Name)
	} else if c.checkArity(e, len(define.Params)) {
		return c.expand(define, args)
	}
	return choice(ast.Abstract)
}

// expand puts the arguments of a definition in the place of its parameters.
func (c *compiler) expand(define *ast.Define, args []*Expr) *Expr {
	in := &scope{pure: true, args: map[string]*Expr{}}
	for i, param := range define.Params {
		if in.args[param.Text] != nil {
			c.twice(param, param)
		}
		in.args[param.Text] = args[i]
	}
	return c.expr(define.Body, in)
}

func (c *compiler) binary(e *ast.Expr, kind ast.ExprKind, a, b *Expr) *Expr {
	operands, result := ast.Int, ast.Int
	if _, compares := Comparison(kind); compares {
		result = ast.Bool
	}
	if (kind == ast.Equal || kind == ast.NotEqual) && (a.Type == ast.Bool || a.Type == ast.Abstract && b.Type == ast.Bool) {
		operands = ast.Bool
	}
	a, b = c.operand(operands, e, a), c.operand(operands, e, b)
	if kind == ast.Divide || kind == ast.Modulo {
		c.operators += b.size
		if divisor, constant := b.constant(); constant && divisor < 1 {
			c.errorf(e.Pos, "the divisor is %d", divisor).WithFix("divide by a positive number")
		}
	}
	switch {
	case a.Kind != ast.Choice && b.Kind != ast.Choice:
		return apply(kind, result, a, b)
	case result == ast.Bool:
		return choice(ast.Bool)
	}
	if sides, constant := b.constant(); kind == ast.Modulo && constant && 1 <= sides && sides <= maxInferredWidth {
		return c.die(sides, e.Pos)
	}
	return choice(ast.Abstract)
}

// connective calls a procedure on the right only if the left leaves the
// answer open.
func (c *compiler) connective(e *ast.Expr, in *scope) *Expr {
	left := c.operand(ast.Bool, e, c.expr(e.Args[0], in))
	right := func() *Expr { return c.operand(ast.Bool, e, c.expr(e.Args[1], in)) }
	calls := false
	e.Args[1].Walk(func(sub *ast.Expr) { calls = calls || sub.Kind == ast.Call && c.procs[sub.Text] != nil })
	if !calls || in.pure {
		return apply(e.Kind, ast.Bool, left, right())
	}
	answer := c.temporary(ast.Bool, e.Pos)
	open := c.read(answer)
	if e.Kind == ast.Or {
		open = apply(ast.Not, ast.Bool, open)
	}
	c.begin(Site{Line: in.line})
	c.assign(answer, left)
	test := c.emit(Instr{Op: Branch, Expr: open})
	value := right()
	c.begin(Site{Line: in.line})
	c.assign(answer, value)
	c.routine.Instrs[test].Else = c.here()
	return c.read(answer)
}
