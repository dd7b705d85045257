// Package names looks up the names of a net in parsed guards, values and
// formulas, and turns those into sums and conditions.
package names

import (
	"slices"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/syntax"
)

// maxTerms bounds the terms handled for one model or formula. A group counts
// as its members, and a term counts again in each sum that it is nested in.
const maxTerms = 30_000_000

// Scope holds the names of a net. It collects mistakes in a list; what it
// returns along with a mistake is well formed but meaningless.
type Scope struct {
	net     *guardnet.Net
	errs    *source.List
	symbols map[string]Symbol
	names   []string // in the order of declaration
	values  map[string]guardnet.PlaceID
	terms   int
}

// Symbol is what a name stands for.
type Symbol struct {
	Kind Kind
	// Index is into the net's list of that kind.
	Index int32
}

// Kind says what a Symbol is.
type Kind uint8

// The kinds. A Place is a shared place that is no variable.
const (
	Undeclared Kind = iota
	// Misdeclared has been reported, so its uses pass in silence.
	Misdeclared
	Param
	State
	Place
	Variable
	Group
	Class
)

func (k Kind) String() string {
	return [...]string{"", "", "a parameter", "a state", "a shared place", "a variable", "a group", "a class of processes"}[k]
}

func kindOf(p *guardnet.Place) Kind {
	switch {
	case p.Class != guardnet.NoClass:
		return State
	case p.Domain != nil:
		return Variable
	}
	return Place
}

// NewScope returns the names of net. Mistakes go to errs.
func NewScope(net *guardnet.Net, errs *source.List) *Scope {
	s := &Scope{net: net, errs: errs, symbols: make(map[string]Symbol, len(net.Places)), values: map[string]guardnet.PlaceID{}}
	for i := range net.Places {
		s.AddPlace(guardnet.PlaceID(i))
	}
	for i, p := range net.Params {
		s.Add(p.Name, Param, i)
	}
	for i, g := range net.Groups {
		s.Add(g.Name, Group, i)
	}
	s.AddClasses()
	return s
}

// Kind returns what a name stands for.
func (s *Scope) Kind(name string) Kind { return s.symbols[name].Kind }

// Add declares a name, unless it is taken.
func (s *Scope) Add(name string, kind Kind, index int) {
	if s.symbols[name].Kind == Undeclared {
		s.symbols[name] = Symbol{kind, int32(index)}
		s.names = append(s.names, name)
	}
}

// AddPlace declares a place of the net, and its values if it is a variable.
func (s *Scope) AddPlace(id guardnet.PlaceID) {
	p := &s.net.Places[id]
	s.Add(p.Name, kindOf(p), int(id))
	if p.Domain != nil {
		for _, value := range p.Domain.Names {
			s.values[value] = id
		}
	}
}

// AddClasses comes last: the name of a class yields to every other.
func (s *Scope) AddClasses() {
	for i, c := range s.net.Classes {
		if syntax.IsName(c.Name) {
			s.Add(c.Name, Class, i)
		}
	}
}

// Input prepares the text at pos for the parser.
func (s *Scope) Input(text string, pos source.Pos) syntax.Input {
	return syntax.Input{Text: text, Pos: pos, Known: func(name string) bool {
		_, isValue := s.values[name]
		return isValue || s.symbols[name].Kind != Undeclared
	}}
}

// Parse returns the tree of the text at pos, or nil after a mistake.
func (s *Scope) Parse(text string, pos source.Pos) *syntax.Expr {
	e, err := syntax.Parse(s.Input(text, pos))
	s.errs.Add(err)
	return e
}

// Errorf records a mistake at e. Once the list is full it spares the cost of
// finding the position.
func (s *Scope) Errorf(e *syntax.Expr, format string, args ...any) *source.Error {
	if s.errs.Full() {
		return &source.Error{}
	}
	err := e.Errorf(format, args...)
	s.errs.Add(err)
	return err
}

// Lookup returns the symbol that e names, if it is of one of the given kinds.
// Otherwise it reports that e should have been "what", and returns the error
// so that the fix can be improved.
func (s *Scope) Lookup(e *syntax.Expr, what string, kinds ...Kind) (Symbol, *source.Error) {
	sym := s.symbols[e.Name]
	switch {
	case e.Kind == syntax.Name && slices.Contains(kinds, sym.Kind):
		return sym, nil
	case sym.Kind == Misdeclared || s.errs.Full():
		return sym, &source.Error{}
	}
	const searched = 50_000 // bounds the time that a suggestion takes
	candidates := slices.DeleteFunc(slices.Clone(s.names[:min(len(s.names), searched)]), func(name string) bool {
		return !slices.Contains(kinds, s.symbols[name].Kind)
	})
	var err *source.Error
	switch variable, isValue := s.values[e.Name]; {
	case e.Kind != syntax.Name:
		err = s.Errorf(e, "expected a %s, found %q", what, e)
	case sym.Kind != Undeclared:
		err = s.Errorf(e, "%q is %s, not a %s", e.Name, sym.Kind, what)
	case isValue && slices.Contains(kinds, Variable):
		name := syntax.Quote(s.net.Places[variable].Name)
		return sym, s.Errorf(e, "%q is a value of the variable %s", e.Name, name).WithFix("write %s = %s", name, e)
	case strings.ContainsAny(e.Name, "<=>") || strings.HasPrefix(e.Name, "X in ") || e.Name == "not deadlock":
		return sym, s.Errorf(e, "unknown %s %q", what, e.Name).WithFix("drop the quotes: here they make one name of what is inside")
	default:
		err = s.Errorf(e, "unknown %s %q", what, e.Name)
	}
	if len(candidates) == 0 {
		return sym, err.WithFix("declare it in the model")
	}
	return sym, err.WithFix("choose from %s", source.Choices(candidates)).Suggest(e.Name, candidates)
}

// members returns the states that a state, a group or a class stands for.
func (s *Scope) members(e *syntax.Expr, sym Symbol) []guardnet.PlaceID {
	states := []guardnet.PlaceID{guardnet.PlaceID(sym.Index)}
	switch sym.Kind {
	case Group:
		states = s.net.Groups[sym.Index].States
	case Class:
		states = s.net.Classes[sym.Index].States
	}
	if !s.spend(e, len(states)) {
		return nil
	}
	return states
}

// spend counts terms towards maxTerms, and reports whether they are within it.
func (s *Scope) spend(e *syntax.Expr, terms int) bool {
	if s.terms <= maxTerms {
		if s.terms += terms; s.terms > maxTerms {
			s.Errorf(e, "the expressions expand to more than the limit of %d million terms", maxTerms/1_000_000).
				WithFix("name large groups less often")
		}
	}
	return s.terms <= maxTerms
}

// Places returns the places that the names stand for, each once, in order.
// The names are groups, classes, or places of the given kinds.
func (s *Scope) Places(names []*syntax.Expr, what string, kinds ...Kind) []guardnet.PlaceID {
	var places []guardnet.PlaceID
	seen := map[guardnet.PlaceID]bool{}
	for _, e := range names {
		sym, err := s.Lookup(e, what, append(kinds, Group, Class)...)
		if err != nil {
			continue
		}
		for _, p := range s.members(e, sym) {
			if place := &s.net.Places[p]; !slices.Contains(kinds, kindOf(place)) {
				s.Errorf(e, "the group %q has %q, which is not a %s", e.Name, place.Name, what).WithFix("such a group can only be counted")
				break
			}
			if !seen[p] {
				seen[p] = true
				places = append(places, p)
			}
		}
	}
	return places
}

// States is Places for the states of processes.
func (s *Scope) States(names ...*syntax.Expr) []guardnet.PlaceID {
	return s.Places(names, "state", State)
}

// Atom looks up an atom of a formula other than true, false and deadlock. It
// returns the states of "X in …" with isX, or else the condition.
func (s *Scope) Atom(e *syntax.Expr) (states []guardnet.PlaceID, cond guardnet.Cond, isX bool) {
	if e.Kind == syntax.In && e.Args[0].Kind == syntax.X {
		if len(s.net.Classes) == 0 {
			// An earlier mistake may be why there are none.
			if s.errs.Len() == 0 {
				s.Errorf(e.Args[0], "the model has no processes, so there is no X").WithFix("count tokens instead, as in %s >= 1", e.Args[len(e.Args)-1])
			}
			return nil, guardnet.Cond{}, true
		}
		states = s.States(e.Args[1:]...)
		if len(states) == 0 && s.errs.Len() == 0 {
			s.Errorf(e.Args[1], "the group %s is empty, so X is never in it", e.Args[1]).WithFix("list its states")
		}
		return states, guardnet.Cond{}, true
	}
	return nil, s.Cond(e), false
}

// CheckFormula looks up every atom of a formula.
func (s *Scope) CheckFormula(e *syntax.Expr) {
	switch {
	case e.Kind.IsConnective():
		for _, arg := range e.Args {
			s.CheckFormula(arg)
		}
	case e.Kind != syntax.Deadlock:
		s.Atom(e)
	}
}
