package yaml_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/guardnet/yaml"
	"github.com/symcheck/symcheck/internal/randnet"
)

func rewrite(t testing.TB, net *guardnet.Net) *guardnet.Net {
	t.Helper()
	text, err := net.YAML()
	require.NoError(t, err)
	again, err := yaml.Read("again.yaml", text)
	require.NoError(t, err, "%s", text)
	return again
}

// requireRoundTrip is for a net that came from Read.
func requireRoundTrip(t testing.TB, net *guardnet.Net) {
	t.Helper()
	require.Equal(t, net, rewrite(t, net))
}

var oddNames = []string{"X", "a-b.c", "a b", "AG", "true", "null", "~", "1", "2x", "é", "e\u0301", `q"q`, "it's", `\`, "#", "a: b",
	"[", "{a}", "!", "*", "&", "a,b", "“q”", "’", "\u00a0x", "a\nb", "a\tb", "<<", "-", "a–b", "in", "U", "A", "`", "0..3", "x-y", "move", "状态"}

func giveOddNames(net *guardnet.Net, rng *rand.Rand) {
	names := slices.Clone(oddNames)
	rng.Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
	rename := func(name *string) {
		if len(names) > 0 {
			*name, names = names[0], names[1:]
		}
	}
	for i := range net.Params {
		rename(&net.Params[i].Name)
	}
	for i, p := range net.Places {
		rename(&net.Places[i].Name)
		if p.Domain != nil && !p.Domain.IsBoolean() {
			for v := range p.Domain.Names {
				rename(&p.Domain.Names[v])
			}
		}
	}
	for i := range net.Transitions {
		rename(&net.Transitions[i].Name)
		net.Transitions[i].Origin = guardnet.Origin{Line: i + 1, Statement: oddNames[rng.IntN(len(oddNames))]}
	}
	net.Properties = nil
}

// behaviour describes, by name, what each transition does in a marking.
func behaviour(net *guardnet.Net, tokens map[string]int64, values guardnet.Values) map[string]any {
	m := make(guardnet.Marking, len(net.Places))
	allowed := net.Allowed()
	initial, _ := net.Initial(values)
	facts := map[string]any{"allowed": allowed.Holds(nil, values)}
	for i, p := range net.Places {
		m[i] = tokens[p.Name]
		facts["place "+p.Name] = []any{initial[i], p.Domain, p.Class}
	}
	for id, t := range net.Transitions {
		enabled := net.Enabled(guardnet.TransitionID(id))
		effects := []any{enabled.Holds(m, values), t.Origin, len(t.Moves), len(t.Take)}
		for _, move := range slices.Concat(t.Moves, t.Broadcast) {
			effects = append(effects, net.Places[move.From].Name, net.Places[move.To].Name)
		}
		for _, tokens := range slices.Concat(t.Take, t.Give) {
			effects = append(effects, net.Places[tokens.Place].Name, tokens.Count)
		}
		for _, a := range t.Set {
			value, _ := a.Value.Eval(m, values)
			effects = append(effects, net.Places[a.Place].Name, value)
		}
		facts["transition "+t.Name] = effects
	}
	return facts
}

func TestRandomNetsReadBackWithTheSameBehaviour(t *testing.T) {
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 0))
		net := randnet.Generate(seed, randnet.Full).Net
		if seed%2 == 1 {
			giveOddNames(net, rng)
		}
		again := rewrite(t, net)
		for range 10 {
			tokens, values := map[string]int64{}, make(guardnet.Values, len(net.Params))
			for _, p := range net.Places {
				if tokens[p.Name] = rng.Int64N(4); p.Domain != nil {
					tokens[p.Name] = rng.Int64N(p.Domain.Max - p.Domain.Min + 1)
				}
			}
			for i := range values {
				values[i] = rng.Int64N(6)
			}
			require.Equal(t, behaviour(net, tokens, values), behaviour(again, tokens, values), "seed %d", seed)
		}
		requireRoundTrip(t, again)
	}
}
