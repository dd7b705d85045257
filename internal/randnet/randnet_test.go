package randnet_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/guardnet/yaml"
	"github.com/symcheck/symcheck/internal/naive"
	"github.com/symcheck/symcheck/internal/randnet"
)

func TestASeedGivesOneCase(t *testing.T) {
	for seed := range uint64(50) {
		require.Equal(t, randnet.Generate(seed, randnet.Full), randnet.Generate(seed, randnet.Full))
	}
}

func TestFeaturesReadBack(t *testing.T) {
	for _, features := range []randnet.Features{randnet.Basic, randnet.Full, randnet.Broadcast | randnet.Parity} {
		parsed, err := randnet.ParseFeatures(features.String())
		require.NoError(t, err)
		assert.Equal(t, features, parsed)
	}
	_, err := randnet.ParseFeatures("teleport")
	assert.ErrorContains(t, err, `"teleport"`)
}

// A sample of dead nets, or of one verdict, would test little.
func TestTheSampleIsLivelyAndMixed(t *testing.T) {
	const count = 400
	for _, profile := range []randnet.Features{randnet.Basic, randnet.Full} {
		var fired, transitions, deadlocking, holding, varying int
		for seed := range uint64(count) {
			c := randnet.Generate(seed, profile)
			sizes := randnet.Sizes(c.Net, 4)
			options := naive.Options{MaxStates: 500}
			graph := naive.Explore(c.Net, sizes[len(sizes)-1], guardnet.NoClass, options)
			seen, dead := map[guardnet.TransitionID]bool{}, 0
			for _, state := range graph.States {
				for _, edge := range state.Edges {
					seen[edge.Transition] = true
				}
				if !state.Open && len(state.Edges) == 0 {
					dead = 1
				}
			}
			fired, transitions, deadlocking = fired+len(seen), transitions+len(c.Net.Transitions), deadlocking+dead
			small := naive.Check(c.Net, sizes[0], c.Formula, options)
			large := naive.Check(c.Net, sizes[len(sizes)-1], c.Formula, options)
			if small == naive.True && large == naive.True {
				holding++
			}
			if small != large && large != naive.Unknown {
				varying++
			}
		}
		t.Logf("%v: %d of %d transitions fire; of %d cases %d can deadlock, %d hold, %d depend on the size",
			profile, fired, transitions, count, deadlocking, holding, varying)
		assert.Greater(t, fired, transitions*7/10)
		assert.InDelta(t, count/2, deadlocking, count/4)
		assert.InDelta(t, count/2, holding, count/4)
		assert.Greater(t, varying, count/10)
	}
}

func TestNetsAreFiniteAndVariablesStayInRange(t *testing.T) {
	for seed := range uint64(400) {
		net := randnet.Generate(seed, randnet.Full&^randnet.Unbounded).Net
		sizes := randnet.Sizes(net, 4)
		values := sizes[len(sizes)/2]
		graph := naive.Explore(net, values, guardnet.NoClass, naive.Options{MaxStates: 200_000})
		require.True(t, graph.Complete, "seed %d", seed)
		for id := range guardnet.TransitionID(len(net.Transitions)) {
			escapes := guardnet.AllOf(net.Ready(id), guardnet.Negation(net.InRange(id)))
			for _, state := range graph.States {
				require.False(t, escapes.Holds(state.Marking, values), "seed %d", seed)
			}
		}
	}
}

// A case that a test prints must be one that a user can run.
func TestCasesReadBackFromText(t *testing.T) {
	for seed := range uint64(400) {
		c := randnet.Generate(seed, randnet.Full)
		require.NoError(t, c.Net.Validate(), "seed %d", seed)
		text, err := c.Net.YAML()
		require.NoError(t, err, "seed %d", seed)
		net, err := yaml.Read("random.yaml", text)
		require.NoError(t, err, "%s", text)
		formula, err := ctl.Parse(net, c.Formula.String())
		require.NoError(t, err, "%s", text)
		sizes := randnet.Sizes(c.Net, 4)
		require.Equal(t, sizes, randnet.Sizes(net, 4), "%s", text)
		values, options := sizes[len(sizes)/3], naive.Options{MaxStates: 300}
		require.Equal(t, naive.Check(c.Net, values, c.Formula, options), naive.Check(net, values, formula.AsRead(), options), "%s%v", text, formula)
	}
}
