package guardnet

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/internal/source"
)

// Validate checks a net built in Go against the rules stated on its types, on
// which every engine relies. A net from a reader always passes. The formulas
// of the properties are left to ctl.ParseProperty.
func (n *Net) Validate() error {
	v := validator{net: n, names: map[string]bool{}}
	v.parameters()
	v.classes()
	v.places()
	for _, g := range n.Groups {
		v.enter("group", g.Name, v.names)
		v.require(distinct(g.States), "it lists a place twice")
		for _, state := range g.States {
			v.place(state, stateKind, sharedKind)
		}
	}
	transitions := map[string]bool{}
	for i := range n.Transitions {
		v.enter("transition", n.Transitions[i].Name, transitions)
		v.transition(&n.Transitions[i])
	}
	v.properties()
	return v.errs.Err()
}

type validator struct {
	net        *Net
	errs       source.List
	names      map[string]bool
	kind, name string // what is being checked
}

// require reports a mistake unless ok, and returns ok.
func (v *validator) require(ok bool, format string, args ...any) bool {
	if !ok {
		v.errs.Errorf(source.Pos{}, "%s %q: %s", v.kind, v.name, fmt.Sprintf(format, args...))
	}
	return ok
}

// enter starts on something whose name must not be among those taken.
func (v *validator) enter(kind, name string, taken map[string]bool) {
	v.kind, v.name = kind, name
	v.require(strings.TrimSpace(name) != "", "it has no name")
	v.require(!taken[name], "its name is used twice")
	taken[name] = true
}

func (v *validator) parameters() {
	for _, p := range v.net.Params {
		v.enter("parameter", p.Name, v.names)
		v.require(p.Min >= 0 && p.Min <= p.Max, "it needs 0 <= Min <= Max, and Max is Unbounded if there is none")
	}
	v.kind, v.name = "net", v.net.Name
	v.cond(&v.net.Assume, false)
}

func (v *validator) classes() {
	for id, c := range v.net.Classes {
		v.kind, v.name = "class", c.Name
		v.require(len(c.States) > 0 && distinct(c.States), "it needs one state or more, each once")
		for i, state := range c.States {
			if v.place(state, stateKind) {
				p := &v.net.Places[state]
				v.require(p.Class == ClassID(id), "its state %q has another Class", p.Name)
				v.require(i == 0 || p.Initial.IsConstant() && p.Initial.Const == 0, "its state %q is not the first, so it must start empty", p.Name)
			}
		}
	}
}

func (v *validator) places() {
	listed := map[PlaceID]bool{}
	for _, c := range v.net.Classes {
		for _, state := range c.States {
			listed[state] = true
		}
	}
	for id, p := range v.net.Places {
		v.enter("place", p.Name, v.names)
		v.sum(p.Initial, false)
		v.require(!p.Initial.IsConstant() || p.Initial.Const >= 0, "it starts with a negative number")
		v.require(p.Class == NoClass || listed[PlaceID(id)], "no class lists it; a shared place has the Class NoClass")
		if d := p.Domain; d != nil {
			v.require(p.Class == NoClass, "a state has no Domain")
			v.require(d.Min <= d.Max && d.Max-d.Min >= 0, "its Domain is empty or too wide")
			v.require(d.Names == nil || d.Min == 0 && d.Max == int64(len(d.Names)-1) && distinct(d.Names) && !slices.Contains(d.Names, ""),
				"an enumeration has Min 0 and a name of its own for each value")
			v.require(d.IsBoolean() || !slices.Contains(d.Names, p.Name), "it is also one of its values")
			v.require(p.Initial.IsConstant() && p.Initial.Const <= d.Max-d.Min, "it must start at a number from 0 to Max-Min")
		}
	}
}

// placeKind is the role of a place, as messages spell it.
type placeKind string

const (
	stateKind    placeKind = "a state"
	sharedKind   placeKind = "a shared place"
	variableKind placeKind = "a variable"
)

func (p *Place) kind() placeKind {
	switch {
	case p.Class != NoClass:
		return stateKind
	case p.Domain != nil:
		return variableKind
	}
	return sharedKind
}

// place requires a place of one of the given kinds, or of any if none is given.
func (v *validator) place(id PlaceID, kinds ...placeKind) bool {
	if id < 0 || int(id) >= len(v.net.Places) {
		return v.require(false, "there is no place %d", id)
	}
	if p := &v.net.Places[id]; len(kinds) > 0 && !slices.Contains(kinds, p.kind()) {
		return v.require(false, "%q is %s, not %s", p.Name, p.kind(), kinds[0])
	}
	return true
}

func (v *validator) transition(t *Transition) {
	for _, m := range slices.Concat(t.Moves, t.Broadcast) {
		if v.place(m.From, stateKind) && v.place(m.To, stateKind) {
			v.require(v.net.Places[m.From].Class == v.net.Places[m.To].Class, "a move leads from one class to another")
		}
	}
	var carried, flowing, assigned []PlaceID
	for _, m := range t.Broadcast {
		carried = append(carried, m.From)
	}
	v.require(distinct(carried), "its Broadcast has two entries for one state")
	for _, side := range [...][]Tokens{t.Take, t.Give} {
		first := len(flowing)
		for _, tokens := range side {
			v.place(tokens.Place, sharedKind)
			v.require(tokens.Count > 0, "a number of tokens is not positive")
			flowing = append(flowing, tokens.Place)
		}
		v.require(distinct(flowing[first:]), "Take or Give lists a place twice")
	}
	for _, a := range t.Set {
		v.place(a.Place, sharedKind, variableKind)
		v.sum(a.Value, true)
		assigned = append(assigned, a.Place)
	}
	slices.Sort(flowing)
	v.require(len(assigned) == 0 || distinct(append(assigned, slices.Compact(flowing)...)),
		"it sets a place twice, or one that it takes or gives")
	v.cond(&t.When, true)
}

func (v *validator) cond(c *Cond, placesAllowed bool) {
	v.require(c.Kind <= Compare && c.Op <= Greater, "a condition has an unknown Kind or Op")
	v.require(c.Kind != Not || len(c.Args) == 1, "a negation needs one argument")
	v.sum(c.Sum, placesAllowed)
	for i := range c.Args {
		v.cond(&c.Args[i], placesAllowed)
	}
}

func (v *validator) sum(s Sum, placesAllowed bool) {
	v.require(placesAllowed || len(s.Places) == 0, "only parameters and numbers may be used in Assume and Initial")
	v.require(wellFormed(s.Places, len(v.net.Places)) && wellFormed(s.Params, len(v.net.Params)),
		"the terms of a sum must have known IDs in rising order, and coefficients other than 0; build it with Sum.Add")
}

func (v *validator) properties() {
	names := map[string]bool{}
	for _, p := range v.net.Properties {
		if v.kind, v.name = "property", p.Name; p.Name != "" {
			v.enter("property", p.Name, names)
		}
		v.require(p.Never != nil || strings.TrimSpace(p.Formula) != "", "it needs a Formula or Never")
		v.require(p.Fair == nil || *p.Fair <= StronglyFair, "its fairness is unknown")
		v.require(p.Expect == "" || p.Expect == "holds" || p.Expect == "fails", `Expect must be "holds", "fails" or ""`)
		if p.Never != nil {
			v.cond(p.Never, true)
		}
	}
}

func wellFormed[ID PlaceID | ParamID](terms []Term[ID], count int) bool {
	previous := ID(-1)
	for _, t := range terms {
		if t.ID <= previous || int(t.ID) >= count || t.Coef == 0 || t.Coef == math.MinInt64 {
			return false
		}
		previous = t.ID
	}
	return true
}

func distinct[T PlaceID | string](items []T) bool {
	return len(items) < 2 || len(slices.Compact(slices.Sorted(slices.Values(items)))) == len(items)
}
