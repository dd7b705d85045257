package certificate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/inspect"
)

// vocabulary makes each step read like the model's own transition. A step
// names only the places that it changes, so the script grows with the net and
// not with its places times its transitions.
const vocabulary = `(define-sort State () (Array Int Int))
(define-fun at ((s State) (p Int)) Int (select s p))
(define-fun put ((p Int) (n Int) (s State)) State (store s p n))
(define-fun give ((n Int) (p Int) (s State)) State (put p (+ (at s p) n) s))
(define-fun take ((n Int) (p Int) (s State)) State (put p (- (at s p) n) s))
(define-fun move ((n Int) (from Int) (to Int) (s State)) State (give n to (take n from s)))`

// writeModel states the net. It is all that must be trusted, so it uses
// nothing that an engine has derived.
func (s *script) writeModel() {
	s.heading("Part 1. The model and the claim")
	s.paragraph("The parameters are free: a solver may pick any integers that are allowed.")
	for _, name := range s.names.params {
		s.line("(declare-const %s Int)", name)
	}
	s.define("allowed", "", "Bool", s.cond(s.net.Allowed()))

	s.paragraph("A state gives a number to each place: its processes, its tokens or its value.")
	s.line("%s", vocabulary)
	s.line("")
	for p := range s.net.Places {
		s.line("(define-fun %s () Int %d) ; %s", s.names.places[p], p, printable(s.describe(&s.net.Places[p])))
	}

	s.paragraph("The initial state.")
	var initial []string
	for p, place := range s.net.Places {
		id := guardnet.PlaceID(p)
		initial = append(initial, call("=", s.at(id), s.sum(place.Initial, s.least(id))))
	}
	if s.followsX() {
		s.comment("x is the state of X, which is any one process. The counts include it.")
		var starts []string
		for _, class := range s.subjects {
			starts = append(starts, s.xIn(s.net.Classes[class].States[:1]))
		}
		initial = append(initial, or(starts...), "(>= (at s x) 1)")
	}
	s.define("initial", s.situation(), "Bool", and(initial...))

	s.paragraph("The steps. If enabled.T holds of a state, the transition T leads to after.T of it.")
	if s.followsX() {
		s.comment("x.T holds if the step can take X from x to y: as a mover, or else as one of the rest.")
	}
	for t := range s.net.Transitions {
		s.writeStep(t)
	}
	if _, live := Supports(s.formula); live || s.formula.Has(ctl.Deadlock) {
		var enabled []string
		for t := range s.net.Transitions {
			enabled = append(enabled, call(s.names.step("enabled", t), "s"))
		}
		s.line("")
		s.define("dead", "(s State)", "Bool", call("not", or(enabled...)))
	}
}

func (s *script) describe(place *guardnet.Place) string {
	switch d := place.Domain; {
	case place.Class != guardnet.NoClass:
		return "a state of the processes " + s.net.Classes[place.Class].Name
	case d == nil:
		return "a shared place"
	case d.Names == nil:
		return fmt.Sprintf("a variable from %d to %d", d.Min, d.Max)
	}
	var values []string
	for value, name := range place.Domain.Names {
		values = append(values, fmt.Sprintf("%d is %s", value, name))
	}
	return "a variable: " + strings.Join(values, ", ")
}

func (s *script) writeStep(id int) {
	t := &s.net.Transitions[id]
	if t.Origin.Line > 0 {
		s.paragraph("%s, from line %d: %s", t.Name, t.Origin.Line, t.Origin.Statement)
	} else {
		s.paragraph("%s", t.Name)
	}
	s.define(s.names.step("enabled", id), "(s State)", "Bool", s.cond(withoutTruisms(s.net.Enabled(guardnet.TransitionID(id)))))
	s.define(s.names.step("after", id), "(s State)", "State", s.after(t))
	if s.followsX() {
		s.define(s.names.step("x", id), "(s State) (x Int) (y Int)", "Bool", s.xStep(t))
	}
}

// withoutTruisms drops the conjuncts that compare numbers and are true, such
// as that a constant is within the range of the variable that it is put in.
func withoutTruisms(c guardnet.Cond) guardnet.Cond {
	return guardnet.AllOf(slices.DeleteFunc(flattened(c), func(part guardnet.Cond) bool {
		return part.Kind == guardnet.Compare && part.Sum.IsConstant() && part.Holds(nil, nil)
	})...)
}

// after spells the state after t as changes to s, all of which read s itself.
func (s *script) after(t *guardnet.Transition) string {
	place := s.names.places
	var changes []string
	change := func(words ...string) { changes = append(changes, "("+strings.Join(words, " ")) }
	for _, move := range t.Moves {
		change("move 1", place[move.From], place[move.To])
	}
	for _, carry := range t.Broadcast {
		change("move", s.sum(guardnet.Count(carry.From), -inspect.Movers(t, carry.From)), place[carry.From], place[carry.To])
	}
	for _, take := range t.Take {
		change("take", integer(take.Count), place[take.Place])
	}
	for _, give := range t.Give {
		change("give", integer(give.Count), place[give.Place])
	}
	for _, set := range t.Set {
		change("put", place[set.Place], s.sum(set.Value, s.least(set.Place)))
	}
	return nested(changes, "s")
}

// nested closes a list of open calls round an innermost argument.
func nested(calls []string, innermost string) string {
	separator := " "
	if len(strings.Join(calls, " ")) > width-8 {
		separator = "\n"
	}
	return strings.TrimSpace(strings.Join(calls, separator)+" "+innermost) + strings.Repeat(")", len(calls))
}

// xStep spells where t can take X.
func (s *script) xStep(t *guardnet.Transition) string {
	place := s.names.places
	var ways, enough []string
	for i, move := range t.Moves {
		if !slices.Contains(s.subjects, s.net.Places[move.From].Class) {
			continue
		}
		if slices.Index(t.Moves, move) == i {
			ways = append(ways, and(call("=", "x", place[move.From]), call("=", "y", place[move.To])))
		}
		// X can stand by only if there are enough others to move.
		if others := call("=>", call("=", "x", place[move.From]), call(">", s.at(move.From), integer(inspect.Movers(t, move.From)))); !slices.Contains(enough, others) {
			enough = append(enough, others)
		}
	}
	carried := "x"
	for _, carry := range t.Broadcast {
		carried = call("ite", call("=", "x", place[carry.From]), place[carry.To], carried)
	}
	return or(append(ways, and(append([]string{call("=", "y", carried)}, enough...)...))...)
}
