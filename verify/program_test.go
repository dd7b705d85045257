package verify_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/models"
	"github.com/symcheck/symcheck/verify"
)

const weakLivelock = "End >= 1 => AF End = N"

// programText returns a bundled program, or one of testdata.
func programText(t testing.TB, name string) string {
	if _, data, ok := models.Read(name + ".prog"); ok {
		return string(data)
	}
	data, err := os.ReadFile(filepath.Join("testdata", "programs", name+".prog"))
	require.NoError(t, err)
	return string(data)
}

func programNames(t testing.TB) (names []string) {
	files, err := filepath.Glob("testdata/programs/*.prog")
	require.NoError(t, err)
	for _, file := range slices.Concat(models.Names(), files) {
		if name, ok := strings.CutSuffix(filepath.Base(file), ".prog"); ok {
			names = append(names, name)
		}
	}
	return names
}

func programFrom(t testing.TB, text string) *verify.Model {
	model, err := verify.Read("p.prog", []byte(text))
	require.NoError(t, err)
	return model
}

func programResult(t testing.TB, model *verify.Model, formula string, set map[string]int64) verify.Result {
	result, err := verify.Check(t.Context(), model, formula, verify.Options{Set: set})
	require.NoError(t, err)
	return result
}

// expectations lists each property that a program expects something of, with that verdict.
func expectations(text string) [][]string {
	return regexp.MustCompile(`(?m)^property (\S+) \(.*expect (\w+)\)`).FindAllStringSubmatch(text, -1)
}

// Every failure among these programs needs two processes, and no more.
func TestProgramsHaveTheVerdictsThatTheyExpect(t *testing.T) {
	for _, name := range programNames(t) {
		t.Run(name, func(t *testing.T) {
			text := programText(t, name)
			model := programFrom(t, text)
			require.NotEmpty(t, expectations(text))
			for _, expected := range expectations(text) {
				result := programResult(t, model, expected[1], nil)
				require.EqualValues(t, expected[2], result.Verdict, "%s: %s", expected[1], result.Reason)
				if result.Verdict == verify.Fails {
					assert.Equal(t, map[string]int64{"N": 2}, result.Counterexample.Parameters)
					assert.True(t, result.Counterexample.Least)
					assert.Equal(t, []verify.Range{{From: 2}}, result.Fails)
				}
			}
		})
	}
}

func TestAnExtractedNetReadsBackWithTheSameVerdicts(t *testing.T) {
	for _, name := range programNames(t) {
		program := programFrom(t, programText(t, name))
		yaml, _, err := program.Extract(t.Context())
		require.NoError(t, err)
		net, err := verify.Read("p.yaml", yaml)
		require.NoError(t, err, string(yaml))
		set := map[string]int64{}
		for _, parameter := range program.Parameters() {
			set[parameter.Name] = 2
		}
		properties, err := program.Properties(verify.Options{})
		require.NoError(t, err)
		for _, p := range properties {
			assert.Equal(t, programResult(t, program, p.Name, set).Verdict, programResult(t, net, p.Name, set).Verdict, "%s %s", name, p.Name)
		}
	}
}

// told spells each step as "process statement: outcome changes".
func told(c *verify.Counterexample) (steps []string) {
	for _, step := range c.Steps {
		steps = append(steps, fmt.Sprintf("%v %s: %s%v", step.By, step.Statement, step.Outcome, step.Changes))
	}
	return steps
}

// requireInOrder requires steps that match the patterns, in which A and B stand for the two processes.
func requireInOrder(t *testing.T, c *verify.Counterexample, patterns ...string) {
	trace := strings.Join(told(c), "\n")
	matches := func(a, b string) bool {
		pattern := strings.NewReplacer(`\[A\]`, `\[`+a+`\]`, `\[B\]`, `\[`+b+`\]`, "\n", "(?s:.*)").
			Replace(regexp.QuoteMeta(strings.Join(patterns, "\n")))
		return regexp.MustCompile(pattern).MatchString(trace)
	}
	require.True(t, matches("1", "2") || matches("2", "1"), trace)
}

func TestTracesShowThePapersRaces(t *testing.T) {
	naive := programResult(t, programFrom(t, programText(t, "statespace-naive")), weakLivelock, nil).Counterexample
	requireInOrder(t, naive,
		"[A] WAITING := WAITING.remove(s): [{WAITING true false}]",
		"[B] if WAITING.isEmpty() then: true",
		"[B] while not s = notFound do: false")
	require.NotNil(t, naive.Loop)
	assert.EqualValues(t, 1, naive.Steps[*naive.Loop].Marking["End"])

	swapped := programResult(t, programFrom(t, programText(t, "statespace-swapped")), weakLivelock, nil).Counterexample
	requireInOrder(t, swapped,
		"[A] WAITING := WAITING.add(ss): [{WAITING false true}]",
		"[A] MAYADD := MAYADD - 1: [{MAYADD 1 0}]",
		"[B] until MAYADD = 0: true",
		"[A] MAYADD := MAYADD + 1: [{MAYADD 0 1}]")
}

func TestATraceNamesLinesAndLocals(t *testing.T) {
	model := programFrom(t, "int c := 5\nproc f() is\n int t\n t := c\n t := t + 1\n c := t\nendproc\nf() || f()\n")
	c := programResult(t, model, "End = N => c = 7", nil).Counterexample
	requireInOrder(t, c, "[A] t := c: [{t 0 5}]", "[A] t := t + 1: [{t 5 6}]", "[B] t := c: [{t 0 5}]", "c := t: [{c 5 6}]", "c := t: []")
	assert.Equal(t, []int{4, 5}, []int{c.Steps[0].Line, c.Steps[1].Line})
	assert.Equal(t, map[string]int64{"End": 2, "c": 6}, c.Steps[5].Marking)
}

func TestTwoProcessesOfFigure9HaveFewerStatesThanInThePaper(t *testing.T) {
	space, err := verify.Explore(t.Context(), programFrom(t, programText(t, "statespace")), verify.Options{Set: map[string]int64{"N": 2}})
	require.NoError(t, err)
	require.True(t, space.Complete)
	// The paper tells the two processes apart, which at most doubles the count.
	assert.Less(t, 2*int(space.States), 49_162)
}

// The figures define no operation, and figure 4 has its declarations in comments.
func TestThePapersFiguresRunWithoutDefinitions(t *testing.T) {
	for name, without := range map[string]string{
		"statespace-naive": `(?m)^ *(define|property|bool) .*`,
		"statespace":       `(?m)^(define|property) .*`,
	} {
		text := regexp.MustCompile(without).ReplaceAllString(programText(t, name), "")
		model := programFrom(t, strings.Replace(text, "N of", "computeStateSpace() ||\n", 1))
		assert.Contains(t, strings.Join(model.Notes, "\n"), "isEmpty")
		for property, verdict := range map[string]verify.Verdict{
			"no-deadlock": verify.Holds, "no-strong-livelock": verify.Holds, "no-weak-livelock": verify.Fails,
		} {
			assert.Equal(t, verdict, programResult(t, model, property, nil).Verdict, "%s %s", name, property)
		}
	}
}

func TestValuesThatAreNotFollowedGiveNoVerdict(t *testing.T) {
	lost := programFrom(t, programText(t, "lost-update"))
	result := programResult(t, lost, "count <= 40", nil)
	assert.Equal(t, verify.Unknown, result.Verdict)
	assert.Contains(t, result.Reason, "line 5 needs the exact value of count")
	assert.Empty(t, result.Fails)
	require.Len(t, result.Holds, 1)
	assert.NotNil(t, result.Holds[0].To)

	alone := programFrom(t, "int c\nproc f() is\nint t\nwhile true do\nt := c\nc := 2 * t + 1 - t mod 2\nendwhile\nendproc\nN of f()")
	assert.Equal(t, verify.Fails, programResult(t, alone, "c < 500", map[string]int64{"N": 1}).Verdict)

	ranged := programFrom(t, "bool b\nproc f() is\nint t in 0..1\nt := t + 2\nb := t > 1\nendproc\nN of f()")
	assert.Contains(t, programResult(t, ranged, "not b", nil).Reason, "line 4 takes t out of its range 0..1")
}

func TestLeavingASharedRangeIsAnError(t *testing.T) {
	model := programFrom(t, "int c in 0..2\nproc f() is\nc := c + 1\nendproc\nN of f()")
	_, err := verify.Check(t.Context(), model, "no-deadlock", verify.Options{})
	assert.ErrorContains(t, err, "line 3 sets c to 3")
}

func TestDefaultPropertiesSuitTheProgram(t *testing.T) {
	for body, want := range map[string][]string{
		"skip":                               {"no-deadlock", "no-strong-livelock", "no-weak-livelock"},
		"while true do assert true endwhile": {"assertions", "no-deadlock"},
	} {
		// The formulas must quote X, which is one of their own words.
		properties, err := programFrom(t, "proc f() is "+body+" endproc X of f()").Properties(verify.Options{})
		require.NoError(t, err)
		var names []string
		for _, p := range properties {
			names = append(names, p.Name)
		}
		assert.Equal(t, want, names)
	}
}

func TestALabelThatIsNeverReachedIsNotVacuous(t *testing.T) {
	model := programFrom(t, "proc f() is\nskip\nif false then\nnever: skip\nendif\nendproc\nN of f()")
	assert.Equal(t, verify.Fails, programResult(t, model, "AF X in never", nil).Verdict)
	assert.Equal(t, []string{"no process ever reaches never"}, verify.Warnings(t.Context(), model, verify.Options{}))
}

func TestAFusedStepDoesNotBringADeadlockForward(t *testing.T) {
	model := programFrom(t, "bool b\nproc f() is\nb := true\nskip\nendproc\nf()")
	for _, formula := range []string{"E[not b U deadlock]", "b => deadlock"} {
		assert.Equal(t, verify.Fails, programResult(t, model, formula, nil).Verdict, formula)
	}
}

func TestWeakFairnessSeesEvenAnEmptyCriticalSection(t *testing.T) {
	model := programFrom(t, `proc hog() is while true do lock m skip unlock endwhile endproc
		proc once() is lock m done: skip unlock endproc
		hog() || once()
		property weak (fair weak): AF done = 1
		property strong (fair strong): AF done = 1`)
	assert.Equal(t, verify.Fails, programResult(t, model, "weak", nil).Verdict)
	assert.Equal(t, verify.Holds, programResult(t, model, "strong", nil).Verdict)
}

func TestAFormulaMustHoldForEachFirstValue(t *testing.T) {
	model := programFrom(t, "int x in 0..3 := *\nif x = 0 then x := 1 endif\nproc f() is skip endproc\nN of f()")
	assert.Equal(t, verify.Holds, programResult(t, model, "x >= 1", nil).Verdict)
	assert.Equal(t, verify.Fails, programResult(t, model, "EF x = 3", nil).Verdict)
	assert.Equal(t, "x <= 2 is false here", programResult(t, model, "x <= 2", nil).Counterexample.Ending)
}

func TestFormulasNameOnlyWhatTheProgramDoes(t *testing.T) {
	_, err := verify.Check(t.Context(), programFrom(t, programText(t, "check-then-set")), "worker_6 <= 1", verify.Options{})
	assert.ErrorContains(t, err, "put a label")
	_, err = verify.Check(t.Context(), programFrom(t, programText(t, "vote")), "die <= 6", verify.Options{})
	assert.ErrorContains(t, err, "not locals")
}

func TestAHedgedDeadlockIsNoEmptyPremise(t *testing.T) {
	model := programFrom(t, "int c proc f() is int t while true do t := c; c := c + 1; await c != t endwhile endproc N of f()")
	result := programResult(t, model, "no-deadlock", nil)
	assert.Equal(t, verify.Holds, result.Verdict)
	assert.Empty(t, result.Warnings)
}

func TestProcessesThatCountAtOnceKeepTheirOwnCounts(t *testing.T) {
	for _, loop := range []string{
		"while i < N do c := c + 1; i := i + 1 endwhile",
		"lock m i := 0 unlock lock m while i < N do c := c + 1; i := i + 1 endwhile unlock",
		"lock m i := 0; while i < N do c := c + 1; i := i + 1 endwhile unlock i := 0",
	} {
		model := programFrom(t, "int c proc f() is int i "+loop+" endproc N of f()")
		assert.Equal(t, verify.Holds, programResult(t, model, "End = N => c = 4", map[string]int64{"N": 2}).Verdict, loop)
	}
}

func TestAFairnessHintIsAboutTheProgram(t *testing.T) {
	model := programFrom(t, "proc f() is while true do ask: lock m skip unlock skip done: skip endwhile endproc N of f()")
	hints := programResult(t, model, "X in ask => AF X in done", nil).Hints
	require.Len(t, hints, 1)
	assert.Contains(t, hints[0], "--fair strong")
}

func TestAnExtractedNetDoesNotPassForANegativeInt(t *testing.T) {
	yaml, notes, err := programFrom(t, "int x proc f() is x := x - 1 endproc N of f()").Extract(t.Context())
	require.NoError(t, err)
	assert.Contains(t, notes[0], "x_above - x_below")
	net, err := verify.Read("p.yaml", yaml)
	require.NoError(t, err)
	_, err = net.Property("x >= 0", verify.Options{})
	assert.ErrorContains(t, err, "unknown")
}

func TestAnExportKeepsTheStepsThatItsFormulaCanTell(t *testing.T) {
	model := programFrom(t, "bool b\nproc f() is\nb := true\nskip\nawait false\nendproc\nf()")
	for formula, kept := range map[string]bool{"b => deadlock": true, "deadlock => b": false} {
		text, _, err := model.Export(t.Context(), verify.ExportOptions{Format: "promela", Formulas: []string{formula}, Set: map[string]int64{"N": 1}})
		require.NoError(t, err)
		assert.Equal(t, kept, strings.Contains(string(text), "line4"), formula)
	}
}

func TestAssigningToACopyOfASharedVariableIsNoted(t *testing.T) {
	model := programFrom(t, "int m proc V(s) is s := s + 1 endproc proc f() is V(m) V(m) endproc N of f()")
	require.Len(t, model.Notes, 1)
	assert.Contains(t, model.Notes[0], "proc V(var s)")
}

// BenchmarkPrograms reads each program and checks what it expects, for all N.
func BenchmarkPrograms(b *testing.B) {
	for _, name := range programNames(b) {
		text := programText(b, name)
		for _, expected := range expectations(text) {
			b.Run(name+"/"+expected[1], func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					require.EqualValues(b, expected[2], programResult(b, programFrom(b, text), expected[1], nil).Verdict)
				}
			})
		}
	}
}
