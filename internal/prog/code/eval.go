package code

import (
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/prog/ast"
)

// Comparison returns the comparison that an expression of this kind makes.
func Comparison(kind ast.ExprKind) (guardnet.Op, bool) {
	switch kind {
	case ast.Equal:
		return guardnet.Equal, true
	case ast.NotEqual:
		return guardnet.NotEqual, true
	case ast.Less:
		return guardnet.Less, true
	case ast.LessEqual:
		return guardnet.LessEqual, true
	case ast.Greater:
		return guardnet.Greater, true
	case ast.GreaterEqual:
		return guardnet.GreaterEqual, true
	}
	return 0, false
}

// Truth returns 1 for true and 0 for false.
func Truth(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// Arithmetic returns "a kind b". Division rounds down, so a remainder is never
// negative. It reports false on overflow, and for a divisor below 1.
func Arithmetic(kind ast.ExprKind, a, b int64) (int64, bool) {
	switch kind {
	case ast.Add:
		return checked.Add(a, b)
	case ast.Subtract:
		return checked.MulAdd(a, -1, b)
	case ast.Multiply:
		return checked.Mul(a, b)
	}
	if b < 1 {
		return 0, false
	}
	quotient, remainder := a/b, a%b
	if remainder < 0 {
		quotient, remainder = quotient-1, remainder+b
	}
	if kind == ast.Divide {
		return quotient, true
	}
	return remainder, true
}

// Eval returns the value of e, given those of its Var and Choice leaves. It
// reports false if a leaf has no value or the arithmetic fails.
func (e *Expr) Eval(leaf func(*Expr) (int64, bool)) (int64, bool) {
	switch e.Kind {
	case ast.Number:
		return e.Value, true
	case ast.Var, ast.Choice:
		return leaf(e)
	}
	a, ok := e.Args[0].Eval(leaf)
	switch {
	case !ok:
		return 0, false
	case e.Kind == ast.Not:
		return 1 - a, true
	case e.Kind == ast.And && a == 0, e.Kind == ast.Or && a == 1:
		return a, true
	}
	b, ok := e.Args[1].Eval(leaf)
	if !ok || e.Kind == ast.And || e.Kind == ast.Or {
		return b, ok
	}
	if op, ok := Comparison(e.Kind); ok {
		return Truth(op.Holds(a, b)), true
	}
	return Arithmetic(e.Kind, a, b)
}

// constant returns the value of e if it needs no variable and no choice.
func (e *Expr) constant() (int64, bool) {
	return e.Eval(func(*Expr) (int64, bool) { return 0, false })
}
