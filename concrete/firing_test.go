package concrete_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/concrete"
)

func read(t *testing.T, text string) *concrete.Net {
	net, err := concrete.Read("m.yaml", []byte(strings.ReplaceAll(text, "\n\t\t\t", "\n")))
	require.NoError(t, err)
	return net
}

// deadStates spells the states that have no edges, in order.
func deadStates(g *concrete.Graph) (dead []string) {
	for s := range concrete.State(g.States()) {
		if len(g.Edges(s)) == 0 {
			dead = append(dead, strings.ReplaceAll(g.Describe(s), "\n", "; "))
		}
	}
	slices.Sort(dead)
	return dead
}

func TestWhereEachConstructLeads(t *testing.T) {
	for name, c := range map[string]struct {
		net  string
		dead []string
	}{
		"arithmetic": {`
			threads: {P: {count: 1, states: [A, B]}}
			places: [out(-9..9, -9..9, -9..9, bool)]
			transitions:
			  t: {move: A -> B, give: out(-7 / 2, -7 % 2, if 1 + 2 * 3 = 7 then 8 - 2 - 1 else 0, not 1 > 2 and true)}`,
			[]string{"1: B; out = (-4, 1, 5, true)"}},
		"equal first tokens": {`
			threads: {P: {count: 1, states: [A, B]}}
			places: {flags(bool): 2 * true, pairs(0..3, bool): 3 * (1, false), sizes(0..9): '2 * sizes(4), sizes(2 * 3)'}
			transitions:
			  t: {move: A ⟶ B, when: sizes ⩾ 3}`,
			[]string{"1: B; flags = 2 * true; pairs = 3 * (1, false); sizes = 6, 2 * 4"}},
		"choice and filter": {`
			threads: {P: {count: 1, states: [A, B(pid, 1..3)]}}
			places: [below(1..3)]
			transitions:
			  t: {move: A(p) -> B(p, v), choose: v in 1..3, when: v != 2, give: 2 * below(i) for i in 1..3 if i < v}`,
			[]string{"1: B(1)", "1: B(3); below = 2 * 1, 2 * 2"}},
		"a field that names a later variable": {`
			threads: {P: {count: 1, states: [A, B]}}
			places: {a(0..9, 0..9): [(3, 0), (5, 1)], b(0..9): [2, 7]}
			transitions:
			  t: {move: A -> B, take: [a(n + 1, _), b(n)]}`,
			[]string{"1: B; a = (5, 1); b = 7"}},
		"equal patterns need two tokens": {`
			threads: {P: {count: 1, states: [A, B]}}
			places: {a(0..9): [1, 2, 2]}
			transitions:
			  t: {move: A -> B, take: [a(n), a(n)]}`,
			[]string{"1: B; a = 1"}},
		"counts read the marking before the step": {`
			threads: {P: {count: 3, states: [A, B]}}
			places: {seen(0..3): , pool: 4}
			transitions:
			  t: {move: A -> B, when: B = 0, take: pool * pool, give: [seen(A), (pool + P) * pool], broadcast: A -> B}`,
			[]string{"1: B; 2: B; 3: B; seen = 3; pool = 7"}},
		"start and broadcast keep fields": {`
			types: {Colour: [red, green]}
			threads: {P: {count: 2, states: [A(pid, Colour, P), B(pid, Colour, P), C], start: A(p, green, p)}}
			transitions:
			  t: {move: A(_, _, _) -> C, broadcast: A -> B}`,
			[]string{"1: B(green, 1); 2: C", "1: C; 2: B(green, 2)"}},
		"a guard protects a division": {`
			threads: {P: {count: 1, states: [A, B(pid, 0..6)]}}
			transitions:
			  t: {move: A(p) -> B(p, 6 / v), choose: v in 0..2, when: A = 1 and v != 0}`,
			[]string{"1: B(3)", "1: B(6)"}},
		"children are named in order": {`
			threads: {P: {count: 1, states: [A]}, Q: {count: 1, states: [B, C]}, R: [D(pid, 0..3)]}
			places: [last(pid)]
			transitions:
			  t: {end: A(a), move: B -> C, spawn: [D(d, i) for i in 1..2 by a, D(e, 3) by a, D(f, 0)], give: last(e)}`,
			[]string{"1.1: D(1); 1.2: D(2); 1.3: D(3); 2: C; 2.1: D(0); last = 1.3"}},
		"a guard on a new child": {`
			threads: {P: {count: 1, states: [A, B, C]}, Q: [D(pid, 1..2), E]}
			transitions:
			  first: {move: A -> B, spawn: D(d, i) for i in 1..2}
			  next: {move: [B -> C, D(d, i) -> E], spawn: D(e, i - 1), when: previous_sibling(d, e)}`,
			[]string{"1: C; 1.1: D(1); 1.2: E; 1.3: D(1)"}},
		"a place that outgrows its bits": {`
			threads: {P: {count: 1, states: [A]}}
			places: {n: 0, marks(P, bool): }
			transitions:
			  t: {move: A(p) -> A, when: n < 70000, give: [7 * n, marks(p, true)]}`,
			[]string{"1: A; n = 70000; marks = 10000 * (1, true)"}},
	} {
		t.Run(name, func(t *testing.T) {
			assert.Equal(t, c.dead, deadStates(explore(t, read(t, c.net), concrete.Options{NoReduce: true})))
		})
	}
}

func TestReducedStatesShowTheirRelations(t *testing.T) {
	g := explore(t, read(t, `
			threads: {P: {count: 1, states: [A, B]}, Q: [C]}
			transitions:
			  t: {move: A(p) -> B, spawn: C(c), when: parent(p, c) and not previous_sibling(p, c)}`), concrete.Options{})
	assert.Regexp(t, `^\d: [BC]; \d: [BC]; parent\(\d, \d\); previous_sibling\(\d, next of \d\)$`, deadStates(g)[0])
}

// Each mistake is tried in a net that is unfolded, and in one that is interpreted.
func TestAWrongValueIsAnErrorWithARun(t *testing.T) {
	for step, want := range map[string]string{
		"move: A(p, n) -> A(p, n + 1)":                   "m.yaml:5:29: the value 3 is outside the range 0..2 of A when t fires with p = 1, n = 2, after t by 1, t by 1",
		"move: A(p, n) -> A(p, n - 1), when: A > 0":      "the value -1 is outside the range 0..2 of A when t fires with p = 1, n = 0, in the first step",
		"move: A(p, n) -> A(p, 1 / n)":                   "division by zero",
		"move: A(p, n) -> A(p, n), when: A / n = 1":      "division by zero",
		"move: A(p, n) -> A(p, n), take: (n - 1) * lock": "the number of tokens of lock would be -1",
		"take: owner(q), give: queue(q)":                 "the value is none, but queue needs a thread here",
	} {
		for _, other := range []string{"", "\n  u: {end: A(_, _), when: false}"} {
			net := read(t, fmt.Sprintf(`
			threads: {P: {count: 1, states: [A(pid, 0..2)], start: A(p, 0)}}
			places: {owner(P or none): none, queue(P): , lock: 1}
			transitions:
			  t: {%s}%s`, step, other))
			_, err := concrete.Explore(t.Context(), net, nil, concrete.Options{})
			assert.ErrorContains(t, err, want)
			assert.NotErrorIs(t, err, concrete.ErrLimit)
		}
	}
}

func TestWhatIsTooLargeIsALimit(t *testing.T) {
	for step, want := range map[string]string{
		"give: n * n":                              "can be counted",
		"give: 1000000000000000000 * n":            "can be counted",
		"give: 1000000000 * c(true)":               "can be counted",
		"when: n * 1000000000000 * 1000000000 > 0": "64 bits",
		"move: A -> A, spawn: 100000 * A":          "65536 pids",
		"give: n for i in 1..1000000000 if i = 0":  "rounds",
	} {
		net := read(t, fmt.Sprintf("threads: {P: {count: 1, states: [A]}}\nplaces: {n: 1, c(bool): }\ntransitions: {t: {%s}}", step))
		_, err := concrete.Explore(t.Context(), net, nil, concrete.Options{MaxStates: 100})
		assert.ErrorIs(t, err, concrete.ErrLimit, step)
		assert.ErrorContains(t, err, want)
	}
}
