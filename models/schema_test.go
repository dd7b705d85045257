package models_test

import (
	"errors"
	"maps"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gopkg.in/yaml.v3"

	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/models"
	"github.com/symcheck/symcheck/verify"
)

func compileSchema(t *testing.T, fragment string) *jsonschema.Schema {
	schema, err := jsonschema.NewCompiler().Compile("../docs/schema/model.schema.json" + fragment)
	require.NoError(t, err)
	return schema
}

// validate reads YAML as an editor does, with a plain YAML library.
func validate(t *testing.T, schema *jsonschema.Schema, text string) error {
	var document any
	require.NoError(t, yaml.Unmarshal([]byte(text), &document), text)
	return schema.Validate(document)
}

func TestSchemaAcceptsTheBundledModelsAndWhatIsWritten(t *testing.T) {
	schema := compileSchema(t, "")
	for _, name := range models.Names() {
		if _, data, _ := models.Read(name); path.Ext(name) == ".yaml" {
			assert.NoError(t, validate(t, schema, string(data)), name)
		}
	}
	for _, m := range guardedNets(t) {
		written, err := m.net.YAML()
		require.NoError(t, err)
		assert.NoError(t, validate(t, schema, string(written)), m.file)
	}
}

func TestTheManualsExamplesAreValid(t *testing.T) {
	schema := compileSchema(t, "")
	page, err := os.ReadFile("../docs/models.md")
	require.NoError(t, err)
	blocks := strings.Split(string(page), "```yaml")[1:]
	require.NotEmpty(t, blocks)
	for _, block := range blocks {
		text, _, _ := strings.Cut(block, "```")
		_, err := verify.Read("example.yaml", []byte(text))
		assert.NoError(t, err)
		assert.NoError(t, validate(t, schema, text))
	}
}

func TestSchemaRefusesWhatTheReadersRefuse(t *testing.T) {
	schema := compileSchema(t, "")
	for _, text := range []string{
		"processes: {N: {min: 2}}",
		"processes: {N: {states: [A], min: two}}",
		"places: {lock: -1}",
		"variables: {turn: 0}",
		"parameters: {K: many}",
		"processes: {N: [A, B]}\ntransitions: {t: {move: A B}}",
		"places: {a: 1}\nproperties: {p: {formula: a = 1, fair: very}}",
		"places: {a: 1}\nproperties: {p: {expect: fails}}",
		"threads: {P: {count: N, states: [A]}}\nvariables: {flag: false}",
	} {
		_, err := verify.Read("m.yaml", []byte(text))
		assert.Error(t, err, text)
		assert.Error(t, validate(t, schema, text), text)
	}
}

// A reader lists its keys when it meets an unknown one.
func TestSchemaHasTheKeysOfTheReaders(t *testing.T) {
	const threads = "threads: {P: {count: N, states: [A]}}\n"
	for definition, text := range map[string]string{
		"guardedNet":      "unknown: 1",
		"class":           "processes: {N: {states: [A], unknown: 1}}",
		"variable":        "variables: {v: {unknown: 1}}",
		"parameterBounds": "parameters: {K: {unknown: 1}}",
		"transition":      "transitions: {t: {unknown: 1}}",
		"property":        "properties: {p: {unknown: 1}}",
		"tNet":            threads + "unknown: 1",
		"threadKind":      "threads: {P: {count: N, states: [A], unknown: 1}}",
		"tNetTransition":  threads + "transitions: {t: {unknown: 1}}",
	} {
		_, err := verify.Read("m.yaml", []byte(text))
		mistake, ok := errors.AsType[*source.Error](err)
		require.True(t, ok, text)
		keys := append(strings.Split(strings.TrimPrefix(mistake.Fix, "the keys are "), ", "), "description")
		assert.ElementsMatch(t, keys, slices.Collect(maps.Keys(compileSchema(t, "#/definitions/"+definition).Properties)), definition)
		assert.Error(t, validate(t, compileSchema(t, ""), text), definition)
	}
}
