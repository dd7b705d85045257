package guardnet

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/symcheck/symcheck/internal/syntax"
	"github.com/symcheck/symcheck/internal/yamlfile"
)

// YAML writes the net so that yaml.Read gives it back: with the same names and
// the same meaning, and field for field if it came from there. The places are
// renumbered in the order states, shared places, variables. The error is that
// of Validate.
func (n *Net) YAML() ([]byte, error) {
	if err := n.Validate(); err != nil {
		return nil, err
	}
	var w yamlfile.Writer
	if strings.TrimSpace(n.Name) != "" {
		w.Field("name", yamlfile.Text(n.Name))
	}
	for _, p := range n.Params {
		bounds := []string{"min: " + strconv.FormatInt(p.Min, 10)}
		if p.Max != Unbounded {
			bounds = append(bounds, "max: "+strconv.FormatInt(p.Max, 10))
		}
		w.Entry("parameters", yamlName(p.Name), yamlfile.FlowMap(bounds))
	}
	if !n.Assume.isEmpty() {
		w.Field("assume", yamlfile.Text(n.CondString(n.Assume)))
	}
	n.writeClasses(&w)
	n.writePlaces(&w)
	for _, g := range n.Groups {
		w.Entry("groups", yamlName(g.Name), n.placeList(g.States))
	}
	if len(n.Transitions) == 0 {
		w.Field("transitions", "{}")
	}
	for i := range n.Transitions {
		w.Entry("transitions", yamlfile.Text(n.Transitions[i].Name), n.transitionYAML(&n.Transitions[i]))
	}
	for i, p := range n.Properties {
		if p.Name == "" {
			p.Name = "property-" + strconv.Itoa(i+1)
		}
		w.Entry("properties", yamlfile.Text(p.Name), n.propertyYAML(p))
	}
	return w.Bytes(), nil
}

// isEmpty reports whether c is the zero Cond.
func (c *Cond) isEmpty() bool { return c.Kind == All && len(c.Args) == 0 }

// yamlName spells a name where it is declared, or stands alone.
func yamlName(name string) string {
	if syntax.IsName(name) {
		return yamlfile.Text(name)
	}
	return yamlfile.Quoted(name)
}

func (n *Net) placeList(places []PlaceID) string {
	names := make([]string, len(places))
	for i, p := range places {
		names[i] = yamlName(n.Places[p].Name)
	}
	return yamlfile.FlowList(names)
}

func (n *Net) writeClasses(w *yamlfile.Writer) {
	taken := map[string]bool{"": true}
	for i, c := range n.Classes {
		for taken[strings.TrimSpace(c.Name)] {
			c.Name += "class" + strconv.Itoa(i+1)
		}
		taken[strings.TrimSpace(c.Name)] = true
		fields := []string{"states: " + n.placeList(c.States)}
		if count := n.SumString(n.Places[c.States[0]].Initial); count != c.Name {
			fields = append(fields, "count: "+yamlfile.Text(count))
		}
		w.Entry("processes", yamlfile.Text(c.Name), yamlfile.FlowMap(fields))
	}
}

func (n *Net) writePlaces(w *yamlfile.Writer) {
	for _, p := range n.Places {
		if p.kind() == sharedKind {
			w.Entry("places", yamlName(p.Name), yamlfile.Text(n.SumString(p.Initial)))
		}
	}
	for _, p := range n.Places {
		if p.kind() == variableKind {
			w.Entry("variables", yamlName(p.Name), p.Domain.yaml(p.Initial.Const))
		}
	}
}

func (d *Domain) yaml(initial int64) string {
	switch {
	case d.IsBoolean():
		return d.Value(initial)
	case d.Names == nil:
		return fmt.Sprintf("{range: %d..%d, initial: %s}", d.Min, d.Max, d.Value(initial))
	}
	values := make([]string, len(d.Names))
	for i, name := range d.Names {
		values[i] = yamlName(name)
	}
	return fmt.Sprintf("{values: %s, initial: %s}", yamlfile.FlowList(values), values[initial])
}

func (n *Net) transitionYAML(t *Transition) string {
	var fields []string
	add := func(key, value string, present bool) {
		if present {
			fields = append(fields, key+": "+value)
		}
	}
	set := make([]string, len(t.Set))
	for i, a := range t.Set {
		set[i] = yamlName(n.Places[a.Place].Name) + ": " + yamlfile.Text(n.assigned(a))
	}
	origin := []string{"line: " + strconv.Itoa(t.Origin.Line)}
	if strings.TrimSpace(t.Origin.Statement) != "" {
		origin = append(origin, "statement: "+yamlfile.Text(t.Origin.Statement))
	}
	add("move", n.movesYAML(t.Moves), len(t.Moves) > 0)
	add("when", yamlfile.Text(n.CondString(t.When)), !t.When.isEmpty())
	add("take", n.tokensYAML(t.Take), len(t.Take) > 0)
	add("give", n.tokensYAML(t.Give), len(t.Give) > 0)
	add("set", yamlfile.FlowMap(set), len(set) > 0)
	add("broadcast", n.movesYAML(t.Broadcast), len(t.Broadcast) > 0)
	add("origin", yamlfile.FlowMap(origin), t.Origin != Origin{})
	return yamlfile.FlowMap(fields)
}

func (n *Net) movesYAML(moves []Move) string {
	arrows := make([]string, len(moves))
	for i, m := range moves {
		arrows[i] = yamlfile.Text(syntax.Quote(n.Places[m.From].Name) + " -> " + syntax.Quote(n.Places[m.To].Name))
	}
	if len(arrows) == 1 {
		return arrows[0]
	}
	return yamlfile.FlowList(arrows)
}

func (n *Net) tokensYAML(tokens []Tokens) string {
	if len(tokens) == 1 && tokens[0].Count == 1 {
		return yamlName(n.Places[tokens[0].Place].Name)
	}
	counts := make([]string, len(tokens))
	for i, t := range tokens {
		counts[i] = yamlName(n.Places[t.Place].Name) + ": " + strconv.FormatInt(t.Count, 10)
	}
	return yamlfile.FlowMap(counts)
}

func (n *Net) propertyYAML(p Property) string {
	if p.Never == nil && p.Fair == nil && p.Expect == "" {
		return yamlfile.Text(p.Formula)
	}
	fields := []string{"formula: " + yamlfile.Text(p.Formula)}
	if p.Never != nil {
		fields[0] = "never: " + yamlfile.Text(n.CondString(*p.Never))
	}
	if p.Fair != nil {
		fields = append(fields, "fair: "+p.Fair.String())
	}
	if p.Expect != "" {
		fields = append(fields, "expect: "+p.Expect)
	}
	return yamlfile.FlowMap(fields)
}
