package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/term"

	"github.com/symcheck/symcheck/internal/budget"
	"github.com/symcheck/symcheck/internal/report"
	"github.com/symcheck/symcheck/verify"
)

// colorMode is the value of --color.
type colorMode string

// terminal returns w as a terminal that understands escape codes, or nil.
func terminal(w io.Writer) *os.File {
	file, ok := w.(*os.File)
	if ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" && enableEscapes(file) {
		return file
	}
	return nil
}

func (a *app) palette(w io.Writer) report.Palette {
	if a.color == "always" || a.color == "never" {
		return a.color == "always"
	}
	return os.Getenv("NO_COLOR") == "" && terminal(w) != nil
}

// grace is the time that a command has to report after Ctrl-C.
const grace = 5 * time.Second

// interruptible returns a context that Ctrl-C ends, so that the command can
// report what it has established. A second Ctrl-C kills the process, and so
// does the end of the grace. The command calls stop when it has reported.
func (a *app) interruptible(parent context.Context) (ctx context.Context, stop func()) {
	ctx, cancel := context.WithCancel(parent)
	signals, reported := make(chan os.Signal, 1), make(chan struct{})
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		select {
		case <-signals:
		case <-reported:
		}
		signal.Stop(signals)
		cancel()
		select {
		case <-time.After(grace):
			fmt.Fprintln(a.stderr, "\nsymcheck: interrupted before the report was complete")
			os.Exit(int(exitUnknown))
		case <-reported:
		}
	}()
	return ctx, func() { close(reported) }
}

// progressInterval is also the time after which a run counts as long.
const progressInterval = 400 * time.Millisecond

// watch runs work, and meanwhile keeps a line about it on standard error if
// that is a terminal. It learns of the states through options.Progress.
func (a *app) watch(task string, options *verify.Options, work func()) {
	screen := terminal(a.stderr)
	if screen == nil {
		work()
		return
	}
	var states atomic.Int64
	done, erased := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(erased)
		showProgress(screen, report.Printable(task), &states, done)
	}()
	options.Progress = func(count, _ int64) { states.Store(count) }
	work()
	close(done)
	<-erased
}

func showProgress(screen *os.File, task string, states *atomic.Int64, done <-chan struct{}) {
	const eraseLine = "\r\x1b[K"
	ticker := time.NewTicker(progressInterval)
	defer ticker.Stop()
	meter := meter{start: time.Now()}
	for shown := false; ; shown = true {
		select {
		case <-done:
			if shown {
				fmt.Fprint(screen, eraseLine)
			}
			return
		case now := <-ticker.C:
			line := []rune(meter.read(now, states.Load(), budget.Memory()) + "  " + task)
			// A line that wraps could not be erased.
			if width, _, err := term.GetSize(int(screen.Fd())); err == nil && width > 0 {
				line = line[:min(len(line), width-1)]
			}
			fmt.Fprint(screen, eraseLine, string(line))
		}
	}
}

// meter turns counts of states into a line of progress.
type meter struct {
	start time.Time
	// states is the count when it last changed, at the time changed.
	states, rate int64
	changed      time.Duration
}

func (m *meter) read(now time.Time, states, memory int64) string {
	elapsed := now.Sub(m.start)
	if states != m.states {
		if states < m.states {
			m.states = 0 // the next exploration has begun
		}
		m.rate = int64(float64(states-m.states) / (elapsed - m.changed).Seconds())
		m.states, m.changed = states, elapsed
	}
	line := elapsed.Truncate(time.Second).String()
	if states > 0 {
		line += fmt.Sprintf("  %s  %s/s", report.Count(states, "state", "states"), report.Number(m.rate))
	}
	return line + "  " + budget.FormatBytes(memory)
}
