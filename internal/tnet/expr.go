package tnet

import (
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/source"
)

// Op says what an Expr computes.
type Op uint8

// The operators, with the meaning of Expr.Value where they have one.
const (
	Const    Op = iota // Value itself
	Variable           // Value is a VarID
	Param              // Value is a guardnet.ParamID
	Count              // the tokens of place Value that match Args; nil matches all
	Add                // any number of Args
	Subtract
	Multiply
	Divide    // rounds down
	Remainder // has the sign of the divisor
	Compare   // Value is a guardnet.Op
	Related   // Value is one of the Relations
	Not
	And // any number of Args, read from the left as far as needed
	Or
	If // Args[1] if Args[0], else Args[2]
)

// Expr is a well-typed expression. It reads the marking before the step.
type Expr struct {
	Op    Op
	Value int64
	Args  []*Expr
	Pos   Site
}

// Site is an offset into a text that a file spells at Start.
type Site struct {
	Start  source.Pos
	Text   string
	Offset int
}

// Resolve finds the site in its file, which takes time.
func (s Site) Resolve() source.Pos {
	if s.Text == "" {
		return s.Start
	}
	return s.Start.Within(s.Text, s.Offset)
}

// Number returns a constant.
func Number(n int64) *Expr { return &Expr{Op: Const, Value: n} }

// Apply returns an operator applied to its arguments.
func Apply(op Op, args ...*Expr) *Expr { return &Expr{Op: op, Args: args} }

// Comparison returns "a op b".
func Comparison(a *Expr, op guardnet.Op, b *Expr) *Expr {
	return &Expr{Op: Compare, Value: int64(op), Args: []*Expr{a, b}}
}

// Expr returns the value of the variable.
func (v VarID) Expr() *Expr { return &Expr{Op: Variable, Value: int64(v)} }

// Walk calls visit on e, unless it is nil, and on everything below it.
func (e *Expr) Walk(visit func(*Expr)) {
	if e == nil {
		return
	}
	visit(e)
	for _, arg := range e.Args {
		arg.Walk(visit)
	}
}

// Relations is a set of the papers' relations between pids, besides equality.
type Relations uint8

// The relations, each between a first and a second pid.
const (
	// Parent means that the first spawned the second.
	Parent Relations = 1 << iota
	// Ancestor is the transitive closure of Parent.
	Ancestor
	// PreviousSibling means that one thread spawned the first, then the second
	// and none in between.
	PreviousSibling
	// ElderSibling is the transitive closure of PreviousSibling.
	ElderSibling

	// AllRelations is the four together.
	AllRelations = Parent | Ancestor | PreviousSibling | ElderSibling
)

// Names spells the members as models do.
func (r Relations) Names() []string {
	var names []string
	for i, name := range [...]string{"parent", "ancestor", "previous_sibling", "elder_sibling"} {
		if r&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return names
}
