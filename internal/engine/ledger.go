package engine

import (
	"cmp"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/label"
)

// Endless is the To of a Span without an upper end.
const Endless = guardnet.Unbounded

// Span is the sizes From, From+Step, … up to To.
type Span struct{ From, To, Step int64 }

func (s Span) has(size int64) bool {
	return s.From <= size && size <= s.To && (size-s.From)%s.Step == 0
}

// excluded marks, beside the truth values, the sizes that are not allowed.
const excluded label.Truth = 255

// ledger records what is known of each size.
type ledger struct {
	// segments cover the sizes from 0 on, in order. Each lasts until the next begins.
	segments []segment
}

// segment gives size n the truth pattern[n mod len(pattern)].
type segment struct {
	from    int64
	pattern []label.Truth
}

func (s segment) at(size int64) label.Truth { return s.pattern[size%int64(len(s.pattern))] }

func newLedger(allowed []Span) ledger {
	l := ledger{[]segment{{0, []label.Truth{excluded}}}}
	for _, span := range allowed {
		l.replace(span, excluded, label.Unknown)
	}
	return l
}

// record notes the truth of the open sizes in a span, and reports whether there were any.
func (l *ledger) record(span Span, truth label.Truth) bool {
	return l.replace(span, label.Unknown, truth)
}

func (l *ledger) replace(span Span, old, truth label.Truth) (changed bool) {
	if span.From > span.To {
		return false
	}
	l.splitAt(span.From)
	if span.To != Endless {
		l.splitAt(span.To + 1)
	}
	for i := range l.segments {
		s := &l.segments[i]
		if s.from < span.From || s.from > span.To {
			continue
		}
		period := int64(len(s.pattern))
		period *= span.Step / checked.GCD(period, span.Step)
		pattern := make([]label.Truth, period)
		for r := range period {
			size := s.from + checked.Mod(r-s.from, period)
			if pattern[r] = s.at(r); pattern[r] == old && (size-span.From)%span.Step == 0 {
				pattern[r], changed = truth, changed || size <= l.end(i)
			}
		}
		s.pattern = shortest(pattern)
	}
	l.segments = slices.CompactFunc(l.segments, func(a, b segment) bool { return slices.Equal(a.pattern, b.pattern) })
	return changed
}

func shortest(pattern []label.Truth) []label.Truth {
	for period := 1; ; period++ {
		if len(pattern)%period == 0 && slices.Equal(pattern[period:], pattern[:len(pattern)-period]) {
			return pattern[:period]
		}
	}
}

func (l *ledger) indexOf(size int64) int {
	i, found := slices.BinarySearchFunc(l.segments, size, func(s segment, n int64) int { return cmp.Compare(s.from, n) })
	if !found {
		i--
	}
	return i
}

func (l *ledger) splitAt(size int64) {
	if i := l.indexOf(size); l.segments[i].from != size {
		l.segments = slices.Insert(l.segments, i+1, segment{size, l.segments[i].pattern})
	}
}

// end returns the last size of segment i.
func (l *ledger) end(i int) int64 {
	if i+1 == len(l.segments) {
		return Endless
	}
	return l.segments[i+1].from - 1
}

func (l *ledger) at(size int64) label.Truth { return l.segments[l.indexOf(size)].at(size) }

// first returns the least size with the given truth.
func (l *ledger) first(truth label.Truth) (int64, bool) { return l.next(0, truth) }

// next returns the least size from the given one on that has the given truth.
func (l *ledger) next(from int64, truth label.Truth) (int64, bool) {
	for i := l.indexOf(from); i < len(l.segments); i++ {
		s := l.segments[i]
		start := max(from, s.from)
		for size := start; size <= l.end(i) && size < start+int64(len(s.pattern)); size++ {
			if s.at(size) == truth {
				return size, true
			}
		}
	}
	return 0, false
}

// gap returns the first stretch from the given size on that holds open sizes.
func (l *ledger) gap(from int64) (Span, bool) {
	from, ok := l.next(from, label.Unknown)
	if !ok {
		return Span{}, false
	}
	i := l.indexOf(from)
	for i+1 < len(l.segments) && slices.Contains(l.segments[i+1].pattern, label.Unknown) {
		i++
	}
	return Span{from, l.end(i), 1}, true
}

// period returns the least period, repeated twice, of the sizes just below the first open one, or 0.
func (l *ledger) period() int64 {
	end, _ := l.first(label.Unknown)
	start := max(end-2*maxModulus, 0)
	var truths []label.Truth
	for size := start; size < end; size++ {
		truths = append(truths, l.at(size))
	}
	for period := 2; 2*period <= len(truths); period++ {
		last := truths[len(truths)-2*period:]
		if len(shortest(last)) == period && slices.Contains(last, label.False) {
			return int64(period)
		}
	}
	return 0
}

// spans lists the sizes with the given truth in as few spans as it readily can.
func (l *ledger) spans(truth label.Truth) []Span {
	rest := ledger{slices.Clone(l.segments)}
	var spans []Span
	// From the top down, so that a periodic tail takes in the small sizes that fit it.
	for {
		span, ok := rest.lastSpan(truth)
		if !ok {
			break
		}
		spans = append(spans, span)
		rest.replace(span, truth, excluded)
	}
	slices.SortFunc(spans, func(a, b Span) int { return cmp.Compare(a.From, b.From) })
	return joined(spans)
}

// joined adds to each of some sorted spans the later ones that continue it.
func joined(spans []Span) []Span {
	var out []Span
	for _, span := range spans {
		continued := func(s Span) bool {
			return s.To == span.From-s.Step && (span.Step == s.Step || span.From == span.To)
		}
		if i := slices.IndexFunc(out, continued); i >= 0 {
			out[i].To = span.To
		} else {
			out = append(out, span)
		}
	}
	return out
}

// lastSpan returns a span of sizes with the given truth, from the last segment that has any.
func (l *ledger) lastSpan(truth label.Truth) (Span, bool) {
	for i := len(l.segments) - 1; i >= 0; i-- {
		from, ok := l.next(l.segments[i].from, truth)
		if !ok {
			continue
		}
		mask := slices.Clone(l.segments[i].pattern)
		for r := range mask {
			if mask[r] != truth {
				mask[r] = excluded
			}
		}
		span := Span{from, l.end(i), int64(len(shortest(mask)))}
		if span.To != Endless {
			if span.To -= (span.To - from) % span.Step; span.To == from {
				span.Step = 1
			}
		}
		span.From = l.descend(span.From, span.Step, truth)
		return span, true
	}
	return Span{}, false
}

// descend goes down from a size in steps while the truth lasts, and returns where it ends.
func (l *ledger) descend(size, step int64, truth label.Truth) int64 {
	for size >= step {
		s := l.segments[l.indexOf(size-step)]
		steps := (size - s.from) / step
		// After as many steps as its pattern is long, a segment brings nothing new.
		for k := range min(steps, int64(len(s.pattern))) {
			if s.at(size-(k+1)*step) != truth {
				return size - k*step
			}
		}
		size -= steps * step
	}
	return size
}
