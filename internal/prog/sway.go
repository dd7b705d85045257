package prog

import (
	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/internal/prog/machine"
)

// Fusing removes the states in which a process is about to take a local step.
// Such a pending state has outcomes: the states that the fused steps lead to.
// A sway says how the truth of a formula there follows from its truth in them.
type sway struct {
	// truth says how many outcomes must satisfy the formula for the pending
	// state to do so, and falsity the same of its negation.
	truth, falsity evidence
}

type evidence uint8

const (
	nothing evidence = iota
	allOutcomes
	anyOutcome
)

// steady is the sway of a formula that no local step changes.
var steady = sway{anyOutcome, anyOutcome}

// fusionFor returns the most fusing that cannot change the truth of f.
func fusionFor(f *ctl.Formula) machine.Fusion {
	for _, fusion := range []machine.Fusion{machine.FuseAll, machine.FuseForced} {
		if s, ok := swayOf(f, fusion); ok && s.truth != nothing && s.falsity != nothing {
			return fusion
		}
	}
	return machine.FuseNone
}

// swayOf reports false if fusing may change the truth of f even in the states that remain.
func swayOf(f *ctl.Formula, fusion machine.Fusion) (sway, bool) {
	args := make([]sway, len(f.Args))
	for i, arg := range f.Args {
		var ok bool
		if args[i], ok = swayOf(arg, fusion); !ok {
			return sway{}, false
		}
	}
	s, ok := combine(f.Kind, args, fusion)
	if fusion == machine.FuseForced { // there is one outcome
		s = sway{min(2*s.truth, anyOutcome), min(2*s.falsity, anyOutcome)}
	}
	return s, ok
}

func combine(kind ctl.Kind, args []sway, fusion machine.Fusion) (sway, bool) {
	existential, universal := sway{anyOutcome, allOutcomes}, sway{allOutcomes, anyOutcome}
	switch kind {
	case ctl.True, ctl.False, ctl.XIn, ctl.Condition:
		return steady, true
	case ctl.Deadlock: // a pending state is never dead
		return sway{nothing, anyOutcome}, true
	case ctl.Not:
		return args[0].not(), true
	case ctl.And, ctl.Or, ctl.Implies:
		return connect(kind, args), true
	case ctl.EF:
		return existential, args[0].falsity != nothing
	case ctl.AG:
		return universal, args[0].truth != nothing
	case ctl.EU:
		return existential, args[0] == steady && args[1] == steady
	// With one outcome, only a deadlock unsteadies a formula, and every path gets there.
	case ctl.AF:
		return universal, args[0] == steady || fusion == machine.FuseForced && args[0].falsity != nothing
	case ctl.EG:
		return existential, args[0] == steady || fusion == machine.FuseForced && args[0].truth != nothing
	case ctl.AU:
		return universal, args[0] == steady && args[1] == steady
	}
	return sway{}, false // EX and AX count steps
}

func connect(kind ctl.Kind, args []sway) sway {
	all := steady
	for i, arg := range args {
		if kind == ctl.Or || kind == ctl.Implies && i > 0 {
			arg = arg.not()
		}
		all = all.and(arg)
	}
	if kind == ctl.And {
		return all
	}
	return all.not()
}

func (s sway) not() sway { return sway{s.falsity, s.truth} }

func (s sway) and(t sway) sway {
	// An outcome that satisfies both satisfies each.
	both := sway{truth: min(s.truth, t.truth), falsity: min(s.falsity, t.falsity)}
	if s.falsity == allOutcomes && t.falsity == allOutcomes {
		both.falsity = nothing // each outcome may fail a different one
	}
	return both
}
