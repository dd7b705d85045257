package export_test

import (
	"context"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/internal/export"
)

var mistNets = flag.Uint64("mist.nets", 40, "random nets that mist checks")

func TestMistAgreesOnRandomNets(t *testing.T) {
	if _, err := exec.LookPath("mist"); err != nil {
		t.Skip("mist is not on PATH")
	}
	path, decided := filepath.Join(t.TempDir(), "net.spec"), 0
	for seed := range *mistNets {
		s := newSample(seed)
		file, err := export.Spec(t.Context(), s.Request)
		if err != nil {
			continue
		}
		require.NoError(t, os.WriteFile(path, file.Text, 0o600))
		// Backward search need not end where a guard tests for zero.
		ctx, stop := context.WithTimeout(t.Context(), 300*time.Millisecond)
		out, err := exec.CommandContext(ctx, "mist", "--backward", path).CombinedOutput()
		if ctx.Err() == nil {
			decided++
			require.Contains(t, string(out), "concludes", "seed %d: %v\n%s", seed, err, file.Text)
			assert.Equal(t, s.safe(), strings.Contains(string(out), "concludes safe"), "seed %d", seed)
		}
		stop()
	}
	t.Logf("mist decided %d of %d", decided, *mistNets)
	assert.Positive(t, decided)
}
