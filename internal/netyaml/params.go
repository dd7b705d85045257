package netyaml

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/names"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/syntax"
	"github.com/symcheck/symcheck/internal/yamlfile"
)

// maxParams bounds the parameters of a model.
const maxParams = 100

func (r *reader) addParam(name string, pos source.Pos) guardnet.ParamID {
	if len(r.net.Params) >= maxParams {
		r.Errorf(r.declared[r.net.Params[maxParams-1].Name], "more parameters follow this one, beyond the limit of %d", maxParams)
	}
	r.declared[name] = pos
	r.scope.Add(name, names.Param, len(r.net.Params))
	r.net.Params = append(r.net.Params, guardnet.Param{Name: name, Max: guardnet.Unbounded})
	r.hasMin = append(r.hasMin, false)
	return guardnet.ParamID(len(r.net.Params) - 1)
}

// parameters reads a list of names, or a mapping from names to bounds.
func (r *reader) parameters(n *yamlfile.Node) {
	var entries []yamlfile.Entry
	for _, item := range r.nameList(n) {
		if item.Kind == yamlfile.Map {
			entries = append(entries, item.Entries...)
		} else {
			entries = append(entries, yamlfile.Entry{Key: item, Value: &yamlfile.Node{}})
		}
	}
	for _, e := range entries {
		if name, ok := r.declare(e.Key, names.Param); ok {
			r.parameterBounds(r.addParam(name, e.Key.Pos), e.Value, fmt.Sprintf("the parameter %q", name))
		}
	}
}

// parameterBounds reads {min: 1, max: 4}, 1..4, 1.. or a fixed value.
func (r *reader) parameterBounds(p guardnet.ParamID, n *yamlfile.Node, what string) {
	low, high := n, n
	switch from, to, isRange := strings.Cut(n.Text, ".."); {
	case n.Kind == yamlfile.Null:
		return
	case n.Kind == yamlfile.Map:
		fields := r.Fields(n, what, "min", "max")
		low, high = fields["min"], fields["max"]
	case isRange:
		low, high = &yamlfile.Node{Kind: yamlfile.Scalar, Pos: n.Pos, Text: from}, nil
		if to != "" {
			high = &yamlfile.Node{Kind: yamlfile.Scalar, Pos: n.Pos, Text: to}
		}
	case n.Kind == yamlfile.List || strings.Trim(n.Text, "0123456789") != "":
		r.Errorf(n.Pos, "%s needs bounds, not %s", what, n.Describe()).
			WithFix("write {min: 1}, 1..4 or a fixed number; other conditions belong under assume")
		return
	}
	r.bound(guardnet.Parameter(p), guardnet.GreaterEqual, low, "min")
	r.bound(guardnet.Parameter(p), guardnet.LessEqual, high, "max")
}

func (r *reader) bound(count guardnet.Sum, op guardnet.Op, n *yamlfile.Node, what string) {
	switch limit, ok := r.Int(n, what); {
	case !ok:
	case limit < 0:
		r.Errorf(n.Pos, "%s cannot be negative", what).WithFix("write 0 or more")
	default:
		r.restrict(guardnet.Comparison(guardnet.Sum{Params: count.Params}, op, limit-count.Const), n.Pos)
	}
}

// restrict adds an assumption. One that bounds a parameter becomes its Min or Max.
func (r *reader) restrict(c guardnet.Cond, pos source.Pos) {
	if c.Kind == guardnet.All {
		for _, arg := range c.Args {
			r.restrict(arg, pos)
		}
		return
	}
	id, isBound := loneParam(c.Sum)
	if c.Kind != guardnet.Compare || !isBound || c.Op == guardnet.NotEqual {
		r.net.Assume.Args = append(r.net.Assume.Args, c)
		return
	}
	p := &r.net.Params[id]
	low, high := p.Min, p.Max
	switch c.Op {
	case guardnet.Less:
		high = c.Bound - 1
	case guardnet.LessEqual:
		high = c.Bound
	case guardnet.Equal:
		low, high = c.Bound, c.Bound
	case guardnet.GreaterEqual:
		low = c.Bound
	case guardnet.Greater:
		low = c.Bound + 1
	}
	if low, high = max(low, p.Min), min(high, p.Max); low > high {
		r.Errorf(pos, "this leaves no value for %s: it would be at least %d and at most %d", p.Name, low, high).
			WithFix("loosen one of the two bounds")
		return
	}
	p.Min, p.Max = low, high
	r.hasMin[id] = r.hasMin[id] || c.Op >= guardnet.Equal
}

// loneParam reports whether s is one parameter and nothing else.
func loneParam(s guardnet.Sum) (guardnet.ParamID, bool) {
	if len(s.Params) != 1 || s.Params[0].Coef != 1 || len(s.Places) > 0 || s.Const != 0 {
		return 0, false
	}
	return s.Params[0].ID, true
}

// initialMarking reads the counts of processes and tokens, which may declare
// parameters, and then what is assumed of the parameters.
func (r *reader) initialMarking(classes, places []initial, assume *yamlfile.Node) {
	r.noteAssumed(assume)
	for _, c := range classes {
		r.count(c, "the number of processes")
	}
	for _, p := range places {
		r.count(p, fmt.Sprintf("the number of tokens in %q", r.net.Places[p.place].Name))
	}
	for _, item := range r.elements(assume, "assume") {
		if e := r.expression(item, "assume"); e != nil && r.onlyParameters(e) {
			r.restrict(r.scope.Cond(e), item.Pos)
		}
	}
	for _, c := range classes {
		r.classBounds(c)
	}
	// A class has a process at least, unless the model says otherwise.
	explicit := slices.Clone(r.hasMin)
	for _, c := range classes {
		count := r.net.Places[c.place].Initial
		if c.min == nil && slices.ContainsFunc(count.Params, func(t guardnet.Term[guardnet.ParamID]) bool { return !explicit[t.ID] }) {
			r.restrict(guardnet.Comparison(guardnet.Sum{Params: count.Params}, guardnet.Greater, -count.Const), c.count.Pos)
		}
	}
	if len(r.net.Assume.Args) == 1 {
		r.net.Assume = r.net.Assume.Args[0]
	}
}

func (r *reader) classBounds(c initial) {
	if count := r.net.Places[c.place].Initial; !count.IsConstant() {
		r.bound(count, guardnet.GreaterEqual, c.min, "min")
		r.bound(count, guardnet.LessEqual, c.max, "max")
	} else if (c.min != nil || c.max != nil) && r.Len() == 0 {
		r.Errorf(c.count.Pos, "a fixed number of processes has no min or max").WithFix("delete them, or count the class with a parameter")
	}
}

func (r *reader) count(c initial, what string) {
	text, ok := r.Text(c.count, what)
	if !ok {
		return
	}
	if r.isHyphenatedName(text) {
		r.implicitParameter(syntax.NameAt(r.scope.Input(text, c.count.Pos)), c)
	}
	e := r.scope.Parse(text, c.count.Pos)
	if e == nil {
		return
	}
	if e.Kind == syntax.True || e.Kind == syntax.False {
		r.Errorf(c.count.Pos, "%s must be a number or a parameter", what).WithFix("a boolean belongs under variables")
		return
	}
	e.Walk(func(name *syntax.Expr) { r.implicitParameter(name, c) })
	if !r.onlyParameters(e) {
		return
	}
	count := r.scope.Sum(e)
	if count.IsConstant() && count.Const < 0 {
		r.Errorf(c.count.Pos, "%s cannot be negative", what).WithFix("write 0 or more; a signed number belongs under variables")
	}
	r.net.Places[c.place].Initial = count
}

// isHyphenatedName tells "num-readers" from "N-F" and "size-1".
func (r *reader) isHyphenatedName(text string) bool {
	return syntax.IsName(text) && strings.Contains(text, "-") && !slices.ContainsFunc(strings.Split(text, "-"), func(part string) bool {
		return utf8.RuneCountInString(part) == 1 || !syntax.IsName(part) || r.scope.Kind(part) == names.Param
	})
}

// implicitParameter declares an unknown name in a count, unless it looks more
// like a slip: a misspelt parameter, or a word that stands for a number.
func (r *reader) implicitParameter(e *syntax.Expr, c initial) {
	if e.Kind != syntax.Name || r.scope.Kind(e.Name) != names.Undeclared || r.Full() {
		return
	}
	isClass := r.net.Places[c.place].Class != guardnet.NoClass
	var params []string
	for _, p := range r.net.Params {
		// Short names all look alike, and so do names that number things.
		if strings.EqualFold(p.Name, e.Name) || len(p.Name) > 3 && strings.TrimRight(p.Name, "0123456789") == p.Name {
			params = append(params, p.Name)
		}
	}
	const declareIt = "if it is a new parameter, list it under parameters"
	switch near, isNear := source.Nearest(e.Name, params); {
	case !isClass && isNear:
		r.scope.Errorf(e, "unknown parameter %q", e.Name).WithFix("did you mean %q? Or, %s", near, declareIt)
	case !isClass && !looksLikeParameter(e.Name) && !r.assumed[e.Name]:
		r.scope.Errorf(e, "%q is not a number or a parameter", e.Name).WithFix("write digits; %s", declareIt)
	default:
		r.addParam(e.Name, c.count.Pos)
		return
	}
	r.scope.Add(e.Name, names.Misdeclared, 0)
}

// looksLikeParameter accepts K, k and MAX_SIZE, but not "one", "None" or an l typed for 1.
func looksLikeParameter(name string) bool {
	return (name == strings.ToUpper(name) || utf8.RuneCountInString(name) == 1) && !slices.Contains([]string{"l", "o", "O", "ω"}, name)
}

// noteAssumed records the names in the assumptions, whose mistakes are reported later.
func (r *reader) noteAssumed(assume *yamlfile.Node) {
	r.assumed = map[string]bool{}
	for _, item := range assume.Elements() {
		if e, err := syntax.Parse(syntax.Input{Text: item.Text}); err == nil {
			e.Walk(func(name *syntax.Expr) { r.assumed[name.Name] = true })
		}
	}
}

// onlyParameters reports whether every name in e is a parameter.
func (r *reader) onlyParameters(e *syntax.Expr) bool {
	ok := true
	e.Walk(func(name *syntax.Expr) {
		if name.Kind == syntax.Name {
			_, err := r.scope.Lookup(name, "parameter", names.Param)
			ok = ok && err == nil
		}
	})
	return ok
}
