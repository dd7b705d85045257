package report

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/verify"
)

var anyN = Domain{{Name: "N", Min: 1, Max: guardnet.Unbounded}}

func from(n int64) verify.Range       { return verify.Range{From: n} }
func between(a, b int64) verify.Range { return verify.Range{From: a, To: &b} }

func every(step int64, r verify.Range) verify.Range {
	r.Step = step
	return r
}

func headline(d Domain, r verify.Result) string { return string(r.Verdict) + d.qualify(&r) }

func TestRangesOfAFailure(t *testing.T) {
	type ranges = []verify.Range
	for want, r := range map[string]struct{ fails, holds ranges }{
		"fails for all N ≥ 1":                                {ranges{from(1)}, nil},
		"fails for N ≤ 2, holds for N ≥ 3":                   {ranges{between(1, 2)}, ranges{from(3)}},
		"fails for N ≥ 2, holds for N = 1":                   {ranges{from(2)}, ranges{between(1, 1)}},
		"fails for odd N, holds for even N":                  {ranges{every(2, from(1))}, ranges{every(2, from(2))}},
		"fails for odd N ≥ 3, holds for N = 1 and even N":    {ranges{every(2, from(3))}, ranges{between(1, 1), every(2, from(2))}},
		"fails for 2 ≤ N ≤ 4, holds for N = 1 and N ≥ 5":     {ranges{between(2, 4)}, ranges{between(1, 1), from(5)}},
		"fails for N = 2, 5, undecided for other N":          {ranges{between(2, 2), between(5, 5)}, nil},
		"fails for N ≥ 500, undecided for other N":           {ranges{from(500)}, nil},
		"fails for N = 3, 6, 9, …, undecided for other N":    {ranges{every(3, from(3))}, nil},
		"fails for N = 1, 3, 5, 7, undecided for other N":    {ranges{every(2, between(1, 7))}, nil},
		"fails for N = 1, 3, 5, …, 9, undecided for other N": {ranges{every(2, between(1, 10))}, nil},
	} {
		result := verify.Result{Verdict: verify.Fails, Scope: "all N ≥ 1", Parameter: "N", Fails: r.fails, Holds: r.holds}
		assert.Equal(t, want, headline(anyN, result))
	}
}

func TestScopeOfAVerdict(t *testing.T) {
	twoFree := Domain{anyN[0], {Name: "K", Max: guardnet.Unbounded}}
	smallest := &verify.Counterexample{Parameters: map[string]int64{"N": 2, "K": 1}}
	for want, c := range map[string]struct {
		domain Domain
		result verify.Result
	}{
		"holds":                               {nil, verify.Result{Verdict: verify.Holds}},
		"holds for all N ≥ 1 (weak fairness)": {anyN, verify.Result{Verdict: verify.Holds, Scope: "all N ≥ 1", Fairness: "weak"}},
		"fails for N = 8": {
			NewDomain(anyN, map[string]int64{"N": 8}),
			verify.Result{Verdict: verify.Fails, Scope: "N = 8", Parameter: "N", Fails: []verify.Range{between(8, 8)}},
		},
		"fails for N = 2, K = 1": {twoFree, verify.Result{Verdict: verify.Fails, Scope: "all N ≥ 1, K ≥ 0", Counterexample: smallest}},
		"unknown":                {anyN, verify.Result{Verdict: verify.Unknown, Scope: "all N ≥ 1", Parameter: "N"}},
		"unknown, proved only for N ≤ 7": {
			anyN, verify.Result{Verdict: verify.Unknown, Scope: "all N ≥ 1", Parameter: "N", Holds: []verify.Range{between(1, 7)}},
		},
	} {
		assert.Equal(t, want, headline(c.domain, c.result))
	}
}

func TestCoversAgreesWithTryingEveryValue(t *testing.T) {
	anyRange := rapid.Custom(func(t *rapid.T) verify.Range {
		r := every(rapid.Int64Range(0, 3).Draw(t, "step"), from(rapid.Int64Range(0, 6).Draw(t, "from")))
		if rapid.Bool().Draw(t, "bounded") {
			r.To = new(r.From + rapid.Int64Range(0, 9).Draw(t, "length"))
		}
		return r
	})
	rapid.Check(t, func(t *rapid.T) {
		ranges := rapid.SliceOfN(anyRange, 0, 5).Draw(t, "ranges")
		p := guardnet.Param{Min: rapid.Int64Range(0, 5).Draw(t, "min"), Max: rapid.SampledFrom([]int64{7, guardnet.Unbounded}).Draw(t, "max")}
		want := true
		for n := p.Min; n <= min(p.Max, 50); n++ {
			want = want && slices.ContainsFunc(ranges, func(r verify.Range) bool { return r.Contains(n) })
		}
		assert.Equal(t, want, covers(p, ranges))
	})
}

func TestNumber(t *testing.T) {
	for n, want := range map[int]string{0: "0", 999: "999", 1000: "1,000", -123456: "-123,456", 1914784: "1,914,784"} {
		assert.Equal(t, want, Number(n))
	}
}

func TestExcludedValuesAreNeitherUndecidedNorShown(t *testing.T) {
	r := verify.Result{
		Verdict: verify.Fails, Parameter: "N", Excluded: []verify.Range{between(1, 3), between(6, 6), from(8)},
		Holds: []verify.Range{between(4, 5)}, Fails: []verify.Range{between(7, 7)},
	}
	assert.Equal(t, "fails for N = 7, holds for 4 ≤ N ≤ 5", headline(anyN, r))
	page := (&Page{Domain: anyN, Results: []verify.Result{r}}).HTML()
	assert.Contains(t, page, "holds for N = 4")
	for _, absent := range []string{"for N = 1", "for N = 6", "for N = 8", "…</span>"} {
		assert.NotContains(t, page, absent)
	}
}
