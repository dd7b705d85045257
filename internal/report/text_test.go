package report

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/verify"
)

type marking = map[string]int64

func move(transition string, process int, from, to string, after marking, changes ...verify.Change) verify.Step {
	return verify.Step{
		Transition: transition, By: []int{process}, Marking: after, Changes: changes,
		Moves: []verify.Move{{Process: process, From: from, To: to}},
	}
}

func idle(n int) []verify.Process {
	processes := make([]verify.Process, n)
	for i := range processes {
		processes[i] = verify.Process{Name: strconv.Itoa(i + 1), Start: "Idle"}
	}
	return processes
}

// starvation is the run on which a plain lock starves X.
func starvation() verify.Result {
	return verify.Result{
		Name: "no-starvation", Formula: "AG (X in Ask => AF X in CS)", Verdict: verify.Fails,
		Scope: "all N ≥ 1", Parameter: "N", Holds: []verify.Range{between(1, 1)}, Fails: []verify.Range{from(2)},
		Hints: []string{"--fair strong rules this run out"},
		Counterexample: &verify.Counterexample{
			Parameters: marking{"N": 2}, Least: true, Loop: new(1), FollowsX: true,
			Initial: marking{"Idle": 2, "lock": 1}, Processes: idle(2),
			Steps: []verify.Step{
				move("ask", 1, "Idle", "Ask", marking{"Idle": 1, "Ask": 1, "lock": 1}),
				move("ask", 2, "Idle", "Ask", marking{"Ask": 2, "lock": 1}),
				move("enter", 2, "Ask", "CS", marking{"Ask": 1, "CS": 1}, verify.Change{Name: "lock", From: "1", To: "0"}),
				move("leave", 2, "CS", "Idle", marking{"Idle": 1, "Ask": 1, "lock": 1}, verify.Change{Name: "lock", From: "0", To: "1"}),
			},
		},
	}
}

// crowd is a run on which n processes each take two steps, X first.
func crowd(n int) verify.Result {
	c := &verify.Counterexample{
		Parameters: marking{"N": int64(n)}, Dead: true, FollowsX: true, Initial: marking{"Idle": int64(n)}, Processes: idle(n),
	}
	for p := 1; p <= n; p++ {
		after := marking{"In": int64(p)}
		c.Steps = append(c.Steps, move("ask", p, "Idle", "Ask", after), move("enter", p, "Ask", "In", after))
	}
	return verify.Result{Formula: "AG not deadlock", Verdict: verify.Fails, Counterexample: c}
}

func TestTextOfALoop(t *testing.T) {
	r := starvation()
	assert.Equal(t, `no-starvation: fails for N ≥ 2, holds for N = 1
  formula  AG (X in Ask => AF X in CS)
  hint     --fair strong rules this run out

  Counterexample for N = 2, the least that fails. X is process 1.
  start    Idle = 2, lock = 1

    step  process  transition  what changed
       1  1 (X)    ask         Idle → Ask
  ┌    2  2        ask         Idle → Ask
  │    3  2        enter       Ask → CS; lock: 1 → 0
  └    4  2        leave       CS → Idle; lock: 0 → 1

  end      Ask = 1, Idle = 1, lock = 1
  Steps 2 to 4 repeat for ever.
`, Text{Domain: anyN}.Result(&r))
}

func TestTextFoldsALongRunButNotX(t *testing.T) {
	r := crowd(2000)
	assert.Contains(t, Text{}.Result(&r), `
    step  process  transition  what changed
       1  1 (X)    ask         Idle → Ask
       2  1 (X)    enter       Ask → In
       3  2        ask         Idle → Ask
       4  2        enter       Ask → In
       ⋮  1,997 more rounds of the last 2 steps
    3999  2000     ask         Idle → Ask
    4000  2000     enter       Ask → In

  end      In = 2000
  The run is dead: no step is possible.
`)
}

func TestFoldingLosesNoStepAndTellsTheTruth(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := &verify.Counterexample{}
		for range rapid.IntRange(0, 60).Draw(t, "parts") {
			pattern := rapid.SliceOfN(rapid.SampledFrom([]string{"a", "b", "c"}), 1, 5).Draw(t, "pattern")
			for i := range rapid.IntRange(1, 40).Draw(t, "length") {
				c.Steps = append(c.Steps, verify.Step{Transition: pattern[i%len(pattern)]})
			}
		}
		if loop := rapid.IntRange(0, 2*len(c.Steps)).Draw(t, "loop"); loop < len(c.Steps) {
			c.Loop = &loop
		}
		rows, next := fold(c), 0
		assert.LessOrEqual(t, len(rows), 2*(mostRows+leastFolded))
		for _, r := range rows {
			require.Equal(t, next, r.from)
			require.False(t, c.Loop != nil && r.from < *c.Loop && *c.Loop < r.to, "a fold hides the start of the loop")
			for i := r.from; i < r.to && r.period > 0; i++ {
				require.Equal(t, c.Steps[i-r.period].Transition, c.Steps[i].Transition)
			}
			next = r.to
		}
		assert.Equal(t, len(c.Steps), next)
	})
}

func TestOnlyOneParameterHasALeastValue(t *testing.T) {
	c := &verify.Counterexample{Parameters: marking{"a": 50, "b": 0}, Least: true}
	params := []guardnet.Param{{Name: "a", Max: guardnet.Unbounded}, {Name: "b", Max: guardnet.Unbounded}}
	assert.Equal(t, "Counterexample for a = 50, b = 0, none of which can be lowered.", caption(c, NewDomain(params, nil)))
	assert.Equal(t, "Counterexample for a = 50, b = 0, the least that fails.", caption(c, NewDomain(params, marking{"b": 0})))
}

func TestEffects(t *testing.T) {
	c := &verify.Counterexample{FollowsX: true, Processes: idle(9)}
	step := move("write", 2, "Shared", "Owned", nil)
	for _, carried := range []int{1, 3, 4, 5, 6, 7, 8} {
		step.Moves = append(step.Moves, verify.Move{Process: carried, From: "Shared", To: "Invalid"})
	}
	assert.Equal(t, "Shared → Owned; 1 (X), 3, 4, 5, and 3 more: Shared → Invalid", spellEffect(c, &step))

	step = move("t7", 2, "L3", "L4", nil, verify.Change{Name: "busy", From: "false", To: "true"})
	step.Line, step.Statement = 12, "busy := true"
	assert.Equal(t, "12: busy := true", spellAction(&step))
	assert.Equal(t, "busy: false → true", spellEffect(c, &step))
}

func TestSeveralTokensAreBraced(t *testing.T) {
	c := &verify.Counterexample{InitialVariables: map[string]string{"a": "(1, 2)", "b": "(1, 2), (3, 4)", "c": ""}}
	assert.Equal(t, []string{"a = (1, 2)", "b = {(1, 2), (3, 4)}", "c = ∅"}, stateAfter(c, 0))
}

func TestPlacesAreInNaturalOrder(t *testing.T) {
	c := &verify.Counterexample{Initial: marking{"x10": 1, "x2": 1, "w": 1}}
	assert.Equal(t, []string{"w = 1", "x2 = 1", "x10 = 1"}, stateAfter(c, 0))
}

func TestColourIsOnlyOursAndOnlyWhenAsked(t *testing.T) {
	r := starvation()
	const clearScreen = "\x1b[2J"
	r.Name, r.Formula, r.Hints[0], r.Counterexample.Steps[0].Transition = clearScreen, clearScreen, clearScreen, clearScreen
	assert.NotContains(t, Text{}.Result(&r), "\x1b")
	coloured := Text{Palette: true}.Result(&r)
	assert.Contains(t, coloured, "\x1b[1;31mfails\x1b[0m")
	assert.NotContains(t, coloured, clearScreen)
}

func TestLongLinesWrap(t *testing.T) {
	r := verify.Result{Verdict: verify.Unknown, Formula: "true", Reason: strings.Repeat("word ", 50) + "end"}
	text := Text{}.Result(&r)
	assert.Equal(t, 50, strings.Count(text, "word"))
	for line := range strings.Lines(text) {
		assert.LessOrEqual(t, len(line), textWidth+1)
	}
}

func TestALongFormulaIsWrapped(t *testing.T) {
	r := verify.Result{Verdict: verify.Holds, Formula: "AG not (" + strings.Repeat("x >= 1 or ", 500) + "y >= 1)"}
	text := Text{}.Result(&r)
	for line := range strings.Lines(text) {
		assert.LessOrEqual(t, len([]rune(line)), textWidth+1)
	}
	assert.Contains(t, text, "…")
}
