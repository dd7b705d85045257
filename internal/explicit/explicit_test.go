package explicit

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/label"
)

const slots = 3

// hop is an edge of a graph reduced by symmetry. It moves the process in one
// slot, or does task 0 if mover is slots, and then renames the slots.
type hop struct {
	to     Node
	mover  int
	rename [slots]Slot
}

// toy lists the hops of each node.
type toy [][]hop

func (t toy) Follow(n Node, edge int) (links []Link, task Task) {
	h := t[n][edge]
	for from, to := range h.rename {
		links = append(links, Link{Slot(from), to, from == h.mover})
	}
	if h.mover == slots {
		return links, 0
	}
	return links, NoTask
}

var inside = ctl.Apply(ctl.Condition)

// system makes inside true in all nodes but the last.
func (t toy) system(fair guardnet.Fairness) System {
	g := &Graph{}
	for n, hops := range t {
		var edges []Edge
		for _, h := range hops {
			edges = append(edges, NewEdge(h.to, Other))
		}
		g.Expand(Node(n), edges)
	}
	set := bitset.Full(len(t))
	set.Remove(len(t) - 1)
	return System{Graph: g, Fair: fair, Threads: t, Atom: func(*ctl.Formula) bitset.Set { return set }}
}

func randomToy(dice *rand.Rand, size int) toy {
	t := make(toy, size)
	for n := range t {
		for i := range 1 + dice.IntN(3) {
			h := hop{Node(dice.IntN(size)), dice.IntN(slots + 1), [slots]Slot{0, 1, 2}}
			if i == 0 {
				h.to = Node((n + 1) % size)
			}
			if dice.IntN(3) == 0 {
				dice.Shuffle(slots, func(i, j int) { h.rename[i], h.rename[j] = h.rename[j], h.rename[i] })
			}
			t[n] = append(t[n], h)
		}
	}
	return t
}

// fairForEver decides EG inside without threads: it unfolds the symmetry, and
// tries every set of actors that a loop might neglect.
func (t toy) fairForEver(fair guardnet.Fairness) bool {
	type state struct {
		node Node
		who  [slots + 1]int // by slot
	}
	type step struct{ to, actor int }
	states, steps := []state{{Root, [...]int{0, 1, 2, slots}}}, [][]step{}
	var able []int // by state, a set of actors
	for i := 0; i < len(states); i++ {
		steps, able = append(steps, nil), append(able, 0)
		for _, h := range t[states[i].node] {
			actor, next := 1<<states[i].who[h.mover], state{h.to, states[i].who}
			if able[i] |= actor; int(h.to) == len(t)-1 {
				continue
			}
			for from, to := range h.rename {
				next.who[to] = states[i].who[from]
			}
			if !slices.Contains(states, next) {
				states = append(states, next)
			}
			steps[i] = append(steps[i], step{slices.Index(states, next), actor})
		}
	}
	const everyone = 1<<(slots+1) - 1
	for neglected := range everyone + 1 {
		if neglected != 0 && fair != guardnet.StronglyFair {
			break
		}
		reach := make([]uint64, len(states))
		for range states {
			for i := range states {
				for _, s := range steps[i] {
					if (able[i]|able[s.to])&neglected == 0 {
						reach[i] |= 1<<s.to | reach[s.to]
					}
				}
			}
		}
		for base := range states {
			together := func(i int) bool { return reach[base]>>i&1 == 1 && reach[i]>>base&1 == 1 }
			content := neglected
			for i := range states {
				for _, s := range steps[i] {
					if together(i) && together(s.to) {
						content |= s.actor
					}
				}
				if together(i) && fair == guardnet.WeaklyFair {
					content |= everyone &^ able[i]
				}
			}
			if together(base) && (content == everyone || fair == guardnet.Unfair) {
				return true
			}
		}
	}
	return false
}

// requireFair goes round a loop until every process is back, and judges that.
func (t toy) requireFair(test *testing.T, loop []Arc, fair guardnet.Fairness) {
	at := [slots + 1]int{0, 1, 2, slots} // by actor
	var moved, able, unable [slots + 1]bool
	for _, arc := range slices.Repeat(loop, 6) {
		h := t[arc.From][arc.Index]
		for actor, slot := range at {
			can := slices.ContainsFunc(t[arc.From], func(h hop) bool { return h.mover == slot })
			moved[actor], able[actor], unable[actor] = moved[actor] || h.mover == slot, able[actor] || can, unable[actor] || !can
			if slot < slots {
				at[actor] = int(h.rename[slot])
			}
		}
	}
	for actor := range at {
		require.True(test, fair == guardnet.Unfair || moved[actor] || !able[actor] || fair == guardnet.WeaklyFair && unable[actor], "%v on %v", loop, t)
	}
}

var leaves = ctl.Apply(ctl.AF, ctl.Apply(ctl.Not, inside))

func TestFairnessSeesThroughRenamings(t *testing.T) {
	var refuted [3]int
	for seed := range uint64(1500) {
		toy := randomToy(rand.New(rand.NewPCG(seed, 0)), 3+int(seed%6))
		for fair := range guardnet.Fairness(3) {
			system := toy.system(fair)
			checker := NewChecker(t.Context(), system)
			require.Equal(t, toy.fairForEver(fair), checker.Truth(leaves) == label.False, "seed %d, fairness %v", seed, fair)
			if checker.Truth(leaves) == label.True {
				continue
			}
			refuted[fair]++
			path, ok := checker.Refute(leaves)
			require.True(t, ok)
			at := Root
			for _, arc := range path.Arcs {
				require.Equal(t, at, arc.From)
				at = system.Graph.Target(arc)
				require.Less(t, int(at), len(toy)-1)
			}
			require.Equal(t, path.Arcs[path.Loop].From, at)
			toy.requireFair(t, path.Arcs[path.Loop:], fair)
		}
	}
	require.True(t, refuted[0] > refuted[1] && refuted[1] > refuted[2] && refuted[2] > 0, "%v", refuted)
}

// replaced ends the process in slot 1 on the first edge, which spawns another.
type replaced struct{ to Slot }

func (r replaced) Follow(_ Node, edge int) ([]Link, Task) {
	if edge == 0 {
		return []Link{{0, 0, true}, {1, r.to, false}}, NoTask
	}
	return []Link{{0, 0, false}, {1, 1, true}}, NoTask
}

func TestAProcessThatEndsIsOwedNothing(t *testing.T) {
	for to, want := range map[Slot]label.Truth{Ended: label.False, 1: label.True} {
		system := toy{{{to: 0}, {to: 1}}, {}}.system(guardnet.StronglyFair)
		system.Threads = replaced{to}
		require.Equal(t, want, NewChecker(t.Context(), system).Truth(leaves))
	}
}

// fuse is a context that ends after it has been asked a number of times.
type fuse struct {
	context.Context
	left int
}

func (f *fuse) Err() error {
	if f.left--; f.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestAnInterruptionNeverChangesTheTruth(t *testing.T) {
	toy := randomToy(rand.New(rand.NewPCG(1, 0)), 2000)
	outside := ctl.Apply(ctl.Not, inside)
	for fair := range guardnet.Fairness(3) {
		for _, f := range []*ctl.Formula{leaves, ctl.Apply(ctl.EG, inside), ctl.Apply(ctl.AG, ctl.Apply(ctl.EF, ctl.Apply(ctl.EX, outside)))} {
			want := NewChecker(t.Context(), toy.system(fair)).Truth(f)
			for polls, done := 0, false; !done; polls++ {
				checker := NewChecker(&fuse{t.Context(), polls}, toy.system(fair))
				got := checker.Truth(f)
				require.Contains(t, []label.Truth{want, label.Unknown}, got)
				if done = got == want; got == label.False {
					_, done = checker.Refute(f)
				}
				require.False(t, done && polls == 0, "the context is never polled")
			}
		}
	}
}

// A long path that jumps about among the nodes defeats the sweeps.
func TestFixpointsOnAScatteredPath(t *testing.T) {
	const size, middle = 3 * firstBall, 2 * firstBall
	order := rand.New(rand.NewPCG(1, 0)).Perm(size - 2)
	path := []Node{Root}
	for _, n := range order {
		path = append(path, Node(n+1))
	}
	path = append(path, size-1)
	chain := make(toy, size)
	for i, n := range path[:size-1] {
		chain[n] = []hop{{to: path[i+1]}}
	}
	chain[path[middle]] = append(chain[path[middle]], hop{to: path[middle-1]})

	checker := NewChecker(t.Context(), chain.system(guardnet.Unfair))
	require.Equal(t, size, checker.Proved(Claim{ctl.Apply(ctl.EF, ctl.Apply(ctl.Deadlock)), true}).Count())
	require.Equal(t, middle+1, checker.Proved(Claim{leaves, false}).Count())
	lasso, ok := checker.Refute(leaves)
	require.True(t, ok)
	require.Equal(t, []int{middle - 1, middle + 1}, []int{lasso.Loop, len(lasso.Arcs)})
}
