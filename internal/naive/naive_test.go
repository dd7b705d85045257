package naive_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/internal/naive"
	"github.com/symcheck/symcheck/internal/randnet"
)

func TestCountingAgreesWithIdentities(t *testing.T) {
	for seed := range uint64(300) {
		c := randnet.Generate(seed, randnet.Full&^randnet.Unbounded)
		for _, values := range randnet.Sizes(c.Net, 4-int64(len(c.Net.Classes))) {
			counted := naive.Check(c.Net, values, c.Formula, naive.Options{})
			require.NotEqual(t, naive.Unknown, counted, "seed %d at %v", seed, values)
			require.Equal(t, counted, naive.Check(c.Net, values, c.Formula, naive.Options{Identities: true}), "seed %d at %v", seed, values)
		}
	}
}
