package verify_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/models"
	"github.com/symcheck/symcheck/verify"
)

// poolPNML lets users take seats: two of each, at first.
const poolPNML = `<pnml><net id="pool">
<place id="p1"><name><text>out</text></name><initialMarking><text>2</text></initialMarking></place>
<place id="seats"><initialMarking><text>2</text></initialMarking></place><place id="sitting"/><transition id="sit"/>
<arc source="p1" target="sit"/><arc source="seats" target="sit"/><arc source="sit" target="sitting"/></net></pnml>`

func readPool(t *testing.T) *verify.Model {
	model, err := verify.Read("POOL.PNML", []byte(poolPNML))
	require.NoError(t, err)
	return model
}

func TestContestFormulasAreReadInTheInitialMarking(t *testing.T) {
	path := filepath.Join(t.TempDir(), "formulas.xml")
	require.NoError(t, os.WriteFile(path, []byte(`<property-set><property><id>pool-00</id><formula><integer-le>
<integer-constant>2</integer-constant><tokens-count><place>p1</place></tokens-count></integer-le></formula></property></property-set>`), 0o600))
	model := readPool(t)
	properties, err := model.ContestProperties(path)
	require.NoError(t, err)
	result, err := verify.CheckProperty(t.Context(), model, properties[0], verify.Options{})
	require.NoError(t, err)
	assert.Equal(t, "pool-00", result.Name)
	assert.Equal(t, verify.Holds, result.Verdict)
}

func TestAFixedNetBecomesAFamily(t *testing.T) {
	fixed := readPool(t)
	check := func(formula string, places ...string) verify.Result {
		family, err := fixed.Family(places)
		require.NoError(t, err)
		result, err := verify.Check(t.Context(), family, formula, verify.Options{})
		require.NoError(t, err)
		return result
	}
	assert.Equal(t, verify.Holds, check("sitting <= 2", "out").Verdict)
	assert.Equal(t, map[string]int64{"N": 3}, check("sitting <= 2", "p1", "seats").Counterexample.Parameters)
	assert.Equal(t, verify.Holds, check("sitting <= K", "out", "seats=K").Verdict)
	assert.Empty(t, fixed.Parameters())

	_, err := fixed.Family([]string{"seat"})
	assert.ErrorContains(t, err, `did you mean "seats"?`)
	_, err = fixed.Family([]string{"out=seats"})
	assert.ErrorContains(t, err, `"seats" cannot name a parameter`)
	_, err = fixed.Family([]string{"out", "p1=K"})
	assert.ErrorContains(t, err, "out cannot start with both N and K tokens")
}

// Every bundled model is exported with the states and edges it has, or refused.
func TestTheLibraryExportsToPNML(t *testing.T) {
	exported := 0
	for _, name := range models.Names() {
		file, data, _ := models.Read(name)
		model, err := verify.Read(file, data)
		require.NoError(t, err)
		set := map[string]int64{}
		for _, p := range model.Parameters() {
			set[p.Name] = min(max(p.Min, 2), p.Max)
		}
		want, err := verify.Explore(t.Context(), model, verify.Options{Set: set, MaxStates: 5000})
		if err != nil || !want.Complete {
			continue
		}
		text, _, err := model.Export(t.Context(), verify.ExportOptions{Format: "pnml", Set: set})
		if err != nil {
			assert.ErrorContains(t, err, "t-net", name)
			continue
		}
		exported++
		net, err := verify.Read(name+".pnml", text)
		require.NoError(t, err, name)
		got, err := verify.Explore(t.Context(), net, verify.Options{MaxStates: 5000})
		require.NoError(t, err, name)
		assert.Equal(t, []int64{want.States, want.Edges, want.Dead}, []int64{got.States, got.Edges, got.Dead}, name)
	}
	assert.Greater(t, exported, 20)
}

func TestAnExportedProgramKeepsItsVerdict(t *testing.T) {
	for guard, want := range map[string]verify.Verdict{"not busy": verify.Holds, "true": verify.Fails} {
		model, err := verify.Read("spin.prog", []byte("bool busy\nproc worker() is\nwhile true do\natomic\nawait "+guard+
			"\nbusy := true\nendatomic\ncs: busy := false\nendwhile\nendproc\nN of worker()\n"))
		require.NoError(t, err)
		text, _, err := model.Export(t.Context(), verify.ExportOptions{Format: "spec", Formulas: []string{"cs <= 1"}})
		require.NoError(t, err)
		exported, err := verify.Read("spin.spec", text)
		require.NoError(t, err)
		result, err := verify.Check(t.Context(), exported, "safety", verify.Options{})
		require.NoError(t, err)
		assert.Equal(t, want, result.Verdict, "%s", text)
	}
}

func TestADeclaredEncodingIsNotGuessed(t *testing.T) {
	model, err := verify.Read("pool.pnml", []byte(`<?xml version="1.0" encoding="ISO-8859-2"?>`+"<!-- \xb3\xb1cze -->"+poolPNML))
	require.NoError(t, err)
	assert.Empty(t, model.Notes)
}

// Forty switches have too many states to search, and too many predicates.
func TestReachabilityOnANetTooLargeToExplore(t *testing.T) {
	var text strings.Builder
	var pattern []string
	for i := range 40 {
		fmt.Fprintf(&text, `<place id="off%d"><initialMarking><text>1</text></initialMarking></place><place id="on%[1]d"/>
<transition id="t%[1]d"/><arc source="off%[1]d" target="t%[1]d"/><arc source="t%[1]d" target="on%[1]d"/>`, i)
		pattern = append(pattern, fmt.Sprintf("on%d = %d", i, i%3%2))
	}
	model, err := verify.Read("switches.pnml", []byte("<pnml><net>"+text.String()+"</net></pnml>"))
	require.NoError(t, err)
	for more, want := range map[string]verify.Verdict{"off1 = 0": verify.Holds, "off1 = 1": verify.Fails} {
		result, err := verify.Check(t.Context(), model, "EF ("+strings.Join(append(pattern, more), " and ")+")", verify.Options{MaxStates: 1000})
		require.NoError(t, err)
		assert.Equal(t, want, result.Verdict, more)
	}
}
