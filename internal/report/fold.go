package report

import (
	"fmt"
	"slices"

	"github.com/symcheck/symcheck/verify"
)

const (
	// shortRun is the most steps that are shown without any folding.
	shortRun = 40
	// longestPeriod is the longest sequence whose repetitions are folded.
	longestPeriod = 16
	// leastFolded is the fewest steps worth a row that stands for them.
	leastFolded = 6
	// mostRows bounds the rows of the stem, and those of the loop.
	mostRows = 120
)

// row is steps[from:to] of a counterexample: one step, or a fold of many.
type row struct {
	from, to int
	// period is the length of the sequence that a fold repeats, 0 if it
	// follows no pattern.
	period int
}

func (r row) folded() bool { return r.to-r.from > 1 }

// fold returns the rows of a run. None spans the start of the loop.
func fold(c *verify.Counterexample) []row {
	loop := len(c.Steps)
	if c.Loop != nil {
		loop = *c.Loop
	}
	return slices.Concat(cut(foldRepeats(c, 0, loop)), cut(foldRepeats(c, loop, len(c.Steps))))
}

// foldRepeats keeps the first and last round of each repeated sequence.
func foldRepeats(c *verify.Counterexample, from, to int) []row {
	var rows []row
	show := func(steps int) {
		for range steps {
			rows = append(rows, row{from: from, to: from + 1})
			from++
		}
	}
	for from < to {
		period, rounds := repetition(c, from, to)
		hidden := period * (rounds - 2)
		if len(c.Steps) <= shortRun || hidden < leastFolded {
			show(1)
			continue
		}
		show(period)
		rows = append(rows, row{from, from + hidden, period})
		from += hidden
		show(period)
	}
	return rows
}

// repetition finds the sequence whose repeats hide the most steps after from.
func repetition(c *verify.Counterexample, from, to int) (period, rounds int) {
	period, rounds = 1, 1
	for p := 1; p <= longestPeriod; p++ {
		end := from + p
		for end < to && similar(c, end, end-p) {
			end++
		}
		if r := (end - from) / p; p*(r-2) > period*(rounds-2) {
			period, rounds = p, r
		}
	}
	return period, rounds
}

// similar tells X's steps from the others', so that none vanishes among them.
func similar(c *verify.Counterexample, i, j int) bool {
	a, b := &c.Steps[i], &c.Steps[j]
	return a.Transition == b.Transition && a.Line == b.Line && a.Statement == b.Statement && movesX(c, a) == movesX(c, b)
}

func movesX(c *verify.Counterexample, step *verify.Step) bool {
	return c.FollowsX && slices.Contains(step.By, 1)
}

// cut folds the middle of a run that is still too long.
func cut(rows []row) []row {
	if len(rows) <= mostRows+leastFolded {
		return rows
	}
	head, tail := rows[:mostRows/2], rows[len(rows)-mostRows/2:]
	return slices.Concat(head, []row{{from: head[len(head)-1].to, to: tail[0].from}}, tail)
}

// spellFold says what a folded row stands for.
func spellFold(c *verify.Counterexample, r row) string {
	steps := r.to - r.from
	switch {
	case r.period == 1:
		return fmt.Sprintf("%s more times: %s", Number(steps), spellAction(&c.Steps[r.from]))
	case r.period > 1:
		return fmt.Sprintf("%s of the last %d steps", Count(steps/r.period, "more round", "more rounds"), r.period)
	}
	return Number(steps) + " more steps, which --json lists"
}
