package graphview

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
)

func TestStateMachine(t *testing.T) {
	net, err := guardnet.Read("cache.yaml", []byte(`
processes: {N: [Invalid, Shared]}
transitions:
  read: Invalid -> Shared
  'say "hi"': Invalid -> Shared
  flush: {broadcast: Shared -> Invalid}
`))
	require.NoError(t, err)
	text, note := StateMachine(net)
	assert.Empty(t, note)
	assert.Contains(t, text, `s0 [label="Invalid", penwidth=2.5];`)
	assert.Contains(t, text, `s0 -> s1 [label=" read \n say \"hi\" "];`)
	assert.Contains(t, text, `s1 -> s0 [label=" flush ", style=dashed];`)

	net.Transitions = nil
	text, _ = StateMachine(net)
	assert.Empty(t, text)
}
