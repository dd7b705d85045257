package main

import (
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// cost adds up whole runs of the binary.
type cost struct {
	wall, cpu time.Duration
	peakKB    int64
}

func (c *cost) run(b *testing.B, binary string, args ...string) {
	command := exec.Command(binary, args...)
	start := time.Now()
	require.NoError(b, command.Run())
	c.wall += time.Since(start)
	c.cpu += command.ProcessState.UserTime() + command.ProcessState.SystemTime()
	c.peakKB = max(c.peakKB, int64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss))
}

// BenchmarkMorrisAgainstVersion compares the proof of Morris's three properties
// with a run that only starts and stops. Linux counts this process's memory
// towards a child's peak, so that figure is an upper bound.
func BenchmarkMorrisAgainstVersion(b *testing.B) {
	binary := filepath.Join(b.TempDir(), "symcheck")
	output, err := exec.Command("go", "build", "-o", binary, ".").CombinedOutput()
	require.NoError(b, err, "%s", output)
	var version, morris cost
	for b.Loop() {
		version.run(b, binary, "--version")
		morris.run(b, binary, "morris.yaml")
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(version.wall.Seconds()*1000/float64(b.N), "version-ms")
	b.ReportMetric(morris.wall.Seconds()*1000/float64(b.N), "morris-ms")
	b.ReportMetric(morris.wall.Seconds()/version.wall.Seconds(), "wall-ratio")
	b.ReportMetric(morris.cpu.Seconds()/version.cpu.Seconds(), "cpu-ratio")
	b.ReportMetric(float64(morris.peakKB)/1024, "peak-MB")
}
