package guardnet

import (
	"slices"
	"strings"

	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/syntax"
)

// maxTerms bounds the terms handled for one model or formula. A group counts
// as its members, and a term counts again in each sum that it is nested in.
const maxTerms = 30_000_000

// Scope looks up the names of a net on behalf of this module's parsers. Library
// users want Read and ctl.Parse instead. A Scope collects mistakes in a list;
// what it returns along with a mistake is well formed but meaningless.
type Scope struct {
	net     *Net
	errs    *source.List
	symbols map[string]symbol
	names   []string // in the order of declaration
	values  map[string]PlaceID
	terms   int
}

type symbol struct {
	kind  symbolKind
	index int32
}

type symbolKind uint8

const (
	undeclared symbolKind = iota
	// misdeclared has been reported, so its uses pass in silence.
	misdeclared
	paramSymbol
	stateSymbol
	placeSymbol
	variableSymbol
	groupSymbol
	classSymbol
)

func (k symbolKind) String() string {
	return [...]string{"", "", "a parameter", "a state", "a shared place", "a variable", "a group", "a class of processes"}[k]
}

func (p *Place) kind() symbolKind {
	switch {
	case p.Class != NoClass:
		return stateSymbol
	case p.Domain != nil:
		return variableSymbol
	}
	return placeSymbol
}

// NewScope returns the names of net. Mistakes go to errs.
func NewScope(net *Net, errs *source.List) *Scope {
	s := &Scope{net: net, errs: errs, symbols: make(map[string]symbol, len(net.Places)), values: map[string]PlaceID{}}
	for i := range net.Places {
		s.addPlace(PlaceID(i))
	}
	for i, p := range net.Params {
		s.add(p.Name, paramSymbol, i)
	}
	for i, g := range net.Groups {
		s.add(g.Name, groupSymbol, i)
	}
	s.addClasses()
	return s
}

func (s *Scope) add(name string, kind symbolKind, index int) {
	if s.symbols[name].kind == undeclared {
		s.symbols[name] = symbol{kind, int32(index)}
		s.names = append(s.names, name)
	}
}

func (s *Scope) addPlace(id PlaceID) {
	p := &s.net.Places[id]
	s.add(p.Name, p.kind(), int(id))
	if p.Domain != nil {
		for _, value := range p.Domain.Names {
			s.values[value] = id
		}
	}
}

// addClasses comes last: the name of a class yields to every other.
func (s *Scope) addClasses() {
	for i, c := range s.net.Classes {
		if syntax.IsName(c.Name) {
			s.add(c.Name, classSymbol, i)
		}
	}
}

func (s *Scope) input(text string, pos source.Pos) syntax.Input {
	return syntax.Input{Text: text, Pos: pos, Known: func(name string) bool {
		_, isValue := s.values[name]
		return isValue || s.symbols[name].kind != undeclared
	}}
}

// Parse returns the tree of the text at pos, or nil after a mistake.
func (s *Scope) Parse(text string, pos source.Pos) *syntax.Expr {
	e, err := syntax.Parse(s.input(text, pos))
	s.errs.Add(err)
	return e
}

// errorf records a mistake at e. Once the list is full it spares the cost of
// finding the position.
func (s *Scope) errorf(e *syntax.Expr, format string, args ...any) *source.Error {
	if s.errs.Full() {
		return &source.Error{}
	}
	err := e.Errorf(format, args...)
	s.errs.Add(err)
	return err
}

// lookup returns the symbol that e names, if it is of one of the given kinds.
// Otherwise it reports that e should have been "what", and returns the error
// so that the fix can be improved.
func (s *Scope) lookup(e *syntax.Expr, what string, kinds ...symbolKind) (symbol, *source.Error) {
	sym := s.symbols[e.Name]
	switch {
	case e.Kind == syntax.Name && slices.Contains(kinds, sym.kind):
		return sym, nil
	case sym.kind == misdeclared || s.errs.Full():
		return sym, &source.Error{}
	}
	const searched = 50_000 // bounds the time that a suggestion takes
	candidates := slices.DeleteFunc(slices.Clone(s.names[:min(len(s.names), searched)]), func(name string) bool {
		return !slices.Contains(kinds, s.symbols[name].kind)
	})
	var err *source.Error
	switch variable, isValue := s.values[e.Name]; {
	case e.Kind != syntax.Name:
		err = s.errorf(e, "expected a %s, found %q", what, e)
	case sym.kind != undeclared:
		err = s.errorf(e, "%q is %s, not a %s", e.Name, sym.kind, what)
	case isValue && slices.Contains(kinds, variableSymbol):
		name := syntax.Quote(s.net.Places[variable].Name)
		return sym, s.errorf(e, "%q is a value of the variable %s", e.Name, name).WithFix("write %s = %s", name, e)
	case strings.ContainsAny(e.Name, "<=>") || strings.HasPrefix(e.Name, "X in ") || e.Name == "not deadlock":
		return sym, s.errorf(e, "unknown %s %q", what, e.Name).WithFix("drop the quotes: here they make one name of what is inside")
	default:
		err = s.errorf(e, "unknown %s %q", what, e.Name)
	}
	if len(candidates) == 0 {
		return sym, err.WithFix("declare it in the model")
	}
	return sym, err.WithFix("choose from %s", source.Choices(candidates)).Suggest(e.Name, candidates)
}

// members returns the states that a state, a group or a class stands for.
func (s *Scope) members(e *syntax.Expr, sym symbol) []PlaceID {
	states := []PlaceID{PlaceID(sym.index)}
	switch sym.kind {
	case groupSymbol:
		states = s.net.Groups[sym.index].States
	case classSymbol:
		states = s.net.Classes[sym.index].States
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
			s.errorf(e, "the expressions expand to more than the limit of %d million terms", maxTerms/1_000_000).
				WithFix("name large groups less often")
		}
	}
	return s.terms <= maxTerms
}

// places returns the places that the names stand for, each once, in order.
// The names are groups, classes, or places of the given kinds.
func (s *Scope) places(names []*syntax.Expr, what string, kinds ...symbolKind) []PlaceID {
	var places []PlaceID
	seen := map[PlaceID]bool{}
	for _, e := range names {
		sym, err := s.lookup(e, what, append(kinds, groupSymbol, classSymbol)...)
		if err != nil {
			continue
		}
		for _, p := range s.members(e, sym) {
			if place := &s.net.Places[p]; !slices.Contains(kinds, place.kind()) {
				s.errorf(e, "the group %q has %q, which is not a %s", e.Name, place.Name, what).WithFix("such a group can only be counted")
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

func (s *Scope) states(names ...*syntax.Expr) []PlaceID { return s.places(names, "state", stateSymbol) }

// Atom looks up an atom of a formula other than true, false and deadlock. It
// returns the states of "X in …" with isX, or else the condition.
func (s *Scope) Atom(e *syntax.Expr) (states []PlaceID, cond Cond, isX bool) {
	if e.Kind == syntax.In && e.Args[0].Kind == syntax.X {
		states = s.states(e.Args[1:]...)
		if len(states) == 0 && s.errs.Len() == 0 {
			s.errorf(e.Args[1], "the group %s is empty, so X is never in it", e.Args[1]).WithFix("list its states")
		}
		return states, Cond{}, true
	}
	return nil, s.cond(e), false
}

// checkFormula looks up every atom of a formula.
func (s *Scope) checkFormula(e *syntax.Expr) {
	switch {
	case e.Kind.IsConnective():
		for _, arg := range e.Args {
			s.checkFormula(arg)
		}
	case e.Kind != syntax.Deadlock:
		s.Atom(e)
	}
}
