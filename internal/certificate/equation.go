package certificate

import (
	"math/big"
	"strconv"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/coarse"
)

// writeStateEquation defines what the graph was pruned by, and returns the
// fact to add to the invariant: the state is the initial one plus whole,
// non-negative multiples of the effects of the steps. Where plain linear facts
// say just that, it uses those; otherwise it counts the multiples.
func (s *script) writeStateEquation(system *coarse.System) string {
	if laws, ok := lawsOf(system, s.meter); ok {
		var facts []string
		for _, law := range laws {
			if law.modulus > 1 {
				facts = append(facts, s.congruent(law.sum, 0, law.modulus))
			} else {
				facts = append(facts, s.cond(guardnet.Comparison(law.sum, law.op, 0)))
			}
		}
		s.paragraph("What the effects of the steps conserve, or change one way only.")
		s.define("conserved", "(s State)", "Bool", and(facts...))
		return "(conserved s)"
	}
	s.tallies = true
	s.writeTallies(system)
	var facts []string
	gains := make([][]string, len(s.net.Places))
	for j, column := range system.Columns {
		count := call("at", "h", strconv.Itoa(j))
		facts = append(facts, call(">=", count, "0"))
		for _, term := range column {
			gains[term.ID] = append(gains[term.ID], times(big.NewInt(term.Coef), count))
		}
	}
	for i, place := range s.net.Places {
		p := guardnet.PlaceID(i)
		facts = append(facts, call("=", s.at(p), plus(append([]string{s.sum(place.Initial, s.least(p))}, gains[p]...)...)))
	}
	s.paragraph("The state equation: the state is the initial one plus those effects.")
	s.define("accounted", "(s State) (h State)", "Bool", and(facts...))
	return "(accounted s h)"
}

func (s *script) writeTallies(system *coarse.System) {
	s.paragraph("AUXILIARY: h counts how often each kind of effect has been applied. " +
		"tally sets the counts to 0, and tally.T adds those of a step T from s.")
	var resets []string
	for j := range system.Columns {
		resets = append(resets, "(put "+strconv.Itoa(j)+" 0")
	}
	s.define("tally", "(h State)", "State", nested(resets, "h"))
	gains := make([][]string, len(s.net.Transitions))
	for _, rule := range system.Rules {
		gain := func(amount string, column coarse.ColumnID) {
			amount = firstOf([]string{s.cond(rule.Case)}, []string{amount}, "0")
			gains[rule.Transition] = append(gains[rule.Transition], "(give "+amount+" "+strconv.Itoa(int(column)))
		}
		gain("1", rule.Base)
		for _, ray := range rule.Rays {
			gain(s.sum(ray.Volume, 0), ray.Column)
		}
	}
	for t := range s.net.Transitions {
		s.define(s.names.step("tally", t), "(s State) (h State)", "State", nested(gains[t], "h"))
	}
}
