package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/verify"
)

// The drawing of a run, in pixels. Time runs down.
const (
	mostLanes     = 6
	rowHeight     = 30
	headingHeight = 30
	pillHeight    = 22
	// charWidth bounds the advance of the 12-pixel monospace font.
	charWidth = 8
	// gutter holds the loop's arrow and the numbers of the steps.
	gutter = 76

	mostStateLength  = 22
	mostActionLength = 56
)

// othersLane stands, in place of a process, for all that have no lane.
const othersLane = 0

// lanes is the layout of a counterexample.
type lanes struct {
	c    *verify.Counterexample
	rows []row
	// processes holds the process of each lane.
	processes []int
	// edges holds the left edge of each lane, and the right edge of the last.
	edges              []int
	actionWidth, width int
}

func layOut(c *verify.Counterexample) *lanes {
	l := &lanes{c: c, rows: fold(c)}
	l.chooseProcesses()
	pills, action, shared, folded := l.starts(), len(actionHeading(c)), 0, 0
	for _, r := range l.rows {
		if step := &c.Steps[r.from]; r.folded() {
			folded = max(folded, source.Width(spellFold(c, r)))
		} else {
			action, shared = max(action, source.Width(spellAction(step))), max(shared, source.Width(spellShared(step)))
			pills = append(pills, l.pills(step)...)
		}
	}
	l.edges = []int{gutter}
	for lane, process := range l.processes {
		longest := source.Width(l.title(process))
		for _, p := range pills {
			if p.lane == lane {
				longest = max(longest, source.Width(p.text))
			}
		}
		l.edges = append(l.edges, l.edges[lane]+min(longest, mostStateLength)*charWidth+30)
	}
	l.actionWidth = min(action, mostActionLength)*charWidth + 16
	l.width = l.actionX() + max(l.actionWidth+min(shared, mostActionLength)*charWidth, min(folded, mostActionLength)*charWidth) + 8
	return l
}

// chooseProcesses gives lanes to X and to those that move most in the rows
// shown, above all in the loop.
func (l *lanes) chooseProcesses() {
	weight := map[int]int{}
	for i := range l.c.Processes {
		weight[i+1] = 0
	}
	for _, r := range l.rows {
		for _, process := range l.c.Steps[r.from].By {
			if !r.folded() {
				weight[process]++
			}
			if inLoop(l.c, r) {
				weight[process] += len(l.rows)
			}
		}
	}
	if l.c.FollowsX {
		weight[1] = math.MaxInt
	}
	l.processes = slices.Sorted(maps.Keys(weight))
	if len(l.processes) > mostLanes {
		slices.SortStableFunc(l.processes, func(a, b int) int { return cmp.Compare(weight[b], weight[a]) })
		busy := slices.DeleteFunc(l.processes[:mostLanes-1], func(process int) bool { return weight[process] == 0 })
		l.processes = append(slices.Sorted(slices.Values(busy)), othersLane)
	}
}

func (l *lanes) title(process int) string {
	if process == othersLane {
		return Number(len(l.c.Processes)-len(l.processes)+1) + " others"
	}
	return processLabel(l.c, process)
}

func (l *lanes) laneOf(process int) int {
	if lane := slices.Index(l.processes, process); lane >= 0 {
		return lane
	}
	return len(l.processes) - 1
}

func (l *lanes) isX(lane int) bool { return l.c.FollowsX && l.processes[lane] == 1 }
func (l *lanes) x(lane int) int    { return (l.edges[lane] + l.edges[lane+1]) / 2 }
func (l *lanes) actionX() int      { return l.edges[len(l.processes)] + 12 }

// pill shows the state that a step takes a process to.
type pill struct {
	lane int
	text string
	// class is "mover", "carried" or "start".
	class string
}

// starts returns the first state of each process that has a lane.
func (l *lanes) starts() (pills []pill) {
	for lane, process := range l.processes {
		if process != othersLane && process <= len(l.c.Processes) && l.c.Processes[process-1].Start != "" && !isProgram(l.c) {
			pills = append(pills, pill{lane, l.c.Processes[process-1].Start, "start"})
		}
	}
	return pills
}

// pills returns at most one pill for each lane, a mover's if there is one.
func (l *lanes) pills(step *verify.Step) []pill {
	var pills []pill
	add := func(process int, text string) {
		p := pill{l.laneOf(process), text, "carried"}
		if p.lane < 0 || slices.ContainsFunc(pills, func(q pill) bool { return q.lane == p.lane }) {
			return
		}
		if slices.Contains(step.By, process) {
			p.class = "mover"
		}
		if l.processes[p.lane] == othersLane {
			p.text = l.amongOthers(step, process, text)
		}
		pills = append(pills, p)
	}
	// A program's states have made-up names; its user knows the lines.
	for _, process := range step.By {
		if step.Line > 0 {
			add(process, fmt.Sprintf("line %d", step.Line))
		}
	}
	for _, move := range step.Moves {
		add(move.Process, cmp.Or(move.To, "ends"))
	}
	for _, process := range step.By {
		add(process, "•")
	}
	return pills
}

// amongOthers names a process that has no lane or, if more such change state
// with it, counts them.
func (l *lanes) amongOthers(step *verify.Step, process int, state string) string {
	more := 0
	for _, move := range step.Moves {
		if move.Process != process && !slices.Contains(l.processes, move.Process) {
			more++
		}
	}
	if more > 0 {
		return Number(more+1) + " change"
	}
	return processName(l.c, process) + ": " + state
}

func spellShared(step *verify.Step) string { return abridge(spellChanges(step), mostListed, "; ") }
