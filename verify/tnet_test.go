package verify

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/naive"
	"github.com/symcheck/symcheck/internal/randnet"
	"github.com/symcheck/symcheck/models"
)

// threadModel reads a bundled model by name, or else the text of one.
func threadModel(t *testing.T, text string) *Model {
	file, data, ok := models.Read(text)
	if !ok {
		file, data = "m.yaml", []byte(text)
	}
	model, err := Read(file, data)
	require.NoError(t, err)
	return model
}

func checkThreads(t *testing.T, text, formula string, options Options) Result {
	result, err := Check(t.Context(), threadModel(t, text), formula, options)
	require.NoError(t, err)
	return result
}

// requireIdentities follows each process through a counterexample: it leaves
// the state that it last entered, and a loop brings back all that it does not end.
func requireIdentities(t *testing.T, c *Counterexample) {
	states := map[int]string{}
	for i, process := range c.Processes {
		states[i+1] = process.Start
	}
	var atLoop map[int]string
	for i, step := range c.Steps {
		if c.Loop != nil && i == *c.Loop {
			atLoop = maps.Clone(states)
		}
		for _, move := range step.Moves {
			require.Equal(t, states[move.Process], move.From, "step %d", i+1)
			states[move.Process] = move.To
		}
	}
	for process, state := range atLoop {
		if state != "" && states[process] != "" && c.Ending == "" {
			require.Equal(t, state, states[process])
		}
	}
}

func TestBundledTNetsMeetTheirExpectations(t *testing.T) {
	for name, set := range map[string]map[string]int64{"lamport": {"N": 3}, "server": {"k": 2, "m": 2}, "leap-year": {"k": 2, "c": 2}} {
		model, options := threadModel(t, name), Options{Set: set}
		properties, err := model.Properties(options)
		require.NoError(t, err)
		for i, property := range properties {
			result, err := CheckProperty(t.Context(), model, property, options)
			require.NoError(t, err)
			if model.net.Properties[i].Expect == "fails" {
				require.Equal(t, Fails, result.Verdict, "%s %s", name, property.Name)
				requireIdentities(t, result.Counterexample)
			} else {
				assert.Equal(t, Holds, result.Verdict, "%s %s", name, property.Name)
			}
			assert.Empty(t, result.Warnings)
		}
	}
}

func TestTNetForAllSizesFailsOrIsUnknown(t *testing.T) {
	starves := checkThreads(t, "lamport", "no-starvation", Options{})
	assert.Equal(t, Fails, starves.Verdict)
	assert.Equal(t, []Range{{From: 1, To: new(int64(1))}}, starves.Holds)
	assert.Equal(t, map[string]int64{"N": 2}, starves.Counterexample.Parameters)
	assert.True(t, starves.Counterexample.Least)

	mutex := checkThreads(t, "lamport", "mutex", Options{MaxStates: 5000})
	assert.Equal(t, Unknown, mutex.Verdict)
	assert.Equal(t, []Range{{From: 1, To: new(int64(3))}}, mutex.Holds)

	two := checkThreads(t, "server", "no-deadlock", Options{MaxStates: 100})
	assert.Equal(t, Unknown, two.Verdict)
	assert.Contains(t, two.Reason, "it holds for 2 ≤ k + m ≤ 3")
}

func TestTNetWithFewSizesIsProved(t *testing.T) {
	const net = "threads: {P: {count: N, max: 3, states: [A, B]}}\ntransitions: {t: {move: A -> B}}"
	assert.Equal(t, Holds, checkThreads(t, net, "B <= 3", Options{}).Verdict)
	assert.Equal(t, Fails, checkThreads(t, net, "B <= 2", Options{}).Verdict)
}

// Every size is endless, yet the search gets to the one that fails.
func TestTNetFailsInAnEndlessGraph(t *testing.T) {
	const net = "threads: {P: {count: N, states: [A, B]}}\nplaces: {n: 0}\ntransitions: {t: {move: A -> B}, u: {give: n}}"
	result := checkThreads(t, net, "B <= 1", Options{MaxStates: 1000})
	require.Equal(t, Fails, result.Verdict)
	assert.False(t, result.Counterexample.Least)
	assert.Empty(t, result.Holds)
}

func TestRisingValues(t *testing.T) {
	var got []string
	for size, values := range risingValues([]guardnet.Param{{Min: 1, Max: 2}, {Min: 7, Max: 7}, {Min: 0, Max: 2}}) {
		got = append(got, fmt.Sprint(size, values))
	}
	assert.Equal(t, []string{"1 [1 7 0]", "2 [1 7 1]", "2 [2 7 0]", "3 [1 7 2]", "3 [2 7 1]", "4 [2 7 2]"}, got)
}

func TestXCanBeASpawnedThread(t *testing.T) {
	set := map[string]int64{"k": 1, "m": 2}
	result := checkThreads(t, "server", "AF X in s7", Options{Set: set})
	require.Equal(t, Fails, result.Verdict)
	c := result.Counterexample
	requireIdentities(t, c)
	assert.Equal(t, Process{Name: "1.1.1"}, c.Processes[0])
	assert.Contains(t, c.Ending, "new pids")
	assert.False(t, slices.ContainsFunc(c.Steps[*c.Loop:], func(s Step) bool { return slices.Contains(s.By, 1) }))
	assert.Contains(t, result.Hints[0], "--fair weak")
	assert.Equal(t, Holds, checkThreads(t, "server", "AF X in s7", Options{Set: set, Fair: guardnet.WeaklyFair}).Verdict)

	const never = "threads: {P: {count: 1, states: [A]}, Q: [B]}\ntransitions: {t: {move: A -> A, when: false, spawn: B}}"
	assert.Contains(t, checkThreads(t, never, "AF X in B", Options{}).Warnings[0], "never is a thread for X")
}

// One step of the reduced graph hands the baton on, so it takes N of them to
// bring it back.
func TestWhatIsNotAboutXHoldsBeforeXIsSpawned(t *testing.T) {
	const text = `
threads:
  Main: {count: 1, states: [Start, Running, Crashed]}
  Job: {states: [Busy, Done]}
transitions:
  crash: {move: Start -> Crashed}
  go: {move: Start -> Running, spawn: Busy}
  work: {move: Busy -> Done}`
	for formula, want := range map[string]Verdict{
		"Crashed = 0 and (X in Busy => AF X in Done)": Fails,
		"AF X in Done and AF Done = 1":                Fails,
		"Crashed <= 1 and X in Busy":                  Fails,
		"AF X in Done and EF Crashed = 1":             Holds,
		"Done <= 1 and (X in Busy or X in Done)":      Holds,
	} {
		assert.Equal(t, want, checkThreads(t, text, formula, Options{}).Verdict, formula)
	}
}

func TestSlipsInATNetAreWarnedOf(t *testing.T) {
	const text = `
types: {Colour: [red, green]}
threads: {P: {count: N, states: [A, B]}}
places: {lamp(Colour): red, total(0..9): 0}
transitions:
  add: {move: A -> B, read: lamp(blue), take: total(n), give: total(n + 1)}
  undo: {move: B -> A, read: lamp(green)}`
	options := Options{Set: map[string]int64{"N": 2}}
	warnings := Warnings(t.Context(), threadModel(t, text), options)
	require.Len(t, warnings, 2)
	assert.Contains(t, warnings[0], "blue is no value")
	assert.Equal(t, "undo never fires", warnings[1])
	assert.Len(t, Warnings(t.Context(), threadModel(t, text), Options{}), 1, "no size stands for all")

	warnings = checkThreads(t, text, "total <= 1", options).Warnings
	require.Len(t, warnings, 1)
	assert.Contains(t, warnings[0], "not the value")
}

func TestLoopIsRepeatedUntilThePidsAreBack(t *testing.T) {
	const net = `
threads: {P: {count: 3, states: [New, First, Second, Third]}}
transitions:
  line-up: {move: [New -> First, New -> Second, New -> Third]}
  rotate:  {move: [First -> Third, Second -> First, Third -> Second]}`
	c := checkThreads(t, net, "AF deadlock", Options{}).Counterexample
	requireIdentities(t, c)
	assert.Len(t, c.Steps[*c.Loop:], 3)
}

func TestNoReduceAgreesWithTheNaiveChecker(t *testing.T) {
	verdicts := map[Verdict]int{}
	for seed := range uint64(120) {
		c, fair := randnet.Generate(seed, randnet.Full&^randnet.Unbounded), guardnet.Fairness(seed%3)
		sizes := randnet.Sizes(c.Net, 2)
		if len(sizes) == 0 {
			continue
		}
		values := sizes[len(sizes)-1]
		want := naive.Check(c.Net, values, c.Formula, naive.Options{Fair: fair, MaxStates: 2000})
		if want == naive.Unknown {
			continue
		}
		options := Options{Set: parametersOf(c.Net, values), NoReduce: true, Fair: fair}
		result, err := CheckProperty(t.Context(), &Model{net: c.Net}, Property{Formula: c.Formula}, options)
		require.NoError(t, err)
		require.Equal(t, map[naive.Truth]Verdict{naive.True: Holds, naive.False: Fails}[want], result.Verdict, "seed %d: %s", seed, result.Reason)
		verdicts[result.Verdict]++
	}
	assert.Greater(t, min(verdicts[Holds], verdicts[Fails]), 20)
}

func TestExploreTNet(t *testing.T) {
	server, options := threadModel(t, "server"), Options{Set: map[string]int64{"k": 1, "m": 1}}
	space, err := Explore(t.Context(), server, options)
	require.NoError(t, err)
	assert.Equal(t, []any{int64(7), int64(7), int64(0), true, false}, []any{space.States, space.Edges, space.Dead, space.Complete, *space.Home})
	assert.Equal(t, Bound{Place: "s1", Max: 1}, space.Bounds[1])
	dot, _ := space.DOT(0)
	assert.Equal(t, 7, strings.Count(dot, " -> "))

	options.NoReduce, options.MaxStates = true, 1000
	space, err = Explore(t.Context(), server, options)
	require.NoError(t, err)
	assert.False(t, space.Complete)
	assert.Equal(t, "the limit of 1000 states was reached", space.Reason)

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	space, err = Explore(ended, server, options)
	require.NoError(t, err)
	assert.Equal(t, "the run was interrupted", space.Reason)
}

func TestExploreGuardedNetWithIdentities(t *testing.T) {
	morris := threadModel(t, "morris")
	want := naive.Explore(morris.net, guardnet.Values{4}, guardnet.NoClass, naive.Options{Identities: true})
	space, err := Explore(t.Context(), morris, Options{Set: map[string]int64{"N": 4}, NoReduce: true})
	require.NoError(t, err)
	assert.Equal(t, [2]int{len(want.States), want.EdgeCount()}, [2]int{int(space.States), int(space.Edges)})
	assert.True(t, *space.Home)
}

func TestTNetIsRefusedWhereAGuardedNetIsNeeded(t *testing.T) {
	lamport, options := threadModel(t, "lamport"), Options{Set: map[string]int64{"N": 2}}
	_, symbolic := SymbolicGraph(t.Context(), lamport, options)
	_, _, instantiated := InstantiatedGraph(t.Context(), lamport, options)
	_, _, exported := lamport.Export(t.Context(), ExportOptions{Format: "promela", Set: options.Set})
	_, family := lamport.Family([]string{"x"})
	for _, err := range []error{symbolic, instantiated, exported, family} {
		assert.ErrorContains(t, err, "lamport is a t-net")
	}
}
