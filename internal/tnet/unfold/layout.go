package unfold

import (
	"iter"
	"math/bits"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/tnet"
	"github.com/symcheck/symcheck/internal/tnet/canon"
	"github.com/symcheck/symcheck/internal/tnet/fire"
)

// shape gives a place one slot, a counter, for each tuple of its type.
type shape struct {
	fields []field
	slots  int
	// width is 1, or a power of two whose top bit guards against a carry.
	width int
	first int // bit
}

// field is one digit of a tuple's index. None is an optional pid's last value.
type field struct {
	fire.Domain
	pid, optional bool
	size, stride  int
}

// shapes returns the narrowest shapes, or nil if the net is too large.
func shapes(s *fire.System) []shape {
	if !s.Static || !s.Identities && len(s.Initial.Threads) > maxPermuted {
		return nil
	}
	places, total := make([]shape, len(s.Net.Places)), 0
	for p, place := range s.Net.Places {
		sh, pids := shape{slots: 1, width: 1}, 0
		for i, d := range s.Domains(guardnet.PlaceID(p)) {
			t := place.Fields[i]
			f := field{Domain: d, pid: t.Sort == tnet.Pid, optional: t.Optional, size: int(min(d.Size(), maxSlots+1)), stride: sh.slots}
			if f.optional {
				f.size++
			}
			if f.pid {
				pids++
			}
			sh.fields, sh.slots = append(sh.fields, f), min(sh.slots*f.size, maxSlots+1)
		}
		if len(sh.fields) == 0 {
			sh.widen() // counters seldom stop at 1
		}
		if places[p], total = sh, total+sh.slots; total > maxSlots || pids > maxPids {
			return nil
		}
	}
	return places
}

func (s *shape) widen()            { s.width = max(4, 2*s.width) }
func (s *shape) capacity() int64   { return max(1, int64(1)<<(s.width-1)-1) }
func (s *shape) bit(index int) int { return s.first + index*s.width }

// widest matches the interpreter's limits on a count.
func (s *shape) widest() int {
	if len(s.fields) == 0 {
		return 64
	}
	return 32
}

// index reports false if a tuple is not of the place's type.
func (s *shape) index(tuple []int64) (index int, ok bool) {
	for i, f := range s.fields {
		switch value := tuple[i]; {
		case f.optional && value == fire.None:
			index += (f.size - 1) * f.stride
		case value < f.Min || value > f.Max:
			return 0, false
		default:
			index += int(value-f.Min) * f.stride
		}
	}
	return index, true
}

func (f *field) value(index int) int64 {
	if value := f.Min + int64(index/f.stride%f.size); value <= f.Max {
		return value
	}
	return fire.None
}

// layout places the slots in a vector of words. No slot straddles two.
type layout struct {
	// Words is the length of a key.
	Words  int
	places []shape
	slots  []slot // by bit: the slot that has it
	// Masks by word: slots of one bit, the top bits of the others, and slots
	// whose tuples hold a pid.
	single, guard, coloured []uint64
	// holding has such a mask for each pid, if pids are permuted.
	holding [][]uint64
	// The tokens of a place with one slot are at one of counters, a bit. Those
	// of another are the sum of its parts.
	counters []int
	parts    []part
}

// part is the bits of a word that each stand for 1<<weight tokens of a place.
type part struct {
	mask   uint64
	word   int
	place  guardnet.PlaceID
	weight uint8
}

// absent pads the pids of a slot. No permutation moves it.
const absent = maxPermuted

// slot is the counter of one tuple.
type slot struct {
	mask  uint64 // of its bits in its word
	shift uint8
	// With each pids[i] renamed to p[i], the slot starts at base + Σ p[i]*strides[i].
	pids    [maxPids]uint8
	base    int32
	strides [maxPids]int32
	// hashes[i] says what the tuple says about pids[i], whichever pids it holds.
	hashes [maxPids]uint64
	place  guardnet.PlaceID
	index  int32
}

func layOut(s *fire.System, places []shape) *layout {
	end := 0
	for p := range places {
		sh := &places[p]
		sh.first = (end + sh.width - 1) / sh.width * sh.width
		end = sh.bit(sh.slots)
	}
	words := max(1, (end+63)/64)
	l := &layout{Words: words, places: places, slots: make([]slot, 64*words)}
	l.single, l.guard, l.coloured = make([]uint64, words), make([]uint64, words), make([]uint64, words)
	for range absent + 1 {
		l.holding = append(l.holding, make([]uint64, words))
	}
	for p := range places {
		for index := range places[p].slots {
			l.add(guardnet.PlaceID(p), index, !s.Identities)
		}
	}
	return l
}

func (l *layout) add(p guardnet.PlaceID, index int, permuted bool) {
	sh := &l.places[p]
	bit := sh.bit(index)
	word, shift := bit/64, bit%64
	s := slot{mask: (1<<sh.width - 1) << shift, shift: uint8(shift), place: p, index: int32(index)}
	if permuted {
		s.describe(sh)
		for _, pid := range s.pids {
			l.holding[pid][word] |= s.mask
		}
		if s.pids[0] != absent {
			l.coloured[word] |= s.mask
		}
	}
	if sh.width == 1 {
		l.single[word] |= s.mask
	} else {
		l.guard[word] |= 1 << (shift + sh.width - 1)
	}
	for i := range sh.width {
		l.slots[bit+i] = s
	}
	if sh.slots == 1 {
		l.counters = append(l.counters, bit)
		return
	}
	for weight := 0; weight < sh.width && (index == 0 || shift == 0); weight++ {
		l.parts = append(l.parts, part{word: word, place: p, weight: uint8(weight)})
	}
	for weight := range sh.width {
		l.parts[len(l.parts)-sh.width+weight].mask |= 1 << (shift + weight)
	}
}

// describe fills in what it takes to rename and to hash the slot's pids.
func (s *slot) describe(sh *shape) {
	s.pids, s.base = [maxPids]uint8{absent, absent, absent}, int32(sh.bit(int(s.index)))
	hash, n := uint64(s.place), 0
	for _, f := range sh.fields {
		value := f.value(int(s.index))
		if f.pid && value != fire.None {
			s.pids[n], s.strides[n] = uint8(value), int32(f.stride*sh.width)
			s.base -= int32(value) * s.strides[n]
			for value = 0; s.pids[value] != s.pids[n]; { // only its first occurrence counts
				value++
			}
			n++
		}
		hash = canon.Mix(canon.Mix(hash) + uint64(value))
	}
	for i := range s.hashes {
		s.hashes[i] = canon.Mix(hash + uint64(i))
	}
}

// vector returns the key that has just the given tokens.
func (l *layout) vector(all []tokens) fire.Key {
	key := make(fire.Key, l.Words)
	for _, t := range all {
		bit := l.places[t.place].bit(t.index)
		key[bit/64] |= uint64(t.count) << (bit % 64)
	}
	return key
}

// occupied yields the slots of a key that have tokens, with their number.
func (l *layout) occupied(key fire.Key) iter.Seq2[*slot, uint64] {
	return func(yield func(*slot, uint64) bool) {
		for w, word := range key {
			for word != 0 {
				s := &l.slots[w*64+bits.TrailingZeros64(word)]
				if !yield(s, word&s.mask>>(s.shift&63)) {
					return
				}
				word &^= s.mask
			}
		}
	}
}
