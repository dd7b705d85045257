package verify_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/verify"
)

func TestFromNetRefusesADamagedNet(t *testing.T) {
	net := &guardnet.Net{Places: []guardnet.Place{{Name: "p", Class: guardnet.NoClass}}}
	net.Transitions = []guardnet.Transition{{Name: "t", Take: []guardnet.Tokens{{Place: 7, Count: 1}}}}
	_, err := verify.FromNet(net)
	assert.Equal(t, []verify.Mistake{{Message: `transition "t": there is no place 7`}}, verify.Mistakes(err))

	net.Transitions, net.Properties = nil, []guardnet.Property{{Name: "typo", Formula: "AG q = 0"}}
	_, err = verify.FromNet(net)
	assert.ErrorContains(t, err, `formula:1:4: unknown name "q"`)
}

func TestMistakesInAProgramsPropertyPointIntoTheProgram(t *testing.T) {
	model, err := verify.Read("p.prog", []byte("proc f() is\n  cs: skip\nendproc\nN of f()\nproperty safe: cs <= 1 and cz = dz\n"))
	require.NoError(t, err)
	_, err = model.Properties(verify.Options{})
	var places []string
	for _, m := range verify.Mistakes(fmt.Errorf("wrapped: %w", err)) {
		places = append(places, fmt.Sprintf("%s:%d:%d", m.File, m.Line, m.Column))
	}
	assert.Equal(t, []string{"p.prog:5:28", "p.prog:5:33"}, places)
	assert.Empty(t, verify.Mistakes(nil))
}
