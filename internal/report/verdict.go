// Package report shows results to people: as text, and as one HTML page.
package report

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/verify"
)

// Domain holds the bounds of the parameters that were asked about.
type Domain []guardnet.Param

// NewDomain narrows the parameters that set fixes.
func NewDomain(params []guardnet.Param, set map[string]int64) Domain {
	d := Domain(slices.Clone(params))
	for i, p := range d {
		if value, fixed := set[p.Name]; fixed {
			d[i].Min, d[i].Max = value, value
		}
	}
	return d
}

func isFree(p guardnet.Param) bool { return p.Min < p.Max }

// ranges reports whether more than one size was asked about.
func (d Domain) ranges() bool { return slices.ContainsFunc(d, isFree) }

func (d Domain) countFree() int {
	count := 0
	for _, p := range d {
		if isFree(p) {
			count++
		}
	}
	return count
}

// free returns the parameter of that name, unless it is fixed.
func (d Domain) free(name string) (guardnet.Param, bool) {
	for _, p := range d {
		if p.Name == name && isFree(p) {
			return p, true
		}
	}
	return guardnet.Param{}, false
}

// qualify returns what follows the verdict's word in a headline, as
// " for N ≤ 2, holds for N ≥ 3 (K = 3, weak fairness)".
func (d Domain) qualify(r *verify.Result) string {
	var given []string
	if _, ranged := d.free(r.Parameter); ranged && r.Verdict != verify.Holds {
		for _, p := range d {
			if !isFree(p) {
				given = append(given, fmt.Sprintf("%s = %d", p.Name, p.Min))
			}
		}
	}
	if r.Fairness != "" {
		given = append(given, r.Fairness+" fairness")
	}
	return d.extent(r) + when(given != nil, " ("+strings.Join(given, ", ")+")")
}

func (d Domain) extent(r *verify.Result) string {
	param, ranged := d.free(r.Parameter)
	switch {
	case r.Verdict == verify.Fails && ranged && len(r.Fails) > 0:
		text := " for " + spellRanges(param, r.Fails)
		if len(r.Holds) > 0 {
			text += ", holds for " + spellRanges(param, r.Holds)
		}
		if !covers(param, slices.Concat(r.Holds, r.Fails, r.Excluded)) {
			text += ", undecided for other " + r.Parameter
		}
		return text
	case r.Verdict == verify.Fails && d.ranges():
		// Scope would claim that every value fails.
		if r.Counterexample == nil {
			return ""
		}
		return prefixed(" for ", d.Spell(r.Counterexample.Parameters))
	case r.Verdict == verify.Unknown && ranged && len(r.Holds) > 0:
		return ", proved only for " + spellRanges(param, r.Holds)
	case r.Verdict == verify.Unknown && d.ranges():
		return ""
	}
	return prefixed(" for ", r.Scope)
}

func prefixed(prefix, text string) string {
	if text == "" {
		return ""
	}
	return prefix + text
}

// Spell returns "N = 2, K = 1", in the order of the model.
func (d Domain) Spell(values map[string]int64) string {
	position := func(name string) int {
		return slices.IndexFunc(d, func(p guardnet.Param) bool { return p.Name == name })
	}
	parts := slices.Sorted(maps.Keys(values))
	slices.SortStableFunc(parts, func(a, b string) int { return position(a) - position(b) })
	for i, name := range parts {
		parts[i] = fmt.Sprintf("%s = %d", name, values[name])
	}
	return strings.Join(parts, ", ")
}

// spellRanges returns "N = 1, 3 and N ≥ 6".
func spellRanges(p guardnet.Param, ranges []verify.Range) string {
	var parts []string
	single := func(r verify.Range) bool { return r.To != nil && *r.To == r.From }
	for i, r := range ranges {
		switch {
		case !single(r):
			parts = append(parts, spellRange(p, r))
		case i > 0 && single(ranges[i-1]):
			parts[len(parts)-1] += fmt.Sprintf(", %d", r.From)
		default:
			parts = append(parts, fmt.Sprintf("%s = %d", p.Name, r.From))
		}
	}
	return strings.Join(parts, " and ")
}

func spellRange(p guardnet.Param, r verify.Range) string {
	step := max(r.Step, 1)
	if step > 2 || step == 2 && r.To != nil {
		return p.Name + " = " + spellProgression(r)
	}
	lowest := r.From-step < p.Min
	parity := [...]string{"even ", "odd "}[r.From&1]
	switch {
	case step == 2 && lowest:
		return parity + p.Name
	case step == 2:
		return fmt.Sprintf("%s%s ≥ %d", parity, p.Name, r.From)
	case r.To == nil && lowest:
		return fmt.Sprintf("all %s ≥ %d", p.Name, r.From)
	case r.To == nil:
		return fmt.Sprintf("%s ≥ %d", p.Name, r.From)
	case lowest:
		return fmt.Sprintf("%s ≤ %d", p.Name, *r.To)
	}
	return fmt.Sprintf("%d ≤ %s ≤ %d", r.From, p.Name, *r.To)
}

// spellProgression returns "1, 4, 7, …" or "1, 4, 7, …, 31".
func spellProgression(r verify.Range) string {
	var terms []string
	n := r.From
	for ; len(terms) < 3 && r.Contains(n); n += r.Step {
		terms = append(terms, strconv.FormatInt(n, 10))
	}
	if r.Contains(n + r.Step) {
		terms = append(terms, "…")
	}
	if r.To != nil && r.Contains(n) {
		terms = append(terms, strconv.FormatInt(*r.To-(*r.To-r.From)%r.Step, 10))
	}
	return strings.Join(terms, ", ")
}

// covers reports whether every value of p is in one of the ranges.
func covers(p guardnet.Param, ranges []verify.Range) bool {
	// Between two ends of ranges the pattern repeats with the least common
	// multiple of the steps, so one period after each end shows every gap.
	period, starts := int64(1), []int64{p.Min}
	for _, r := range ranges {
		step := max(r.Step, 1)
		period *= step / checked.GCD(period, step)
		if r.To != nil && *r.To >= p.Min && *r.To < p.Max {
			starts = append(starts, *r.To+1)
		}
	}
	for _, start := range starts {
		for n := start; n-start < period && n <= p.Max; n++ {
			if !slices.ContainsFunc(ranges, func(r verify.Range) bool { return r.Contains(n) }) {
				return false
			}
		}
	}
	return true
}

// tally returns "3 properties: 2 hold, 1 fails".
func tally(results []verify.Result) string {
	count := map[verify.Verdict]int{}
	for i := range results {
		count[results[i].Verdict]++
	}
	var parts []string
	add := func(v verify.Verdict, one, many string) {
		if count[v] > 0 {
			parts = append(parts, Count(count[v], one, many))
		}
	}
	add(verify.Holds, "holds", "hold")
	add(verify.Fails, "fails", "fail")
	add(verify.Unknown, "unknown", "unknown")
	return Count(len(results), "property", "properties") + ": " + strings.Join(parts, ", ")
}

// spellFormula cuts short a generated formula that would fill the screen.
func spellFormula(r *verify.Result) string {
	if short := clip(r.Formula, mostFormulaLength); short != r.Formula {
		return short + " (--json has it all)"
	}
	return r.Formula
}

// detail is one labelled line of a result.
type detail struct{ label, text string }

// details returns all that a result says besides its verdict, its formula and
// its counterexample.
func details(r *verify.Result) []detail {
	var list []detail
	add := func(label string, lines ...string) {
		for _, line := range lines {
			if line != "" {
				list = append(list, detail{label, line})
			}
		}
	}
	add("proof", r.Proof...)
	add("reason", r.Reason)
	add("warning", r.Warnings...)
	add("hint", r.Hints...)
	add("note", prefixed("no certificate: ", r.NoCertificate))
	return list
}
