package symbolic

import (
	"cmp"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/coarse"
)

// prioritize guesses a strategy for a graph that does not say where the
// processes are. In each node it allows the fewest and most promising steps of
// which every state enables one. It reports whether that wins a node.
func (s *Strategy) prioritize(usable func(coarse.ArcID) bool) bool {
	hopeful := s.mayReach(s.within, s.Won, usable)
	if hopeful.Equal(s.Won) || !slices.ContainsFunc(s.Graph.Arcs, func(a coarse.Arc) bool { return !a.Sure }) {
		return false
	}
	distance := s.distances()
	for !s.meter.Spent() {
		var picked []Move
		allowed := map[int][]Move{}
		covered := s.Won.Clone()
		for n := range hopeful.And(s.Won.Not()).All() {
			steps := slices.DeleteFunc(s.steps(coarse.NodeID(n)), func(step Move) bool { return !s.Keeps(step, hopeful) || !step.all(usable) })
			if allowed[n] = s.fewest(steps, distance); allowed[n] != nil {
				covered.Add(n)
				picked = append(picked, allowed[n]...)
			}
		}
		if !covered.Equal(hopeful) {
			hopeful = covered
			continue
		}
		lost, _ := s.lose(picked)
		won := hopeful.And(lost.Or(s.Won).Not())
		for n := range won.All() {
			s.Won.Add(n)
			s.choices[n] = allowed[n]
		}
		return won.Count() > 0
	}
	return false
}

// fewest drops steps, the least promising first, while every state of their
// node still enables one. It returns nil if not even all of them will do.
func (s *Strategy) fewest(steps []Move, distance []int) []Move {
	covers := func(steps []Move) bool {
		arcs := make([]coarse.Arc, len(steps))
		for i, step := range steps {
			arcs[i] = s.Graph.Arcs[step.First]
		}
		return len(arcs) > 0 && s.Graph.OneEnabled(arcs)
	}
	if !covers(steps) {
		return nil
	}
	slices.SortStableFunc(steps, func(a, b Move) int {
		return cmp.Compare(distance[s.Graph.Transition(a.First)], distance[s.Graph.Transition(b.First)])
	})
	for i := len(steps) - 1; i >= 0; i-- {
		if fewer := slices.Delete(slices.Clone(steps), i, i+1); covers(fewer) {
			steps = fewer
		}
	}
	return steps
}

// distances counts, for each transition, the moves that a process needs after
// it to take a transition that can enter Won.
func (s *Strategy) distances() []int {
	transitions := s.Graph.Net.Transitions
	far := len(transitions)
	distance := slices.Repeat([]int{far}, len(transitions))
	var queue []guardnet.TransitionID
	for a, arc := range s.Graph.Arcs {
		if t := s.Graph.Transition(coarse.ArcID(a)); s.Won.Has(int(arc.To)) && !s.Won.Has(int(arc.From)) && distance[t] == far {
			distance[t], queue = 0, append(queue, t)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for t := range transitions {
			if distance[t] == far && feeds(&transitions[t], &transitions[queue[0]]) {
				distance[t], queue = distance[queue[0]]+1, append(queue, guardnet.TransitionID(t))
			}
		}
	}
	return distance
}

// feeds reports whether a leaves a process where b can move it.
func feeds(a, b *guardnet.Transition) bool {
	return slices.ContainsFunc(a.Moves, func(in guardnet.Move) bool {
		return slices.ContainsFunc(b.Moves, func(out guardnet.Move) bool { return in.To == out.From })
	})
}
