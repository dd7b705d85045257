package report

import (
	"slices"

	"github.com/symcheck/symcheck/internal/source"
)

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
