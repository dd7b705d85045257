package engine

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/guardnet/yaml"
	"github.com/symcheck/symcheck/internal/naive"
	"github.com/symcheck/symcheck/internal/randnet"
	"github.com/symcheck/symcheck/internal/run"
)

// oddity writes models that are not shaped like protocols, as those of package
// randnet are: classes that may be empty or shrink as N grows, bounded
// parameters, assumptions with holes, large numbers, and steps that do everything at once.
type oddity struct {
	*rand.Rand
	twoParams, largeNumbers bool
}

func (o oddity) pick(options ...string) string { return options[o.IntN(len(options))] }

// large is a number near a limit of the solver or of the search.
func (o oddity) large() string {
	return fmt.Sprint(int64(1)<<[]int{12, 20, 30, 31, 36, 55, 56}[o.IntN(7)] + o.Int64N(3) - 1)
}

func (o oddity) state() string { return o.pick("A", "B", "C", "A", "B", "P", "Q") }

func (o oddity) move() string {
	if o.IntN(4) == 0 {
		return o.pick("P", "Q") + " -> " + o.pick("P", "Q")
	}
	return o.pick("A", "A", "B", "C") + " -> " + o.pick("A", "B", "C")
}

func (o oddity) comparison() string {
	left := o.pick(o.state(), o.state(), o.state(), "c", "d", "v", o.state()+" + c", "2*"+o.state(), "c - d")
	right := o.pick("0", "1", "1", "2", "3", "5", "6", "N", "N - 1", o.state())
	if o.largeNumbers {
		left, right = o.pick(left, left, left, left+" + "+o.large()+"*d"), o.pick(right, o.large())
	}
	return left + o.pick(" < ", " <= ", " = ", " != ", " >= ", " > ") + right
}

func (o oddity) transition() string {
	var parts []string
	add := func(percent int, part string) {
		if o.IntN(100) < percent {
			parts = append(parts, part)
		}
	}
	add(85, "move: ["+o.pick(o.move(), o.move(), o.move(), o.move()+", "+o.move())+"]")
	add(45, "when: "+o.pick(o.comparison(), o.comparison(), o.comparison()+o.pick(" or ", " and ")+o.comparison()))
	add(20, "broadcast: "+o.pick("["+o.move()+"]", "[A -> B, B -> A]", "[A -> B, B -> C, P -> Q]"))
	add(45, o.pick("take: c", "take: c", "take: {c: 2}, give: d", "take: d", "give: c", "take: d, give: c",
		"set: {c: d, d: c}", "set: {c: 0, v: -1}", "set: {c: N - c}", "set: {d: B, v: 0 - v}", "set: {v: v + 1, c: v + 1}", "set: {d: d - v, v: 1}"))
	return "{" + strings.Join(parts, ", ") + "}"
}

func (o oddity) model() string {
	text := "parameters: {N: " + o.pick("0..", "0..", "1..", "0..7", "2..40")
	second := o.pick("1", "2", "N", "N - 1", "6 - N")
	assume := o.pick("N >= 0", "N >= 0", "N != 2", "N < 2 or N > 4", "2*N != 8")
	if o.twoParams {
		text += ", M: " + o.pick("0..", "0..2")
		second, assume = o.pick("M", "M", "N - M"), o.pick("N >= 0", "N != M", "N > 2 or M > 1", "N = 2*M")
	}
	text += fmt.Sprintf(`}
assume: %s
processes: {first: {count: N, states: [A, B, C]}, second: {count: %s, states: [P, Q]}}
places: {c: %s, d: %s}
variables: {v: {range: -1..1, initial: 0}}
transitions:
`, assume, second, o.pick("0", "1", "2", "N"), o.pick("0", "0", "1"))
	if o.largeNumbers {
		text += fmt.Sprintf("  leap: {move: %s, set: {c: %s}}\n", o.move(), o.pick("c + ", "", "c - ", "d + ")+o.large())
	}
	for t := range 3 + o.IntN(3) {
		text += fmt.Sprintf("  t%d: %s\n", t, o.transition())
	}
	return text
}

func (o oddity) formula(depth int) string {
	if depth == 0 {
		return o.pick(o.comparison(), o.comparison(), "X in "+o.state(), "X in "+o.state(), "deadlock")
	}
	f, g := "("+o.formula(depth-1)+")", "("+o.formula(o.IntN(depth))+")"
	return o.pick("AG "+f, "AF "+f, "AF "+f, "EG "+f, "EF "+f, "AX "+f, "EX "+f, "A["+f+" U "+g+"]", "E["+g+" U "+f+"]", "AG ("+g+" => "+f+")")
}

func oddCase(t *testing.T, seed uint64) (randnet.Case, guardnet.Fairness) {
	t.Helper()
	o := oddity{rand.New(rand.NewPCG(seed, 7)), seed%4 == 0, seed%5 == 0}
	net, err := yaml.Read("odd.yaml", []byte(o.model()))
	require.NoError(t, err, "seed %d", seed)
	f, err := ctl.Parse(net, o.formula(1+o.IntN(2)))
	require.NoError(t, err, "seed %d", seed)
	return randnet.Case{Net: net, Formula: f}, guardnet.Fairness(o.IntN(3))
}

// fuse is a context that ends at a given look at it.
type fuse struct {
	context.Context
	cancel func()
	looks  atomic.Int64
}

func (f *fuse) Err() error {
	if f.looks.Add(-1) < 0 {
		f.cancel()
	}
	return f.Context.Err()
}

func TestOddModelsGiveOnlyTrueRangesWhereverTheContextEnds(t *testing.T) {
	compared := 0
	for seed := *firstSeed; seed < *firstSeed+*caseCount; seed++ {
		c, fair := oddCase(t, seed)
		ctx := &fuse{}
		ctx.Context, ctx.cancel = context.WithCancel(t.Context())
		ctx.looks.Store(rand.New(rand.NewPCG(seed, 8)).Int64N(1 << (4 + seed%7)))
		// Under GraphsOnly, graphs must prove even the sizes that are small enough to compare.
		answer, err := Decide(ctx, Query{Net: c.Net, Formula: c.Formula, Fair: fair, Effort: 1 << 24, GraphsOnly: seed%3 > 0})
		ctx.cancel()
		require.NoError(t, err, describe(seed, c, fair))
		compared += compareRanges(t, answer, c, fair, describe(seed, c, fair))
	}
	require.Greater(t, compared, int(*caseCount))
}

// compareRanges holds an answer to the plain checker at small sizes, and returns at how many.
func compareRanges(t *testing.T, answer Answer, c randnet.Case, fair guardnet.Fairness, about string) (compared int) {
	t.Helper()
	check := func(values guardnet.Values) naive.Truth {
		return naive.Check(c.Net, values, c.Formula, naive.Options{Fair: fair, MaxStates: 400})
	}
	sizes, err := sizesOf(c.Net)
	require.NoError(t, err)
	if w := answer.Witness; w != nil {
		require.True(t, sizes.permitted.Holds(nil, w.Values), about)
		if w.Run != nil {
			require.NoError(t, run.Replay(c.Net, w.Run, fair), about)
			require.NotEqual(t, naive.True, check(w.Values), about)
		}
	}
	for _, values := range randnet.Sizes(c.Net, 7/int64(max(len(sizes.free), 1))) {
		has := func(span Span) bool { return span.has(sizes.of(values)) }
		holds, fails := slices.ContainsFunc(answer.Holds, has), len(sizes.free) <= 1 && slices.ContainsFunc(answer.Fails, has)
		if !holds && !fails {
			continue
		}
		if want := check(values); holds && want == naive.False || fails && want == naive.True {
			t.Fatalf("wrong at %v\n%s", values, about)
		}
		compared++
	}
	return compared
}
