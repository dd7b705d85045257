package fire

import "math/bits"

// bitWriter appends numbers to words, from the lowest bit up.
type bitWriter struct {
	words []uint64
	last  uint64
	used  uint // bits of last
}

// put writes a value that fits in the given number of bits, at most 64.
func (w *bitWriter) put(value uint64, width uint) {
	w.last |= value << w.used
	if w.used += width; w.used >= 64 {
		w.used -= 64
		w.words, w.last = append(w.words, w.last), value>>(width-w.used)
	}
}

// number writes Elias's gamma code of n+1, so that small numbers take few bits.
func (w *bitWriter) number(n uint64) {
	width := uint(bits.Len64(n+1)) - 1
	if rest := n + 1 - 1<<width; width < 32 {
		w.put((2*rest+1)<<width, 2*width+1)
	} else {
		w.put(1<<width, width+1)
		w.put(rest, width)
	}
}

func (w *bitWriter) finish() []uint64 {
	if w.used > 0 {
		return append(w.words, w.last)
	}
	return w.words
}

// bitReader reads what a bitWriter wrote.
type bitReader struct {
	words []uint64
	at    uint
}

// peek returns the next 64 bits, padded with zeros.
func (r *bitReader) peek() (window uint64) {
	word, shift := int(r.at/64), r.at%64
	if word < len(r.words) {
		window = r.words[word] >> shift
	}
	if word+1 < len(r.words) {
		window |= r.words[word+1] << (64 - shift)
	}
	return window
}

func (r *bitReader) get(width uint) uint64 {
	value := r.peek() & (1<<width - 1)
	r.at += width
	return value
}

func (r *bitReader) number() uint64 {
	width := uint(bits.TrailingZeros64(r.peek()))
	r.at += width + 1
	return 1<<width + r.get(width) - 1
}
