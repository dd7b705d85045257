package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/verify"
)

// besideState is the width, in pixels, of the widest lanes that leave room for the state.
const besideState = 940

// renderRun shows a counterexample's lanes beside the state at one step. The
// page holds every state, and its script only picks the one to show.
func renderRun(d *document, c *verify.Counterexample, domain Domain) {
	l := layOut(c)
	d.add(`<figure class="run" tabindex="0"><figcaption><b>%s</b></figcaption>`, caption(c, domain))
	d.add(`<div class="stage%s"><div class="scroll">`, when(l.width > besideState, " wide"))
	l.drawHeading(d)
	l.drawSteps(d)
	d.add(`</div><aside><div class="panel"><div class="controls" hidden>`)
	for _, button := range [][3]string{
		{"first", "⇤", "Start (Home)"}, {"back", "←", "Back (left arrow)"},
		{"next", "→", "Next (right arrow)"}, {"last", "⇥", "End (End)"},
	} {
		d.add(`<button data-go="%s" aria-label="%s" title="%[2]s">%s</button>`, button[0], button[2], button[1])
	}
	d.add(`</div><div aria-live="polite">`)
	renderStates(d, l)
	// On this page "here" would be whichever step is picked.
	ending, isAboutLastState := strings.CutSuffix(conclusion(c), " here.")
	d.add(`</div></div></aside></div><p>%s%s</p></figure>`, ending, when(isAboutLastState, " in the last state."))
}

func renderStates(d *document, l *lanes) {
	c := l.c
	at := map[int]string{}
	for i, process := range c.Processes {
		at[i+1] = process.Start
	}
	// Row 0, which spans no step, is the initial state.
	for _, r := range append([]row{{}}, l.rows...) {
		for _, step := range c.Steps[r.from:r.to] {
			for _, move := range step.Moves {
				at[move.Process] = move.To
			}
		}
		d.add(`<div class="state"%s><h3>%s</h3><ul>`, markup(when(r.to > 0, " hidden")), stateTitle(c, r))
		for lane, process := range l.processes {
			if at[process] != "" {
				d.add(`<li class="%s">%s in %s</li>`, when(l.isX(lane), "x"), processLabel(c, process), at[process])
			}
		}
		d.add(`</ul><ul>`)
		renderMarking(d, c, r)
		d.add(`</ul></div>`)
	}
}

func stateTitle(c *verify.Counterexample, r row) string {
	if r.to == 0 {
		return "At the start"
	}
	return fmt.Sprintf("After step %d of %d", r.to, len(c.Steps))
}

func renderMarking(d *document, c *verify.Counterexample, r row) {
	before, after := stateAfter(c, r.from), stateAfter(c, r.to)
	for _, part := range after[:min(len(after), mostInState)] {
		d.add(`<li class="%s">%s</li>`, when(!slices.Contains(before, part), "changed"), part)
	}
	if rest := len(after) - mostInState; rest > 0 {
		d.add(`<li class="faint">and %s more</li>`, Number(rest))
	}
}
