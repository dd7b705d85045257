package coarse

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

// tallies returns, for each counter that processes raise as they move, the
// counter less the processes that it seems meant to count: those that have
// raised it and have neither lowered it nor started over. A lost token or a
// reset keeps such a sum from being invariant, but its sign still tells much.
func (s *System) tallies() []guardnet.Sum {
	var sums []guardnet.Sum
	for place := range s.Net.Places {
		if counter := guardnet.Count(guardnet.PlaceID(place)); s.Net.Places[place].Class == guardnet.NoClass && s.wide(place) {
			for _, states := range s.counted(counter) {
				sums = append(sums, s.plus(counter, -1, guardnet.Count(states...)))
			}
		}
	}
	return sums
}

// wide reports that a place may hold many tokens.
func (s *System) wide(place int) bool {
	return s.ceilingOf(s.places[place])-s.solver.Bounds(s.places[place]).Lo > smallGap
}

// counted returns, for each state from which a process raises the counter,
// the states that it may pass through before it could raise it again or lowers it.
func (s *System) counted(counter guardnet.Sum) [][]guardnet.PlaceID {
	var raising, neutral []guardnet.Move
	for _, rule := range s.Rules {
		switch moves := s.Net.Transitions[rule.Transition].Moves; {
		case slices.ContainsFunc(rule.Rays, func(r Ray) bool { return s.dot(counter, r.Column) != 0 }):
		case s.dot(counter, rule.Base) == 1:
			raising = append(raising, moves...)
		case s.dot(counter, rule.Base) == 0:
			neutral = append(neutral, moves...)
		}
	}
	fresh := func(state guardnet.PlaceID) bool {
		return state == s.startOf(s.Net.Places[state].Class) || slices.ContainsFunc(raising, func(m guardnet.Move) bool { return m.From == state })
	}
	var groups [][]guardnet.PlaceID
	for _, first := range raising {
		var states []guardnet.PlaceID
		add := func(moves []guardnet.Move, from guardnet.PlaceID) {
			for _, move := range moves {
				if move.From == from && !fresh(move.To) && !slices.Contains(states, move.To) {
					states = append(states, move.To)
				}
			}
		}
		add(raising, first.From)
		for i := 0; i < len(states); i++ {
			add(neutral, states[i])
		}
		if len(states) > 0 && !slices.ContainsFunc(groups, func(g []guardnet.PlaceID) bool { return slices.Equal(g, states) }) {
			groups = append(groups, states)
		}
	}
	return groups
}
