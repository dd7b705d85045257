package prog_test

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/counting"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/prog"
	"github.com/symcheck/symcheck/internal/prog/ast"
	"github.com/symcheck/symcheck/internal/run"
	"github.com/symcheck/symcheck/internal/source"
)

var programs = flag.Uint64("programs", 250, "how many random programs to compare with the plain interpreter")

// trial is a random program at one size.
type trial struct {
	*testing.T
	*generator
	text    string
	program *prog.Program
	space   *space
	n       int64
}

// tally counts what the random test has covered.
type tally struct{ programs, formulas, holding, open, cut, stories int }

func TestReductionsChangeNoVerdict(t *testing.T) {
	var seen tally
	for seed := range *programs {
		g, text := generate(seed)
		file := &source.File{Name: fmt.Sprint("seed-", seed), Text: text}
		tree, err := ast.Parse(file)
		require.NoError(t, err, text)
		n := []int64{1, 2, 2, 2, 3}[g.IntN(5)]
		if tree.Starts[0].Count == nil {
			n = 2
		}
		space := twin{tree}.explore(n, 800)
		if space == nil {
			continue
		}
		program, err := prog.Read(file)
		require.NoError(t, err, text)
		seen.programs++
		for range 20 {
			trial{t, g, text, program, space, n}.compare(&seen)
		}
	}
	t.Logf("%+v", seen)
	require.Greater(t, seen.programs, int(*programs)/3)
	require.Less(t, seen.open, seen.formulas/10)
	require.InDelta(t, 0.5, float64(seen.holding)/float64(seen.formulas), 0.25)
	require.Positive(t, seen.cut)
}

func (t trial) compare(seen *tally) {
	c := t.claim(strings.Contains(t.text, "assert") && t.program.Net.Properties[0].Name == "assertions")
	fair := guardnet.Fairness(max(0, t.IntN(5)-2))
	precision := prog.Precision{Window: 1 + t.Int64N(3), Hopeful: t.copying || t.IntN(3) == 0}
	about := fmt.Sprintf("%s\nN = %d, fairness %s, %+v: %s", t.text, t.n, fair, precision, c)
	f, err := ctl.Parse(t.program.Net, c.String())
	require.NoError(t, err, about)
	q, err := t.program.Query(t.Context(), f, fair, precision)
	require.NoError(t, err, about)
	require.NoError(t, q.Net.Validate(), about)

	want := true
	for x, thread := range t.space.worlds[0].threads {
		if t.subject(c, thread.proc) {
			want = want && !slices.Contains(judge{t.space, x, fair}.truth(c)[:t.space.initial], false)
		}
	}
	proved, refuted := t.check(q.Net, q.Proving, fair), t.check(q.Net, q.Refuting, fair)
	require.False(t, proved.Truth == label.True && !want, "a wrong holds: %s", about)
	require.False(t, refuted.Truth == label.False && want, "a wrong fails: %s", about)
	seen.formulas++
	switch {
	case proved.Truth == label.True:
		seen.holding++
	case refuted.Truth == label.False:
		if !q.Hopes() { // a hopeful net serves proofs alone
			seen.stories++
			t.follow(q, refuted.Run, about)
		}
	default:
		seen.open++
		require.NotSame(t, q.Proving, q.Refuting, "no verdict: %s", about)
	}
	if q.Proving != q.Refuting {
		seen.cut++
	}
}

func (t trial) check(net *guardnet.Net, f *ctl.Formula, fair guardnet.Fairness) (outcome counting.Outcome) {
	subjects := f.Subjects(net)
	if len(subjects) == 0 {
		subjects = []guardnet.ClassID{guardnet.NoClass}
	}
	for _, x := range subjects {
		outcome = counting.Check(t.Context(), counting.Query{Net: net, Values: guardnet.Values{t.n}, Formula: f, X: x, Fair: fair, MaxStates: 20_000})
		if outcome.Truth != label.True {
			break
		}
	}
	return outcome
}

// follow requires the story of a run to be a run of the twin, line by line.
func (t trial) follow(q *prog.Query, r *run.Run, about string) {
	player, err := run.NewPlayer(q.Net, r.Values, r.X)
	require.NoError(t, err)
	told := prog.Run{Parameters: map[string]int64{"N": t.n}, Loop: r.Loop}
	threads, used := []int{controller}, map[int]bool{}
	for _, state := range player.States {
		told.Starts = append(told.Starts, q.Net.Places[state].Name)
		id := 0
		for used[id] || t.space.worlds[0].threads[id].proc != q.Net.Classes[q.Net.Places[state].Class].Name {
			id++
		}
		threads, used[id] = append(threads, id), true
	}
	for _, step := range r.Steps {
		firing := prog.Firing{Transition: q.Net.Transitions[step.Transition].Name}
		if len(step.By) > 0 {
			firing.Process = int(step.By[0])
		}
		told.Firings = append(told.Firings, firing)
	}
	story, err := q.Narrate(told)
	require.NoError(t, err, about)

	possible := map[int]bool{}
	for i := range t.space.initial {
		possible[i] = true
	}
	for i, row := range story.Rows {
		if strings.HasPrefix(row.Transition, "start") {
			continue
		}
		next := map[int]bool{}
		for from := range possible {
			for _, a := range t.space.arcs[from] {
				if a.thread == threads[row.Process] && a.line == row.Line && shows(row.Snapshot, t.space.worlds[a.to]) {
					next[a.to] = true
				}
			}
		}
		require.NotEmpty(t, next, "row %d, %+v, is no step: %s", i, row, about)
		possible = next
	}
}

func shows(s prog.Snapshot, w world) bool {
	for name, text := range s.Variables {
		if strings.NewReplacer("false", "0", "true", "1").Replace(text) != fmt.Sprint(w.shared[name]) {
			return false
		}
	}
	return !slices.ContainsFunc(w.threads, func(t thread) bool { return t.at("End") && s.Marking["End"] == 0 })
}
