package counting

import (
	"context"
	"math/bits"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/explicit"
)

// planes holds the states turned on their side: for each bit of the packed
// state, the set of nodes that have it. A condition is then a circuit of word
// operations, each of which serves 64 states.
type planes struct {
	words  []uint64 // plane after plane
	blocks int      // words in a plane
	size   int      // states covered
}

// plane is a set of nodes, in the words of a bitset.
type plane []uint64

// update brings the planes up to date with the store.
func (p *planes) update(s *store, used int) {
	if p.size == s.size {
		return
	}
	blocks, done := (s.size+63)/64, p.size/64
	words := make([]uint64, used*blocks)
	for bit := 0; bit < used && done > 0; bit++ {
		copy(words[bit*blocks:], p.at(bit)[:done])
	}
	for block := done; block < blocks; block++ {
		states := s.words[64*block*s.width : min(64*block+64, s.size)*s.width]
		for word := range s.width {
			var square [64]uint64
			for i := range len(states) / s.width {
				square[i] = states[i*s.width+word]
			}
			transpose(&square)
			for bit := 64 * word; bit < min(64*word+64, used); bit++ {
				words[bit*blocks+block] = square[bit&63]
			}
		}
	}
	*p = planes{words, blocks, s.size}
}

func (p *planes) at(bit int) plane { return p.words[bit*p.blocks:][:p.blocks] }

// transpose mirrors a square of bits by swapping ever smaller corners.
func transpose(square *[64]uint64) {
	for side, mask := 32, uint64(1<<32-1); side > 0; side, mask = side/2, mask^mask<<(side/2) {
		for i := 0; i < 64; i = (i + side + 1) &^ side {
			swap := (square[i&63]>>(side&63) ^ square[(i+side)&63]) & mask
			square[i&63] ^= swap << (side & 63)
			square[(i+side)&63] ^= swap
		}
	}
}

// atom returns the nodes where an XIn or a Condition holds. The set means
// nothing if ctx has ended.
func (s *Space) atom(ctx context.Context, atom *ctl.Formula) bitset.Set {
	if s.planes.size < s.store.size && !explicit.Reserve(ctx, len(s.layout.owner)*s.store.size/8) {
		return bitset.New(s.store.size)
	}
	s.planes.update(&s.store, len(s.layout.owner))
	cond := s.condition(atom)
	result := make(plane, s.planes.blocks)
	c := circuit{Space: s}
	for c.from = 0; c.from < len(result) && ctx.Err() == nil; c.from += strip {
		c.evaluate(&cond, result[c.from:min(c.from+strip, len(result))])
	}
	return bitset.FromWords(result, s.store.size)
}

// condition spells an XIn or a Condition over the counts of a state.
func (s *Space) condition(atom *ctl.Formula) guardnet.Cond {
	if atom.Kind == ctl.Condition {
		return atom.Cond
	}
	cond := guardnet.AnyOf()
	for _, state := range atom.States {
		if s.rules.x != noPlace {
			cond.Args = append(cond.Args, guardnet.Comparison(guardnet.Count(s.rules.x), guardnet.Equal, int64(state)))
		}
	}
	return cond
}

// strip is how many words of each plane are worked on at once, so that all
// that is in use stays in the cache.
const strip = 256

// circuit evaluates conditions on one strip of the planes.
type circuit struct {
	*Space
	from int     // the strip's first word
	free []plane // scratch space
}

func (c *circuit) borrow(length int) plane {
	if len(c.free) == 0 {
		return make(plane, length)
	}
	p := c.free[len(c.free)-1][:length]
	c.free = c.free[:len(c.free)-1]
	clear(p)
	return p
}

func (p plane) fill(truth bool) {
	if clear(p); truth {
		p.invert()
	}
}

func (p plane) invert() {
	for i := range p {
		p[i] = ^p[i]
	}
}

func (c *circuit) evaluate(cond *guardnet.Cond, out plane) {
	switch cond.Kind {
	case guardnet.Compare:
		c.compare(cond, out)
		return
	case guardnet.Not:
		c.evaluate(&cond.Args[0], out)
		out.invert()
		return
	}
	out.fill(cond.Kind == guardnet.All)
	arg := c.borrow(len(out))
	for i := range cond.Args {
		c.evaluate(&cond.Args[i], arg)
		for j, word := range arg {
			if cond.Kind == guardnet.All {
				out[j] &= word
			} else {
				out[j] |= word
			}
		}
	}
	c.free = append(c.free, arg)
}

// compare adds up the sum in binary. A place with a negative coefficient
// enters with its bits inverted, which only shifts the bound.
func (c *circuit) compare(cond *guardnet.Cond, out plane) {
	bound, most, ok := c.unsigned(cond)
	switch {
	case !ok:
		c.compareEach(cond, out)
		return
	case bound < 0 || bound > most:
		out.fill(cond.Op.Holds(0, bound))
		return
	}
	var room [64]plane
	digits, carry := room[:bits.Len64(uint64(most))], c.borrow(len(out))
	for i := range digits {
		digits[i] = c.borrow(len(out))
	}
	for _, term := range cond.Sum.Places {
		f := c.layout.fields[term.ID]
		for bit := range int(f.width) {
			for coef := uint64(max(term.Coef, -term.Coef)); coef != 0; coef &= coef - 1 {
				copy(carry, c.planes.at(64*int(f.word) + int(f.shift) + bit)[c.from:])
				if term.Coef < 0 {
					carry.invert()
				}
				ripple(digits[bit+bits.TrailingZeros64(coef):], carry)
			}
		}
	}
	order(digits, cond.Op, bound, out)
	c.free = append(append(c.free, digits...), carry)
}

// unsigned returns the bound for the sum as compare adds it up, and the most
// that this can come to. It reports false on overflow.
func (c *circuit) unsigned(cond *guardnet.Cond) (bound, most int64, ok bool) {
	rest, ok := guardnet.Sum{Params: cond.Sum.Params, Const: cond.Sum.Const}.Eval(nil, c.rules.values)
	bound, fits := checked.MulAdd(cond.Bound, -1, rest)
	ok = ok && fits
	for _, term := range cond.Sum.Places {
		reach, okReach := checked.Mul(term.Coef, c.layout.fields[term.ID].most())
		var okMost, okBound bool
		most, okMost = checked.Add(most, max(reach, -reach))
		bound, okBound = checked.Add(bound, max(0, -reach))
		ok = ok && okReach && okMost && okBound
	}
	return bound, most, ok
}

// ripple adds one to a binary number in the nodes of carry.
func ripple(digits []plane, carry plane) {
	for _, digit := range digits {
		left := uint64(0)
		for i, word := range carry[:len(digit)] {
			carry[i] = digit[i] & word
			digit[i] ^= word
			left |= carry[i]
		}
		if left == 0 {
			return
		}
	}
}

// order compares a binary number with a bound that has no more digits.
func order(digits []plane, op guardnet.Op, bound int64, out plane) {
	wanted := func(sign int64) uint64 {
		if op.Holds(sign, 0) {
			return ^uint64(0)
		}
		return 0
	}
	out.fill(op.Holds(0, 0))
	// A higher digit that differs from the bound's overrules the lower ones.
	for i, digit := range digits {
		flip, verdict := uint64(0), wanted(1)
		if bound>>i&1 == 1 {
			flip, verdict = ^flip, wanted(-1)
		}
		for j, word := range digit[:len(out)] {
			out[j] ^= (out[j] ^ verdict) & (word ^ flip)
		}
	}
}

// compareEach is compare for numbers of any size, one state at a time.
func (c *circuit) compareEach(cond *guardnet.Cond, out plane) {
	clear(out)
	for i := range min(64*len(out), c.store.size-64*c.from) {
		if cond.Holds(c.countsAt(explicit.Node(64*c.from+i)), c.rules.values) {
			out[i/64] |= 1 << (i % 64)
		}
	}
}
