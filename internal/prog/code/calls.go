package code

import (
	"slices"
	"strings"

	"github.com/symcheck/symcheck/internal/prog/ast"
	"github.com/symcheck/symcheck/internal/source"
)

// frame is one inlined call.
type frame struct {
	// proc is nil outside every procedure.
	proc *ast.Proc
	// locals gives NoVar for a parameter that has neither a type nor a typed argument.
	locals map[string]VarID
	// copies gives, for a parameter, the shared variable that it is a copy of.
	copies map[string]VarID
	// locks gives the name of the lock that a parameter stands for.
	locks map[string]string
	// outerLocks counts the locks that the callers hold.
	outerLocks int
	// withinAtomic reports that the whole call is part of one step.
	withinAtomic bool
	returns      []exit
}

// exit is a return statement, to be completed when the result's type is known.
type exit struct {
	stmt        *ast.Stmt
	value       *Expr
	store, jump PC
}

// variable looks a name up. It may be declared and yet abstract.
func (c *compiler) variable(name string) (v VarID, declared bool) {
	if v, ok := c.frame.locals[name]; ok {
		return v, true
	}
	if v, ok := c.globals[name]; ok {
		return v, true
	}
	return NoVar, false
}

func (c *compiler) do(s *ast.Stmt) {
	call := s.Expr
	switch {
	case c.procs[call.Text] != nil:
		c.callProc(call, &scope{line: s.Line}, false)
	case c.defines[call.Text] != nil:
		c.errorf(call.Pos, "%q only computes a value, which is lost here", call.Text).
			WithFix("assign it, as in x := x.%s(…)", call.Text)
	default:
		c.value(call, s.Line)
		c.noteIdleCall(call)
		c.begin(Site{Line: s.Line})
	}
}

func (c *compiler) checkArity(call *ast.Expr, want int) bool {
	if len(call.Args) != want {
		c.errorf(call.Pos, "%q has %d in its list of parameters, but is given %d", call.Text, want, len(call.Args)).
			WithFix("give one argument for each; in x.f(y) they are x and y")
	}
	return len(call.Args) == want
}

func (c *compiler) callProc(call *ast.Expr, in *scope, needsValue bool) *Expr {
	proc := c.procs[call.Text]
	if in.pure {
		c.errorf(call.Pos, "the procedure %q cannot be called here", call.Text).WithFix("call it in a statement")
		return choice(ast.Abstract)
	}
	args := c.arguments(proc, call, in)
	if !c.checkArity(call, len(proc.Params)) || c.exhausted {
		return choice(ast.Abstract)
	}
	site := Site{Line: in.line}
	if needsValue {
		site.Calls = proc.Text
	}
	c.begin(site)
	return c.inline(proc, call.Pos, args, needsValue)
}

// inline compiles the body of proc with variables of its own, and returns
// its result. The step that binds the arguments has begun.
func (c *compiler) inline(proc *ast.Proc, at source.Pos, args []*Expr, needsValue bool) *Expr {
	c.inlined[proc] = true
	caller := c.frame
	c.frame = &frame{
		proc: proc, locals: map[string]VarID{}, copies: map[string]VarID{}, locks: map[string]string{},
		outerLocks: len(c.held), withinAtomic: c.silent,
	}
	defer func() { c.frame = caller }()
	c.bind(proc, at, args)
	c.block(proc.Body)
	for _, r := range c.frame.returns {
		c.routine.Instrs[r.jump].Next = c.here()
	}
	if !needsValue {
		return nil
	}
	if canFinish(proc.Body) || slices.ContainsFunc(c.frame.returns, func(r exit) bool { return r.value == nil }) {
		c.errorf(at, "%q can end without returning a value", proc.Text).WithFix("end every path of it with return and a value")
		return choice(ast.Abstract)
	}
	return c.result()
}

// leave compiles a return, which computes its value and releases the
// procedure's locks in one step.
func (c *compiler) leave(s *ast.Stmt) {
	if c.frame.proc == nil {
		c.errorf(s.Pos, "return is outside every procedure").WithFix("remove it")
		return
	}
	r := exit{stmt: s}
	if s.Expr != nil {
		r.value = c.value(s.Expr, s.Line)
	}
	c.begin(Site{Line: s.Line})
	r.store = c.emit(Instr{Role: Returns})
	for _, lock := range c.held[c.frame.outerLocks:] {
		c.release(lock)
	}
	r.jump = c.emit(Instr{})
	c.frame.returns = append(c.frame.returns, r)
}

// result has the returns of the current frame store their values. If some are
// bools and the rest abstract, the result is a bool; ints are not mixed so.
func (c *compiler) result() *Expr {
	returns := c.frame.returns
	typed := slices.IndexFunc(returns, func(r exit) bool { return r.value.Type != ast.Abstract })
	abstract := slices.ContainsFunc(returns, func(r exit) bool { return r.value.Type == ast.Abstract })
	if typed < 0 || abstract && returns[typed].value.Type == ast.Int {
		return choice(ast.Abstract)
	}
	typ := returns[typed].value.Type
	v := c.temporary(typ, c.frame.proc.Pos)
	for _, r := range returns {
		i := &c.routine.Instrs[r.store]
		i.Op, i.Var, i.Expr = Assign, v, c.as(typ, r.value, r.stmt.Pos, "the result of "+c.frame.proc.Text)
	}
	return c.read(v)
}

func (c *compiler) temporary(typ ast.Type, at source.Pos) VarID {
	return c.declare(&ast.Decl{Name: ast.Name{Pos: at}, Type: typ}, Local)
}

// canFinish reports whether a run may reach the end of a block.
func canFinish(block []*ast.Stmt) bool {
	is := func(e *ast.Expr, value int64) bool { return e.Kind == ast.Boolean && e.Value == value }
	return !slices.ContainsFunc(block, func(s *ast.Stmt) bool {
		switch s.Kind {
		case ast.If:
			return !canFinish(s.Body) && !canFinish(s.Else)
		case ast.While:
			return is(s.Expr, 1)
		case ast.Repeat:
			return is(s.Expr, 0) || !canFinish(s.Body)
		case ast.Lock, ast.Atomic:
			return !canFinish(s.Body)
		}
		return s.Kind == ast.Return
	})
}

// refuseRecursion reports each procedure or definition that reaches itself.
func (c *compiler) refuseRecursion() {
	var stack []string
	open, done := map[string]bool{}, map[string]bool{}
	var visit func(ast.Name)
	visit = func(name ast.Name) {
		switch {
		case open[name.Text]:
			cycle := append(slices.Clone(stack[slices.Index(stack, name.Text):]), name.Text)
			c.errorf(name.Pos, "recursion is not supported: %s calls %s", cycle[0], strings.Join(cycle[1:], ", which calls ")).
				WithFix("use a loop instead")
		case !done[name.Text] && !c.errors.Full():
			open[name.Text], stack = true, append(stack, name.Text)
			c.callees(name.Text, visit)
			open[name.Text], done[name.Text], stack = false, true, stack[:len(stack)-1]
		}
	}
	for _, proc := range c.program.Procs {
		visit(proc.Name)
	}
	for _, define := range c.program.Defines {
		visit(define.Name)
	}
}

func (c *compiler) callees(name string, visit func(ast.Name)) {
	if proc := c.procs[name]; proc != nil {
		ast.Walk(proc.Body, func(s *ast.Stmt) {
			s.Expr.Walk(func(e *ast.Expr) {
				if e.Kind == ast.Call {
					visit(e.Name)
				}
			})
		})
	} else if define := c.defines[name]; define != nil {
		define.Body.Walk(func(e *ast.Expr) {
			isParam := slices.ContainsFunc(define.Params, func(p ast.Name) bool { return p.Text == e.Text })
			if d := c.defines[e.Text]; d != nil && (e.Kind == ast.Call || e.Kind == ast.Var && !isParam && len(d.Params) == 0) {
				visit(e.Name)
			}
		})
	}
}
