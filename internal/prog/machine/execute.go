package machine

import (
	"fmt"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/prog/ast"
	"github.com/symcheck/symcheck/internal/prog/code"
)

// maxMagnitude bounds the numbers in a form, far enough below code.Infinity
// that shifting an interval by them is exact.
const maxMagnitude = 1 << 50

// Event is an instruction that a step has run.
type Event struct {
	Instr *code.Instr
	// Value is that of the instruction's expression, if Known. Where it is
	// not, no choice that matters went into it.
	Value int64
	Known bool
}

// run follows every path from pc to the start of the next step.
func (b *builder) run(p *path, pc code.PC) {
	for b.spend(1) {
		i := &b.routine.Instrs[pc]
		if i.Op != code.Nop && b.liveness.Matters(pc) {
			b.execute(p, i)
			return
		}
		if i.Site != nil || i.Op != code.Nop {
			p.events = append(p.events, Event{Instr: i})
		}
		if pc = i.Next; b.routine.Instrs[pc].Begins {
			b.settle(p, pc)
			return
		}
	}
}

func (b *builder) proceed(p *path, pc code.PC) {
	if b.routine.Instrs[pc].Begins {
		b.settle(p, pc)
	} else {
		b.run(p, pc)
	}
}

func (b *builder) execute(p *path, i *code.Instr) {
	if i.Op == code.Branch && b.routine == b.code.Before && b.revisits(p, i) {
		return
	}
	b.limit(len(p.events), code.MaxInstructions, "instructions in one step")
	then := func(q *path, value Form) {
		q.events = append(q.events, Event{i, value.Const, isConstant(value)})
		switch {
		case i.Op == code.Assign:
			b.store(q, i, value)
		case value.Const == 1:
			b.proceed(q, i.Next)
		case i.Op == code.Branch:
			b.proceed(q, i.Else)
		case i.Op == code.Assert:
			q.writes[i.Var] = guardnet.Number(1)
			b.proceed(q, i.Next)
		}
	}
	if i.Expr.Kind == ast.Choice && i.Expr.Type == ast.Int {
		b.chooseInt(p, i, then)
	} else {
		b.eval(p, i.Expr, then)
	}
}

// revisits ends a loop of the statements before the start that has come back
// to where it was.
func (b *builder) revisits(p *path, i *code.Instr) bool {
	key := fmt.Sprint(i.Next, p.guard, p.locals, p.writes)
	b.spend(len(key))
	seen := b.visited[key]
	b.visited[key] = true
	return seen
}

func (b *builder) store(p *path, i *code.Instr, value Form) {
	v := &b.code.Vars[i.Var]
	if v.Kind != code.Local {
		p.writes[i.Var] = value
		b.proceed(p, i.Next)
		return
	}
	parts := []code.Interval{code.Everything()}
	if v.Ranged {
		parts = []code.Interval{v.Range, code.AtMost(v.Range.Low - 1), code.AtLeast(v.Range.High + 1)}
	}
	b.split(p, value, parts, func(q *path, part code.Interval) {
		if part != parts[0] {
			b.giveUp(q, "takes %s out of its range %d..%d", v.Name, v.Range.Low, v.Range.High)
			return
		}
		q.locals[i.Var] = value
		b.proceed(q, i.Next)
	})
}

func (b *builder) chooseInt(p *path, i *code.Instr, then func(*path, Form)) {
	v, values := &b.code.Vars[i.Var], i.Expr.Among
	if values == nil {
		for _, part := range b.window(i.Var, v.Range) {
			if part.Width() == 0 {
				values = append(values, part.Low)
			}
		}
		if !v.Ranged {
			b.giveUp(p, "gives any number at all to %s", b.nameOf(i.Var))
		}
	}
	for _, value := range values {
		if b.spend(len(p.locals) + len(p.writes) + len(p.events)) {
			then(p.fork(), guardnet.Number(value))
		}
	}
}

// eval follows each value of e. That of a bool is a constant.
func (b *builder) eval(p *path, e *code.Expr, then func(*path, Form)) {
	if !b.spend(1) {
		return
	}
	switch e.Kind {
	case ast.Number:
		then(p, guardnet.Number(e.Value))
	case ast.Choice:
		b.spend(len(p.guard) + len(p.locals) + len(p.writes) + len(p.events))
		then(p.fork(), guardnet.Number(0))
		then(p, guardnet.Number(1))
	case ast.Var:
		if value := b.valueOf(p, e.Var); e.Type == ast.Bool {
			b.compare(p, value, guardnet.Greater, withNumber(then))
		} else {
			then(p, value)
		}
	default:
		b.eval(p, e.Args[0], func(p *path, left Form) { b.operate(p, e, left, then) })
	}
}

func withNumber(then func(*path, Form)) func(*path, int64) {
	return func(p *path, value int64) { then(p, guardnet.Number(value)) }
}

func (b *builder) valueOf(p *path, v code.VarID) Form {
	if b.code.Vars[v].Kind == code.Local {
		return p.locals[v]
	}
	if value, written := p.writes[v]; written {
		return value
	}
	return guardnet.Count(v)
}

func (b *builder) operate(p *path, e *code.Expr, left Form, then func(*path, Form)) {
	switch {
	case e.Kind == ast.Not:
		then(p, guardnet.Number(1-left.Const))
	case e.Kind == ast.And && left.Const == 0, e.Kind == ast.Or && left.Const == 1:
		then(p, left)
	case e.Kind == ast.And, e.Kind == ast.Or:
		b.eval(p, e.Args[1], then)
	default:
		b.eval(p, e.Args[1], func(p *path, right Form) { b.combine(p, e.Kind, left, right, then) })
	}
}

func (b *builder) combine(p *path, kind ast.ExprKind, left, right Form, then func(*path, Form)) {
	sum := func(p *path, f Form, k int64, g Form) {
		if value, ok := b.add(p, f, k, g); ok {
			then(p, value)
		}
	}
	switch op, compares := code.Comparison(kind); {
	case compares:
		if difference, ok := b.add(p, left, -1, right); ok {
			b.compare(p, difference, op, withNumber(then))
		}
	case kind == ast.Add:
		sum(p, left, 1, right)
	case kind == ast.Subtract:
		sum(p, left, -1, right)
	case kind == ast.Multiply && isConstant(left):
		sum(p, Form{}, left.Const, right)
	case kind == ast.Multiply:
		b.concretise(p, right, func(p *path, factor int64) { sum(p, Form{}, factor, left) })
	default:
		b.concretise(p, right, func(p *path, divisor int64) { b.divide(p, kind, left, divisor, then) })
	}
}

func (b *builder) divide(p *path, kind ast.ExprKind, f Form, divisor int64, then func(*path, Form)) {
	b.concretise(p, f, func(p *path, dividend int64) {
		if value, ok := code.Arithmetic(kind, dividend, divisor); ok {
			then(p, guardnet.Number(value))
		} else {
			b.giveUp(p, "divides by %d", divisor)
		}
	})
}

// add returns f + k*g, or gives up if a number is too large.
func (b *builder) add(p *path, f Form, k int64, g Form) (Form, bool) {
	b.spend(len(f.Places) + len(g.Places))
	sum, ok := f.Add(k, g)
	if !ok || !small(sum.Const) || slices.ContainsFunc(sum.Places, func(t guardnet.Term[code.VarID]) bool { return !small(t.Coef) }) {
		b.giveUp(p, "computes a number beyond 2^50")
		return Form{}, false
	}
	return sum, true
}

func (b *builder) nameOf(v code.VarID) string {
	if name := b.code.Vars[v].Name; name != "" {
		return name
	}
	return "a result"
}

func small(n int64) bool { return -maxMagnitude <= n && n <= maxMagnitude }
