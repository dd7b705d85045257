package fire

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/tnet"
)

// Snapshot is a marking in words.
type Snapshot struct {
	Counts guardnet.Marking
	// Threads lists those that are running, in the order of their names.
	Threads []Running
	// Tokens lists what each shared place with fields holds, as "(1, true)" or
	// "2 * red", in an order that only depends on the names.
	Tokens [][]string
}

// Running is a thread in a Snapshot.
type Running struct {
	Name string
	// State spells its token without the pid: "Idle" or "Busy(2)".
	State string
}

// Snapshot spells a marking.
func (s *System) Snapshot(m *Marking) Snapshot {
	snapshot := Snapshot{Counts: make(guardnet.Marking, len(m.Places)), Tokens: make([][]string, len(m.Places))}
	for p := range guardnet.PlaceID(len(m.Places)) {
		bag, fields := &m.Places[p], s.Net.Places[p].Fields
		snapshot.Counts[p] = bag.Total()
		for at := 0; at < len(bag.Rows) && len(fields) > 0; at += bag.Width {
			tuple, count := bag.Row(at)
			values := make([]string, len(tuple))
			for i, value := range tuple {
				values[i] = m.spell(fields[i], value)
			}
			if s.Net.Kind(p) == guardnet.NoClass {
				snapshot.Tokens[p] = append(snapshot.Tokens[p], spellTokens(values, count))
				continue
			}
			state := s.Net.Names.Places[p].Name
			if len(values) > 1 {
				state += "(" + strings.Join(values[1:], ", ") + ")"
			}
			snapshot.Threads = append(snapshot.Threads, Running{values[0], state})
		}
		slices.SortFunc(snapshot.Tokens[p], shorterFirst)
	}
	slices.SortFunc(snapshot.Threads, func(a, b Running) int {
		return slices.CompareFunc(strings.Split(a.Name, "."), strings.Split(b.Name, "."), shorterFirst)
	})
	return snapshot
}

// shorterFirst puts 9 before 10.
func shorterFirst(a, b string) int {
	digits := func(s string) int { return len(strings.Map(onlyDigits, s)) }
	if longer := digits(a) - digits(b); longer != 0 {
		return longer
	}
	return strings.Compare(a, b)
}

func onlyDigits(r rune) rune {
	if r < '0' || r > '9' {
		return -1
	}
	return r
}

func spellTokens(values []string, count int64) string {
	token := strings.Join(values, ", ")
	if len(values) > 1 {
		token = "(" + token + ")"
	}
	if count > 1 {
		return fmt.Sprintf("%d * %s", count, token)
	}
	return token
}

// Equal reports whether two snapshots say the same.
func (s Snapshot) Equal(t Snapshot) bool {
	return slices.Equal(s.Counts, t.Counts) && slices.Equal(s.Threads, t.Threads) && slices.EqualFunc(s.Tokens, t.Tokens, slices.Equal)
}

// Describe spells a marking with a line for each thread and each shared place
// that has tokens. It adds the relations that the net uses, unless names show them.
func (s *System) Describe(m *Marking) string {
	var lines []string
	snapshot := s.Snapshot(m)
	for _, thread := range snapshot.Threads {
		lines = append(lines, thread.Name+": "+thread.State)
	}
	for p, count := range snapshot.Counts {
		if place := &s.Net.Names.Places[p]; len(snapshot.Tokens[p]) > 0 {
			lines = append(lines, place.Name+" = "+strings.Join(snapshot.Tokens[p], ", "))
		} else if d := place.Domain; d != nil {
			lines = append(lines, place.Name+" = "+d.Value(count))
		} else if place.Class == guardnet.NoClass && count > 0 {
			lines = append(lines, fmt.Sprintf("%s = %d", place.Name, count))
		}
	}
	relate := func(near bool, direct, transitive tnet.Relations, a, b string) {
		if near {
			transitive = direct
		}
		lines = append(lines, fmt.Sprintf("%s(%s, %s)", transitive.Names()[0], a, b))
	}
	for p, t := range m.Threads {
		if t.Above != None {
			relate(t.Direct, tnet.Parent, tnet.Ancestor, m.Name(t.Above), m.Name(Pid(p)))
		}
		if t.Younger != None {
			younger := m.Name(t.Younger)
			if t.Unspawned {
				younger = "next of " + younger
			}
			relate(t.Adjacent, tnet.PreviousSibling, tnet.ElderSibling, m.Name(Pid(p)), younger)
		}
	}
	return strings.Join(lines, "\n")
}

// SpellBinding returns "p = 1, c = 2", leaving out the variables without a name.
func (m *Marking) SpellBinding(t *tnet.Transition, binding []int64) string {
	var parts []string
	for v, value := range binding {
		if variable := t.Vars[v]; variable.Name != "" && variable.Name != "_" {
			parts = append(parts, variable.Name+" = "+m.spell(variable.Type, value))
		}
	}
	return strings.Join(parts, ", ")
}

func (m *Marking) spell(t tnet.Type, value int64) string {
	switch {
	case t.Sort == tnet.Bool:
		return strconv.FormatBool(value != 0)
	case t.Sort == tnet.Enum:
		return t.Values[value]
	case t.Sort == tnet.Pid && value == None:
		return "none"
	case t.Sort == tnet.Pid:
		return m.Name(Pid(value))
	}
	return strconv.FormatInt(value, 10)
}
