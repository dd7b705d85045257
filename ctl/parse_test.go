package ctl_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/naive"
	"github.com/symcheck/symcheck/internal/nettest"
	"github.com/symcheck/symcheck/internal/randnet"
)

func sampleNet(t testing.TB) *guardnet.Net {
	net := nettest.Read(t, `
processes: {N: [Idle, Ask, CS, "X", in-cs]}
places: {lock: 1, A: 0, U: 0}
variables: {flag: false, phase: [red, green]}
groups: {Busy: [Ask, CS], Tokens: [lock, A]}
`)
	return net
}

var readings = map[string]string{
	"CS<=1":                         "AG CS <= 1",
	"!deadlock":                     "AG not deadlock",
	"X in Ask => AF X in CS":        "AG (X in Ask => AF X in CS)",
	"{X in Ask} ⇒ AF\u00a0{X ∈ CS}": "AG (X in Ask => AF X in CS)",
	"AG EF Idle = N":                "AG EF Idle = N",
	"true":                          "true",
	"true and not EF flag":          "true and not EF flag",
	"EF flag or lock = 1":           "AG (EF flag or lock = 1)",
	"A[A = 0 U U > 0 || flag]":      "A[A = 0 U U > 0 or flag]",
	"(flag => flag) => EX flag":     "AG ((flag => flag) => EX flag)",
	"EF((flag|flag)&phase==red)":    "EF ((flag or flag) and phase = red)",
	"EF (flag or (flag and flag))":  "EF (flag or flag and flag)",
	"AX X in “X”":                   `AX X in "X"`,
	"EG in-cs + Tokens > 2*(N-1)":   `EG "in-cs" + Tokens > 2*(N - 1)`,
}

func TestFormulasAreShownAsRead(t *testing.T) {
	net := sampleNet(t)
	for text, want := range readings {
		f, err := ctl.Parse(net, text)
		require.NoError(t, err, text)
		assert.Equal(t, want, f.AsRead().String())
	}
}

func TestAtomsAreLookedUp(t *testing.T) {
	f, err := ctl.Parse(sampleNet(t), "X in {Busy, CS, Idle} and Busy > 1")
	require.NoError(t, err)
	assert.Equal(t, []guardnet.PlaceID{1, 2, 0}, f.Args[0].States)
	assert.Equal(t, guardnet.Comparison(guardnet.Count(1, 2), guardnet.Greater, 1), f.Args[1].Cond)
}

func TestEveryBadNameIsReported(t *testing.T) {
	_, err := ctl.Parse(sampleNet(t), "X in Aks => AF X in Tokens")
	assert.EqualError(t, err, `formula:1:6: unknown state "Aks"
    X in Aks => AF X in Tokens
         ^
  fix: did you mean "Ask"?
formula:1:21: the group "Tokens" has "lock", which is not a state
    X in Aks => AF X in Tokens
                        ^
  fix: such a group can only be counted`)
}

// spelled returns f with every condition spelled by Atom.
func spelled(net *guardnet.Net, f *ctl.Formula) *ctl.Formula {
	if f.Kind == ctl.Condition {
		return ctl.Atom(net, f.Cond)
	}
	g := &ctl.Formula{Kind: f.Kind, States: f.States, Text: f.Text}
	for _, arg := range f.Args {
		g.Args = append(g.Args, spelled(net, arg))
	}
	return g
}

func TestPrintedFormulasKeepTheirVerdicts(t *testing.T) {
	for seed := range uint64(500) {
		c := randnet.Generate(seed, randnet.Full&^randnet.Unbounded)
		again, err := ctl.Parse(c.Net, spelled(c.Net, c.Formula).String())
		require.NoError(t, err, "seed %d", seed)
		for _, values := range randnet.Sizes(c.Net, 2) {
			require.Equal(t, naive.Check(c.Net, values, c.Formula, naive.Options{}), naive.Check(c.Net, values, again, naive.Options{}),
				"seed %d: %s", seed, again)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range readings {
		f.Add(text)
	}
	net := sampleNet(f)
	f.Fuzz(func(t *testing.T, text string) {
		formula, err := ctl.Parse(net, text)
		if err != nil {
			require.Contains(t, err.Error(), "formula")
			return
		}
		again, err := ctl.Parse(net, formula.String())
		require.NoError(t, err)
		require.Equal(t, formula, again)
	})
}
