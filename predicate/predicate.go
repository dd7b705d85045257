// Package predicate holds the sets of markings that are the nodes of the
// symbolic graph (Vernier, "Model Checking and Parameterized Distributed
// Systems", section III): each place holds exactly, or at least, a number of
// tokens, and the distinguished process X is in a known state.
package predicate

import (
	"slices"
	"strconv"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
)

// NoX is the X of a predicate that follows no process.
const NoX guardnet.PlaceID = -1

// Count is what a predicate says of one place: "= Tokens" or "≥ Tokens".
type Count struct {
	Tokens  int64
	AtLeast bool
}

// Admits reports whether a place may hold that many tokens.
func (c Count) Admits(tokens int64) bool {
	return tokens == c.Tokens || c.AtLeast && tokens > c.Tokens
}

// Within reports whether d admits every number that c does.
func (c Count) Within(d Count) bool { return d.Admits(c.Tokens) && (d.AtLeast || !c.AtLeast) }

// Predicate is a set of markings with a state for X (definition 8). Its
// methods never change it.
type Predicate struct {
	// Counts is indexed by PlaceID. It leaves X out.
	Counts []Count
	// X is the state of the distinguished process, or NoX.
	X guardnet.PlaceID
}

// With returns p with another count for one place.
func (p Predicate) With(place guardnet.PlaceID, count Count) Predicate {
	p.Counts = slices.Clone(p.Counts)
	p.Counts[place] = count
	return p
}

// WithoutX returns the same markings, with X counted like any other process.
func (p Predicate) WithoutX() Predicate {
	if p.X == NoX {
		return p
	}
	count := p.Counts[p.X]
	count.Tokens++
	return Predicate{p.With(p.X, count).Counts, NoX}
}

// Contains reports whether p characterises m, a marking that counts X too.
func (p Predicate) Contains(m guardnet.Marking) bool {
	for place, count := range p.Counts {
		if !count.Admits(m[place] - p.xAt(guardnet.PlaceID(place))) {
			return false
		}
	}
	return true
}

// Minimal returns the least marking of p (definition 10).
func (p Predicate) Minimal() guardnet.Marking {
	m := make(guardnet.Marking, len(p.Counts))
	for place, count := range p.Counts {
		m[place] = count.Tokens + p.xAt(guardnet.PlaceID(place))
	}
	return m
}

// Bound returns how many processes of a class the markings of p have, X
// included (definitions 11 and 12). Shared places do not count.
func (p Predicate) Bound(class guardnet.Class) Count {
	var bound Count
	for _, state := range class.States {
		bound.Tokens += p.Counts[state].Tokens + p.xAt(state)
		bound.AtLeast = bound.AtLeast || p.Counts[state].AtLeast
	}
	return bound
}

func (p Predicate) xAt(place guardnet.PlaceID) int64 {
	if p.X == place {
		return 1
	}
	return 0
}

// Format spells p as the paper does, "{Idle ≥ 1, a = 1; X in Ask}", with empty
// places left out.
func (p Predicate) Format(net *guardnet.Net) string {
	text := strings.Join(p.Terms(net), ", ")
	if p.X != NoX {
		if text != "" {
			text += "; "
		}
		text += "X in " + net.Places[p.X].Name
	}
	return "{" + text + "}"
}

// Terms spells the count of each place that need not be empty, and the value
// of each variable.
func (p Predicate) Terms(net *guardnet.Net) []string {
	var terms []string
	for i, count := range p.Counts {
		place, op := &net.Places[i], " = "
		if count.AtLeast {
			op = " ≥ "
		}
		switch d := place.Domain; {
		case d != nil && d.Names != nil && !count.AtLeast:
			terms = append(terms, place.Name+op+d.Names[count.Tokens])
		case d != nil:
			terms = append(terms, place.Name+op+strconv.FormatInt(count.Tokens+d.Min, 10))
		case count != Count{}:
			terms = append(terms, place.Name+op+strconv.FormatInt(count.Tokens, 10))
		}
	}
	return terms
}
