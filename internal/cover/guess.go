package cover

import (
	"math/bits"
	"slices"
)

// maxSamples is how many markings of the forward search are kept unasked.
const maxSamples = 1 << 15

// guesser is a backward search that replaces each box by the largest one in
// which no marking is known to be reachable, and starts again if that turns out
// wrong (Conchon et al., "Invariants for Finite Instances and Beyond"). A right
// guess stands for thousands of boxes; a wrong one costs only time, since the
// search must close over its guesses as over its targets.
type guesser struct {
	*backward
	forward *forward
	oracle  oracle
	sampled int
	guesses map[int32]bool
}

// searchAndGuess takes turns at a forward search and at guesses based on it.
func searchAndGuess(whole *system, m *meter) finding {
	f := newSlicedForward(whole, m)
	f.guide = newNovelty(f)
	var g *guesser
	for turn := int64(pollEvery + 100*f.size()); ; turn += turn / 2 {
		if result, done := f.run(m.used + turn); done {
			return result
		}
		if g == nil {
			g = &guesser{backward: newBackward(newPruner(f.system, m, findPairs(f.system, m))), forward: f}
			g.cost = costsFromStart(g.system, m)
			g.restart()
		}
		if result, done := g.run(m.used + turn); done {
			return result
		}
	}
}

func (g *guesser) restart() {
	g.guesses = map[int32]bool{}
	g.backward.restart()
}

// run searches until it is done or the meter stands at pause.
func (g *guesser) run(pause int64) (result finding, done bool) {
	g.sample()
	for g.halted == "" && g.used < pause {
		if g.reached != noBox {
			if !g.retract(g.reached) {
				if result, done = g.confirm(); done {
					return result, true
				}
				g.restart()
			}
		} else if id := g.pop(); id != noBox {
			g.examine(id)
		} else {
			return g.proof(), true
		}
	}
	return finding{}, g.halted != ""
}

// sample learns the forward search's new markings: all of the first ones, and
// of the later ones those that refute a guess.
func (g *guesser) sample() {
	var fresh oracle
	for _, n := range g.forward.store.nodes[g.sampled:] {
		fresh.samples = append(fresh.samples, sample{state: n.state})
	}
	g.sampled += len(fresh.samples)
	kept := min(len(fresh.samples), max(0, maxSamples-len(g.oracle.samples)))
	g.oracle.samples = append(g.oracle.samples, fresh.samples[:kept]...)
	refuted := false
	for id := range int32(len(g.boxes)) {
		if !g.guesses[id] {
			continue
		}
		if i := fresh.find(g.meter, g.boxes[id].box); i >= 0 {
			g.oracle.samples, refuted = append(g.oracle.samples, fresh.samples[i]), true
		}
	}
	if refuted {
		g.restart()
	}
}

func (g *guesser) examine(id int32) {
	x := g.boxes[id].box
	if g.guesses[id] {
		g.expand(id)
	} else if g.oracle.meets(g.meter, x) {
		if !g.retract(id) {
			g.expand(id)
		}
	} else if guess := g.oracle.enlarge(g.meter, x); slices.Equal(guess, x) {
		g.expand(id)
	} else {
		next := int32(len(g.boxes))
		if g.offer(cube{box: guess}, noBox, 0); int(next) < len(g.boxes) {
			g.guesses[next] = true
		} else {
			g.expand(id)
		}
	}
}

// retract takes a box that seems reachable. If that leads to a guess, it notes
// the boxes on the way as reachable, starts again and reports true.
func (g *guesser) retract(id int32) bool {
	known := len(g.oracle.samples)
	for ; ; id = g.boxes[id].next {
		g.oracle.samples = append(g.oracle.samples, sample{box: g.boxes[id].box})
		if g.spend(2); g.boxes[id].next == noBox {
			break
		}
	}
	if !g.guesses[id] {
		g.oracle.samples = g.oracle.samples[:known]
		return false
	}
	g.restart()
	return true
}

// oracle holds what is believed reachable.
type oracle struct {
	samples []sample
	// columns holds, for each bound asked about, the samples that meet it.
	columns map[bound]*column
}

// sample is a marking or, if that has no omegas, some marking in a box.
type sample struct {
	state
	box box
}

type column struct {
	bits  []uint64
	known int
}

func (s *sample) meets(x bound) bool {
	switch {
	case s.omegas == nil:
		own := s.box.at(x.v)
		return own.lo >= x.lo && own.hi <= x.hi
	case s.omegas.has(x.v):
		return x.hi == omega
	}
	value := int64(0)
	if i, found := slices.BinarySearchFunc(s.finite, x.v, func(t term, v varID) int { return int(t.v - v) }); found {
		value = s.finite[i].k
	}
	return x.lo <= value && value <= x.hi
}

func (o *oracle) column(m *meter, x bound) []uint64 {
	c := o.columns[x]
	if c == nil {
		if o.columns == nil || len(o.columns)*len(o.samples) > 8*maxForwardBytes/4 {
			o.columns = map[bound]*column{}
		}
		c = new(column)
		o.columns[x] = c
	}
	m.spend(6 + 5*(len(o.samples)-c.known))
	for ; c.known < len(o.samples); c.known++ {
		if c.known%64 == 0 {
			c.bits = append(c.bits, 0)
		}
		if o.samples[c.known].meets(x) {
			c.bits[c.known/64] |= 1 << (c.known % 64)
		}
	}
	return c.bits
}

func (o *oracle) meets(m *meter, b box) bool { return o.find(m, b) >= 0 }

// find returns the index of a sample in b, or -1.
func (o *oracle) find(m *meter, b box) int {
	columns := make([][]uint64, 0, 16)
	for _, x := range b {
		columns = append(columns, o.column(m, x))
	}
	for i := range (len(o.samples) + 63) / 64 {
		common := ^uint64(0)
		for k := 0; k < len(columns) && common != 0; k++ {
			common &= columns[k][i]
		}
		if common != 0 {
			m.spend(i)
			return 64*i + bits.TrailingZeros64(common)
		}
	}
	m.spend(len(o.samples) / 64)
	return -1
}

// enlarge drops or lowers what bounds it can of a box without samples.
func (o *oracle) enlarge(m *meter, b box) box {
	b = slices.Clone(b)
	for i := 0; i < len(b); {
		if wider := slices.Delete(slices.Clone(b), i, i+1); !o.meets(m, wider) {
			b = wider
			continue
		}
		for b[i].lo > 1 && m.halted == "" {
			lo := b[i].lo
			if b[i].lo = min(lo-1, lo/2+1); o.meets(m, b) {
				b[i].lo = lo
				break
			}
		}
		i++
	}
	return b
}
