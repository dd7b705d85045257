// Package tnet holds thread nets: coloured Petri nets whose tokens carry pids
// (Klaudel, Koutny, Pelz and Pommereau, "State Space Reduction for Dynamic
// Process Creation", section 6). An Expr can neither spell a pid nor compute
// with one, so renaming pids never changes what a net does.
package tnet

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

// Net is a t-net. It is not changed once it has been read.
type Net struct {
	// Names has the parameters, the properties, a class for each of Kinds and
	// a place for each of Places: all that formulas may use.
	Names  *guardnet.Net
	Kinds  []Kind
	Places []Place
	// Setup gives the shared places their first tokens. It only has Give.
	Setup       Transition
	Transitions []Transition
	// Warnings lists what the reader accepted but suspects to be a slip.
	Warnings []string
}

// Kind is a sort of thread. Every running thread owns exactly one token among
// the states of its kind, which has its pid as the first field.
type Kind struct {
	// Count is the number of threads at the start, or nil if all are spawned.
	// These threads are symmetric: none is related to another.
	Count *Expr
	// Start gives each of those threads, its variable 0, one token.
	Start Transition
}

// Place holds a multiset of tuples. Without fields it only counts tokens.
type Place struct{ Fields []Type }

// Sort tells the types apart.
type Sort uint8

// The sorts. Every value is stored as an int64: a boolean as 0 or 1, a pid as
// its index in a marking or None.
const (
	Int Sort = iota
	Bool
	Enum
	Pid
)

// None is the value of an optional pid that names no thread.
const None = -1

// Type is the set of values of a field or a variable.
type Type struct {
	Sort Sort
	// Min and Max bound an Int. They name only parameters.
	Min, Max *Expr
	// Values names the members of an Enum. No two enumerations share a name.
	Values []string
	// Kind is that of a Pid, or guardnet.NoClass for any.
	Kind guardnet.ClassID
	// Optional allows a Pid to be None.
	Optional bool
}

// VarID is an index into Transition.Vars.
type VarID int32

// Var is a variable of a transition.
type Var struct {
	Name string
	Type Type
}

// Transition is one atomic step. Without Moves it belongs to the controller.
type Transition struct {
	Name string
	Pos  Site
	// Vars starts with the Bound variables that make up a binding. The others
	// are spawned threads and the variables of loops.
	Vars  []Var
	Bound int
	// Moves has an entry for each of the distinct threads that take part.
	Moves []Move
	// Match lists the tokens that the binding is read from, those of Moves
	// first. Each is taken once. A field is a variable or an expression over
	// the variables before it.
	Match []Arc
	// Choose lists the bound variables that take every value of their type.
	Choose []VarID
	// When is a guard, or nil. WhenSpawned is one that compares new threads.
	When, WhenSpawned *Expr
	// Take lists the other input arcs, which bind nothing.
	Take []Arc
	// Give lists the output arcs, the movers' new states among them.
	Give   []Arc
	Spawns []Spawn
	// Broadcast carries all threads but the movers between states of one type.
	Broadcast []guardnet.Move
}

// Move is a thread's part in a step.
type Move struct {
	Thread VarID
	Ends   bool
}

// Spawn creates a child of Parent for each token of an arc.
type Spawn struct {
	Parent, Child VarID
	Arc
}

// Arc stands for some tokens of a place.
type Arc struct {
	Place  guardnet.PlaceID
	Fields []*Expr
	// Times is how many of each, or nil for one.
	Times *Expr
	// For lists variables that run through their types, and If, unless nil,
	// picks among their values.
	For []VarID
	If  *Expr
	Pos Site
}

// Single reports whether a stands for exactly one token.
func (a *Arc) Single() bool { return a.Times == nil && len(a.For) == 0 && a.If == nil }

// Walk calls visit on every node of the arc's expressions.
func (a *Arc) Walk(visit func(*Expr)) {
	for _, field := range a.Fields {
		field.Walk(visit)
	}
	a.Times.Walk(visit)
	a.If.Walk(visit)
}

// WalkArcs calls visit on every node of the expressions on t's arcs.
func (t *Transition) WalkArcs(visit func(*Expr)) {
	for _, arcs := range [][]Arc{t.Match, t.Take, t.Give} {
		for i := range arcs {
			arcs[i].Walk(visit)
		}
	}
	for i := range t.Spawns {
		t.Spawns[i].Walk(visit)
	}
}

// Relations returns the relations between pids that the net can observe.
func (n *Net) Relations() Relations {
	var used Relations
	visit := func(e *Expr) {
		if e.Op == Related {
			used |= Relations(e.Value)
		}
	}
	for i := range n.Transitions {
		t := &n.Transitions[i]
		t.WalkArcs(visit)
		t.When.Walk(visit)
		t.WhenSpawned.Walk(visit)
	}
	return used
}

// Kind returns the kind of thread whose state a place is, or guardnet.NoClass.
func (n *Net) Kind(p guardnet.PlaceID) guardnet.ClassID { return n.Names.Places[p].Class }

// Spawns reports whether some transition creates threads of a kind.
func (n *Net) Spawns(kind guardnet.ClassID) bool {
	for i := range n.Transitions {
		for _, spawn := range n.Transitions[i].Spawns {
			if n.Kind(spawn.Place) == kind {
				return true
			}
		}
	}
	return false
}

// Fixed reports whether the threads of a kind are the same in every marking.
func (n *Net) Fixed(kind guardnet.ClassID) bool {
	for i := range n.Transitions {
		t := &n.Transitions[i]
		for j, move := range t.Moves {
			if move.Ends && n.Kind(t.Match[j].Place) == kind {
				return false
			}
		}
	}
	return !n.Spawns(kind)
}

// Static reports whether no thread is ever spawned or ended.
func (n *Net) Static() bool {
	for kind := range n.Kinds {
		if !n.Fixed(guardnet.ClassID(kind)) {
			return false
		}
	}
	return true
}

// HoldsOneNumber reports whether a place plainly serves as a variable: it
// always has one token, which is a number. Its name is then easily mistaken for that.
func (n *Net) HoldsOneNumber(p guardnet.PlaceID) bool {
	if fields := n.Places[p].Fields; len(fields) != 1 || fields[0].Sort != Int {
		return false
	}
	gains := func(t *Transition, want int) bool {
		takes := len(t.Match) + len(t.Take)
		for i, arc := range slices.Concat(t.Match, t.Take, t.Give) {
			switch {
			case arc.Place != p:
			case !arc.Single():
				return false
			case i < takes:
				want++
			default:
				want--
			}
		}
		return want == 0
	}
	return gains(&n.Setup, 1) && !slices.ContainsFunc(n.Transitions, func(t Transition) bool { return !gains(&t, 0) })
}
