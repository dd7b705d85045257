// Package verify is the front door of symcheck: it loads models and checks
// formulas on them for every number of processes.
package verify

import (
	"time"

	"github.com/symcheck/symcheck/guardnet"
)

// Verdict is the answer to a check.
type Verdict string

const (
	// Holds means proved for every allowed value of the parameters.
	Holds Verdict = "holds"
	// Fails means refuted for some allowed value.
	Fails Verdict = "fails"
	// Unknown means neither; Result.Reason says why.
	Unknown Verdict = "unknown"
)

// Options tune a check. The zero value checks all sizes, without fairness.
type Options struct {
	// Set fixes parameters by name.
	Set map[string]int64
	// Fair applies to the properties that do not set their own fairness.
	Fair guardnet.Fairness
	// Initial reads every formula in the initial state, never as AG (…).
	Initial bool
	// Timeout bounds each check. Zero means 60 s, or no bound if Set fixes
	// every parameter.
	Timeout time.Duration
	// MaxMemory bounds the heap, in bytes. Zero picks a default.
	MaxMemory int64
	// MaxStates bounds each concrete exploration. Zero means no bound.
	MaxStates int
	// NoReduce keeps the identity of every process in a concrete exploration.
	NoReduce bool
	// Certify asks for Result.Certificate.
	Certify bool
	// Progress, if not nil, is told now and then how a long exploration goes.
	Progress func(states, edges int64)
}

// Result is what a check established.
type Result struct {
	Name string `json:"name"`
	// Formula is the formula as it was read.
	Formula string  `json:"formula"`
	Verdict Verdict `json:"verdict"`
	// Fairness is "weak" or "strong" if the check assumed it.
	Fairness string `json:"fairness,omitempty"`
	// Scope spells the values of the parameters that were asked about, as
	// "all N ≥ 1" or "N = 8". It is empty for a model without parameters.
	Scope string `json:"scope,omitempty"`
	// Parameter names the model's one parameter, or the one that Options.Set
	// leaves free. Holds and Fails list the values of it for which each is
	// proved. Without such a parameter, all three are empty.
	Parameter string  `json:"parameter,omitempty"`
	Holds     []Range `json:"holds"`
	Fails     []Range `json:"fails"`
	// Excluded lists the values within its bounds that the model's assumptions rule out.
	Excluded []Range `json:"excluded,omitempty"`
	// Proof says in a few lines what the verdict rests on.
	Proof []string `json:"proof,omitempty"`
	// Reason says what stood in the way of a verdict.
	Reason string `json:"reason,omitempty"`
	// Hints say what to try next.
	Hints []string `json:"hints,omitempty"`
	// Warnings say why the verdict may mislead.
	Warnings       []string        `json:"warnings,omitempty"`
	Counterexample *Counterexample `json:"counterexample,omitempty"`
	// Certificate is an SMT-LIB 2 script that proves a "holds". If one was
	// asked for and none is available, NoCertificate says why.
	Certificate   string `json:"-"`
	NoCertificate string `json:"no_certificate,omitempty"`
}

// Range is the values From, From+Step, … up to To.
type Range struct {
	From int64 `json:"from"`
	// To is nil if there is no upper end.
	To *int64 `json:"to"`
	// Step is 0 if every value is taken.
	Step int64 `json:"step,omitempty"`
}

// Contains reports whether n is one of the values.
func (r Range) Contains(n int64) bool {
	return n >= r.From && (r.To == nil || n <= *r.To) && (n-r.From)%max(r.Step, 1) == 0
}

// Counterexample is a run that has been replayed on the model.
type Counterexample struct {
	Parameters map[string]int64 `json:"parameters"`
	// Least reports that the formula is proved for all smaller parameters.
	Least bool `json:"least"`
	// Loop is the index of the first step that repeats for ever, or nil.
	Loop *int `json:"loop"`
	// Dead reports that no step is possible after the last.
	Dead bool `json:"dead"`
	// FollowsX reports that process 1 is the formula's X.
	FollowsX bool `json:"follows_x"`
	// Ending says why the run refutes the formula, if a loop or a dead state
	// does not say it all: "CS <= 1 is false here".
	Ending string `json:"ending,omitempty"`
	// Initial is the marking before the first step.
	Initial map[string]int64 `json:"initial"`
	// InitialVariables holds the value of each shared variable before it.
	InitialVariables map[string]string `json:"initial_variables,omitempty"`
	// Processes describes process i at index i-1.
	Processes []Process `json:"processes"`
	Steps     []Step    `json:"steps"`
}

// Process describes a process of a counterexample.
type Process struct {
	// Name is its number or, in a t-net, its pid.
	Name string `json:"name"`
	// Start is its first state, empty if it is spawned later.
	Start string `json:"start,omitempty"`
}

// Step is one step of a counterexample.
type Step struct {
	Transition string `json:"transition"`
	// By lists the movers in the order of the transition's moves.
	By []int `json:"by"`
	// Marking is the state after the step, empty places left out.
	Marking map[string]int64 `json:"marking"`
	// Variables holds the value of each shared variable after the step.
	Variables map[string]string `json:"variables,omitempty"`
	// Moves lists the movers, then the processes that a broadcast carried.
	Moves []Move `json:"moves,omitempty"`
	// Changes lists the shared places and variables that the step changed.
	Changes []Change `json:"changes,omitempty"`
	// Line and Statement point into a program's source.
	Line      int    `json:"line,omitempty"`
	Statement string `json:"statement,omitempty"`
	// Outcome is the answer of the statement's test, or what it calls or returns.
	Outcome string `json:"outcome,omitempty"`
}

// Move is a process's change of state. From is empty for a process that is
// spawned, To for one that ends.
type Move struct {
	Process int    `json:"process"`
	From    string `json:"from"`
	To      string `json:"to"`
}

// Change is a change in a shared place or a variable.
type Change struct {
	Name string `json:"name"`
	From string `json:"from"`
	To   string `json:"to"`
}
