package outline_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/verify"
)

func draw(t *testing.T, yaml string) (dot, caption string) {
	model, err := verify.Read("model.yaml", []byte(yaml))
	require.NoError(t, err)
	return model.StateMachine()
}

func TestGuardedNet(t *testing.T) {
	dot, caption := draw(t, `
processes: {N: [Invalid, Shared]}
transitions:
  read: Invalid -> Shared
  'say "hi"': Invalid -> Shared
  flush: {broadcast: Shared -> Invalid}
`)
	assert.Contains(t, dot, `s0 [penwidth=2.5];`)
	assert.Contains(t, dot, `s0 -> s1 [label=" read \n say \"hi\" ", style=solid];`)
	assert.Contains(t, dot, `s1 -> s0 [label=" flush ", style=dashed];`)
	assert.Contains(t, caption, "broadcast")
	assert.NotContains(t, caption, "spawns")
}

func TestThreads(t *testing.T) {
	dot, caption := draw(t, `
threads:
  Main:  {count: 1, states: [Start, Wait]}
  Child: {states: [Run]}
transitions:
  fork: {move: Start -> Wait, spawn: Run}
  join: {move: Wait -> Start, end: Run}
`)
	assert.Equal(t, 4, strings.Count(dot, "->"))
	for _, arrow := range []string{`s0 -> s1 [label=" fork "`, `s0 -> s2 [label=" fork ", style=dotted]`, `s1 -> s0 [label=" join "`, `s2 -> end2`} {
		assert.Contains(t, dot, arrow)
	}
	assert.Contains(t, caption, "spawns")
}

func TestALongChainIsCut(t *testing.T) {
	states, transitions := "S0", ""
	for i := range 99 {
		states += fmt.Sprintf(", S%d", i+1)
		transitions += fmt.Sprintf("  t%d: S%[1]d -> S%d\n", i, i+1)
	}
	dot, caption := draw(t, "processes: {N: ["+states+"]}\ntransitions:\n"+transitions)
	assert.Equal(t, 47, strings.Count(dot, "->"))
	assert.Contains(t, caption, "Only the first 48 of the 100 states")
}

func TestNoProcessesNoDrawing(t *testing.T) {
	dot, _ := draw(t, "places: {p: 1}\ntransitions: {t: {take: p}}")
	assert.Empty(t, dot)
}
