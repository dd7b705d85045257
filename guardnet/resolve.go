package guardnet

import (
	"slices"

	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/syntax"
)

// IsBoolean reports whether d is the domain of a boolean. d may be nil.
func (d *Domain) IsBoolean() bool {
	return d != nil && len(d.Names) == 2 && d.Names[0] == "false" && d.Names[1] == "true"
}

// cond turns a tree into a condition on markings.
func (s *Scope) cond(e *syntax.Expr) Cond {
	switch kind := e.Kind; {
	case kind == syntax.True:
		return AllOf()
	case kind == syntax.False:
		return AnyOf()
	case kind == syntax.Not:
		return s.negation(s.cond(e.Args[0]))
	case kind == syntax.And || kind == syntax.Or:
		args := make([]Cond, len(e.Args))
		for i, arg := range e.Args {
			args[i] = s.cond(arg)
		}
		if kind == syntax.Or {
			return AnyOf(args...)
		}
		return AllOf(args...)
	case kind == syntax.Implies:
		return AnyOf(s.negation(s.cond(e.Args[0])), s.cond(e.Args[1]))
	case kind.IsComparison():
		return s.compare(e.Args[0], Op(kind-syntax.Less), e.Args[1])
	case kind == syntax.In && e.Args[0].Kind != syntax.X:
		return s.membership(e.Args[0], e.Args[1:])
	case s.namedDomain(e).IsBoolean():
		return Comparison(s.sum(e), Equal, 1)
	}
	s.notACondition(e)
	return Cond{}
}

// negation keeps "not flag" and "flag = false" one and the same condition.
func (s *Scope) negation(c Cond) Cond {
	if c.Kind == Compare && c.Op == Equal && (c.Bound == 0 || c.Bound == 1) && s.net.namedDomain(c.Sum).IsBoolean() {
		return Comparison(c.Sum, Equal, 1-c.Bound)
	}
	return Negation(c)
}

func (s *Scope) notACondition(e *syntax.Expr) {
	switch d := s.namedDomain(e); {
	case e.Kind.IsTemporal() || e.Kind == syntax.Deadlock:
		s.errorf(e, "%s belongs in a formula, not in a condition on one state", e.Kind).WithFix("move it under properties")
	case e.Kind == syntax.In:
		s.errorf(e, "X belongs in a formula, not in a condition: all processes behave alike").
			WithFix("the state of the mover is the left side of move")
	case d != nil:
		s.errorf(e, "%q is not a boolean", e.Name).WithFix("compare it, as in %s = %s", e, syntax.Quote(d.Names[0]))
	default:
		mistakes := s.errs.Len()
		if s.sum(e); s.errs.Len() > mistakes || s.symbols[e.Name].kind == misdeclared {
			return
		}
		err := s.errorf(e, "%q is a number, not a condition", e).WithFix("compare it, as in %s >= 1", e)
		if kind := s.symbols[e.Name].kind; kind == stateSymbol || kind == groupSymbol {
			err.WithFix("write %s >= 1 to count the processes there, or X in %[1]s in a formula", e)
		}
	}
}

func (s *Scope) membership(subject *syntax.Expr, members []*syntax.Expr) Cond {
	var choices []Cond
	for _, member := range members {
		if member.Kind == syntax.Range {
			choices = append(choices, AllOf(
				s.compare(subject, GreaterEqual, member.Args[0]), s.compare(subject, LessEqual, member.Args[1])))
			continue
		}
		// "P in CS" must not pass for "P = CS", nor "x in CS" for a mere typo.
		if member.Kind == syntax.Name && s.namedDomain(subject) == nil && s.symbols[member.Name].kind != paramSymbol {
			s.errorf(subject, "%q is not a process or an enumeration", subject).
				WithFix("the one process that a formula can name is X: X in %s", member)
			break
		}
		choices = append(choices, s.compare(subject, Equal, member))
	}
	if len(choices) == 1 {
		return choices[0]
	}
	return AnyOf(choices...)
}

func (s *Scope) compare(left *syntax.Expr, op Op, right *syntax.Expr) Cond {
	d := s.namedDomain(left)
	if d == nil {
		d = s.namedDomain(right)
	}
	return s.againstZero(left, s.combine(left, s.value(left, d), -1, s.value(right, d)), op)
}

// againstZero returns "difference op 0" as a comparison whose Sum has no
// constant and, if it has terms, a positive one.
func (s *Scope) againstZero(e *syntax.Expr, difference Sum, op Op) Cond {
	if positive, _ := difference.split(); positive.isConstant() && !difference.isConstant() {
		difference, op = s.combine(e, Sum{}, -1, difference), op.mirrored()
	}
	return Comparison(Sum{Places: difference.Places, Params: difference.Params}, op, -difference.Const)
}

// namedDomain returns the domain of e if e is a boolean or an enumeration.
func (s *Scope) namedDomain(e *syntax.Expr) *Domain {
	if sym := s.symbols[e.Name]; e.Kind == syntax.Name && sym.kind == variableSymbol {
		if d := s.net.Places[sym.index].Domain; d.Names != nil {
			return d
		}
	}
	return nil
}

// value reads e where a value of d is expected. d may be nil.
func (s *Scope) value(e *syntax.Expr, d *Domain) Sum {
	if d == nil || d.Names == nil {
		return s.sum(e)
	}
	spelling := e.Name
	switch e.Kind {
	case syntax.Name:
	case syntax.True, syntax.False, syntax.Number, syntax.X:
		spelling = e.String()
	case syntax.Not:
		if d.IsBoolean() {
			return s.combine(e, Number(1), -1, s.value(e.Args[0], d))
		}
		fallthrough
	default:
		return s.sum(e)
	}
	other := s.namedDomain(e)
	switch i := slices.Index(d.Names, spelling); {
	case other != nil && slices.Equal(other.Names, d.Names):
		return s.sum(e)
	case i >= 0:
		return Number(int64(i))
	case e.Kind == syntax.Number && e.Value <= 1 && d.IsBoolean():
		return Number(e.Value)
	case other != nil:
		s.errorf(e, "the variable %q has other values than %s", spelling, source.Choices(d.Names)).
			WithFix("give both variables the same list of values")
	case s.symbols[spelling].kind != misdeclared && !s.errs.Full():
		s.errorf(e, "%q is not a value of this variable", spelling).
			WithFix("choose from %s", source.Choices(d.Names)).Suggest(spelling, d.Names)
	}
	return Sum{}
}

// sum turns a tree into a linear expression over the stored values.
func (s *Scope) sum(e *syntax.Expr) Sum {
	if !s.spend(e, 1) {
		return Sum{}
	}
	switch e.Kind {
	case syntax.Number:
		return Number(e.Value)
	case syntax.Name:
		return s.named(e)
	case syntax.Minus:
		return s.combine(e, Sum{}, -1, s.sum(e.Args[0]))
	case syntax.Product:
		return s.product(e)
	case syntax.Sum:
		// The terms are merged once, so that a long sum does not cost its square.
		var all Sum
		for _, arg := range e.Args {
			term := s.sum(arg)
			all.Places, all.Params = append(all.Places, term.Places...), append(all.Params, term.Params...)
			var fits bool
			if all.Const, fits = checked.Add(all.Const, term.Const); !fits {
				return s.tooLarge(e)
			}
		}
		return s.combine(e, Sum{}, 1, all)
	case syntax.X:
		s.errorf(e, "X is a process, not a number").WithFix(`write X in State; a place called X needs quotes, "X"`)
	case syntax.Range:
		s.errorf(e, "%q is a range, not a number", e).WithFix("write a in %s", e)
	default:
		s.errorf(e, "%q is a condition, where a value is needed", e).
			WithFix("treat the two cases apart: one transition for each, or two conditions joined by \"or\"")
	}
	return Sum{}
}

func (s *Scope) named(e *syntax.Expr) Sum {
	sym, err := s.lookup(e, "name", paramSymbol, stateSymbol, placeSymbol, variableSymbol, groupSymbol, classSymbol)
	switch {
	case err != nil:
		return Sum{}
	case sym.kind == paramSymbol:
		return Parameter(ParamID(sym.index))
	}
	count := Count(s.members(e, sym)...)
	if sym.kind == variableSymbol {
		count.Const = s.net.Places[sym.index].Domain.Min
	}
	return count
}

func (s *Scope) product(e *syntax.Expr) Sum {
	factor, rest := int64(1), Number(1)
	for _, arg := range e.Args {
		switch next := s.sum(arg); {
		case next.isConstant():
			factor = s.combine(e, Sum{}, factor, next).Const
		case rest.isConstant():
			rest = next
		default:
			s.errorf(e, "%q is not linear", e).WithFix("one side of * must be a number")
			return Sum{}
		}
	}
	return s.combine(e, Sum{}, factor, rest)
}

// combine returns a + k*b, and reports at e a number beyond the limit.
func (s *Scope) combine(e *syntax.Expr, a Sum, k int64, b Sum) Sum {
	if !s.spend(e, len(a.Places)+len(b.Places)) {
		return Sum{}
	}
	total, fits := a.Add(k, b)
	if !fits || !total.withinLimit() {
		return s.tooLarge(e)
	}
	return total
}

func (s *Scope) tooLarge(e *syntax.Expr) Sum {
	limit := source.NumberTooLarge(source.Pos{})
	s.errorf(e, "%s", limit.Message).WithFix("%s", limit.Fix)
	return Sum{}
}

func (s Sum) withinLimit() bool {
	within := func(n int64) bool { return n >= -source.MaxNumber && n <= source.MaxNumber }
	return within(s.Const) &&
		!slices.ContainsFunc(s.Places, func(t Term[PlaceID]) bool { return !within(t.Coef) }) &&
		!slices.ContainsFunc(s.Params, func(t Term[ParamID]) bool { return !within(t.Coef) })
}
