package architecture

import (
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
)

// layers lists the public packages, each with its subpackages, from the top down.
var layers = []string{"cmd", "verify", "ctl", "symgraph", "concrete", "predicate", "guardnet", "models"}

// layerOf is -1 for an internal package, which sits wherever its imports put it.
func layerOf(pkg string) int {
	top, _, _ := strings.Cut(pkg, "/")
	return slices.Index(layers, top)
}

// upwardImports returns the chains of imports that end in a higher layer than they start.
func (m module) upwardImports() (chains []string) {
	for pkg := range m {
		for target, chain := range m.reach(pkg) {
			if layer := layerOf(target); layer >= 0 && layer < layerOf(pkg) {
				chains = append(chains, chain)
			}
		}
	}
	return chains
}

func TestImportsPointDown(t *testing.T) {
	m := symcheck(t)
	assert.Empty(t, m.upwardImports())
	for pkg := range m {
		assert.True(t, isInternal(pkg) || layerOf(pkg) >= 0, "%s is public, but in no layer", pkg)
	}
}

func TestAnUpwardImportIsFoundThroughAnInternalPackage(t *testing.T) {
	importing := func(pkg string) *fstest.MapFile {
		return &fstest.MapFile{Data: []byte(`package p; import "` + modulePrefix + pkg + `"`)}
	}
	m := load(t, fstest.MapFS{
		"ctl/a.go":           importing("guardnet"),
		"guardnet/spec/a.go": importing("internal/aid"),
		"internal/aid/a.go":  importing("ctl"),
	})
	assert.Equal(t, []string{"guardnet/spec -> internal/aid -> ctl"}, m.upwardImports())
}

// A check is worth little if it runs on the code that it checks.
func TestTheIndependentChecksStayIndependent(t *testing.T) {
	m := symcheck(t)
	engines := []string{"symgraph", "predicate", "internal/coarse", "internal/counting", "internal/cover"}
	for pkg, apart := range map[string][]string{
		"concrete":             append([]string{"internal/run"}, engines...),
		"internal/tnet/decide": engines,
		"internal/run":         append([]string{"internal/tnet"}, engines...),
		"internal/naive":       append([]string{"internal/tnet", "internal/run", "internal/label", "internal/explicit"}, engines...),
		"symgraph":             {"internal/tnet"},
	} {
		assert.Contains(t, m, pkg)
		chains := m.reach(pkg)
		for _, other := range apart {
			assert.Contains(t, m, other)
			assert.Empty(t, chains[other])
		}
	}
}
