// Package randnet draws small guarded nets and formulas from a seed, for tests
// that compare one checker with another. The nets are shaped like protocols:
// processes go round a cycle of states, with shortcuts, guards and shared
// places on the way. Nothing here knows what any engine can decide.
package randnet

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
)

// Features is a set of things that a net has beyond the basic ones: one class
// of processes, semaphores, guards with thresholds, and a controller.
type Features uint16

const (
	// Rendezvous moves several processes in one step.
	Rendezvous Features = 1 << iota
	// Broadcast carries all the processes of a state.
	Broadcast
	// Counters are shared places that count the processes in some states.
	Counters
	// Unbounded places can grow for ever. Without them a net is finite at each size.
	Unbounded
	// Comparisons relate a place to another place or to a parameter.
	Comparisons
	// Variables are booleans, enumerations and integers that stay in range.
	Variables
	// Classes adds a class of processes with a parameter of its own.
	Classes
	// FixedCounts adds a class of one or two processes.
	FixedCounts
	// Resources adds a semaphore whose tokens are a parameter.
	Resources
	// Assumptions relate two parameters.
	Assumptions
	// Parity makes behaviour depend on a count modulo two or three.
	Parity

	// Basic is no feature, and Full is every one.
	Basic Features = 0
	Full           = Parity<<1 - 1
)

const featureNames = "rendezvous broadcast counters unbounded comparisons variables classes fixed resources assumptions parity"

// String lists the features with commas, as ParseFeatures reads them.
func (f Features) String() string {
	var names []string
	for i, name := range strings.Fields(featureNames) {
		if f&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	if names == nil {
		return "basic"
	}
	return strings.Join(names, ",")
}

// ParseFeatures reads "basic", "full", or features with commas between them.
func ParseFeatures(text string) (Features, error) {
	known := map[string]Features{"basic": Basic, "full": Full}
	for i, name := range strings.Fields(featureNames) {
		known[name] = 1 << i
	}
	var set Features
	for name := range strings.SplitSeq(text, ",") {
		feature, ok := known[name]
		if !ok {
			return 0, fmt.Errorf("unknown feature %q: use basic, full, or some of %v", name, Full)
		}
		set |= feature
	}
	return set, nil
}

// Case is a net with a formula about it.
type Case struct {
	// Features are those that the net was given.
	Features Features
	Net      *guardnet.Net
	Formula  *ctl.Formula
}

// Generate returns the case of a seed. Its net has one to three of the
// profile's features, as real models have a few and not all.
func Generate(seed uint64, profile Features) Case {
	d := newDice(seed, 0)
	var offered []Features
	for f := Features(1); f < Full; f <<= 1 {
		if profile&f != 0 {
			offered = append(offered, f)
		}
	}
	var features Features
	for _, f := range some(d, offered, oneOf(d, 1, 2, 2, 3, 3)) {
		features |= f
	}
	net := Net(seed, features)
	return Case{features, net, Formula(seed, net, features)}
}

// dice is a seeded source of choices.
type dice struct{ *rand.Rand }

func newDice(seed, stream uint64) dice {
	return dice{rand.New(rand.NewPCG(seed, stream))}
}

func (d dice) chance(percent int) bool { return d.IntN(100) < percent }

func (d dice) between(low, high int) int { return low + d.IntN(high-low+1) }

func oneOf[T any](d dice, options ...T) T { return options[d.IntN(len(options))] }

// some returns n distinct options, or all if there are fewer.
func some[T any](d dice, options []T, n int) []T {
	var chosen []T
	for _, i := range d.Perm(len(options))[:min(n, len(options))] {
		chosen = append(chosen, options[i])
	}
	return chosen
}
