package cover

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/cover/simplex"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/naive"
	"github.com/symcheck/symcheck/internal/randnet"
)

var (
	firstSeed = flag.Uint64("first", 0, "the seed of the first random net")
	seeds     = flag.Uint64("nets", 1000, "how many random nets to check")
)

// Each search alone must agree with explicit search at small sizes. Each run is
// fired again here, and each invariant is tried on markings that are not
// reachable, too.
func TestSearchesAgreeWithExplicitSearch(t *testing.T) {
	tally := map[label.Truth]int{}
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		net, bad := randomCase(seed)
		require.NoError(t, net.Validate(), "seed %d", seed)
		j := newJudge(net, bad, seed)
		truth := label.Unknown
		for i, alone := range everySearch() {
			outcome := check(t.Context(), net, &bad, Options{Work: 150_000, Invariant: true}, alone)
			if err := j.verify(outcome); err != nil {
				text, _ := net.YAML()
				t.Fatalf("seed %d, search %d: %v\n%+v\nbad: %s\n%s", seed, i, err, outcome, net.CondString(bad), text)
			}
			if outcome.Truth != label.Unknown {
				require.Contains(t, []label.Truth{label.Unknown, outcome.Truth}, truth, "seed %d", seed)
				truth = outcome.Truth
			}
		}
		if tally[truth]++; truth == label.Unknown {
			t.Logf("seed %d is undecided", seed)
		}
	}
	t.Logf("%d safe, %d unsafe, %d undecided", tally[label.True], tally[label.False], tally[label.Unknown])
	require.Greater(t, min(tally[label.True], tally[label.False]), int(*seeds/5), "the nets are too one-sided")
	require.Less(t, tally[label.Unknown], int(*seeds/50))
}

// everySearch adds to the searches the parts that stronger ones would hide.
func everySearch() []search {
	return append(searches(), backwardWithoutPairs, continuousAlone, guessesAlone, wildSolver)
}

func backwardWithoutPairs(s *system, m *meter) finding { return searchPruned(newPruner(s, m, nil)) }

func continuousAlone(s *system, m *meter) finding {
	p := newPruner(s, m, nil)
	for _, target := range s.targets {
		b, found := p.findBarrier(target.box)
		if !found {
			m.halt(imprecise)
		}
		p.barriers = append(p.barriers, b)
	}
	return finding{safe: true, invariant: p.invariant}
}

// wildSolver proposes random conflicts, as if rounding had ruined the simplex.
func wildSolver(s *system, m *meter) finding {
	p, random := newPruner(s, m, nil), rand.New(rand.NewPCG(1, 2))
	p.equation = newEquation(s, m, nil)
	for _, target := range s.targets {
		for confirmed := false; !confirmed && m.spend(1000); {
			var conflict []simplex.Entry
			for row := range len(s.vars) + len(p.equation.forms) {
				if weight := []float64{0, 0, 1, 1, 2, -1}[random.IntN(6)]; weight != 0 {
					conflict = append(conflict, simplex.Entry{Index: int32(row), Value: weight})
				}
			}
			confirmed = p.equation.confirm(conflict, target.box, nil)
		}
	}
	return finding{safe: true, invariant: p.invariant}
}

// guessesAlone has nothing to go by, so most of its guesses are wrong.
func guessesAlone(s *system, m *meter) finding {
	f := newSlicedForward(s, m)
	g := &guesser{backward: newBackward(newPruner(f.system, m, nil)), forward: f}
	g.restart()
	result, _ := g.run(omega)
	return result
}

// judge knows the markings that explicit search reaches at small sizes.
type judge struct {
	net     *guardnet.Net
	bad     guardnet.Cond
	random  *rand.Rand
	enabled []guardnet.Cond
	sizes   []size
}

type size struct {
	values   guardnet.Values
	markings []guardnet.Marking
	unsafe   bool
	complete bool
}

func newJudge(net *guardnet.Net, bad guardnet.Cond, seed uint64) *judge {
	j := &judge{net: net, bad: bad, random: rand.New(rand.NewPCG(seed, 1))}
	for t := range net.Transitions {
		j.enabled = append(j.enabled, net.Enabled(guardnet.TransitionID(t)))
	}
	for _, values := range randnet.Sizes(net, 3) {
		graph := naive.Explore(net, values, guardnet.NoClass, naive.Options{MaxStates: 150})
		s := size{values: values, complete: graph.Complete}
		for _, state := range graph.States {
			s.markings = append(s.markings, state.Marking)
			s.unsafe = s.unsafe || bad.Holds(state.Marking, values)
		}
		j.sizes = append(j.sizes, s)
	}
	return j
}

func (j *judge) verify(outcome Outcome) error {
	for _, s := range j.sizes {
		var err error
		switch {
		case outcome.Truth == label.True && s.unsafe:
			err = fmt.Errorf("called safe")
		case outcome.Truth == label.True:
			err = j.verifyInvariant(outcome.Invariant, s)
		case outcome.Least && s.unsafe && atMost(s.values, outcome.Values) && !slices.Equal(s.values, outcome.Values):
			err = fmt.Errorf("not the least")
		case outcome.Upward && s.complete && !s.unsafe && atMost(outcome.Values, s.values):
			err = fmt.Errorf("not upward closed")
		}
		if err != nil {
			return fmt.Errorf("at %v: %w", s.values, err)
		}
	}
	if outcome.Truth == label.False {
		return j.verifyRun(outcome)
	}
	return nil
}

func atMost(a, b guardnet.Values) bool {
	for p := range a {
		if a[p] > b[p] {
			return false
		}
	}
	return true
}

func (j *judge) verifyRun(outcome Outcome) error {
	if allowed := j.net.Allowed(); !allowed.Holds(nil, outcome.Values) {
		return fmt.Errorf("the values are not allowed")
	}
	m, _ := j.net.Initial(outcome.Values)
	for i, firing := range outcome.Firings {
		if !j.enabled[firing.Transition].Holds(m, outcome.Values) {
			return fmt.Errorf("step %d is not enabled", i)
		}
		m = fire(&j.net.Transitions[firing.Transition], m, outcome.Values)
	}
	if !j.bad.Holds(m, outcome.Values) {
		return fmt.Errorf("the run ends in %v, which is not bad", m)
	}
	return nil
}

// verifyInvariant wanders within the invariant, from the reachable markings, by
// steps and by changes to single places.
func (j *judge) verifyInvariant(invariant *guardnet.Cond, s size) error {
	for _, m := range s.markings {
		if !invariant.Holds(m, s.values) {
			return fmt.Errorf("%s misses the reachable %v", j.net.CondString(*invariant), m)
		}
	}
	inside := slices.Clone(s.markings)
	for range 150 {
		m := slices.Clone(inside[len(inside)-1-j.random.IntN(1+j.random.IntN(len(inside)))])
		for range 1 + j.random.IntN(3) {
			m[j.random.IntN(len(m))] = j.random.Int64N(1 + j.random.Int64N(6))
		}
		if slices.Max(m) > 1e9 || !invariant.Holds(m, s.values) {
			continue
		}
		if j.bad.Holds(m, s.values) {
			return fmt.Errorf("%s holds in the bad %v", j.net.CondString(*invariant), m)
		}
		inside = append(inside, m)
		for t := range j.enabled {
			if j.enabled[t].Holds(m, s.values) && !invariant.Holds(fire(&j.net.Transitions[t], m, s.values), s.values) {
				return fmt.Errorf("%s is not kept by %s in %v", j.net.CondString(*invariant), j.net.Transitions[t].Name, m)
			}
		}
	}
	return nil
}

func fire(t *guardnet.Transition, before guardnet.Marking, values guardnet.Values) guardnet.Marking {
	waiting := slices.Clone(before)
	for _, move := range t.Moves {
		waiting[move.From]--
	}
	m := slices.Clone(waiting)
	for _, move := range t.Broadcast {
		m[move.From] -= waiting[move.From]
		m[move.To] += waiting[move.From]
	}
	for _, move := range t.Moves {
		m[move.To]++
	}
	for _, take := range t.Take {
		m[take.Place] -= take.Count
	}
	for _, give := range t.Give {
		m[give.Place] += give.Count
	}
	for _, set := range t.Set {
		m[set.Place], _ = set.Value.Eval(before, values)
	}
	return m
}
