// Package label evaluates formulas in three-valued logic on any graph,
// symbolic or concrete, that can evaluate the atoms, EX, EU and EG.
package label

import (
	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/internal/bitset"
)

// Truth is what is known of a formula somewhere.
type Truth uint8

// The three truth values.
const (
	Unknown Truth = iota
	True
	False
)

// Side picks one of the two approximations of a formula's set of nodes.
type Side uint8

const (
	// Must is a set of nodes in all of whose states the formula holds.
	Must Side = iota
	// May is a set of nodes outside which the formula holds in no state.
	May
)

// Opposite returns the side whose complement gives this side of a negation.
func (s Side) Opposite() Side { return 1 - s }

// Graph is what labelling needs of a graph. Each method gets sets of the given
// side and returns one of that side; it changes no set that it is given. A
// method that is interrupted must still return a sound set.
type Graph interface {
	Size() int
	// Atom evaluates a Deadlock, XIn or Condition.
	Atom(side Side, atom *ctl.Formula) bitset.Set
	// Next evaluates EX f.
	Next(side Side, f bitset.Set) bitset.Set
	// Until evaluates E[f U g].
	Until(side Side, f, g bitset.Set) bitset.Set
	// Always evaluates EG f. It alone depends on fairness, since every finite
	// path extends to a fair one.
	Always(side Side, f bitset.Set) bitset.Set
}

// Labels computes, and remembers, the sets of formulas on one graph.
type Labels struct {
	graph Graph
	known map[key]bitset.Set
}

type key struct {
	formula *ctl.Formula
	side    Side
}

// On returns the labels of a graph.
func On(graph Graph) *Labels { return &Labels{graph, map[key]bitset.Set{}} }

// At returns what is known of f in all the states of a node.
func (l *Labels) At(f *ctl.Formula, node int) Truth {
	switch {
	case l.Set(Must, f).Has(node):
		return True
	case !l.Set(May, f).Has(node):
		return False
	}
	return Unknown
}

// Set returns one side of f. The caller must not change it.
func (l *Labels) Set(side Side, f *ctl.Formula) bitset.Set {
	set, ok := l.known[key{f, side}]
	if !ok {
		set = l.compute(side, f)
		l.known[key{f, side}] = set
	}
	return set
}

// Negated returns one side of "not f".
func (l *Labels) Negated(side Side, f *ctl.Formula) bitset.Set {
	return l.Set(side.Opposite(), f).Not()
}

func (l *Labels) compute(side Side, f *ctl.Formula) bitset.Set {
	g, dual := l.graph, side.Opposite()
	switch f.Kind {
	case ctl.True:
		return bitset.Full(g.Size())
	case ctl.False:
		return bitset.New(g.Size())
	case ctl.Not:
		return l.Negated(side, f.Args[0])
	case ctl.And:
		return l.fold(side, f.Args, bitset.Set.And)
	case ctl.Or:
		return l.fold(side, f.Args, bitset.Set.Or)
	case ctl.Implies:
		return l.Negated(side, f.Args[0]).Or(l.Set(side, f.Args[1]))
	case ctl.EX:
		return g.Next(side, l.Set(side, f.Args[0]))
	case ctl.AX:
		return g.Next(dual, l.Negated(dual, f.Args[0])).Not()
	case ctl.EF:
		return g.Until(side, bitset.Full(g.Size()), l.Set(side, f.Args[0]))
	case ctl.AG:
		return g.Until(dual, bitset.Full(g.Size()), l.Negated(dual, f.Args[0])).Not()
	case ctl.EG:
		return g.Always(side, l.Set(side, f.Args[0]))
	case ctl.AF:
		return g.Always(dual, l.Negated(dual, f.Args[0])).Not()
	case ctl.EU:
		return g.Until(side, l.Set(side, f.Args[0]), l.Set(side, f.Args[1]))
	case ctl.AU:
		waiting := l.Negated(dual, f.Args[1])
		broken := waiting.And(l.Negated(dual, f.Args[0]))
		return g.Until(dual, waiting, broken).Or(g.Always(dual, waiting)).Not()
	}
	return g.Atom(side, f)
}

func (l *Labels) fold(side Side, args []*ctl.Formula, join func(a, b bitset.Set) bitset.Set) bitset.Set {
	set := l.Set(side, args[0])
	for _, arg := range args[1:] {
		set = join(set, l.Set(side, arg))
	}
	return set
}
