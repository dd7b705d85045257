package cover

import (
	"cmp"
	"slices"

	"github.com/symcheck/symcheck/internal/checked"
)

// preimage returns the markings from which r leads into b, and false if there
// are none. The box of the result reuses the memory of buffer.
func (m *meter) preimage(buffer, b box, r *rule) (cube, bool) {
	pre := cube{box: buffer[:0], atoms: slices.Clip(r.guard.atoms)}
	guard, delta := r.guard.box, r.delta
	for _, x := range b {
		for ; len(guard) > 0 && guard[0].v < x.v; guard = guard[1:] {
			pre.box = append(pre.box, guard[0])
		}
		for len(delta) > 0 && delta[0].v < x.v {
			delta = delta[1:]
		}
		if set := r.assigned(x.v); set != nil {
			pre.atoms = set.within(m, pre.atoms, x)
			continue
		}
		if len(delta) > 0 && delta[0].v == x.v {
			x.lo = max(0, m.add(x.lo, -delta[0].k))
			if x.hi != omega {
				x.hi = m.add(x.hi, -delta[0].k)
			}
		}
		if len(guard) > 0 && guard[0].v == x.v {
			x.lo, x.hi = max(x.lo, guard[0].lo), min(x.hi, guard[0].hi)
			guard = guard[1:]
		}
		if x.lo > x.hi {
			return pre, false
		}
		if x.lo > 0 || x.hi != omega {
			pre.box = append(pre.box, x)
		}
	}
	pre.box = append(pre.box, guard...)
	return pre, true
}

// within appends the atoms which say that the sum is within x.
func (a affine) within(m *meter, atoms []atom, x bound) []atom {
	if x.lo > 0 {
		atoms = append(atoms, atom{a.terms, m.add(x.lo, -a.constant)})
	}
	if x.hi != omega {
		atoms = append(atoms, atom{negated(a.terms), m.add(a.constant, -x.hi)})
	}
	return atoms
}

// splitter covers a cube with boxes. That is exact unless an atom weighs a
// variable without a maximum against it, as in a ≥ b. Such a variable is told
// apart below its limit, and blamed beyond.
type splitter struct {
	*system
	*meter
	limits []int64
	// admits may rule out a box before it is split further.
	admits func(box) bool
	yield  func(b box, blamed []varID)
}

func (s *splitter) split(b box, atoms []atom, blamed []varID) {
	if !s.admits(b) {
		return
	}
	for len(atoms) > 0 && s.extreme(s.meter, b, -1, atoms[0].terms) <= -atoms[0].least {
		atoms = atoms[1:]
	}
	if len(atoms) == 0 {
		s.yield(b, blamed)
		return
	}
	// Negative terms go first, unbounded ones last within each sign: the last
	// term takes whatever remains in one box.
	terms := slices.Clone(atoms[0].terms)
	slices.SortStableFunc(terms, func(x, y term) int {
		return cmp.Or(cmp.Compare(min(max(x.k, -1), 1), min(max(y.k, -1), 1)), cmp.Compare(s.span(b, x.v).hi, s.span(b, y.v).hi))
	})
	s.share(b, terms, atoms[0].least, atoms[1:], blamed)
}

// share covers the ways in which the terms add up to least.
func (s *splitter) share(b box, terms []term, least int64, later []atom, blamed []varID) {
	if !s.spend(20+8*len(terms)+len(b)) || s.extreme(s.meter, b, 1, terms) < least {
		return
	}
	if s.extreme(s.meter, b, -1, terms) <= -least {
		s.split(b, later, blamed)
		return
	}
	t, rest := terms[0], terms[1:]
	x, restMost, restLeast := s.span(b, t.v), s.extreme(s.meter, b, 1, rest), s.extreme(s.meter, b, -1, rest)
	// try narrows t.v and counts it as if it had the given value.
	try := func(lo, hi, value int64, blamed []varID) {
		if narrowed, ok := b.with(bound{t.v, lo, hi}); ok && s.admits(narrowed) {
			s.share(narrowed, rest, s.mulAdd(least, -t.k, value), later, blamed)
		}
	}
	if t.k > 0 {
		enough := min(x.hi, checked.CeilDiv(least+restLeast, t.k))
		if restMost != omega {
			x.lo = max(x.lo, checked.CeilDiv(least-restMost, t.k))
		}
		for value := x.lo; value <= enough && s.spend(10); value++ {
			try(value, omega, value, blamed)
		}
		return
	}
	if restMost != omega {
		x.hi = min(x.hi, checked.FloorDiv(restMost-least, -t.k))
	}
	if restLeast != omega {
		// Up to here the atom holds whatever the rest is.
		x.lo = max(x.lo, min(x.hi, checked.FloorDiv(-restLeast-least, -t.k)))
	}
	last := min(x.hi, max(x.lo, s.limits[t.v]))
	for value := x.lo; value < last && s.spend(10); value++ {
		try(0, value, value, blamed)
	}
	if last == x.hi {
		try(0, last, last, blamed)
	} else {
		try(0, x.hi, last, append(slices.Clip(blamed), t.v))
	}
}
