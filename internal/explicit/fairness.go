package explicit

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

// Slot names, within one node, a process or several that are interchangeable.
type Slot int32

// Ended is where a link takes a process that ceases to exist.
const Ended Slot = -1

// Task names something that is owed fairness and is the same in every node: a
// transition of the controller.
type Task int32

// NoTask is the task of a step that has movers.
const NoTask Task = -1

// Link says that an edge takes a process from a slot of its source to a slot
// of its target, as a mover or not.
type Link struct {
	From, To Slot
	Moves    bool
}

// Threads follows processes along edges, in a graph that has forgotten their
// identities.
type Threads interface {
	// Follow describes an edge, by its index in Edges(n). Every slot of n has
	// a link; one that holds several processes may have more, but only one on
	// which it does not move. A process is able to move in n if it does so on
	// some edge of n. The links are not used after the next call.
	Follow(n Node, edge int) (links []Link, task Task)
}

// judge decides which components are fair, on the threaded graph of Emerson
// and Sistla ("Utilizing Symmetry when Model-Checking under Fairness
// Assumptions"). Its vertices pair a node with a slot, and links join them. A
// path round the component can take a process to every pair connected with its
// own, and to no other; so each such orbit is judged as one.
type judge struct {
	*sets
	of    regions
	first []int32 // by node, the index of its first pair; its pairs are adjacent
	pairs []pair
	tasks []taskRecord // by task
	used  []Task       // those whose record is not blank
}

type pair struct {
	node   Node
	slot   Slot
	parent int32 // towards the representative of the orbit
	able   bool
	// served means that a process here moves or ends or, under weak fairness,
	// is unable to move. In a representative it speaks for the orbit.
	served bool
}

type taskRecord struct {
	able  []Node
	taken bool
}

func newJudge(s *sets, of regions) *judge {
	return &judge{sets: s, of: of, first: make([]int32, s.Size())}
}

// prune removes from a component the nodes where something is able to move
// that cannot be served inside it, and returns the rest.
func (j *judge) prune(component []Node) []Node {
	j.pairs = j.pairs[:0]
	for _, n := range component {
		j.addPairs(n)
	}
	for _, n := range component {
		if j.stop.requested() {
			return nil
		}
		j.thread(n)
	}
	for i, p := range j.pairs {
		if p.served || !p.able && j.Fair == guardnet.WeaklyFair {
			j.pairs[j.orbit(int32(i))].served = true
		}
	}
	// Under weak fairness a starved orbit is able in every node: all go.
	for i, p := range j.pairs {
		if p.able && !j.pairs[j.orbit(int32(i))].served {
			j.of[p.node] = nowhere
		}
	}
	for _, task := range j.used {
		record := &j.tasks[task]
		if !record.taken && (j.Fair == guardnet.StronglyFair || len(record.able) == len(component)) {
			for _, n := range record.able {
				j.of[n] = nowhere
			}
		}
		*record = taskRecord{able: record.able[:0]}
	}
	j.used = j.used[:0]
	return slices.DeleteFunc(component, func(n Node) bool { return j.of[n] == nowhere })
}

func (j *judge) addPairs(n Node) {
	j.first[n] = int32(len(j.pairs))
	if j.stop.requested() {
		return
	}
	links, _ := j.Threads.Follow(n, 0)
	for _, link := range links {
		if j.find(n, link.From) < 0 {
			j.pairs = append(j.pairs, pair{node: n, slot: link.From, parent: int32(len(j.pairs))})
		}
	}
}

// find returns the index of a pair, or -1.
func (j *judge) find(n Node, slot Slot) int32 {
	for i := j.first[n]; int(i) < len(j.pairs) && j.pairs[i].node == n; i++ {
		if j.pairs[i].slot == slot {
			return i
		}
	}
	return -1
}

func (j *judge) orbit(i int32) int32 {
	for j.pairs[i].parent != i {
		j.pairs[i].parent = j.pairs[j.pairs[i].parent].parent
		i = j.pairs[i].parent
	}
	return i
}

// thread records what the edges of n offer, and what those that stay in its component do.
func (j *judge) thread(n Node) {
	for i, e := range j.Graph.Edges(n) {
		inside := j.of[e.To()] == j.of[n]
		links, task := j.Threads.Follow(n, i)
		for _, link := range links {
			from := j.find(n, link.From)
			p := &j.pairs[from]
			p.able = p.able || link.Moves
			p.served = p.served || inside && (link.Moves || link.To == Ended)
			if inside && link.To != Ended {
				a, b := j.orbit(from), j.orbit(j.find(e.To(), link.To))
				j.pairs[max(a, b)].parent = min(a, b)
			}
		}
		if task != NoTask {
			j.offer(task, n, inside)
		}
	}
}

func (j *judge) offer(task Task, n Node, taken bool) {
	for int(task) >= len(j.tasks) {
		j.tasks = append(j.tasks, taskRecord{})
	}
	record := &j.tasks[task]
	if len(record.able) == 0 {
		j.used = append(j.used, task)
	}
	if len(record.able) == 0 || record.able[len(record.able)-1] != n {
		record.able = append(record.able, n)
	}
	record.taken = record.taken || taken
}
