// Package canon numbers pids canonically: two sets of facts about pids are
// equal once renumbered exactly when some bijection maps one onto the other.
//
// It refines colours, solves unconnected parts separately, complements dense
// relations, and individualises what is left, pruning by automorphisms. Hashes
// only steer the refinement, where a collision costs time; every choice between
// numberings compares facts.
package canon

import "cmp"

// None stands, among the arguments of a fact, for no pid.
const None = -1

// Label is all that a fact says apart from its pids.
type Label struct{ Kind, Data uint64 }

type fact struct {
	label    Label
	hash     uint64
	from, to int32 // its pids in Labeller.args
	stamp    uint32
}

// arc joins two pids of one fact.
type arc struct {
	to     int32
	weight uint64
}

// lists locates the facts and the arcs of a pid in Labeller.incident and Labeller.arcs.
type lists struct{ facts, arcs span }

// Labeller collects facts and numbers their pids. Once warm, it allocates only
// to complement a large and dense structure.
type Labeller struct {
	// Stop, if not nil, is polled in long searches. After it has returned
	// true, a numbering is no longer canonical.
	Stop func() bool

	size  int32
	facts []fact
	args  []int32
	stamp uint32

	indexed  bool
	lists    []lists // of each pid
	incident []int32
	arcs     []arc
	// table finds some facts by their content.
	table []int32

	partition
	// orbits are those of the innermost search, if one is under way.
	orbits orbits

	ints   stack[int32]
	words  stack[uint64]
	parts  stack[component]
	leaves stack[leaf]
}

// Reset starts afresh with the pids 0 to size-1.
func (l *Labeller) Reset(size int) {
	l.size, l.stamp, l.indexed = int32(size), 0, false
	l.facts, l.args = l.facts[:0], l.args[:0]
}

// Add states a fact. Facts with one label have equally many arguments, and no
// fact is stated twice.
func (l *Labeller) Add(label Label, pids ...int32) {
	l.facts = append(l.facts, fact{})
	f := &l.facts[len(l.facts)-1]
	f.label, f.hash, f.from = label, Mix(label.Kind*0x9e3779b97f4a7c15+label.Data), int32(len(l.args))
	l.args = append(l.args, pids...)
	f.to = int32(len(l.args))
}

// Number returns the canonical number of each pid, valid until the next Reset.
func (l *Labeller) Number() []int32 {
	if l.colour() {
		return l.position
	}
	l.index()
	for at := int32(0); at < l.size; at = l.end[at] {
		l.enqueue(at)
	}
	all := span{0, l.size}
	l.refine(all)
	l.solve(all)
	return l.position
}

// compare orders two facts with their pids renamed.
func (l *Labeller) compare(a, b int32, rename func(int32) int32) int {
	f, g := &l.facts[a], &l.facts[b]
	if f.label != g.label {
		return cmp.Or(cmp.Compare(f.label.Kind, g.label.Kind), cmp.Compare(f.label.Data, g.label.Data))
	}
	others := l.pids(g)
	for i, p := range l.pids(f) {
		if x, y := rename(p), rename(others[i]); x != y {
			return cmp.Compare(x, y)
		}
	}
	return 0
}

func (l *Labeller) pids(f *fact) []int32 { return l.args[f.from:f.to] }
func (l *Labeller) factsOf(p int32) []int32 {
	return l.incident[l.lists[p].facts.lo:l.lists[p].facts.hi]
}
func (l *Labeller) arcsOf(p int32) []arc { return l.arcs[l.lists[p].arcs.lo:l.lists[p].arcs.hi] }

// index lists the facts and the arcs of each pid. A fact with n arguments
// leaves room for n-1 arcs from each, whether or not they are distinct pids.
func (l *Labeller) index() {
	if l.indexed {
		return
	}
	l.indexed, l.lists = true, zeroed(l.lists, l.size)
	for id := range l.facts {
		pids := l.pids(&l.facts[id])
		for _, p := range pids {
			if p != None {
				l.lists[p].facts.hi++
				l.lists[p].arcs.hi += int32(len(pids) - 1)
			}
		}
	}
	var facts, arcs int32
	for p, room := range l.lists {
		l.lists[p] = lists{span{facts, facts}, span{arcs, arcs}}
		facts, arcs = facts+room.facts.hi, arcs+room.arcs.hi
	}
	l.incident, l.arcs = resized(l.incident, facts), resized(l.arcs, arcs)
	for id := range int32(len(l.facts)) {
		l.link(id)
	}
}

func (l *Labeller) link(id int32) {
	f := &l.facts[id]
	pids := l.pids(f)
	for i, p := range pids {
		if p == None {
			continue
		}
		own := &l.lists[p]
		if own.facts.size() == 0 || l.incident[own.facts.hi-1] != id {
			l.incident[own.facts.hi] = id
			own.facts.hi++
		}
		for j, q := range pids {
			if q != p && q != None {
				l.arcs[own.arcs.hi] = arc{q, Mix(f.hash + uint64(i<<16+j))}
				own.arcs.hi++
			}
		}
	}
}

// Mix scrambles the bits of x, one to one.
func Mix(x uint64) uint64 {
	x = (x ^ x>>31 + 0x9e3779b97f4a7c15) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>29) * 0x94d049bb133111eb
	return x ^ x>>32
}
