package certificate

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/naive"
	"github.com/symcheck/symcheck/internal/randnet"
)

// NeedZ3 skips a test if z3 is not installed.
func NeedZ3(t *testing.T) {
	if _, err := exec.LookPath("z3"); err != nil {
		t.Skip("z3 is not on PATH")
	}
}

// Solve returns z3's answers to a script. A syntax error fails the test.
func Solve(t *testing.T, script string) []string {
	t.Helper()
	NeedZ3(t)
	z3 := exec.CommandContext(t.Context(), "z3", "-in", "-T:300")
	z3.Stdin = strings.NewReader(script)
	out, err := z3.CombinedOutput()
	require.NoError(t, err, "%s", out)
	return strings.Fields(string(out))
}

// A model part with too few steps would pass every check, so it is held to
// plain exploration: in each state it must allow just the steps found there.
func TestModelPartHasTheStepsOfTheNet(t *testing.T) {
	var scripts []string
	for seed := range uint64(40) {
		net := randnet.Generate(seed, randnet.Full).Net
		sizes := randnet.Sizes(net, 3)
		if len(sizes) == 0 {
			continue
		}
		values := sizes[len(sizes)-1]
		s := &script{net: net, formula: &ctl.Formula{}, subjects: []guardnet.ClassID{0}, names: namesOf(net)}
		s.writeModel()
		s.line("(declare-const blank State) (declare-const y Int)")
		for i, value := range values {
			s.line("(assert (= %s %d))", s.names.params[i], value)
		}
		g := naive.Explore(net, values, 0, naive.Options{MaxStates: 60})
		facts := []string{"allowed", call("initial", s.literal(g.States[0].Marking), s.names.places[g.States[0].Named[0]])}
		for i, state := range g.States {
			if !state.Open && i%4 == 0 {
				facts = append(facts, s.stepsFrom(g, state))
			}
		}
		s.line("(push 1) (check-sat) (pop 1)")
		s.refute(not(and(facts...)))
		scripts = append(scripts, s.String())
	}
	require.Greater(t, len(scripts), 30)
	require.Equal(t, slices.Repeat([]string{"sat", "unsat"}, len(scripts)), Solve(t, strings.Join(scripts, "(reset)\n")))
}

func (s *script) literal(m guardnet.Marking) string {
	var puts []string
	for p, tokens := range m {
		puts = append(puts, fmt.Sprintf("(put %d %s", p, integer(tokens+s.least(guardnet.PlaceID(p)))))
	}
	return nested(puts, "blank")
}

func (s *script) stepsFrom(g *naive.Graph, state naive.State) string {
	var facts []string
	for t := range s.net.Transitions {
		var ys, effect []string
		for _, edge := range state.Edges {
			if next := g.States[edge.To]; int(edge.Transition) == t {
				ys, effect = append(ys, call("=", "y", s.names.places[next.Named[0]])), nil
				for p, tokens := range next.Marking {
					value := integer(tokens + s.least(guardnet.PlaceID(p)))
					effect = append(effect, call("=", call("at", call(s.names.step("after", t), "s"), s.names.places[p]), value))
				}
			}
		}
		fires := and(call(s.names.step("enabled", t), "s"), call(s.names.step("x", t), "s", s.names.places[state.Named[0]], "y"))
		facts = append(append(facts, call("=", fires, or(ys...))), effect...)
	}
	return "(let ((s " + s.literal(state.Marking) + ")) " + and(facts...) + ")"
}
