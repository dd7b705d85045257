// Package guardnet holds guarded Petri nets with parameters (Vernier, "Model
// Checking and Parameterized Distributed Systems", definitions 1 to 7). Its
// subpackages read them from YAML, .spec and PNML. A net built in Go is checked
// through verify.FromNet.
package guardnet

import "math"

type (
	// PlaceID is an index into Net.Places.
	PlaceID int32
	// ParamID is an index into Net.Params.
	ParamID int32
	// ClassID is an index into Net.Classes.
	ClassID int32
	// TransitionID is an index into Net.Transitions.
	TransitionID int32
)

// NoClass is the class of a shared place, and of X when no process is followed.
const NoClass ClassID = -1

// Unbounded is the Max of a parameter that has no upper end.
const Unbounded int64 = math.MaxInt64

// Marking holds the tokens of each place, never negative, indexed by PlaceID.
type Marking []int64

// Values holds a value for each parameter, indexed by ParamID.
type Values []int64

// Net is a family of systems, one for each allowed value of its parameters.
// It is not changed once it has been read.
type Net struct {
	Name   string
	Params []Param
	// Assume restricts the parameters beyond their bounds. It names no place.
	Assume      Cond
	Classes     []Class
	Places      []Place
	Groups      []Group
	Transitions []Transition
	Properties  []Property
}

// Param counts processes or resources. It takes every value from Min to Max.
type Param struct {
	Name     string
	Min, Max int64
}

// Class is a set of identical processes. All start in States[0], whose
// Initial says how many they are; the other states start empty.
type Class struct {
	Name   string
	States []PlaceID
}

// Place is a state of a process, a shared place, or a shared variable.
type Place struct {
	Name string
	// Class is NoClass unless the place is a state of a process.
	Class ClassID
	// Initial names no place. Parameter values that make it negative are not allowed.
	Initial Sum
	// Domain is nil unless the place is a variable.
	Domain *Domain
}

// Domain is the range of a variable. A marking stores the value less Min, so
// from 0 to Max-Min, and every Sum is written over that stored number.
type Domain struct {
	Min, Max int64
	// Names spells the values of an enumeration, or of a boolean as "false"
	// and "true"; Min is then 0. It is nil for an integer.
	Names []string
}

// Boolean returns the domain of a boolean.
func Boolean() *Domain { return &Domain{Max: 1, Names: []string{"false", "true"}} }

// IsBoolean reports whether d is the domain of a boolean. d may be nil.
func (d *Domain) IsBoolean() bool {
	return d != nil && len(d.Names) == 2 && d.Names[0] == "false" && d.Names[1] == "true"
}

// Group names several states at once. In a sum it counts the processes in any
// of them, and "X in Group" says that X is in one of them.
type Group struct {
	Name   string
	States []PlaceID
}

// Transition is one atomic step. Every part of it reads the marking before
// the step. Without Moves it belongs to the controller.
type Transition struct {
	Name string
	// Moves holds one entry for each of the distinct processes that move.
	Moves []Move
	// Take and Give name shared places, each at most once per list.
	Take, Give []Tokens
	When       Cond
	// Broadcast carries every process but the movers from From to To, all at
	// once. No two entries share a From. Being carried is not moving.
	Broadcast []Move
	// Set overwrites shared places and variables that Take and Give leave
	// alone. The step is disabled if a value is negative or outside its Domain.
	Set []Assignment
	// Origin is the statement that the step was extracted from, if any.
	Origin Origin
}

// Move takes a process between two states of one class.
type Move struct{ From, To PlaceID }

// Tokens is a positive number of tokens of a shared place.
type Tokens struct {
	Place PlaceID
	Count int64
}

// Assignment gives a shared place or a variable a new value.
type Assignment struct {
	Place PlaceID
	Value Sum
}

// Origin points at a statement of a program. Line is 0 if there is none.
type Origin struct {
	Line      int
	Statement string
}

// Property is a named claim that comes with a model.
type Property struct {
	Name    string
	Formula string
	// Never, if not nil, replaces Formula: no reachable marking satisfies it.
	Never *Cond
	// Fair is nil unless the property sets its own fairness.
	Fair *Fairness
	// Expect is the verdict that the author expects: "holds", "fails" or "".
	Expect string
}

// Fairness says which infinite paths count.
type Fairness uint8

const (
	// Unfair counts every path.
	Unfair Fairness = iota
	// WeaklyFair drops the paths on which a process, or a transition of the
	// controller, is for ever able to move yet never moves.
	WeaklyFair
	// StronglyFair drops those on which one is able infinitely often yet moves
	// only finitely often.
	StronglyFair
)

// String returns "none", "weak" or "strong".
func (f Fairness) String() string { return [...]string{"none", "weak", "strong"}[f] }

// ParseFairness is the inverse of Fairness.String.
func ParseFairness(word string) (Fairness, bool) {
	for fair := Unfair; fair <= StronglyFair; fair++ {
		if fair.String() == word {
			return fair, true
		}
	}
	return Unfair, false
}
