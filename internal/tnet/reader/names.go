package reader

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/tnet"
	"github.com/symcheck/symcheck/internal/yamlfile"
)

type symbolKind string

const (
	paramSymbol    symbolKind = "a parameter"
	placeSymbol    symbolKind = "a place"
	groupSymbol    symbolKind = "a group"
	kindSymbol     symbolKind = "a kind of thread"
	typeSymbol     symbolKind = "a type"
	constantSymbol symbolKind = "a value"
)

// symbol is a declared name. A constant's index is its value.
type symbol struct {
	kind  symbolKind
	index int64
	typ   tnet.Type
}

// These extend tnet.Type while expressions are checked.
const (
	// wrong is the sort of an expression whose mistake has been reported.
	wrong tnet.Sort = 255
	// everyKind is the kind of none.
	everyKind guardnet.ClassID = -2
)

func threadOf(kind guardnet.ClassID) tnet.Type { return tnet.Type{Sort: tnet.Pid, Kind: kind} }

func (r *reader) declare(name string, pos func() source.Pos, sym symbol) {
	switch other, taken := r.symbols[name]; {
	case r.Full():
	case taken:
		r.Errorf(pos(), "%q is already %s, so it cannot be %s", name, other.kind, sym.kind).WithFix("rename it")
	case isKeyword(name) || name == "_" || name == "" || wordLength(name) < len(name) || name[0] <= '9':
		r.Errorf(pos(), "%q cannot name %s in a t-net", name, sym.kind).WithFix("choose a name of letters, digits and _ that is no keyword")
	default:
		r.symbols[name], r.names = sym, append(r.names, name)
	}
}

func at(pos source.Pos) func() source.Pos { return func() source.Pos { return pos } }

// declareNames declares the built-in names and those of r.net.Names.
func (r *reader) declareNames(kinds []kindDecl, places []placeDecl) {
	file, boolean := at(source.Pos{File: kinds[0].key.Pos.File}), tnet.Type{Sort: tnet.Bool}
	r.declare("false", file, symbol{constantSymbol, 0, boolean})
	r.declare("true", file, symbol{constantSymbol, 1, boolean})
	r.declare("none", file, symbol{constantSymbol, tnet.None, tnet.Type{Sort: tnet.Pid, Kind: everyKind, Optional: true}})
	r.declare("bool", file, symbol{kind: typeSymbol, typ: boolean})
	r.declare("pid", file, symbol{kind: typeSymbol, typ: threadOf(guardnet.NoClass)})
	for i, p := range r.net.Names.Params {
		r.declare(p.Name, file, symbol{kind: paramSymbol, index: int64(i)})
	}
	for i, g := range r.net.Names.Groups {
		r.declare(g.Name, file, symbol{kind: groupSymbol, index: int64(i)})
	}
	for i, k := range kinds {
		r.declare(k.key.Text, at(k.key.Pos), symbol{kindSymbol, int64(i), threadOf(guardnet.ClassID(i))})
	}
	for i, signature := range signaturesOf(kinds, places) {
		r.declare(signature.name, signature.site.Resolve, symbol{kind: placeSymbol, index: int64(i)})
	}
}

// signaturesOf lists the declarations in the order of the net's places.
func signaturesOf(kinds []kindDecl, places []placeDecl) (all []*term) {
	for _, k := range kinds {
		all = append(all, k.states...)
	}
	for _, p := range places {
		all = append(all, p.signature)
	}
	return all
}

func (r *reader) namesOf(kinds ...symbolKind) []string {
	return slices.DeleteFunc(slices.Clone(r.names), func(name string) bool { return !slices.Contains(kinds, r.symbols[name].kind) })
}

// types reads the named types: a list is an enumeration.
func (r *reader) types(n *yamlfile.Node) {
	for _, e := range r.Entries(n, "types") {
		terms := r.terms(e.Value, "the type "+e.Key.Text)
		t := tnet.Type{Sort: tnet.Enum}
		switch {
		case r.exceeds(len(terms), maxValues, e.Key.Pos, "the type", "values"):
			continue
		case len(terms) == 0:
			r.Errorf(e.Key.Pos, "the type %s has no values", e.Key.Text).WithFix("write [red, green] or 0..3")
			t.Sort = wrong
		case len(terms) == 1 && (e.Value.Kind != yamlfile.List || terms[0].op == ".."):
			t, terms = r.typeOf(terms[0]), nil
		}
		for _, value := range terms {
			t.Values = append(t.Values, value.name)
		}
		for i, value := range terms {
			if value.op == opName {
				r.declare(value.name, value.site.Resolve, symbol{constantSymbol, int64(i), t})
			} else {
				r.errorf(value, "an enumeration lists names").WithFix("write a range of numbers as 0..3")
			}
		}
		r.declare(e.Key.Text, at(e.Key.Pos), symbol{kind: typeSymbol, typ: t})
	}
}

func (r *reader) typeOf(t *term) tnet.Type {
	const forms = "write a kind of thread, pid, bool, a range such as 0..3, or a name from types"
	switch sym := r.symbols[t.name]; {
	case t.op == "..":
		s := r.newScope(&tnet.Transition{}, boundScope)
		typ := tnet.Type{Sort: tnet.Int, Min: s.typed(t.args[0], tnet.Int), Max: s.typed(t.args[1], tnet.Int)}
		if typ.Min.Op == tnet.Const && typ.Max.Op == tnet.Const && typ.Min.Value > typ.Max.Value && r.Len() == 0 {
			r.errorf(t, "this range is empty").WithFix("put the smaller number first")
		}
		return typ
	case t.op == "or" && t.args[1].name == "none":
		typ := r.typeOf(t.args[0])
		if typ.Optional = true; typ.Sort == tnet.Pid || typ.Sort == wrong {
			return typ
		}
		r.errorf(t.args[1], "only a pid can be none").WithFix("add a value to the type instead")
	case t.op != opName:
		r.errorf(t, "expected a type").WithFix(forms)
	case sym.kind == typeSymbol || sym.kind == kindSymbol:
		return sym.typ
	case t.name == "int" || t.name == "nat":
		r.errorf(t, "a number needs bounds").WithFix("write a range such as 0..3 or 1..N")
	default:
		r.errorf(t, "unknown type %q", t.name).WithFix(forms).Suggest(t.name, r.namesOf(typeSymbol, kindSymbol))
	}
	return tnet.Type{Sort: wrong}
}

// signatures reads the type of each place.
func (r *reader) signatures(kinds []kindDecl, places []placeDecl) {
	for id, signature := range signaturesOf(kinds, places) {
		var fields []tnet.Type
		for _, field := range signature.args {
			fields = append(fields, r.typeOf(field))
		}
		if len(fields) > maxFields {
			r.exceeds(len(fields), maxFields, signature.site.Resolve(), signature.name, "fields")
		}
		if kind := r.net.Kind(guardnet.PlaceID(id)); kind != guardnet.NoClass {
			if len(fields) > 0 && fields[0].Sort != wrong && (fields[0].Optional || !assignable(threadOf(kind), fields[0])) {
				r.errorf(signature.args[0], "the first field of a state is the thread itself").WithFix("write %s(pid, …)", signature.name)
			}
			fields = append([]tnet.Type{threadOf(kind)}, fields[min(1, len(fields)):]...)
		}
		r.net.Places = append(r.net.Places, tnet.Place{Fields: fields})
	}
}

// compatible reports whether values of two types can be equal.
func compatible(a, b tnet.Type) bool {
	switch {
	case a.Sort == wrong || b.Sort == wrong:
		return true
	case a.Sort != b.Sort:
		return false
	case a.Sort == tnet.Enum:
		return a.Values[0] == b.Values[0]
	}
	return a.Sort != tnet.Pid || a.Kind == b.Kind || a.Kind < 0 || b.Kind < 0
}

// assignable reports whether a value may be put in a field. Ranges, and none in
// a variable, are left to the firing rule.
func assignable(value, field tnet.Type) bool {
	switch {
	case value.Sort != tnet.Pid || field.Sort != tnet.Pid:
		return compatible(value, field)
	case value.Kind == everyKind:
		return field.Optional
	}
	return field.Kind == guardnet.NoClass || field.Kind == value.Kind
}

// describe names a type in a message.
func (r *reader) describe(t tnet.Type) string {
	switch {
	case t.Sort == tnet.Int:
		return "a number"
	case t.Sort == tnet.Bool:
		return "true or false"
	case t.Sort == tnet.Enum:
		return "one of " + source.Choices(t.Values)
	case t.Kind == everyKind:
		return "none"
	case t.Kind == guardnet.NoClass:
		return "a pid of any kind"
	}
	return "a pid of " + r.net.Names.Classes[t.Kind].Name
}
