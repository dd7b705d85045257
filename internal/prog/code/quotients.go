package code

import "github.com/symcheck/symcheck/internal/prog/ast"

// clearQuotients multiplies out the comparisons that divide by a constant, so
// that "votes > N / 2" needs the exact value of neither side.
func (r *Routine) clearQuotients() {
	for pc := range r.Instrs {
		if i := &r.Instrs[pc]; i.Expr != nil {
			i.Expr = withoutQuotients(i.Expr)
		}
	}
}

func withoutQuotients(e *Expr) *Expr {
	if e.Type != ast.Bool || len(e.Args) == 0 {
		return e
	}
	if e.Args[0].Type == ast.Bool {
		args := make([]*Expr, len(e.Args))
		for i, arg := range e.Args {
			args[i] = withoutQuotients(arg)
		}
		return apply(e.Kind, ast.Bool, args...)
	}
	if quotient, bound, ok := isolate(e.Args[0], e.Args[1]); ok {
		return compareQuotient(e.Kind, quotient, bound)
	}
	if quotient, bound, ok := isolate(e.Args[1], e.Args[0]); ok {
		return compareQuotient(mirrored(e.Kind), quotient, bound)
	}
	return e
}

// isolate moves to the other side of a comparison what is added to a quotient.
func isolate(side, other *Expr) (quotient, bound *Expr, ok bool) {
	switch side.Kind {
	case ast.Divide:
		divisor, constant := side.Args[1].constant()
		return side, other, constant && divisor >= 1
	case ast.Subtract:
		return isolate(side.Args[0], apply(ast.Add, ast.Int, other, side.Args[1]))
	case ast.Add:
		for i, term := range side.Args {
			if quotient, bound, ok = isolate(term, apply(ast.Subtract, ast.Int, other, side.Args[1-i])); ok {
				break
			}
		}
	}
	return quotient, bound, ok
}

func mirrored(kind ast.ExprKind) ast.ExprKind {
	switch kind {
	case ast.Less:
		return ast.Greater
	case ast.LessEqual:
		return ast.GreaterEqual
	case ast.Greater:
		return ast.Less
	case ast.GreaterEqual:
		return ast.LessEqual
	}
	return kind
}

// compareQuotient rests on this: x / k >= n exactly if x >= k * n.
func compareQuotient(kind ast.ExprKind, quotient, bound *Expr) *Expr {
	atLeast := func(n *Expr) *Expr {
		return apply(ast.GreaterEqual, ast.Bool, quotient.Args[0], apply(ast.Multiply, ast.Int, quotient.Args[1], n))
	}
	not := func(e *Expr) *Expr { return apply(ast.Not, ast.Bool, e) }
	reaches, passes := atLeast(bound), atLeast(apply(ast.Add, ast.Int, bound, literal(ast.Int, 1)))
	switch kind {
	case ast.GreaterEqual:
		return reaches
	case ast.Less:
		return not(reaches)
	case ast.Greater:
		return passes
	case ast.LessEqual:
		return not(passes)
	case ast.Equal:
		return apply(ast.And, ast.Bool, reaches, not(passes))
	}
	return apply(ast.Or, ast.Bool, not(reaches), passes)
}
