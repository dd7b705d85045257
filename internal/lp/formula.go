package lp

import "slices"

// Formula is a combination of bounds without negation. The zero Formula is true.
type Formula struct {
	Kind Kind
	Var  Var
	In   Interval
	Args []Formula
}

// Kind says what a Formula is made of.
type Kind uint8

const (
	// And is the conjunction of Args.
	And Kind = iota
	// Or is the disjunction of Args.
	Or
	// Bound says that Var is within In.
	Bound
)

// False is the formula that nothing satisfies.
var False = Formula{Kind: Or}

// Is returns the formula "v is in the interval".
func Is(v Var, in Interval) Formula { return Formula{Kind: Bound, Var: v, In: in} }

// Join returns the conjunction or disjunction of args, flattened.
func Join(kind Kind, args ...Formula) Formula {
	joined := Formula{Kind: kind}
	for _, arg := range args {
		switch {
		case arg.Kind == kind:
			joined.Args = append(joined.Args, arg.Args...)
		case arg.Kind != Bound && len(arg.Args) == 0:
			return arg
		default:
			joined.Args = append(joined.Args, arg)
		}
	}
	if len(joined.Args) == 1 {
		return joined.Args[0]
	}
	return joined
}

// Not returns the negation of f.
func (f *Formula) Not() Formula {
	var args []Formula
	if f.Kind == Bound {
		if f.In.Lo > -Infinity {
			args = append(args, Is(f.Var, AtMost(f.In.Lo-1)))
		}
		if f.In.Hi < Infinity {
			args = append(args, Is(f.Var, AtLeast(f.In.Hi+1)))
		}
		return Join(Or, args...)
	}
	for i := range f.Args {
		args = append(args, f.Args[i].Not())
	}
	return Join(And+Or-f.Kind, args...)
}

// EachBound calls visit for every bound in f.
func (f *Formula) EachBound(visit func(Var, Interval)) {
	if f.Kind == Bound {
		visit(f.Var, f.In)
	}
	for i := range f.Args {
		f.Args[i].EachBound(visit)
	}
}

// Glance reports what the asserted bounds, each on its own, say of f: that it
// is certainly true, that it is certainly false, or neither.
func (s *Simplex) Glance(f *Formula) (always, never bool) {
	if f.Kind == Bound {
		bounds := s.vars[f.Var].bounds
		return bounds.Within(f.In), bounds.Meet(f.In).Empty()
	}
	always, never = f.Kind == And, f.Kind == Or
	for i := range f.Args {
		argAlways, argNever := s.Glance(&f.Args[i])
		if f.Kind == And && argNever || f.Kind == Or && argAlways {
			return argAlways, argNever
		}
		always, never = always && argAlways, never && argNever
	}
	return always, never
}

// pruningBranchings is the effort spent on ruling out fractional solutions
// where a wrong "maybe" only costs precision.
const pruningBranchings = 6

// Plausible reports that the bounds may have an integer solution.
func (s *Simplex) Plausible() bool { return s.CheckInteger(pruningBranchings) != Infeasible }

// Cases covers the solutions of f by sets of bounds. It asserts each plausible
// set in turn and calls yield, until that returns false; then so does Cases.
// The present bounds are taken to be plausible. If the meter runs out, one
// set stands for all that are left.
func (s *Simplex) Cases(f *Formula, yield func() bool) bool { return s.cases(f, nil, yield) }

// Possible reports that f may have an integer solution within the present bounds.
func (s *Simplex) Possible(f *Formula) bool { return !s.Cases(f, func() bool { return false }) }

func (s *Simplex) cases(f *Formula, pending []*Formula, yield func() bool) bool {
	mark := s.Mark()
	defer s.Undo(mark)
	s.Meter.Spend(4 * len(f.Args))
	pending, ok := s.assert(f, slices.Clip(pending))
	if !ok || s.Mark() != mark && !s.Plausible() {
		return true
	}
	choice, rest := s.narrowest(pending)
	if choice == nil || !s.Meter.Spend(16*len(pending)) {
		return yield()
	}
	for i := range choice.Args {
		arg := &choice.Args[i]
		if !s.cases(arg, rest, yield) {
			return false
		}
		// The later cases need not cover this one again.
		if arg.Kind == Bound {
			if opposite := arg.Not(); opposite.Kind == Bound && !s.Tighten(opposite.Var, opposite.In) {
				break
			}
		}
	}
	return true
}

// AssertBounds asserts what f says outside its disjunctions. It reports false if that is plainly impossible.
func (s *Simplex) AssertBounds(f *Formula) bool {
	pending, ok := s.assert(f, nil)
	return ok && !slices.ContainsFunc(pending, func(choice *Formula) bool { return len(choice.Args) == 0 })
}

// assert asserts the bounds that f needs outright and adds its disjunctions to pending.
func (s *Simplex) assert(f *Formula, pending []*Formula) ([]*Formula, bool) {
	switch f.Kind {
	case Bound:
		return pending, s.Tighten(f.Var, f.In)
	case Or:
		return append(pending, f), true
	}
	for i := range f.Args {
		var ok bool
		if pending, ok = s.assert(&f.Args[i], pending); !ok {
			return nil, false
		}
	}
	return pending, true
}

// narrowest picks the open disjunction with the fewest ways left, and returns
// the other open ones with it.
func (s *Simplex) narrowest(pending []*Formula) (choice *Formula, rest []*Formula) {
	fewest := 0
	for _, f := range pending {
		ways, settled := 0, false
		s.Meter.Spend(2 * len(f.Args))
		for i := range f.Args {
			always, never := s.Glance(&f.Args[i])
			settled = settled || always
			if !never {
				ways++
			}
		}
		if settled {
			continue
		}
		if choice == nil || ways < fewest {
			choice, f, fewest = f, choice, ways
		}
		if f != nil {
			rest = append(rest, f)
		}
	}
	return choice, rest
}
