// Package export writes a guarded net for other tools: mist's .spec, PNML and
// Promela. The exported model has the net's markings and steps, or is refused.
package export

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/label"
)

// Request is a net to export.
type Request struct {
	Net *guardnet.Net
	// Fixed holds the parameters that have been given an allowed value.
	Fixed      map[guardnet.ParamID]int64
	Properties []Property
	// Insist refuses a property that the format cannot express. Otherwise it is
	// left out, with a note.
	Insist bool
}

// Property is a formula as it is read in the initial state.
type Property struct {
	Name    string
	Formula *ctl.Formula
	Fair    guardnet.Fairness
}

// File is an exported model, with what its user should know.
type File struct {
	Text  []byte
	Notes []string
}

// values returns the values of the parameters for a format that has none.
func (r Request) values(format string) (guardnet.Values, error) {
	values := make(guardnet.Values, len(r.Net.Params))
	for id := range values {
		var fixed bool
		if values[id], fixed = r.Fixed[guardnet.ParamID(id)]; !fixed {
			return nil, fmt.Errorf("%s has no parameters: %s", format, r.howToFix())
		}
	}
	return values, nil
}

// howToFix says how to give a value to the parameters that have none.
func (r Request) howToFix() string {
	var settings []string
	for id, p := range r.Net.Params {
		if _, fixed := r.Fixed[guardnet.ParamID(id)]; !fixed {
			settings = append(settings, p.Name+"=…")
		}
	}
	if p := r.Net.Params[0]; len(r.Net.Params) == 1 {
		return fmt.Sprintf("give a size, as in --n %d", min(max(p.Min, 3), p.Max))
	}
	return "give values with --set " + strings.Join(settings, ",")
}

// title names the net and its size on one line.
func (r Request) title() string {
	title := r.Net.Name
	for id, p := range r.Net.Params {
		if value, fixed := r.Fixed[guardnet.ParamID(id)]; fixed {
			title += fmt.Sprintf(", %s = %d", p.Name, value)
		}
	}
	return comment(title)
}

// comment makes text safe inside a comment of any of the formats.
func comment(text string) string {
	text = strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) || r == '\\' {
			return ' '
		}
		return r
	}, text)
	return strings.NewReplacer("*/", "* /", "/*", "/ *").Replace(text)
}

// legend explains a variable's stored value. It is empty where that is plain.
func legend(place guardnet.Place) string {
	switch d := place.Domain; {
	case d != nil && d.Names != nil:
		return comment(place.Name + " counts from 0: " + strings.Join(d.Names, ", "))
	case d != nil && d.Min != 0:
		return comment(fmt.Sprintf("%s is stored less its least value, %d", place.Name, d.Min))
	}
	return ""
}

// identifiers hands out distinct names of ASCII letters, digits and "_".
type identifiers map[string]int

func newIdentifiers(reserved ...string) identifiers {
	ids := identifiers{}
	for _, word := range reserved {
		ids[word] = 1
	}
	return ids
}

const maxIdentifier = 100

func (ids identifiers) fresh(name string) string {
	wanted := strings.Map(func(r rune) rune {
		switch {
		case unicode.IsMark(r):
			return -1
		case r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r):
			return '_'
		}
		return r
	}, norm.NFD.String(name))
	if wanted == "" || !unicode.IsLetter(rune(wanted[0])) {
		wanted = "n" + wanted
	}
	wanted = wanted[:min(len(wanted), maxIdentifier)]
	id := wanted
	for ids[id] > 0 {
		ids[wanted]++
		id = wanted + "_" + strconv.Itoa(ids[wanted])
	}
	ids[id] = 1
	return id
}

func (ids identifiers) places(net *guardnet.Net, prefix string) []string {
	names := make([]string, len(net.Places))
	for p, place := range net.Places {
		names[p] = ids.fresh(prefix + place.Name)
	}
	return names
}

// invariant is a property that says that no reachable marking is bad.
type invariant struct {
	Property
	bad guardnet.Cond
}

// invariants returns the properties that are invariants, and the others.
func (r Request) invariants() (invariants []invariant, others []Property) {
	for _, p := range r.Properties {
		if bad, ok := violation(r.Net, p.Formula); ok {
			invariants = append(invariants, invariant{p, bad})
		} else {
			others = append(others, p)
		}
	}
	return invariants, others
}

// violation returns the markings in which an invariant is false of some process.
func violation(net *guardnet.Net, f *ctl.Formula) (guardnet.Cond, bool) {
	var bad *ctl.Formula
	switch {
	case f.Kind == ctl.AG:
		bad = ctl.Apply(ctl.Not, f.Args[0])
	case f.Kind == ctl.Not && f.Args[0].Kind == ctl.EF:
		bad = f.Args[0].Args[0]
	}
	if bad == nil || bad.Temporal() {
		return guardnet.Cond{}, false
	}
	if !bad.Has(ctl.XIn) {
		return label.Cond(net, bad), true
	}
	var ways []guardnet.Cond
	for _, class := range bad.Subjects(net) {
		for _, state := range net.Classes[class].States {
			ways = append(ways, guardnet.AllOf(atLeast(guardnet.Count(state), 1), label.CondAt(net, bad, state)))
		}
	}
	return guardnet.AnyOf(ways...), true
}

func names(properties []Property) string {
	list := make([]string, len(properties))
	for i, p := range properties {
		list[i] = p.Name
	}
	return strings.Join(list, "; ")
}
