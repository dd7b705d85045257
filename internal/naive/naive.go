// Package naive checks CTL at fixed parameter values in the plainest way. It
// is the judge in tests of the engines, and shares no code with them.
package naive

import (
	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
)

// Truth is an answer. It is Unknown only if the exploration was cut short.
type Truth uint8

// The answers, ordered so that a conjunction is a minimum.
const (
	False Truth = iota
	Unknown
	True
)

// String returns "false", "unknown" or "true".
func (t Truth) String() string { return [...]string{"false", "unknown", "true"}[t] }

// Options say how to explore and which paths count.
type Options struct {
	// Identities keeps every process apart. Otherwise all but X are counted.
	Identities bool
	// Fair, unless it is Unfair, implies Identities.
	Fair guardnet.Fairness
	// MaxStates is where exploration stops. Zero means 20,000.
	MaxStates int
}

// Check reads f in the initial state, for every process that X can be.
func Check(net *guardnet.Net, values guardnet.Values, f *ctl.Formula, options Options) Truth {
	initial, ok := net.Initial(values)
	if !ok {
		return Unknown
	}
	truth, followed := True, false
	for _, class := range f.Subjects(net) {
		if initial[net.Classes[class].States[0]] > 0 {
			followed = true
			truth = min(truth, Explore(net, values, class, options).Truth(f))
		}
	}
	if followed || f.Has(ctl.XIn) {
		return truth
	}
	return Explore(net, values, guardnet.NoClass, options).Truth(f)
}
