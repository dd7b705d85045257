package concrete_test

import (
	"fmt"
	"testing"

	"github.com/symcheck/symcheck/concrete"
)

func BenchmarkExplore(b *testing.B) {
	for _, c := range []struct {
		net      *concrete.Net
		values   []int64
		noReduce bool
	}{
		{bundled(b, "lamport"), []int64{4}, false},
		{bundled(b, "lamport"), []int64{4}, true},
		{bundled(b, "server"), []int64{3, 3}, false},
		{bundled(b, "leap-year"), []int64{3, 4}, false},
		{morris(b), []int64{100}, false},
		{morris(b), []int64{9}, true},
	} {
		b.Run(fmt.Sprintf("%s%v/reduce=%t", c.net.Names().Name, c.values, !c.noReduce), func(b *testing.B) {
			var g *concrete.Graph
			b.ReportAllocs()
			for b.Loop() {
				g = explore(b, c.net, concrete.Options{NoReduce: c.noReduce}, c.values...)
			}
			b.ReportMetric(float64(g.States()), "states")
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*g.EdgeCount()), "ns/edge")
		})
	}
}
