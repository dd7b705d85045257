package unfold

import (
	"math/bits"

	"github.com/symcheck/symcheck/internal/tnet/canon"
	"github.com/symcheck/symcheck/internal/tnet/fire"
)

// refinements is how often signatures take in their neighbours' before the
// general search is called.
const refinements = 2

// perPid has an entry for each pid, for absent, and enough more that a masked
// index needs no check.
type perPid[T any] [2 * maxPermuted]T

const pidMask = 2*maxPermuted - 1

// permuter finds canonical forms. It sorts the threads of each kind by a
// signature, which is canonical once those that tie are twins. Whether they
// are does not depend on their numbers, so neither does the way taken.
type permuter struct {
	threads int
	// first is, for each position, the first of those that can be exchanged
	// with it. X cannot be exchanged with any.
	first     perPid[uint8]
	signature perPid[uint64]
	order     perPid[uint8] // the pid at each position
	number    perPid[uint8] // its inverse
	identity  perPid[uint8]

	scratch fire.Key
	marking *fire.Marking
	numbers []fire.Pid
}

func newPermuter(n *Net) permuter {
	p := permuter{threads: len(n.Initial.Threads), scratch: make(fire.Key, n.Words), marking: n.Initial.Clone()}
	for pid := range p.identity {
		p.identity[pid] = uint8(pid)
	}
	p.number = p.identity
	for _, roots := range n.Roots {
		for pid := roots.Min; pid <= roots.Max && !n.Identities; pid++ {
			if p.first[pid] = uint8(roots.Min); pid > 0 && fire.Pid(roots.Min) == n.Initial.X {
				p.first[pid]++
			}
		}
	}
	return p
}

// renaming returns the permutation that was last applied.
func (e *Expander) renaming() []fire.Pid {
	e.numbers = e.numbers[:0]
	for pid := range e.threads {
		if !e.Identities {
			pid = int(e.number[pid])
		}
		e.numbers = append(e.numbers, fire.Pid(pid))
	}
	return e.numbers
}

// canonicalise replaces a key by the one that stands for its class.
func (e *Expander) canonicalise(key fire.Key) {
	e.sign(key)
	for round := 0; !e.sort(key); round++ {
		if round == refinements {
			e.Unpack(key, e.marking)
			for pid, number := range e.machine.Number(e.marking) {
				e.signature[pid] = uint64(number)
			}
		} else {
			e.refine(key)
		}
	}
	moved := false
	for at, pid := range e.order[:e.threads] {
		e.number[pid&pidMask] = uint8(at)
		moved = moved || int(pid) != at
	}
	if !moved {
		return
	}
	for w := range key {
		e.scratch[w] = key[w] & e.coloured[w]
		key[w] &^= e.coloured[w]
	}
	for s, count := range e.occupied(e.scratch) {
		bit := s.image(&e.number)
		key[bit/64] |= count << (bit % 64)
	}
}

// image returns the first bit of the slot that a permutation takes s to.
func (s *slot) image(number *perPid[uint8]) uint {
	return uint(s.base + int32(number[s.pids[0]&pidMask])*s.strides[0] +
		int32(number[s.pids[1]&pidMask])*s.strides[1] + int32(number[s.pids[2]&pidMask])*s.strides[2])
}

// sign gives each pid the sum of what the tokens say about it.
func (e *Expander) sign(key fire.Key) {
	clear(e.signature[:e.threads])
	if e.Initial.X != fire.None {
		e.signature[0] = 1
	}
	for s, count := range e.occupied(key) {
		e.signature[s.pids[0]&pidMask] += count * s.hashes[0]
		if s.pids[1] != absent {
			e.signature[s.pids[1]&pidMask] += count * s.hashes[1]
			e.signature[s.pids[2]&pidMask] += count * s.hashes[2]
		}
	}
}

// refine adds to each signature those of the pids that it shares tokens with.
func (e *Expander) refine(key fire.Key) {
	e.signature[absent] = 0
	old := e.signature
	for s, count := range e.occupied(key) {
		if s.pids[1] != absent {
			all := canon.Mix(old[s.pids[0]&pidMask] + 3*old[s.pids[1]&pidMask] + 5*old[s.pids[2]&pidMask] + count)
			for i, pid := range s.pids {
				e.signature[pid&pidMask] += all * (s.hashes[i] | 1)
			}
		}
	}
}

// sort orders each kind by signature, and reports whether all ties are twins.
func (e *Expander) sort(key fire.Key) bool {
	for pid := range uint8(e.threads) {
		at, signature := pid, e.signature[pid&pidMask]
		for ; at > e.first[pid&pidMask] && e.signature[e.order[(at-1)&pidMask]&pidMask] > signature; at-- {
			e.order[at&pidMask] = e.order[(at-1)&pidMask]
		}
		e.order[at&pidMask] = pid
	}
	for at := 1; at < e.threads; at++ {
		p, q := e.order[at-1], e.order[at]
		if e.signature[p&pidMask] == e.signature[q&pidMask] && int(e.first[at]) < at && !e.twins(key, p, q) {
			return false
		}
	}
	return true
}

// twins reports whether exchanging two pids leaves a key as it is.
func (e *Expander) twins(key fire.Key, p, q uint8) bool {
	swap := e.identity
	swap[p&pidMask], swap[q&pidMask] = q, p
	for w, word := range key {
		for word &= e.holding[p][w] | e.holding[q][w]; word != 0; {
			s := &e.slots[w*64+bits.TrailingZeros64(word)]
			bit := s.image(&swap)
			if (key[bit/64]>>(bit%64)<<(s.shift&63)^word)&s.mask != 0 {
				return false
			}
			word &^= s.mask
		}
	}
	return true
}
