package concrete_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// cost is what a process took.
type cost struct {
	wall, cpu time.Duration
	bytes     int64
}

// measure runs a command, whose output must contain some text.
func measure(b *testing.B, dir, want string, command ...string) cost {
	process := exec.Command(command[0], command[1:]...)
	process.Dir = dir
	start := time.Now()
	output, err := process.CombinedOutput()
	wall := time.Since(start)
	require.NoError(b, err, "%s\n%s", command, output)
	require.Contains(b, string(output), want)
	state := process.ProcessState
	return cost{wall, state.UserTime() + state.SystemTime(), state.SysUsage().(*syscall.Rusage).Maxrss << 10}
}

// prepare skips unless the tools are installed, and then runs some commands in
// dir, where it has put the peers' models.
func prepare(b *testing.B, dir string, commands ...string) {
	for _, name := range []string{"lamport.m", "lamport.pml"} {
		model, err := os.ReadFile(filepath.Join("testdata", name))
		require.NoError(b, err)
		model = bytes.Replace(model, []byte("const N: 3;"), []byte("const N: 4;"), 1)
		require.NoError(b, os.WriteFile(filepath.Join(dir, name), model, 0o644))
	}
	for _, command := range commands {
		words := strings.Fields(command)
		if _, err := exec.LookPath(words[0]); err != nil {
			b.Skipf("%s is not on PATH", words[0])
		}
		measure(b, dir, "", words...)
	}
}

// race runs two commands in turn, and reports the fastest run of each.
func race(b *testing.B, peerName string, ours, peer func() cost) {
	best := func(a, b cost) cost {
		if a.wall == 0 {
			return b
		}
		return cost{min(a.wall, b.wall), min(a.cpu, b.cpu), min(a.bytes, b.bytes)}
	}
	var we, they cost
	for b.Loop() {
		if we = best(we, ours()); peer != nil {
			they = best(they, peer())
		}
	}
	report := func(prefix string, c cost) {
		b.ReportMetric(c.wall.Seconds(), prefix+"s")
		b.ReportMetric(c.cpu.Seconds(), prefix+"cpu-s")
		b.ReportMetric(float64(c.bytes>>20), prefix+"MiB")
	}
	b.ReportMetric(0, "ns/op")
	if report("", we); peer != nil {
		report(peerName+"-", they)
		b.ReportMetric(they.wall.Seconds()/we.wall.Seconds(), "x-faster")
		b.ReportMetric(they.cpu.Seconds()/we.cpu.Seconds(), "x-less-cpu")
	}
}

// BenchmarkPeers times whole processes on Lamport's algorithm. The peers' time
// to generate and compile their verifiers is not counted.
func BenchmarkPeers(b *testing.B) {
	dir := b.TempDir()
	symcheck := filepath.Join(dir, "symcheck")
	measure(b, "..", "", "go", "build", "-o", symcheck, "./cmd/symcheck")
	ours := func(b *testing.B, states, edges int, flags ...string) func() cost {
		want := fmt.Sprintf("\"states\": %d,\n  \"edges\": %d,", states, edges)
		return func() cost {
			return measure(b, dir, want, append([]string{symcheck, "explore", "lamport", "--json"}, flags...)...)
		}
	}
	b.Run("N=4/reduced/rumur", func(b *testing.B) {
		prepare(b, dir, "rumur --threads 2 --symmetry-reduction exhaustive --output rumur.c lamport.m",
			"cc -std=c11 -O3 -march=native -o rumur rumur.c -lpthread -latomic")
		race(b, "rumur", ours(b, 83_235, 383_030, "--n=4"), func() cost { return measure(b, dir, "83235 states", "./rumur") })
	})
	b.Run("N=4/unreduced/spin", func(b *testing.B) {
		prepare(b, dir, "spin -DN=4 -a lamport.pml", "cc -O3 -march=native -DSAFETY -DNOREDUCE -DNOFAIR -DNOBOUNDCHECK -o pan pan.c")
		race(b, "spin", ours(b, 1_914_784, 9_046_048, "--n=4", "--no-reduce"),
			func() cost { return measure(b, dir, "1914784 states, stored", "./pan", "-m260000", "-w22", "-n") })
	})
	b.Run("N=5/reduced", func(b *testing.B) { race(b, "", ours(b, 4_576_435, 34_929_229, "--n=5"), nil) })
}
