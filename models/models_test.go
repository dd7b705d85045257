package models_test

import (
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/guardnet/yaml"
	"github.com/symcheck/symcheck/internal/naive"
	"github.com/symcheck/symcheck/internal/randnet"
	"github.com/symcheck/symcheck/models"
)

type bundledNet struct {
	file string
	data []byte
	net  *guardnet.Net
}

// guardedNets returns the bundled models that are neither programs nor t-nets.
func guardedNets(t testing.TB) []bundledNet {
	var nets []bundledNet
	for _, name := range models.Names() {
		file, data, _ := models.Read(name)
		if path.Ext(file) == ".yaml" && !strings.Contains(string(data), "\nthreads:") {
			net, err := yaml.Read(file, data)
			require.NoError(t, err)
			nets = append(nets, bundledNet{file, data, net})
		}
	}
	require.NotEmpty(t, nets)
	return nets
}

func TestReadFindsAModelByAnyFormOfItsName(t *testing.T) {
	for _, name := range []string{"morris", "morris.yaml", "MORRIS.YAML"} {
		file, data, ok := models.Read(name)
		require.True(t, ok, name)
		assert.Equal(t, "morris.yaml", file)
		assert.Contains(t, string(data), "name: morris")
	}
	for _, name := range []string{"", ".", "models.go", "../models/morris.yaml", "moris"} {
		_, _, ok := models.Read(name)
		assert.False(t, ok, name)
	}
}

func TestEveryNetIsNamedAfterItsFileAndExplained(t *testing.T) {
	for _, m := range guardedNets(t) {
		assert.Equal(t, m.file, m.net.Name+".yaml")
		assert.True(t, strings.HasPrefix(string(m.data), "# "), m.file)
		assert.NotEmpty(t, m.net.Properties, m.file)
		assert.NoError(t, m.net.Validate(), m.file)
	}
}

// The naive checker shares nothing with the engines, so this test tells a
// wrong expectation from a wrong engine.
func TestExpectedVerdictsAtSmallSizes(t *testing.T) {
	for _, m := range guardedNets(t) {
		sizes := randnet.Sizes(m.net, 3)
		if len(m.net.Params) > 1 {
			sizes = slices.DeleteFunc(sizes, func(v guardnet.Values) bool { return v[0]+v[1] > 4 })
		}
		for _, p := range m.net.Properties {
			f, err := ctl.ParseProperty(m.net, p)
			require.NoError(t, err)
			var options naive.Options
			if p.Fair != nil {
				options.Fair = *p.Fair
			}
			refuted := false
			for _, values := range sizes {
				truth := naive.Check(m.net, values, f.AsRead(), options)
				if refuted = truth == naive.False; refuted {
					break
				}
				assert.True(t, truth == naive.True || p.Expect == "fails", "%s %s is open at %v", m.file, p.Name, values)
			}
			assert.Equal(t, p.Expect == "fails", refuted, "%s %s", m.file, p.Name)
		}
	}
}

func TestTheManualListsEveryNet(t *testing.T) {
	page, err := os.ReadFile("../docs/library.md")
	require.NoError(t, err)
	for _, m := range guardedNets(t) {
		assert.Contains(t, string(page), "`"+m.net.Name+"`")
	}
}
