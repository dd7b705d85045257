package coarse

import (
	"encoding/binary"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/inspect"
	"github.com/symcheck/symcheck/internal/lp"
	"github.com/symcheck/symcheck/internal/run"
	"github.com/symcheck/symcheck/internal/work"
)

// The work charged for storing an arc and a node, which also bounds memory.
const (
	arcCost  = 60
	nodeCost = 300
)

// image is the value of a term after a step, over the state before it.
type image struct {
	term int
	linear
}

type builder struct {
	*Graph
	meter  *work.Meter
	termOf map[lp.Var]int
	images [][]image // for each rule, of the terms that it may change
	hulls  *hulls    // nil unless the precision asks for relations
	queue  []NodeID
	queued []bool

	// The step being expanded: its source, its arc, and the target so far.
	source  []cell
	sourceX guardnet.PlaceID
	arc     Arc
	target  []cell
	targetX guardnet.PlaceID
	// sameRule is where the arcs of this source, rule and XMove begin.
	sameRule int
	key      []byte
}

func newBuilder(g *Graph, meter *work.Meter) *builder {
	b := &builder{
		Graph:  g,
		meter:  meter,
		termOf: map[lp.Var]int{},
		images: make([][]image, len(g.Rules)),
		target: make([]cell, len(g.terms)),
	}
	for i, t := range g.terms {
		b.termOf[t.v] = i
	}
	for r := range g.Rules {
		rule := &g.Rules[r]
		meter.Spend(20 * len(g.terms))
		for i, t := range g.terms {
			after := g.After(rule, t.sum)
			if after.Const != 0 || len(rule.Rays) > 0 && sumKey(after) != sumKey(t.sum) || passesThrough(&g.Net.Transitions[rule.Transition], t.state) {
				b.images[r] = append(b.images[r], b.imageOf(i, after))
			}
		}
	}
	return b
}

func (b *builder) imageOf(i int, value guardnet.Sum) image {
	l := b.linearOf(value)
	l.shift -= b.terms[i].offset
	return image{i, l}
}

// passesThrough reports whether t may take X into or out of a state.
func passesThrough(t *guardnet.Transition, state guardnet.PlaceID) bool {
	touches := func(m guardnet.Move) bool { return m.From == state || m.To == state }
	return slices.ContainsFunc(t.Moves, touches) || slices.ContainsFunc(t.Broadcast, touches)
}

func (b *builder) initialImages() []image {
	var images []image
	for i, t := range b.terms {
		images = append(images, b.imageOf(i, b.Initially(t.sum)))
	}
	return images
}

func (b *builder) addInitial(images []image) {
	b.targetX = b.startOf(b.X)
	b.arc.From = -1
	b.solver.Cases(&b.region, func() bool { return b.split(images) })
	b.Initial = b.Size()
}

func (b *builder) expand(n NodeID) {
	if b.hulls != nil {
		b.hulls.prepare(n)
	}
	mark := b.solver.Mark()
	defer b.solver.Undo(mark)
	if !b.enter(n) {
		return
	}
	b.source, b.sourceX = b.cellsOf(n), b.xAt[n]
	b.meter.Spend(8 * len(b.Net.Transitions))
	for t := range b.Net.Transitions {
		if _, never := b.solver.Glance(&b.enabled[t]); never {
			continue
		}
		b.fire(Arc{From: n, XMove: run.Bystander}, guardnet.TransitionID(t))
		moves := b.Net.Transitions[t].Moves
		for i, move := range moves {
			if move.From == b.sourceX && slices.Index(moves, move) == i {
				b.fire(Arc{From: n, XMove: int16(i)}, guardnet.TransitionID(t))
			}
		}
	}
}

// crowd returns the values of X's state that let a step fire without X. It
// reports false if the step needs no other process from there.
func (s *System) crowd(firing run.Firing, x guardnet.PlaceID) (lp.Interval, bool) {
	need := inspect.Movers(&s.Net.Transitions[firing.Transition], x)
	if need == 0 || firing.XMove != run.Bystander {
		return lp.Everything, false
	}
	return s.holding(x, need+1), true
}

// blocked returns the condition that a step is not enabled while X is at x.
func (s *System) blocked(firing run.Firing, x guardnet.PlaceID) *lp.Formula {
	crowd, needed := s.crowd(firing, x)
	if !needed {
		return &s.disabled[firing.Transition]
	}
	either := lp.Join(lp.Or, lp.Is(s.places[x], lp.AtMost(crowd.Lo-1)), s.disabled[firing.Transition])
	return &either
}

// fire adds the arcs of every rule of t.
func (b *builder) fire(arc Arc, t guardnet.TransitionID) {
	first, firing := len(b.Arcs), run.Firing{Transition: t, XMove: int(arc.XMove)}
	b.targetX = b.xAfter(b.sourceX, t, firing.XMove)
	for _, r := range b.rulesOf[t] {
		guard := &b.Rules[r].guard
		if crowd, needed := b.crowd(firing, b.sourceX); needed {
			guard = &lp.Formula{Args: []lp.Formula{lp.Is(b.places[b.sourceX], crowd), *guard}}
		}
		arc.Rule = r
		b.arc, b.sameRule = arc, len(b.Arcs)
		copy(b.target, b.source)
		b.solver.Cases(guard, func() bool { return b.split(b.images[r]) })
	}
	if first == len(b.Arcs) {
		return
	}
	blocked := b.blocked(firing, b.sourceX)
	_, sure := b.solver.Glance(blocked)
	sure = sure || !b.solver.Possible(blocked)
	for i := first; i < len(b.Arcs); i++ {
		b.Arcs[i].Sure = sure
	}
}

// split tries every cell for the first image's term, and goes on with the rest.
// This is Vernier's splitting (definition 16). It reports false to give up.
func (b *builder) split(images []image) bool {
	if len(images) == 0 {
		return b.emit()
	}
	im := &images[0]
	t := &b.terms[im.term]
	cuts := t.cutsFor(b.targetX)
	reach := b.reach(im.linear)
	residue, known := b.residueOf(im.linear, t.modulus, im.term)
	for i, last := rank(cuts, reach.Lo), rank(cuts, reach.Hi); i <= last; i++ {
		for r := range t.modulus {
			if known && r != residue {
				continue
			}
			b.target[im.term] = cell(int64(i)*t.modulus + r)
			in := t.interval(b.target[im.term], b.targetX)
			mark := b.solver.Mark()
			goOn := in.Empty() || !b.assume(im.linear, in) || b.split(images[1:])
			b.solver.Undo(mark)
			if !goOn {
				return false
			}
		}
	}
	return b.meter.Spend(20)
}

// reach returns an interval that holds l under the present bounds.
func (b *builder) reach(l linear) lp.Interval {
	switch l.scale {
	case 0:
		return lp.Exactly(l.shift)
	case 1:
		return b.solver.Bounds(l.v).Shift(l.shift)
	}
	return lp.Everything
}

// assume asserts that l is in the interval, and reports whether that is plausible.
func (b *builder) assume(l linear, in lp.Interval) bool {
	if l.scale == 0 {
		return in.Has(l.shift)
	}
	mark := b.solver.Mark()
	return b.solver.Tighten(l.v, l.preimage(in)) && (b.solver.Mark() == mark || b.solver.Plausible())
}

// residueOf returns l modulo m, if the source determines it. For an initial
// node the target's first terms, up to but not including limit, do instead.
func (b *builder) residueOf(l linear, m int64, limit int) (int64, bool) {
	if m == 1 || l.scale%m == 0 {
		return checked.Mod(l.shift, m), true
	}
	direct := func(v lp.Var) (int64, bool) {
		if bounds := b.solver.Bounds(v); bounds.Single() {
			return checked.Mod(bounds.Lo, m), true
		}
		i, tracked := b.termOf[v]
		switch {
		case !tracked || b.terms[i].modulus != m:
			return 0, false
		case b.arc.From >= 0:
			return int64(b.source[i]) % m, true
		}
		return int64(b.target[i]) % m, i < limit && int(v) < len(b.Net.Params)
	}
	total, known := direct(l.v)
	if !known {
		total, known = 0, true
		add := func(v lp.Var, coef int64) {
			residue, ok := direct(v)
			total, known = total+checked.Mod(coef, m)*residue, known && (ok || coef%m == 0)
		}
		for _, t := range b.sums[l.v].Places {
			add(b.places[t.ID], t.Coef)
		}
		for _, t := range b.sums[l.v].Params {
			add(lp.Var(t.ID), t.Coef)
		}
	}
	return checked.Mod(checked.Mod(l.scale, m)*total+l.shift, m), known
}

// emit records the target and the arc to it.
func (b *builder) emit() bool {
	b.key = appendKey(b.key[:0], b.targetX, b.target)
	to, ok := b.index[string(b.key)]
	if !ok {
		to = NodeID(b.Size())
		b.index[string(b.key)] = to
		b.xAt, b.cells = append(b.xAt, b.targetX), append(b.cells, b.target...)
		b.queued = append(b.queued, false)
		b.meter.Spend(nodeCost + 4*len(b.terms))
	}
	grew := b.hulls != nil && b.hulls.reach(to)
	if rose := b.raiseCeilings(to); (!ok || grew || rose) && !b.queued[to] {
		b.queue, b.queued[to] = append(b.queue, to), true
	}
	b.arc.To = to
	if b.arc.From >= 0 && !slices.Contains(b.Arcs[b.sameRule:], b.arc) {
		b.Arcs = append(b.Arcs, b.arc)
	}
	return b.meter.Spend(arcCost + len(b.Arcs) - b.sameRule)
}

func appendKey(key []byte, x guardnet.PlaceID, cells []cell) []byte {
	key = binary.AppendVarint(key, int64(x))
	for _, c := range cells {
		key = binary.AppendUvarint(key, uint64(c))
	}
	return key
}
