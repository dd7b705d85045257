package yaml_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/guardnet/yaml"
	"github.com/symcheck/symcheck/internal/nettest"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/models"
)

const declarations = `processes:
  N: {states: [Idle, Ask, CS]}
  one: {count: 1, states: [Up, Down]}
places: {a: 1, b: 0}
variables: {flag: false, phase: [red, green], other: [red, green], turn: 1..3}
groups: {Busy: [Ask, CS]}
`

func transition(body string) string { return declarations + "transitions:\n  t: " + body + "\n" }

func TestReadBuildsTheNetFieldByField(t *testing.T) {
	net := nettest.Read(t, `
properties:
  p: {formula: CS <= K, fair: weak, expect: fails}
transitions:
  go: {move: [Idle -> CS, Idle -> Idle], take: [a, a], give: a, when: 1 < CS + turn, broadcast: CS -> Idle, set: {turn: 2}}
variables: {turn: {range: -1..3, initial: 0}}
places: {a: 2*K + 1}
processes: {N: {states: [Idle, CS], min: 2}}
`)
	const idle, cs, a, turn = 0, 1, 2, 3
	assert.Equal(t, &guardnet.Net{
		Name:    "m",
		Params:  []guardnet.Param{{Name: "N", Min: 2, Max: guardnet.Unbounded}, {Name: "K", Max: guardnet.Unbounded}},
		Classes: []guardnet.Class{{Name: "N", States: []guardnet.PlaceID{idle, cs}}},
		Places: []guardnet.Place{
			{Name: "Idle", Initial: guardnet.Parameter(0)},
			{Name: "CS"},
			{Name: "a", Class: guardnet.NoClass, Initial: guardnet.Sum{Params: []guardnet.Term[guardnet.ParamID]{{ID: 1, Coef: 2}}, Const: 1}},
			{Name: "turn", Class: guardnet.NoClass, Initial: guardnet.Number(1), Domain: &guardnet.Domain{Min: -1, Max: 3}},
		},
		Transitions: []guardnet.Transition{{
			Name:      "go",
			Moves:     []guardnet.Move{{From: idle, To: cs}, {From: idle, To: idle}},
			Take:      []guardnet.Tokens{{Place: a, Count: 2}},
			Give:      []guardnet.Tokens{{Place: a, Count: 1}},
			When:      guardnet.Comparison(guardnet.Count(cs, turn), guardnet.Greater, 2),
			Broadcast: []guardnet.Move{{From: cs, To: idle}},
			Set:       []guardnet.Assignment{{Place: turn, Value: guardnet.Number(3)}},
		}},
		Properties: []guardnet.Property{{Name: "p", Formula: "CS <= K", Fair: new(guardnet.WeaklyFair), Expect: "fails"}},
	}, net)
}

// Each list starts with what the writer gives for all of its spellings.
var transitionSpellings = [][]string{
	{"{move: Idle -> Ask}", "Idle -> Ask", "{move: Idle→Ask}", "{move: {from: Idle, to: Ask}}", "{move: [Idle => Ask], take: null}", "{move: {Idle -> Ask}}"},
	{"{move: [Idle -> Ask, Up -> Down]}", "Idle -> Ask, Up -> Down", "[Idle -> Ask, Up -> Down]"},
	{"{}", "", "{description: ticks, when: true}", "{take: [], give: {a: 0}}"},
	{"{take: {a: 2, b: 1}}", "{take: [a, b, a]}", "{take: 'a, a, b'}", "{take: [{a: 2}, b]}", "{take: {a: 1 + 1, b}}"},
	{"{when: a >= N, set: {a: a - N}}", "{take: {a: N}}"},
	{"{when: N >= 1 and a >= 1, set: {a: a + N - 2}}", "{take: a, give: {a: N - 1}}"},
	{"{broadcast: [Ask -> Idle, CS -> Idle]}", "{broadcast: Busy -> Idle}", "{broadcast: [Ask, CS] -> Idle}", "{broadcast: {from: [Ask, CS], to: Idle}}"},
	{"{when: not flag and Ask + CS > 1}", "{when: [!flag, 1 < Busy]}", "{when: flag = false && CS+Ask > 1}"},
	{"{when: not (flag and a = 0)}", "{when: ! (flag and a == 0)}"},
	{"{when: phase = red or phase != other}", "{when: red = phase | phase <> other}"},
	{"{when: turn >= 2 and turn <= N}", "{when: turn in 2..N}", "{when: 2 <= turn <= N}"},
	{"{when: not flag or Up + Down = 1}", "{when: flag => one = 1}"},
	{"{when: 2*Ask > N + 1}", "{when: 2*(Ask - 1) - (N - 1) > 0}"},
	{"{set: {flag: not flag, turn: turn + 1, phase: green, a: 0}}", "{set: [flag := !flag, turn += 1, phase = green, a := 0]}",
		"{set: 'flag = not flag; turn := 1 + turn; phase := green, a = 0'}"},
	{"{set: {flag: true}}", "{set: flag = true}", "{set: {flag = true}}", "{set: {flag := true}}", "{set: {flag: True}}", "{set: {flag: 1}}"},
	{"{set: {phase: other, b: turn}}"},
}

func TestEverySpellingOfATransitionMeansTheSame(t *testing.T) {
	for _, spellings := range transitionSpellings {
		for _, body := range spellings {
			net := nettest.Read(t, transition(body))
			text, err := net.YAML()
			require.NoError(t, err)
			_, written, _ := strings.Cut(string(text), "\n  t: ")
			assert.Equal(t, spellings[0]+"\n", written, body)
			requireRoundTrip(t, net)
		}
	}
}

func TestVariableDeclarations(t *testing.T) {
	for want, spellings := range map[string][]string{
		"[false true] 0..1 false": {"false", "bool", "{type: boolean}", "[false, true]"},
		"[false true] 0..1 true":  {"true", "{type: bool, initial: true}", "{initial: True}", "[true, false]"},
		"[a b] 0..1 a":            {"[a, b]", "{values: [a, b]}", "{type: [a, b]}"},
		"[a b] 0..1 b":            {"{type: enum, values: [a, b], initial: b}"},
		"[] 0..2 0":               {"0..2", "[0..2]", "[0, 1, 2]", "{range: [0, 2]}", "{max: 2}", "{type: 0 .. 2}"},
		"[] -2..2 1":              {"{range: -2..2, initial: 1}", "{type: int, min: -2, max: 2, initial: 1}"},
	} {
		for _, text := range spellings {
			v := nettest.Read(t, "transitions: {}\nvariables:\n  v: "+text).Places[0]
			assert.Equal(t, want, fmt.Sprintf("%v %d..%d %s", v.Domain.Names, v.Domain.Min, v.Domain.Max, v.Domain.Value(v.Initial.Const)), text)
		}
	}
}

func TestAllowedValuesOfParameters(t *testing.T) {
	for text, want := range map[string]string{
		"processes: {N: [A]}":                                                     "N 1..; true",
		"processes: {N: {states: [A], min: 0, max: 4}}":                           "N 0..4; true",
		"processes: {N: [A]}\nassume: N >= 0":                                     "N 0..; true",
		"processes: {N: [A]}\nassume: N < 9":                                      "N 1..8; true",
		"processes: {N: [A]}\nplaces: {s: K}":                                     "N 1..; K 0..; true",
		"processes: {N: [A]}\nplaces: {s: K}\nassume: [K > 0, K < N]":             "N 1..; K 1..; K < N",
		"places: {s: capacity, t: k, u: MAX}\nassume: capacity > 1":               "capacity 2..; k 0..; MAX 0..; true",
		"parameters: {K: 2..3, M: 5, L: 1.., J: }\nplaces: {s: K}":                "K 2..3; M 5..5; L 1..; J 0..; true",
		"processes: {N-F: [A], F: {states: [B], min: 0}}":                         "N 0..; F 0..; N > F",
		"processes: {c: {count: N - 1, states: [A]}}":                             "N 2..; true",
		"parameters: {N: {min: 1}}\nprocesses: {c: {count: N - 1, states: [A]}}":  "N 1..; true",
		"processes: {num-readers: [A], 1: [B], w: {count: 2, states: [C]}}":       "num-readers 1..; true",
		"processes: {a: {count: N, states: [A]}, b: {count: N, states: [B, On]}}": "N 1..; true",
	} {
		net, got := nettest.Read(t, text), ""
		for _, p := range net.Params {
			got += strings.TrimSuffix(fmt.Sprintf("%s %d..%d", p.Name, p.Min, p.Max), fmt.Sprint(guardnet.Unbounded)) + "; "
		}
		assert.Equal(t, want, got+net.CondString(net.Assume), text)
		requireRoundTrip(t, net)
	}
}

// In each model, § marks where the one error must point.
var mistakes = []struct{ model, message, fix string }{
	{"§procesess: {N: [A]}\nproperties: {p: A = N}", `unknown key "procesess"`, `"processes"`},
	{"§- a\n- b", "a model is a mapping", "symcheck models"},
	{"processes: §{states: [A]}", "one entry for each class", "N: {states"},
	{"processes: {§N: {min: 1}}", "has no states", "add states"},
	{"processes: {N: [A, §X]}", "reserved word", "another name"},
	{"processes: {N: [§A B]}\nproperties: {p: A + B = 1}", "has a space", "commas"},
	{"processes: {N: [A]}\nplaces: {§A: 1}", "declared twice", "rename"},
	{"processes: {N: {states: [A], min: §two}}", "whole number", "digits"},
	{"processes: {N: {states: [A], min: 3, max: §2}}", "no value for N", "loosen"},
	{"processes: {§1: {states: [A], min: 3}}", "fixed number", "delete"},
	{"processes: {N: [A]}\nplaces: {s: §n}", `unknown parameter "n"`, `"N"`},
	{"parameters: [size]\nplaces: {s: §sise}", "unknown parameter", `"size"`},
	{"places: {s: §lots}", "not a number", "under parameters"},
	{"places: {s: §l}", "not a number", "digits"},
	{"places: {s: §true}", "must be a number", "variables"},
	{"places: {s: §-1}", "negative", "0 or more"},
	{"places: {s: §99999999999999999999}", "limit of 10^18", "smaller"},
	{"places: {§s:1}", "one word", "space after the colon"},
	{"places: {s: 1, t: §s}", "not a parameter", "declare"},
	{"places: {s: K}\nassume: §k > 0", `unknown parameter "k"`, `"K"`},
	{"variables: {v: §0}\ntransitions: {t: {when: v, set: {v: 1}}}", "possible values", "0..3"},
	{"variables: {v: §0..N}", "end at a number", "under places"},
	{"variables: {v: [0, §3]}", "not consecutive", "0..3"},
	{"variables: {v: [a, §a]}", "twice", "delete"},
	{"variables: {v: {range: 0..3, initial: §4}}", "outside 0..3", "widen"},
	{"variables: {v: {values: [on, off], initial: §of}}", `cannot be "of"`, "did you mean"},
	{"variables: {§v: [v, w]}", "also one of its values", "rename"},
	{transition("{§tkae: a}"), `unknown key "tkae"`, `"take"`},
	{transition("{move: Idle -> §Aks}"), `unknown state "Aks"`, `"Ask"`},
	{transition("{move: Idle §Ask}"), `expected "->"`, "From -> To"},
	{transition("{move: Idle -> §Up}"), "different classes", "two moves"},
	{transition("{move: §a -> Ask}"), "a shared place, not a state", "take and give"},
	{transition("{move: §Busy -> Idle}"), "a group, not a state", "one transition for each"},
	{transition("{move: Idle -> Ask, §Up -> Down}"), "a comma ends the value", "as a list"},
	{transition("{take: a, §b}"), "a comma ends the value", "as a list"},
	{transition("{when: a > 0, §b > 0}"), "a comma ends the value", `"and"`},
	{transition("\n    when:§ #Ask = 0"), "when is empty", "# starts a comment"},
	{transition("\n    when: a +§ #Ask = 0"), "found the end", "# starts a comment"},
	{transition("\n  §move: Idle -> Ask"), "a key of a transition", "indent"},
	{transition("{§guard: flag}"), `unknown key "guard"`, `"when"`},
	{transition("{take: §2*a}"), "names of places", "{a: 2}"},
	{transition(`{when: '§"a > 1"'}`), "unknown name", "drop the quotes"},
	{transition("{take: §Ask}"), "a state, not a shared place", "move"},
	{transition("{give: §flag}"), "a variable, not a shared place", "set"},
	{transition("{give: {a: §-1}}"), "negative", "swap"},
	{transition("{when: §a}"), "a number, not a condition", "a >= 1"},
	{transition("{when: §a => 1 > 0}"), "a number, not a condition", "a >= 1"},
	{transition("{when: §X in CS}"), "X belongs in a formula", "mover"},
	{transition("{when: §AG flag}"), "belongs in a formula", "properties"},
	{transition("{when: §a*b > 0}"), "not linear", "a number"},
	{transition("{when: phase = §gren}"), "not a value", `"green"`},
	{transition("{when: phase = §flag}"), "other values", "same list"},
	{transition("{when: §red}"), "a value of the variable", "= red"},
	{transition("{when: §1000000000*1000000000*1000000000 > a}"), "limit of 10^18", "smaller"},
	{transition("{broadcast: [Busy -> Idle, §CS -> Ask]}"), "two targets", "keep one"},
	{transition("{set: {turn: §4}}"), "outside the range", "widen"},
	{transition("{set: {flag: §a > 0}}"), "where a value is needed", "one transition for each"},
	{transition("{set: [a = 0, §a = 1]}"), "set twice", "keep one"},
	{transition("{take: a, set: {§a: 0}}"), "also taken", "whole change"},
	{declarations + "properties:\n  p: >\n    X in Ask =>\n    AF X in §Cs", `unknown state "Cs"`, `"CS"`},
	{declarations + "properties: {p: \"X in §a\"}", "not a state", "Idle, Ask"},
	{declarations + "properties: {p: §P in CS}", "not a process", "X in CS"},
	{declarations + "properties: {p: flag, §not flag}", "a comma ends the value", `"and"`},
	{declarations + "properties: {p: {formula: flag, fair: §week}}", `cannot be "week"`, `"weak"`},
	{declarations + "properties: {§p: {expect: fails}}", "has no formula", "formula:"},
	{declarations + "properties:\n  p: flag\n  §p: not flag", "duplicate key", "rename"},
}

func TestEachMistakeGivesOneErrorWithItsPlaceAndFix(t *testing.T) {
	for _, c := range mistakes {
		before, after, _ := strings.Cut(c.model, "§")
		_, err := yaml.Read("m.yaml", []byte(before+after))
		list, ok := errors.AsType[*source.List](err)
		if assert.True(t, ok, c.model) && assert.Equal(t, 1, list.Len(), "%v", err) {
			got := list.Unwrap()[0].(*source.Error)
			assert.Equal(t, got.Pos.File.At(len(before)).String(), got.Pos.String(), "%v", err)
			assert.Contains(t, got.Message, c.message)
			assert.Contains(t, got.Fix, c.fix, got.Message)
		}
	}
}

func TestSeveralMistakesAreReportedInTheOrderOfTheFile(t *testing.T) {
	_, err := yaml.Read("m.yaml", []byte(`properties: {mutex: Cs <= 1}
processes: {N: {states: [Idle, CS]}}
transitions:
  enter: {move: Idle -> CS, whem: CS = 0}
`))
	assert.EqualError(t, err, `m.yaml:1:21: unknown name "Cs"
    properties: {mutex: Cs <= 1}
                        ^
  fix: did you mean "CS"?
m.yaml:4:29: unknown key "whem" in the transition "enter"
      enter: {move: Idle -> CS, whem: CS = 0}
                                ^
  fix: did you mean "when"?`)
}

func TestWordsThatYAMLFavoursAreOrdinaryNames(t *testing.T) {
	net := nettest.Read(t, `
processes: {N: [On, No, A, E, U, Null, y, Prêt]}
places: {null: 1, off: 0}
transitions: {yes: {move: On -> No, take: null, give: off, when: A + E + U + Null + Pre`+"\u0302"+`t = y}}`)
	assert.Len(t, net.Places, 10)
	assert.Len(t, net.Transitions[0].Take, 1)
	requireRoundTrip(t, net)
}

func TestJSONAndAnchorsReadLikePlainYAML(t *testing.T) {
	want := nettest.Read(t, "processes: {N: [A, B]}\nplaces: {s: 1}\ntransitions: {t: {move: A -> B, take: s}, u: {move: B -> A, take: s}}")
	assert.Equal(t, want, nettest.Read(t, `{
	"processes":{"N":{"states":["A","B"]}}, "places":{"s":1},
	"transitions":{"t":{"move":"A -\u003e B","take":"s"},"u":{"move":"B -> A","take":["s"]}}
}`))
	assert.Equal(t, want, nettest.Read(t, `---
x-locked: &locked {take: s}
processes: {N: [A, B]}
places: {s: 1}
transitions:
  - t: {<<: *locked, move: A -> B}
  - u: {<<: *locked, move: B -> A}
...`))
}

// What Read accepts must be valid, and must be written so that it reads back.
func FuzzRead(f *testing.F) {
	for _, name := range []string{"morris", "barrier", "peterson", "moesi", "reliable-broadcast"} {
		_, data, _ := models.Read(name)
		f.Add(string(data))
	}
	for _, spellings := range transitionSpellings {
		f.Add(transition(spellings[len(spellings)-1]))
	}
	for _, c := range mistakes {
		f.Add(strings.Replace(c.model, "§", "", 1))
	}
	f.Fuzz(func(t *testing.T, text string) {
		net, err := yaml.Read("m.yaml", []byte(text))
		if err != nil {
			require.Contains(t, err.Error(), "m.yaml")
			return
		}
		requireRoundTrip(t, net)
	})
}

// The time for each transition should not grow with the size of the file.
func BenchmarkRead(b *testing.B) {
	for _, size := range []int{1_000, 10_000, 100_000} {
		var text strings.Builder
		text.WriteString("places: {lock: 1}\nprocesses:\n  N:\n    states:\n")
		for i := range size {
			fmt.Fprintf(&text, "      - S%d\n", i)
		}
		text.WriteString("transitions:\n")
		for i := range size {
			fmt.Fprintf(&text, "  t%d: {move: S%[1]d -> S%d, take: lock, when: S%[2]d + S0 <= 2}\n", i, (i+1)%size)
		}
		data := []byte(text.String())
		b.Run(fmt.Sprintf("transitions=%d", size), func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := yaml.Read("m.yaml", data); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestLimitsOfAModel(t *testing.T) {
	names := func(count int) string {
		list := make([]string, count)
		for i := range list {
			list[i] = fmt.Sprint("n", i)
		}
		return "[" + strings.Join(list, ", ") + "]"
	}
	for want, text := range map[string]string{
		"limit of 100\n":       "parameters: " + names(101),
		"limit of 1000 values": "variables: {v: " + names(1001) + "}",
	} {
		_, err := yaml.Read("m.yaml", []byte(text))
		assert.ErrorContains(t, err, want)
	}
}
