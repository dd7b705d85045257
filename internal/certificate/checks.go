package certificate

import (
	"slices"
	"strconv"
	"strings"
)

// writeChecks asks for a counterexample to each step of the induction. There is
// one question for each transition, which a solver answers far sooner than one
// for all.
func (s *script) writeChecks() {
	s.heading("Part 3. The checks")
	s.comment("Each asks for a flaw in the proof, so each must be unsat.")
	s.line("(declare-const s State)")
	if s.followsX() {
		s.line("(declare-const x Int)\n(declare-const y Int)")
	}
	if s.tallies {
		s.comment("h is auxiliary: it counts firings along a run. No step of the model reads it.")
		s.line("(declare-const h State)")
	}
	s.line("(assert allowed)")

	initial := s.of("initial", "s", "x")
	s.paragraph("The invariant holds in the initial state.")
	s.refute(initial, not(s.invariant("s", "x", "(tally h)")))
	for i, c := range s.claims {
		if !c.always {
			s.checkClaim(i, "In the initial state", initial)
		}
	}

	s.paragraph("From here on, s is any state in which the invariant holds.")
	s.line("(assert %s)", s.invariant("s", "x", "h"))
	s.paragraph("Every step keeps the invariant, so it holds in every reachable state.")
	for t := range s.net.Transitions {
		s.refuteStep(t, not(s.invariant(call(s.names.step("after", t), "s"), "y", call(s.names.step("tally", t), "s", "h"))))
	}
	for i, c := range s.claims {
		if c.always {
			s.checkClaim(i, "Where the invariant holds", "true")
		}
		if c.goal != nil {
			s.checkProgress(i)
		}
	}
}

func not(term string) string { return call("not", term) }

// refute asks whether some facts can hold together.
func (s *script) refute(facts ...string) {
	facts = slices.DeleteFunc(facts, func(fact string) bool { return fact == "true" })
	s.line("(push 1) (assert %s) (check-sat) (pop 1)", strings.Join(facts, ") (assert "))
}

func (s *script) invariant(state, x, tally string) string {
	if s.tallies {
		return s.of("invariant", state, x, tally)
	}
	return s.of("invariant", state, x)
}

// refuteStep asks whether a fact can hold when a transition fires in s, and
// takes X from x to y.
func (s *script) refuteStep(t int, fact string) {
	fires := call(s.names.step("enabled", t), "s")
	if s.followsX() {
		fires = call("and", fires, call(s.names.step("x", t), "s", "x", "y"))
	}
	s.refute(fires, fact)
}

// here applies a function of a claim to s and x.
func (s *script) here(name string, claim int) string { return s.of(s.numbered(name, claim), "s", "x") }

func (s *script) checkClaim(i int, where, setting string) {
	premise := "true"
	if len(s.claims[i].premises) > 0 {
		premise, where = s.here("premise", i), where+", if "+s.numbered("premise", i)+" does"
	}
	if s.claims[i].goal == nil {
		s.paragraph("%s, %s holds.", where, s.numbered("condition", i))
		s.refute(setting, premise, not(s.here("condition", i)))
		return
	}
	s.paragraph("%s, %s or %s holds.", where, s.numbered("goal", i), s.numbered("waiting", i))
	s.refute(setting, premise, not(s.here("goal", i)), not(s.here("waiting", i)))
}

// checkProgress shows that no path waits for ever, or ends while it waits.
func (s *script) checkProgress(i int) {
	goal, waiting, lower := s.numbered("goal", i), s.numbered("waiting", i), s.numbered("lower", i)
	falls := "false"
	if s.ranks[i] > 0 {
		s.paragraph("Ranks are compared like words in a dictionary, and the number that falls must not be negative. " +
			"So no rank can get lower for ever.")
		s.defineOrder(lower, s.ranks[i])
		var before, after []string
		for level := range s.ranks[i] {
			before, after = append(before, s.of(s.rank(i, level), "s", "x")), append(after, s.of(s.rank(i, level), "t", "y"))
		}
		falls = "(" + lower + "\n  " + strings.Join(after, " ") + "\n  " + strings.Join(before, " ") + ")"
	}

	s.paragraph("Let %s hold of s, and not %s. Then s is not dead.", waiting, goal)
	s.line("(push 1)\n(assert %s)", and(s.here("waiting", i), not(s.here("goal", i))))
	s.refute("(dead s)")
	if s.claims[i].condition != nil {
		s.comment("And %s holds.", s.numbered("condition", i))
		s.refute(not(s.here("condition", i)))
	}
	s.comment("And every step leads to a state t where %s holds, or else %s does and the rank is lower.", goal, waiting)
	s.line("(declare-const t State)\n(assert %s)", not(s.of(goal, "t", "y")))
	s.line("(assert %s)", not(and(s.of(waiting, "t", "y"), falls)))
	for t := range s.net.Transitions {
		s.refuteStep(t, call("=", "t", call(s.names.step("after", t), "s")))
	}
	s.line("(pop 1)")
}

// defineOrder defines the lexicographic order on tuples of some length.
func (s *script) defineOrder(name string, length int) {
	parameters, cases := make([]string, 2*length), make([]string, length)
	var equal []string
	for i := range length {
		a, b := "a"+strconv.Itoa(i+1), "b"+strconv.Itoa(i+1)
		parameters[i], parameters[length+i] = "("+a+" Int)", "("+b+" Int)"
		cases[i] = and(append(slices.Clip(equal), call("<", a, b), call(">=", b, "0"))...)
		equal = append(equal, call("<=", a, b))
	}
	s.define(name, strings.Join(parameters, " "), "Bool", or(cases...))
}

// rank names one number of a claim's ranking.
func (s *script) rank(claim, level int) string {
	return s.numbered("rank"+strconv.Itoa(level+1), claim)
}
