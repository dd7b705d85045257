package code

import (
	"slices"

	"github.com/symcheck/symcheck/internal/prog/ast"
	"github.com/symcheck/symcheck/internal/source"
)

// die stands for the remainder of a free choice, as in "random() mod 6". It is
// a local, so that it can be computed with and a trace knows its value.
func (c *compiler) die(sides int64, at source.Pos) *Expr {
	v, throw := c.temporary(ast.Int, at), choice(ast.Int)
	for side := range sides {
		throw.Among = append(throw.Among, side)
	}
	c.throws[v] = throw
	return c.read(v)
}

// throwDice has each instruction that reads a die choose its value first, in the same step.
func (c *compiler) throwDice(r *Routine) {
	for pc := range PC(len(r.Instrs)) {
		var dice []VarID
		r.Instrs[pc].Expr.Reads(func(v VarID) {
			if c.throws[v] != nil && !slices.Contains(dice, v) {
				dice = append(dice, v)
			}
		})
		for _, v := range dice {
			r.Instrs = append(r.Instrs, r.Instrs[pc])
			r.Instrs[pc] = Instr{Op: Assign, Var: v, Expr: c.throws[v], Next: PC(len(r.Instrs) - 1), Held: r.Instrs[pc].Held}
		}
	}
}
