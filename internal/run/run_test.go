package run

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/nettest"
)

const model = `
processes: {N: {states: [A, B, C]}, M: {states: [P, Q], min: 0}}
places: {fuel: 0, copy: 0}
variables: {lit: bool}
transitions:
  ab:    {move: A -> B}
  bc:    {move: B -> C}
  ca:    {move: C -> A}
  ba:    {move: B -> A}
  pair:  {move: [A -> B, A -> C]}
  shout: {move: A -> B, broadcast: [A -> C, B -> A]}
  fill:  {give: fuel, when: fuel != 5}
  burn:  {take: fuel}
  note:  {set: {copy: fuel}}
  light: {when: fuel > 100 and not lit, set: {lit: true}}
  pq:    {move: P -> Q}
`

const (
	ab guardnet.TransitionID = iota
	bc
	ca
	ba
	pair
	shout
	fill
	burn
	note
	light
	pq
)

func read(t *testing.T, text string, keep ...guardnet.TransitionID) *guardnet.Net {
	t.Helper()
	net := nettest.Read(t, text)
	for id := range net.Transitions {
		if len(keep) > 0 && !slices.Contains(keep, guardnet.TransitionID(id)) {
			net.Transitions[id].When = guardnet.AnyOf()
		}
	}
	return net
}

func by(t guardnet.TransitionID, movers ...Process) Step { return Step{t, movers} }

func lasso(n int64, prefix []Step, loop ...Step) *Run {
	r := &Run{Values: guardnet.Values{n, 0}, X: guardnet.NoClass, Steps: slices.Concat(prefix, loop), Loop: NoLoop}
	if len(loop) > 0 {
		r.Loop = len(prefix)
	}
	return r
}

func TestReplayRefusesWhatCannotHappen(t *testing.T) {
	net := read(t, model)
	for want, r := range map[string]*Run{
		"step 1: bc is not enabled":                    lasso(2, []Step{by(bc, 1)}),
		"step 1: there is no transition 99":            lasso(2, nil, by(99)),
		"step 1: there is no process 3":                lasso(2, []Step{by(ab, 3)}),
		"step 1: pair has 2 movers, not 1":             lasso(2, []Step{by(pair, 1)}),
		"step 1: process 1 moves twice in pair":        lasso(2, []Step{by(pair, 1, 1)}),
		"step 2: process 2 is not in B":                lasso(2, []Step{by(ab, 1), by(bc, 2)}),
		"step 3: process 2 is not in B":                lasso(3, []Step{by(ab, 2), by(shout, 1), by(bc, 2)}),
		"the loop does not bring process 1 back to B":  lasso(2, []Step{by(ab, 1)}, by(ab, 2), by(ba, 1)),
		"the loop does not restore fuel":               lasso(2, []Step{by(fill)}, by(burn)),
		"step 1: what the loop adds would change fill": lasso(2, nil, by(fill)),
		"the values of the parameters are not allowed": lasso(0, nil),
		"the loop starts at step 1 of 0":               {Values: guardnet.Values{1, 0}},
		"class M has no process to be X":               {Values: guardnet.Values{1, 0}, X: 1},
		"the run is too large to write down":           lasso(1<<40, nil),
		"0 values for 2 parameters":                    {},
	} {
		require.EqualError(t, Replay(net, r, guardnet.Unfair), want)
	}
}

func TestALoopMayPumpOnlyWhatChangesNothing(t *testing.T) {
	net := read(t, model)
	net.Transitions[fill].When = guardnet.Comparison(guardnet.Count(net.Transitions[fill].Give[0].Place), guardnet.NotEqual, 0)
	net.Places[net.Transitions[fill].Give[0].Place].Initial = guardnet.Number(1)
	require.NoError(t, Replay(net, lasso(1, nil, by(fill), by(fill), by(burn)), guardnet.Unfair))
	require.NoError(t, Replay(net, lasso(1, []Step{by(note)}, by(fill), by(note)), guardnet.Unfair))
	require.ErrorContains(t, Replay(net, lasso(1, []Step{by(note)}, by(note), by(fill)), guardnet.Unfair), "would change note")
}

func TestReplayJudgesFairness(t *testing.T) {
	const weak, strong = guardnet.WeaklyFair, guardnet.StronglyFair
	net := read(t, model, ab, ba)
	require.EqualError(t, Replay(net, lasso(2, nil, by(ab, 1), by(ba, 1)), weak), "the loop is unfair to process 2")

	net = read(t, model, pair, ba, ca)
	leftOut := lasso(3, nil, by(pair, 1, 2), by(ba, 1), by(ca, 2))
	require.NoError(t, Replay(net, leftOut, weak))
	require.EqualError(t, Replay(net, leftOut, strong), "the loop is unfair to process 3")

	// Light is disabled in the first rounds only.
	net = read(t, model, fill, light)
	net.Transitions[fill].When = guardnet.Cond{}
	require.EqualError(t, Replay(net, lasso(1, nil, by(fill)), weak), "the loop is unfair to light")
}

func others(transitions ...guardnet.TransitionID) []Firing {
	firings := make([]Firing, len(transitions))
	for i, t := range transitions {
		firings[i] = Firing{t, Bystander}
	}
	return firings
}

func TestXIsProcessOneWhateverItsClass(t *testing.T) {
	r, err := Identify(read(t, model), guardnet.Values{2, 2}, 1, append(others(pq, pair), Firing{pq, 0}))
	require.NoError(t, err)
	require.Equal(t, []Step{by(pq, 2), by(pair, 3, 4), by(pq, 1)}, r.Steps)

	_, err = Identify(read(t, model), guardnet.Values{1, 0}, 0, others(ab))
	require.EqualError(t, err, "step 1: ab finds no process in A")
	_, err = Identify(read(t, model), guardnet.Values{1, 0}, 0, []Firing{{bc, 0}})
	require.EqualError(t, err, "step 1: move 1 of bc cannot be made by X")
}

func TestALoopIsRepeatedUntilAllAreBack(t *testing.T) {
	net := read(t, model)
	r, err := IdentifyLasso(net, guardnet.Values{2, 0}, guardnet.NoClass, others(ab, shout), 1, guardnet.Unfair)
	require.NoError(t, err)
	require.Equal(t, []Step{by(ab, 1), by(shout, 2), by(shout, 1)}, r.Steps)
	require.NoError(t, Replay(net, r, guardnet.Unfair))
}

func TestThousandsTakeTurnsInALongRun(t *testing.T) {
	const n = 20_000
	net := read(t, model, ab, bc, ca)
	prefix := slices.Concat(slices.Repeat(others(ab, bc, ca), 30_000), slices.Repeat(others(ab), n/2))
	r, err := IdentifyLasso(net, guardnet.Values{n, 0}, guardnet.NoClass, append(prefix, others(bc, ca, ab)...), len(prefix), guardnet.StronglyFair)
	require.NoError(t, err)
	require.NoError(t, Replay(net, r, guardnet.StronglyFair))
	require.LessOrEqual(t, len(r.Steps)-r.Loop, 3*n)

	_, err = IdentifyLasso(net, guardnet.Values{n, 0}, 0, others(ab, bc, ca), 0, guardnet.WeaklyFair)
	require.ErrorIs(t, err, errUnfair)
}
