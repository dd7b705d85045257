package symbolic

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/circuit"
	"github.com/symcheck/symcheck/internal/coarse"
)

// actor is whom fairness is owed to: the other processes in one state, numbered
// as that place; then each transition of the controller; then X. Processes in
// one state can take turns, so they need no identities.
type actor int32

func (m *Model) actorX() actor { return actor(len(m.Graph.Net.Places) + len(m.Graph.Net.Transitions)) }

// movers yields the actors that move on an arc.
func (m *Model) movers(a coarse.ArcID) func(func(actor) bool) {
	return func(yield func(actor) bool) {
		moves := m.transition(a).Moves
		if len(moves) == 0 {
			yield(actor(len(m.Graph.Net.Places)) + actor(m.Graph.Transition(a)))
		}
		for i, move := range moves {
			who := actor(move.From)
			if i == int(m.Graph.Arcs[a].XMove) {
				who = m.actorX()
			}
			if !yield(who) {
				return
			}
		}
	}
}

func (m *Model) movedBy(a coarse.ArcID, who actor) bool {
	for mover := range m.movers(a) {
		if mover == who {
			return true
		}
	}
	return false
}

// surelyAble reports whether the actor can move in every state of the node.
func (m *Model) surelyAble(n coarse.NodeID, who actor) bool {
	for a, end := m.Graph.Out(n); a < end; a++ {
		if m.Graph.Arcs[a].Sure && m.movedBy(a, who) {
			return true
		}
	}
	return false
}

// fairArcs deletes from a component what only unfair runs take for ever.
func (m *Model) fairArcs(c *circuit.Component) []coarse.ArcID {
	if m.Fair == guardnet.Unfair || !m.meter.Spend(int(m.actorX())*len(c.Nodes)+10*len(c.Arcs)) {
		return c.Arcs
	}
	moved := make([]bool, m.actorX()+1)
	carried := map[actor][]actor{}
	for _, a := range c.Arcs {
		for who := range m.movers(a) {
			moved[who] = true
		}
		for _, carry := range m.transition(a).Broadcast {
			if from, to := actor(carry.From), actor(carry.To); !slices.Contains(carried[from], to) {
				carried[from] = append(carried[from], to)
			}
		}
	}
	starving := bitset.New(m.Graph.Size())
	for who := range m.actorX() + 1 {
		// Broadcasts carry a process about these states, and it never moves.
		cohort := closure(who, carried)
		if slices.ContainsFunc(cohort, func(a actor) bool { return moved[a] }) {
			continue
		}
		if m.Fair == guardnet.WeaklyFair {
			if !slices.ContainsFunc(c.Nodes, func(n coarse.NodeID) bool { return !m.allAble(n, cohort) }) {
				return nil
			}
			continue
		}
		for _, n := range c.Nodes {
			if m.surelyAble(n, who) {
				starving.Add(int(n))
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(c.Arcs), func(a coarse.ArcID) bool { return starving.Has(int(m.Graph.Arcs[a].From)) })
}

func closure(start actor, next map[actor][]actor) []actor {
	found := []actor{start}
	for i := 0; i < len(found); i++ {
		for _, a := range next[found[i]] {
			if !slices.Contains(found, a) {
				found = append(found, a)
			}
		}
	}
	return found
}

// allAble reports whether the cohort has a member in every state of the node, and all its members can move.
func (m *Model) allAble(n coarse.NodeID, cohort []actor) bool {
	some := false
	for _, who := range cohort {
		if m.surelyAble(n, who) {
			some = true
		} else if len(cohort) == 1 || !m.noOthersIn(n, guardnet.PlaceID(who)) {
			return false
		}
	}
	return some
}

func (m *Model) noOthersIn(n coarse.NodeID, state guardnet.PlaceID) bool {
	most := m.Analyzer.Measures.Range(n, coarse.MeasureID(state)).Hi
	return most == 0 || most == 1 && m.Graph.XAt(n) == state
}

// Haven returns a part of f from each state of which a fair maximal path stays in that part.
//
// Under fairness, whoever may be able to move in it can be led to a move, or
// under weak fairness to where it is unable. Serving whoever has waited
// longest then gives a fair path (Emerson and Lei's fixpoint).
func (m *Model) Haven(f bitset.Set) bitset.Set {
	haven := m.lasting(f)
	if m.Fair == guardnet.Unfair {
		return haven
	}
	mayBeAble := map[actor]bitset.Set{}
	var actors []actor
	for a, arc := range m.Graph.Arcs {
		for who := range m.movers(coarse.ArcID(a)) {
			if !slices.Contains(actors, who) {
				actors, mayBeAble[who] = append(actors, who), bitset.New(m.Graph.Size())
			}
			mayBeAble[who].Add(int(arc.From))
		}
	}
	for i, served := 0, 0; served < len(actors); i++ {
		if m.meter.Spent() {
			return bitset.New(m.Graph.Size())
		}
		who := actors[i%len(actors)]
		waiting := haven.And(mayBeAble[who])
		if waiting.Count() > 0 {
			waiting = waiting.And(m.serve(who, haven, mayBeAble).Not())
		}
		if served++; waiting.Count() > 0 {
			haven, served = m.lasting(haven.And(waiting.Not())), 0
		}
	}
	return haven
}

// serve returns the nodes from which an actor can be given its due within the haven.
func (m *Model) serve(who actor, haven bitset.Set, mayBeAble map[actor]bitset.Set) bitset.Set {
	due := func(a coarse.ArcID) bool {
		if m.movedBy(a, who) {
			return true
		}
		to := m.carriedTo(a, who)
		able, ever := mayBeAble[to]
		return m.Fair == guardnet.WeaklyFair && to != who && (!ever || !able.Has(int(m.Graph.Arcs[a].To)))
	}
	goal, waiting := m.canStep(haven, due).And(haven), haven.And(mayBeAble[who])
	if waiting.And(goal.Not()).Count() == 0 {
		return goal
	}
	if m.Fair == guardnet.WeaklyFair {
		goal = goal.Or(haven.And(waiting.Not()))
	}
	// On the way, no broadcast may carry the waiting process out of its state.
	return m.Reach(haven, goal, func(a coarse.ArcID) bool { return m.carriedTo(a, who) == who }).Won
}

// carriedTo returns where an arc leaves the processes of an actor that are not its movers.
func (m *Model) carriedTo(a coarse.ArcID, who actor) actor {
	// X and the controller are numbered past the places, so no broadcast names them.
	return actor(m.transition(a).Carries(guardnet.PlaceID(who)))
}
