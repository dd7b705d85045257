package cover

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/label"
)

const (
	// maxTrieNodes keeps a backward search within about 700 MB.
	maxTrieNodes = 4 << 20
	// exactRange is the largest range that is followed exactly from the start.
	exactRange = 256
	noBox      = -1
)

// backward computes the markings from which a target can be reached, as a
// union of boxes, less what an invariant excludes.
//
// An upper bound on a variable is kept only if it is below the variable's
// limit. So the search always ends (Dickson's lemma), and with all limits 0 it
// is the classical one over upward-closed sets. Dropping a bound adds
// markings; if a run through them does not replay, the limits rise.
type backward struct {
	*pruner
	raising, lowering [][]ruleID
	limits            []int64
	refinements       int
	// cost estimates how far a token on each variable is from the start. With
	// it, every second box to be expanded is the one nearest the start.
	cost []int64

	union *antichain
	boxes []boxNode
	// largest holds every box that is pending, nearest some that are not.
	largest, nearest heap[int32]
	nearestNext      bool
	// reached is the box that holds the initial marking for values, or noBox.
	reached int32
	values  guardnet.Values
	// doubtful reports a box that may hold an initial marking.
	doubtful bool
	buffer   box
	tried    []int32 // by rule: the last box that it was applied to
}

// boxNode is a box from which rule leads into the box next, unless that is noBox.
type boxNode struct {
	box  box
	next int32
	rule ruleID
	// blamed lists the variables on whose account the box holds other markings too.
	blamed          []varID
	taken, expanded bool
}

func searchBackward(s *system, m *meter) finding {
	return searchPruned(newPruner(s, m, findPairs(s, m)))
}

func searchPruned(p *pruner) finding {
	if p.refuteTargets(); len(p.targets) == 0 {
		return finding{safe: true, method: p.method(), invariant: p.invariant}
	}
	b := newBackward(p)
	b.cost = costsFromStart(p.system, p.meter)
	for b.restart(); b.halted == ""; {
		if b.reached != noBox {
			if f, real := b.confirm(); real {
				return f
			}
			b.restart()
		} else if id := b.pop(); id == noBox {
			break
		} else if !b.excludesOnCredit(b.boxes[id].box) {
			before := b.used
			b.expand(id)
			b.credit += (b.used - before) / 2
		}
	}
	return b.proof()
}

func newBackward(p *pruner) *backward {
	b := &backward{pruner: p, limits: make([]int64, len(p.vars))}
	b.raising, b.lowering = b.writers()
	for v := range b.vars {
		if most := b.vars[v].max; most <= exactRange {
			b.limits[v] = most
		}
	}
	b.spend(2 * b.size())
	return b
}

// restart goes back to the targets.
func (b *backward) restart() {
	b.union, b.boxes, b.largest, b.nearest = newAntichain(), b.boxes[:0], heap[int32]{}, heap[int32]{}
	b.reached, b.doubtful = noBox, false
	b.tried = slices.Repeat([]int32{noBox}, len(b.rules))
	b.spend(100 + len(b.rules)/4)
	for _, target := range b.targets {
		b.offer(target, noBox, 0)
	}
}

// pop returns a box that is yet to be expanded and that no other includes.
func (b *backward) pop() int32 {
	for b.largest.len() > 0 && b.spend(20) {
		queue := &b.largest
		if b.nearestNext && b.nearest.len() > 0 {
			queue = &b.nearest
		}
		_, id := queue.pop()
		node := &b.boxes[id]
		if node.taken {
			continue
		}
		if node.taken = true; !b.includes(node.box, true) && !b.isCut(node.box) {
			b.nearestNext = !b.nearestNext
			return id
		}
	}
	return noBox
}

func (b *backward) includes(x box, strictly bool) bool {
	included := b.union.includes(x, strictly)
	b.spend(b.union.work)
	b.union.work = 0
	return included
}

func (b *backward) expand(id int32) {
	b.boxes[id].expanded = true
	x := b.boxes[id].box
	// Only a rule that moves a variable towards its bound can enter the box.
	try := func(rules []ruleID) {
		for _, r := range rules {
			if b.tried[r] == id || b.reached != noBox || !b.spend(6+3*len(x)) {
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

// offer adds the markings of c, from which r leads into the box next.
func (b *backward) offer(c cube, next int32, r ruleID) {
	if len(c.atoms) == 0 {
		if b.admits(c.box) {
			b.insert(c, boxNode{next: next, rule: r})
		}
		return
	}
	parts := splitter{b.system, b.meter, b.limits, b.admits, func(x box, blamed []varID) {
		b.insert(cube{box: x, atoms: c.atoms}, boxNode{next: next, rule: r, blamed: blamed})
	}}
	parts.split(c.box, c.atoms, nil)
}

func (b *backward) insert(c cube, node boxNode) {
	if b.reached != noBox || node.next != noBox && c.box.within(b.boxes[node.next].box) {
		return
	}
	if b.includes(c.box, false) || b.isCut(c.box) {
		return
	}
	// What the box is about to forget may be just what an invariant needs.
	if len(node.blamed) > 0 {
		c.box = b.tighten(c)
	}
	node.box, node.blamed = b.widen(c.box, node.blamed)
	if len(node.blamed) > 0 && (b.includes(node.box, false) || b.excludes(c, 1)) {
		return
	}
	id := int32(len(b.boxes))
	switch values, truth := b.startsIn(b.meter, node.box); {
	case truth == label.True:
		b.reached, b.values = id, values
	case truth == label.Unknown && b.excludes(c, 0):
		return
	case truth == label.Unknown:
		b.doubtful = true
	}
	b.boxes = append(b.boxes, node)
	b.union.add(node.box)
	b.enqueue(id)
	if len(b.union.nodes) > maxTrieNodes {
		b.halt(outOfRoom)
	}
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

// enqueue ranks a box. Large ones come first, since they make others needless.
func (b *backward) enqueue(id int32) {
	var tokens, distance int64
	for _, bound := range b.boxes[id].box {
		tokens += max(1, min(bound.lo, smallEnough))
		if b.cost != nil {
			distance = min(largest, distance+min(bound.lo, smallEnough)*b.cost[bound.v])
		}
	}
	if b.largest.push(tokens, id); b.cost != nil {
		b.nearest.push(distance, id)
	}
	b.spend(40)
}

// confirm replays the path from the box that was reached. If that is no run to
// a bad marking, it raises the limits that are to blame.
func (b *backward) confirm() (f finding, real bool) {
	var path []ruleID
	var blamed []varID
	for id := b.reached; id != noBox; id = b.boxes[id].next {
		node := &b.boxes[id]
		if blamed = append(blamed, node.blamed...); node.next != noBox {
			path = append(path, node.rule)
		}
	}
	if f, real = b.witness(b.meter, b.values, path); real {
		f.method = "a backward search"
		return f, true
	}
	if len(blamed) == 0 {
		b.halt(imprecise)
	}
	slices.Sort(blamed)
	for _, v := range slices.Compact(blamed) {
		b.limits[v] = b.add(b.limits[v], 1+b.limits[v]/2)
	}
	b.refinements++
	return finding{}, false
}

// proof is the result once nothing is pending.
func (b *backward) proof() finding {
	if b.doubtful {
		b.halt(imprecise)
	}
	expanded := 0
	for _, node := range b.boxes {
		if node.expanded {
			expanded++
		}
	}
	f := finding{safe: true, method: b.method(), invariant: b.invariant}
	if expanded > 0 {
		f.method = "a backward search that closed with " + count(expanded, "set") + " of markings"
	}
	if b.refinements > 0 {
		f.method += ", after " + count(b.refinements, "refinement")
	}
	return f
}

// invariant is what the pruning relied on, and that no marking is in the union.
func (b *backward) invariant() guardnet.Cond {
	all := b.pruner.invariant()
	for _, node := range b.boxes {
		if node.expanded && !b.union.includes(node.box, true) {
			all.Args = append(all.Args, guardnet.Negation(b.boxCond(node.box)))
		}
	}
	return all
}
