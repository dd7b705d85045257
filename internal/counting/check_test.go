package counting

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/nettest"
	"github.com/symcheck/symcheck/internal/run"
	"github.com/symcheck/symcheck/models"
)

const spinlock = `
processes: {N: {states: [Idle, Ask, CS]}}
places: {lock: 1, served: 0}
transitions:
  ask:   {move: Idle -> Ask}
  enter: {move: Ask -> CS, take: lock}
  leave: {move: CS -> Idle, give: lock}
`

const noStarvation = "X in Ask => AF X in CS"

func morris() string {
	_, text, _ := models.Read("morris")
	return string(text)
}

func query(t testing.TB, model, formula string, values ...int64) Query {
	t.Helper()
	net := nettest.Read(t, model)
	f, err := ctl.Parse(net, formula)
	require.NoError(t, err)
	q := Query{Net: net, Values: values, X: guardnet.NoClass, Formula: f.AsRead()}
	if classes := f.Subjects(net); len(classes) > 0 {
		q.X = classes[0]
	}
	return q
}

func (q Query) under(fair guardnet.Fairness) Query {
	q.Fair = fair
	return q
}

func (q Query) within(states int) Query {
	q.MaxStates = states
	return q
}

func refuted(t *testing.T, q Query) Outcome {
	t.Helper()
	outcome := Check(t.Context(), q)
	require.NoError(t, outcome.Err)
	require.Equal(t, label.False, outcome.Truth)
	require.NoError(t, run.Replay(q.Net, outcome.Run, q.Fair))
	return outcome
}

// spell writes a run as "ask[1] | ask[2]", with the bar where the loop starts.
func spell(net *guardnet.Net, r *run.Run) string {
	var words []string
	for i, step := range r.Steps {
		if i == r.Loop {
			words = append(words, "|")
		}
		words = append(words, fmt.Sprint(net.Transitions[step.Transition].Name, step.By))
	}
	return strings.Join(words, " ")
}

func TestCounterexamplesFollowTheFormula(t *testing.T) {
	const oneShot = `
processes: {N: {states: [Idle, Ask, CS]}}
places: {lock: 1}
transitions: {ask: {move: Idle -> Ask}, enter: {move: Ask -> CS, take: lock}}`
	for _, c := range []struct{ model, formula, run, culprit string }{
		{spinlock, noStarvation, "ask[1] | ask[2] enter[2] leave[2]", "AF X in CS"},
		{oneShot, noStarvation, "ask[1] ask[2] enter[2]", "AF X in CS"},
		{oneShot, "X in Ask => EF X in CS", "ask[1] ask[2] enter[2]", "EF X in CS"},
		{oneShot, "not deadlock", "ask[1] ask[2] enter[2]", "not deadlock"},
		{spinlock, "CS <= 1 and Ask <= 1", "ask[1] ask[2]", "Ask <= 1"},
		{spinlock, "EF CS = 2", "", "EF CS = 2"},
		{spinlock, "not EG lock = 1 and not EF CS = 1", "ask[1] enter[1]", "not CS = 1"},
		{spinlock, "AX CS = 0", "ask[2] enter[2] ask[1]", "CS = 0"},
		{spinlock, "A[lock = 1 U X in CS]", "ask[2] enter[2]", "lock = 1 or X in CS"},
		{spinlock, "A[true U X in CS]", "| ask[2] enter[2] leave[2]", "A[true U X in CS]"},
	} {
		t.Run(c.formula, func(t *testing.T) {
			q := query(t, c.model, c.formula, 2)
			outcome := refuted(t, q)
			require.Equal(t, c.run, spell(q.Net, outcome.Run))
			require.Equal(t, c.culprit, outcome.Culprit.String())
		})
	}
}

func TestOnlyStrongFairnessLetsEveryoneIn(t *testing.T) {
	for _, q := range []Query{query(t, spinlock, noStarvation, 4), query(t, morris(), "X in Idle => AF X in CS", 4)} {
		refuted(t, q.under(guardnet.WeaklyFair))
		require.Equal(t, label.True, Check(t.Context(), q.under(guardnet.StronglyFair)).Truth)
	}
}

func TestAFairLoopGivesEveryProcessItsTurn(t *testing.T) {
	q := query(t, spinlock, noStarvation, 3).under(guardnet.WeaklyFair)
	require.Equal(t, "ask[1] | ask[2] enter[2] leave[2] ask[3] enter[3] leave[3]", spell(q.Net, refuted(t, q).Run))
}

// Each state is empty half the time, yet a process can always move.
func TestBeingCarriedExcusesNothing(t *testing.T) {
	const seesaw = `
processes: {N: {states: [Left, Right, Out]}}
transitions:
  tip:       {broadcast: [Left -> Right, Right -> Left]}
  off-left:  {move: Left -> Out}
  off-right: {move: Right -> Out}`
	q := query(t, seesaw, "AF Out = N", 3)
	refuted(t, q)
	require.Equal(t, label.True, Check(t.Context(), q.under(guardnet.WeaklyFair)).Truth)
}

// crowdedLock lets others overtake X only once 400 of them have been round a long way.
const crowdedLock = `
processes: {N: {states: [Idle, A, B, C, D, Parked, Ask, CS]}}
places: {lock: 1}
transitions:
  ask:   {move: Idle -> Ask, when: Ask + CS = 0 or Parked >= 400}
  enter: {move: Ask -> CS, take: lock}
  leave: {move: CS -> Idle, give: lock}
  a:     {move: Idle -> A, when: A + B + C + D + Parked < 400}
  b:     {move: A -> B}
  c:     {move: B -> C}
  d:     {move: C -> D}
  park:  {move: D -> Parked}
`

func TestProbesFindWhatLiesDeep(t *testing.T) {
	for _, fair := range fairnesses[:2] {
		outcome := refuted(t, query(t, crowdedLock, noStarvation, 500).under(fair).within(50_000))
		require.GreaterOrEqual(t, outcome.Run.Loop, 2000)
	}
	refuted(t, query(t, crowdedLock, "Parked < 400", 500).within(50_000))
	require.Equal(t, label.True, Check(t.Context(), query(t, crowdedLock, "EF Parked = 400", 500).within(50_000)).Truth)
}

func TestThePrefixIsPartOfTheRun(t *testing.T) {
	q := query(t, spinlock, "AF X in CS", 3)
	q.Prefix = []run.Firing{{Transition: 0, XMove: run.Bystander}, {Transition: 0, XMove: 0}}
	require.Equal(t, "ask[2] ask[1] | ask[3] enter[3] leave[3]", spell(q.Net, refuted(t, q).Run))

	q.Prefix = slices.Repeat(q.Prefix, 2)
	require.EqualError(t, Check(t.Context(), q).Err, "step 4 of the prefix, ask, is not possible")
}

func TestLoopsThatPump(t *testing.T) {
	counted := strings.Replace(spinlock, "give: lock", "give: [lock, served]", 1)
	q := query(t, counted, noStarvation, 2)
	require.Equal(t, "ask[1] | ask[2] enter[2] leave[2]", spell(q.Net, refuted(t, q).Run))
	refuted(t, query(t, counted, noStarvation, 5).under(guardnet.WeaklyFair))
	refuted(t, query(t, counted, "served >= 20 and X in Ask => AF (X in CS or served < 10)", 2))
	require.Equal(t, label.True, Check(t.Context(), query(t, counted, "EG not X in CS", 2)).Truth)

	for name, q := range map[string]Query{
		"growth reaches the goal": query(t, counted, "AF served >= 100000", 2),
		"growth passes the goal":  query(t, counted, "AF served = 100000", 2),
		"growth ends the loop":    query(t, strings.Replace(counted, "Idle -> Ask", "Idle -> Ask, when: served < 100000", 1), noStarvation, 2),
		"the loop is unfair":      query(t, counted, noStarvation, 2).under(guardnet.StronglyFair),
		"growth makes it unfair":  query(t, counted+"  jump: {move: Ask -> CS, when: served > 100000}", noStarvation, 2).under(guardnet.WeaklyFair),
	} {
		require.ErrorIs(t, Check(t.Context(), q.within(1000)).Err, ErrMaxStates, name)
	}
}

func TestOverflowIsNoVerdict(t *testing.T) {
	for _, step := range []string{"set: {n: n + n}", "give: {n: 1000000000}"} {
		q := query(t, "places: {n: 1}\ntransitions: {grow: {"+step+"}}", "n >= 1")
		if grow := &q.Net.Transitions[0]; len(grow.Give) > 0 {
			grow.Give[0].Count = 1 << 61
		}
		outcome := Check(t.Context(), q)
		require.Equal(t, label.Unknown, outcome.Truth)
		require.ErrorIs(t, outcome.Err, ErrOverflow)
	}
}

func TestStopsOnceAStateIsFound(t *testing.T) {
	require.Less(t, refuted(t, query(t, morris(), "Wait < 3", 1000)).States, 10_000)
}

func TestAnEmptyClassHasNoX(t *testing.T) {
	require.Equal(t, label.True, Check(t.Context(), query(t, spinlock, "X in CS", 0)).Truth)
	require.Equal(t, guardnet.NoClass, Check(t.Context(), query(t, spinlock, "EX true", 0)).Run.X)
}

func TestAnInterruptedSpaceCanGoOn(t *testing.T) {
	q := query(t, morris(), noStarvation, 60)
	s, err := NewSpace(q.Net, q.Values, q.X, nil)
	require.NoError(t, err)
	cause := errors.New("enough")
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	q.Progress = func(_, _ int64) { cancel(cause) }
	require.ErrorIs(t, s.Check(ctx, q).Err, cause)
	require.ErrorIs(t, s.Check(t.Context(), q.within(20_000)).Err, ErrMaxStates)
	require.Equal(t, Check(t.Context(), q), s.Check(t.Context(), q))
}

func BenchmarkTinyCheck(b *testing.B) {
	for _, n := range []int64{1, 4} {
		q := query(b, morris(), noStarvation, n)
		b.Run(fmt.Sprint("N=", n), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				Check(b.Context(), q)
			}
		})
	}
}

func BenchmarkFairness(b *testing.B) {
	for _, fair := range fairnesses {
		q := query(b, morris(), "X in Idle => AF X in CS", 300).under(fair)
		s, err := NewSpace(q.Net, q.Values, q.X, nil)
		require.NoError(b, err)
		s.Survey(b.Context(), Limits{})
		b.Run(fair.String(), func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(float64(s.Check(b.Context(), q).States), "states")
			}
		})
	}
}
