package reader_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/tnet"
	"github.com/symcheck/symcheck/internal/tnet/fire"
	"github.com/symcheck/symcheck/internal/tnet/reader"
	"github.com/symcheck/symcheck/internal/tnet/space"
	"github.com/symcheck/symcheck/models"
)

// head lacks only the keys of its last transition.
const head = `types: {Colour: [red, green]}
threads:
  P: {count: N, states: [A, B(pid, 0..3), C]}
  Q: {states: [D, E]}
places:
  owner(P or none): none
  seen(P, Colour):
  any(pid):
  lock: 1
transitions:
  fork: {move: A -> A, spawn: D}
  t:
`

func withTransition(keys string) string {
	return head + "    " + strings.ReplaceAll(keys, "; ", "\n    ") + "\n"
}

func read(text string) (*tnet.Net, error) {
	file, err := source.Decode("m.yaml", []byte(text))
	if err != nil {
		return nil, err
	}
	return reader.Read(file)
}

// Each mistake is the text, what the caret points at, and part of the message or fix.
var transitionMistakes = [][3]string{
	// The papers' restrictions.
	{"move: A(p) -> C; take: owner(_); give: owner(1)", "1)", "a pid cannot be written down"},
	{"move: A(p) -> C; when: p = 1", "1", "a pid cannot be written down"},
	{"move: A(1) -> C", "1)", "a pid cannot be written down"},
	{"move: A(none) -> C", "none", "expected a name for the thread"},
	{"move: A(p) -> C; give: any(1.2)", ".2", "cannot be written down or taken apart"},
	{"move: A(p) -> C; give: any(p + 1)", "p + 1", "no arithmetic or order on pids"},
	{"move: A(p) -> C, A(q) -> C; when: p < q", "p < q", "no arithmetic or order on pids"},
	{"move: A(p) -> B(p, p)", "p)", "expected a number, found a pid of P"},
	{"move: A(p) -> C(q), A(q) -> C(p)", "q), A", "keeps its pid"},
	{"move: A(p) -> C, C(p) -> A", "p) -> A", "moves twice"},
	{"move: A -> D", "D", "keeps its kind"},
	{"move: A(p) -> C; give: A(p)", "A(p)", "a state of a thread, not a shared place"},
	{"take: A(p)", "A(p)", "a state of a thread, not a shared place"},
	{"spawn: D", "D", "only a thread that takes part"},
	{"move: A(p) -> C; read: any(q); spawn: D by q", "q", "only a thread that takes part"},
	{"move: A(p) -> C; spawn: D(p)", "p)", "already has a value"},
	{"move: A -> C; spawn: 2 * D(d); give: any(d)", "d)", `unknown name "d"`},
	{"give: any(d) for d in Q", "Q", "not a fixed set"},
	{"choose: d in pid", "pid", "cannot run through all pids"},
	{"move: A -> C; spawn: D for j in P; read: any(a), any(b); when: elder_sibling(a, b)", "D for", "no order of birth"},
	// Types.
	{"take: any(p); give: seen(p, red)", "p, red", "expected a pid of P, found a pid of any kind"},
	{"give: any(none)", "none", `add "or none"`},
	{"move: A(p) -> C; give: seen(p, 1)", "1)", "expected one of red, green"},
	{"move: A(p) -> C; give: seen(p)", "seen", "has 2 fields, not 1"},
	{"take: lock(1)", "lock", "2 * lock"},
	{"when: owner = none", "owner", "add read: owner(v)"},
	{"when: lock", "lock", "compare it"},
	{"when: seen(_, red) > 0", "seen", "count(seen(…))"},
	{"move: B(p, n) -> C; give: lock for i in 1..n", "n", "only parameters"},
	{"broadcast: A -> B", "B", "different fields"},
	{"read: A; broadcast: A -> C", "A -> C", "both read and carried"},
	// Slips.
	{"take: seen(_, gren)", "gren", `did you mean "green"`},
	{"read: owner(nil)", "nil", `did you mean "none"`},
	{"take: owner(owner)", "owner)", "cannot be a variable"},
	{"take: lok", "lok", `did you mean "lock"`},
	{"move: A(p) -> C; when: parnet(p, p)", "parnet", `did you mean "parent"`},
	{"move: A(p) -> C; give: any(q)", "q)", "gets its value from a token"},
	{"give: any(_)", "_", "_ cannot stand here"},
	{"move: A", "A", "needs a target"},
	{"move: A -> C for j in P", "j in", `"for" has no meaning in move`},
	{"choose: v", "v", "v in 0..3"},
	{"when: 0 < N < 3", "< 3", "cannot be chained"},
	{"take: any(p", "", `expected ")"`},
	{"take: 2lock", "2lock", "product with *"},
	{"when: N < 99999999999999999999", "9999", "10"},
	{"when: " + strings.Repeat("(", 500) + "true", "((", "nested deeper"},
	{"gives: lock", "gives", `did you mean "give"`},
}

var modelMistakes = [][3]string{
	{"threads: {}", "{}", "needs a kind of thread"},
	{"threads: {N: [A]}", "N:", "never is a thread"},
	{"threads: {N: {count: N, states: [A]}}", "N: {", "already a parameter"},
	{"threads: {P: {count: 1}}", "P:", "has no states"},
	{"threads: {P: {count: 1, states: [A(0..3)]}}", "0..3", "the thread itself"},
	{"threads: {P: {count: 1, states: [A(pid, bool)]}}", "A(", "add start: A(p, …)"},
	{"threads: {P: {count: 1, states: [A, B(pid, int)]}}", "int", "needs bounds"},
	{"threads: {P: {count: 1, states: [A, B(pid, 3..1)]}}", "3..1", "range is empty"},
	{"threads: {P: {count: 1, states: [A, B(pid, bool or none)]}}", "none", "only a pid can be none"},
	{"threads: {P: {count: 1, states: [A, A]}}", "A]", "declared twice"},
	{"threads: {P: {count: 1, states: [my-state]}}", "my-state", "only letters, digits and _"},
	{"threads: {P: {count: 1, states: [A]}}\nplaces: {x(P): 1}", "1}", "a pid cannot be written down"},
	{"threads: {P: {count: 1, states: [A]}}\nplaces: {x(P): j}", "j}", "add for j in"},
	{"threads: {P: {count: 1, states: [A]}}\nplaces: {x(P or none): null}", "null", "write none"},
	{"threads: {P: {count: 1, states: [A]}}\nplaces: {x(0..3): A}", "A}", "only a transition can count"},
	{"threads: {P: {count: 1, states: [A]}}\nplaces: {x(0..3): 2 * 1}", "2 * 1", "several tokens, or one"},
	{"threads: {P: {count: 1, states: [A]}}\nplaces: {x: false}", "false", "write x(bool): false"},
	{"threads: {P: {count: 1, states: [A]}}\nplaces: {x: 2..3}", "2..3", "write x(2..3): 2"},
	{"threads: {P: {count: 1, states: [A]}}\nplaces: {x(0..3): 0}\ntransitions: {t: {take: x(_), give: x(1), when: x = 0}}", "x = 0", "always 1"},
	{"threads: {P: {count: 1, states: [A]}}\ntypes: {T: [A]}", "A]}", "already a place"},
	{"threads: {P: {count: 1, states: [A]}}\nproperties: {p: X in Z}", "Z", "unknown state"},
}

func TestMistakesAreLocatedAndExplained(t *testing.T) {
	check := func(text, at, want string) {
		_, err := read(text)
		mistake, ok := errors.AsType[*source.Error](err)
		if assert.True(t, ok, text) {
			assert.Contains(t, mistake.Message+"; "+mistake.Fix, want)
			assert.True(t, strings.HasPrefix(mistake.Pos.Rest(), at), "the caret is not at %q in\n%v", at, mistake)
		}
	}
	for _, m := range transitionMistakes {
		check(withTransition(m[0]), m[1], m[2])
	}
	for _, m := range modelMistakes {
		check(m[0], m[1], m[2])
	}
}

func TestOnlyTheRelationsInUseAreKept(t *testing.T) {
	for guard, want := range map[string]tnet.Relations{
		"a = b":                                         0,
		"ancestor(a, b) or elder_sibling(b, a)":         tnet.Ancestor | tnet.ElderSibling,
		"previous_sibling(a, child)":                    tnet.PreviousSibling,
		"true; give: lock if parent(a, b)":              tnet.Parent,
		"count(any(if parent(a, b) then a else b)) > 0": tnet.Parent,
	} {
		net, err := read(withTransition("move: A -> C; read: any(a), any(b); spawn: D(child); when: " + guard))
		require.NoError(t, err)
		assert.Equal(t, want, net.Relations(), guard)
	}
}

// FuzzRead also explores whatever reads, since the firing rule trusts the reader.
func FuzzRead(f *testing.F) {
	for _, name := range []string{"lamport", "server", "leap-year"} {
		_, data, _ := models.Read(name)
		f.Add(string(data))
	}
	for _, m := range transitionMistakes {
		f.Add(withTransition(m[0]))
	}
	for _, m := range modelMistakes {
		f.Add(m[0])
	}
	f.Fuzz(func(t *testing.T, text string) {
		net, err := read(text)
		if err != nil {
			require.NotEmpty(t, err.Error())
			return
		}
		var values guardnet.Values
		for _, p := range net.Names.Params {
			values = append(values, min(max(p.Min, 2), p.Max))
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		mode := fire.Mode{Identities: len(text)%2 == 0, X: fire.Subject{Kind: guardnet.NoClass}}
		search, err := space.New(ctx, net, values, space.Options{Mode: mode})
		if err == nil {
			err = search.Grow(60, func(space.State, []space.Edge) {})
		}
		require.NotErrorIs(t, err, space.ErrReplay)
	})
}
