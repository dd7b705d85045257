package machine

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/prog/ast"
	"github.com/symcheck/symcheck/internal/prog/code"
)

// Fusion says which local steps are joined to the step before them.
type Fusion uint8

const (
	// FuseNone keeps every step.
	FuseNone Fusion = iota
	// FuseForced joins those that have one outcome. That keeps the branching
	// of the program.
	FuseForced
	// FuseAll joins free choices too, which are then made earlier. That keeps
	// the runs of the program.
	FuseAll
)

// Reduction says what may be fused and merged in a machine.
type Reduction struct {
	Fusion Fusion
	// Colour is equal for two instructions if a formula cannot tell a process
	// at one from a process at the other.
	Colour func(*code.Instr) string
	// Early holds the semaphores and locks whose release counts as a local step.
	Early bitset.Set
}

// passes reports whether a process need not rest in a state.
func (r *Reduction) passes(m *Machine, state State) bool {
	if len(state.Edges) == 0 || r.Fusion == FuseNone || r.Fusion == FuseForced && len(state.Edges) > 1 {
		return false
	}
	shared := func(w Write) bool {
		return !r.Early.Has(int(w.Var)) || w.Change.Low < 0 || w.Change.High > ast.MaxNumber
	}
	// Making a hopeful copy, or using one, reads its variable with no guard to show for it.
	return len(state.Copies) == 0 && !slices.ContainsFunc(state.Edges, func(e Edge) bool {
		return len(e.Guard) > 0 || e.Overflow != "" || slices.ContainsFunc(e.Writes, shared) ||
			len(m.States[e.To].Copies) > 0 || r.Colour(m.States[e.To].At) != r.Colour(state.At)
	})
}

// Reduce fuses the local steps of a class that change no colour, and groups
// the states that then behave alike.
func (s *System) Reduce(class int, r Reduction) error {
	m := s.Classes[class]
	f := &fuser{Machine: m, actions: s.actions, passed: make([]bool, len(m.States)), ends: make([][]Edge, len(m.States))}
	for id, state := range m.States {
		f.passed[id] = r.passes(m, state)
	}
	f.keepLoops()
	f.skipPrelude()
	if err := f.rebuild(); err != nil {
		return err
	}
	m.merge(r.Colour)
	return nil
}

type fuser struct {
	*Machine
	actions actions
	// passed marks the states at which a process need not rest.
	passed []bool
	// ends lists, for such a state, the ways to the next at which it does.
	ends  [][]Edge
	edges int
}

// keepLoops keeps a state on each loop of local steps, so that a process can
// still run round it for ever.
func (f *fuser) keepLoops() {
	open, done := make([]bool, len(f.States)), make([]bool, len(f.States))
	var visit func(StateID)
	visit = func(s StateID) {
		if open[s] {
			f.passed[s] = false
		}
		if open[s] || done[s] || !f.passed[s] {
			return
		}
		open[s] = true
		for _, edge := range f.States[s].Edges {
			visit(edge.To)
		}
		open[s], done[s] = false, true
	}
	for s := range f.States {
		visit(StateID(s))
	}
}

// skipPrelude starts a process after its first local steps, up to any choice.
func (f *fuser) skipPrelude() {
	for last := f.Prelude; last != nil && f.passed[f.Initial]; last = last.Next {
		edges := f.States[f.Initial].Edges
		if len(edges) > 1 || !edges[0].IsLocal() {
			break
		}
		last.Next, f.Initial = &Trail{Events: edges[0].Trail.Events}, edges[0].To
	}
	f.passed[f.Initial] = false
}

// fused returns the edges of s, each carried on to a state at which a process rests.
func (f *fuser) fused(s StateID) []Edge {
	if f.ends[s] != nil || f.edges > MaxEdges {
		return f.ends[s]
	}
	found := map[outcome]bool{}
	for _, edge := range f.States[s].Edges {
		onwards := []Edge{{Action: &Action{}, To: edge.To}}
		if f.passed[edge.To] {
			onwards = f.fused(edge.To)
		}
		for _, rest := range onwards {
			if o := (outcome{f.actions.raised(edge.Action, rest.Writes), rest.To}); !found[o] {
				found[o] = true
				f.ends[s] = append(f.ends[s], Edge{o.action, rest.To, &Trail{edge.Trail.Events, rest.Trail}})
				f.edges++
			}
		}
	}
	return f.ends[s]
}

// rebuild keeps the states that fused edges reach, with the initial one first.
func (f *fuser) rebuild() error {
	order, renamed := []StateID{f.Initial}, map[StateID]StateID{f.Initial: 0}
	var states []State
	for i := 0; i < len(order); i++ {
		state := f.States[order[i]]
		state.Edges = slices.Clone(f.fused(order[i]))
		if f.edges > MaxEdges {
			return TooLarge(state.At.Site, MaxEdges, "transitions")
		}
		for j, edge := range state.Edges {
			if _, seen := renamed[edge.To]; !seen {
				renamed[edge.To], order = StateID(len(order)), append(order, edge.To)
			}
			state.Edges[j].To = renamed[edge.To]
		}
		states = append(states, state)
	}
	f.States, f.Initial = states, 0
	return nil
}

// merge finds the coarsest bisimulation that keeps colours, and names each
// block by its first state. If that takes too long, no states are merged.
func (m *Machine) merge(colour func(*code.Instr) string) {
	actions := map[*Action]uint64{}
	m.partition(func(s StateID) string { return fmt.Sprint(m.States[s].Copies, colour(m.States[s].At)) })
	for work := 0; work < maxWork/8; {
		old := m.Block
		m.partition(func(s StateID) string {
			var moves []uint64
			for _, edge := range m.States[s].Edges {
				if actions[edge.Action] == 0 {
					actions[edge.Action] = uint64(len(actions) + 1)
				}
				moves = append(moves, actions[edge.Action]<<32|uint64(old[edge.To]))
			}
			work += 1 + len(moves)
			slices.Sort(moves)
			signature := binary.AppendUvarint(nil, uint64(old[s]))
			for _, move := range slices.Compact(moves) {
				signature = binary.AppendUvarint(signature, move)
			}
			return string(signature)
		})
		if slices.Equal(old, m.Block) {
			return
		}
	}
	for s := range m.Block {
		m.Block[s] = StateID(s)
	}
}

func (m *Machine) partition(signature func(StateID) string) {
	first := map[string]StateID{}
	m.Block = make([]StateID, len(m.States))
	for s := range StateID(len(m.States)) {
		key := signature(s)
		if _, seen := first[key]; !seen {
			first[key] = s
		}
		m.Block[s] = first[key]
	}
}
