// Package ast parses the pseudo-code of Westergaard, "Verifying Parallel
// Algorithms and Programs Using Coloured Petri Nets", into a syntax tree.
package ast

import "github.com/symcheck/symcheck/internal/source"

// Program is a whole file. Its names have not been looked up.
type Program struct {
	Shared []*Decl
	// Params are numbers that take every value from 1 up.
	Params     []Name
	Defines    []*Define
	Procs      []*Proc
	Starts     []*Start
	Properties []*Property
	// Before runs before the processes start, After once they have all ended.
	Before, After []*Stmt
}

// Name is an identifier and where it stands.
type Name struct {
	Text string
	Pos  source.Pos
}

// Type is the type of a variable or an expression.
type Type uint8

const (
	// Abstract is the type of a value that is not tracked.
	Abstract Type = iota
	// Bool is false or true.
	Bool
	// Int is a whole number.
	Int
)

// String returns the type as a program spells it.
func (t Type) String() string { return [...]string{"abstract", "bool", "int"}[t] }

// Decl declares a variable or a parameter.
type Decl struct {
	Name
	Type Type
	// Low and High are nil unless an int has a range.
	Low, High *Expr
	// Alias marks a "var" parameter, which is another name for its argument.
	Alias bool
}

// Define says what an operation or a constant stands for.
type Define struct {
	Name
	Params []Name
	Body   *Expr
}

// Proc is a procedure. Its locals are in scope in all of its body.
type Proc struct {
	Name
	Params, Locals []*Decl
	Body           []*Stmt
}

// Start starts processes that run Call.
type Start struct {
	// Count is a Number or a Var, or nil for one process.
	Count *Expr
	Call  *Expr
}

// Property is a named formula.
type Property struct {
	Name
	// Fair and Expect are empty unless given.
	Fair, Expect string
	Formula      string
	FormulaPos   source.Pos
}

// StmtKind says which statement a Stmt is.
type StmtKind uint8

// The statements. Do calls a procedure or an unknown function.
const (
	Skip StmtKind = iota
	Assign
	Do
	If
	While
	Repeat
	ForAll
	Lock
	Atomic
	Await
	Assert
	Return
)

// Line is a statement, or one end of a block, as a trace shows it.
type Line struct {
	Pos  source.Pos
	Text string
}

// Stmt is a statement.
type Stmt struct {
	Kind StmtKind
	// Line spells a simple statement or an atomic block whole, and of any
	// other block the head.
	Line
	// Foot is the "until …" of a Repeat or the "unlock" of a Lock.
	Foot   Line
	Labels []Name
	// Target is the variable of an Assign or a ForAll, or the name of a Lock.
	Target     Name
	Expr       *Expr
	Body, Else []*Stmt
}

// ExprKind says which operator or atom an Expr is.
type ExprKind uint8

// The atoms, then the operators. A method call is a Call whose first
// argument is the receiver.
const (
	Number ExprKind = iota
	Boolean
	Var
	Choice
	Call
	Not
	Negate
	Or
	And
	Equal
	NotEqual
	Less
	LessEqual
	Greater
	GreaterEqual
	Add
	Subtract
	Multiply
	Divide
	Modulo
)

// Expr is an expression.
type Expr struct {
	Kind ExprKind
	// Name is that of a Var or a Call, or else the operator or the literal.
	Name
	// Value is that of a Number, or 0 or 1 for a Boolean.
	Value int64
	Args  []*Expr
}

// Walk visits the statements of a block and of the blocks within it.
func Walk(block []*Stmt, visit func(*Stmt)) {
	for _, s := range block {
		visit(s)
		Walk(s.Body, visit)
		Walk(s.Else, visit)
	}
}

// Walk visits e, which may be nil, and its subexpressions.
func (e *Expr) Walk(visit func(*Expr)) {
	if e == nil {
		return
	}
	visit(e)
	for _, arg := range e.Args {
		arg.Walk(visit)
	}
}
