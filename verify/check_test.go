package verify_test

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/verify"
)

// outcome spells a result as the comments in testdata/alln do.
func outcome(r verify.Result) string {
	var words []string
	if r.Parameter == "" {
		words = append(words, string(r.Verdict))
		if c := r.Counterexample; c != nil {
			for _, name := range slices.Sorted(maps.Keys(c.Parameters)) {
				words = append(words, fmt.Sprintf("%s=%d", name, c.Parameters[name]))
			}
		}
	}
	for i, ranges := range [][]verify.Range{r.Holds, r.Fails} {
		if len(ranges) > 0 {
			words = append(words, []string{"holds", "fails"}[i])
		}
		for _, values := range ranges {
			word := fmt.Sprint(values.From, "..")
			if values.To != nil {
				word += fmt.Sprint(*values.To)
			}
			if values.Step != 0 {
				word += fmt.Sprint("/", values.Step)
			}
			words = append(words, word)
		}
	}
	return strings.Join(words, " ")
}

// Each property in testdata/alln has its expected answer in a comment.
func TestAnswersForAllSizes(t *testing.T) {
	paths, err := filepath.Glob("testdata/alln/*.yaml")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			model, err := verify.Load(path)
			require.NoError(t, err)
			properties, err := model.Properties(verify.Options{})
			require.NoError(t, err)
			_, listed, _ := strings.Cut(model.Source(), "\nproperties:\n")
			for i, property := range properties {
				_, want, _ := strings.Cut(strings.Split(listed, "\n")[i], "# ")
				result, err := verify.CheckProperty(context.Background(), model, property, verify.Options{})
				require.NoError(t, err)
				require.Equal(t, want, outcome(result), property.Name)
				if c := result.Counterexample; c != nil {
					require.True(t, c.Least, property.Name)
					require.True(t, len(c.Steps) > 0 || c.Dead || strings.HasPrefix(result.Formula, "EF"), "%s has no run", property.Name)
					require.True(t, result.Parameter == "" || c.Parameters[result.Parameter] == result.Fails[0].From, property.Name)
				}
			}
		})
	}
}

func BenchmarkAllSizes(b *testing.B) {
	for _, c := range []struct{ file, property string }{{"pipeline", "mutex"}, {"threshold", "mutex"}, {"threshold-loop", "served"}, {"merges", "top"}} {
		b.Run(c.file, func(b *testing.B) {
			for b.Loop() {
				model, err := verify.Load("testdata/alln/" + c.file + ".yaml")
				require.NoError(b, err)
				result, err := verify.Check(context.Background(), model, c.property, verify.Options{})
				require.NoError(b, err)
				require.NotEqual(b, verify.Unknown, result.Verdict)
			}
		})
	}
}

const gate = `
processes:
  N: {states: [Idle, Wait, In, Lost]}
places: {lock: 1, key: 0}
transitions:
  ask:   {move: Idle -> Wait}
  enter: {move: Wait -> In, take: lock}
  leave: {move: In -> Idle, give: lock}
  stray: {move: Wait -> Lost, take: key}
  crowd: {move: Wait -> Idle, when: Wait >= 300}
`

func checkText(t *testing.T, ctx context.Context, text, formula string, options verify.Options) (verify.Result, error) {
	t.Helper()
	model, err := verify.Read("model.yaml", []byte(text))
	require.NoError(t, err)
	return verify.Check(ctx, model, formula, options)
}

func TestWarningsNameOnlyWhatIsNeverUsed(t *testing.T) {
	model, err := verify.Read("gate.yaml", []byte(gate))
	require.NoError(t, err)
	require.Equal(t, []string{"no process ever reaches Lost", "stray never fires"}, verify.Warnings(t.Context(), model, verify.Options{}))
	require.Contains(t, verify.Warnings(t.Context(), model, verify.Options{Set: map[string]int64{"N": 9}}), "crowd never fires")
}

func TestAnEmptyPremiseIsPointedOut(t *testing.T) {
	for formula, warnings := range map[string]int{"X in Lost => AF X in In": 1, "Wait >= 300 => In <= 1": 0} {
		result, err := checkText(t, t.Context(), gate, formula, verify.Options{})
		require.NoError(t, err)
		require.Equal(t, verify.Holds, result.Verdict)
		require.Len(t, result.Warnings, warnings, formula)
	}
}

func TestTheHintNamesTheWeakestFairnessThatHelps(t *testing.T) {
	result, err := checkText(t, t.Context(), gate, "X in Wait => AF X in In", verify.Options{})
	require.NoError(t, err)
	require.Contains(t, strings.Join(result.Hints, "\n"), "--fair strong")
	result, err = checkText(t, t.Context(), gate, "X in Idle => AF X in Wait", verify.Options{})
	require.NoError(t, err)
	require.Contains(t, strings.Join(result.Hints, "\n"), "--fair weak")
	result, err = checkText(t, t.Context(), gate, "AF X in Lost", verify.Options{Fair: guardnet.WeaklyFair})
	require.NoError(t, err)
	require.Equal(t, verify.Fails, result.Verdict)
	require.Empty(t, result.Hints)
}

func TestAnInterruptedCheckIsUnknown(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	result, err := checkText(t, ctx, gate, "In <= 1", verify.Options{})
	require.NoError(t, err)
	require.Equal(t, verify.Unknown, result.Verdict)
	require.Equal(t, "the run was interrupted", result.Reason)
}

func TestAVariableThatLeavesItsRangeIsAnError(t *testing.T) {
	const counting = `
processes:
  N: {states: [Out, In]}
variables: {inside: {range: 0..40}}
transitions:
  enter: {move: Out -> In, set: {inside: inside + 1}}
`
	_, err := checkText(t, t.Context(), counting, "In <= 40", verify.Options{})
	require.ErrorContains(t, err, "enter sets inside to 41, outside its range 0..40 at N = 41")
	result, err := checkText(t, t.Context(), counting, "In <= 40", verify.Options{Set: map[string]int64{"N": 40}})
	require.NoError(t, err)
	require.Equal(t, verify.Holds, result.Verdict)
}

func TestImpossibleAssumptionsProveNothing(t *testing.T) {
	const impossible = `
parameters: {T: {min: 1}}
processes:
  N: {states: [A, B]}
assume: [N > 3*T, N < T]
transitions:
  go: {move: A -> B}
`
	_, err := checkText(t, t.Context(), impossible, "B = 0", verify.Options{})
	require.ErrorContains(t, err, "no value of the parameters")
}

func TestARunTooLargeToListStillRefutes(t *testing.T) {
	const crowd = `
processes:
  N: [Idle, Wait, In]
transitions:
  ask:   Idle -> Wait
  enter: {move: Wait -> In, when: Wait >= 5000000}
`
	result, err := checkText(t, t.Context(), crowd, "In = 0", verify.Options{})
	require.NoError(t, err)
	require.Equal(t, "holds 1..4999999 fails 5000000..", outcome(result))
	require.Empty(t, result.Counterexample.Steps)
	require.Contains(t, result.Counterexample.Ending, "too many processes or steps to list")
}

func TestARunTooLongToListSaysSo(t *testing.T) {
	result, err := checkText(t, t.Context(), "places: {a: 0}\ntransitions: {up: {give: a}}", "a < 100000000", verify.Options{})
	require.NoError(t, err)
	require.Equal(t, verify.Fails, result.Verdict)
	require.Contains(t, result.Counterexample.Ending, "too many processes or steps to list")
}

func TestARangeThatIsHardToProveDoesNotHideAFailure(t *testing.T) {
	const triangular = `
processes:
  N: [A, B]
places: {c: 0}
variables: {v: 0..1}
transitions:
  go:    {move: A -> B, set: {c: c + B}}
  raise: {when: c = 1000003, set: {v: v + 1}}
`
	result, err := checkText(t, t.Context(), triangular, "B <= 1", verify.Options{})
	require.NoError(t, err)
	require.Equal(t, "holds 1..1 fails 2..", outcome(result))
	require.True(t, result.Counterexample.Least)
}

func TestChecksOfOneModelDoNotDisturbEachOther(t *testing.T) {
	shared, err := verify.Read("model.yaml", []byte(gate))
	require.NoError(t, err)
	for _, formula := range []string{"Wait <= 2", "X in Wait => AF X in In", "AG EF Idle = N"} {
		for size := range int64(4) {
			options := verify.Options{Fair: guardnet.Fairness(size % 3)}
			if size > 0 {
				options.Set = map[string]int64{"N": size}
			}
			t.Run(fmt.Sprint(formula, options.Set), func(t *testing.T) {
				t.Parallel()
				got, err := verify.Check(t.Context(), shared, formula, options)
				require.NoError(t, err)
				want, err := checkText(t, t.Context(), gate, formula, options)
				require.NoError(t, err)
				require.Equal(t, outcome(want), outcome(got))
				require.Equal(t, want.Counterexample, got.Counterexample)
			})
		}
	}
}

const quorum = `
parameters: {N: {}, T: {min: 1}}
assume: [N > 3*T, N != 9]
processes:
  N: [Idle, Yes]
transitions:
  vote: Idle -> Yes
`

func TestValuesThatAreRuledOutAreNotUndecided(t *testing.T) {
	result, err := checkText(t, t.Context(), quorum, "Yes <= 5", verify.Options{Set: map[string]int64{"T": 1}})
	require.NoError(t, err)
	require.Equal(t, "holds 4..5 fails 6..8 10..", outcome(result))
	require.Equal(t, []verify.Range{{From: 1, To: new(int64(3))}, {From: 9, To: new(int64(9))}}, result.Excluded)
}

func TestTheSizeThatIsSuggestedIsAllowed(t *testing.T) {
	model, err := verify.Read("model.yaml", []byte(quorum))
	require.NoError(t, err)
	_, err = verify.Explore(t.Context(), model, verify.Options{})
	require.ErrorContains(t, err, "--set N=4,T=1")
	_, err = verify.Explore(t.Context(), model, verify.Options{Set: map[string]int64{"T": 3}})
	require.ErrorContains(t, err, "--set N=10,T=3")
}

func TestANetWithoutProcessesHasNoX(t *testing.T) {
	_, err := checkText(t, t.Context(), "places: {cs: 0}", "X in cs", verify.Options{})
	require.ErrorContains(t, err, "count tokens instead, as in cs >= 1")
}

func TestAnInterruptedExportDoesNotBlameTheModel(t *testing.T) {
	model, err := verify.Read("model.yaml", []byte("places: {a: 0}\ntransitions: {more: {give: a}, test: {when: a <= 3}}"))
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, _, err = model.Export(ctx, verify.ExportOptions{Format: "pnml"})
	require.ErrorIs(t, err, context.Canceled)
}
