package label

import (
	"slices"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
)

// Cond returns the condition on markings that says the same as f, which has no
// temporal operator and does not name X.
func Cond(net *guardnet.Net, f *ctl.Formula) guardnet.Cond { return CondAt(net, f, -1) }

// CondAt is Cond for a formula that may name X, while X is in the state x.
func CondAt(net *guardnet.Net, f *ctl.Formula, x guardnet.PlaceID) guardnet.Cond {
	var args []guardnet.Cond
	for _, arg := range f.Args {
		args = append(args, CondAt(net, arg, x))
	}
	switch f.Kind {
	case ctl.Condition:
		return f.Cond
	case ctl.XIn:
		if slices.Contains(f.States, x) {
			return guardnet.AllOf()
		}
		return guardnet.AnyOf()
	case ctl.Deadlock:
		for t := range guardnet.TransitionID(len(net.Transitions)) {
			args = append(args, net.Enabled(t))
		}
		return guardnet.Negation(guardnet.AnyOf(args...))
	case ctl.Not:
		return guardnet.Negation(args[0])
	case ctl.Implies:
		return guardnet.AnyOf(guardnet.Negation(args[0]), args[1])
	case ctl.Or, ctl.False:
		return guardnet.AnyOf(args...)
	}
	return guardnet.AllOf(args...)
}
