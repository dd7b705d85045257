// Package budget turns limits on time and memory into a context, whose cause
// says which of them ran out.
package budget

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// DefaultMemory is the limit, in bytes, where none is given. It does not
// depend on the machine, so that neither does a verdict.
const DefaultMemory = 4 << 30

// pollInterval is short enough that little can be allocated between two looks.
const pollInterval = 10 * time.Millisecond

// TimeError is the cause of a context whose time ran out.
type TimeError struct{ Limit time.Duration }

func (e TimeError) Error() string { return fmt.Sprintf("the time limit of %v was reached", e.Limit) }

// MemoryError is the cause of a context whose memory ran out.
type MemoryError struct{ Limit int64 }

func (e MemoryError) Error() string {
	return "the memory limit of " + FormatBytes(e.Limit) + " was reached"
}

// Within returns a context that ends when timeout has passed, or when the
// whole process holds more than maxMemory bytes. A zero timeout is no bound,
// and a zero maxMemory is DefaultMemory. The caller must call stop.
func Within(parent context.Context, timeout time.Duration, maxMemory int64) (ctx context.Context, stop func()) {
	if maxMemory <= 0 {
		maxMemory = DefaultMemory
	}
	ctx, cancel := context.WithCancelCause(parent)
	guard := &memoryGuard{limit: maxMemory, cancel: cancel}
	ctx = context.WithValue(ctx, guardKey{}, guard)
	go guard.watch(ctx)
	if timeout <= 0 {
		return ctx, func() { cancel(nil) }
	}
	ctx, cancelTimer := context.WithTimeoutCause(ctx, timeout, TimeError{timeout})
	return ctx, func() { cancelTimer(); cancel(nil) }
}

// Reserve reports whether bytes more fit in the memory limit of ctx, and ends
// ctx if they do not. Call it before one large allocation, such as doubling a
// table, which would overshoot the limit before anyone looks.
func Reserve(ctx context.Context, bytes int64) bool {
	guard, ok := ctx.Value(guardKey{}).(*memoryGuard)
	return !ok || guard.admits(bytes)
}

// Reason says why ctx has ended, as "the time limit of 1m0s was reached". It
// is empty if ctx has not.
func Reason(ctx context.Context) string {
	switch cause := context.Cause(ctx); {
	case cause == nil:
		return ""
	case errors.Is(cause, context.Canceled):
		return "the run was interrupted"
	case errors.Is(cause, context.DeadlineExceeded):
		return "the deadline was reached"
	default:
		return cause.Error()
	}
}

// Hint says how to lift the limit that ended ctx. It is empty if none did.
func Hint(ctx context.Context) string {
	switch context.Cause(ctx).(type) {
	case TimeError:
		return "allow more time with --timeout"
	case MemoryError:
		return "allow more memory with --max-memory"
	}
	return ""
}

// Memory returns the bytes that the process holds from the operating system.
func Memory() int64 {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}

type guardKey struct{}

type memoryGuard struct {
	limit  int64
	cancel context.CancelCauseFunc
}

func (g *memoryGuard) watch(ctx context.Context) {
	ticker := time.NewTicker(pollInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			g.admits(0)
		}
	}
}

func (g *memoryGuard) admits(bytes int64) bool {
	if bytes <= g.limit-Memory() {
		return true
	}
	// Garbage does not count. But a collection must win back a good share,
	// or the run would go on doing little else.
	debug.FreeOSMemory()
	if bytes <= g.limit-g.limit/16-Memory() {
		return true
	}
	g.cancel(MemoryError{g.limit})
	return false
}
