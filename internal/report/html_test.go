package report

import (
	"context"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/verify"
)

// browser is a tab of headless Chromium.
type browser struct {
	ctx context.Context
	// requests counts what pages have asked for, exceptions what they threw.
	requests, exceptions atomic.Int32
}

func startBrowser(t *testing.T) *browser {
	var path string
	for _, name := range []string{"chromium-headless-shell", "chromium", "google-chrome"} {
		if path, _ = exec.LookPath(name); path != "" {
			break
		}
	}
	if path == "" {
		t.Skip("Chromium is not on PATH")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.WindowSize(1200, 900))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // as root, it does not start otherwise
	}
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	b := &browser{}
	b.ctx, cancel = chromedp.NewContext(ctx, chromedp.WithListener(func(event any) {
		switch event.(type) {
		case *network.EventRequestWillBeSent:
			b.requests.Add(1)
		case *runtime.EventExceptionThrown:
			b.exceptions.Add(1)
		}
	}))
	t.Cleanup(cancel)
	return b
}

func (b *browser) open(t *testing.T, page Page) {
	path := filepath.Join(t.TempDir(), "report.html")
	require.NoError(t, os.WriteFile(path, []byte(page.HTML()), 0o666))
	b.requests.Store(0)
	b.do(t, chromedp.Navigate((&url.URL{Scheme: "file", Path: path}).String()))
}

func (b *browser) do(t *testing.T, actions ...chromedp.Action[chromedp.Void]) {
	t.Helper()
	require.NoError(t, chromedp.Do(b.ctx, actions...))
}

// texts returns the text of each element that a selector matches.
func (b *browser) texts(t *testing.T, selector string) []string {
	t.Helper()
	texts, err := chromedp.Run(b.ctx, chromedp.Evaluate[[]string](
		"[...document.querySelectorAll(`"+selector+"`)].map((e) => e.textContent.trim())"))
	require.NoError(t, err)
	return texts
}

func click(selector string) chromedp.Action[chromedp.Void] {
	return chromedp.Click(chromedp.CSS(selector))
}

func TestPageInABrowser(t *testing.T) {
	b := startBrowser(t)
	t.Run("verdicts and lanes", b.testVerdicts)
	t.Run("stepping", b.testStepping)
	t.Run("a long run", b.testLongRun)
	t.Run("text stays text", b.testEscaping)
	assert.Zero(t, b.exceptions.Load())
}

const shownState = ".state:not([hidden])"

func (b *browser) testVerdicts(t *testing.T) {
	mutex := verify.Result{Name: "mutex", Verdict: verify.Holds, Scope: "all N ≥ 1", Parameter: "N", Holds: []verify.Range{from(1)}}
	b.open(t, Page{Model: "lock", Source: "a: 1\nb: 2\n", Domain: anyN, Results: []verify.Result{mutex, starvation()}})
	assert.Equal(t, []string{"holds for all N ≥ 1", "fails for N ≥ 2, holds for N = 1"}, b.texts(t, ".overview .verdict"))
	assert.Equal(t, []string{"1"}, b.texts(t, "tr:last-child .strip .holds"))
	assert.Equal(t, []string{"1 (X)", "2"}, b.texts(t, ".heading .title"))
	assert.Equal(t, []string{"2", "3", "4"}, b.texts(t, ".looping .number"))
	assert.Equal(t, []string{"a: 1", "b: 2"}, b.texts(t, ".source li"))
	assert.EqualValues(t, 1, b.requests.Load(), "the page asks for nothing but itself")
}

func (b *browser) testStepping(t *testing.T) {
	b.open(t, Page{Domain: anyN, Results: []verify.Result{starvation()}})
	for i, step := range []struct {
		action chromedp.Action[chromedp.Void]
		want   string
	}{
		{click(`[data-go="first"]`), "At the start"},
		{click(`[data-go="back"]`), "At the start"},
		{click(`[data-go="next"]`), "After step 1 of 4"},
		{chromedp.KeyEvent(kb.ArrowRight), "After step 2 of 4"},
		{chromedp.KeyEvent(kb.End), "After step 4 of 4"},
		{chromedp.KeyEvent(kb.ArrowDown), "After step 2 of 4"}, // round the loop
		{chromedp.KeyEvent(kb.ArrowLeft), "After step 1 of 4"},
		{chromedp.KeyEvent(kb.Home), "At the start"},
		{click(".looping + .looping .pill"), "After step 3 of 4"},
	} {
		b.do(t, step.action)
		require.Equal(t, []string{step.want}, b.texts(t, shownState+" h3"), "action %d", i)
	}
	assert.Equal(t, []string{"enter"}, b.texts(t, ".current .action"))
	assert.Equal(t, []string{"1 (X) in Ask", "2 in CS", "Ask = 1", "CS = 1"}, b.texts(t, shownState+" li"))
}

func (b *browser) testLongRun(t *testing.T) {
	r := crowd(2000)
	r.Parameter, r.Holds, r.Fails = "N", []verify.Range{between(1, 1999)}, []verify.Range{from(2000)}
	page := Page{Domain: anyN, Results: []verify.Result{r}}
	assert.Less(t, len(page.HTML()), 40_000)
	b.open(t, page)
	assert.Equal(t, []string{"1 (X)", "2", "2000", "1,997 others"}, b.texts(t, ".heading .title"))
	assert.Equal(t, []string{"1", "2", "…", "1999"}, b.texts(t, ".strip .holds"))
	assert.Equal(t, []string{"2000", "2001", "…"}, b.texts(t, ".strip .fails"))
	b.do(t, click(`[data-go="last"]`))
	assert.Equal(t, []string{"1 (X) in In", "2 in In", "2000 in In", "In = 2000"}, b.texts(t, shownState+" li"))
	assert.Equal(t, []string{"dead: no step is possible"}, b.texts(t, ".dead text"))
}

func (b *browser) testEscaping(t *testing.T) {
	const text = `"'></title></svg><u>&amp;`
	r := starvation()
	r.Name, r.Formula, r.Hints[0], r.Parameter = text, text, text, text
	c := r.Counterexample
	c.Ending, c.Parameters, c.Processes[0] = text, marking{text: 2}, verify.Process{Name: text, Start: text}
	c.Steps[0] = move(text, 1, text, text, marking{text: 1}, verify.Change{Name: text, From: text, To: text})
	page := Page{
		Model: text, Source: text, Notes: []string{text}, Domain: Domain{{Name: text, Max: 3}},
		Results: []verify.Result{r, r}, Drawings: []Drawing{{text, text, "<svg></svg>"}},
	}
	assert.False(t, strings.Contains(page.HTML(), "<u>"))
	b.open(t, page)
	assert.Equal(t, []string{text, text}, b.texts(t, "h1, .source li"))
	assert.Contains(t, b.texts(t, ".action"), text)
}
