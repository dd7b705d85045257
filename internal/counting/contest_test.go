package counting

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/guardnet/pnml"
	"github.com/symcheck/symcheck/internal/mcc"
	"github.com/symcheck/symcheck/internal/nettest"
)

// largeNets are the Model Checking Contest's largest place/transition nets in the corpus.
var largeNets = []string{
	"Dekker-PT-015", "FMS-PT-00005", "Kanban-PT-00005", "LamportFastMutEx-PT-4",
	"Peterson-PT-3", "RwMutex-PT-r0020w0010", "SharedMemory-PT-000010", "SwimmingPool-PT-02",
}

func contestNet(b *testing.B, name string) (*guardnet.Net, []mcc.Property) {
	corpus := nettest.Corpus(b)
	read := func(path string) []byte {
		data, err := os.ReadFile(path)
		require.NoError(b, err)
		return data
	}
	document, err := pnml.Read(name, read(filepath.Join(corpus, "mcc", name, "model.pnml")))
	require.NoError(b, err)
	files, err := filepath.Glob(filepath.Join(corpus, "mcc", name, "*.xml"))
	require.NoError(b, err)
	var all []mcc.Property
	for _, file := range files {
		properties, err := mcc.Read(file, read(file), document)
		require.NoError(b, err)
		all = append(all, properties...)
	}
	return document.Net, all
}

func surveyed(b *testing.B, net *guardnet.Net) *Space {
	s, err := NewSpace(net, nil, guardnet.NoClass, nil)
	require.NoError(b, err)
	require.NoError(b, s.Survey(b.Context(), Limits{}).Err)
	return s
}

func BenchmarkContestStates(b *testing.B) {
	for _, name := range largeNets {
		b.Run(name, func(b *testing.B) {
			net, _ := contestNet(b, name)
			b.ReportAllocs()
			edges := 0
			for b.Loop() {
				edges += surveyed(b, net).graph.EdgeCount()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(edges), "ns/edge")
		})
	}
}

func BenchmarkContestFormulas(b *testing.B) {
	for _, name := range largeNets {
		b.Run(name, func(b *testing.B) {
			net, properties := contestNet(b, name)
			s := surveyed(b, net)
			for b.Loop() {
				for _, property := range properties {
					require.NoError(b, s.Check(b.Context(), Query{Formula: property.Formula}).Err)
				}
			}
		})
	}
}
