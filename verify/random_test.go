package verify_test

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/randnet"
	"github.com/symcheck/symcheck/verify"
)

var (
	randomCount   = flag.Int("random.count", 60, "cases in each batch")
	randomSeed    = flag.Uint64("random.seed", 0, "the first seed")
	randomProfile = flag.String("random.profile", "", "only this batch: basic, full, or features such as broadcast,parity")
	randomFair    = flag.String("random.fair", "", "only this fairness: none, weak, strong, or mixed (weak on even seeds)")
	randomTimeout = flag.Duration("random.timeout", 10*time.Second, "the time for one check")
	randomWorkers = flag.Int("random.workers", 1, "cases checked at once")
)

// TestRandom compares the answers for all sizes with the naive checker's at
// small ones. For example:
//
//	go test ./verify -run 'TestRandom$' -v -timeout 0 -random.count 10000 -random.profile full -random.fair none
func TestRandom(t *testing.T) {
	batches := [][2]string{{"basic", "none"}, {"full", "none"}, {"full", "mixed"}}
	if *randomProfile != "" || *randomFair != "" {
		batches = [][2]string{{cmp.Or(*randomProfile, "full"), cmp.Or(*randomFair, "none")}}
	}
	for _, batch := range batches {
		t.Run(batch[0]+"/"+batch[1], func(t *testing.T) {
			profile, err := randnet.ParseFeatures(batch[0])
			require.NoError(t, err)
			fair, known := guardnet.ParseFairness(batch[1])
			require.True(t, known || batch[1] == "mixed", "unknown fairness %q", batch[1])
			var total tally
			var group errgroup.Group
			group.SetLimit(*randomWorkers)
			for seed := *randomSeed; seed < *randomSeed+uint64(*randomCount); seed++ {
				c := &trial{Case: randnet.Generate(seed, profile), seed: seed, fair: fair}
				if !known {
					c.fair = guardnet.WeaklyFair + guardnet.Fairness(seed%2)
				}
				group.Go(func() error {
					c.run(t.Context())
					total.add(t, c)
					return nil
				})
			}
			require.NoError(t, group.Wait())
			total.report(t, profile, batch[1] != "none")
		})
	}
}

// trial is one case, and what came of it.
type trial struct {
	randnet.Case
	seed uint64
	fair guardnet.Fairness
	text []byte

	verdict verify.Verdict
	elapsed time.Duration
	// ranged reports that there is one parameter, and placed that each of its
	// values is in a range.
	ranged, placed bool
	// judged counts the answers that the naive checker confirmed.
	judged      int
	wrong, open []string
}

func (c *trial) run(ctx context.Context) {
	defer func() {
		if cause := recover(); cause != nil {
			c.disagree("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	var err error
	if c.text, err = c.Net.YAML(); err != nil {
		c.disagree("%v", err)
		return
	}
	sizes := c.judge()
	start := time.Now()
	result := c.check(ctx, sizes, nil)
	c.verdict, c.elapsed, c.ranged = result.Verdict, time.Since(start), len(c.Net.Params) == 1
	switch c.placed = c.ranged && c.placesAll(result); {
	case result.Verdict == verify.Unknown:
		c.open = append(c.open, "unknown: "+result.Reason)
	case c.ranged && !c.placed:
		c.open = append(c.open, fmt.Sprintf("not every N is placed: holds %s, fails %s", spell(result.Holds), spell(result.Fails)))
	case result.Counterexample != nil && !result.Counterexample.Least:
		c.open = append(c.open, fmt.Sprintf("%v is not shown to be least", result.Counterexample.Parameters))
	}
	if len(sizes) == 0 {
		return
	}
	// Fixing all parameters but N, and then all, takes other paths.
	set := c.named(sizes[int(c.seed)%len(sizes)].values)
	c.check(ctx, sizes, set)
	if delete(set, "N"); len(set) > 0 {
		c.check(ctx, sizes, set)
	}
}

// check goes through text, as a user would, and compares the result.
func (c *trial) check(ctx context.Context, sizes []judged, set map[string]int64) verify.Result {
	options := verify.Options{Set: set, Fair: c.fair, Timeout: *randomTimeout, MaxMemory: 2 << 30}
	if len(set) == len(c.Net.Params) {
		options.MaxStates = 20_000
	}
	model, err := verify.Read("random.yaml", c.text)
	var result verify.Result
	if err == nil {
		result, err = verify.Check(ctx, model, c.Formula.String(), options)
	}
	before := len(c.wrong)
	if err != nil {
		c.disagree("error: %v", err)
	} else {
		c.compare(result, slices.DeleteFunc(slices.Clone(sizes), func(size judged) bool { return !c.within(size.values, set) }))
	}
	if len(c.wrong) > before && set != nil {
		c.disagree("(with %v fixed)", set)
	}
	return result
}

func (c *trial) disagree(format string, args ...any) {
	c.wrong = append(c.wrong, fmt.Sprintf(format, args...))
}

func (c *trial) describe(findings []string) string {
	return fmt.Sprintf("seed %d (%v; fairness %v; %v): %s\n%sformula: %v\n",
		c.seed, c.Features, c.fair, c.elapsed.Round(time.Millisecond), strings.Join(findings, "\n"), c.text, c.Formula)
}

// tally counts the trials of a batch.
type tally struct {
	sync.Mutex
	cases, holds, fails, ranged, placed, judged, wrong int
	elapsed                                            time.Duration
	slowest                                            *trial
}

func (s *tally) add(t *testing.T, c *trial) {
	s.Lock()
	defer s.Unlock()
	for counter, counts := range map[*int]bool{
		&s.cases: true, &s.holds: c.verdict == verify.Holds, &s.fails: c.verdict == verify.Fails,
		&s.ranged: c.ranged, &s.placed: c.placed, &s.wrong: c.wrong != nil,
	} {
		if counts {
			*counter++
		}
	}
	s.judged, s.elapsed = s.judged+c.judged, s.elapsed+c.elapsed
	if s.slowest == nil || c.elapsed > s.slowest.elapsed {
		s.slowest = c
	}
	if c.wrong != nil {
		t.Errorf("WRONG %s", c.describe(c.wrong))
	} else if c.open != nil {
		t.Logf("OPEN %s", c.describe(c.open))
	}
}

// report prints the shares, and holds them to the targets. A small batch may
// miss one by chance, so it is allowed two cases more.
func (s *tally) report(t *testing.T, profile randnet.Features, fair bool) {
	if s.cases == 0 {
		return
	}
	t.Logf("%d cases: %d hold, %d fail, %d disagree; %d answers confirmed at one size; %v in all, slowest seed %d with %v",
		s.cases, s.holds, s.fails, s.wrong, s.judged, s.elapsed.Round(time.Millisecond), s.slowest.seed, s.slowest.elapsed.Round(time.Millisecond))
	decided, placed := 99.9, 99.0
	if fair {
		decided, placed = 98, 93
	} else if profile == randnet.Basic {
		decided, placed = 99.5, 97
	}
	share := func(what string, count, of int, target float64) {
		t.Logf("%s: %d of %d, %.2f%% (target %v%%)", what, count, of, 100*float64(count)/float64(max(of, 1)), target)
		if of < 1000 {
			count += 2
		}
		if 100*float64(count) < target*float64(of) {
			t.Errorf("%s: below the target", what)
		}
	}
	share("verdicts decided", s.holds+s.fails, s.cases, decided)
	share("every N placed, with one parameter", s.placed, s.ranged, placed)
}
