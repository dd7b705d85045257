package verify

import (
	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
)

// Model is a guarded net, a t-net or a program, ready to be checked.
type Model struct {
	// Notes lists what the reader assumed, abstracted or found suspect.
	Notes []string

	// net is the model or, for a t-net, only the names that formulas may use.
	net *guardnet.Net
}

// Property is a formula, as it is read in the initial state, with its name.
type Property struct {
	Name    string
	Formula *ctl.Formula
	// Fair is nil unless the property sets its own fairness.
	Fair *guardnet.Fairness
}
