package randnet

import (
	"slices"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
)

// formulas draws formulas. X is drawn from the class whose states are given.
type formulas struct {
	atoms
	subject []guardnet.PlaceID
}

// Formula returns the formula of a seed about any net that has a place. Of the
// features only Comparisons matters. The formula is to be read in the initial
// state: every atom but true and false is under a temporal operator.
func Formula(seed uint64, net *guardnet.Net, features Features) *ctl.Formula {
	g := formulas{atoms: atoms{newDice(seed, 2), net, features}}
	g.subject = g.anyClass()
	if g.chance(55) {
		return g.idiom().AsRead()
	}
	return g.nested(oneOf(g.dice, 2, 2, 3, 3, 4)).AsRead()
}

// idiom returns a formula of a shape that people write.
func (g formulas) idiom() *ctl.Formula {
	op := ctl.Apply
	p, q := g.atom(), g.atom()
	here, there := g.xIn(), g.xIn()
	exclusion := g.condition(guardnet.Comparison(g.count(), guardnet.LessEqual, oneOf[int64](g.dice, 1, 1, 2, 3)))
	return oneOf(g.dice,
		exclusion, exclusion,
		op(ctl.Implies, p, q),
		op(ctl.Not, op(ctl.And, p, q)),
		op(ctl.Not, op(ctl.Deadlock)),
		op(ctl.Implies, op(ctl.Deadlock), p),
		op(ctl.Implies, here, op(ctl.AF, there)),
		op(ctl.Implies, here, op(ctl.AF, there)),
		op(ctl.Implies, here, op(ctl.AF, op(ctl.Not, here))),
		op(ctl.Implies, p, op(ctl.AF, q)),
		op(ctl.Implies, here, op(ctl.EF, there)),
		op(ctl.Implies, here, op(ctl.AU, here, q)),
		op(ctl.Implies, here, op(ctl.AX, q)),
		op(ctl.AG, op(ctl.EF, p)),
		op(ctl.AG, op(ctl.EF, g.home())),
		op(ctl.AG, op(ctl.AF, p)),
		op(ctl.AF, op(ctl.AG, p)),
		op(ctl.AF, p),
		op(ctl.EF, p),
		op(ctl.EF, op(ctl.And, p, q)))
}

// home says that every process of a class is in its first state, or its last.
func (g formulas) home() *ctl.Formula {
	if g.subject == nil {
		return g.atom()
	}
	state := guardnet.Count(g.subject[oneOf(g.dice, 0, 0, len(g.subject)-1)])
	return g.condition(compare(state, guardnet.Equal, g.net.Places[g.subject[0]].Initial))
}

// nested returns a formula of any shape, at most depth operators deep.
func (g formulas) nested(depth int) *ctl.Formula {
	if depth == 0 {
		return g.atom()
	}
	kind := oneOf(g.dice, ctl.Not, ctl.And, ctl.Or, ctl.Implies,
		ctl.AG, ctl.AF, ctl.EG, ctl.EF, ctl.AX, ctl.EX, ctl.AU, ctl.EU)
	args := []*ctl.Formula{g.nested(depth - 1)}
	switch kind {
	case ctl.And, ctl.Or, ctl.Implies, ctl.AU, ctl.EU:
		args = slices.Insert(args, g.IntN(2), g.nested(g.IntN(depth)))
	}
	return ctl.Apply(kind, args...)
}

func (g formulas) atom() *ctl.Formula {
	switch roll := g.IntN(100); {
	case roll < 3:
		return ctl.Apply(oneOf(g.dice, ctl.True, ctl.False))
	case roll < 9:
		return ctl.Apply(ctl.Deadlock)
	case roll < 42:
		return g.xIn()
	}
	return g.condition(g.comparison())
}

func (g formulas) xIn() *ctl.Formula {
	if g.subject == nil {
		return g.condition(g.comparison())
	}
	states := g.subject
	if g.chance(4) {
		states = g.anyClass()
	}
	state := oneOf(g.dice, states...)
	return &ctl.Formula{Kind: ctl.XIn, States: []guardnet.PlaceID{state}, Text: "X in " + g.net.Places[state].Name}
}

func (g formulas) condition(c guardnet.Cond) *ctl.Formula { return ctl.Atom(g.net, c) }
