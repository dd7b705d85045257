// Package nettest gives tests their nets: from text, from the library, and
// from the corpus of benchmarks.
package nettest

import (
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/guardnet/yaml"
	"github.com/symcheck/symcheck/models"
)

// Read returns the guarded net that a YAML text spells, as the file m.yaml.
func Read(t testing.TB, text string) *guardnet.Net {
	t.Helper()
	net, err := yaml.Read("m.yaml", []byte(text))
	require.NoError(t, err, text)
	require.NoError(t, net.Validate(), text)
	return net
}

// Text returns a bundled model.
func Text(t testing.TB, name string) string {
	t.Helper()
	_, data, ok := models.Read(name)
	require.True(t, ok, "no model %s is bundled", name)
	return string(data)
}

// Corpus returns the folder of the benchmark corpus, or skips the test.
func Corpus(t testing.TB) string {
	t.Helper()
	folder := os.Getenv("SYMCHECK_CORPUS")
	if folder == "" {
		t.Skip("SYMCHECK_CORPUS is not set")
	}
	return folder
}
