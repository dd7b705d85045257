package verify

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/models"
)

func TestFormatFollowsTheContentWithoutAnExtension(t *testing.T) {
	for text, want := range map[string]format{
		"":                                     yamlFormat,
		"# vars\n\nname: a":                    yamlFormat,
		"vars : 1":                             yamlFormat,
		"x-note: endproc":                      yamlFormat,
		"---\nname: a":                         yamlFormat,
		`{"name": "a"}`:                        yamlFormat,
		"# a net\nvars\n a b":                  specFormat,
		"vars a b rules":                       specFormat,
		"  <?xml version='1.0'?><pnml/>":       pnmlFormat,
		"// name: a":                           progFormat,
		"bool busy":                            progFormat,
		"x := 1":                               progFormat,
		"proc f() is\nendproc\nN of f()":       progFormat,
		"# name: a\nproc f() is\nendproc\nf()": progFormat,
	} {
		assert.Equal(t, want, formatOf(&source.File{Name: "model.txt", Text: text}), "%q", text)
	}
}

func TestExtensionsInAnyCaseComeBeforeTheContent(t *testing.T) {
	for name, want := range map[string]format{"A.YML": yamlFormat, "a.Prog": progFormat, "a.yaml.SPEC": specFormat, "a.PNML": pnmlFormat} {
		assert.Equal(t, want, formatOf(&source.File{Name: name, Text: "vars"}), name)
	}
}

func TestEveryBundledModelIsRecognisedByItsContent(t *testing.T) {
	for _, name := range models.Names() {
		_, data, _ := models.Read(name)
		assert.Equal(t, formatOf(&source.File{Name: name}), sniff(string(data)), name)
	}
}

func TestAdmits(t *testing.T) {
	model, err := Read("vote.yaml", []byte("parameters: {T: 0..4}\nprocesses: {N: [Idle]}\nplaces: {spare: 20 - N}\nassume: N > 3*T\n"))
	require.NoError(t, err)
	assert.NoError(t, model.Admits(map[string]int64{"T": 4}))
	assert.NoError(t, model.Admits(map[string]int64{"T": 1, "N": 4}))
	for want, set := range map[string]map[string]int64{
		`no parameter "n"`: {"n": 1},
		"asks for N ≥ 1":   {"N": 0},
		"asks for T ≤ 4":   {"T": 5},
		"assumes N > 3*T":  {"T": 1, "N": 3},
		"below zero":       {"T": 1, "N": 21},
	} {
		assert.ErrorContains(t, model.Admits(set), want)
	}
}
