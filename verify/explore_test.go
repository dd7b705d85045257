package verify

import (
	"context"
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/models"
)

func explored(t *testing.T, ctx context.Context, text string, options Options) *StateSpace {
	t.Helper()
	model, err := Read("model.yaml", []byte(text))
	require.NoError(t, err)
	space, err := Explore(ctx, model, options)
	require.NoError(t, err)
	return space
}

func TestExploreCountsMorrisAsThePaperDoes(t *testing.T) {
	_, morris, _ := models.Read("morris")
	for _, n := range []int64{1, 8, 30, 100} {
		space := explored(t, t.Context(), string(morris), Options{Set: map[string]int64{"N": n}})
		require.Equal(t, []int64{5*n*(n+1)/2 + 1, (9*n*n+n)/2 + 1, 0}, []int64{space.States, space.Edges, space.Dead})
		require.True(t, space.Complete && *space.Home)
	}
}

const ticketOffice = `
name: office
processes: {N: {states: [Queue, Served]}}
places: {tickets: 2}
variables:
  open: bool
  till: {range: -1..5, initial: -1}
transitions:
  unlock: {when: not open, set: {open: true}}
  sell:   {move: Queue -> Served, when: open, take: tickets, set: {till: till + 2}}
  refund: {move: Served -> Queue, when: till > 4}
`

func TestExploreReportsBoundsAndWhatNeverFires(t *testing.T) {
	text, err := json.Marshal(explored(t, t.Context(), ticketOffice, Options{Set: map[string]int64{"N": 3}}))
	require.NoError(t, err)
	require.JSONEq(t, `{"model": "office", "parameters": {"N": 3}, "states": 4, "edges": 3, "dead": 1,
		"complete": true, "home": false, "never_fire": ["refund"], "bounds": [
		{"place": "Queue", "min": 1, "max": 3}, {"place": "Served", "min": 0, "max": 2},
		{"place": "tickets", "min": 0, "max": 2},
		{"place": "open", "min": 0, "max": 1, "min_name": "false", "max_name": "true"},
		{"place": "till", "min": -1, "max": 3}]}`, string(text))
}

func TestExploreRefusesAVariableThatLeavesItsRange(t *testing.T) {
	model, err := Read("model.yaml", []byte(strings.Replace(ticketOffice, "tickets: 2", "tickets: 9", 1)))
	require.NoError(t, err)
	_, err = Explore(t.Context(), model, Options{Set: map[string]int64{"N": 4}})
	require.ErrorContains(t, err, "sell sets till to 7, outside its range -1..5 at N = 4, after unlock, sell, sell, sell")
}

func TestExploreDrawsAllOrPart(t *testing.T) {
	space := explored(t, t.Context(), ticketOffice, Options{Set: map[string]int64{"N": 3}})
	dot, note := space.DOT(0)
	require.Empty(t, note)
	require.Contains(t, dot, `0 [label="Queue: 3\ntickets: 2, open = false, till = -1", penwidth=2.5];`)
	require.Contains(t, dot, `2 -> 3 [label="sell"];`)
	require.NotContains(t, dot, "dashed")

	dot, note = space.DOT(2)
	require.Contains(t, note, "first 2 of 4 states")
	require.Contains(t, dot, "dashed")
	require.NotContains(t, dot, "sell")
}

func TestExploreStopsAtEveryLimit(t *testing.T) {
	const endless = "places: {n: 0}\ntransitions: {tick: {give: n}}"
	space := explored(t, t.Context(), endless, Options{MaxStates: 100})
	require.Equal(t, "the limit of 100 states was reached", space.Reason)
	require.EqualValues(t, 100, space.States)
	require.False(t, space.Complete)
	require.Nil(t, space.Home)

	require.Contains(t, explored(t, t.Context(), endless, Options{MaxMemory: 1}).Reason, "memory limit")

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	space = explored(t, ctx, endless, Options{Progress: func(_, _ int64) { cancel() }})
	require.Equal(t, "the run was interrupted", space.Reason)
}
