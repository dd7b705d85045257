package cover_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet/spec"
	"github.com/symcheck/symcheck/internal/cover"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/nettest"
)

// quickBytes is the size of the largest file that is checked unless
// SYMCHECK_WHOLE is set.
const quickBytes = 600_000

// instance is a line of expected.tsv.
type instance struct {
	name, path string
	// verdict is "safe", "unsafe" or "unpublished".
	verdict     string
	mistDecides bool
}

func instances(t *testing.T) []instance {
	corpus := nettest.Corpus(t)
	folder := filepath.Join(corpus, "coverability")
	table, err := os.ReadFile(filepath.Join(folder, "expected.tsv"))
	require.NoError(t, err)
	var all []instance
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		fields := strings.Split(line, "\t")
		require.GreaterOrEqual(t, len(fields), 3, line)
		all = append(all, instance{fields[0], filepath.Join(folder, fields[0]), fields[1], strings.ContainsAny(fields[2], "0123456789")})
	}
	require.NotEmpty(t, all)
	return all
}

// TestCorpus holds the verdicts to the published ones. The whole run times the
// program, and mist, and prints the tables of docs/benchmarks.md.
func TestCorpus(t *testing.T) {
	all := instances(t)
	if os.Getenv("SYMCHECK_WHOLE") != "" {
		measureCorpus(t, all)
		return
	}
	for _, in := range all {
		data, err := os.ReadFile(in.path)
		require.NoError(t, err)
		if len(data) > quickBytes {
			continue
		}
		net, _, err := spec.Read(in.name, data)
		require.NoError(t, err)
		outcome := cover.Check(t.Context(), net, *net.Properties[0].Never, cover.Options{Work: cover.WorkPerSecond, AnyValues: true})
		if assert.NotEqual(t, label.Unknown, outcome.Truth, in.name) && in.verdict != "unpublished" {
			assert.Equal(t, in.verdict == "safe", outcome.Truth == label.True, in.name)
		}
	}
}
