package prog

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/prog/code"
	"github.com/symcheck/symcheck/internal/prog/machine"
)

// Hopes reports whether the net relies on a hopeful copy.
func (e *Extraction) Hopes() bool { return len(e.copiers) > 0 }

func (e *Extraction) noteCopies(m *machine.Machine, places []guardnet.PlaceID) {
	for s, state := range m.States {
		if int(m.Block[s]) != s {
			continue
		}
		for _, v := range state.Copies {
			e.copiers[v] = append(e.copiers[v], places[s])
		}
		for _, edge := range state.Edges {
			if edge.Outdated {
				e.outdates[places[s]] = places[edge.To]
			}
		}
	}
}

// mindingCopies completes the transition of a process with what its writes do
// to the hopeful copies of the others. It carries them to states in which they
// lag or, where there are none, leaves the step to a transition that overflows.
func (e *Extraction) mindingCopies(name string, t guardnet.Transition, edge machine.Edge) guardnet.Transition {
	from := t.Moves[0].From
	var spoilt []guardnet.PlaceID
	for _, w := range edge.Writes {
		for _, place := range e.copiers[w.Var] {
			if to, can := e.outdates[place]; !can || w.Change.Low < 1 {
				spoilt = append(spoilt, place)
			} else if to != place {
				t.Broadcast = append(t.Broadcast, guardnet.Move{From: place, To: to})
			}
		}
	}
	if len(spoilt) == 0 {
		return t
	}
	slices.Sort(spoilt)
	copiers, own := guardnet.Count(slices.Compact(spoilt)...), code.Truth(slices.Contains(spoilt, from))
	stay := guardnet.Transition{Moves: []guardnet.Move{{From: from, To: from}}, When: t.When}
	stuck := machine.Edge{Action: &machine.Action{Guard: edge.Guard, Overflow: machine.OutOfDate}, Trail: edge.Trail}
	e.addEdge(name, requiring(stay, compare(copiers, guardnet.Greater, own)), stuck, false)
	return requiring(t, compare(copiers, guardnet.LessEqual, own))
}
