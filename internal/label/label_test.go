package label_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/label"
)

const nodes = 6

// graph is a small graph with exact operators. Its atoms may be blurred.
type graph struct {
	next    [nodes][]int
	atoms   map[*ctl.Formula]bitset.Set
	blurred bitset.Set
}

func where(test func(n int) bool) bitset.Set {
	set := bitset.New(nodes)
	for n := range nodes {
		if test(n) {
			set.Add(n)
		}
	}
	return set
}

// fixpoint applies a monotone step to a set until it settles.
func fixpoint(set bitset.Set, step func(z bitset.Set, n int) bool) bitset.Set {
	for range nodes {
		set = where(func(n int) bool { return step(set, n) })
	}
	return set
}

func (g *graph) some(n int, set bitset.Set) bool { return slices.ContainsFunc(g.next[n], set.Has) }
func (g *graph) all(n int, set bitset.Set) bool  { return !g.some(n, set.Not()) }

func (g *graph) Size() int { return nodes }

func (g *graph) Atom(side label.Side, atom *ctl.Formula) bitset.Set {
	if side == label.May {
		return g.atoms[atom].Or(g.blurred)
	}
	return g.atoms[atom].And(g.blurred.Not())
}

func (g *graph) Next(_ label.Side, f bitset.Set) bitset.Set {
	return where(func(n int) bool { return g.some(n, f) })
}

func (g *graph) Until(_ label.Side, f, goal bitset.Set) bitset.Set {
	return fixpoint(goal, func(z bitset.Set, n int) bool { return goal.Has(n) || f.Has(n) && g.some(n, z) })
}

func (g *graph) Always(_ label.Side, f bitset.Set) bitset.Set {
	return fixpoint(f, func(z bitset.Set, n int) bool { return f.Has(n) && (g.next[n] == nil || g.some(n, z)) })
}

// draw returns a random formula and where it holds. The universal operators
// get fixpoints of their own, not the dualities that Labels uses.
func (g *graph) draw(r *rand.Rand, depth int) (*ctl.Formula, bitset.Set) {
	if depth == 0 {
		atom := &ctl.Formula{Kind: ctl.Condition}
		g.atoms[atom] = where(func(int) bool { return r.IntN(2) == 0 })
		return atom, g.atoms[atom]
	}
	f, a := g.draw(r, depth-1)
	h, b := g.draw(r, r.IntN(depth))
	allUntil := func(a, b bitset.Set) bitset.Set {
		return fixpoint(b, func(z bitset.Set, n int) bool { return b.Has(n) || a.Has(n) && g.next[n] != nil && g.all(n, z) })
	}
	options := []struct {
		formula *ctl.Formula
		holds   bitset.Set
	}{
		{ctl.Apply(ctl.Not, f), a.Not()},
		{ctl.Apply(ctl.And, f, h), a.And(b)},
		{ctl.Apply(ctl.Or, f, h), a.Or(b)},
		{ctl.Apply(ctl.Implies, f, h), a.Not().Or(b)},
		{ctl.Apply(ctl.EX, f), g.Next(label.Must, a)},
		{ctl.Apply(ctl.EF, f), g.Until(label.Must, bitset.Full(nodes), a)},
		{ctl.Apply(ctl.EG, f), g.Always(label.Must, a)},
		{ctl.Apply(ctl.EU, f, h), g.Until(label.Must, a, b)},
		{ctl.Apply(ctl.AX, f), where(func(n int) bool { return g.all(n, a) })},
		{ctl.Apply(ctl.AF, f), allUntil(bitset.Full(nodes), a)},
		{ctl.Apply(ctl.AG, f), fixpoint(a, func(z bitset.Set, n int) bool { return a.Has(n) && g.all(n, z) })},
		{ctl.Apply(ctl.AU, f, h), allUntil(a, b)},
	}
	option := options[r.IntN(len(options))]
	return option.formula, option.holds
}

func TestLabelsAreExactOrHonestlyUnknown(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for round := range 3000 {
		g := &graph{atoms: map[*ctl.Formula]bitset.Set{}, blurred: where(func(int) bool { return r.IntN(5) == 0 })}
		for range r.IntN(3 * nodes) {
			from := r.IntN(nodes)
			g.next[from] = append(g.next[from], r.IntN(nodes))
		}
		f, holds := g.draw(r, 1+r.IntN(3))
		labels := label.On(g)
		for n := range nodes {
			if truth := labels.At(f, n); truth == label.Unknown {
				require.NotZero(t, g.blurred.Count(), "round %d", round)
			} else {
				require.Equal(t, holds.Has(n), truth == label.True, "round %d", round)
			}
		}
	}
}
