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
	// widths are in pixels.
	laneWidth, actionWidth, width int
}

func layOut(c *verify.Counterexample) *lanes {
	l := &lanes{c: c, rows: fold(c)}
	l.chooseProcesses()
	state, action, shared := len("others"), len(actionHeading(c)), 0
	for _, p := range l.starts() {
		state = max(state, source.Width(p.text))
	}
	for _, process := range l.processes {
		state = max(state, source.Width(l.title(process)))
	}
	for _, r := range l.rows {
		if r.folded() {
			action = max(action, source.Width(spellFold(c, r)))
			continue
		}
		step := &c.Steps[r.from]
		action = max(action, source.Width(spellAction(step)))
		shared = max(shared, source.Width(spellShared(step)))
		for _, p := range l.pills(step) {
			state = max(state, source.Width(p.text))
		}
	}
	l.laneWidth = min(state, mostStateLength)*charWidth + 36
	l.actionWidth = min(action, mostActionLength)*charWidth + 16
	l.width = l.actionX() + l.actionWidth + min(shared, mostActionLength)*charWidth + 8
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
		l.processes = append(slices.Sorted(slices.Values(l.processes[:mostLanes-1])), othersLane)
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
func (l *lanes) x(lane int) int    { return gutter + lane*l.laneWidth + l.laneWidth/2 }
func (l *lanes) actionX() int      { return gutter + len(l.processes)*l.laneWidth + 12 }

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
			p.text = processName(l.c, process) + ": " + text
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

func (l *lanes) drawHeading(d *document) {
	d.add(`<svg class="heading" width="%d" height="%d" aria-hidden="true">`, l.width, headingHeight)
	const y = headingHeight / 2
	d.add(`<text class="number" x="%d" y="%d">step</text>`, gutter-8, y)
	for lane, process := range l.processes {
		d.add(`<text class="title%s" x="%d" y="%d">%s</text>`, when(l.isX(lane), " x"), l.x(lane), y, clip(l.title(process), mostStateLength))
	}
	d.add(`<text class="faint" x="%d" y="%d">%s</text>`, l.actionX(), y, actionHeading(l.c))
	d.add(`</svg>`)
}

// drawSteps draws the initial state in row 0, then a row for each of l.rows.
func (l *lanes) drawSteps(d *document) {
	bottom := (len(l.rows) + 1) * rowHeight
	height := bottom + 4
	if l.c.Loop != nil || l.c.Dead {
		height += rowHeight - 8
	}
	d.add(`<svg class="lanes" width="%d" height="%d" role="img" aria-label="The run, with a lane for each process">`, l.width, height)
	l.drawEnding(d, bottom)
	for lane := range l.processes {
		d.add(`<path class="lane%s" d="M%d %dV%d"/>`, when(l.isX(lane), " x"), l.x(lane), rowHeight/2, bottom)
	}
	l.drawRow(d, 0, "", func() { l.drawStart(d) })
	for i, r := range l.rows {
		l.drawRow(d, i+1, when(inLoop(l.c, r), " looping"), func() { l.drawStep(d, r) })
	}
	d.add(`</svg>`)
}

func (l *lanes) drawEnding(d *document, bottom int) {
	if first := slices.IndexFunc(l.rows, func(r row) bool { return inLoop(l.c, r) }); first >= 0 {
		top := (first + 1) * rowHeight
		d.add(`<g class="loop"><rect y="%d" width="100%%" height="%d"/>`, top, bottom-top)
		d.add(`<path d="M28 %dH20q-8 0 -8 -8V%dq0 -8 8 -8H28m-5 -5l5 5l-5 5"/>`, bottom-6, top+16)
		d.add(`<text x="12" y="%d">↻ repeats for ever</text></g>`, bottom+14)
	} else if l.c.Dead {
		d.add(`<g class="dead"><path d="M%d %dH%d"/>`, gutter, bottom, l.width)
		d.add(`<text x="%d" y="%d">dead: no step is possible</text></g>`, gutter, bottom+16)
	}
}

// drawRow runs content with y = 0 in the middle of the row.
func (l *lanes) drawRow(d *document, index int, class string, content func()) {
	d.add(`<g class="row%s" transform="translate(0 %d)">`, class, index*rowHeight+rowHeight/2)
	d.add(`<rect class="band" y="%d" width="100%%" height="%d"/>`, -rowHeight/2, rowHeight)
	content()
	d.add(`</g>`)
}

func (l *lanes) drawStart(d *document) {
	for _, p := range l.starts() {
		l.drawPill(d, p)
	}
	d.add(`<text class="faint" x="%d">start</text>`, l.actionX())
}

func (l *lanes) drawStep(d *document, r row) {
	if r.folded() {
		d.add(`<text class="number" x="%d">⋮</text><text class="faint" x="%d">%s</text>`, gutter-8, l.actionX(), clip(spellFold(l.c, r), mostActionLength))
		return
	}
	step := &l.c.Steps[r.from]
	d.add(`<text class="number" x="%d">%d</text>`, gutter-8, r.to)
	pills := l.pills(step)
	for _, p := range pills {
		if p.lane != pills[0].lane {
			d.add(`<path class="link %s" d="M%d 0H%d"/>`, p.class, l.x(pills[0].lane), l.x(p.lane))
		}
	}
	for _, p := range pills {
		l.drawPill(d, p)
	}
	d.add(`<text class="action%s" x="%d">%s</text>`, when(movesX(l.c, step), " x"), l.actionX(), clip(spellAction(step), mostActionLength))
	d.add(`<text class="faint" x="%d">%s</text>`, l.actionX()+l.actionWidth, clip(spellShared(step), mostActionLength))
}

func (l *lanes) drawPill(d *document, p pill) {
	text := clip(p.text, mostStateLength)
	width := source.Width(text)*charWidth + 18
	d.add(`<g class="pill %s%s"><rect x="%d" y="%d" width="%d" height="%d" rx="%d"/><text x="%d">%s</text></g>`,
		p.class, when(l.isX(p.lane), " x"), l.x(p.lane)-width/2, -pillHeight/2, width, pillHeight, pillHeight/2, l.x(p.lane), text)
}

func spellShared(step *verify.Step) string { return abridge(spellChanges(step), mostListed, "; ") }

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}
