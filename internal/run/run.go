// Package run holds runs of a guarded net in which every process keeps its
// identity, and replays them with firing code that no engine shares.
package run

import "github.com/symcheck/symcheck/guardnet"

// Process numbers a process from 1. The class of X comes first, so that X is
// process 1; the other classes follow in the net's order.
type Process int32

// NoLoop is the Loop of a finite run.
const NoLoop = -1

// Bystander is the XMove of a firing in which X is not a mover.
const Bystander = -1

// Firing is a step as the counting engines see it: only X has an identity.
type Firing struct {
	Transition guardnet.TransitionID
	// XMove is the index of the move that X makes, or Bystander.
	XMove int
}

// Step is a firing with its movers, in the order of the transition's moves.
type Step struct {
	Transition guardnet.TransitionID
	By         []Process
}

// Run starts in the initial marking for Values.
type Run struct {
	Values guardnet.Values
	// X is the class of the distinguished process, or guardnet.NoClass.
	X     guardnet.ClassID
	Steps []Step
	// Loop is the index of the first step that repeats for ever, or NoLoop.
	// One round brings every process back to the state where it began. It
	// brings every shared place back too, or leaves more tokens on places
	// whose growth can change no step of the loop.
	Loop int
}
