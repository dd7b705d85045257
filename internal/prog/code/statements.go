package code

import (
	"slices"

	"github.com/symcheck/symcheck/internal/prog/ast"
)

// emitter is the state of compiling one routine.
type emitter struct {
	routine *Routine
	frame   *frame
	held    []VarID
	// labels wait for the next step.
	labels []string
	// oneStep is set where statements are not steps of their own, and silent
	// where they are not rows of a trace either.
	oneStep, silent bool
	// noLabels and noLoops say where we are, if those are not allowed here.
	noLabels, noLoops string
}

func (e *emitter) here() PC { return PC(len(e.routine.Instrs)) }

func (c *compiler) emit(i Instr) PC {
	pc := c.here()
	i.Next, i.Held = pc+1, c.held
	c.routine.Instrs = append(c.routine.Instrs, i)
	c.instructions++
	return pc
}

func (c *compiler) assign(v VarID, e *Expr) { c.emit(Instr{Op: Assign, Var: v, Expr: e}) }

func (c *compiler) jump(to PC) { c.routine.Instrs[c.emit(Instr{})].Next = to }

// begin starts a step.
func (c *compiler) begin(site Site) {
	c.checkLimit(site.Pos, c.instructions, MaxInstructions, "instructions")
	if c.silent {
		return
	}
	if c.frame.proc != nil {
		site.Proc = c.frame.proc.Text
	}
	slices.Sort(c.labels)
	c.emit(Instr{Begins: !c.oneStep, Site: &site, Labels: slices.Compact(c.labels)})
	c.labels = nil
}

func (c *compiler) block(block []*ast.Stmt) {
	for _, s := range block {
		if c.exhausted {
			return
		}
		for _, label := range s.Labels {
			c.label(label)
		}
		c.statement(s)
	}
}

func (c *compiler) label(name ast.Name) {
	c.instructions++
	if c.noLabels != "" {
		c.errorf(name.Pos, "no process rests at %q, which is %s", name.Text, c.noLabels).
			WithFix("label a statement that is a step of its own")
	} else if c.available(name) {
		c.labels = append(c.labels, name.Text)
	}
}

func (c *compiler) statement(s *ast.Stmt) {
	switch s.Kind {
	case ast.Skip:
		c.begin(Site{Line: s.Line})
	case ast.Assign:
		value := c.value(s.Expr, s.Line)
		c.begin(Site{Line: s.Line})
		c.store(s.Target, value)
	case ast.Do:
		c.do(s)
	case ast.If:
		c.ifElse(s)
	case ast.While, ast.Repeat, ast.ForAll:
		c.loop(s)
	case ast.Lock:
		c.lock(s)
	case ast.Atomic:
		c.atomically(s, "inside atomic", func() { c.block(s.Body) })
	case ast.Await:
		c.atomically(s, "inside an await", func() { c.emit(Instr{Op: Await, Expr: c.condition(s.Expr, s.Line)}) })
	case ast.Assert:
		c.assert(s)
	case ast.Return:
		c.leave(s)
	}
}

func (c *compiler) store(target ast.Name, value *Expr) {
	v, declared := c.variable(target.Text)
	switch define := c.defines[target.Text]; {
	case !declared && define != nil && len(define.Params) == 0, v != NoVar && c.Vars[v].Kind == Parameter:
		c.errorf(target.Pos, "%q is a constant", target.Text).WithFix("assign to a variable")
	case v == NoVar:
		c.abstract.variables.add(target)
	default:
		c.checkCopyAssigned(target)
		c.assign(v, c.as(c.Vars[v].Type, value, target.Pos, target.Text))
	}
}

// branch emits the step that tests a condition. Its Else is still open.
func (c *compiler) branch(e *ast.Expr, line ast.Line) PC {
	condition := c.condition(e, line)
	c.begin(Site{Line: line, Test: condition.Kind != ast.Number})
	return c.emit(Instr{Op: Branch, Expr: condition})
}

func (c *compiler) ifElse(s *ast.Stmt) {
	test := c.branch(s.Expr, s.Line)
	c.block(s.Body)
	over := c.emit(Instr{})
	c.routine.Instrs[test].Else = c.here()
	c.block(s.Else)
	c.routine.Instrs[over].Next = c.here()
}

func (c *compiler) loop(s *ast.Stmt) {
	if c.noLoops != "" {
		c.errorf(s.Pos, "a loop cannot run %s, where all is one step", c.noLoops).WithFix("move the loop out, or wait with await")
	}
	if s.Kind == ast.ForAll {
		c.forAll(s)
		return
	}
	top := c.here()
	if s.Kind == ast.Repeat {
		c.block(s.Body)
		test := c.branch(s.Expr, s.Foot)
		c.routine.Instrs[test].Else = top
		return
	}
	c.loopBody(s, top, c.branch(s.Expr, s.Line))
}

// forAll runs its body any number of times, since a collection is abstract.
func (c *compiler) forAll(s *ast.Stmt) {
	c.abstract.loop(s.Pos)
	c.value(s.Expr, s.Line)
	top := c.here()
	c.begin(Site{Line: s.Line, Test: true})
	test := c.emit(Instr{Op: Branch, Expr: choice(ast.Bool)})
	c.store(s.Target, choice(ast.Abstract))
	c.loopBody(s, top, test)
}

func (c *compiler) loopBody(s *ast.Stmt, top, test PC) {
	c.block(s.Body)
	c.jump(top)
	c.routine.Instrs[test].Else = c.here()
}

func (c *compiler) lock(s *ast.Stmt) {
	name := c.lockName(s.Target)
	lock, known := c.locks[name]
	if !known {
		lock = c.newVar(Var{Name: name, Kind: Lock, Type: ast.Int, Initial: 1, Range: Interval{0, Infinity}})
		c.locks[name] = lock
		c.checkLimit(s.Pos, len(c.Vars), MaxVariables, "variables")
	}
	c.begin(Site{Line: s.Line})
	c.emit(Instr{Op: Await, Role: Acquires, Var: lock, Expr: apply(ast.Greater, ast.Bool, c.read(lock), literal(ast.Int, 0))})
	c.assign(lock, apply(ast.Subtract, ast.Int, c.read(lock), literal(ast.Int, 1)))
	outer := c.held
	c.held = append(slices.Clip(outer), lock)
	c.block(s.Body)
	c.begin(Site{Line: s.Foot})
	c.release(lock)
	c.held = outer
}

func (c *compiler) release(lock VarID) {
	c.assign(lock, apply(ast.Add, ast.Int, c.read(lock), literal(ast.Int, 1)))
}

func (c *compiler) atomically(s *ast.Stmt, where string, body func()) {
	c.begin(Site{Line: s.Line})
	outer := c.emitter
	c.silent, c.noLabels, c.noLoops = true, where, where
	body()
	c.emitter = outer
}

func (c *compiler) assert(s *ast.Stmt) {
	if c.Failed == NoVar {
		c.Failed = c.newVar(Var{Name: FailedName, Kind: Shared, Type: ast.Bool})
	}
	condition := c.condition(s.Expr, s.Line)
	c.begin(Site{Line: s.Line})
	c.emit(Instr{Op: Assert, Var: c.Failed, Expr: condition})
}
