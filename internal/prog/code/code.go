// Package code checks a program and compiles it to flat, typed instructions,
// with calls inlined and with free choices for all that is abstract.
package code

import (
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/prog/ast"
)

// The names that formulas may use without a declaration.
const (
	EndName      = "End"
	FailedName   = "AssertionFailed"
	OverflowName = "Overflow"
)

// VarID is an index into Code.Vars. It is a PlaceID so that a guardnet.Sum
// can be a linear expression over variables.
type VarID = guardnet.PlaceID

// NoVar stands for a variable that is abstract, or not needed.
const NoVar VarID = -1

// PC is an index into Routine.Instrs. A routine starts at 0.
type PC int32

// Code is a compiled program.
type Code struct {
	Vars    []Var
	Classes []Class
	// Before and After each run as one step. After is nil if there is none.
	Before, After *Routine
	// Failed is set by an assert that fails. It is NoVar if there is none.
	Failed VarID
	// Lag is a local that no instruction names. It stands for an unknown
	// number from 1 up.
	Lag VarID
	// Total spells the number of processes for a formula.
	Total string
	// LargestNumber is the largest number that the program spells.
	LargestNumber int64
	// Notes says what is abstract, and what looks like a slip.
	Notes []string
}

// Class is the processes that run one routine.
type Class struct {
	Name    string
	Count   guardnet.Sum
	Routine *Routine
}

// Kind says where a variable lives.
type Kind uint8

const (
	// Shared is a variable of the whole program.
	Shared Kind = iota
	// Lock is a shared int: 1 if the lock is free, else 0.
	Lock
	// Parameter counts processes or resources, and never changes.
	Parameter
	// Local belongs to one inlined call in one class.
	Local
)

// Var is a variable. A bool is 0 or 1.
type Var struct {
	// Name is empty for a local that the compiler made up.
	Name    string
	Kind    Kind
	Type    ast.Type
	Initial int64
	// Range holds every value that the variable takes.
	Range Interval
	// Ranged reports that Range is declared, so that leaving it is a mistake.
	Ranged bool
	// Private marks a shared int that is a local in the source.
	Private bool
	// Seeds lists the constants that a shared int starts at or is given.
	Seeds []int64
}

// Finite reports whether all the values of v can be listed.
func (v *Var) Finite() bool { return v.Ranged || v.Range.Width() <= maxInferredWidth }

// Routine is what a process runs.
type Routine struct{ Instrs []Instr }

// Op says what an instruction does.
type Op uint8

const (
	// Nop goes on to Next.
	Nop Op = iota
	// Assign gives Var the value of Expr.
	Assign
	// Branch goes on to Next if Expr is true, else to Else.
	Branch
	// Await disables the whole step if Expr is false.
	Await
	// Assert sets Var if Expr is false.
	Assert
	// End is where a process has finished.
	End
)

// Instr is an instruction.
type Instr struct {
	Op         Op
	Var        VarID
	Expr       *Expr
	Next, Else PC
	// Begins reports that a process can rest here. A step runs from one such
	// instruction up to the next.
	Begins bool
	// Site is not nil at the first instruction of a statement that traces show.
	Site *Site
	// Labels names the state of resting here.
	Labels []string
	// Held lists the locks that the process holds on arriving here.
	Held []VarID
	Role Role
}

// Role says why an instruction is there.
type Role uint8

const (
	// Plain does what the program says.
	Plain Role = iota
	// Binds gives a parameter or a local its first value.
	Binds
	// Returns stores the result of a call.
	Returns
	// Acquires waits until the lock Var is free.
	Acquires
)

// Site is a statement of the source, or a part of one.
type Site struct {
	Proc string
	ast.Line
	// Calls names the procedure that this part of a larger statement enters.
	Calls string
	// Test reports that the statement ends in a Branch of its own.
	Test bool
}

// Successors returns the instructions that may follow i.
func (i *Instr) Successors() []PC {
	switch i.Op {
	case End:
		return nil
	case Branch:
		return []PC{i.Next, i.Else}
	}
	return []PC{i.Next}
}

// Expr is a typed expression without calls. Only a whole Expr of type Int can
// be a Choice, never a part of one.
type Expr struct {
	Kind  ast.ExprKind
	Type  ast.Type
	Value int64
	Var   VarID
	Args  []*Expr
	// Among, if not nil, lists values that stand for all that an int Choice takes.
	Among []int64

	// lock is the name of the lock that an argument stands for, if it does.
	lock string
	// size counts the nodes, a shared one each time that it occurs.
	size int
}

// Reads visits the variables that e, which may be nil, names.
func (e *Expr) Reads(visit func(VarID)) {
	if e == nil {
		return
	}
	if e.Kind == ast.Var {
		visit(e.Var)
	}
	for _, arg := range e.Args {
		arg.Reads(visit)
	}
}

// Routines returns the routines of the classes, with Before and After.
func (c *Code) Routines() []*Routine {
	all := []*Routine{c.Before}
	for _, class := range c.Classes {
		all = append(all, class.Routine)
	}
	if c.After != nil {
		all = append(all, c.After)
	}
	return all
}

func (c *Code) newVar(v Var) VarID {
	if v.Type == ast.Bool {
		v.Range = Interval{0, 1}
	} else if v.Range == (Interval{}) && !v.Ranged {
		v.Range = Point(v.Initial)
	}
	c.Vars = append(c.Vars, v)
	return VarID(len(c.Vars) - 1)
}

func (c *Code) read(v VarID) *Expr { return &Expr{Kind: ast.Var, Type: c.Vars[v].Type, Var: v} }

func literal(typ ast.Type, value int64) *Expr {
	return &Expr{Kind: ast.Number, Type: typ, Value: value}
}

func choice(typ ast.Type) *Expr { return &Expr{Kind: ast.Choice, Type: typ} }

func apply(kind ast.ExprKind, typ ast.Type, args ...*Expr) *Expr {
	e := &Expr{Kind: kind, Type: typ, Args: args}
	for _, arg := range args {
		e.size += 1 + arg.size
	}
	return e
}
