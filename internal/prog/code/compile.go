package code

import (
	"fmt"
	"maps"

	"github.com/symcheck/symcheck/internal/prog/ast"
	"github.com/symcheck/symcheck/internal/source"
)

// Limits on a program once its calls and definitions are expanded.
const (
	MaxInstructions = 50_000
	MaxVariables    = 5_000
	MaxParameters   = 100
	MaxOperators    = 200_000
)

// Compile checks a program and compiles it.
func Compile(file *source.File, program *ast.Program) (*Code, error) {
	c := &compiler{
		Code: &Code{Failed: NoVar}, file: file, program: program,
		globals: map[string]VarID{}, locks: map[string]VarID{}, declared: map[string]ast.Name{},
		procs: map[string]*ast.Proc{}, defines: map[string]*ast.Define{}, inlined: map[*ast.Proc]bool{},
		labelNames: map[string]bool{}, lockedOn: map[*ast.Proc]map[string]bool{},
		throws: map[VarID]*Expr{}, reported: map[source.Pos]bool{},
	}
	c.declareRoutines()
	if c.refuseRecursion(); c.errors.Len() == 0 {
		c.compile()
	}
	if err := c.errors.Err(); err != nil {
		return nil, err
	}
	for _, routine := range c.Routines() {
		c.throwDice(routine)
	}
	c.inferRanges()
	c.findSeeds()
	for _, class := range c.Classes {
		c.shareLoopCounters(class)
	}
	for _, routine := range c.Routines() {
		c.rememberTests(routine)
		routine.clearQuotients()
	}
	c.Lag = c.newVar(Var{Kind: Local, Type: ast.Int, Range: AtLeast(1)})
	return c.Code, nil
}

type compiler struct {
	*Code
	file    *source.File
	program *ast.Program

	globals, locks map[string]VarID
	// declared holds the shared variables, parameters and constants.
	declared map[string]ast.Name
	procs    map[string]*ast.Proc
	defines  map[string]*ast.Define
	inlined  map[*ast.Proc]bool
	abstract abstractions
	// labelNames holds the labels of every procedure.
	labelNames map[string]bool
	// throws gives the choice that each die makes.
	throws map[VarID]*Expr
	// lockedOn remembers the answers of lockedNames.
	lockedOn map[*ast.Proc]map[string]bool

	emitter
	instructions, operators int

	errors source.List
	// reported keeps a procedure that is inlined twice from being blamed twice.
	reported map[source.Pos]bool
	// exhausted is set once a limit has been passed.
	exhausted bool
}

func (c *compiler) errorf(pos source.Pos, format string, args ...any) *source.Error {
	if c.reported[pos] || c.exhausted {
		return &source.Error{}
	}
	c.reported[pos] = true
	return c.errors.Errorf(pos, format, args...)
}

func (c *compiler) checkLimit(pos source.Pos, count, limit int, what string) {
	if count > limit {
		c.errorf(pos, "with its calls and definitions expanded, the program has more than %d %s", limit, what).
			WithFix("leave out what the processes do not share, so that it is abstract")
		c.exhausted = true
	}
}

func (c *compiler) compile() {
	c.frame = &frame{}
	c.declareCounts()
	for _, decl := range c.program.Shared {
		if c.claim(decl.Name) {
			c.globals[decl.Text] = c.declare(decl, Shared)
		}
	}
	c.Before = c.controller(c.program.Before, "")
	c.startClasses()
	if len(c.program.After) > 0 {
		c.After = c.controller(c.program.After, "after the processes have ended")
	}
	c.nameLocks()
	c.Notes = append(c.abstract.notes(c), c.Notes...)
	c.checkUnused()
}

func (c *compiler) declareRoutines() {
	seen := map[string]ast.Name{}
	fresh := func(name ast.Name) bool {
		first, taken := seen[name.Text]
		if taken {
			c.twice(name, first)
		}
		seen[name.Text] = name
		return !taken
	}
	for _, proc := range c.program.Procs {
		if fresh(proc.Name) {
			c.procs[proc.Text] = proc
		}
		ast.Walk(proc.Body, func(s *ast.Stmt) {
			for _, label := range s.Labels {
				c.labelNames[label.Text] = true
			}
		})
	}
	for _, define := range c.program.Defines {
		if fresh(define.Name) && (len(define.Params) > 0 || c.claim(define.Name)) {
			c.defines[define.Text] = define
		}
	}
}

func (c *compiler) twice(name, first ast.Name) {
	if name.Pos.Line < first.Pos.Line {
		name, first = first, name
	}
	c.errorf(name.Pos, "%q is already declared on line %d", name.Text, first.Pos.Line).WithFix("rename one of them")
}

// claim declares a name of the whole program, and reports whether it was free.
func (c *compiler) claim(name ast.Name) bool {
	if !c.available(name) {
		return false
	}
	c.declared[name.Text] = name
	return true
}

func (c *compiler) available(name ast.Name) bool {
	switch first, taken := c.declared[name.Text]; {
	case name.Text == EndName || name.Text == FailedName || name.Text == OverflowName:
		c.errorf(name.Pos, "%q has a meaning of its own in formulas", name.Text).WithFix("choose another name")
	case taken && first.Pos.Line == 0:
		c.errorf(name.Pos, "%q is the number of processes", name.Text).WithFix("choose another name")
	case taken:
		c.twice(name, first)
	default:
		return true
	}
	return false
}

func (c *compiler) declare(decl *ast.Decl, kind Kind) VarID {
	v := Var{Name: decl.Text, Kind: kind, Type: decl.Type}
	if decl.Low != nil {
		v.Ranged, v.Range = true, Interval{c.rangeEnd(decl.Low), c.rangeEnd(decl.High)}
		if v.Range.Width() < 0 {
			c.errorf(decl.Low.Pos, "the range of %q is empty", decl.Text).WithFix("put the lower end first")
		}
		if !v.Range.Has(0) {
			v.Initial = v.Range.Low
		}
	}
	c.checkLimit(decl.Pos, len(c.Vars), MaxVariables, "variables")
	return c.newVar(v)
}

func (c *compiler) rangeEnd(e *ast.Expr) int64 {
	value, ok := c.constantInt(e)
	if !ok {
		c.errorf(e.Pos, "the ends of a range must be constants, at most %d in size", ast.MaxNumber).
			WithFix("leave the range out: an int without one has no bounds")
	}
	return value
}

func (c *compiler) constantInt(e *ast.Expr) (int64, bool) {
	compiled := c.expr(e, &scope{pure: true})
	value, ok := compiled.constant()
	if !ok || compiled.Type != ast.Int || max(value, -value) > ast.MaxNumber {
		return 0, false
	}
	return value, true
}

// controller compiles statements that stand outside every procedure.
func (c *compiler) controller(block []*ast.Stmt, noLoops string) *Routine {
	c.emitter = emitter{routine: &Routine{}, frame: &frame{}, noLabels: "outside the processes", noLoops: noLoops, oneStep: true}
	c.block(block)
	c.emit(Instr{Op: End, Begins: true})
	return c.routine
}

// nameLocks renames each lock whose name formulas use for something else.
func (c *compiler) nameLocks() {
	taken := map[string]bool{EndName: true, FailedName: true, OverflowName: true}
	maps.Copy(taken, c.labelNames)
	for name := range c.globals {
		taken[name] = true
	}
	for id := range c.Vars {
		if v := &c.Vars[id]; v.Kind == Lock {
			for taken[v.Name] {
				v.Name += "_lock"
			}
			taken[v.Name] = true
		}
	}
}

// checkUnused looks for mistakes in what no process runs, and keeps no code of it.
func (c *compiler) checkUnused() {
	vars, failed := len(c.Vars), c.Failed
	var unused []*ast.Proc
	for _, proc := range c.program.Procs {
		if !c.inlined[proc] {
			unused = append(unused, proc)
		}
	}
	for _, proc := range unused {
		c.Notes = append(c.Notes, fmt.Sprintf("%s (line %d) is never called", proc.Text, proc.Pos.Line))
		if !c.inlined[proc] {
			c.process(proc, proc.Pos, unknowns(len(proc.Params)))
		}
	}
	for _, define := range c.program.Defines {
		c.expand(define, unknowns(len(define.Params)))
	}
	c.Vars, c.Failed = c.Vars[:vars], failed
}

func unknowns(count int) []*Expr {
	args := make([]*Expr, count)
	for i := range args {
		args[i] = choice(ast.Abstract)
	}
	return args
}
