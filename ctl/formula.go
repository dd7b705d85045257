// Package ctl holds the formula language: CTL with a distinguished process X.
package ctl

import "github.com/symcheck/symcheck/guardnet"

// Kind says which operator or atom a Formula is.
type Kind uint8

// The atoms, then the operators. And and Or take two arguments or more,
// Implies, AU and EU take two, the rest one.
const (
	True Kind = iota
	False
	Deadlock
	XIn
	Condition
	Not
	And
	Or
	Implies
	AG
	AF
	EG
	EF
	AX
	EX
	AU
	EU
)

// Formula is a node of a formula whose names have been looked up in a net.
type Formula struct {
	Kind Kind
	Args []*Formula
	// States lists, for XIn, the states that X may be in.
	States []guardnet.PlaceID
	// Cond is the atom of a Condition. Its counts include X.
	Cond guardnet.Cond
	// Text spells an XIn or a Condition, as "X in CS" or "CS <= 1".
	Text string
}

// Apply returns an operator applied to its arguments.
func Apply(kind Kind, args ...*Formula) *Formula { return &Formula{Kind: kind, Args: args} }

// Has reports whether f or a subformula is of one of the given kinds.
func (f *Formula) Has(kinds ...Kind) bool {
	for _, kind := range kinds {
		if f.Kind == kind {
			return true
		}
	}
	for _, arg := range f.Args {
		if arg.Has(kinds...) {
			return true
		}
	}
	return false
}

// Temporal reports whether f has a temporal operator anywhere.
func (f *Formula) Temporal() bool { return f.Has(AG, AF, EG, EF, AX, EX, AU, EU) }

// Subjects returns the classes that X must be drawn from in turn: those whose
// states f names, or all if f only tells X's steps apart by EX or AX. It is
// empty if no process need be followed.
func (f *Formula) Subjects(net *guardnet.Net) []guardnet.ClassID {
	named := make([]bool, len(net.Classes))
	var visit func(*Formula)
	visit = func(g *Formula) {
		for _, state := range g.States {
			named[net.Places[state].Class] = true
		}
		for _, arg := range g.Args {
			visit(arg)
		}
	}
	visit(f)
	every := !f.Has(XIn) && f.Has(EX, AX)
	var classes []guardnet.ClassID
	for c := range named {
		if named[c] || every {
			classes = append(classes, guardnet.ClassID(c))
		}
	}
	return classes
}
