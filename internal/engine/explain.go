package engine

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/internal/circuit"
	"github.com/symcheck/symcheck/internal/coarse"
	"github.com/symcheck/symcheck/internal/counting"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/symbolic"
	"github.com/symcheck/symcheck/internal/work"
)

// maxListed is how many names a sentence lists.
const maxListed = 6

// obstacle says what kept the formula undecided.
func (s *search) obstacle() string {
	switch {
	case s.fixedSize && s.limit != nil && (s.MaxStates > 0 || !errors.Is(s.limit, counting.ErrMaxStates)) && s.ctx.Err() == nil:
		return strings.Split(s.limit.Error(), "\n")[0]
	case s.undecided != nil:
		s.undecided.Recharge(work.NewMeter(s.ctx, rangesBudget))
		return blame(s.undecided, s.Formula)
	case s.systemErr != nil:
		return s.systemErr.Error()
	case s.ctx.Err() != nil:
		return "" // the limit says it all
	}
	return coarse.ErrBudget.Error()
}

// blame finds the innermost part of f that a graph leaves open, and says why.
func blame(m *symbolic.Model, f *ctl.Formula) string {
	open := func(g *ctl.Formula) []int {
		return slices.Collect(m.Set(label.May, g).And(m.Set(label.Must, g).Not()).All())
	}
	for {
		i := slices.IndexFunc(f.Args, func(arg *ctl.Formula) bool { return len(open(arg)) > 0 })
		if i < 0 {
			break
		}
		f = f.Args[i]
	}
	nodes := open(f)
	if len(nodes) == 0 {
		return "the symbolic graph does not tell the values of the parameters apart"
	}
	at := m.Graph.Describe(coarse.NodeID(nodes[0]))
	switch f.Kind {
	case ctl.AF, ctl.AU, ctl.EG:
		if c := realCircuit(m, nodes); c != nil {
			return fmt.Sprintf("the circuit of %s through %s could be neither ruled out nor run",
				listed(transitionsOn(m.Graph, c.Arcs), "and"), m.Graph.Describe(c.Nodes[0]))
		}
	case ctl.AG:
		for n := range m.Negated(label.May, f.Args[0]).All() {
			return fmt.Sprintf("the predicate %s breaks %s, and could be neither ruled out nor reached", m.Graph.Describe(coarse.NodeID(n)), f.Args[0])
		}
	}
	return fmt.Sprintf("%s may be true of some markings of %s and false of others", f, at)
}

// realCircuit returns a circuit that may be real and passes one of the nodes.
func realCircuit(m *symbolic.Model, nodes []int) (found *circuit.Component) {
	for _, circuits := range m.Circuits {
		circuit.Walk(circuits.Components, func(c *circuit.Component) {
			if _, open := slices.BinarySearch(nodes, int(c.Nodes[0])); found == nil && c.Real() && open {
				found = c
			}
		})
	}
	return found
}

func transitionsOn(g *coarse.Graph, arcs []coarse.ArcID) []string {
	var names []string
	for _, a := range arcs {
		if name := g.Net.Transitions[g.Transition(a)].Name; !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// Size returns the nodes and arcs of a proof's graphs together.
func (p Proof) Size() (nodes, arcs int) {
	for _, m := range p.Models {
		nodes, arcs = nodes+m.Graph.Size(), arcs+len(m.Graph.Arcs)
	}
	return nodes, arcs
}

// Circuits says why no run stays for ever on the circuits that a proof ruled
// out. It is empty if there were none.
func Circuits(proofs []Proof) string {
	var drained []string
	unfair := false
	for _, p := range proofs {
		for _, m := range p.Models {
			for _, circuits := range m.Circuits {
				circuit.Walk(circuits.Components, func(c *circuit.Component) {
					unfair = unfair || c.Unfair
					for _, name := range drainedOn(m, c) {
						if !slices.Contains(drained, name) {
							drained = append(drained, name)
						}
					}
				})
			}
		}
	}
	var reasons []string
	if len(drained) > 0 {
		reasons = append(reasons, "shrinks "+listed(drained, "or"))
	}
	if unfair {
		reasons = append(reasons, "is unfair")
	}
	if reasons == nil {
		return ""
	}
	return "each false circuit " + strings.Join(reasons, ", or ")
}

// drainedOn spells the ranking of a component. One that only adds up counts
// that each never rise is spelt as those counts.
func drainedOn(m *symbolic.Model, c *circuit.Component) []string {
	if c.Ranking == nil {
		return nil
	}
	var parts []string
	for _, w := range c.Ranking.Weights {
		part := m.Graph.Net.SumString(m.Analyzer.Measures.Sums[w.Measure])
		if w.Times != 1 && strings.Contains(part, " ") {
			part = "(" + part + ")"
		}
		if w.Times != 1 {
			part = fmt.Sprintf("%d*%s", w.Times, part)
		}
		parts = append(parts, part)
	}
	if c.Ranking.Monotone {
		return parts
	}
	return []string{strings.ReplaceAll(strings.Join(parts, " + "), "+ -", "- ")}
}

func listed(names []string, conjunction string) string {
	if len(names) > maxListed {
		names = append(slices.Clone(names[:maxListed-1]), fmt.Sprintf("%d more", len(names)-maxListed+1))
	}
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " " + conjunction + " " + names[last]
}
