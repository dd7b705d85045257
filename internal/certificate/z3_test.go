package certificate_test

import (
	"bufio"
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/certificate"
	"github.com/symcheck/symcheck/internal/engine"
	"github.com/symcheck/symcheck/internal/nettest"
	"github.com/symcheck/symcheck/internal/randnet"
	"github.com/symcheck/symcheck/models"
	"github.com/symcheck/symcheck/verify"
)

var (
	randomNets = flag.Int("nets", 12, "random nets to certify")
	firstSeed  = flag.Uint64("seed", 0, "seed of the first")
)

func requireAccepted(t *testing.T, script, what string) {
	t.Helper()
	answers := certificate.Solve(t, script)
	require.NotEmpty(t, answers, what)
	require.Equal(t, slices.Repeat([]string{"unsat"}, strings.Count(script, "(check-sat)")), answers, what)
}

func read(t *testing.T, name, text string) *verify.Model {
	model, err := verify.Read(name, []byte(text))
	require.NoError(t, err)
	return model
}

func bundled(t *testing.T, name string) *verify.Model {
	file, data, ok := models.Read(name)
	require.True(t, ok, name)
	return read(t, file, string(data))
}

func certified(t *testing.T, model *verify.Model, formula string, options verify.Options) verify.Result {
	t.Helper()
	options.Certify = true
	result, err := verify.Check(t.Context(), model, formula, options)
	require.NoError(t, err)
	require.Equal(t, verify.Holds, result.Verdict, formula)
	return result
}

func TestLibrary(t *testing.T) {
	certificate.NeedZ3(t)
	certificates := 0
	for _, name := range models.Names() {
		model := bundled(t, name)
		if strings.Contains(model.Source(), "\nthreads:") || strings.Contains(name, "-broken") && os.Getenv("SYMCHECK_WHOLE") == "" {
			continue
		}
		properties, err := model.Properties(verify.Options{})
		require.NoError(t, err)
		for _, property := range properties {
			if supported, live := certificate.Supports(property.Formula); !supported || live && property.Fair != nil {
				continue
			}
			result, err := verify.CheckProperty(t.Context(), model, property, verify.Options{Certify: true})
			require.NoError(t, err)
			if result.Verdict == verify.Holds {
				require.Empty(t, result.NoCertificate, "%s %s", name, property.Name)
				requireAccepted(t, result.Certificate, name+" "+property.Name)
				certificates++
			}
		}
	}
	t.Logf("%d certificates", certificates)
	assert.Greater(t, certificates, 40)
}

func TestFormsOfFormula(t *testing.T) {
	morris := bundled(t, "morris")
	for _, formula := range []string{
		"not EF CS >= 2",
		"AF CS = 1",
		"AG AF CS = 1",
		"not EG CS = 0",
		"X in Ask => A[not X in Idle U X in CS]",
		"not X in Wait or AF X in CS",
		"CS <= 1 and (X in Ask => AF X in Wait) and (X in Wait => Wait >= 2 => AF X in CS)",
	} {
		requireAccepted(t, certified(t, morris, formula, verify.Options{}).Certificate, formula)
	}
	requireAccepted(t, certified(t, morris, "Idle = N", verify.Options{Initial: true}).Certificate, "in the initial state")
	requireAccepted(t, certified(t, morris, "no-starvation", verify.Options{Fair: guardnet.WeaklyFair}).Certificate, "needless fairness")
	for _, formula := range []string{"X in Idle => AF X in CS", "Wait <= 1"} {
		requireAccepted(t, certified(t, morris, formula, verify.Options{Set: map[string]int64{"N": 1}}).Certificate, formula)
	}
}

func TestKindsOfEvidence(t *testing.T) {
	for _, c := range []struct{ name, model, formula, shows string }{
		{"a congruence", `
processes: {N: {states: [A, B]}}
transitions: {pair: {move: [A -> B, A -> B]}, back: {move: [B -> A, B -> A]}}`,
			"B != 5", "(mod "},
		{"counts of firings", `
processes: {N: {states: [A, B, C, D]}}
transitions: {b: {move: A -> B}, c: {move: A -> C}, bd: {move: B -> D}, cd: {move: C -> D}}`,
			"AF D = N", "AUXILIARY"},
		{"counts of what a broadcast carries", `
processes: {N: {states: [A, B, C, D]}}
transitions: {b: {move: A -> B}, c: {move: A -> C}, bd: {move: B -> D}, cd: {move: C -> D, broadcast: B -> D}}`,
			"AF D = N", "(give (at s $B)"},
		{"X in two classes", `
processes: {R: {states: [A, B], min: 0}, W: {states: [C, D], min: 0}}
transitions: {r: {move: A -> B}, w: {move: C -> D, when: A = 0}}`,
			"AF (X in B or X in D)", "(= x $C)"},
		{"a variable below zero", `
processes: {N: {states: [A, B]}}
variables: {level: -2..1}
transitions: {up: {when: level < 1, set: {level: level + 1}}, go: {move: A -> B, when: level = 1}}`,
			"X in A => AF X in B", "(at s $level) (- 2)"},
	} {
		script := certified(t, read(t, "test.yaml", c.model), c.formula, verify.Options{}).Certificate
		assert.Contains(t, script, c.shows, c.name)
		requireAccepted(t, script, c.name)
	}
}

// The graphs for "holds if N is even" must pass for even N, and for no others.
func TestProofForSomeResidues(t *testing.T) {
	net := nettest.Read(t, "processes: {N: {states: [A, B]}}\ntransitions: {pair: {move: [A -> B, A -> B]}}")
	formula, err := ctl.Parse(net, "AF A = 0")
	require.NoError(t, err)
	answer, err := engine.Decide(t.Context(), engine.Query{Net: net, Formula: formula, GraphsOnly: true})
	require.NoError(t, err)
	script, err := certificate.Write(t.Context(), net, formula, certificate.Evidence{Proofs: answer.Proofs})
	require.NoError(t, err)
	assert.Contains(t, certificate.Solve(t, script), "sat")
	requireAccepted(t, strings.Replace(script, "(assert allowed)", "(assert (and allowed (= (mod N 2) 0)))", 1), "even N")
}

func TestNoCertificateSaysWhy(t *testing.T) {
	for _, formula := range []string{"AG EF Idle = N", "CS <= 1 and EF CS = 1", "X in Ask => EX CS <= 1 or AF CS = 1", "AF AG CS <= 1"} {
		result := certified(t, bundled(t, "morris"), formula, verify.Options{})
		assert.Empty(t, result.Certificate, formula)
		assert.Contains(t, result.NoCertificate, "only invariants", formula)
	}

	result := certified(t, bundled(t, "semaphore"), "X in Ask => AF X in CS", verify.Options{Fair: guardnet.StronglyFair})
	assert.Empty(t, result.Certificate)
	assert.Contains(t, result.NoCertificate, "fairness")
}

func TestTamperingGivesSat(t *testing.T) {
	script := certified(t, bundled(t, "morris"), "X in Ask => AF X in CS", verify.Options{}).Certificate
	requireAccepted(t, script, "untouched")
	// redefine keeps the old body under another name.
	redefine := func(name, body string) string {
		return regexp.MustCompile(`\(define-fun `+name+` (\(.*\) (?:Bool|Int))\s`).
			ReplaceAllString(script, "(define-fun "+name+" $1 "+body+")\n(define-fun unused $1 ")
	}
	for what, tampered := range map[string]string{
		"an invariant without the graph":   redefine("in-graph", "true"),
		"an invariant that nothing meets":  redefine("invariant", "false"),
		"a constant ranking":               redefine("rank2", "0"),
		"a ranking that falls below zero":  redefine("rank2", "(- (at s $$Idle) N)"),
		"nobody waiting":                   redefine("waiting", "false"),
		"a door that needs no key":         strings.Replace(script, "(move 1 $Ask $Door (take 1 $a s))", "(move 1 $Ask $Door s)", 1),
		"two keys":                         strings.Replace(script, "(= (at s $a) 1)", "(= (at s $a) 2)", 1),
		"a door that opens too soon":       redefine(`enabled.open-door`, "(>= (at s $$CS) 1)"),
		"a step that never fires":          redefine(`enabled.enter`, "false"),
		"a claim about every process idle": redefine("premise", "(= x $$Idle)"),
	} {
		require.NotEqual(t, script, tampered, what)
		assert.Contains(t, certificate.Solve(t, tampered), "sat", what)
	}
}

func TestEvidenceOnlyDefines(t *testing.T) {
	script := certified(t, bundled(t, "morris"), "X in Ask => AF X in CS", verify.Options{}).Certificate
	before, _, found := strings.Cut(script, "==== Part 3")
	require.True(t, found)
	assert.NotContains(t, before, "(assert")
	assert.Equal(t, []string{"(declare-const N Int)"}, regexp.MustCompile(`\(declare.*`).FindAllString(before, -1))
}

func TestNamesStayText(t *testing.T) {
	model := read(t, "odd.yaml", `
name: "m) (assert false"
processes: {select: {states: [store, Prêt, "a|b", "a_b", "x;y"]}}
places: {s: 1, "(assert false)": 0}
transitions:
  "go|) (assert false) ;": {move: store -> Prêt, take: s}
  "go_) (assert false) ;": {move: 'Prêt -> "a|b"'}
  x: {move: '"a|b" -> "x;y"', give: s}
`)
	script := certified(t, model, `X in Prêt => AF X in "x;y"`, verify.Options{}).Certificate
	requireAccepted(t, script, "odd names")
	assert.Equal(t, []string{"sat"}, certificate.Solve(t, script+"(check-sat)")[strings.Count(script, "(check-sat)"):], "a name asserted something")
}

// claimsFor returns formulas that have a certificate and often hold.
func claimsFor(net *guardnet.Net) []string {
	claims := []string{"not deadlock", "AF deadlock"}
	for _, class := range net.Classes {
		for i, state := range class.States[1:] {
			name, next := net.Places[state].Name, net.Places[class.States[(i+2)%len(class.States)]].Name
			claims = append(claims, name+" <= 2", "X in "+name+" => AF (deadlock or X in "+next+")", name+" = 2 => AF "+next+" >= 1")
		}
	}
	return claims
}

func TestRandomNets(t *testing.T) {
	certificate.NeedZ3(t)
	holds, certificates, live := 0, 0, 0
	for seed := *firstSeed; seed < *firstSeed+uint64(*randomNets); seed++ {
		net := randnet.Generate(seed, randnet.Full).Net
		text, err := net.YAML()
		require.NoError(t, err)
		model := read(t, "random.yaml", string(text))
		var scripts []string
		for _, claim := range claimsFor(net) {
			result, err := verify.Check(t.Context(), model, claim, verify.Options{Certify: true})
			require.NoError(t, err, "seed %d: %s", seed, claim)
			if result.Verdict != verify.Holds {
				continue
			}
			if holds++; result.Certificate == "" {
				t.Logf("seed %d: %s: %s", seed, claim, result.NoCertificate)
				continue
			}
			if scripts = append(scripts, result.Certificate); strings.Contains(claim, "AF") {
				live++
			}
		}
		if certificates += len(scripts); len(scripts) > 0 {
			requireAccepted(t, strings.Join(scripts, "(reset)\n"), string(text))
		}
	}
	t.Logf("%d properties hold, %d have a certificate, %d of them for liveness", holds, certificates, live)
	assert.Greater(t, live, *randomNets/2)
	assert.GreaterOrEqual(t, 100*certificates, 98*holds)
}

// TestCorpus certifies the safe nets of the coverability corpus: the small
// ones, or with SYMCHECK_WHOLE all up to 100 kB, beyond which z3 may need minutes.
func TestCorpus(t *testing.T) {
	certificate.NeedZ3(t)
	corpus := nettest.Corpus(t)
	table, err := os.Open(filepath.Join(corpus, "coverability", "expected.tsv"))
	require.NoError(t, err)
	defer table.Close()
	certificates := 0
	for lines := bufio.NewScanner(table); lines.Scan(); {
		row := strings.Split(lines.Text(), "\t")
		if row[1] != "safe" {
			continue
		}
		text, err := os.ReadFile(filepath.Join(corpus, "coverability", row[0]))
		require.NoError(t, err)
		if len(text) > 100_000 || len(text) > 3000 && os.Getenv("SYMCHECK_WHOLE") == "" {
			continue
		}
		model := read(t, row[0], string(text))
		properties, err := model.Properties(verify.Options{})
		require.NoError(t, err)
		result, err := verify.CheckProperty(t.Context(), model, properties[0], verify.Options{Certify: true})
		require.NoError(t, err)
		require.Empty(t, result.Reason+result.NoCertificate, row[0])
		requireAccepted(t, result.Certificate, row[0])
		certificates++
	}
	t.Logf("%d certificates", certificates)
	assert.Greater(t, certificates, 10)
}
