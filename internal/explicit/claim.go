package explicit

import (
	"slices"

	"github.com/symcheck/symcheck/ctl"
)

// Claim says that a formula has a truth value.
type Claim struct {
	*ctl.Formula
	Truth bool
}

// Opposite returns the claim that c is wrong.
func (c Claim) Opposite() Claim { return Claim{c.Formula, !c.Truth} }

// Denial returns a formula that is false where c is right.
func (c Claim) Denial() *ctl.Formula {
	if c.Truth {
		return ctl.Apply(ctl.Not, c.Formula)
	}
	return c.Formula
}

// Last returns the same claim about an operator's last argument: what a path
// that shows c must reach or, for EG, AF and AU, stay in.
func (c Claim) Last() Claim { return Claim{c.Args[len(c.Args)-1], c.Truth} }

// Boolean reports whether the outermost operator is a boolean one.
func (c Claim) Boolean() bool {
	return c.Kind == ctl.Not || c.Kind == ctl.And || c.Kind == ctl.Or || c.Kind == ctl.Implies
}

// Parts returns the claims that a Boolean one is made of, and whether it takes
// all of them or one.
func (c Claim) Parts() (parts []Claim, all bool) {
	parts = make([]Claim, len(c.Args))
	for i, arg := range c.Args {
		negated := c.Kind == ctl.Not || c.Kind == ctl.Implies && i == 0
		parts[i] = Claim{arg, c.Truth != negated}
	}
	return parts, c.Kind == ctl.Not || (c.Kind == ctl.And) == c.Truth
}

// follows reports whether a Boolean claim follows from those parts that are known.
func (c Claim) follows(known func(Claim) bool) bool {
	parts, all := c.Parts()
	return all != slices.ContainsFunc(parts, func(part Claim) bool { return known(part) != all })
}

// HasPath reports whether one path can show the claim, or a part of it.
func (c Claim) HasPath() bool {
	switch c.Kind {
	case ctl.EF, ctl.EG, ctl.EX, ctl.EU:
		return c.Truth
	case ctl.AF, ctl.AG, ctl.AX, ctl.AU:
		return !c.Truth
	}
	parts, _ := c.Parts()
	return slices.ContainsFunc(parts, Claim.HasPath)
}

// Evident reports whether the claim follows, in some state, from the claims
// about atoms that are known there, whatever comes after.
func (c Claim) Evident(known func(atom Claim) bool) bool {
	switch c.Kind {
	case ctl.True, ctl.False:
		return c.Truth == (c.Kind == ctl.True)
	case ctl.Deadlock, ctl.XIn, ctl.Condition:
		return known(c)
	case ctl.EX, ctl.AX:
		return false
	case ctl.EF, ctl.AF:
		return c.Truth && c.Last().Evident(known)
	case ctl.EG, ctl.AG:
		return !c.Truth && c.Last().Evident(known)
	case ctl.EU, ctl.AU:
		return c.Last().Evident(known) && (c.Truth || Claim{c.Args[0], false}.Evident(known))
	}
	return c.follows(func(part Claim) bool { return part.Evident(known) })
}
