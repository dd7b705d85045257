package engine

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/internal/label"
)

func TestLedgerAgreesWithAPlainTable(t *testing.T) {
	const horizon = 200
	r := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		l, table := newLedger([]Span{{2, Endless, 1}}), make([]label.Truth, horizon)
		table[0], table[1] = excluded, excluded
		for range r.IntN(8) {
			span, truth := Span{r.Int64N(20), Endless, 1 + r.Int64N(4)}, label.Truth(1+r.IntN(2))
			if r.IntN(3) > 0 {
				span.To = span.From + r.Int64N(12)
			}
			changed := false
			for size := range table {
				if span.has(int64(size)) && table[size] == label.Unknown {
					table[size], changed = truth, true
				}
			}
			require.Equal(t, changed, l.record(span, truth))
		}
		for _, truth := range []label.Truth{label.Unknown, label.True, label.False} {
			first, found := l.first(truth)
			require.Equal(t, slices.Contains(table, truth), found)
			require.True(t, !found || int(first) == slices.Index(table, truth))
			spans := l.spans(truth)
			for size, want := range table {
				holding := slices.DeleteFunc(slices.Clone(spans), func(s Span) bool { return !s.has(int64(size)) })
				if len(holding) > 1 || (len(holding) == 1) != (want == truth) {
					t.Fatalf("%v lists size %d wrongly", spans, size)
				}
			}
		}
	}
}

func TestSmallSizesJoinAPeriodicTail(t *testing.T) {
	l := newLedger([]Span{{1, Endless, 1}})
	for size := range int64(4) {
		l.record(Span{size, size, 1}, label.Truth(1+size%2))
	}
	l.record(Span{5, Endless, 2}, label.False)
	l.record(Span{4, Endless, 2}, label.True)
	require.Equal(t, []Span{{1, Endless, 2}}, l.spans(label.False))
	require.Equal(t, []Span{{2, Endless, 2}}, l.spans(label.True))
}

func TestLongPeriodicStretchesAreListedAsOne(t *testing.T) {
	const far = 1 << 50
	l := newLedger([]Span{{1, Endless, 1}})
	l.record(Span{1, far, 2}, label.False)
	l.record(Span{2, Endless, 2}, label.True)
	l.record(Span{far + 1, far + 1, 1}, label.False)
	l.record(Span{far + 3, far + 3, 1}, label.False)
	require.Equal(t, []Span{{2, Endless, 2}}, l.spans(label.True))
	require.Equal(t, []Span{{1, far + 3, 2}}, l.spans(label.False))
}
