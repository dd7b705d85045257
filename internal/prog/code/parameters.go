package code

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/symcheck/symcheck/internal/prog/ast"
	"github.com/symcheck/symcheck/internal/source"
)

// arguments compiles those of a call, and notes the locks that they name.
func (c *compiler) arguments(proc *ast.Proc, call *ast.Expr, in *scope) []*Expr {
	args := make([]*Expr, len(call.Args))
	for i, arg := range call.Args {
		if i < len(proc.Params) && c.lockedNames(proc)[proc.Params[i].Text] {
			args[i] = c.lockArgument(arg, proc.Params[i], in)
		} else {
			args[i] = c.expr(arg, in)
		}
	}
	return args
}

// lockArgument keeps the value of a variable that lends its name to a lock.
func (c *compiler) lockArgument(arg *ast.Expr, param *ast.Decl, in *scope) *Expr {
	if arg.Kind != ast.Var {
		c.errorf(arg.Pos, "the parameter %s is locked on, so its argument must be a lock's name", param.Text).
			WithFix("name the lock, as in f(left, right); locks need no declaration")
		return choice(ast.Abstract)
	}
	value := *choice(ast.Abstract)
	if v, _ := c.variable(arg.Text); v != NoVar || c.defines[arg.Text] != nil {
		value = *c.expr(arg, in)
	}
	value.lock = c.lockName(arg.Name)
	return &value
}

// lockedNames holds the names that proc, or a procedure that it calls, locks on.
func (c *compiler) lockedNames(proc *ast.Proc) map[string]bool {
	if locked, known := c.lockedOn[proc]; known {
		return locked
	}
	locked := map[string]bool{}
	c.lockedOn[proc] = locked
	ast.Walk(proc.Body, func(s *ast.Stmt) {
		if s.Kind == ast.Lock {
			locked[s.Target.Text] = true
		}
		s.Expr.Walk(func(call *ast.Expr) {
			callee := c.procs[call.Text]
			for i, arg := range call.Args {
				if callee != nil && i < len(callee.Params) && c.lockedNames(callee)[callee.Params[i].Text] {
					locked[arg.Text] = true
				}
			}
		})
	})
	return locked
}

// lockName follows a parameter to the lock that it stands for.
func (c *compiler) lockName(name ast.Name) string {
	given, isParameter := c.frame.locks[name.Text]
	if _, isLocal := c.frame.locals[name.Text]; isLocal && !isParameter {
		c.errorf(name.Pos, "%q is a local, and a lock is chosen by name, not by value", name.Text).
			WithFix("choose among locks with if, or give the lock a name of its own")
	}
	return cmp.Or(given, name.Text)
}

// bind gives each parameter its argument and each local its first value.
func (c *compiler) bind(proc *ast.Proc, at source.Pos, args []*Expr) {
	decls := map[string]*ast.Decl{}
	for i, decl := range slices.Concat(proc.Params, proc.Locals) {
		if first := decls[decl.Text]; first != nil && (first.Type != ast.Abstract || first.Alias || i < len(proc.Params)) {
			c.twice(decl.Name, first.Name)
		}
		decls[decl.Text] = decl
	}
	for i, param := range proc.Params {
		c.frame.locks[param.Text] = args[i].lock
		if param.Alias {
			c.frame.locals[param.Text] = c.aliased(param, args[i], at)
		} else {
			c.frame.locals[param.Text] = c.copied(*decls[param.Text], args[i], at)
		}
	}
	for _, decl := range proc.Locals {
		if _, bound := c.frame.locals[decl.Text]; !bound {
			v := c.declare(decl, Local)
			c.frame.locals[decl.Text] = v
			c.emit(Instr{Op: Assign, Role: Binds, Var: v, Expr: literal(decl.Type, c.Vars[v].Initial)})
		}
	}
}

// copied returns a local that holds an argument. A parameter without a type
// takes that of a local of its name, or its argument's.
func (c *compiler) copied(decl ast.Decl, arg *Expr, at source.Pos) VarID {
	if decl.Type == ast.Abstract {
		decl.Type = arg.Type
	}
	if decl.Type == ast.Abstract {
		return NoVar
	}
	if arg.Kind == ast.Var && c.Vars[arg.Var].Kind == Shared {
		c.frame.copies[decl.Text] = arg.Var
	}
	v := c.declare(&decl, Local)
	c.emit(Instr{Op: Assign, Role: Binds, Var: v, Expr: c.as(decl.Type, arg, at, decl.Text)})
	return v
}

// aliased returns the variable that a var parameter stands for.
func (c *compiler) aliased(param *ast.Decl, arg *Expr, at source.Pos) VarID {
	if arg.Type == ast.Abstract {
		return NoVar
	}
	if arg.Kind != ast.Var || c.Vars[arg.Var].Kind == Parameter || c.Vars[arg.Var].Name == "" {
		c.errorf(at, "the argument for var %s must be a variable", param.Text).WithFix("give a variable, or leave out the var")
		return NoVar
	}
	if param.Type != ast.Abstract {
		c.as(param.Type, arg, at, param.Text)
	}
	return arg.Var
}

// checkCopyAssigned catches a procedure such as P(s) that assigns to a copy of
// a shared variable. In atomic that is surely meant for the variable itself.
func (c *compiler) checkCopyAssigned(target ast.Name) {
	shared, isCopy := c.frame.copies[target.Text]
	if !isCopy {
		return
	}
	proc, name := c.frame.proc.Text, c.Vars[shared].Name
	problem := fmt.Sprintf("%s is a copy of %s, which this assignment leaves as it is", target.Text, name)
	fix := fmt.Sprintf("to change %s itself, write proc %s(var %s)", name, proc, target.Text)
	if c.silent && !c.frame.withinAtomic {
		c.errorf(target.Pos, "%s", problem).WithFix("%s", fix)
	} else if note := fmt.Sprintf("line %d: %s; %s", target.Pos.Line, problem, fix); !slices.Contains(c.Notes, note) && len(c.Notes) < maxListed {
		c.Notes = append(c.Notes, note)
	}
}
