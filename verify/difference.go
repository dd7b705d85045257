package verify

import (
	"fmt"
	"maps"
	"slices"

	"github.com/symcheck/symcheck/concrete"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/predicate"
	"github.com/symcheck/symcheck/symgraph"
)

// firstDifference walks both graphs from their initial markings, so that what
// it names is as near to the start as can be. It is empty if they are the same.
func firstDifference(net *guardnet.Net, name string, instance *symgraph.Instance, explored *concrete.Graph) string {
	spell := func(m guardnet.Marking) string {
		return symgraph.State{Marking: m, X: predicate.NoX}.Predicate().Format(net)
	}
	if got, want := instance.States[0].Marking, explored.Marking(0); !slices.Equal(got, want) {
		return fmt.Sprintf("%s starts in %s, but the explorer in %s", name, spell(got), spell(want))
	}
	// Both number their states breadth first, though not always in the same order.
	twin, edges := map[int32]concrete.State{0: 0}, instance.Edges
	for from := range int32(len(instance.States)) {
		marking := instance.States[from].Marking
		state, reached := twin[from]
		if !reached {
			return fmt.Sprintf("%s has the marking %s, which the explorer does not reach", name, spell(marking))
		}
		steps := map[guardnet.TransitionID]concrete.State{}
		for _, edge := range explored.Edges(state) {
			steps[edge.Transition] = edge.To
		}
		for ; len(edges) > 0 && edges[0].From == from; edges = edges[1:] {
			edge := edges[0]
			step := func() string { return net.Transitions[edge.Transition].Name + " from " + spell(marking) }
			to, fires := steps[edge.Transition]
			if !fires {
				return fmt.Sprintf("%s fires %s, but the explorer does not", name, step())
			}
			if got, want := instance.States[edge.To].Marking, explored.Marking(to); !slices.Equal(got, want) {
				return fmt.Sprintf("%s leads to %s in %s, but to %s in the explorer", step(), spell(got), name, spell(want))
			}
			twin[edge.To] = to
			delete(steps, edge.Transition)
		}
		if len(steps) > 0 {
			missing := net.Transitions[slices.Min(slices.Collect(maps.Keys(steps)))].Name
			return fmt.Sprintf("the explorer fires %s from %s, but %s does not", missing, spell(marking), name)
		}
	}
	if len(instance.States) != explored.States() || len(instance.Edges) != explored.EdgeCount() {
		return fmt.Sprintf("%s has %d markings and %d edges, but the explorer %d and %d",
			name, len(instance.States), len(instance.Edges), explored.States(), explored.EdgeCount())
	}
	return ""
}
