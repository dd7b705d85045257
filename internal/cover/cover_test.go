package cover

import (
	"context"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/guardnet/spec"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/nettest"
)

func readSpec(t *testing.T, text string) (*guardnet.Net, guardnet.Cond) {
	net, _, err := spec.Read("net.spec", []byte(text))
	require.NoError(t, err)
	return net, *net.Properties[0].Never
}

// readYAML reads a net, and bad markings as the conjunction of comparisons.
func readYAML(t *testing.T, text string, comparisons ...string) (*guardnet.Net, guardnet.Cond) {
	net := nettest.Read(t, text)
	var bad guardnet.Cond
	for _, comparison := range comparisons {
		f, err := ctl.Parse(net, comparison)
		require.NoError(t, err)
		require.Equal(t, ctl.Condition, f.Kind)
		bad.Args = append(bad.Args, f.Cond)
	}
	return net, bad
}

// judged checks with the given searches, and has the outcome judged.
func judged(t *testing.T, net *guardnet.Net, bad guardnet.Cond, searches ...search) Outcome {
	outcome := check(t.Context(), net, &bad, Options{Work: WorkPerSecond, Invariant: true}, searches...)
	require.NoError(t, newJudge(net, bad, 0).verify(outcome))
	return outcome
}

func TestEachMeansOfProof(t *testing.T) {
	for _, c := range []struct {
		method string
		search search
		text   string
	}{
		{"the places that are never marked", searchBackward,
			`vars a b c rules a >= 1, b >= 1 -> b' = b + 1, c' = c + 1; init a >= 1, b = 0, c = 0 target c >= 1`},
		{"the places that are never marked together", searchBackward,
			`vars idle own rules idle >= 1 -> idle' = idle + own - 1, own' = 1; init idle >= 1, own = 0 target own >= 2`},
		{"the state equation", searchBackward,
			`vars a b rules a >= 2 -> a' = a - 2, b' = b + 1; b >= 1 -> b' = b - 1, a' = a + 2; init a = 1001, b = 0 target b >= 501`},
		{"the state equation with traps", backwardWithoutPairs,
			`vars a b rules a >= 2 -> a' = a - 1, b' = b + 1; init a = 3, b = 0 target b >= 3`},
		{"reachability in the continuous net", backwardWithoutPairs,
			`vars fuel spark out rules fuel >= 1 -> fuel' = fuel - 1, spark' = spark + 1; spark >= 1 -> out' = out + 1;
			init fuel = 3, spark = 0, out = 0 target fuel >= 3, out >= 1`},
		{"a backward search that closed with 1 set of markings", searchBackward,
			`vars a b rules a >= 3 -> a' = a - 1, b' = b + 1; init a = 3, b = 0 target b >= 2`},
		{"a backward search that closed with 2 sets of markings, after 2 refinements", searchBackward,
			`vars a done rules true -> a' = a + 2; a = 1 -> done' = 1; init a = 0, done = 0 target done >= 1`},
		{"a forward search that closed with 2 markings", searchByDistance,
			`vars a b c rules a >= 1 -> b' = b + 1; a >= 1 -> a' = a - 1, c' = c + 1; init a = 1, b = 0, c = 0 target a >= 1, b >= 1, c >= 1`},
	} {
		net, bad := readSpec(t, c.text)
		outcome := judged(t, net, bad, c.search)
		assert.Equal(t, label.True, outcome.Truth, c.method)
		assert.Equal(t, c.method, outcome.Method)
	}
}

func TestCopiesAreMarkedTogether(t *testing.T) {
	net, bad := readSpec(t, `vars a b c rules true -> b' = a, c' = a, a' = 0; init a = 1, b = 0, c = 0 target b >= 1, c >= 1`)
	assert.Equal(t, label.False, judged(t, net, bad, searchBackward).Truth)
}

func TestLeastParameters(t *testing.T) {
	net, bad := readSpec(t, `vars a b c d rules
		a >= 3 -> a' = a - 3, c' = c + 1;
		b >= 1, c >= 1 -> b' = b - 1, c' = c - 1, d' = d + 2;
		init a >= 1, b >= 1, c = 0, d = 0 target d >= 200`)
	outcome := judged(t, net, bad, searches()...)
	assert.Equal(t, guardnet.Values{300, 100}, outcome.Values)
	assert.Len(t, outcome.Firings, 200)
	assert.True(t, outcome.Least)
	assert.True(t, outcome.Upward)
}

func TestZeroTestIsNotUpward(t *testing.T) {
	net, bad := readSpec(t, `vars a b rules a >= 3 -> a' = a - 3, b' = b + 1; init a >= 0, b = 0 target a = 0, b = 2`)
	outcome := judged(t, net, bad, searches()...)
	assert.Equal(t, guardnet.Values{6}, outcome.Values)
	assert.True(t, outcome.Least)
	assert.False(t, outcome.Upward)
}

func TestNestedLoopsAreUnwound(t *testing.T) {
	net, bad := readSpec(t, `vars p q x y z rules
		p >= 1 -> p' = p - 1, q' = q + 1, x' = x + 1;
		q >= 1 -> q' = q - 1, p' = p + 1;
		p >= 1, x >= 5 -> x' = x - 5, y' = y + 1;
		q >= 1, y >= 7 -> y' = y - 7, z' = z + 1;
		init p = 1, q = 0, x = 0, y = 0, z = 0 target z >= 11`)
	assert.Equal(t, label.False, judged(t, net, bad, searchByDistance).Truth)
}

func TestThresholdsRestOnAssumptions(t *testing.T) {
	const model = `
parameters: [N, T, F]
assume: [N > 3*T, %s]
processes:
  correct: {count: N - F, states: [Waiting, Echoed]}
transitions:
  join-in: {move: Waiting -> Echoed, when: Echoed + F >= T + 1}
`
	net, bad := readYAML(t, fmt.Sprintf(model, "T >= F"), "Echoed >= 1")
	assert.Equal(t, label.True, judged(t, net, bad, searches()...).Truth)
	net, bad = readYAML(t, fmt.Sprintf(model, "T + 1 >= F, T >= 2"), "Echoed >= 1")
	assert.Equal(t, guardnet.Values{7, 2, 3}, judged(t, net, bad, searches()...).Values)
}

func TestInvariantStatesTheRangeOfAVariableThatNoSearchReads(t *testing.T) {
	net, _ := readYAML(t, `{places: {a: 1}, variables: {flag: false}, transitions: {raise: {set: {flag: true}}, u: {when: a >= 2, give: a}}}`)
	two := func(p guardnet.PlaceID) guardnet.Cond {
		return guardnet.Comparison(guardnet.Count(p), guardnet.GreaterEqual, 2)
	}
	invariant := judged(t, net, guardnet.AnyOf(two(0), two(1)), searchByDistance).Invariant
	assert.False(t, invariant.Holds(guardnet.Marking{0, 2}, nil))
	assert.False(t, invariant.Holds(guardnet.Marking{2, 0}, nil))
}

// A guard with too many disjuncts is ignored by proofs, and obeyed by runs.
func TestHugeGuard(t *testing.T) {
	var places, either []string
	for i := range 12 {
		places, either = append(places, fmt.Sprintf("a%d: 1, b%[1]d: 1", i)), append(either, fmt.Sprintf("(a%d = 1 or b%[1]d = 1)", i))
	}
	model := fmt.Sprintf(`
places: {%s, done: 0, spent: 0}
transitions:
  spend: {take: [a11, b11], give: spent}
  finish: {when: %s and spent >= %%d, give: done}
`, strings.Join(places, ", "), strings.Join(either, " and "))
	for spent, want := range []label.Truth{label.False, label.True} {
		net, bad := readYAML(t, fmt.Sprintf(model, spent), "done >= 1")
		assert.Equal(t, want, judged(t, net, bad, searches()...).Truth)
	}
}

// Deadlock is a conjunction of one disjunction for each transition.
func TestDeadlockOfManyTransitions(t *testing.T) {
	var places, transitions []string
	for i := range 100 {
		places = append(places, fmt.Sprintf("a%d: 1, b%[1]d: 1", i))
		transitions = append(transitions, fmt.Sprintf("t%d: {take: [a%[1]d, b%[1]d]}", i))
	}
	net, _ := readYAML(t, fmt.Sprintf("{places: {%s}, transitions: {%s}}", strings.Join(places, ", "), strings.Join(transitions, ", ")))
	var dead guardnet.Cond
	for id := range net.Transitions {
		dead.Args = append(dead.Args, guardnet.Negation(net.Enabled(guardnet.TransitionID(id))))
	}
	s := compile(newMeter(t.Context(), omega), net, &dead)
	assert.LessOrEqual(t, sizeOf(s.targets), maxCubeSize*maxTargetCubes)
	assert.Len(t, Check(t.Context(), net, dead, Options{Work: WorkPerSecond, AnyValues: true}).Firings, 100)
}

func TestOverflowIsNoVerdict(t *testing.T) {
	// The target is reached, but only through numbers that do not fit.
	net, bad := readSpec(t, `vars x n rules true -> x' = x + x, n' = n + 1; init x = 1, n = 0 target n >= 70, x >= 1`)
	assert.Equal(t, label.Unknown, Check(t.Context(), net, bad, Options{Work: WorkPerSecond / 10}).Truth)
}

func TestRunTooLongToShow(t *testing.T) {
	net, bad := readSpec(t, `vars x rules true -> x' = x + 1; init x = 0 target x >= 1000000000000`)
	assert.Equal(t, Outcome{Reason: tooLong}, check(t.Context(), net, &bad, Options{}, searchByDistance))
}

// endless is safe because x stays even, which no search here can see.
const endless = `vars x y rules true -> x' = x + 2; x >= 2 -> x' = x - 2; x = 1 -> y' = 1; init x = 0, y = 0 target y >= 1`

func TestLimits(t *testing.T) {
	net, bad := readSpec(t, endless)
	assert.Equal(t, Outcome{Reason: outOfWork}, Check(t.Context(), net, bad, Options{Work: 100_000}))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stop := func(s *system, m *meter) finding {
		cancel()
		return searchBackward(s, m)
	}
	assert.Equal(t, Outcome{Reason: interrupted}, check(ctx, net, &bad, Options{}, append(searches(), stop)...))
}

func TestOutcomeDoesNotDependOnThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for seed := range uint64(200) {
		net, bad := randomCase(seed)
		options := Options{Work: 300_000, Invariant: true}
		runtime.GOMAXPROCS(1)
		alone := Check(t.Context(), net, bad, options)
		runtime.GOMAXPROCS(4)
		require.Equal(t, alone, Check(t.Context(), net, bad, options), "seed %d", seed)
	}
}
