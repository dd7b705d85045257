package netyaml

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/names"
	"github.com/symcheck/symcheck/internal/syntax"
	"github.com/symcheck/symcheck/internal/yamlfile"
)

// initial is the initial count of a place, which is read once every name is
// declared. Only a class has min and max.
type initial struct {
	place           guardnet.PlaceID
	count, min, max *yamlfile.Node
}

func (r *reader) addPlace(p guardnet.Place) guardnet.PlaceID {
	id := guardnet.PlaceID(len(r.net.Places))
	r.net.Places = append(r.net.Places, p)
	r.scope.AddPlace(id)
	return id
}

func (r *reader) classes(n *yamlfile.Node) []initial {
	if states := n.Get("states"); states != nil && states.Kind != yamlfile.Map {
		r.Errorf(n.Pos, "processes needs one entry for each class, keyed by the parameter that counts it").
			WithFix("write N: {states: […]}")
		r.states("", states)
		return nil
	}
	var counts []initial
	for _, e := range r.Entries(n, "processes") {
		what := fmt.Sprintf("the class %q", e.Key.Text)
		mistakes, fields := r.Len(), map[string]*yamlfile.Node{"states": e.Value}
		if e.Value.Kind == yamlfile.Map {
			fields = r.Fields(e.Value, what, "states", "count", "min", "max")
		}
		class, ok := r.states(e.Key.Text, fields["states"])
		if !ok {
			if r.Len() == mistakes {
				r.Errorf(e.Key.Pos, "%s has no states", what).WithFix("add states: [Idle, …]; all start in the first")
			}
			r.scope.Add(e.Key.Text, names.Misdeclared, 0)
			continue
		}
		count := initial{class.States[0], fields["count"], fields["min"], fields["max"]}
		if count.count == nil {
			count.count = e.Key
		}
		counts = append(counts, count)
	}
	return counts
}

// states declares a class, unless it has no states.
func (r *reader) states(name string, n *yamlfile.Node) (guardnet.Class, bool) {
	class := guardnet.Class{Name: name}
	for _, item := range r.nameList(n) {
		if state, ok := r.declare(item, names.State); ok {
			class.States = append(class.States, r.addPlace(guardnet.Place{Name: state, Class: guardnet.ClassID(len(r.net.Classes))}))
		}
	}
	if len(class.States) > 0 {
		r.net.Classes = append(r.net.Classes, class)
	}
	return class, len(class.States) > 0
}

// nameList returns the items of a list of new names, which may have been
// written without its brackets.
func (r *reader) nameList(n *yamlfile.Node) []*yamlfile.Node {
	if n == nil || n.Kind != yamlfile.Scalar || !strings.Contains(n.Text, ",") {
		return n.Elements()
	}
	var items []*yamlfile.Node
	for name := range strings.SplitSeq(n.Text, ",") {
		items = append(items, &yamlfile.Node{Kind: yamlfile.Scalar, Pos: n.Pos, Text: strings.TrimSpace(name)})
	}
	return items
}

func (r *reader) places(n *yamlfile.Node) []initial {
	var counts []initial
	for _, e := range r.Entries(n, "places") {
		if name, ok := r.declare(e.Key, names.Place); ok {
			counts = append(counts, initial{place: r.addPlace(guardnet.Place{Name: name, Class: guardnet.NoClass}), count: e.Value})
		}
	}
	return counts
}

func (r *reader) variables(n *yamlfile.Node) {
	for _, e := range r.Entries(n, "variables") {
		name, ok := r.declare(e.Key, names.Variable)
		if !ok {
			continue
		}
		mistakes := r.Len()
		d, start := r.variable(e.Value, fmt.Sprintf("the variable %q", name))
		if d != nil && !d.IsBoolean() && slices.Contains(d.Names, name) {
			r.Errorf(e.Key.Pos, "the variable %q is also one of its values", name).WithFix("rename one of the two")
		}
		if d != nil && r.Len() == mistakes {
			r.addPlace(guardnet.Place{Name: name, Class: guardnet.NoClass, Domain: d, Initial: guardnet.Number(start)})
		} else {
			r.scope.Add(name, names.Misdeclared, 0)
		}
	}
}

// maxValues bounds the values of an enumeration.
const maxValues = 1000

const variableForms = "write false, [a, b] or 0..3, or {range: 0..3, initial: 1}; a counter without bounds belongs under places"

// variable returns a domain and the stored initial value.
func (r *reader) variable(n *yamlfile.Node, what string) (*guardnet.Domain, int64) {
	if n.Kind != yamlfile.Map {
		return r.domain(n, what)
	}
	mistakes := r.Len()
	fields := r.Fields(n, what, "type", "values", "range", "min", "max", "initial")
	var (
		d     *guardnet.Domain
		start int64
	)
	given := slices.DeleteFunc([]*yamlfile.Node{fields["values"], fields["range"], fields["max"]},
		func(n *yamlfile.Node) bool { return n == nil })
	switch typ := fields["type"]; {
	case r.Len() > mistakes:
	case len(given) > 1 || fields["min"] != nil && fields["max"] == nil,
		len(given) == 1 && typ != nil && !slices.Contains([]string{"int", "integer", "enum"}, typ.Text):
		r.Errorf(n.Pos, "%s needs exactly one of: a type, values, a range, or min with max", what).WithFix(variableForms)
	case fields["values"] != nil:
		d, start = r.enumeration(fields["values"], what)
	case fields["range"] != nil:
		d = r.interval(fields["range"], what)
	case fields["max"] != nil:
		d = r.between(fields["min"], fields["max"], what)
	case typ != nil:
		d, start = r.domain(typ, what)
	case fields["initial"] != nil:
		return r.domain(fields["initial"], what)
	default:
		r.Errorf(n.Pos, "%s has no values", what).WithFix(variableForms)
	}
	if d != nil && fields["initial"] != nil {
		start = r.startValue(fields["initial"], d)
	}
	return d, start
}

// domain reads the short form of a variable.
func (r *reader) domain(n *yamlfile.Node, what string) (*guardnet.Domain, int64) {
	switch word := strings.ToLower(n.Text); {
	case word == "bool" || word == "boolean" || word == "false":
		return guardnet.Boolean(), 0
	case word == "true":
		return guardnet.Boolean(), 1
	case n.Kind == yamlfile.List || strings.Contains(word, ","):
		return r.enumeration(n, what)
	case strings.Contains(word, ".."):
		return r.interval(n, what), 0
	}
	r.Errorf(n.Pos, "%s needs its possible values, not %s", what, n.Describe()).WithFix(variableForms)
	return nil, 0
}

func (r *reader) enumeration(n *yamlfile.Node, what string) (*guardnet.Domain, int64) {
	items := r.nameList(n)
	switch {
	case len(items) == 0:
		r.Errorf(n.Pos, "%s has no values", what).WithFix(variableForms)
		return nil, 0
	case len(items) > maxValues:
		r.Errorf(n.Pos, "%s has more than the limit of %d values", what, maxValues).WithFix("use a range of numbers")
		return nil, 0
	case len(items) == 1 && !items[0].Quoted && strings.Contains(items[0].Text, ".."):
		return r.interval(items[0], what), 0
	case len(items) == 2 && !items[0].Quoted && items[0].Text == "true" && items[1].Text == "false":
		return guardnet.Boolean(), 1
	}
	if first, err := strconv.ParseInt(items[0].Text, 10, 64); err == nil && !items[0].Quoted {
		for i, item := range items {
			if item.Text != strconv.FormatInt(first+int64(i), 10) {
				r.Errorf(item.Pos, "the numbers of %s are not consecutive", what).
					WithFix("write a range, such as %d..%s, or give the values names", first, items[len(items)-1].Text)
				return nil, 0
			}
		}
		return r.between(items[0], items[len(items)-1], what), 0
	}
	d, seen := &guardnet.Domain{Max: int64(len(items) - 1)}, map[string]bool{}
	for _, item := range items {
		name, ok := item.Text, true
		if name != "true" && name != "false" {
			name, ok = r.name(item, "a value")
		}
		if ok && seen[name] {
			r.Errorf(item.Pos, "%s has the value %q twice", what, name).WithFix("delete one")
		}
		seen[name] = true
		d.Names = append(d.Names, name)
	}
	return d, 0
}

// interval reads "0..3" or [0, 3].
func (r *reader) interval(n *yamlfile.Node, what string) *guardnet.Domain {
	ends := n.Elements()
	if len(ends) == 1 {
		if low, high, ok := strings.Cut(ends[0].Text, ".."); ok {
			if syntax.IsName(strings.TrimSpace(high)) {
				r.Errorf(n.Pos, "the range of %s must end at a number", what).
					WithFix("a counter that goes up to %s belongs under places", strings.TrimSpace(high))
				return nil
			}
			ends = []*yamlfile.Node{{Kind: yamlfile.Scalar, Pos: n.Pos, Text: low}, {Kind: yamlfile.Scalar, Pos: n.Pos, Text: high}}
		}
	}
	if len(ends) != 2 {
		r.Errorf(n.Pos, "the range of %s needs two ends", what).WithFix("write it as 0..3")
		return nil
	}
	return r.between(ends[0], ends[1], what)
}

// between reads the two ends of a range. A missing low end is 0.
func (r *reader) between(lowEnd, highEnd *yamlfile.Node, what string) *guardnet.Domain {
	low, okLow := r.Int(lowEnd, "the least value of "+what)
	high, okHigh := r.Int(highEnd, "the greatest value of "+what)
	switch {
	case !okHigh || !okLow && lowEnd != nil:
		return nil
	case low > high:
		r.Errorf(highEnd.Pos, "the range of %s is empty", what).WithFix("write the smaller end first: %d..%d", high, low)
		return nil
	}
	return &guardnet.Domain{Min: low, Max: high}
}

func (r *reader) startValue(n *yamlfile.Node, d *guardnet.Domain) int64 {
	if d.Names != nil {
		if lower := strings.ToLower(n.Text); d.IsBoolean() && slices.Contains(d.Names, lower) {
			return int64(slices.Index(d.Names, lower))
		}
		name, _ := r.Choice(n, "the initial value", d.Names...)
		return int64(slices.Index(d.Names, name))
	}
	value, ok := r.Int(n, "the initial value")
	if ok && (value < d.Min || value > d.Max) {
		r.Errorf(n.Pos, "the initial value %d is outside %d..%d", value, d.Min, d.Max).WithFix("change it, or widen the range")
	}
	return value - d.Min
}
