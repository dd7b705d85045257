package dot

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTextStaysText(t *testing.T) {
	require.Equal(t, `"a\"]; \\N &amp;lt;\nnaïve "`, Quote("a\"]; \\N &lt;\nnaïve\x00"))
}
