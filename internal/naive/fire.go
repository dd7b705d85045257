package naive

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

func (g *Graph) enabled(t *guardnet.Transition, m guardnet.Marking) bool {
	for _, move := range t.Moves {
		if m[move.From] < leaving(t.Moves, move.From) {
			return false
		}
	}
	for _, take := range t.Take {
		if m[take.Place] < take.Count {
			return false
		}
	}
	for _, set := range t.Set {
		inRange := guardnet.Comparison(set.Value, guardnet.GreaterEqual, 0)
		if d := g.net.Places[set.Place].Domain; d != nil {
			inRange = guardnet.AllOf(inRange, guardnet.Comparison(set.Value, guardnet.LessEqual, d.Max-d.Min))
		}
		if !inRange.Holds(m, g.values) {
			return false
		}
	}
	return t.When.Holds(m, g.values)
}

// leaving counts the moves out of a state.
func leaving(moves []guardnet.Move, state guardnet.PlaceID) int64 {
	var count int64
	for _, move := range moves {
		if move.From == state {
			count++
		}
	}
	return count
}

// fire returns the marking after an enabled step, or false if a number overflows.
func (g *Graph) fire(t *guardnet.Transition, before guardnet.Marking) (guardnet.Marking, bool) {
	after := slices.Clone(before)
	for _, move := range t.Moves {
		after[move.From]--
		after[move.To]++
	}
	for _, carry := range t.Broadcast {
		carried := before[carry.From] - leaving(t.Moves, carry.From)
		after[carry.From] -= carried
		after[carry.To] += carried
	}
	for _, take := range t.Take {
		after[take.Place] -= take.Count
	}
	for _, give := range t.Give {
		after[give.Place] += give.Count
	}
	for _, set := range t.Set {
		var ok bool
		if after[set.Place], ok = set.Value.Eval(before, g.values); !ok {
			return nil, false
		}
	}
	return after, !slices.ContainsFunc(after, func(tokens int64) bool { return tokens < 0 })
}

// casts returns every way to extend chosen to distinct movers for all the moves.
func casts(moves []guardnet.Move, state State, chosen []int) [][]int {
	if len(chosen) == len(moves) {
		return [][]int{chosen}
	}
	from := moves[len(chosen)].From
	anonymous := state.Marking[from]
	for i, mover := range chosen {
		if mover == Anonymous && moves[i].From == from {
			anonymous--
		}
	}
	var all [][]int
	for process, place := range state.Named {
		if place != from {
			continue
		}
		anonymous--
		if !slices.Contains(chosen, process) {
			all = append(all, casts(moves, state, append(slices.Clip(chosen), process))...)
		}
	}
	if anonymous > 0 {
		all = append(all, casts(moves, state, append(slices.Clip(chosen), Anonymous))...)
	}
	return all
}

// moveNamed returns where the named processes are after a step.
func moveNamed(t *guardnet.Transition, before []guardnet.PlaceID, by []int) []guardnet.PlaceID {
	after := slices.Clone(before)
	for process, place := range before {
		for _, carry := range t.Broadcast {
			if carry.From == place {
				after[process] = carry.To
			}
		}
		if move := slices.Index(by, process); move >= 0 {
			after[process] = t.Moves[move].To
		}
	}
	return after
}
