package export_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/guardnet/pnml"
	"github.com/symcheck/symcheck/guardnet/spec"
	"github.com/symcheck/symcheck/internal/export"
	"github.com/symcheck/symcheck/internal/naive"
	"github.com/symcheck/symcheck/internal/nettest"
	"github.com/symcheck/symcheck/internal/randnet"
)

// sample is a random net that is finite at one size, with an invariant.
type sample struct {
	export.Request
	values guardnet.Values
	graph  *naive.Graph
}

func newSample(seed uint64) sample {
	c := randnet.Generate(seed, randnet.Full&^randnet.Unbounded)
	sizes := randnet.Sizes(c.Net, 4)
	s := sample{values: sizes[int(seed)%len(sizes)]}
	s.Request = at(c.Net, s.values)
	s.graph = explore(c.Net, s.values)
	for next := seed; s.Properties == nil; next += 1000 {
		if f := randnet.Formula(next, c.Net, c.Features); f.Kind == ctl.AG && !f.Args[0].Temporal() {
			s.Properties = []export.Property{{Name: f.String(), Formula: f}}
		}
	}
	return s
}

func (s sample) safe() bool {
	return naive.Check(s.Net, s.values, s.Properties[0].Formula, naive.Options{MaxStates: 1e6}) == naive.True
}

func (s sample) bounds() ([]int64, error) {
	bounds := make([]int64, len(s.Net.Places))
	for _, state := range s.graph.States {
		for p, tokens := range state.Marking {
			bounds[p] = max(bounds[p], tokens)
		}
	}
	return bounds, nil
}

func at(net *guardnet.Net, values guardnet.Values) export.Request {
	request := export.Request{Net: net, Fixed: map[guardnet.ParamID]int64{}}
	for id, value := range values {
		request.Fixed[guardnet.ParamID(id)] = value
	}
	return request
}

func explore(net *guardnet.Net, values guardnet.Values) *naive.Graph {
	return naive.Explore(net, values, guardnet.NoClass, naive.Options{MaxStates: 200_000})
}

// edges lists a graph's edges as pairs of markings of the places that original
// has. A step that takes several rules of a .spec file is one edge.
func edges(graph *naive.Graph, net, original *guardnet.Net) []string {
	markings := make([]string, len(graph.States))
	for _, place := range original.Places {
		p := slices.IndexFunc(net.Places, func(q guardnet.Place) bool { return q.Name == place.Name })
		for s, state := range graph.States {
			markings[s] += fmt.Sprint(" ", state.Marking[p])
		}
	}
	list := []string{"start at" + markings[0]}
	ready := slices.IndexFunc(net.Places, func(q guardnet.Place) bool { return q.Name == "ready" })
	midway := func(s int) bool { return ready >= 0 && graph.States[s].Marking[ready] == 0 }
	for s, state := range graph.States {
		for _, edge := range state.Edges {
			to := edge.To
			for midway(to) {
				to = graph.States[to].Edges[0].To
			}
			if !midway(s) {
				list = append(list, markings[s]+" to"+markings[to])
			}
		}
	}
	slices.Sort(list)
	return list
}

func TestPNMLHasTheSameMarkingsAndEdges(t *testing.T) {
	for seed := range uint64(300) {
		s := newSample(seed)
		file, err := export.PNML(t.Context(), s.Request, s.bounds)
		require.NoError(t, err, "seed %d", seed)
		doc, err := pnml.Read("exported.pnml", file.Text)
		require.NoError(t, err, "seed %d", seed)
		graph := explore(doc.Net, nil)
		require.Len(t, graph.States, len(s.graph.States), "seed %d", seed)
		require.Equal(t, edges(s.graph, s.Net, s.Net), edges(graph, doc.Net, s.Net), "seed %d", seed)
	}
}

// valuesFor returns the parameters with which a net read back starts as s does.
func (s sample) valuesFor(t *testing.T, net *guardnet.Net) guardnet.Values {
	values := make(guardnet.Values, len(net.Params))
	for p, place := range net.Places {
		for _, term := range place.Initial.Params {
			values[term.ID] = s.graph.States[0].Marking[p] - place.Initial.Const
		}
	}
	allowed := net.Allowed()
	require.True(t, allowed.Holds(nil, values))
	return values
}

func TestSpecHasTheSameStepsAndVerdict(t *testing.T) {
	var written [2]int
	for seed := range uint64(400) {
		s, free := newSample(seed), seed%2
		if free == 1 {
			s.Fixed = nil
		}
		file, err := export.Spec(t.Context(), s.Request)
		if err != nil {
			require.ErrorContains(t, err, "cannot express", "seed %d", seed)
			continue
		}
		written[free]++
		net, _, err := spec.Read("exported.spec", file.Text)
		require.NoError(t, err, "%s", file.Text)
		values := s.valuesFor(t, net)
		graph := explore(net, values)
		require.Equal(t, slices.Compact(edges(s.graph, s.Net, s.Net)), slices.Compact(edges(graph, net, s.Net)), "seed %d", seed)
		unsafe := slices.ContainsFunc(graph.States, func(state naive.State) bool { return net.Properties[0].Never.Holds(state.Marking, values) })
		require.Equal(t, s.safe(), !unsafe, "seed %d", seed)
	}
	assert.Greater(t, written[0], 190, "at one size")
	assert.Greater(t, written[1], 100, "for all sizes")
}

func request(t *testing.T, model string, values guardnet.Values, formulas ...string) export.Request {
	net := nettest.Read(t, model)
	r := at(net, values)
	for _, text := range formulas {
		f, err := ctl.Parse(net, text)
		require.NoError(t, err)
		r.Properties, r.Insist = append(r.Properties, export.Property{Name: text, Formula: f.AsRead()}), true
	}
	return r
}

func TestSpecKeepsSizesFreeAndMonotoneGuardsMonotone(t *testing.T) {
	file, err := export.Spec(t.Context(), request(t, `{name: "a\nb", processes: {N: {states: [init, B, C], min: 2}}, transitions: {
		go: {move: init -> B, when: B + C >= 1, broadcast: C -> init}}}`, nil, "C < N"))
	require.NoError(t, err)
	assert.Equal(t, `# a b

vars
  init_2 B C

rules
  # go
  init_2 >= 1, C >= 1 ->
    init_2' = init_2 + C - 1, B' = B + 1, C' = 0;

  # go
  init_2 >= 1, B >= 1 ->
    init_2' = init_2 + C - 1, B' = B + 1, C' = 0;

init
  init_2 >= 2, B = 0, C = 0

target
  # C < N
  init_2 = 0, B = 0
`, string(file.Text))
}

func TestRefusals(t *testing.T) {
	const vote = `{processes: {N: {states: [A, B]}}, places: {n: 0}, transitions: {
		go: {move: A -> B, when: 2*A > N}, up: {give: n}, back: {move: B -> A, when: n = 0}}}`
	three := guardnet.Values{3}
	noBounds := func() ([]int64, error) { return nil, fmt.Errorf("none was found") }
	refused := func(_ export.File, err error) error { return err }
	for want, err := range map[string]error{
		"the transition go for all sizes, since it weighs A against B, and neither has a known bound: give a size, as in --n 3": refused(
			export.Spec(t.Context(), request(t, vote, nil, "B <= 1"))),
		"needs a target":                         refused(export.Spec(t.Context(), request(t, vote, three))),
		"this is none: AF B = 1":                 refused(export.Spec(t.Context(), request(t, vote, three, "AF B = 1"))),
		"the limit is 200000 cases":              refused(export.Spec(t.Context(), request(t, vote, guardnet.Values{1e9}, "B <= A"))),
		"PNML has no parameters: give a size":    refused(export.PNML(t.Context(), request(t, vote, nil), noBounds)),
		"tests n from above, and none was found": refused(export.PNML(t.Context(), request(t, vote, three), noBounds)),
		"holds no formulas":                      refused(export.PNML(t.Context(), request(t, vote, three, "B <= 1"), noBounds)),
		"Promela has no parameters":              refused(export.Promela(request(t, vote, nil))),
		"does not fit in 32 bits":                refused(export.Promela(request(t, vote, guardnet.Values{1 << 40}))),
		"AG EF A = N has no translation to LTL":  refused(export.Promela(request(t, vote, three, "AG EF A = N"))),
		"AF AG B = 1 has no translation to LTL":  refused(export.Promela(request(t, vote, three, "AF AG B = 1"))),
	} {
		assert.ErrorContains(t, err, want)
	}
}
