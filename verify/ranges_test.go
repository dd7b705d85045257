package verify

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/internal/engine"
	"github.com/symcheck/symcheck/internal/label"
)

func TestNothingHoldsWhereAVariableMayLeaveItsRange(t *testing.T) {
	doubt := &rangeDoubt{from: 8}
	proved := engine.Answer{Truth: label.True, Holds: []engine.Span{{From: 2, To: engine.Endless, Step: 2}, {From: 9, To: 9, Step: 1}}}
	doubt.weaken(&proved)
	require.Equal(t, label.Unknown, proved.Truth)
	require.Equal(t, []engine.Span{{From: 2, To: 6, Step: 2}}, proved.Holds)
	require.EqualValues(t, 8, proved.FirstOpen)

	for size, least := range map[int64]bool{8: true, 9: false} {
		refuted := engine.Answer{Truth: label.False, Least: true, Fails: []engine.Span{{From: size, To: size, Step: 1}}}
		doubt.weaken(&refuted)
		require.Equal(t, least, refuted.Least)
	}
}
