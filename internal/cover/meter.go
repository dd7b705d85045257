package cover

import (
	"context"
	"runtime"
	"sync"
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

// search looks for a verdict. It halts its meter if it finds none.
type search func(*system, *meter) finding

// race runs searches side by side. The winner is the one that needs least
// work, not least time, so the result does not depend on the scheduler: each
// goes on until it has done more work than one that has finished.
func race(ctx context.Context, s *system, limit int64, searches ...search) finding {
	shared := newMeter(ctx, limit).limit
	found := make([]finding, len(searches))
	var running sync.WaitGroup
	var finishing sync.Mutex
	for i, search := range searches {
		running.Go(func() {
			m := &meter{ctx: ctx, limit: shared}
			f := search(s, m)
			if m.used > limit {
				m.halted = outOfWork
			}
			if m.halted != "" {
				found[i] = finding{reason: m.halted, work: min(m.used, limit)}
				return
			}
			f.work = m.used
			found[i] = f
			finishing.Lock()
			defer finishing.Unlock()
			shared.Store(min(shared.Load(), m.used))
		})
	}
	running.Wait()
	best := found[0]
	for _, f := range found[1:] {
		switch {
		case f.reason == "" && (best.reason != "" || f.work < best.work):
			best = f
		case f.reason != "" && best.reason != "":
			best.work = max(best.work, f.work)
		}
	}
	return best
}
