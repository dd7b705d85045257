package symgraph

import (
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/predicate"
)

// Terms spells what a node says, but for the state of X, one count at a time.
// Empty places are left out.
func (g *Graph) Terms(n Node) []string {
	terms := n.Terms(g.Net)
	for _, part := range n.Where.Args {
		terms = append(terms, g.spell(part))
	}
	return terms
}

// Format spells a node as "{Idle ≥ 1, a = 1; X in Ask}", followed by "where"
// and what its predicate cannot say.
func (g *Graph) Format(n Node) string {
	if len(n.Where.Args) == 0 {
		return n.Predicate.Format(g.Net)
	}
	return n.Predicate.Format(g.Net) + " where " + g.spell(n.Where)
}

// Label spells an arc, as "X: ask" or "ask (Idle ≥ 2)".
func (g *Graph) Label(arc Arc) string {
	label := g.Net.Transitions[arc.Transition].Name
	if arc.XMove != Bystander {
		label = "X: " + label
	}
	if condition := g.Condition(arc); condition != "" {
		label += " (" + condition + ")"
	}
	return label
}

// Condition spells the When of an arc. It is empty if there is none.
func (g *Graph) Condition(arc Arc) string {
	if arc.When.Kind == guardnet.All && len(arc.When.Args) == 0 {
		return ""
	}
	return g.spell(arc.When)
}

func (g *Graph) spell(c guardnet.Cond) string {
	return strings.ReplaceAll(strings.ReplaceAll(g.Net.CondString(c), " >= ", " ≥ "), " <= ", " ≤ ")
}

// Predicate returns the predicate that holds this state alone.
func (s State) Predicate() predicate.Predicate {
	p := predicate.Predicate{X: s.X, Counts: make([]predicate.Count, len(s.Marking))}
	for place, tokens := range shifted(s.Marking, s.X, -1) {
		p.Counts[place].Tokens = tokens
	}
	return p
}
