package fire

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/tnet"
)

// Fire takes one given step, checking that it is enabled. It returns nil if it
// is not. Pids keep their indices, and those spawned follow; the result is
// valid until the machine is next used. An error is a *Fault.
func (m *Machine) Fire(from *Marking, t guardnet.TransitionID, binding []int64) (*Marking, error) {
	defer func(own *Marking) { m.source = own }(m.source)
	m.source = from
	m.prepare()
	m.turnTo(t)
	copy(m.binding, binding)
	enabled := true
	for i := range m.t.Match {
		enabled = enabled && m.take(m.left, &m.t.Match[i], 1)
	}
	if enabled && m.step() {
		return m.next, nil
	}
	return nil, m.faultOrNil()
}

// Admits evaluates only the guard of a step. An error is a *Fault.
func (m *Machine) Admits(in *Marking, t guardnet.TransitionID, binding []int64) (bool, error) {
	defer func(own *Marking) { m.source = own }(m.source)
	m.source, m.links, m.fault = in, in, nil
	m.turnTo(t)
	copy(m.binding, binding)
	m.bound = true
	holds := m.holds(m.t.When)
	m.bound = false
	return holds, m.faultOrNil()
}

func (m *Machine) faultOrNil() error {
	if m.fault == nil {
		return nil
	}
	return m.fault
}

// step builds m.next from a whole binding, and reports whether that is enabled.
func (m *Machine) step() bool {
	m.bound = true
	defer func() { m.bound = false }()
	if m.rounds = 0; !m.holds(m.t.When) {
		return false
	}
	for p := range m.left.Places {
		m.next.Places[p].Rows = append(m.next.Places[p].Rows[:0], m.left.Places[p].Rows...)
	}
	for i := range m.t.Take {
		if arc := &m.t.Take[i]; !m.each(arc, 0, func(n int64) bool { return m.take(m.next, arc, n) }) {
			return false
		}
	}
	m.broadcast()
	if m.next.copyThreads(m.source); m.next.Phase == Newborn {
		m.next.Phase = Started
	}
	m.links = m.next
	enabled := m.spawnAll()
	if enabled {
		m.giveAll()
		m.normalise(m.touched[m.id])
	}
	m.links = m.source
	for _, move := range m.t.Moves {
		if move.Ends {
			m.next.end(Pid(m.binding[move.Thread]))
		}
	}
	return enabled && m.fault == nil
}

// each calls do with the multiplicity of every tuple of an arc, having set its
// loop variables from the given one on. It stops, and reports false, if do does.
func (m *Machine) each(arc *tnet.Arc, loop int, do func(times int64) bool) bool {
	if loop < len(arc.For) {
		v := arc.For[loop]
		for i, n := int64(0), m.rangeSize(v); i < n; i++ {
			if m.rounds++; m.rounds > MaxRows {
				m.limit(arc.Pos, "the loops of one step run more than the limit of %d rounds", MaxRows)
			}
			if m.binding[v] = m.rangeValue(v, i); m.fault != nil || !m.each(arc, loop+1, do) {
				return false
			}
		}
		return true
	}
	times := truth(m.holds(arc.If))
	if times > 0 && arc.Times != nil {
		if times = m.eval(arc.Times); times < 0 {
			m.fail(arc.Times.Pos, "the number of tokens of %s would be %d", m.placeName(arc.Place), times)
		}
	}
	return m.fault == nil && (times == 0 || do(times))
}

func (m *Machine) placeName(p guardnet.PlaceID) string { return m.Net.Names.Places[p].Name }

func (m *Machine) evalTuple(arc *tnet.Arc) []int64 {
	m.tuple = m.tuple[:0]
	for _, e := range arc.Fields {
		m.tuple = append(m.tuple, m.eval(e))
	}
	return m.tuple
}

// take removes tokens from a normalised marking, if it has them. An emptied
// row stays until the next normalise.
func (m *Machine) take(from *Marking, arc *tnet.Arc, times int64) bool {
	bag, tuple := &from.Places[arc.Place], m.evalTuple(arc)
	at := bag.find(tuple)
	if at == len(bag.Rows) {
		return false
	}
	if found, count := bag.Row(at); count < times || !slices.Equal(found, tuple) {
		return false
	}
	bag.Rows[at+len(tuple)] -= times
	return true
}

// give adds tokens to m.next, which must be of their place's type.
func (m *Machine) give(arc *tnet.Arc, times int64) bool {
	tuple, l := m.evalTuple(arc), &m.places[arc.Place]
	for i, value := range tuple {
		switch d := l.domains[i]; {
		case !l.isPid[i] && (value < d.Min || value > d.Max):
			m.fail(arc.Fields[i].Pos, "the value %d is outside the range %d..%d of %s", value, d.Min, d.Max, m.placeName(arc.Place))
		case l.isPid[i] && value == None && !m.Net.Places[arc.Place].Fields[i].Optional:
			m.fail(arc.Fields[i].Pos, "the value is none, but %s needs a thread here", m.placeName(arc.Place))
		}
	}
	m.next.Places[arc.Place].Add(tuple, times)
	return m.fault == nil
}

func (m *Machine) giveAll() {
	for i := range m.t.Give {
		arc := &m.t.Give[i]
		m.each(arc, 0, func(times int64) bool { return m.give(arc, times) })
	}
}

// broadcast carries the threads that are not movers, which m.left holds.
func (m *Machine) broadcast() {
	for _, move := range m.t.Broadcast {
		m.next.Places[move.From].Rows = m.next.Places[move.From].Rows[:0]
	}
	for _, move := range m.t.Broadcast {
		to := &m.next.Places[move.To]
		to.Rows = append(to.Rows, m.left.Places[move.From].Rows...)
	}
}

// spawnAll creates the children, and reports whether the guard on them holds.
func (m *Machine) spawnAll() bool {
	if m.t.WhenSpawned != nil {
		// A rehearsal without tokens, whose values the guard may protect.
		if m.spawnEach(false); m.fault != nil || !m.holds(m.t.WhenSpawned) {
			return false
		}
		m.next.Threads = append(m.next.Threads[:0], m.source.Threads...)
	}
	m.spawnEach(true)
	return m.fault == nil
}

func (m *Machine) spawnEach(withTokens bool) {
	for i := range m.t.Spawns {
		spawn := &m.t.Spawns[i]
		m.each(&spawn.Arc, 0, func(times int64) bool {
			if times > int64(MaxThreads-len(m.next.Threads)) {
				m.failThreads(spawn.Pos)
				return false
			}
			for range times {
				m.binding[spawn.Child] = int64(m.next.spawn(Pid(m.binding[spawn.Parent])))
				if withTokens {
					m.give(&spawn.Arc, 1)
				}
			}
			return true
		})
	}
}

// normalise tidies some places of m.next.
func (m *Machine) normalise(places []guardnet.PlaceID) {
	for _, p := range places {
		bag := &m.next.Places[p]
		if len(bag.Rows) > 0 && (!bag.normalise(m.places[p].most) || len(bag.Rows) > MaxRows*bag.Width) {
			m.limit(m.t.Pos, "%s would hold more tokens than can be counted", m.placeName(p))
		}
	}
}
