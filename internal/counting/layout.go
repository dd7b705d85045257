package counting

import (
	"math/bits"

	"github.com/symcheck/symcheck/guardnet"
)

// field is where a packed state keeps one count. No field straddles two words.
type field struct {
	word         int32
	shift, width uint8
}

// most returns the largest count that fits.
func (f field) most() int64 { return 1<<(f.width&63) - 1 }

// read returns the count in a packed state.
func (f field) read(words []uint64) int64 { return int64(words[f.word]>>f.shift) & f.most() }

// layout packs the counts of a state into words.
type layout struct {
	fields []field
	words  int
	tops   []uint64           // by word, the highest bit of each field
	owner  []guardnet.PlaceID // by bit, for those in tops
}

// widthFor returns the bits that a count takes.
func widthFor(count int64) uint8 { return uint8(max(1, bits.Len64(uint64(count)))) }

// newLayout places fields of the given widths.
func newLayout(fields []field) layout {
	word, used := int32(0), uint8(0)
	for i := range fields {
		if used+fields[i].width > 64 {
			word, used = word+1, 0
		}
		fields[i].word, fields[i].shift = word, used
		used += fields[i].width
	}
	l := layout{fields, int(word) + 1, make([]uint64, word+1), make([]guardnet.PlaceID, 64*int(word)+int(used))}
	for i, f := range fields {
		top := int(f.shift + f.width - 1)
		l.tops[f.word] |= 1 << top
		l.owner[64*int(f.word)+top] = guardnet.PlaceID(i)
	}
	return l
}

// pack writes s into words.
func (l *layout) pack(s *state, words []uint64) {
	clear(words)
	for _, p := range s.marked {
		f := l.fields[p]
		words[f.word] |= uint64(s.counts[p]) << f.shift
	}
}

// unpack reads words into s, in time that grows with the marked places only.
func (l *layout) unpack(words []uint64, s *state) {
	counts, marked := s.counts, s.marked[:0]
	for _, p := range s.marked {
		counts[p] = 0
	}
	for i, word := range words {
		// Adding ones to the lower bits of a field carries into its top unless they are all 0.
		tops := l.tops[i]
		for filled := ((word&^tops + ^tops) | word) & tops; filled != 0; filled &= filled - 1 {
			p := l.owner[64*i+bits.TrailingZeros64(filled)]
			f := l.fields[p]
			counts[p] = int64(word>>(f.shift&63)) & f.most()
			marked = append(marked, p)
		}
	}
	s.marked = marked
}
