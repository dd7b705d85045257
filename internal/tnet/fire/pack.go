package fire

import (
	"math/bits"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/tnet"
	"github.com/symcheck/symcheck/internal/tnet/canon"
)

// Pack returns the key of a marking, and the pid that each of its own has there.
func (m *Machine) Pack(marking *Marking) (Key, []Pid) {
	key := m.pack(nil, marking.Clone())
	return key, slices.Clone(m.renaming)
}

// Number returns the canonical number of each pid of a marking in which all
// are held. It is valid until the machine is next used.
func (m *Machine) Number(marking *Marking) []Pid {
	m.stateFacts(marking)
	return m.labeller.Number()
}

// pack appends the key of a marking, and leaves in m.renaming how it numbers the pids.
func (m *Machine) pack(words []uint64, marking *Marking) []uint64 {
	held := m.dropUnheld(marking)
	if m.Identities && !m.named {
		return m.write(words, marking)
	}
	if held < len(marking.Threads) {
		m.rename(marking, m.renaming, held)
		marking = m.renamed
	}
	var numbers []Pid
	if m.named {
		numbers = m.numberByName(marking)
	} else {
		numbers = m.Number(marking)
	}
	for p, q := range m.renaming {
		if q != None {
			m.renaming[p] = numbers[q]
		}
	}
	m.rename(marking, numbers, held)
	m.sortRenamed()
	return m.write(words, m.renamed)
}

func (m *Machine) sortRenamed() {
	for p := range m.places {
		if len(m.places[p].pids) > 0 {
			m.renamed.Places[p].Sort()
		}
	}
}

// Renamed returns a copy of a marking, with its names if it has any, its pids
// renumbered as a Detail says. It returns nil if that drops one that is held.
func (m *Machine) Renamed(marking *Marking, renaming []Pid) *Marking {
	marking = marking.Clone()
	held := m.dropUnheld(marking)
	if !slices.EqualFunc(renaming, m.renaming, func(p, q Pid) bool { return (p == None) == (q == None) }) {
		return nil
	}
	m.rename(marking, renaming, held)
	m.sortRenamed()
	return m.renamed.Clone()
}

// dropUnheld numbers, in m.renaming, the pids that some token holds, and
// returns how many they are.
func (m *Machine) dropUnheld(marking *Marking) (held int) {
	m.held = slices.Grow(m.held[:0], len(marking.Threads))[:len(marking.Threads)]
	if !m.Static {
		clear(m.held)
		for p := range marking.Places {
			for bag, at := &marking.Places[p], 0; at < len(bag.Rows); at += bag.Width {
				for _, field := range m.places[p].pids {
					if pid := bag.Rows[at+field]; pid != None {
						m.held[pid] = true
					}
				}
			}
		}
		marking.bypass(m.held, m.linked)
	}
	m.renaming = m.renaming[:0]
	for p := range marking.Threads {
		if m.renaming = append(m.renaming, None); m.Static || m.held[p] {
			m.renaming[p] = Pid(held)
			held++
		}
	}
	return held
}

// rename makes m.renamed a marking, which may be the same, with other pids.
func (m *Machine) rename(from *Marking, renaming []Pid, size int) {
	to := m.renamed
	renamed := func(p Pid) Pid {
		if p == None {
			return None
		}
		return renaming[p]
	}
	for p := range from.Places {
		if to != from {
			to.Places[p].Rows = append(to.Places[p].Rows[:0], from.Places[p].Rows...)
		}
		rows, width := to.Places[p].Rows, from.Places[p].Width
		for _, field := range m.places[p].pids {
			for at := field; at < len(rows); at += width {
				rows[at] = int64(renamed(Pid(rows[at])))
			}
		}
	}
	threads, paths := slices.Grow(m.spare[:0], size)[:size], m.sparePaths[:0]
	for p, q := range renaming {
		if q == None {
			continue
		}
		t := &threads[q]
		*t = from.Threads[p]
		if t.Above, t.Younger = renamed(t.Above), renamed(t.Younger); t.from < t.to {
			t.from, paths = int32(len(paths)), append(paths, from.path(Pid(p))...)
			t.to = int32(len(paths))
		}
	}
	to.Threads, m.spare = threads, to.Threads
	to.paths, m.sparePaths = paths, to.paths
	to.X, to.Phase = renamed(from.X), from.Phase
}

func (m *Machine) numberByName(marking *Marking) []Pid {
	n := len(marking.Threads)
	m.args = slices.Grow(m.args[:0], 2*n)[:2*n]
	order, numbers := m.args[:n], m.args[n:]
	for p := range order {
		order[p] = Pid(p)
	}
	slices.SortFunc(order, func(p, q Pid) int { return slices.Compare(marking.path(p), marking.path(q)) })
	for number, p := range order {
		numbers[p] = Pid(number)
	}
	return numbers
}

// The kinds of fact that are not tokens. A token's has its count in the upper half.
const (
	factX = iota
	factAbove
	factYounger
)

// stateFacts tells the labeller all that a marking says about its pids.
func (m *Machine) stateFacts(marking *Marking) {
	l := &m.labeller
	l.Reset(len(marking.Threads))
	for p := range marking.Places {
		place := &m.places[p]
		for bag, at := &marking.Places[p], 0; at < len(bag.Rows) && len(place.pids) > 0; at += bag.Width {
			tuple, count := bag.Row(at)
			label := canon.Label{Kind: uint64(count)<<32 | uint64(p)}
			m.args = m.args[:0]
			for i, value := range tuple {
				if d := place.domains[i]; place.isPid[i] {
					m.args = append(m.args, Pid(value))
				} else {
					label.Data = label.Data*uint64(d.Size()) + uint64(value-d.Min)
				}
			}
			l.Add(label, m.args...)
		}
	}
	for p, t := range marking.Threads {
		if t.Above != None {
			l.Add(canon.Label{Kind: factAbove, Data: uint64(truth(t.Direct))}, t.Above, Pid(p))
		}
		if t.Younger != None {
			l.Add(canon.Label{Kind: factYounger, Data: uint64(truth(t.Adjacent) + 2*truth(t.Unspawned))}, Pid(p), t.Younger)
		}
	}
	if marking.X != None {
		l.Add(canon.Label{Kind: factX}, marking.X)
	}
}

// write appends a marking as it is. Unpack reads the same items in the same order.
func (m *Machine) write(words []uint64, marking *Marking) []uint64 {
	w := bitWriter{words: words}
	w.number(uint64(len(marking.Threads)))
	pidBits := uint(bits.Len(uint(len(marking.Threads))))
	w.put(uint64(marking.X+1)<<2|uint64(marking.Phase), pidBits+2)
	for p := range marking.Places {
		bag, place := &marking.Places[p], &m.places[p]
		for at := 0; at < len(bag.Rows); at += bag.Width {
			tuple, count := bag.Row(at)
			w.number(uint64(count))
			for i, value := range tuple {
				if place.isPid[i] {
					w.put(uint64(value+1), pidBits)
				} else {
					w.put(uint64(value-place.domains[i].Min), place.bits[i])
				}
			}
		}
		w.number(0)
	}
	for p, t := range marking.Threads {
		if m.linked&(tnet.Parent|tnet.Ancestor) != 0 {
			w.put(uint64(t.Above+1)<<1|uint64(truth(t.Direct)), pidBits+1)
		}
		if m.linked&(tnet.PreviousSibling|tnet.ElderSibling) != 0 {
			w.put(uint64(t.Younger+1)<<2|uint64(truth(t.Adjacent)+2*truth(t.Unspawned)), pidBits+2)
		}
		if m.named {
			w.number(uint64(t.children))
			for _, part := range marking.path(Pid(p)) {
				w.number(uint64(part))
			}
			w.number(0)
		}
	}
	return w.finish()
}

// Unpack implements Expander.
func (m *Machine) Unpack(key Key, marking *Marking) {
	r := bitReader{words: key}
	threads := r.number()
	pidBits := uint(bits.Len64(threads))
	x := r.get(pidBits + 2)
	marking.X, marking.Phase = Pid(x>>2)-1, Phase(x&3)
	for p := range marking.Places {
		rows, place := marking.Places[p].Rows[:0], &m.places[p]
		for count := r.number(); count != 0; count = r.number() {
			for i, d := range place.domains {
				if place.isPid[i] {
					rows = append(rows, int64(r.get(pidBits))-1)
				} else {
					rows = append(rows, int64(r.get(place.bits[i]))+d.Min)
				}
			}
			rows = append(rows, int64(count))
		}
		marking.Places[p].Rows = rows
	}
	marking.Threads, marking.paths = marking.Threads[:0], marking.paths[:0]
	for range threads {
		t := Thread{Above: None, Younger: None}
		if m.linked&(tnet.Parent|tnet.Ancestor) != 0 {
			link := r.get(pidBits + 1)
			t.Above, t.Direct = Pid(link>>1)-1, link&1 != 0
		}
		if m.linked&(tnet.PreviousSibling|tnet.ElderSibling) != 0 {
			link := r.get(pidBits + 2)
			t.Younger, t.Adjacent, t.Unspawned = Pid(link>>2)-1, link&1 != 0, link&2 != 0
		}
		if m.named {
			t.children, t.from = int32(r.number()), int32(len(marking.paths))
			for part := r.number(); part != 0; part = r.number() {
				marking.paths = append(marking.paths, int32(part))
			}
			t.to = int32(len(marking.paths))
		}
		marking.Threads = append(marking.Threads, t)
	}
}

// Count implements Expander.
func (m *Machine) Count(key Key, counts guardnet.Marking) {
	m.Unpack(key, m.renamed)
	for p := range counts {
		counts[p] = m.renamed.Places[p].Total()
	}
}
