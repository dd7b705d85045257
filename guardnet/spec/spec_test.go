package spec_test

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/guardnet/spec"
	"github.com/symcheck/symcheck/internal/source"
)

// everything uses each construct of the format.
const everything = `# a comment
vars idle busy lock spare idle_init
rules
  idle >= 2, lock = 1 -> idle' = idle - 1, busy' = busy + 1, lock' = lock - 1;
  true -> idle' = idle + busy + 0, busy' = 0, lock' = 1;   # a transfer and resets
  busy in [1,3], busy >= 2, idle >= 1 -> spare' = busy + busy - 2, idle' = idle - 1, lock' = lock;
  spare = 0 -> ;
init idle >= 1, busy = 0, lock in [0,1], idle_init = 4
target busy >= 2, lock = 0
       spare in [5,6]
`

func read(t *testing.T, text string) (*guardnet.Net, []string) {
	t.Helper()
	net, notes, err := spec.Read("dir/net.spec", []byte(text))
	require.NoError(t, err)
	require.NoError(t, net.Validate())
	return net, notes
}

func describe(net *guardnet.Net, t guardnet.Transition) string {
	parts := []string{t.Name + " when " + net.CondString(t.When)}
	for _, take := range t.Take {
		parts = append(parts, fmt.Sprint("take ", take.Count, " ", net.Places[take.Place].Name))
	}
	for _, give := range t.Give {
		parts = append(parts, fmt.Sprint("give ", give.Count, " ", net.Places[give.Place].Name))
	}
	for _, set := range t.Set {
		parts = append(parts, net.Places[set.Place].Name+" := "+net.SumString(set.Value))
	}
	return strings.Join(parts, "; ")
}

func TestEveryConstruct(t *testing.T) {
	net, notes := read(t, everything)
	var rules []string
	for _, transition := range net.Transitions {
		rules = append(rules, describe(net, transition))
	}
	assert.Equal(t, []string{
		"rule1 when idle >= 2 and lock = 1; take 1 idle; take 1 lock; give 1 busy",
		"rule2 when true; idle := idle + busy; busy := 0; lock := 1",
		"rule3 when busy >= 2 and busy <= 3; take 1 idle; spare := 2*busy - 2",
		"rule4 when spare = 0",
	}, rules)
	assert.Equal(t, "net", net.Name)
	assert.Equal(t, []guardnet.Param{
		{Name: "idle_init_", Min: 1, Max: guardnet.Unbounded},
		{Name: "lock_init", Min: 0, Max: 1},
		{Name: "spare_init", Min: 0, Max: guardnet.Unbounded},
	}, net.Params)
	initial, _ := net.Initial(guardnet.Values{7, 1, 9})
	assert.Equal(t, guardnet.Marking{7, 0, 1, 9, 4}, initial)
	assert.Equal(t, "(busy >= 2 and lock = 0) or (spare >= 5 and spare <= 6)", net.CondString(*net.Properties[0].Never))
	assert.Equal(t, []string{"dir/net.spec: init leaves out spare: a variable left out starts at any value, not at 0"}, notes)
}

func TestTextAsPeopleSaveIt(t *testing.T) {
	wide := []byte{0xFF, 0xFE}
	for _, unit := range utf16.Encode([]rune(everything)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	want, _ := read(t, everything)
	for name, text := range map[string]string{
		"byte-order mark":    "\uFEFF" + everything,
		"UTF-16":             string(wide),
		"Latin-1":            "# difficult\xe9s\n" + everything,
		"CRLF":               strings.ReplaceAll(everything, "\n", "\r\n"),
		"CR":                 strings.ReplaceAll(everything, "\n", "\r"),
		"tabs":               strings.ReplaceAll(everything, " ", "\t"),
		"no-break spaces":    strings.ReplaceAll(everything, " ", "\u00a0"),
		"typographic":        strings.NewReplacer("'", "’", "->", "→", ">=", "≥", " - ", " − ").Replace(everything),
		"primes":             strings.ReplaceAll(everything, "'", "′"),
		"comment at the end": everything + "# no line end",
	} {
		got, _ := read(t, text)
		assert.Equal(t, want, got, name)
	}
	net, _ := read(t, strings.ReplaceAll(everything, "busy", "occupé"))
	assert.Equal(t, "occupé", net.Places[1].Name)
}

func TestNotes(t *testing.T) {
	net, notes := read(t, `vars a b c flag
rules
  a >= 1 -> a' = a - 1, b' = b + 2;
  true -> c' = c + b, b' = 0, c' = 0;
  flag = 1 -> flag' = 0, a' = a + 1;
init a = 1, b = 0, c = 0, flag = 1
target c >= 1
invariants
  a = 2, b = 1, flag = 2
  a = 1, flag = 1
`)
	assert.Equal(t, "rule2 when true; b := 0; c := 0", describe(net, net.Transitions[1]))
	assert.Equal(t, []string{
		"dir/net.spec:4:31: rule2 assigns c twice; the later assignment counts",
		"dir/net.spec:9:3: this declared invariant is false of rule2, which can change its sum; none is relied on",
		"dir/net.spec:10:3: this declared invariant is false of rule1, which can change its sum; none is relied on",
	}, notes)
}

func TestTrueInvariantsGetNoNote(t *testing.T) {
	_, notes := read(t, `vars a b flag rules
  a >= 1 -> a' = a - 1, b' = b + 1;
  true -> a' = a + b, b' = 0;
  flag = 1 -> flag' = 0, a' = a + 3;
init a = 1, b = 0, flag = 1 target b >= 5 invariants a = 1, b = 1, flag = 3`)
	assert.Empty(t, notes)
}

func TestManyNotesAreCounted(t *testing.T) {
	_, notes := read(t, "vars a rules "+strings.Repeat("true -> a' = 1, a' = 2;", 9)+" init a = 0 target a >= 1")
	require.Len(t, notes, 6)
	assert.Equal(t, "… and 4 more like these", notes[5])
}

func TestCheckingInvariantsIsBounded(t *testing.T) {
	_, notes := read(t, "vars a b rules "+strings.Repeat("true -> a' = a - 1, b' = b + 1;", 2000)+
		" init a = 0, b = 0 target a >= 1 invariants "+strings.Repeat("a = 1, b = 1 ", 2000))
	require.Len(t, notes, 1)
	assert.Contains(t, notes[0], "after it are not checked")
}

func TestMistakes(t *testing.T) {
	const rest = " init a = 0 target a >= 1"
	for _, c := range []struct{ text, at, message, fix string }{
		{"", "1:1", `expected "vars", found the end of the file`, "the sections are"},
		{"// net\nvars a", "1:1", `found "//"`, "starts with #"},
		{"vars a, b rules", "1:7", `expected "rules", found ","`, "spaces between"},
		{"vars a a rules" + rest, "1:8", "a is declared twice", "remove one"},
		{"vars a\nb >= 1 -> ;", "2:3", `found ">="`, `write "rules"`},
		{"vars a lock rules lokc >= 1 -> ;" + rest, "1:19", "there is no variable lokc", "did you mean"},
		{"vars a rules a <= 1 -> ;" + rest, "1:16", `found "<="`, "a in [0,n]"},
		{"vars a rules a > 1 -> ;" + rest, "1:16", `found ">"`, "x >= n"},
		{"vars a rules a >= 1 a' = 0;" + rest, "1:21", `expected "->"`, "guard -> updates"},
		{"vars a rules true -> a = 0;" + rest, "1:24", `expected "'"`, "x' = n"},
		{"vars a rules true -> a' = 1 - a;" + rest, "1:31", "expected a number", "whole number"},
		{"vars a rules true -> a' = 2a;" + rest, "1:27", `found "2a"`, "digits"},
		{"vars a rules true -> a' = 0" + rest, "1:29", `expected ";", found "init"`, "; after the last"},
		{"vars a rules a >= 99999999999999999999 -> ;" + rest, "1:19", "larger than the limit", ""},
		{"vars a rules true -> a' = 1000000000000000000 + 1;" + rest, "1:49", "larger than the limit", ""},
		{"vars a rules target a >= 1", "1:14", `expected "init"`, "the sections are"},
		{"vars a b rules init a = 0 b = 0 target a >= 1", "1:27", `expected "target"`, "put a comma"},
		{"vars a rules init a = 0, target a >= 1", "1:26", `found "target"`, "no comma follows the last"},
		{"vars a rules init a in [3,2] target a >= 1", "1:19", "no initial value of a", "lower bound first"},
		{"vars a rules init a = 0 target", "1:31", "found the end of the file", "a constraint is"},
		{"vars a rules" + rest + ";", "1:38", `found ";"`, "the sections are"},
		{"vars a rules" + rest + " invariants a >= 1", "1:52", `expected "="`, "weights"},
	} {
		_, _, err := spec.Read("net.spec", []byte(c.text))
		var mistake *source.Error
		if assert.ErrorAs(t, err, &mistake, c.text) {
			assert.Equal(t, "net.spec:"+c.at, mistake.Pos.String(), c.text)
			assert.Contains(t, mistake.Message, c.message, c.text)
			assert.Contains(t, mistake.Fix, c.fix, c.text)
		}
	}
}

func TestEveryUnknownNameIsReported(t *testing.T) {
	_, _, err := spec.Read("net.spec", []byte("vars a rules b >= 1 -> c' = d; init a = 0 target e >= 1"))
	var mistakes *source.List
	require.ErrorAs(t, err, &mistakes)
	assert.Equal(t, 4, mistakes.Len())
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(everything))
	f.Add([]byte(everything + "invariants idle = 1, busy = 1 lock = 2"))
	f.Add([]byte("vars a rules a = 1 -> a' = 1, a' = a + a; init target a >= 0 invariants a = 1"))
	f.Fuzz(func(t *testing.T, data []byte) {
		net, _, err := spec.Read("net.spec", data)
		if err == nil {
			require.NoError(t, net.Validate())
			return
		}
		var mistake *source.Error
		require.ErrorAs(t, err, &mistake)
		require.Contains(t, err.Error(), "net.spec")
	})
}

// ring returns a net with the given number of rules, about 170 bytes each.
func ring(rules int) []byte {
	vars := rules / 36
	name := func(i int) string { return fmt.Sprintf("place_%06d", i%vars) }
	var declared, initial, weights, body []string
	for v := range vars {
		declared, initial, weights = append(declared, name(v)), append(initial, name(v)+" = 0"), append(weights, name(v)+" = 1")
	}
	for r := range rules {
		body = append(body, fmt.Sprintf("%s >= 1, %s >= 1 -> %[1]s' = %[1]s-1, %[2]s' = %[2]s-1, %s' = %[3]s+1, %s' = %[4]s+1;",
			name(r), name(r+1+r%7), name(r+9), name(r+10+r%11)))
	}
	return fmt.Appendf(nil, "vars %s\nrules\n%s\ninit %s\ntarget %s >= 2\ninvariants %s\n",
		strings.Join(declared, " "), strings.Join(body, "\n"), strings.Join(initial, ", "), name(0), strings.Join(weights, ", "))
}

// BenchmarkRead reads a file as large as the largest public ones, and one ten
// times as large. Time and memory for each byte should stay the same.
func BenchmarkRead(b *testing.B) {
	for _, rules := range []int{27_000, 270_000} {
		data := ring(rules)
		b.Run(fmt.Sprintf("%.1fMB", float64(len(data))/1e6), func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			b.ReportAllocs()
			for b.Loop() {
				_, notes, err := spec.Read("ring.spec", data)
				require.NoError(b, err)
				require.Empty(b, notes)
			}
		})
	}
}

func TestTooManyVariablesAreRefused(t *testing.T) {
	text := []byte("vars")
	for i := range 1_000_001 {
		text = fmt.Appendf(text, " v%d", i)
	}
	_, _, err := spec.Read("wide.spec", text)
	assert.ErrorContains(t, err, "at most 1000000 variables")
}
