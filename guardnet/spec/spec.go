// Package spec reads nets in the .spec format of the mist safety checker:
// counters, rules with guards, transfers and resets, a set of initial markings,
// and target markings that must not be reachable.
package spec

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/source"
)

const (
	// maxItems bounds the variables, and the rules, of a file.
	maxItems = 1_000_000
	// maxNotes is how many notes of one kind are spelled out.
	maxNotes = 5
	sections = "the sections are, in order: vars, rules, init, target and, if wanted, invariants"
)

// Read reads a net. Its variables become shared places, its rules the
// transitions rule1, rule2, …, and its target the property "safety". A variable x
// whose initial value is open gets the parameter x_init.
//
// The notes say what looks like a mistake in the file, yet has a meaning.
func Read(name string, data []byte) (net *guardnet.Net, notes []string, err error) {
	file, err := source.Decode(name, data)
	if err != nil {
		return nil, nil, err
	}
	r := &reader{
		scanner: scanner{lexer: lexer{text: file.Text, line: 1}, file: file},
		net:     &guardnet.Net{Name: strings.TrimSuffix(filepath.Base(name), filepath.Ext(name))},
		places:  map[string]guardnet.PlaceID{},
	}
	r.advance()
	r.readVars()
	r.readRules()
	r.readInit()
	r.readTarget()
	claims := r.readInvariants()
	if err := r.mistakes.Err(); err != nil {
		return nil, nil, err
	}
	return r.net, slices.Concat(r.twice.lines(), r.omitted(), r.doubt(claims)), nil
}

type reader struct {
	scanner
	net    *guardnet.Net
	places map[string]guardnet.PlaceID
	names  []string
	// counts holds the sum of each place alone, for all conditions to share.
	counts []guardnet.Sum
	// ranges is reused from one conjunction to the next, updates between rules.
	ranges  []valueRange
	updates []update
	// arbitrary names the variables that init leaves out.
	arbitrary []string
	twice     noteList
}

func (r *reader) section(name, fix string) {
	if r.token.kind == keyword || r.token.kind == endOfFile {
		fix = sections
	}
	r.expect(name, fix)
}

func (r *reader) readVars() {
	r.section("vars", sections)
	for r.token.kind == word {
		t := r.advance()
		if r.at(">=") || r.at("=") {
			r.unexpected("the name of a variable", `write "rules" on a line of its own after the last variable`)
		} else if _, declared := r.places[t.text]; declared {
			r.errorf(t, "the variable %s is declared twice", t.text).WithFix("remove one of the two")
		} else if r.hasRoom(t, len(r.names), "variables") {
			id := guardnet.PlaceID(len(r.names))
			r.places[t.text] = id
			r.names = append(r.names, t.text)
			r.counts = append(r.counts, guardnet.Count(id))
		}
	}
	r.net.Places = make([]guardnet.Place, len(r.names))
	for id, name := range r.names {
		r.net.Places[id] = guardnet.Place{Name: name, Class: guardnet.NoClass}
	}
}

func (r *reader) hasRoom(at token, count int, what string) bool {
	if count == maxItems {
		r.errorf(at, "a net may have at most %d %s", maxItems, what)
		r.broken = true
	}
	return count < maxItems
}

// place reads the name of a variable. It reports false after a mistake.
func (r *reader) place(fix string) (guardnet.PlaceID, bool) {
	if r.token.kind != word {
		r.unexpected("the name of a variable", fix)
		return 0, false
	}
	t := r.advance()
	id, declared := r.places[t.text]
	if !declared {
		r.errorf(t, "there is no variable %s", t.text).WithFix("declare it under vars").
			Suggest(t.text, append([]string{"init", "target", "invariants"}, r.names...))
	}
	return id, declared
}

func (r *reader) readInit() {
	r.section("init", "a rule starts with a guard, such as x >= 1 or true")
	var given []valueRange
	if !r.at("target") {
		given = r.conjunction(false)
	}
	for id := range guardnet.PlaceID(len(r.names)) {
		initial := valueRange{hi: guardnet.Unbounded}
		if len(given) > 0 && given[0].place == id {
			initial, given = given[0], given[1:]
		} else {
			r.arbitrary = append(r.arbitrary, r.names[id])
		}
		switch {
		case initial.lo > initial.hi:
			r.errorf(initial.at, "no initial value of %s meets all that is asked of it", r.names[id]).
				WithFix("give it one constraint, with the lower bound first")
		case initial.lo == initial.hi:
			r.net.Places[id].Initial = guardnet.Number(initial.lo)
		default:
			r.net.Places[id].Initial = guardnet.Parameter(guardnet.ParamID(len(r.net.Params)))
			r.net.Params = append(r.net.Params, guardnet.Param{Name: r.parameterName(id), Min: initial.lo, Max: initial.hi})
		}
	}
}

func (r *reader) parameterName(id guardnet.PlaceID) string {
	name := r.names[id] + "_init"
	for {
		if _, taken := r.places[name]; !taken {
			return name
		}
		name += "_"
	}
}

func (r *reader) readTarget() {
	r.section("target", "put a comma between the constraints of init")
	var targets []guardnet.Cond
	for more := true; more; more = r.token.kind == word {
		var parts []guardnet.Cond
		for _, x := range r.conjunction(false) {
			parts = r.constrain(parts, x, 0)
		}
		targets = append(targets, joined(guardnet.All, parts))
	}
	never := joined(guardnet.Any, targets)
	r.net.Properties = []guardnet.Property{{Name: "safety", Never: &never}}
}

func joined(kind guardnet.CondKind, parts []guardnet.Cond) guardnet.Cond {
	if len(parts) == 1 {
		return parts[0]
	}
	return guardnet.Cond{Kind: kind, Args: parts}
}

func (r *reader) omitted() []string {
	if len(r.arbitrary) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s: init leaves out %s: a variable left out starts at any value, not at 0",
		r.file.Name, source.Choices(r.arbitrary))}
}

// noteList holds the first few notes of one kind, and counts the rest.
type noteList struct {
	first []string
	more  int
}

func (n *noteList) add(file *source.File, at token, format string, args ...any) {
	if len(n.first) == maxNotes {
		n.more++
		return
	}
	n.first = append(n.first, fmt.Sprintf("%s: %s", file.At(at.offset), fmt.Sprintf(format, args...)))
}

func (n *noteList) lines() []string {
	if n.more == 0 {
		return n.first
	}
	return append(n.first, fmt.Sprintf("… and %d more like these", n.more))
}
