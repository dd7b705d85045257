package engine

import (
	"fmt"
	"slices"

	"github.com/symcheck/symcheck/internal/coarse"
)

// stage is a precision in the order of refinement.
type stage struct {
	name string
	// after names a coarser stage. If that one outgrew its budget, so would this.
	after string
	// round is the first round in which the stage is tried.
	round int
	level coarse.Level
}

// share returns a stage's part of a round's effort. The elementary graph gets
// most, since it decides most of what a lean one cannot.
func (st stage) share(effort int64) int64 {
	if st.level == coarse.Elementary {
		return 4 * effort
	}
	return effort
}

// quickStages is how many stages are first tried on all the open sizes at once.
const quickStages = 6

// ladder returns the stages. The lean ones leave most states untracked, which
// is what keeps a net with many independent states from needing 2^n nodes.
func ladder(moduli []int64) []stage {
	lean := func(reach int, margin int64) coarse.Level {
		return coarse.Level{Reach: reach, Exact: 8, Margin: margin}
	}
	full := func(exact, margin, modulus int64) coarse.Level {
		return coarse.Level{Reach: coarse.Everywhere, States: true, Exact: exact, Margin: margin, Modulus: modulus, Sinks: modulus == 0}
	}
	related := func(level coarse.Level) coarse.Level {
		level.Relations = true
		return level
	}
	bounded := func(level coarse.Level) coarse.Level {
		level.Ceilings = true
		return level
	}
	tallied := func(level coarse.Level) coarse.Level {
		level.Tallies = true
		return level
	}
	stages := []stage{
		{"atoms", "", 0, lean(0, 0)},
		{"near", "atoms", 0, lean(1, 0)},
		{"guards", "near", 0, lean(coarse.Everywhere, 0)},
		{"related guards", "atoms", 0, related(lean(coarse.Everywhere, 0))},
		{"elementary", "guards", 0, coarse.Elementary},
		{"related", "related guards", 0, related(coarse.Elementary)},
		{"sinks", "elementary", 0, full(8, 0, 0)},
		{"lean tallies", "guards", 1, tallied(lean(coarse.Everywhere, 0))},
		{"tallies", "sinks", 1, tallied(full(8, 0, 0))},
		{"related tallies", "related", 2, related(tallied(full(8, 0, 0)))},
		{"ceilings", "related", 1, bounded(coarse.Elementary)},
		{"lean ceilings", "related guards", 2, bounded(lean(coarse.Everywhere, 0))},
		{"+1", "sinks", 0, full(16, 1, 0)},
		{"near +1", "near", 1, lean(1, 1)},
		{"guards +1", "guards", 1, lean(coarse.Everywhere, 1)},
		{"related +1", "related", 1, related(full(16, 1, 0))},
		{"mod 2", "elementary", 1, full(8, 0, 2)},
		{"+2", "+1", 1, full(32, 2, 0)},
		{"mod 3", "elementary", 1, full(8, 0, 3)},
		{"mod 2 +1", "mod 2", 1, full(16, 1, 2)},
		{"related mod 2", "related", 2, related(full(8, 0, 2))},
		{"related +2", "related +1", 2, related(full(32, 2, 0))},
		{"ceilings +1", "ceilings", 3, bounded(full(16, 1, 0))},
		{"+4", "+2", 2, full(128, 4, 0)},
		{"mod 4", "mod 2", 2, full(8, 0, 4)},
		{"mod 6", "mod 3", 2, full(8, 0, 6)},
		{"mod 5", "mod 3", 2, full(8, 0, 5)},
		{"mod 3 +1", "mod 3", 2, full(16, 1, 3)},
		{"mod 2 +3", "mod 2 +1", 3, full(32, 3, 2)},
		{"exact", "elementary", 3, full(4096, 0, 0)},
		{"+8", "+4", 3, full(4096, 8, 0)},
		{"+24", "+8", 4, full(4096, 24, 0)},
	}
	for _, m := range moduli {
		stages = append(stages, stage{fmt.Sprint("guessed mod ", m), "elementary", 1, full(maxModulus, 0, m)})
	}
	return stages
}

// maxModulus is the greatest modulus that is guessed.
const maxModulus = 64

// moduli guesses what the answer may depend on the size modulo: the period of
// the sizes decided so far, and the numbers in which the net moves tokens.
func (s *search) moduli() []int64 {
	var moduli []int64
	if period := s.ledger.period(); period > 1 {
		moduli = append(moduli, period)
	}
	guess := func(m int64) {
		// The ladder has the smaller ones anyway.
		if m > 6 && m <= maxModulus && len(moduli) < 3 && !slices.Contains(moduli, m) {
			moduli = append(moduli, m)
		}
	}
	for _, place := range s.Net.Places {
		if place.Domain != nil && place.Domain.Names == nil {
			guess(place.Domain.Max - place.Domain.Min + 1)
		}
	}
	for _, column := range s.system.Columns {
		for _, t := range column {
			guess(-t.Coef)
		}
	}
	return moduli
}
