package verify_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/naive"
	"github.com/symcheck/symcheck/internal/randnet"
	"github.com/symcheck/symcheck/verify"
)

// judged is the naive checker's answer at one size.
type judged struct {
	values guardnet.Values
	truth  naive.Truth
}

// judge answers for each parameter up to 7, with 9 at most between them. Under
// fairness, which takes every identity, it stops at 4 processes.
func (c *trial) judge() []judged {
	var sizes []judged
	for _, values := range randnet.Sizes(c.Net, 7) {
		var sum int64
		for _, value := range values {
			sum += value
		}
		if sum <= 9 && c.affordable(values) {
			sizes = append(sizes, judged{values, c.truthAt(values)})
		}
	}
	return sizes
}

func (c *trial) affordable(values guardnet.Values) bool {
	initial, _ := c.Net.Initial(values)
	var processes int64
	for _, class := range c.Net.Classes {
		processes += initial[class.States[0]]
	}
	return processes <= 4 || c.fair == guardnet.Unfair && processes <= 40
}

func (c *trial) truthAt(values guardnet.Values) naive.Truth {
	options := naive.Options{Fair: c.fair, MaxStates: 50_000}
	if c.Features&randnet.Unbounded != 0 {
		options.MaxStates = 3000
	}
	return naive.Check(c.Net, values, c.Formula, options)
}

func (c *trial) named(values guardnet.Values) map[string]int64 {
	set := map[string]int64{}
	for i, p := range c.Net.Params {
		set[p.Name] = values[i]
	}
	return set
}

func (c *trial) within(values guardnet.Values, set map[string]int64) bool {
	all := c.named(values)
	maps.Copy(all, set)
	return maps.Equal(all, c.named(values))
}

// compare holds a result against the sizes that it speaks of.
func (c *trial) compare(result verify.Result, sizes []judged) {
	for _, size := range sizes {
		set := c.named(size.values)
		holds := result.Verdict == verify.Holds || inRanges(result.Holds, set[result.Parameter])
		fails := inRanges(result.Fails, set[result.Parameter])
		switch {
		case holds && (fails || size.truth == naive.False), fails && size.truth == naive.True:
			c.disagree("at %v it is %v, but the verdict is %s, holds %s, fails %s", set, size.truth, result.Verdict, spell(result.Holds), spell(result.Fails))
			return
		case (holds || fails) && size.truth != naive.Unknown:
			c.judged++
		}
	}
	switch refuted := result.Verdict == verify.Fails; {
	case refuted != (result.Counterexample != nil), !refuted && len(result.Fails) > 0:
		c.disagree("the verdict is %s, fails %s, and the counterexample is %v", result.Verdict, spell(result.Fails), result.Counterexample)
	case refuted:
		c.compareCounterexample(result, sizes)
	}
}

func (c *trial) compareCounterexample(result verify.Result, sizes []judged) {
	example := result.Counterexample
	values := make(guardnet.Values, len(c.Net.Params))
	for i, p := range c.Net.Params {
		values[i] = example.Parameters[p.Name]
	}
	if allowed := c.Net.Allowed(); !allowed.Holds(nil, values) {
		c.disagree("the counterexample's %v is not allowed", example.Parameters)
		return
	}
	if result.Parameter != "" && !inRanges(result.Fails, example.Parameters[result.Parameter]) {
		c.disagree("the counterexample's %v is not in fails %s", example.Parameters, spell(result.Fails))
	}
	for _, size := range sizes {
		if size.truth == naive.False && example.Least && smaller(size.values, values) {
			c.disagree("the counterexample's %v is called least, but %v fails", example.Parameters, c.named(size.values))
			return
		}
	}
	if c.affordable(values) {
		if c.truthAt(values) == naive.True {
			c.disagree("the formula is true at the counterexample's %v", example.Parameters)
		}
		c.follow(example, values)
	}
}

// follow walks a counterexample in the naive graph, as far as that goes.
func (c *trial) follow(example *verify.Counterexample, values guardnet.Values) {
	graph := naive.Explore(c.Net, values, guardnet.NoClass, naive.Options{MaxStates: 2000})
	state := graph.States[0]
	for i, step := range example.Steps {
		edge := slices.IndexFunc(state.Edges, func(e naive.Edge) bool { return c.Net.Transitions[e.Transition].Name == step.Transition })
		if edge < 0 {
			if !state.Open {
				c.disagree("step %d of the counterexample, %s, is not enabled", i+1, step.Transition)
			}
			return
		}
		state = graph.States[state.Edges[edge].To]
		for p, place := range c.Net.Places {
			if place.Domain == nil && step.Marking[place.Name] != state.Marking[p] {
				c.disagree("step %d of the counterexample has the wrong count of %s", i+1, place.Name)
				return
			}
		}
	}
	if example.Dead && len(state.Edges) > 0 {
		c.disagree("the counterexample is said to end dead, and does not")
	}
}

func smaller(a, b guardnet.Values) bool {
	for i := range a {
		if a[i] > b[i] {
			return false
		}
	}
	return !slices.Equal(a, b)
}

// placesAll reports that the ranges leave out no value of the one parameter.
func (c *trial) placesAll(result verify.Result) bool {
	ranges := slices.Concat(result.Holds, result.Fails)
	var last, period int64 = 0, 1
	for _, r := range ranges {
		if last = max(last, r.From); r.To != nil {
			last = max(last, *r.To)
		} else if r.Step > 0 && period%r.Step != 0 {
			period *= r.Step
		}
	}
	return !slices.ContainsFunc(randnet.Sizes(c.Net, last+period+c.Net.Params[0].Min), func(v guardnet.Values) bool { return !inRanges(ranges, v[0]) })
}

func inRanges(ranges []verify.Range, n int64) bool {
	return slices.ContainsFunc(ranges, func(r verify.Range) bool {
		return n >= r.From && (r.To == nil || n <= *r.To) && (n-r.From)%max(r.Step, 1) == 0
	})
}

func spell(ranges []verify.Range) string {
	var parts []string
	for _, r := range ranges {
		part := fmt.Sprintf("%d..", r.From)
		if r.To != nil {
			part += fmt.Sprint(*r.To)
		}
		if r.Step > 0 {
			part += fmt.Sprintf(" by %d", r.Step)
		}
		parts = append(parts, part)
	}
	return "{" + strings.Join(parts, ", ") + "}"
}
