// Package certificate writes the proof of a property as an SMT-LIB 2 script.
//
// The script has three parts. The first states the model and the claim,
// straight from the net. The second holds the evidence, as definitions only,
// so that it can assume nothing and need not be read. The third asks a solver
// for a flaw in the evidence. No mistake in an engine, or in the second part,
// can make every answer "unsat" for a false claim.
package certificate

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/engine"
	"github.com/symcheck/symcheck/internal/work"
)

// Evidence is what a proof rests on: graphs, or else an invariant.
type Evidence struct {
	// Proofs must cover every size, and assume no fairness.
	Proofs []engine.Proof
	// Invariant is inductive for markings without negative counts, and implies
	// every claim, none of which may name X or wait for a goal.
	Invariant *guardnet.Cond
}

// script is a certificate being written.
type script struct {
	strings.Builder
	net     *guardnet.Net
	formula *ctl.Formula
	claims  []claim
	// subjects are the classes that X is drawn from.
	subjects []guardnet.ClassID
	names    names
	meter    *work.Meter

	// tallies reports that the invariant reads auxiliary counts of firings.
	tallies bool
	// ranks holds, for each claim with a goal, how many numbers its ranking has.
	ranks []int
}

// Write returns the script that proves a formula for all the allowed
// parameters of a net. An error says why there is none.
func Write(ctx context.Context, net *guardnet.Net, formula *ctl.Formula, evidence Evidence) (string, error) {
	claims, ok := claimsOf(formula)
	if !ok {
		return "", ErrFormula
	}
	s := &script{
		net: net, formula: formula, claims: claims, subjects: formula.Subjects(net),
		names: namesOf(net), meter: work.NewMeter(ctx, work.Unlimited), ranks: make([]int, len(claims)),
	}
	s.writeHead()
	s.writeModel()
	s.writeClaims()
	s.heading("Part 2. The evidence")
	s.comment("Definitions only. They assume nothing, so they need not be read: part 3 fails if they are wrong.")
	if evidence.Invariant != nil {
		s.writeInvariant(*evidence.Invariant)
	} else if err := s.writeGraphs(evidence.Proofs); err != nil {
		return "", err
	}
	s.writeChecks()
	return s.String(), nil
}

func (s *script) followsX() bool { return len(s.subjects) > 0 }

func (s *script) writeHead() {
	s.comment("A certificate that, in the model %s,", s.net.Name)
	s.comment("    %s", s.formula)
	s.comment("holds for all allowed values of the parameters. Give it to an SMT solver, as in \"z3 FILE\": " +
		"every answer must be \"unsat\".")
	s.comment("")
	s.comment("To be convinced, read part 1, which states the model and the claim, and part 3, which lists the checks.")
	if slices.ContainsFunc(s.net.Transitions, func(t guardnet.Transition) bool { return t.Origin.Line > 0 }) {
		s.comment("The model is the net that was extracted from a program; each step names its statement.")
	}
	s.line("(set-logic QF_ALIA)")
}

func (s *script) line(format string, args ...any) {
	fmt.Fprintf(s, format, args...)
	s.WriteByte('\n')
}

// width is where comments are wrapped and long terms broken.
const width = 100

// comment writes text that may hold any name, on as many lines as it needs.
func (s *script) comment(format string, args ...any) {
	text := printable(fmt.Sprintf(format, args...))
	for len(text) > width {
		cut := strings.LastIndexByte(text[:width-1], ' ')
		if cut < width/2 {
			break
		}
		s.line("; %s", text[:cut])
		text = text[cut+1:]
	}
	s.line("%s", strings.TrimRight("; "+text, " "))
}

// paragraph starts with an empty line and a comment.
func (s *script) paragraph(format string, args ...any) {
	s.line("")
	s.comment(format, args...)
}

func (s *script) heading(title string) {
	s.line("\n\n; ==== %s %s", title, strings.Repeat("=", width-len(title)-8))
}

// define writes a function, on one line if it fits.
func (s *script) define(name, parameters, sort, body string) {
	head := fmt.Sprintf("(define-fun %s (%s) %s", name, parameters, sort)
	if len(head)+len(body)+2 > width || strings.Contains(body, "\n") {
		s.line("%s\n  %s)", head, indented(body))
	} else {
		s.line("%s %s)", head, body)
	}
}

// situation returns the parameters of a function of the state and, if it is
// followed, of X.
func (s *script) situation() string {
	if s.followsX() {
		return "(s State) (x Int)"
	}
	return "(s State)"
}

// of applies such a function.
func (s *script) of(function, state, x string, more ...string) string {
	args := []string{state}
	if s.followsX() {
		args = append(args, x)
	}
	return call(function, slices.Concat(args, more)...)
}
