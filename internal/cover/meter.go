package cover

import (
	"context"
	"runtime"
	"sync/atomic"

	"github.com/symcheck/symcheck/internal/checked"
)

// pollEvery is the work between two looks at the context and the limit.
const pollEvery = 20_000

// Why a search may end without a verdict.
const (
	outOfWork   = "the search reached its limit of work"
	outOfRoom   = "the search reached its limit of memory"
	interrupted = "the search was interrupted"
	tooLarge    = "a number is too large"
	tooLong     = "a run to a bad marking is too long to show"
	imprecise   = "the guards are beyond what the search can follow exactly"
)

// meter counts the work of one search and does its arithmetic. Once it has
// halted, numbers mean nothing and whatever the search finds is discarded.
type meter struct {
	ctx        context.Context
	limit      *atomic.Int64
	used, next int64
	halted     string // the reason
}

func newMeter(ctx context.Context, limit int64) *meter {
	m := &meter{ctx: ctx, limit: new(atomic.Int64)}
	m.limit.Store(limit)
	return m
}

// spend records work and reports whether the search may go on.
func (m *meter) spend(work int) bool {
	if m.used += int64(work); m.used >= m.next {
		m.poll()
	}
	return m.halted == ""
}

func (m *meter) poll() {
	m.next = m.used + pollEvery
	switch {
	case m.ctx.Err() != nil:
		m.halt(interrupted)
	case m.used > m.limit.Load():
		m.halt(outOfWork)
	default:
		runtime.Gosched() // searches that share a processor advance together
	}
}

func (m *meter) halt(reason string) {
	if m.halted == "" {
		m.halted = reason
	}
}

// fit returns n, or halts if it is beyond ±largest.
func (m *meter) fit(n int64) int64 {
	if n > largest || n < -largest {
		m.halt(tooLarge)
		return 1
	}
	return n
}

// add adds two numbers that fit.
func (m *meter) add(a, b int64) int64 { return m.fit(a + b) }

// mulAdd returns a + b*c.
func (m *meter) mulAdd(a, b, c int64) int64 {
	n, ok := checked.MulAdd(a, b, c)
	if !ok {
		n = omega
	}
	return m.fit(n)
}
