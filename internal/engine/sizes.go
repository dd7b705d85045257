package engine

import (
	"context"
	"errors"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/lp"
	"github.com/symcheck/symcheck/internal/work"
)

var errHuge = errors.New("the bounds on the parameters are too large")

// sizes relates the values of the parameters to the sum of the free ones.
type sizes struct {
	net  *guardnet.Net
	free []guardnet.ParamID
	sum  guardnet.Sum
	// permitted is the net's condition on its parameters.
	permitted guardnet.Cond
	// allowed holds every size that has allowed values; with one free parameter or none, no other.
	allowed []Span
}

func sizesOf(net *guardnet.Net) (*sizes, error) {
	s := &sizes{net: net, permitted: net.Allowed()}
	all := Span{Step: 1}
	for i, p := range net.Params {
		if p.Min < 0 || p.Min >= lp.Infinity/int64(len(net.Params)) {
			return nil, errHuge
		}
		if p.Min == p.Max {
			continue
		}
		s.free = append(s.free, guardnet.ParamID(i))
		s.sum.Params = append(s.sum.Params, guardnet.Term[guardnet.ParamID]{ID: guardnet.ParamID(i), Coef: 1})
		all.From += p.Min
		var fits bool
		if all.To, fits = checked.Add(all.To, p.Max); !fits {
			all.To = Endless
		}
	}
	if s.allowed = []Span{all}; len(s.free) <= 1 {
		var ok bool
		if s.allowed, ok = s.where(s.permitted); !ok {
			return nil, errHuge
		}
	}
	if len(s.allowed) == 0 {
		return nil, ErrNoValues
	}
	return s, nil
}

// Excluded lists the values of a net's one free parameter that are within its
// bounds, yet not allowed.
func Excluded(net *guardnet.Net) []Span {
	s, err := sizesOf(net)
	if err != nil || len(s.free) != 1 {
		return nil
	}
	p := net.Params[s.free[0]]
	spans, ok := s.where(guardnet.AllOf(s.within(Span{p.Min, p.Max, 1}), guardnet.Negation(s.permitted)))
	if !ok {
		return nil
	}
	return spans
}

// LeastValues returns allowed values of the least size, or nil if a brief search finds none.
func LeastValues(net *guardnet.Net) (least guardnet.Values) {
	s, err := sizesOf(net)
	if err != nil {
		return nil
	}
	meter := work.NewMeter(context.Background(), firstRound)
	take := func(values guardnet.Values) bool {
		least = values
		return false
	}
	for size := s.allowed[0].From; size <= s.allowed[0].To && s.eachPoint(size, meter, take) && meter.Spend(50); size++ {
	}
	return least
}

// restricted reports that the least value of every parameter at once is not allowed.
func (s *sizes) restricted() bool { return !s.permitted.Holds(nil, s.valuesAt(0)) }

// valuesAt returns the parameters for a size, if at most one is free.
func (s *sizes) valuesAt(size int64) guardnet.Values {
	values := make(guardnet.Values, len(s.net.Params))
	for i, p := range s.net.Params {
		values[i] = p.Min
	}
	if len(s.free) == 1 {
		values[s.free[0]] = size
	}
	return values
}

func (s *sizes) of(values guardnet.Values) int64 {
	size, _ := s.sum.Eval(nil, values)
	return size
}

// where returns the sizes that satisfy a condition on at most one free
// parameter. It reports false if a number overflows.
func (s *sizes) where(c guardnet.Cond) ([]Span, bool) {
	if len(s.free) == 0 {
		if c.Holds(nil, s.valuesAt(0)) {
			return []Span{{0, 0, 1}}, true
		}
		return nil, true
	}
	// The truth of c can change only next to where a comparison's sides meet.
	starts, ok := []int64{0}, true
	eachComparison(&c, func(atom *guardnet.Cond) {
		atZero, okZero := atom.Sum.Eval(nil, s.valuesAt(0))
		distance, okDistance := checked.MulAdd(atom.Bound, -1, atZero)
		ok = ok && okZero && okDistance && distance < lp.Infinity && distance > -lp.Infinity
		for _, t := range atom.Sum.Params {
			if meet := distance / t.Coef; t.ID == s.free[0] && meet >= 0 {
				starts = append(starts, meet, meet+1)
			}
		}
	})
	slices.Sort(starts)
	starts = slices.Compact(starts)
	var spans []Span
	for i, from := range starts {
		to := Endless
		if i+1 < len(starts) {
			to = starts[i+1] - 1
		}
		if !c.Holds(nil, s.valuesAt(from)) {
			continue
		}
		if last := len(spans) - 1; last >= 0 && spans[last].To == from-1 {
			spans[last].To = to
		} else {
			spans = append(spans, Span{from, to, 1})
		}
	}
	return spans, ok
}

func eachComparison(c *guardnet.Cond, visit func(*guardnet.Cond)) {
	if c.Kind == guardnet.Compare {
		visit(c)
	}
	for i := range c.Args {
		eachComparison(&c.Args[i], visit)
	}
}

// within returns the condition that the size is between the ends of a span.
func (s *sizes) within(span Span) guardnet.Cond {
	from := guardnet.Comparison(s.sum, guardnet.GreaterEqual, span.From)
	if span.To == Endless {
		return from
	}
	return guardnet.AllOf(from, guardnet.Comparison(s.sum, guardnet.LessEqual, span.To))
}

// eachPoint visits the allowed values of a size, the first parameter rising.
// It reports false if visit did, or the meter ran out, before the last.
func (s *sizes) eachPoint(size int64, meter *work.Meter, visit func(guardnet.Values) bool) bool {
	values := s.valuesAt(size)
	for _, p := range s.free {
		size -= s.net.Params[p].Min
	}
	var share func(free []guardnet.ParamID, spare int64) bool
	share = func(free []guardnet.ParamID, spare int64) bool {
		if len(free) == 0 {
			return !s.permitted.Holds(nil, values) || visit(slices.Clone(values))
		}
		p, least := s.net.Params[free[0]], int64(0)
		if len(free) == 1 {
			least = spare
		}
		for extra := least; extra <= min(spare, p.Max-p.Min); extra++ {
			if values[free[0]] = p.Min + extra; !meter.Spend(50) || !share(free[1:], spare-extra) {
				return false
			}
		}
		return true
	}
	return share(s.free, size)
}
