package report

import (
	"cmp"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/verify"
)

// stripLength is the most values of N that are shown one by one.
const stripLength = 12

// strip shows the verdict for single values of the parameter, with "…" for
// those between and after them.
func (p *Page) strip(d *document, r *verify.Result) {
	param, ok := p.Domain.free(r.Parameter)
	if !ok {
		return
	}
	d.add(`<span class="strip" aria-hidden="true"><i>%s</i>`, param.Name)
	gap := func(from, to int64) {
		if from <= to && !covers(guardnet.Param{Min: from, Max: to}, r.Excluded) {
			d.add(`<span class="%s">…</span>`, verdictOver(r, from, to))
		}
	}
	if len(r.Excluded) > 0 && r.Excluded[0].From == param.Min && r.Excluded[0].To != nil {
		param.Min = *r.Excluded[0].To + 1
	}
	next := param.Min
	for _, n := range telling(param, slices.Concat(r.Holds, r.Fails)) {
		if covers(guardnet.Param{Min: n, Max: n}, r.Excluded) {
			continue
		}
		gap(next, n-1)
		d.add(`<span class="%s" title="%[1]s for %s = %s">%[3]s</span>`, cmp.Or(verdictOver(r, n, n), verify.Unknown), param.Name, n)
		next = n + 1
	}
	gap(next, param.Max)
	d.add(`</span>`)
}

// telling returns the first values of a parameter or, if the verdict changes
// later than that, the values on both sides of each change.
func telling(param guardnet.Param, ranges []verify.Range) []int64 {
	values := []int64{param.Min, param.Min + 1}
	for _, r := range ranges {
		values = append(values, r.From-1, r.From, r.From+max(r.Step, 1))
		if r.To != nil {
			values = append(values, *r.To, *r.To+1)
		}
	}
	if slices.Max(values) < param.Min+stripLength {
		for n := range int64(stripLength) {
			values = append(values, param.Min+n)
		}
	}
	slices.Sort(values)
	values = slices.DeleteFunc(slices.Compact(values), func(n int64) bool { return n < param.Min || n > param.Max })
	return values[:min(len(values), stripLength)]
}

// verdictOver returns the verdict that is proved for all the allowed values, if any.
func verdictOver(r *verify.Result, from, to int64) verify.Verdict {
	switch values := (guardnet.Param{Min: from, Max: to}); {
	case covers(values, slices.Concat(r.Holds, r.Excluded)):
		return verify.Holds
	case covers(values, slices.Concat(r.Fails, r.Excluded)):
		return verify.Fails
	}
	return ""
}
