package symgraph

import (
	"fmt"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/predicate"
)

// definitions returns, for each parameter that every marking determines, its
// value as a sum of places: a fixed number, or the processes of a class.
func definitions(net *guardnet.Net) map[guardnet.ParamID]guardnet.Sum {
	defined := map[guardnet.ParamID]guardnet.Sum{}
	for _, class := range net.Classes {
		if size := net.Places[class.States[0]].Initial; len(size.Params) == 1 && size.Params[0].Coef == 1 {
			value := guardnet.Count(class.States...)
			value.Const = -size.Const
			defined[size.Params[0].ID] = value
		}
	}
	for id, param := range net.Params {
		if param.Min == param.Max {
			defined[guardnet.ParamID(id)] = guardnet.Number(param.Min)
		}
	}
	return defined
}

// withoutParameters returns a copy of the net whose guards and assignments
// count processes where they named a parameter. "End = N" becomes "no process
// is anywhere else", which a predicate can decide.
func withoutParameters(net *guardnet.Net) *guardnet.Net {
	defined := definitions(net)
	substitute := func(s guardnet.Sum) guardnet.Sum {
		for _, term := range s.Params {
			if value, ok := defined[term.ID]; ok {
				value, _ = value.Add(-1, guardnet.Parameter(term.ID))
				if replaced, fits := s.Add(term.Coef, value); fits {
					s = replaced
				}
			}
		}
		return s
	}
	out := *net
	out.Assume = mapSums(net.Assume, substitute)
	out.Transitions = slices.Clone(net.Transitions)
	for i := range out.Transitions {
		t := &out.Transitions[i]
		t.When, t.Set = mapSums(t.When, substitute), slices.Clone(t.Set)
		for j := range t.Set {
			t.Set[j].Value = substitute(t.Set[j].Value)
		}
	}
	return &out
}

func mapSums(c guardnet.Cond, f func(guardnet.Sum) guardnet.Sum) guardnet.Cond {
	c.Sum, c.Args = f(c.Sum), slices.Clone(c.Args)
	for i, arg := range c.Args {
		c.Args[i] = mapSums(arg, f)
	}
	return c
}

// start returns the initial markings, without X, as one predicate. A
// parameter with an upper end leaves a "≥" that caps says where to cut.
func start(net *guardnet.Net) (p predicate.Predicate, caps []guardnet.Cond, err error) {
	p = predicate.Predicate{Counts: make([]predicate.Count, len(net.Places)), X: predicate.NoX}
	least := make(guardnet.Values, len(net.Params))
	for id, param := range net.Params {
		least[id] = param.Min
	}
	used := make([]bool, len(net.Params))
	for i, place := range net.Places {
		tokens, ok := place.Initial.Eval(nil, least)
		if !ok || tokens > maxTokens {
			return p, nil, &Failure{Reason: fmt.Sprintf("%s starts with too many tokens", place.Name)}
		}
		p.Counts[i].Tokens = max(tokens, 0)
		for _, term := range place.Initial.Params {
			param := net.Params[term.ID]
			if param.Min == param.Max {
				continue
			}
			if used[term.ID] || term.Coef != 1 || p.Counts[i].AtLeast || place.Domain != nil {
				return p, nil, &Failure{Reason: fmt.Sprintf(
					"no predicate can say how the initial count of %s depends on %s", place.Name, param.Name)}
			}
			used[term.ID], p.Counts[i].AtLeast = true, true
			if param.Max != guardnet.Unbounded {
				grown := guardnet.Count(guardnet.PlaceID(i))
				grown.Const = -tokens
				caps = append(caps, guardnet.Comparison(grown, guardnet.LessEqual, param.Max-param.Min))
			}
		}
	}
	return p, caps, nil
}

// distinguish draws X from a class of p. For NoClass it returns the markings
// of p that have no process. It reports false if there are none such.
func distinguish(net *guardnet.Net, p predicate.Predicate, class guardnet.ClassID) (predicate.Predicate, bool) {
	if class == guardnet.NoClass {
		for _, c := range net.Classes {
			if p.Counts[c.States[0]].Tokens > 0 {
				return p, false
			}
			p = p.With(c.States[0], predicate.Count{})
		}
		return p, true
	}
	first := net.Classes[class].States[0]
	count := p.Counts[first]
	p = p.With(first, predicate.Count{Tokens: max(count.Tokens-1, 0), AtLeast: count.AtLeast})
	p.X = first
	return p, count != predicate.Count{}
}

// initialPredicates returns the initial markings as elementary predicates.
func (b *builder) initialPredicates(options Options) ([]predicate.Predicate, error) {
	all, caps, err := start(b.net)
	if err != nil {
		return nil, err
	}
	allowed := guardnet.AllOf(append(caps, b.net.Assume)...)
	limits := slices.Clone(b.limits)
	limits.Raise(b.net, allowed)
	var initial []predicate.Predicate
	for _, class := range subjects(b.net, options) {
		p, ok := all, true
		if !options.WithoutX {
			p, ok = distinguish(b.net, all, class)
		}
		if !ok {
			continue
		}
		for part := range p.Split(limits) {
			if err := b.spend(); err != nil {
				return nil, err
			}
			holds, decided := part.Decide(allowed)
			if !decided {
				return nil, &Failure{Reason: "no predicate can express what the model assumes of its parameters"}
			}
			if holds {
				initial = append(initial, part)
			}
		}
	}
	return initial, nil
}
