package cover

import (
	"context"
	"slices"
)

// shorteningWork is what the search for a shorter run may take.
const shorteningWork = WorkPerSecond / 200

// leastWork is what the search for smaller parameters may take: about as much
// as the verdict took, and a little more for the sake of small nets.
func leastWork(s *system, f finding) int64 {
	return WorkPerSecond/100 + 2*f.work + min(2000*int64(s.size()), WorkPerSecond/3)
}

// lower looks for a counterexample with smaller parameters, one parameter at a
// time, and reports whether none is left.
func lower(ctx context.Context, s *system, f finding, work int64, searches []search) (finding, bool) {
	for p := range s.params() {
		// The net is safe when p is below safeBelow and no other is greater.
		for safeBelow := s.vars[p].min; safeBelow < f.values[p]; {
			if work <= 0 {
				return f, false
			}
			most := slices.Clone(f.values)
			most[p] = min(safeBelow+(most[p]-1-safeBelow)/2, 2*safeBelow+1)
			smaller := decide(ctx, s.capped(most), work, searches)
			work -= smaller.work
			switch {
			case smaller.reason != "":
				return f, false
			case smaller.safe:
				safeBelow = most[p] + 1
			default:
				f = smaller
			}
		}
	}
	return f, true
}

// isUpward reports that more of a parameter never keeps a target out of reach.
func (s *system) isUpward() bool {
	_, isExact := s.sliced()
	for p := range s.params() {
		if isExact[p] && s.vars[p].min < s.vars[p].max {
			return false
		}
	}
	return true
}

// shorten returns a shorter run than f, if a brief search finds one.
func shorten(ctx context.Context, s *system, f finding) finding {
	brief := decide(ctx, s.capped(f.values), shorteningWork, []search{searchByDepth})
	if brief.reason != "" || brief.safe || len(brief.firings) >= len(f.firings) {
		return f
	}
	return brief
}
