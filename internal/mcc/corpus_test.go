//go:build unix

package mcc_test

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/internal/nettest"
	"github.com/symcheck/symcheck/verify"
)

// quickStates is the size of the largest net that is run unless SYMCHECK_WHOLE is set.
const quickStates = 20_000

// TestCorpus holds the counts and verdicts to the contest's published ones. The
// whole run prints the table of docs/benchmarks.md.
func TestCorpus(t *testing.T) {
	corpus, whole := nettest.Corpus(t), os.Getenv("SYMCHECK_WHOLE") != ""
	table := "| Net | States | Edges | Explore (CPU) | Verdicts that match | Check (CPU) |\n|---|--:|--:|--:|--:|--:|\n"
	var total outcome
	for _, row := range readTable(t, filepath.Join(corpus, "mcc", "expected.tsv")) {
		if states, _ := strconv.Atoi(row[2]); states > quickStates && !whole {
			continue
		}
		t.Run(row[0], func(t *testing.T) {
			o := runInstance(t, filepath.Join(corpus, "mcc", row[0]), row)
			table += o.row(row[0])
			t.Log(o.row(row[0]))
			total = outcome{total.states + o.states, total.edges + o.edges, total.matched + o.matched,
				total.formulas + o.formulas, total.exploring + o.exploring, total.checking + o.checking}
		})
	}
	if whole {
		fmt.Print(table, total.row("All"))
	}
}

type outcome struct {
	states, edges       int64
	matched, formulas   int
	exploring, checking time.Duration
}

func (o outcome) row(name string) string {
	return fmt.Sprintf("| %s | %d | %d | %.2f s | %d of %d | %.2f s |\n",
		name, o.states, o.edges, o.exploring.Seconds(), o.matched, o.formulas, o.checking.Seconds())
}

func runInstance(t *testing.T, folder string, expected []string) (o outcome) {
	load := func() *verify.Model {
		model, err := verify.Load(filepath.Join(folder, "model.pnml"))
		require.NoError(t, err)
		return model
	}
	start := cpuTime(t)
	space, err := verify.Explore(t.Context(), load(), verify.Options{})
	require.NoError(t, err)
	o.states, o.edges, o.exploring = space.States, space.Edges, cpuTime(t)-start
	assert.True(t, space.Complete, space.Reason)
	assert.Equal(t, expected[2:], strings.Fields(strings.ToUpper(fmt.Sprint(space.States, space.Edges, space.Dead > 0))))

	runtime.GC() // so that one graph is held at a time
	start = cpuTime(t)
	verdicts := checkAll(t, load(), folder)
	o.checking = cpuTime(t) - start
	for _, row := range readTable(t, filepath.Join(folder, "verdicts.tsv")) {
		want := map[string]verify.Verdict{"TRUE": verify.Holds, "FALSE": verify.Fails}[row[1]]
		if o.formulas++; assert.Equal(t, want, verdicts[row[0]], row[0]) {
			o.matched++
		}
	}
	return o
}

func checkAll(t *testing.T, model *verify.Model, folder string) map[string]verify.Verdict {
	files, err := filepath.Glob(filepath.Join(folder, "*.xml"))
	require.NoError(t, err)
	verdicts := map[string]verify.Verdict{}
	for _, file := range files {
		properties, err := model.ContestProperties(file)
		require.NoError(t, err)
		for _, property := range properties {
			result, err := verify.CheckProperty(t.Context(), model, property, verify.Options{})
			require.NoError(t, err, property.Name)
			verdicts[result.Name] = result.Verdict
		}
	}
	return verdicts
}

// readTable returns the rows below the header of a file with tabs between values.
func readTable(t *testing.T, path string) [][]string {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	reader := csv.NewReader(strings.NewReader(string(data)))
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	require.NoError(t, err)
	require.Greater(t, len(rows), 1, path)
	return rows[1:]
}

func cpuTime(t *testing.T) time.Duration {
	var usage syscall.Rusage
	require.NoError(t, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
