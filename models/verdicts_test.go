package models_test

import (
	"cmp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/verify"
)

// requireExpectedVerdicts reads a net and checks each property for all sizes.
func requireExpectedVerdicts(t testing.TB, m bundledNet) {
	model, err := verify.Read(m.file, m.data)
	require.NoError(t, err)
	properties, err := model.Properties(verify.Options{})
	require.NoError(t, err)
	require.Len(t, properties, len(m.net.Properties))
	for i, property := range properties {
		result, err := verify.CheckProperty(t.Context(), model, property, verify.Options{})
		require.NoError(t, err)
		want := verify.Verdict(cmp.Or(m.net.Properties[i].Expect, "holds"))
		require.Equal(t, want, result.Verdict, "%s: %s", property.Name, result.Reason)
		require.Empty(t, result.Warnings, property.Name)
	}
}

func TestExpectedVerdictsForAllSizes(t *testing.T) {
	for _, m := range guardedNets(t) {
		t.Run(m.net.Name, func(t *testing.T) { requireExpectedVerdicts(t, m) })
	}
}

// One iteration reads a model and decides all its properties for all sizes.
func BenchmarkLibrary(b *testing.B) {
	for _, m := range guardedNets(b) {
		b.Run(m.net.Name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				requireExpectedVerdicts(b, m)
			}
		})
	}
}
