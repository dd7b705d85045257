package export_test

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/export"
	"github.com/symcheck/symcheck/internal/naive"
	"github.com/symcheck/symcheck/internal/nettest"
	"github.com/symcheck/symcheck/internal/randnet"
)

var spinNets = flag.Uint64("spin.nets", 1, "random nets that Spin checks, each twice")

// verifier exports a request, builds Spin's verifier, and returns a way to run it.
func verifier(t *testing.T, r export.Request) func(args ...string) string {
	t.Helper()
	for _, tool := range []string{"spin", "cc"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("%s is not on PATH", tool)
		}
	}
	file, err := export.Promela(r)
	require.NoError(t, err)
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "net.pml"), file.Text, 0o600))
	run := func(program string, args ...string) string {
		command := exec.CommandContext(t.Context(), program, args...)
		command.Dir = dir
		out, err := command.CombinedOutput()
		require.NoError(t, err, "%s\n%s", out, file.Text)
		return string(out)
	}
	run("spin", "-a", "net.pml")
	run("cc", "-w", "-o", "pan", "pan.c")
	return func(args ...string) string {
		return run(filepath.Join(dir, "pan"), append(args, "-w18", "-m100000")...)
	}
}

func morris(t *testing.T, n int64, formulas ...string) export.Request {
	return request(t, nettest.Text(t, "morris"), guardnet.Values{n}, formulas...)
}

func TestSpinCountsMorrissStates(t *testing.T) {
	out := verifier(t, morris(t, 8, "CS <= 1", "not deadlock"))()
	assert.Contains(t, out, "errors: 0")
	assert.Contains(t, out, " 181 states, stored")
	assert.Contains(t, out, " 294 transitions", "the 293 edges, and one into the initial state")
}

func TestSpinAgreesOnMorrissLiveness(t *testing.T) {
	pan := verifier(t, morris(t, 3, "X in Ask => AF X in CS", "X in Idle => AF X in CS", "not deadlock"))
	assert.Contains(t, pan("-a", "-N", "claim1"), "errors: 0")
	assert.Contains(t, pan("-a", "-N", "claim2"), "acceptance cycle")
	assert.Contains(t, pan("-a", "-N", "claim3"), "errors: 0")
}

func TestSpinAgreesOnRandomNets(t *testing.T) {
	for seed := range *spinNets {
		s := newSample(seed)
		out := verifier(t, s.Request)("-c0")
		assert.Contains(t, out, fmt.Sprintf(" %d states, stored", len(s.graph.States)), "seed %d", seed)
		assert.Equal(t, s.safe(), strings.Contains(out, "errors: 0"), "seed %d", seed)

		s.Properties, s.Insist = nil, true
		for next := uint64(0); len(s.Properties) < 6; next++ {
			f := randnet.Formula(seed<<32+next, s.Net, randnet.Comparisons)
			more := s.Request
			more.Properties = append(more.Properties, export.Property{Name: f.String(), Formula: f})
			if _, err := export.Promela(more); err == nil && f.Has(ctl.AF, ctl.AU) {
				s.Request = more
			}
		}
		pan := verifier(t, s.Request)
		for i, p := range s.Properties {
			holds := strings.Contains(pan("-a", "-N", fmt.Sprint("claim", i+1)), "errors: 0")
			assert.Equal(t, naive.Check(s.Net, s.values, p.Formula, naive.Options{MaxStates: 1e6}) == naive.True, holds, "seed %d: %s", seed, p.Name)
		}
	}
}
