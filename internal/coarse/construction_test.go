package coarse

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/nettest"
	"github.com/symcheck/symcheck/internal/work"
)

func systemOf(t *testing.T, text string) *System {
	t.Helper()
	net := nettest.Read(t, text)
	s, err := NewSystem(net, work.NewMeter(t.Context(), work.Unlimited))
	require.NoError(t, err)
	return s
}

// switches is a model with 2^n states.
func switches(n int) string {
	var variables, transitions []string
	for i := range n {
		variables = append(variables, fmt.Sprintf("b%d: false", i))
		transitions = append(transitions, fmt.Sprintf("t%d: {when: not b%[1]d, set: {b%[1]d: true}}", i))
	}
	return fmt.Sprintf("variables: {%s}\ntransitions: {%s}\n", strings.Join(variables, ", "), strings.Join(transitions, ", "))
}

func TestAConstructionStopsWithItsMeterWhateverTheEffort(t *testing.T) {
	s := systemOf(t, switches(12))
	precision := s.Plan(Elementary, guardnet.NoClass, nil, work.NewMeter(t.Context(), work.Unlimited))
	construction := s.Construct(precision, guardnet.Cond{})
	_, err := construction.Continue(work.NewMeter(t.Context(), work.Unlimited), 1)
	require.ErrorIs(t, err, ErrBudget)
	partial := construction.Graph
	_, err = construction.Continue(work.NewMeter(t.Context(), 1000), 1<<30)
	require.ErrorIs(t, err, ErrBudget)
	require.Less(t, partial.Size(), 100)
}

func TestPausesAndRestartsGiveTheSameGraph(t *testing.T) {
	s := systemOf(t, `
processes: {N: [Work, Wait, Pass]}
places: {arrived: 0, gate: 0}
transitions:
  arrive: {move: Work -> Wait, give: arrived}
  open:   {when: arrived = N, set: {arrived: 0, gate: N}}
  pass:   {move: Wait -> Pass, take: gate}
  again:  {move: Pass -> Work, when: gate = 0}
`)
	unlimited := work.NewMeter(t.Context(), work.Unlimited)
	for _, level := range []Level{Elementary, {Reach: Everywhere, States: true, Ceilings: true}} {
		precision := s.Plan(level, 0, nil, unlimited)
		whole, err := s.Build(precision, guardnet.Cond{}, unlimited)
		require.NoError(t, err)
		construction := s.Construct(precision, guardnet.Cond{})
		_, err = construction.Continue(unlimited.Share(5000), 5000)
		require.ErrorIs(t, err, ErrBudget)
		var pieced *Graph
		for pieced == nil {
			pieced, _ = construction.Continue(unlimited, 2000)
		}
		require.Equal(t, whole.Arcs, pieced.Arcs)
	}
}

func TestANodeWithoutAnUpperEndHoldsAnyCount(t *testing.T) {
	s := systemOf(t, "places: {p: 1}\ntransitions: {double: {when: p >= 1, set: {p: 2*p}}}\n")
	meter := work.NewMeter(t.Context(), work.Unlimited)
	g, err := s.Build(s.Plan(Elementary, guardnet.NoClass, nil, meter), guardnet.Cond{}, meter)
	require.NoError(t, err)
	n, found := g.Locate(guardnet.Marking{1 << 62}, nil, noState)
	require.True(t, found)
	require.True(t, g.Extent(n, 0).Has(1<<62))
}
