package cover

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

// interest says how the value of a variable bears on reaching a target.
type interest uint8

const (
	// irrelevant variables bear on nothing.
	irrelevant interest = iota
	// monotone variables are never the worse for being greater.
	monotone
	// exact variables may be.
	exact
)

// slicer spreads interest backwards from the targets.
type slicer struct {
	*system
	interests []interest
	queue     []varID
	needed    []bool // by rule
	read      map[*residue]bool
}

// sliced returns the part of s that can help to reach a target, and which of
// its variables are exact. The other rules change only irrelevant variables,
// or lower monotone ones. Every parameter stays.
func (s *system) sliced() (*system, []bool) {
	c := slicer{system: s, interests: make([]interest, len(s.vars)), needed: make([]bool, len(s.rules)), read: map[*residue]bool{}}
	c.spread()
	out := &system{net: s.net, bad: s.bad, allowed: s.allowed, gone: slices.Clip(s.gone)}
	names := make(renaming, len(s.vars))
	var isExact []bool
	for v, interest := range c.interests {
		if names[v] = dropped; interest != irrelevant {
			names[v] = varID(len(out.vars))
			out.vars = append(out.vars, s.vars[v])
			isExact = append(isExact, interest == exact)
		} else {
			out.gone = append(out.gone, s.vars[v])
		}
	}
	for id, needed := range c.needed {
		if needed {
			out.rules = append(out.rules, names.rule(&s.rules[id]))
		}
	}
	for _, target := range s.targets {
		out.targets = append(out.targets, names.cube(target))
	}
	return out, isExact
}

func (c *slicer) spread() {
	for p := range varID(c.params()) {
		c.raise(p, monotone)
	}
	for i := range c.allowed {
		c.reads(&c.allowed[i], exact)
	}
	for i := range c.targets {
		c.reads(&c.targets[i], monotone)
	}
	raising, lowering := c.writers()
	for i := 0; i < len(c.queue); i++ {
		v := c.queue[i]
		c.sums(c.vars[v].initial.terms, c.interests[v])
		writers := raising[v]
		if c.interests[v] == exact {
			writers = slices.Concat(writers, lowering[v])
		}
		for _, id := range writers {
			r := &c.rules[id]
			if set := r.assigned(v); set != nil {
				c.sums(set.terms, c.interests[v])
			}
			if !c.needed[id] {
				c.needed[id] = true
				c.reads(&r.guard, monotone)
			}
		}
	}
}

func (c *slicer) raise(v varID, to interest) {
	if c.interests[v] < to {
		c.interests[v] = to
		c.queue = append(c.queue, v)
	}
}

func (c *slicer) sums(terms []term, least interest) {
	for _, t := range terms {
		if c.raise(t.v, least); t.k < 0 {
			c.raise(t.v, exact)
		}
	}
}

func (c *slicer) reads(guard *cube, least interest) {
	for _, x := range guard.box {
		if c.raise(x.v, least); x.hi != omega {
			c.raise(x.v, exact)
		}
	}
	for _, a := range guard.atoms {
		c.sums(a.terms, least)
	}
	for _, r := range guard.residues {
		if !c.read[r] {
			c.read[r] = true
			c.mentions(&r.cond)
		}
	}
}

func (c *slicer) mentions(cond *guardnet.Cond) {
	for i := range cond.Args {
		c.mentions(&cond.Args[i])
	}
	for _, t := range cond.Sum.Params {
		c.raise(varID(t.ID), exact)
	}
	byPlace := func(v variable, p guardnet.PlaceID) int { return int(v.place - p) }
	for _, t := range cond.Sum.Places {
		if i, kept := slices.BinarySearchFunc(c.vars[c.params():], t.ID, byPlace); kept {
			c.raise(varID(c.params()+i), exact)
		}
	}
}
