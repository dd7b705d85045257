package coarse

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/lp"
)

const (
	// maxTraces bounds the traces of a net, since each may double the graph.
	maxTraces = 6
	// maxTraceWeight bounds the weights with which a trace adds up two parts of a guard.
	maxTraceWeight = 16
)

// traces returns sums that a guard makes non-negative and that then stay so,
// though the guard itself does not. Once a majority has replied and none of
// them objects, late objections may still come; but the replies less the
// objections remain a majority, and that is why quorums intersect.
func (s *System) traces() []guardnet.Sum {
	var traces []guardnet.Sum
	for t := range s.Net.Transitions {
		slacks := s.slacksOf(s.Net.Transitions[t].When)
		for _, rising := range slacks {
			for _, falling := range slacks {
				if len(traces) == maxTraces || !s.solver.Meter.Spend(40*len(s.Rules)) {
					return traces
				}
				trace, ok := s.balanced(rising, falling)
				if ok && !slices.ContainsFunc(traces, func(known guardnet.Sum) bool { return sumKey(known) == sumKey(trace) }) {
					traces = append(traces, trace)
				}
			}
		}
	}
	return traces
}

// slacksOf returns sums that are not negative wherever a guard holds.
func (s *System) slacksOf(guard guardnet.Cond) []guardnet.Sum {
	f := s.compile(guard)
	parts := []lp.Formula{f}
	if f.Kind == lp.And {
		parts = f.Args
	}
	var slacks []guardnet.Sum
	for _, part := range parts {
		if part.Kind != lp.Bound {
			continue
		}
		sum := s.sums[part.Var]
		in := part.In.Shift(s.offset(sum))
		if in.BoundedBelow() {
			slacks = append(slacks, s.plus(guardnet.Number(-in.Lo), 1, sum))
		}
		if in.Hi < lp.Infinity {
			slacks = append(slacks, s.plus(guardnet.Number(in.Hi), -1, sum))
		}
	}
	return slacks
}

// balanced adds up two sums so that a rule that raises one and lowers the other
// leaves the total alone. It reports false unless no rule lowers the total, resets aside.
func (s *System) balanced(rising, falling guardnet.Sum) (guardnet.Sum, bool) {
	i := slices.IndexFunc(s.Rules, func(r Rule) bool { return len(r.Rays) == 0 && s.dot(falling, r.Base) < 0 })
	if i < 0 {
		return guardnet.Sum{}, false
	}
	rise, fall := s.dot(rising, s.Rules[i].Base), -s.dot(falling, s.Rules[i].Base)
	if rise <= 0 || max(rise, fall) > maxTraceWeight {
		return guardnet.Sum{}, false
	}
	total := s.plus(s.plus(guardnet.Sum{}, fall, rising), rise, falling)
	lowers := func(r Rule) bool { return len(r.Rays) == 0 && s.dot(total, r.Base) < 0 }
	return total, len(total.Places) > 0 && !slices.ContainsFunc(s.Rules, lowers)
}
