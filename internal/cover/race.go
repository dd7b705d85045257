package cover

import (
	"context"
	"sync"
)

// search looks for a verdict. It halts its meter if it finds none.
type search func(*system, *meter) finding

// race runs searches side by side. The winner is the one that needs least
// work, not least time, so the result does not depend on the scheduler: each
// goes on until it has done more work than one that has finished.
func race(ctx context.Context, s *system, work int64, searches []search) finding {
	limit := newMeter(ctx, work).limit
	found := make([]finding, len(searches))
	var running sync.WaitGroup
	var finishing sync.Mutex
	for i, search := range searches {
		running.Go(func() {
			m := &meter{ctx: ctx, limit: limit}
			if found[i] = search(s, m); m.halted != "" {
				found[i] = finding{reason: m.halted}
			}
			found[i].work = m.used
			finishing.Lock()
			defer finishing.Unlock()
			switch m.halted {
			case "":
				limit.Store(min(limit.Load(), m.used))
			case tooLong: // the net is unsafe, and a short run is unlikely
				limit.Store(min(limit.Load(), m.used+WorkPerSecond))
			}
		})
	}
	running.Wait()
	return winner(found, limit.Load())
}

// winner ignores whatever a search happened to find beyond the limit. That
// leaves of the verdicts only those that took least work.
func winner(found []finding, limit int64) finding {
	var best finding
	for i, f := range found {
		if f.work > limit {
			f = finding{reason: outOfWork, work: limit}
		}
		if f.reason == "" {
			return f
		}
		if i == 0 || f.reason == tooLong {
			best = f
		}
	}
	return best
}
