package reader

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/tnet"
)

// scopeKind says what an expression may read.
type scopeKind uint8

const (
	boundScope      scopeKind = iota // parameters
	initialScope                     // and the variables of loops
	transitionScope                  // and the marking
)

// scope holds the variables of one transition, and checks expressions in it.
type scope struct {
	*reader
	kind scopeKind
	t    *tnet.Transition
	vars map[string]tnet.VarID
}

func (r *reader) newScope(t *tnet.Transition, kind scopeKind) *scope {
	return &scope{r, kind, t, map[string]tnet.VarID{}}
}

// addVar declares a variable. One called _ gets a name that no model can spell.
func (s *scope) addVar(name *term, typ tnet.Type) (tnet.VarID, *term) {
	v, shown := tnet.VarID(len(s.t.Vars)), name.name
	_, isVar := s.vars[name.name]
	switch sym, taken := s.symbols[name.name]; {
	case name.isWildcard():
		name = &term{op: opName, name: anonymous(v), site: name.site}
	case taken:
		s.errorf(name, "%q is %s, so it cannot be a variable", name.name, sym.kind).WithFix("choose another name")
	case isVar:
		s.errorf(name, "the variable %q already has a value", name.name).WithFix("choose another name")
	}
	s.t.Vars, s.vars[name.name] = append(s.t.Vars, tnet.Var{Name: shown, Type: typ}), v
	return v, name
}

func anonymous(v tnet.VarID) string { return "#" + strconv.Itoa(int(v)) }

// addRunner declares a variable that runs through a type.
func (s *scope) addRunner(name, domain *term) tnet.VarID {
	typ := s.typeOf(domain)
	switch {
	case typ.Sort != tnet.Pid:
	case typ.Kind == guardnet.NoClass:
		s.errorf(domain, "a variable cannot run through all pids").WithFix("name a kind of thread")
	case s.kind == transitionScope || s.net.Kinds[typ.Kind].Count == nil:
		s.ranges = append(s.ranges, kindRange{typ.Kind, domain})
	}
	v, _ := s.addVar(name, typ)
	return v
}

const pidRules = "pids are only compared, with =, !=, parent, ancestor, previous_sibling or elder_sibling"

// typed checks an expression that must be a number, a boolean or a pid.
func (s *scope) typed(t *term, sort tnet.Sort) *tnet.Expr {
	e, typ := s.expr(t)
	if want := (tnet.Type{Sort: sort, Kind: guardnet.NoClass}); !compatible(typ, want) {
		s.mismatch(t, typ, want)
	}
	return e
}

func (s *scope) mismatch(t *term, got, want tnet.Type) {
	err := s.errorf(t, "expected %s, found %s", s.describe(want), s.describe(got))
	switch {
	case s.namesValuePlace(t):
		err.WithFix("%s is a number of tokens: add read: %[1]s(v), and write v for the value", t.name)
	case got.Sort == tnet.Int && want.Sort == tnet.Pid:
		err.WithFix("a pid cannot be written down: take it from a token, or write none for no thread")
	case got.Sort == tnet.Pid && want.Sort == tnet.Int:
		err.WithFix("there is no arithmetic or order on pids: %s", pidRules)
	case got.Sort == tnet.Int && want.Sort == tnet.Bool:
		err.WithFix("compare it, as in … >= 1")
	case got.Kind == everyKind && want.Sort == tnet.Pid:
		err.WithFix(`add "or none" to the type of the field`)
	}
}

// namesValuePlace reports whether t is the bare name of a shared place with one field.
func (s *scope) namesValuePlace(t *term) bool {
	sym := s.symbols[t.name]
	return t.op == opName && sym.kind == placeSymbol && s.kind == transitionScope &&
		s.net.Kind(guardnet.PlaceID(sym.index)) == guardnet.NoClass && len(s.net.Places[sym.index].Fields) == 1
}

// expr checks an expression and returns it with its type.
func (s *scope) expr(t *term) (*tnet.Expr, tnet.Type) {
	e, typ := s.build(t)
	if e == nil {
		e, typ = tnet.Number(0), tnet.Type{Sort: wrong}
	}
	e.Pos = t.site
	return e, typ
}

// build returns nil after a mistake.
func (s *scope) build(t *term) (*tnet.Expr, tnet.Type) {
	apply := func(op tnet.Op, sort tnet.Sort) (*tnet.Expr, tnet.Type) {
		e := tnet.Apply(op)
		for _, arg := range t.args {
			e.Args = append(e.Args, s.typed(arg, sort))
		}
		return e, tnet.Type{Sort: sort}
	}
	if op := slices.Index([]string{"+", "-", "*", "/", "%"}, t.op); op >= 0 {
		return apply(tnet.Add+tnet.Op(op), tnet.Int)
	}
	if op := slices.Index([]string{"not", "and", "or"}, t.op); op >= 0 {
		return apply(tnet.Not+tnet.Op(op), tnet.Bool)
	}
	if op := slices.Index(levels[comparisonLevel], t.op); op >= 0 {
		return s.comparison(t, guardnet.Op(op)), tnet.Type{Sort: tnet.Bool}
	}
	switch t.op {
	case opNumber:
		return tnet.Number(t.value), tnet.Type{Sort: tnet.Int}
	case opName:
		return s.name(t)
	case opCall:
		return s.call(t)
	case "if":
		return s.conditional(t)
	}
	s.errorf(t, "expected a single value")
	return nil, tnet.Type{}
}

func (s *scope) comparison(t *term, op guardnet.Op) *tnet.Expr {
	if op != guardnet.Equal && op != guardnet.NotEqual {
		return tnet.Comparison(s.typed(t.args[0], tnet.Int), op, s.typed(t.args[1], tnet.Int))
	}
	left, leftType := s.expr(t.args[0])
	right, rightType := s.expr(t.args[1])
	switch {
	case compatible(leftType, rightType):
	case s.namesValuePlace(t.args[0]):
		s.mismatch(t.args[0], leftType, rightType)
	default:
		s.mismatch(t.args[1], rightType, leftType)
	}
	return tnet.Comparison(left, op, right)
}

func (s *scope) conditional(t *term) (*tnet.Expr, tnet.Type) {
	condition := s.typed(t.args[0], tnet.Bool)
	yes, typ := s.expr(t.args[1])
	no, other := s.expr(t.args[2])
	switch {
	case typ.Sort == tnet.Pid && other.Sort == tnet.Pid:
		if typ.Kind == everyKind {
			typ.Kind = other.Kind
		} else if other.Kind != everyKind && other.Kind != typ.Kind {
			typ.Kind = guardnet.NoClass
		}
	case !compatible(typ, other):
		s.mismatch(t.args[2], other, typ)
	}
	return tnet.Apply(tnet.If, condition, yes, no), typ
}

func (s *scope) name(t *term) (*tnet.Expr, tnet.Type) {
	if v, ok := s.vars[t.name]; ok {
		return v.Expr(), s.t.Vars[v].Type
	}
	number := tnet.Type{Sort: tnet.Int}
	switch sym := s.symbols[t.name]; sym.kind {
	case paramSymbol:
		return &tnet.Expr{Op: tnet.Param, Value: sym.index}, number
	case constantSymbol:
		return tnet.Number(sym.index), sym.typ
	case placeSymbol:
		s.counted = append(s.counted, t)
		return s.count(t, guardnet.PlaceID(sym.index)), number
	case groupSymbol:
		return s.count(t, s.net.Names.Groups[sym.index].States...), number
	case kindSymbol:
		return s.count(t, s.net.Names.Classes[sym.index].States...), number
	case typeSymbol:
		s.errorf(t, "%q is a type, not a value", t.name)
	default:
		s.unknown(t)
	}
	return nil, tnet.Type{}
}

func (s *scope) unknown(t *term) {
	if s.Full() {
		return
	}
	err := s.errorf(t, "unknown name %q", t.name)
	switch {
	case t.isWildcard():
		err.Message, err.Fix = "_ cannot stand here", "it matches any field of one token that is taken, read or counted"
	case s.kind == boundScope:
		err.WithFix("the bounds of a range name only parameters: list it under parameters, or narrow a loop with if")
	case s.kind == initialScope:
		err.WithFix("add for %s in …", t.name)
	default:
		err.WithFix("a variable gets its value from a token in move, end, take or read, or from choose")
	}
	if len(t.name) > 2 { // short names all look alike
		err.Suggest(t.name, append(slices.Sorted(maps.Keys(s.vars)), s.names...))
	}
}

func (s *scope) count(t *term, places ...guardnet.PlaceID) *tnet.Expr {
	if s.kind != transitionScope {
		s.errorf(t, "only a transition can count tokens").WithFix("use a parameter")
	}
	total := tnet.Apply(tnet.Add, tnet.Number(0))
	for _, p := range places {
		total.Args = append(total.Args, &tnet.Expr{Op: tnet.Count, Value: int64(p)})
	}
	return total
}

func (s *scope) call(t *term) (*tnet.Expr, tnet.Type) {
	relations := tnet.AllRelations.Names()
	switch relation := slices.Index(relations, t.name); {
	case relation >= 0 && len(t.args) == 2:
		args := []*tnet.Expr{s.typed(t.args[0], tnet.Pid), s.typed(t.args[1], tnet.Pid)}
		if s.kind != transitionScope {
			s.errorf(t, "the initial threads are not related")
		}
		return &tnet.Expr{Op: tnet.Related, Value: 1 << relation, Args: args}, tnet.Type{Sort: tnet.Bool}
	case relation >= 0:
		s.errorf(t, "%s relates two pids", t.name).WithFix("write %s(a, b)", t.name)
	case t.name == "count" && len(t.args) == 1:
		return s.countMatching(t.args[0]), tnet.Type{Sort: tnet.Int}
	case s.symbols[t.name].kind == placeSymbol:
		s.errorf(t, "a token is not a value").WithFix("write count(%s(…)) for the number of such tokens", t.name)
	default:
		functions := append(relations, "count")
		s.errorf(t, "unknown function %q", t.name).WithFix("the functions are %s", source.Choices(functions)).Suggest(t.name, functions)
	}
	return nil, tnet.Type{}
}

func (s *scope) countMatching(token *term) *tnet.Expr {
	if token.op == opName {
		if kind := s.symbols[token.name].kind; kind == placeSymbol || kind == groupSymbol || kind == kindSymbol {
			return s.typed(token, tnet.Int)
		}
	}
	place, ok := s.place(token)
	if !ok {
		return nil
	}
	e := s.count(token, place).Args[1]
	e.Args = make([]*tnet.Expr, len(token.args))
	for i, field := range token.args {
		if !field.isWildcard() {
			e.Args[i] = s.field(field, s.net.Places[place].Fields[i], false)
		}
	}
	return e
}

// field checks a field of a token that is given, or else looked for.
func (s *scope) field(t *term, want tnet.Type, given bool) *tnet.Expr {
	e, typ := s.expr(t)
	if (given || typ.Kind == everyKind) && !assignable(typ, want) || !compatible(typ, want) {
		s.mismatch(t, typ, want)
	}
	return e
}

// place looks up the place of a token, and checks the number of its fields. A
// state may leave out its one field.
func (s *scope) place(token *term) (guardnet.PlaceID, bool) {
	sym := s.symbols[token.name]
	switch {
	case s.Full():
		return 0, false
	case token.op != opName && token.op != opCall:
		s.errorf(token, "expected a token").WithFix("write place, place(field, …) or 2 * place")
		return 0, false
	case sym.kind != placeSymbol:
		places := s.namesOf(placeSymbol)
		s.errorf(token, "unknown place %q", token.name).WithFix("choose from %s", source.Choices(places)).Suggest(token.name, places)
		return 0, false
	}
	place := guardnet.PlaceID(sym.index)
	fields := s.net.Places[place].Fields
	if len(token.args) == len(fields) || len(fields) == 1 && token.op == opName && s.net.Kind(place) != guardnet.NoClass {
		return place, true
	}
	err := s.errorf(token, "a token of %s has %d fields, not %d", token.name, len(fields), len(token.args))
	if err.WithFix("write just %s, or 2 * %[1]s for two tokens", token.name); len(fields) > 0 {
		var kinds []string
		for _, field := range fields {
			kinds = append(kinds, s.describe(field))
		}
		err.WithFix("give %s", strings.Join(kinds, "; then "))
	}
	return 0, false
}

// state is place for a state of the given kind of thread, or of any if NoClass.
func (s *scope) state(token *term, kind guardnet.ClassID) (guardnet.PlaceID, bool) {
	switch place, ok := s.place(token); {
	case !ok:
	case s.net.Kind(place) == guardnet.NoClass:
		s.errorf(token, "%s is a shared place, not a state of a thread", token.name).WithFix("use take, give or read")
	case kind != guardnet.NoClass && s.net.Kind(place) != kind:
		s.errorf(token, "%s is not a state of %s", token.name, s.net.Names.Classes[kind].Name).WithFix("a thread keeps its kind")
	default:
		return place, true
	}
	return 0, false
}

// newThread declares the first field of a state's token, and returns the token
// with that field spelt out.
func (s *scope) newThread(state guardnet.PlaceID, token *term) (tnet.VarID, *term) {
	token = withThread(token, &term{op: opName, name: "_", site: token.site})
	if token.args[0].op != opName {
		s.errorf(token.args[0], "expected a name for the new thread").WithFix("a pid cannot be written down or computed")
		token.args[0] = &term{op: opName, name: "_", site: token.site}
	}
	v, name := s.addVar(token.args[0], threadOf(s.net.Kind(state)))
	token.args[0] = name
	return v, token
}

// withThread copies a state's token, and fills in its thread if it has no fields.
func withThread(token, thread *term) *term {
	copied := *token
	if copied.args = slices.Clone(token.args); len(token.args) == 0 {
		copied.args = []*term{thread}
	}
	return &copied
}

// arc checks a token with the loops and the filter of its clause.
func (s *scope) arc(c clause, place guardnet.PlaceID, token, times *term, given bool) tnet.Arc {
	arc := s.openArc(c, place, token, times)
	s.closeArc(&arc, c, token, given)
	return arc
}

// openArc brings the variables of the loops into scope.
func (s *scope) openArc(c clause, place guardnet.PlaceID, token, times *term) tnet.Arc {
	arc := tnet.Arc{Place: place, Pos: token.site}
	for _, l := range c.loops {
		arc.For = append(arc.For, s.addRunner(l.name, l.domain))
	}
	if c.filter != nil {
		arc.If = s.typed(c.filter, tnet.Bool)
	}
	if times != nil {
		arc.Times = s.typed(times, tnet.Int)
	}
	return arc
}

// closeArc checks the fields, and takes the variables of the loops out of scope.
func (s *scope) closeArc(arc *tnet.Arc, c clause, token *term, given bool) {
	for i, field := range token.args {
		arc.Fields = append(arc.Fields, s.field(field, s.net.Places[arc.Place].Fields[i], given))
	}
	for _, l := range c.loops {
		delete(s.vars, l.name.name)
	}
}
