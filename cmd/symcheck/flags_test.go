package main

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/internal/budget"
)

func TestTimeouts(t *testing.T) {
	for text, want := range map[string]time.Duration{"90": 90 * time.Second, "0.5": time.Second / 2, "2m": 2 * time.Minute, "0": forever} {
		timeout, err := parseTimeout(text)
		require.NoError(t, err, text)
		assert.Equal(t, want, timeout, text)
	}
}

// No value that a flag accepts may be one that the library takes for "unset".
func FuzzFlagValues(f *testing.F) {
	for _, seed := range []string{"1..4,8", "9223372036854775807", "0..9223372036854775807", "k=2,m=3", "-1s", "1e400", "1.5GB"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if sizes, err := parseSizes(text); err == nil {
			assert.NotEmpty(t, sizes)
			assert.LessOrEqual(t, len(sizes), mostSizes)
		}
		if timeout, err := parseTimeout(text); err == nil {
			assert.Positive(t, timeout)
		}
		if bytes, err := budget.ParseBytes(text); err == nil {
			assert.Positive(t, bytes)
		}
		if s := new(settings); s.parseSet(text) == nil {
			assert.NotEmpty(t, s.options.Set)
		}
	})
}
