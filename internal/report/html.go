package report

import (
	"cmp"
	_ "embed"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/verify"
)

var (
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string
)

const (
	// mostSourceLines and mostLineLength keep a generated model from swamping the page.
	mostSourceLines = 1000
	mostLineLength  = 400
)

// Page is a report as one HTML file that needs no network.
type Page struct {
	Model, Source string
	// Notes and Warnings are about the model as a whole.
	Notes, Warnings []string
	Domain          Domain
	Results         []verify.Result
	Drawings        []Drawing
}

// Drawing is a picture of the model.
type Drawing struct {
	Title string
	// Caption says how to read the picture, or why there is none.
	Caption string
	// SVG is a whole SVG file, or empty.
	SVG string
}

// HTML renders the page.
func (p *Page) HTML() string {
	var d document
	d.add(`<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">`)
	d.add(`<meta name="viewport" content="width=device-width, initial-scale=1">`)
	d.add(`<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">`)
	d.add(`<title>%s · symcheck</title><style>%s</style></head><body>`, p.Model, markup(pageStyle))
	d.add(`<header><h1>%s</h1><p class="faint">%s</p></header><main>`, p.Model, tally(p.Results))
	if len(p.Results) > 1 {
		p.overview(&d)
	}
	for _, warning := range p.Warnings {
		d.add(`<p class="remark warning"><b>Warning:</b> %s</p>`, warning)
	}
	for i := range p.Results {
		p.result(&d, i)
	}
	p.notes(&d)
	for _, drawing := range p.Drawings {
		drawing.render(&d)
	}
	p.source(&d)
	d.add(`</main><footer class="faint">Checked by symcheck.</footer><script>%s</script></body></html>`, markup(pageScript))
	return d.out.String()
}

func (p *Page) overview(d *document) {
	d.add(`<table class="overview" aria-label="Verdicts">`)
	for i := range p.Results {
		r := &p.Results[i]
		d.add(`<tr><th scope="row"><a href="#result-%d">%s</a></th><td>`, i+1, cmp.Or(r.Name, spellFormula(r)))
		p.verdict(d, r)
		d.add(`</td><td>`)
		p.strip(d, r)
		d.add(`</td></tr>`)
	}
	d.add(`</table>`)
}

func (p *Page) verdict(d *document, r *verify.Result) {
	d.add(`<span class="verdict"><b class="%s">%[1]s</b>%s</span>`, r.Verdict, p.Domain.qualify(r))
}

func (p *Page) result(d *document, i int) {
	r := &p.Results[i]
	d.add(`<section id="result-%d"><div class="headline"><h2>%s`, i+1, r.Name)
	p.verdict(d, r)
	d.add(`</h2>`)
	if len(p.Results) == 1 {
		p.strip(d, r)
	}
	d.add(`</div><dl><dt>formula</dt><dd><code>%s</code></dd>`, spellFormula(r))
	previous := ""
	for _, line := range details(r) {
		if line.label != previous {
			d.add(`<dt class="%s">%[1]s</dt>`, line.label)
		}
		previous = line.label
		d.add(`<dd>%s</dd>`, line.text)
	}
	d.add(`</dl>`)
	if r.Counterexample != nil {
		renderRun(d, r.Counterexample, p.Domain)
	}
	d.add(`</section>`)
}

func (p *Page) notes(d *document) {
	if len(p.Notes) == 0 {
		return
	}
	d.add(`<section><h2>Notes on the model</h2>`)
	for _, note := range p.Notes {
		d.add(`<p class="remark">%s</p>`, note)
	}
	d.add(`</section>`)
}

func (drawing Drawing) render(d *document) {
	d.add(`<section><h2>%s</h2><p class="faint">%s</p>`, drawing.Title, drawing.Caption)
	// What precedes the element is XML's preamble, which HTML does not allow.
	if start := strings.Index(drawing.SVG, "<svg"); start >= 0 {
		d.add(`<button class="zoom" aria-pressed="false" hidden>Full size</button>`)
		d.add(`<div class="drawing" role="img" aria-label="%s">%s</div>`, drawing.Title, markup(drawing.SVG[start:]))
	}
	d.add(`</section>`)
}

func (p *Page) source(d *document) {
	lines := slices.Collect(strings.Lines(p.Source))
	d.add(`<section><h2>The model</h2><ol class="source">`)
	for _, line := range lines[:min(len(lines), mostSourceLines)] {
		line = strings.ReplaceAll(strings.TrimSuffix(line, "\n"), "\t", "    ")
		d.add(`<li>%s</li>`, clip(line, mostLineLength))
	}
	d.add(`</ol>`)
	if rest := len(lines) - mostSourceLines; rest > 0 {
		d.add(`<p class="faint">Left out: %s.</p>`, Count(rest, "more line", "more lines"))
	}
	d.add(`</section>`)
}
