package concrete_test

import (
	"fmt"
	"math/big"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/concrete"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/nettest"
	"github.com/symcheck/symcheck/models"
)

// bundled reads a bundled t-net, after replacing each old text by the new one that follows it.
func bundled(t testing.TB, name string, edits ...string) *concrete.Net {
	file, data, _ := models.Read(name)
	net, err := concrete.Read(file, []byte(strings.NewReplacer(edits...).Replace(string(data))))
	require.NoError(t, err)
	return net
}

func morris(t testing.TB) *concrete.Net {
	return concrete.FromGuarded(nettest.Read(t, nettest.Text(t, "morris")))
}

func explore(t testing.TB, net *concrete.Net, options concrete.Options, values ...int64) *concrete.Graph {
	g, err := concrete.Explore(t.Context(), net, values, options)
	require.NoError(t, err)
	return g
}

// The benchmarks check the reduced graph for N = 5.
func TestLamportCounts(t *testing.T) {
	for _, want := range []struct {
		n             int64
		noReduce      bool
		states, edges int
	}{
		{2, true, 380, 716}, {2, false, 191, 358},
		{3, true, 19_742, 58_272}, {3, false, 3_367, 9_788},
		{4, true, 1_914_784, 9_046_048}, {4, false, 83_235, 383_030},
	} {
		g := explore(t, bundled(t, "lamport"), concrete.Options{NoReduce: want.noReduce}, want.n)
		assert.Equal(t, [2]int{want.states, want.edges}, [2]int{g.States(), g.EdgeCount()}, "%+v", want)
	}
}

func TestServerHasTheClosedForm(t *testing.T) {
	for _, size := range [][2]int64{{1, 1}, {2, 1}, {1, 2}, {2, 2}, {5, 1}, {1, 6}, {3, 2}, {3, 3}} {
		k, m := size[0], size[1]
		listener := new(big.Int).Binomial(m+5, 5).Int64()
		want := 1 + new(big.Int).Binomial(listener+k-1, k).Int64()
		assert.EqualValues(t, want, explore(t, bundled(t, "server"), concrete.Options{}, k, m).States(), "k = %d, m = %d", k, m)
	}
}

// The added conjuncts are always true, so they only change which relations are in use.
func TestSiblingRelationsTellMoreStatesApart(t *testing.T) {
	plain := explore(t, bundled(t, "server"), concrete.Options{}, 2, 2).States()
	for _, relation := range []string{"previous_sibling", "elder_sibling"} {
		net := bundled(t, "server", "parent(p, h)", fmt.Sprintf("parent(p, h) and not %s(p, h)", relation))
		assert.Greater(t, explore(t, net, concrete.Options{}, 2, 2).States(), plain, relation)
	}
}

func TestServerIsEndlessWithoutReduction(t *testing.T) {
	_, err := concrete.Explore(t.Context(), bundled(t, "server"), guardnet.Values{1, 1}, concrete.Options{NoReduce: true, MaxStates: 5000})
	assert.ErrorIs(t, err, concrete.ErrLimit)
}

func TestMorrisCostsNoFactorial(t *testing.T) {
	for _, n := range []int{8, 30, 100} {
		g := explore(t, morris(t), concrete.Options{}, int64(n))
		assert.Equal(t, [2]int{5*n*(n+1)/2 + 1, (9*n*n+n)/2 + 1}, [2]int{g.States(), g.EdgeCount()})
	}
}

func TestNoAllocationPerEdge(t *testing.T) {
	for name, values := range map[string][]int64{"lamport": {4}, "server": {2, 3}} {
		net, edges := bundled(t, name), 0
		allocations := testing.AllocsPerRun(1, func() { edges = explore(t, net, concrete.Options{}, values...).EdgeCount() })
		assert.Less(t, int(allocations), edges/8, name)
	}
}

func TestGraphDoesNotDependOnThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for name, values := range map[string][]int64{"lamport": {3}, "server": {3, 2}} {
		runtime.GOMAXPROCS(1)
		alone := explore(t, bundled(t, name), concrete.Options{}, values...)
		runtime.GOMAXPROCS(8)
		many := explore(t, bundled(t, name), concrete.Options{}, values...)
		require.Equal(t, alone.States(), many.States())
		for s := range concrete.State(alone.States()) {
			require.Equal(t, alone.Edges(s), many.Edges(s))
			require.Equal(t, alone.Describe(s), many.Describe(s))
		}
	}
}
