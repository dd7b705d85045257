//go:build unix

package canon

import (
	"fmt"
	"math/rand/v2"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	require.NoError(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkGrowth reports the CPU time of one form, and that over p².
func BenchmarkGrowth(b *testing.B) {
	for _, family := range families {
		for _, size := range []int{456, 900, 1800} {
			b.Run(fmt.Sprintf("%s/p=%d", family.name, size), func(b *testing.B) {
				s, l := member(family.fill, size).shuffled(rand.New(rand.NewPCG(5, 5))), new(Labeller)
				s.number(l) // to warm it up
				start := cpuTime(b)
				for b.Loop() {
					s.number(l)
				}
				each := float64(cpuTime(b)-start) / float64(b.N)
				b.ReportMetric(each/1e6, "cpu-ms")
				b.ReportMetric(each/float64(size*size), "cpu-ns/p²")
			})
		}
	}
}
