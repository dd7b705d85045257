package cover

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
)

// Past these numbers of cubes, the remaining conjuncts become a residue. So
// they do if the cubes have on average more than maxCubeSize parts.
const (
	maxGuardCubes  = 256
	maxTargetCubes = 4096
	maxCubeSize    = 64
)

// cubes returns a condition, or its negation, as a disjunction of cubes.
func (c compiler) cubes(cond *guardnet.Cond, negate bool, limit int) []cube {
	var all conjunction
	if !c.gather(&all, cond, negate, limit) {
		return nil
	}
	b, ok := conjoin(all.bounds)
	if !ok {
		return nil
	}
	// Few alternatives go first: they leave fewer cubes for the others to split.
	slices.SortStableFunc(all.choices, func(a, b choice) int { return len(a.cubes) - len(b.cubes) })
	product := []cube{{box: b, atoms: all.atoms}}
	for i, choice := range all.choices {
		next, fits := c.multiply(product, choice.cubes, limit)
		if !fits {
			return withResidue(product, all.choices[i:])
		}
		product = next
	}
	return product
}

// withResidue adds conjuncts to every cube as one condition, which they share.
func withResidue(cubes []cube, choices []choice) []cube {
	rest := &residue{}
	for _, choice := range choices {
		cond := *choice.cond
		if choice.negate {
			cond = guardnet.Negation(cond)
		}
		rest.cond.Args = append(rest.cond.Args, cond)
		rest.size += len(choice.cubes)
	}
	for i := range cubes {
		cubes[i].residues = append(slices.Clip(cubes[i].residues), rest)
	}
	return cubes
}

// conjunction holds the conjuncts of a condition by kind.
type conjunction struct {
	bounds  []bound
	atoms   []atom
	choices []choice
}

// choice is a conjunct that is a disjunction.
type choice struct {
	cond   *guardnet.Cond
	negate bool
	cubes  []cube
}

// gather adds a condition to a conjunction. It reports false if it is false.
func (c compiler) gather(all *conjunction, cond *guardnet.Cond, negate bool, limit int) bool {
	if !c.spend(4) {
		return false
	}
	switch {
	case cond.Kind == guardnet.Not:
		return c.gather(all, &cond.Args[0], !negate, limit)
	case cond.Kind == guardnet.Compare:
		return c.gatherComparison(all, cond, negate)
	case (cond.Kind == guardnet.All) != negate:
		for i := range cond.Args {
			if !c.gather(all, &cond.Args[i], negate, limit) {
				return false
			}
		}
		return true
	}
	var either []cube
	for i := range cond.Args {
		cubes := c.cubes(&cond.Args[i], negate, limit)
		if len(cubes) == 1 && cubes[0].isBox() && len(cubes[0].box) == 0 {
			return true
		}
		either = append(either, cubes...)
	}
	all.choices = append(all.choices, choice{cond, negate, either})
	return len(either) > 0
}

func (c compiler) gatherComparison(all *conjunction, cond *guardnet.Cond, negate bool) bool {
	sum := c.affine(cond.Sum)
	k := c.add(c.fit(cond.Bound), -sum.constant)
	// Each comparison is known by whether it holds below, at and above k.
	below, at, above := cond.Op.Holds(-1, 0) != negate, cond.Op.Holds(0, 0) != negate, cond.Op.Holds(1, 0) != negate
	if below && above {
		less, more := guardnet.Comparison(cond.Sum, guardnet.Less, cond.Bound), guardnet.Comparison(cond.Sum, guardnet.Greater, cond.Bound)
		either := append(c.cubes(&less, false, 1), c.cubes(&more, false, 1)...)
		all.choices = append(all.choices, choice{cond, negate, either})
		return len(either) > 0
	}
	gap := int64(1)
	if at {
		gap = 0
	}
	return (below || c.gatherAtom(all, atom{sum.terms, k + gap})) &&
		(above || c.gatherAtom(all, atom{negated(sum.terms), gap - k}))
}

// gatherAtom adds an atom, as bounds where bounds say the same.
func (c compiler) gatherAtom(all *conjunction, a atom) bool {
	most := c.extreme(c.meter, nil, 1, a.terms)
	switch {
	case most < a.least:
		return false
	case c.extreme(c.meter, nil, -1, a.terms) <= -a.least:
	case len(a.terms) == 1 && a.terms[0].k > 0:
		all.bounds = append(all.bounds, bound{a.terms[0].v, checked.CeilDiv(a.least, a.terms[0].k), omega})
	case len(a.terms) == 1:
		all.bounds = append(all.bounds, bound{a.terms[0].v, 0, checked.FloorDiv(-a.least, -a.terms[0].k)})
	case most == a.least:
		for _, t := range a.terms {
			if t.k > 0 {
				all.bounds = append(all.bounds, bound{t.v, c.vars[t.v].max, omega})
			} else {
				all.bounds = append(all.bounds, bound{t.v, 0, c.vars[t.v].min})
			}
		}
	default:
		all.atoms = append(all.atoms, lowestTerms(a))
	}
	return true
}

// lowestTerms divides an atom by the common divisor of its coefficients,
// rounding as whole numbers allow.
func lowestTerms(a atom) atom {
	divisor := int64(0)
	for _, t := range a.terms {
		divisor = checked.GCD(divisor, t.k)
	}
	if divisor <= 1 {
		return a
	}
	lowest := atom{make([]term, len(a.terms)), checked.CeilDiv(a.least, divisor)}
	for i, t := range a.terms {
		lowest.terms[i] = term{t.v, t.k / divisor}
	}
	return lowest
}

// multiply returns the conjunction of two disjunctions, unless that is beyond
// the limit and much larger than they are.
func (c compiler) multiply(left, right []cube, limit int) ([]cube, bool) {
	room := maxCubeSize*limit + 2*(sizeOf(left)+sizeOf(right))
	limit = max(limit, len(left), len(right))
	var product []cube
	for _, a := range left {
		if !c.spend(len(right) * (10 + len(a.box))) {
			return nil, false
		}
		if slices.ContainsFunc(right, func(b cube) bool { return b.isBox() && a.box.within(b.box) }) {
			product = append(product, a)
			continue
		}
		for _, b := range right {
			both, ok := conjoin(slices.Concat(a.box, b.box))
			if !ok {
				continue
			}
			product = append(product, cube{both, slices.Concat(a.atoms, b.atoms), slices.Concat(a.residues, b.residues)})
			if room -= sizeOf(product[len(product)-1:]); room < 0 || len(product) > limit {
				return nil, false
			}
		}
	}
	return product, true
}

func sizeOf(cubes []cube) int {
	size := 0
	for i := range cubes {
		size += 1 + len(cubes[i].box) + len(cubes[i].atoms) + len(cubes[i].residues)
	}
	return size
}

func (c *cube) isBox() bool { return len(c.atoms) == 0 && len(c.residues) == 0 }
