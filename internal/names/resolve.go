package names

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/syntax"
)

// Cond turns a tree into a condition on markings.
func (s *Scope) Cond(e *syntax.Expr) guardnet.Cond {
	switch kind := e.Kind; {
	case kind == syntax.True:
		return guardnet.AllOf()
	case kind == syntax.False:
		return guardnet.AnyOf()
	case kind == syntax.Not:
		return s.negation(s.Cond(e.Args[0]))
	case kind == syntax.And || kind == syntax.Or:
		args := make([]guardnet.Cond, len(e.Args))
		for i, arg := range e.Args {
			args[i] = s.Cond(arg)
		}
		if kind == syntax.Or {
			return guardnet.AnyOf(args...)
		}
		return guardnet.AllOf(args...)
	case kind == syntax.Implies:
		return guardnet.AnyOf(s.negation(s.Cond(e.Args[0])), s.Cond(e.Args[1]))
	case kind.IsComparison():
		return s.compare(e.Args[0], guardnet.Op(kind-syntax.Less), e.Args[1])
	case kind == syntax.In && e.Args[0].Kind != syntax.X:
		return s.membership(e.Args[0], e.Args[1:])
	case s.namedDomain(e).IsBoolean():
		return guardnet.Comparison(s.Sum(e), guardnet.Equal, 1)
	}
	s.notACondition(e)
	return guardnet.Cond{}
}

// negation keeps "not flag" and "flag = false" one and the same condition.
func (s *Scope) negation(c guardnet.Cond) guardnet.Cond {
	if c.Kind == guardnet.Compare && c.Op == guardnet.Equal && (c.Bound == 0 || c.Bound == 1) && s.isFlag(c.Sum) {
		return guardnet.Comparison(c.Sum, guardnet.Equal, 1-c.Bound)
	}
	return guardnet.Negation(c)
}

// isFlag reports whether the only term of a sum is a boolean.
func (s *Scope) isFlag(sum guardnet.Sum) bool {
	return len(sum.Places) == 1 && len(sum.Params) == 0 && sum.Places[0].Coef == 1 && s.net.Places[sum.Places[0].ID].Domain.IsBoolean()
}

func (s *Scope) notACondition(e *syntax.Expr) {
	switch d := s.namedDomain(e); {
	case e.Kind.IsTemporal() || e.Kind == syntax.Deadlock:
		s.Errorf(e, "%s belongs in a formula, not in a condition on one state", e.Kind).WithFix("move it under properties")
	case e.Kind == syntax.In:
		s.Errorf(e, "X belongs in a formula, not in a condition: all processes behave alike").
			WithFix("the state of the mover is the left side of move")
	case d != nil:
		s.Errorf(e, "%q is not a boolean", e.Name).WithFix("compare it, as in %s = %s", e, syntax.Quote(d.Names[0]))
	default:
		mistakes := s.errs.Len()
		if s.Sum(e); s.errs.Len() > mistakes || s.symbols[e.Name].Kind == Misdeclared {
			return
		}
		err := s.Errorf(e, "%q is a number, not a condition", e).WithFix("compare it, as in %s >= 1", e)
		if kind := s.symbols[e.Name].Kind; kind == State || kind == Group {
			err.WithFix("write %s >= 1 to count the processes there, or X in %[1]s in a formula", e)
		}
	}
}

func (s *Scope) membership(subject *syntax.Expr, members []*syntax.Expr) guardnet.Cond {
	var choices []guardnet.Cond
	for _, member := range members {
		if member.Kind == syntax.Range {
			choices = append(choices, guardnet.AllOf(
				s.compare(subject, guardnet.GreaterEqual, member.Args[0]), s.compare(subject, guardnet.LessEqual, member.Args[1])))
			continue
		}
		// "P in CS" must not pass for "P = CS", nor "x in CS" for a mere typo.
		if member.Kind == syntax.Name && s.namedDomain(subject) == nil && s.symbols[member.Name].Kind != Param {
			s.Errorf(subject, "%q is not a process or an enumeration", subject).
				WithFix("the one process that a formula can name is X: X in %s", member)
			break
		}
		choices = append(choices, s.compare(subject, guardnet.Equal, member))
	}
	if len(choices) == 1 {
		return choices[0]
	}
	return guardnet.AnyOf(choices...)
}

func (s *Scope) compare(left *syntax.Expr, op guardnet.Op, right *syntax.Expr) guardnet.Cond {
	d := s.namedDomain(left)
	if d == nil {
		d = s.namedDomain(right)
	}
	return s.AgainstZero(left, s.Combine(left, s.Value(left, d), -1, s.Value(right, d)), op)
}

// AgainstZero returns "difference op 0" as a comparison whose Sum has no
// constant and, if it has terms, a positive one.
func (s *Scope) AgainstZero(e *syntax.Expr, difference guardnet.Sum, op guardnet.Op) guardnet.Cond {
	if !anyCoef(difference, func(k int64) bool { return k > 0 }) && !difference.IsConstant() {
		difference, op = s.Combine(e, guardnet.Sum{}, -1, difference), op.Mirrored()
	}
	return guardnet.Comparison(guardnet.Sum{Places: difference.Places, Params: difference.Params}, op, -difference.Const)
}

// namedDomain returns the domain of e if e is a boolean or an enumeration.
func (s *Scope) namedDomain(e *syntax.Expr) *guardnet.Domain {
	if sym := s.symbols[e.Name]; e.Kind == syntax.Name && sym.Kind == Variable {
		if d := s.net.Places[sym.Index].Domain; d.Names != nil {
			return d
		}
	}
	return nil
}

// Value reads e where a value of d is expected. d may be nil.
func (s *Scope) Value(e *syntax.Expr, d *guardnet.Domain) guardnet.Sum {
	if d == nil || d.Names == nil {
		return s.Sum(e)
	}
	spelling := e.Name
	switch e.Kind {
	case syntax.Name:
	case syntax.True, syntax.False, syntax.Number, syntax.X:
		spelling = e.String()
	case syntax.Not:
		if d.IsBoolean() {
			return s.Combine(e, guardnet.Number(1), -1, s.Value(e.Args[0], d))
		}
		fallthrough
	default:
		return s.Sum(e)
	}
	other := s.namedDomain(e)
	switch i := slices.Index(d.Names, spelling); {
	case other != nil && slices.Equal(other.Names, d.Names):
		return s.Sum(e)
	case i >= 0:
		return guardnet.Number(int64(i))
	case e.Kind == syntax.Number && e.Value <= 1 && d.IsBoolean():
		return guardnet.Number(e.Value)
	case other != nil:
		s.Errorf(e, "the variable %q has other values than %s", spelling, source.Choices(d.Names)).
			WithFix("give both variables the same list of values")
	case s.symbols[spelling].Kind != Misdeclared && !s.errs.Full():
		s.Errorf(e, "%q is not a value of this variable", spelling).
			WithFix("choose from %s", source.Choices(d.Names)).Suggest(spelling, d.Names)
	}
	return guardnet.Sum{}
}

// Sum turns a tree into a linear expression over the stored values.
func (s *Scope) Sum(e *syntax.Expr) guardnet.Sum {
	if !s.spend(e, 1) {
		return guardnet.Sum{}
	}
	switch e.Kind {
	case syntax.Number:
		return guardnet.Number(e.Value)
	case syntax.Name:
		return s.named(e)
	case syntax.Minus:
		return s.Combine(e, guardnet.Sum{}, -1, s.Sum(e.Args[0]))
	case syntax.Product:
		return s.product(e)
	case syntax.Sum:
		// The terms are merged once, so that a long sum does not cost its square.
		var all guardnet.Sum
		for _, arg := range e.Args {
			term := s.Sum(arg)
			all.Places, all.Params = append(all.Places, term.Places...), append(all.Params, term.Params...)
			var fits bool
			if all.Const, fits = checked.Add(all.Const, term.Const); !fits {
				return s.tooLarge(e)
			}
		}
		return s.Combine(e, guardnet.Sum{}, 1, all)
	case syntax.X:
		s.Errorf(e, "X is a process, not a number").WithFix(`write X in State; a place called X needs quotes, "X"`)
	case syntax.Range:
		s.Errorf(e, "%q is a range, not a number", e).WithFix("write a in %s", e)
	default:
		s.Errorf(e, "%q is a condition, where a value is needed", e).
			WithFix("treat the two cases apart: one transition for each, or two conditions joined by \"or\"")
	}
	return guardnet.Sum{}
}

func (s *Scope) named(e *syntax.Expr) guardnet.Sum {
	sym, err := s.Lookup(e, "name", Param, State, Place, Variable, Group, Class)
	switch {
	case err != nil:
		return guardnet.Sum{}
	case sym.Kind == Param:
		return guardnet.Parameter(guardnet.ParamID(sym.Index))
	}
	count := guardnet.Count(s.members(e, sym)...)
	if sym.Kind == Variable {
		count.Const = s.net.Places[sym.Index].Domain.Min
	}
	return count
}

func (s *Scope) product(e *syntax.Expr) guardnet.Sum {
	factor, rest := int64(1), guardnet.Number(1)
	for _, arg := range e.Args {
		switch next := s.Sum(arg); {
		case next.IsConstant():
			factor = s.Combine(e, guardnet.Sum{}, factor, next).Const
		case rest.IsConstant():
			rest = next
		default:
			s.Errorf(e, "%q is not linear", e).WithFix("one side of * must be a number")
			return guardnet.Sum{}
		}
	}
	return s.Combine(e, guardnet.Sum{}, factor, rest)
}

// Combine returns a + k*b, and reports at e a number beyond the limit.
func (s *Scope) Combine(e *syntax.Expr, a guardnet.Sum, k int64, b guardnet.Sum) guardnet.Sum {
	if !s.spend(e, len(a.Places)+len(b.Places)) {
		return guardnet.Sum{}
	}
	total, fits := a.Add(k, b)
	if !fits || !withinLimit(total) {
		return s.tooLarge(e)
	}
	return total
}

func (s *Scope) tooLarge(e *syntax.Expr) guardnet.Sum {
	limit := source.NumberTooLarge(source.Pos{})
	s.Errorf(e, "%s", limit.Message).WithFix("%s", limit.Fix)
	return guardnet.Sum{}
}

func withinLimit(s guardnet.Sum) bool {
	beyond := func(n int64) bool { return n < -source.MaxNumber || n > source.MaxNumber }
	return !beyond(s.Const) && !anyCoef(s, beyond)
}

// MayBeNegative reports whether s has a negative constant or coefficient.
func MayBeNegative(s guardnet.Sum) bool {
	return s.Const < 0 || anyCoef(s, func(k int64) bool { return k < 0 })
}

func anyCoef(s guardnet.Sum, test func(int64) bool) bool {
	return slices.ContainsFunc(s.Places, func(t guardnet.Term[guardnet.PlaceID]) bool { return test(t.Coef) }) ||
		slices.ContainsFunc(s.Params, func(t guardnet.Term[guardnet.ParamID]) bool { return test(t.Coef) })
}
