package cover

import (
	"fmt"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/label"
)

const (
	// maxTrieNodes keeps the backward search within about 1.5 GB.
	maxTrieNodes = 8 << 20
	// exactRange is the largest range that is followed exactly from the start.
	exactRange = 256
	// targetTraps is how many traps may be added to exclude one target.
	targetTraps = 32
)

// backward computes the markings from which a target can be reached, as a
// union of boxes, less what an invariant excludes.
//
// An upper bound on a variable is kept only if it is below the variable's
// limit. So the search always ends (Dickson's lemma), and with all limits 0 it
// is the classical one over upward-closed sets. Dropping a bound adds
// markings; if a run through them does not replay, the limits rise.
type backward struct {
	*system
	*meter
	pairs             *pairs // may be nil
	equation          *equation
	raising, lowering [][]ruleID
	limits            []int64
	refinements       int
	// credit is the work that linear programs may still take. The search earns
	// it, and so does each program that excludes a box.
	credit int64

	union   *antichain
	boxes   []boxNode
	pending heap[int32]
	// reached is the box that holds the initial marking for values, or noBox.
	reached int32
	values  guardnet.Values
	// doubtful reports a box that may hold an initial marking.
	doubtful bool
	buffer   box
	tried    []int32 // by rule: the last box that it was applied to
}

// boxNode is a box from which rule leads into the box next. A target has none.
type boxNode struct {
	box      box
	next     int32
	rule     ruleID
	blamed   []varID // for the markings that the box holds beyond those
	expanded bool
}

const noBox = -1

func searchBackward(s *system, m *meter) finding {
	b := &backward{system: s, meter: m, pairs: findPairs(s, m), union: newAntichain()}
	if b.pairs != nil {
		b.system = b.pairs.sharpened()
	}
	if len(b.targets) == 0 {
		return b.proof()
	}
	b.equation = newEquation(b.system, m, b.pairs)
	b.targets = slices.DeleteFunc(slices.Clone(b.targets), b.refutes)
	b.raising, b.lowering = b.writers()
	b.limits = make([]int64, len(b.vars))
	for v := range b.vars {
		if most := b.vars[v].max; most <= exactRange {
			b.limits[v] = most
		}
	}
	for b.run(); b.halted == "" && b.reached != noBox; b.run() {
		if f, ok := b.witness(m, b.values, b.path()); ok {
			f.method = "a backward search"
			return f
		}
		b.refine()
	}
	if b.doubtful {
		m.halt(imprecise)
	}
	return b.proof()
}

// refutes reports that an invariant excludes a target.
func (b *backward) refutes(target cube) bool {
	return !b.inRange(target.box) || b.isCut(target.box) || b.equation.excludes(target, targetTraps)
}

func (b *backward) isCut(x box) bool {
	excluded, work := b.equation.cuts.exclude(b.system, x)
	b.spend(work / 2)
	return excluded
}

// run searches with the present limits, until nothing is new or an initial
// marking is reached.
func (b *backward) run() {
	b.union, b.boxes, b.pending = newAntichain(), nil, heap[int32]{}
	b.reached, b.doubtful = noBox, false
	b.tried = slices.Repeat([]int32{noBox}, len(b.rules))
	for _, target := range b.targets {
		b.offer(target, noBox, 0)
	}
	for b.pending.len() > 0 && b.reached == noBox && b.spend(20) {
		_, id := b.pending.pop()
		if x := b.boxes[id].box; b.union.includes(x, true) || b.isCut(x) || b.worthSolving(cube{box: x}) {
			continue
		}
		before := b.used
		b.expand(id)
		b.credit += (b.used - before) / 2
		if len(b.union.nodes) > maxTrieNodes {
			b.halt(outOfRoom)
		}
	}
}

// worthSolving reports that the state equation excludes c, if there is credit
// to ask it.
func (b *backward) worthSolving(c cube) bool {
	if b.credit < -int64(100*b.size()) {
		return false
	}
	before := b.used
	excluded := b.equation.excludes(c, 0)
	if excluded {
		b.credit += 10 * (b.used - before)
	} else {
		b.credit -= b.used - before
	}
	return excluded
}

func (b *backward) expand(id int32) {
	b.boxes[id].expanded = true
	x := b.boxes[id].box
	// Only a rule that moves a variable towards its bound can enter the box.
	try := func(rules []ruleID) {
		for _, r := range rules {
			if b.tried[r] == id || b.reached != noBox || !b.spend(4+2*len(x)) {
				continue
			}
			b.tried[r] = id
			pre, ok := b.preimage(b.buffer, x, &b.rules[r])
			if b.buffer = pre.box; ok {
				b.offer(pre, id, r)
			}
		}
	}
	for _, bound := range x {
		if bound.lo > 0 {
			try(b.raising[bound.v])
		}
		if bound.hi != omega {
			try(b.lowering[bound.v])
		}
	}
}

func (b *backward) admits(x box) bool {
	return b.inRange(x) && (b.pairs == nil || b.pairs.admits(x))
}

// offer adds the markings of c, from which r leads into the box next.
func (b *backward) offer(c cube, next int32, r ruleID) {
	if len(c.atoms) == 0 {
		if b.admits(c.box) {
			b.insert(c, boxNode{next: next, rule: r})
		}
		return
	}
	parts := splitter{b.system, b.meter, b.limits, b.admits, func(x box, blamed []varID) {
		if b.reached == noBox {
			b.insert(cube{box: x, atoms: c.atoms}, boxNode{next: next, rule: r, blamed: blamed})
		}
	}}
	parts.split(c.box, c.atoms, nil)
}

func (b *backward) insert(c cube, node boxNode) {
	defer func() {
		b.spend(b.union.work)
		b.union.work = 0
	}()
	if next := node.next; next != noBox && c.box.within(b.boxes[next].box) || b.union.includes(c.box, false) || b.isCut(c.box) {
		return
	}
	node.box, node.blamed = b.widen(c.box, node.blamed)
	if len(node.blamed) > 0 && (b.union.includes(node.box, false) || b.equation.excludes(c, 1)) {
		return
	}
	id := int32(len(b.boxes))
	switch values, truth := b.startsIn(b.meter, node.box); {
	case truth == label.True:
		b.reached, b.values = id, values
	case truth == label.Unknown && b.equation.excludes(c, 0):
		return
	case truth == label.Unknown:
		b.doubtful = true
	}
	b.boxes = append(b.boxes, node)
	b.union.add(node.box)
	b.pending.push(b.rank(node.box), id)
}

// widen returns a copy of x without the upper bounds that reach their limits.
func (b *backward) widen(x box, blamed []varID) (box, []varID) {
	wide := make(box, 0, len(x))
	for _, bound := range x {
		switch {
		case bound.hi >= b.vars[bound.v].max:
			bound.hi = omega
		case bound.hi >= b.limits[bound.v]:
			bound.hi = omega
			blamed = append(slices.Clip(blamed), bound.v)
		}
		if bound.lo > 0 || bound.hi != omega {
			wide = append(wide, bound)
		}
	}
	return wide, blamed
}

// rank puts large boxes first, since they make many others needless.
func (b *backward) rank(x box) int64 {
	rank := int64(0)
	for _, bound := range x {
		rank += max(1, min(bound.lo, smallEnough))
	}
	return rank
}

func (b *backward) path() []ruleID {
	var path []ruleID
	for node := b.boxes[b.reached]; node.next != noBox; node = b.boxes[node.next] {
		path = append(path, node.rule)
	}
	return path
}

// refine raises the limits that are to blame for the path just found.
func (b *backward) refine() {
	var blamed []varID
	for id := b.reached; id != noBox; id = b.boxes[id].next {
		blamed = append(blamed, b.boxes[id].blamed...)
	}
	if len(blamed) == 0 {
		b.halt(imprecise)
	}
	slices.Sort(blamed)
	for _, v := range slices.Compact(blamed) {
		b.limits[v] = b.add(b.limits[v], 1+b.limits[v]/2)
	}
	b.refinements++
}

func (b *backward) proof() finding {
	basis := 0
	for _, node := range b.boxes {
		if node.expanded {
			basis++
		}
	}
	f := finding{safe: true, invariant: b.invariant}
	switch {
	case basis > 0:
		f.method = fmt.Sprintf("a backward search that closed with %s", count(basis, "set")+" of markings")
		if b.refinements > 0 {
			f.method += ", after " + count(b.refinements, "refinement")
		}
	case b.equation == nil:
		f.method = "the places that are never marked together"
	case b.equation.traps != nil && len(b.equation.forms) > 0:
		f.method = "the state equation with traps"
	default:
		f.method = "the state equation"
	}
	return f
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// invariant is what the pruning relied on, and that no marking is in the union.
func (b *backward) invariant() guardnet.Cond {
	parts := b.ranges()
	if b.pairs != nil {
		parts = append(parts, b.pairs.exclusions()...)
	}
	if b.equation != nil {
		for _, a := range b.equation.invariants {
			parts = append(parts, b.atomCond(a))
		}
	}
	for _, node := range b.boxes {
		if node.expanded && !b.union.includes(node.box, true) {
			parts = append(parts, guardnet.Negation(b.boxCond(node.box)))
		}
	}
	return guardnet.AllOf(parts...)
}
