package certificate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/coarse"
	"github.com/symcheck/symcheck/internal/lp"
	"github.com/symcheck/symcheck/predicate"
)

// anything is the value of a diagram where it does not matter.
const anything = ""

// diagram spells a function of the nodes of a graph as a decision diagram: it
// asks where X is, then for each term in turn, and shares what is the same.
// That is far shorter than a list of the nodes, and easier on a solver.
type diagram struct {
	*script
	graph *coarse.Graph
	terms []guardnet.Sum
	value map[coarse.NodeID]string
	// otherwise is the value in the states of no such node.
	otherwise string

	named map[string]string
	// bindings holds the named parts that ask for each term.
	bindings [][]string
}

// branch is an answer to the question for a term, and where it leads.
type branch struct {
	coarse.Extent
	next string
}

// lookUp returns a term, over s and x, for the value of the node that they are in.
func (s *script) lookUp(g *coarse.Graph, value map[coarse.NodeID]string, otherwise string) string {
	d := &diagram{script: s, graph: g, terms: g.Terms(), value: value, otherwise: otherwise, named: map[string]string{}}
	d.bindings = make([][]string, len(d.terms))
	byState := make([][]coarse.NodeID, len(s.net.Places)+1)
	for n := range coarse.NodeID(g.Size()) {
		if _, ok := value[n]; ok {
			byState[g.XAt(n)+1] = append(byState[g.XAt(n)+1], n)
		}
	}
	var tests, nexts []string
	for i, nodes := range byState {
		if x := guardnet.PlaceID(i - 1); x == predicate.NoX && nodes != nil {
			tests, nexts = append(tests, "true"), append(nexts, d.ask(nodes, 0))
		} else if nodes != nil {
			tests, nexts = append(tests, s.xIn([]guardnet.PlaceID{x})), append(nexts, d.ask(nodes, 0))
		}
	}
	var lets []string
	for _, level := range slices.Backward(d.bindings) {
		if level != nil {
			lets = append(lets, "(let ("+indented(indented(indented(strings.Join(level, "\n"))))+")\n")
		}
	}
	return strings.Join(lets, "") + firstOf(tests, nexts, otherwise) + strings.Repeat(")", len(lets))
}

// ask returns the diagram for nodes that agree on the terms before this one.
func (d *diagram) ask(nodes []coarse.NodeID, term int) string {
	if term == len(d.terms) {
		return d.value[nodes[0]]
	}
	extent := func(n coarse.NodeID) coarse.Extent { return d.graph.Extent(n, term) }
	slices.SortFunc(nodes, func(a, b coarse.NodeID) int {
		return cmp.Or(cmp.Compare(extent(a).Residue, extent(b).Residue), cmp.Compare(extent(a).Lo, extent(b).Lo))
	})
	var branches []branch
	for len(nodes) > 0 {
		in := extent(nodes[0])
		end := slices.IndexFunc(nodes, func(n coarse.NodeID) bool { return extent(n) != in })
		if end < 0 {
			end = len(nodes)
		}
		next := d.ask(nodes[:end], term+1)
		if last := len(branches) - 1; last >= 0 && branches[last].next == next && branches[last].Residue == in.Residue &&
			(branches[last].Hi+in.Modulus == in.Lo || d.otherwise == anything) {
			branches[last].Hi = in.Hi
		} else {
			branches = append(branches, branch{in, next})
		}
		nodes = nodes[end:]
	}
	var tests, nexts []string
	for _, b := range branches {
		tests, nexts = append(tests, d.within(d.terms[term], b.Extent)), append(nexts, b.next)
	}
	body := firstOf(tests, nexts, d.otherwise)
	if body == nexts[0] {
		return body
	}
	if d.named[body] == "" {
		d.named[body] = fmt.Sprintf("n%d", len(d.named)+1)
		d.bindings[term] = append(d.bindings[term], "("+d.named[body]+" "+body+")")
	}
	return d.named[body]
}

// firstOf spells the value that goes with the first true test. If otherwise is
// "false" the tests must exclude each other, and no "ite" is written: z3 takes
// time exponential in their number to read a definition that combines several.
func firstOf(tests, values []string, otherwise string) string {
	if otherwise == "false" {
		return anyOf(tests, values)
	}
	term := otherwise
	for i, test := range slices.Backward(tests) {
		switch value := values[i]; {
		case term == anything || term == value || test == "true":
			term = value
		default:
			term = call("ite", test, value, term)
		}
	}
	return term
}

func anyOf(tests, values []string) string {
	cases := make([]string, len(tests))
	for i := range tests {
		cases[i] = and(tests[i], values[i])
	}
	return or(cases...)
}

// within says that a term is in an extent.
func (s *script) within(term guardnet.Sum, in coarse.Extent) string {
	bound := func(op guardnet.Op, n int64) string { return s.cond(guardnet.Comparison(term, op, n)) }
	var tests []string
	// Two inequalities serve a solver better than an equation, which it would
	// have to relate to the neighbouring extents.
	if in.Lo > -lp.Infinity && (in.Lo > 0 || len(term.Places) != 1 || len(term.Params) > 0) {
		tests = append(tests, bound(guardnet.GreaterEqual, in.Lo))
	}
	if in.Hi < lp.Infinity {
		tests = append(tests, bound(guardnet.LessEqual, in.Hi))
	}
	if in.Modulus > 1 && !in.Single() {
		tests = append(tests, s.congruent(term, in.Residue, in.Modulus))
	}
	return and(tests...)
}

func (s *script) congruent(term guardnet.Sum, residue, modulus int64) string {
	return call("=", call("mod", s.sum(term, 0), integer(modulus)), integer(checked.Mod(residue, modulus)))
}
