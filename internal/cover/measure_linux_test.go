package cover_test

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	timeLimit   = 10 * time.Second
	memoryLimit = 4 << 30
	// A process that ends sooner than this is run three times; the best counts.
	briefRun = 300 * time.Millisecond
)

// measurement is of a whole process. Its verdict is empty if it gave none.
type measurement struct {
	verdict   string
	wall, cpu time.Duration
	bytes     int64
}

type comparison struct {
	instance
	symcheck, mist measurement
	mistRan        bool
}

// measureCorpus runs mist, if it is on PATH, on the files that expected.tsv says
// it decides; with SYMCHECK_MIST=all on every file, with SYMCHECK_MIST=none on none.
func measureCorpus(t *testing.T, all []instance) {
	program := filepath.Join(t.TempDir(), "symcheck")
	output, err := exec.Command("go", "build", "-o", program, "../../cmd/symcheck").CombinedOutput()
	require.NoError(t, err, string(output))
	mist, _ := exec.LookPath("mist")
	scope := os.Getenv("SYMCHECK_MIST")
	var rows []comparison
	for _, in := range all {
		row := comparison{instance: in, symcheck: measureSymcheck(t, program, in.path)}
		if row.mistRan = mist != "" && scope != "none" && (in.mistDecides || scope == "all"); row.mistRan {
			row.mist = measureMist(t, mist, in)
		}
		if assert.NotEmpty(t, row.symcheck.verdict, in.name) && in.verdict != "unpublished" {
			assert.Equal(t, in.verdict, row.symcheck.verdict, in.name)
		}
		rows = append(rows, row)
	}
	printFiles(rows)
	printSuites(rows)
}

func measure(t *testing.T, limit time.Duration, verdict func(exitCode int, output string) string, command ...string) (best measurement) {
	for i := 0; i == 0 || i < 3 && best.verdict != "" && best.wall < briefRun; i++ {
		ctx, cancel := context.WithTimeout(t.Context(), limit)
		process := exec.CommandContext(ctx, command[0], command[1:]...)
		start := time.Now()
		output, err := process.Output()
		m := measurement{wall: time.Since(start)}
		cancel()
		if state := process.ProcessState; assert.NotNil(t, state, "%v", err) {
			m.cpu, m.bytes = state.UserTime()+state.SystemTime(), state.SysUsage().(*syscall.Rusage).Maxrss<<10
			if state.Exited() && m.bytes <= memoryLimit {
				m.verdict = verdict(state.ExitCode(), string(output))
			}
		}
		if i == 0 || m.verdict != "" && m.wall < best.wall {
			best = m
		}
	}
	return best
}

func measureSymcheck(t *testing.T, program, file string) measurement {
	return measure(t, timeLimit, func(exitCode int, _ string) string { return map[int]string{0: "safe", 1: "unsafe"}[exitCode] }, program, file)
}

// measureMist returns the best of mist's algorithms. Each has as long as the
// best before it took.
func measureMist(t *testing.T, mist string, in instance) (best measurement) {
	unsafe := regexp.MustCompile(`concludes unsafe|(?m)^Reachable|Find a real counterexample`)
	verdict := func(_ int, output string) string {
		switch {
		case unsafe.MatchString(output):
			return "unsafe"
		case strings.Contains(output, "concludes safe"):
			return "safe"
		}
		return ""
	}
	limit := timeLimit
	for _, algorithm := range []string{"--backward", "--tsi", "--eec", "--ic4pn", "--cegar"} {
		m := measure(t, limit, verdict, mist, algorithm, in.path)
		if m.verdict != "" && (best.verdict == "" || m.wall < best.wall) {
			best, limit = m, min(timeLimit, m.wall+50*time.Millisecond)
		}
	}
	return best
}

func milliseconds(d time.Duration) string { return fmt.Sprintf("%.0f ms", d.Seconds()*1000) }

func printFiles(rows []comparison) {
	fmt.Print("| File | Published | symcheck | Time | CPU | Memory | mist | Time |\n|---|---|---|--:|--:|--:|---|--:|\n")
	for _, row := range rows {
		mist := "not run | "
		if row.mist.verdict != "" {
			mist = row.mist.verdict + " | " + milliseconds(row.mist.wall)
		} else if row.mistRan {
			mist = "undecided | "
		}
		own := row.symcheck
		fmt.Printf("| %s | %s | %s | %s | %s | %d MB | %s |\n", row.name, row.verdict, cmp.Or(own.verdict, "undecided"),
			milliseconds(own.wall), milliseconds(own.cpu), own.bytes>>20, mist)
	}
}

func printSuites(rows []comparison) {
	fmt.Print("\n| Suite | Files | Decided | Total | Slowest | Most memory | mist decides | mist on those | symcheck on those |\n")
	fmt.Print("|---|--:|--:|--:|--:|--:|--:|--:|--:|\n")
	var suites []string
	for _, row := range rows {
		suites = append(suites, path.Dir(row.name))
	}
	for _, suite := range slices.Compact(suites) {
		summarise(slices.DeleteFunc(slices.Clone(rows), func(row comparison) bool { return path.Dir(row.name) != suite })).print(suite)
	}
	all := summarise(rows)
	if all.print("All"); all.both > 0 {
		fmt.Printf("\nOn the %d files that both decide, mist takes %.0f times as long (%.0f times the CPU time). symcheck is at most %s behind it.\n",
			all.both, all.mist.wall.Seconds()/all.shared.wall.Seconds(), all.mist.cpu.Seconds()/all.shared.cpu.Seconds(), milliseconds(all.behind))
	}
}

type summary struct {
	files, decided, both   int
	total, slowest, behind time.Duration
	bytes                  int64
	// mist and shared add up each tool on the files that both decide.
	mist, shared measurement
}

func summarise(rows []comparison) (s summary) {
	for _, row := range rows {
		own := row.symcheck
		s.files++
		s.total, s.slowest, s.bytes = s.total+own.wall, max(s.slowest, own.wall), max(s.bytes, own.bytes)
		if own.verdict == "" {
			continue
		}
		if s.decided++; row.mist.verdict != "" {
			s.both++
			s.mist.wall, s.mist.cpu = s.mist.wall+row.mist.wall, s.mist.cpu+row.mist.cpu
			s.shared.wall, s.shared.cpu = s.shared.wall+own.wall, s.shared.cpu+own.cpu
			s.behind = max(s.behind, own.wall-row.mist.wall)
		}
	}
	return s
}

func (s summary) print(suite string) {
	fmt.Printf("| %s | %d | %d | %s | %s | %d MB | %d | %s | %s |\n", suite, s.files, s.decided, milliseconds(s.total),
		milliseconds(s.slowest), s.bytes>>20, s.both, milliseconds(s.mist.wall), milliseconds(s.shared.wall))
}
