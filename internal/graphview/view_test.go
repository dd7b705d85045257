package graphview

import (
	"encoding/json"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/nettest"
	"github.com/symcheck/symcheck/symgraph"
)

const drain = "name: drain\nprocesses: {N: {states: [A, B], min: 2}}\ntransitions: {go: {move: A -> B}}"

func build(t *testing.T, text string) *symgraph.Graph {
	net := nettest.Read(t, text)
	g, err := symgraph.Build(t.Context(), net, symgraph.Options{})
	require.NoError(t, err)
	return g
}

func instanceView(t *testing.T, n int64) *View {
	g := build(t, drain)
	instance, err := g.Instantiate(t.Context(), guardnet.Values{n}, symgraph.InstanceOptions{})
	require.NoError(t, err)
	return OfInstance(g, instance)
}

func TestText(t *testing.T) {
	assert.Equal(t, `drain: the exact symbolic graph for N ≥ 2 has 6 nodes and 11 arcs
  3 steps of X, 2 arcs on false circuits, 1 dead node
  counts leave X out, and empty places are not shown

0 {A ≥ 1; X in A}  (initial)
    -> 1  X: go
    -> 2  go if A = 1
    -> 3  go if A ≥ 2
1 {A ≥ 1; X in B}
    -> 4  go if A = 1
    -> 5  go if A ≥ 2
2 {B ≥ 1; X in A}
    -> 4  X: go
3 {A ≥ 1, B ≥ 1; X in A}
    -> 5  X: go
    -> 2  go if A = 1
    -> 3  go if A ≥ 2  (false circuit)
4 {B ≥ 1; X in B}  (dead)
5 {A ≥ 1, B ≥ 1; X in B}
    -> 4  go if A = 1
    -> 5  go if A ≥ 2  (false circuit)
`, Of(t.Context(), build(t, drain)).Text())
}

func TestInstanceAsJSON(t *testing.T) {
	text, err := json.Marshal(instanceView(t, 2))
	require.NoError(t, err)
	assert.JSONEq(t, `{"model": "drain", "exact": true, "parameters": {"N": 2},
		"nodes": [
			{"id": 0, "text": "{A = 2}", "marking": {"A": 2}, "initial": true, "dead": false},
			{"id": 1, "text": "{A = 1, B = 1}", "marking": {"A": 1, "B": 1}, "initial": false, "dead": false},
			{"id": 2, "text": "{B = 2}", "marking": {"B": 2}, "initial": false, "dead": true}],
		"arcs": [
			{"from": 0, "to": 1, "transition": "go", "by_x": false, "false_circuit": false},
			{"from": 1, "to": 2, "transition": "go", "by_x": false, "false_circuit": false}]}`, string(text))
}

func TestCoarseGraphNamesTheSequence(t *testing.T) {
	v := Of(t.Context(), build(t, strings.Replace(drain, "A -> B", "[A -> B, A -> B]", 1)))
	assert.False(t, v.Exact)
	assert.Equal(t, []string{"go"}, v.Sequence)
	assert.Contains(t, v.Summary(), "the exact build failed: each round of the sequence [go] adds 2 to B")
}

func TestLargeGraphsAreProjectedOrCut(t *testing.T) {
	v := Of(t.Context(), build(t, drain))
	text, note := v.DOT(6)
	assert.Empty(t, note)
	assert.Equal(t, [3]int{11, 3, 2}, [3]int{strings.Count(text, " -> "), strings.Count(text, "penwidth=2,"), strings.Count(text, "dashed")})

	text, note = v.DOT(5)
	assert.Contains(t, note, "projected onto the states of X")
	assert.Contains(t, text, note)
	assert.Equal(t, 3, strings.Count(text, " -> "))

	v = instanceView(t, 100)
	text, note = v.DOT(10)
	assert.Contains(t, note, "cut after the first 10")
	assert.Contains(t, text, "91 more nodes")
	assert.Equal(t, 100, strings.Count(v.Text(), " -> "), "the cut must not last")
}

func TestNamesStayTextInDrawings(t *testing.T) {
	if _, err := exec.LookPath("dot"); err != nil {
		t.Skip("dot is not on PATH")
	}
	text, _ := Of(t.Context(), build(t, strings.Replace(drain, "{go:", `{'"]; <b>\N &lt;':`, 1))).DOT(0)
	draw := exec.CommandContext(t.Context(), "dot", "-Tsvg")
	draw.Stdin = strings.NewReader(text)
	svg, err := draw.Output()
	require.NoError(t, err)
	assert.Contains(t, string(svg), `X: &quot;]; &lt;b&gt;\N &amp;lt;`)
}
