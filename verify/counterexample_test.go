package verify

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/counting"
	"github.com/symcheck/symcheck/internal/run"
)

func spelledOut(t *testing.T, text, formula string, values ...int64) *Counterexample {
	t.Helper()
	model, err := Read("model.yaml", []byte(text))
	require.NoError(t, err)
	property, err := model.Property(formula, Options{})
	require.NoError(t, err)
	x := append(property.Formula.Subjects(model.net), guardnet.NoClass)[0]
	outcome := counting.Check(t.Context(), counting.Query{Net: model.net, Values: values, X: x, Formula: property.Formula})
	c, err := counterexampleOf(model.net, outcome.Run, outcome.Culprit, guardnet.Unfair)
	require.NoError(t, err)
	return c
}

func TestACounterexampleSpellsEveryChange(t *testing.T) {
	const cache = `
processes: {N: {states: [Invalid, Shared, Owned]}}
places: {bus: 1}
variables: {memory: [clean, stale]}
transitions:
  read:  {move: Invalid -> Shared}
  write: {move: Shared -> Owned, when: Shared >= 2, broadcast: Shared -> Invalid, take: bus, set: {memory: stale}}`
	text, err := json.Marshal(spelledOut(t, cache, "not X in Owned", 2))
	require.NoError(t, err)
	require.JSONEq(t, `{"parameters": {"N": 2}, "least": false, "loop": null, "dead": false, "follows_x": true,
		"ending": "X in Owned is true here", "initial": {"Invalid": 2, "bus": 1}, "initial_variables": {"memory": "clean"},
		"processes": [{"name": "1", "start": "Invalid"}, {"name": "2", "start": "Invalid"}], "steps": [
		{"transition": "read", "by": [1], "marking": {"Invalid": 1, "Shared": 1, "bus": 1}, "variables": {"memory": "clean"},
		 "moves": [{"process": 1, "from": "Invalid", "to": "Shared"}]},
		{"transition": "read", "by": [2], "marking": {"Shared": 2, "bus": 1}, "variables": {"memory": "clean"},
		 "moves": [{"process": 2, "from": "Invalid", "to": "Shared"}]},
		{"transition": "write", "by": [1], "marking": {"Invalid": 1, "Owned": 1}, "variables": {"memory": "stale"},
		 "moves": [{"process": 1, "from": "Shared", "to": "Owned"}, {"process": 2, "from": "Shared", "to": "Invalid"}],
		 "changes": [{"name": "bus", "from": "1", "to": "0"}, {"name": "memory", "from": "clean", "to": "stale"}]}]}`, string(text))
}

func TestACounterexampleSaysHowItEnds(t *testing.T) {
	dead := spelledOut(t, ticketOffice, "AF Served = N", 3)
	require.True(t, dead.Dead)
	require.Empty(t, dead.Ending)

	pumping := spelledOut(t, "places: {log: 0}\ntransitions: {tick: {give: log}}", "AF deadlock")
	require.Equal(t, 0, *pumping.Loop)
	require.Contains(t, pumping.Ending, "more tokens on log")
}

func TestARunThatDoesNotReplayIsNotShown(t *testing.T) {
	model, err := Read("model.yaml", []byte(ticketOffice))
	require.NoError(t, err)
	sellWhileShut := &run.Run{Values: guardnet.Values{1}, Steps: []run.Step{{Transition: 1, By: []run.Process{1}}}, Loop: run.NoLoop}
	_, err = counterexampleOf(model.net, sellWhileShut, nil, guardnet.Unfair)
	require.ErrorContains(t, err, "sell is not enabled")
}
