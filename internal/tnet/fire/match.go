package fire

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/tnet"
	"github.com/symcheck/symcheck/internal/tnet/canon"
)

// Machine interprets any t-net. It is an Expander, and holds the scratch space
// of one goroutine.
type Machine struct {
	*System
	// Stop, if not nil, is polled in long computations. After it has returned
	// true, the machine's results mean nothing.
	Stop func() bool

	source *Marking // before the step
	left   *Marking // source less the tokens matched so far
	next   *Marking // after the step
	links  *Marking // the one of those that relations are read in

	id       guardnet.TransitionID
	t        *tnet.Transition
	domainOf []Domain // by variable
	binding  []int64
	bound    bool // the binding is whole
	fault    *Fault
	tuple    []int64
	rounds   uint // of loops since the step began
	tries    uint // of tokens and values
	stopped  bool

	members [][]int64 // the threads of each kind that is ranged over
	twin    []bool    // by pid: it can be exchanged with the one before
	chosen  []int64   // the pids in the binding so far

	out      *Batch
	siblings int     // the index in out of the transition's first edge
	bindings []int64 // of those edges

	labeller       canon.Labeller
	held           []bool
	renaming, args []Pid
	renamed        *Marking
	spare          []Thread
	sparePaths     []int32
	classA, classB []int64
}

// NewMachine returns a machine for the system.
func (s *System) NewMachine() *Machine {
	m := &Machine{System: s, source: s.NewMarking(), left: s.NewMarking(), next: s.NewMarking(), renamed: s.NewMarking()}
	m.members = make([][]int64, len(s.Roots))
	m.labeller.Stop = func() bool { return m.Stop != nil && m.Stop() }
	return m
}

// Start implements Expander.
func (m *Machine) Start() (Key, []Pid) { return m.Pack(m.Initial) }

// Expand implements Expander. An error is a *Fault.
func (m *Machine) Expand(key Key, out *Batch) error {
	m.Unpack(key, m.source)
	m.prepare()
	m.findTwins()
	m.out = out
	for id := range m.Net.Transitions {
		m.turnTo(guardnet.TransitionID(id))
		m.siblings, m.bindings = len(out.Edges), m.bindings[:0]
		if m.match(0, 0); m.fault != nil {
			return m.fault
		}
	}
	return nil
}

// prepare gets ready for steps from m.source.
func (m *Machine) prepare() {
	m.fault, m.links, m.chosen, m.stopped = nil, m.source, m.chosen[:0], false
	for p := range m.source.Places {
		m.left.Places[p].Rows = append(m.left.Places[p].Rows[:0], m.source.Places[p].Rows...)
	}
	for kind, ranged := range m.ranged {
		if !ranged {
			continue
		}
		m.members[kind] = m.members[kind][:0]
		for _, state := range m.Net.Names.Classes[kind].States {
			for bag, at := &m.source.Places[state], 0; at < len(bag.Rows); at += bag.Width {
				m.members[kind] = append(m.members[kind], bag.Rows[at])
			}
		}
		slices.Sort(m.members[kind])
	}
}

func (m *Machine) turnTo(id guardnet.TransitionID) {
	m.id = id
	m.use(&m.Net.Transitions[id], m.vars[id])
}

func (m *Machine) use(t *tnet.Transition, domains []Domain) {
	m.t, m.domainOf, m.rounds = t, domains, 0
	m.binding = slices.Grow(m.binding[:0], len(t.Vars))[:len(t.Vars)]
}

// findTwins finds the pids that a binding may as well take in order, so that
// k of n equal threads give one binding and not n^k.
func (m *Machine) findTwins() {
	threads := len(m.source.Threads)
	m.twin = slices.Grow(m.twin[:0], threads)[:threads]
	clear(m.twin)
	if m.Identities || m.EveryBinding || threads < 2 {
		return
	}
	m.stateFacts(m.source)
	for p := range Pid(threads - 1) {
		m.twin[p+1] = m.labeller.Twins(p, p+1)
	}
}

// bind gives a variable a value, unless a twin stands in for that. The caller
// cuts m.chosen back afterwards.
func (m *Machine) bind(v tnet.VarID, value int64) bool {
	m.binding[v] = value
	if m.t.Vars[v].Type.Sort != tnet.Pid || value == None {
		return true
	}
	m.chosen = append(m.chosen, value)
	return !m.twin[value] || slices.Contains(m.chosen, value-1)
}

// proceeds reports whether a search may take one more try.
func (m *Machine) proceeds() bool {
	// A try may cost as much as the marking has threads.
	if m.tries += 1 + uint(len(m.source.Threads)); m.tries > 1<<14 && m.Stop != nil {
		m.tries, m.stopped = 0, m.Stop()
	}
	return m.fault == nil && !m.stopped
}

// match tries every token for the arc Match[index], whose fields are numbered
// from field on, and goes on to the next.
func (m *Machine) match(index, field int) {
	if index == len(m.t.Match) {
		m.choose(0)
		return
	}
	arc, chosen := &m.t.Match[index], len(m.chosen)
	bag := &m.left.Places[arc.Place]
	from, to := 0, len(bag.Rows)
	if to > 8*bag.Width && !m.binds(arc.Fields[0], field) {
		first := [1]int64{m.eval(arc.Fields[0])}
		from = bag.find(first[:])
		for to = from; to < len(bag.Rows) && bag.Rows[to] == first[0]; {
			to += bag.Width
		}
	}
	for at := from; at < to && m.proceeds(); at += bag.Width {
		if tuple, count := bag.Row(at); count > 0 && m.unify(arc, field, tuple) {
			bag.Rows[at+len(tuple)]--
			m.match(index+1, field+len(tuple))
			bag.Rows[at+len(tuple)]++
		}
		m.chosen = m.chosen[:chosen]
	}
}

func (m *Machine) binds(e *tnet.Expr, field int) bool {
	return e.Op == tnet.Variable && m.firstIn[m.id][e.Value] == field
}

func (m *Machine) unify(arc *tnet.Arc, field int, tuple []int64) bool {
	for i, e := range arc.Fields {
		if m.binds(e, field+i) {
			if !m.bind(tnet.VarID(e.Value), tuple[i]) {
				return false
			}
		} else if m.eval(e) != tuple[i] {
			return false
		}
	}
	return true
}

// choose tries every value for Choose[index], and goes on to the next.
func (m *Machine) choose(index int) {
	if index == len(m.t.Choose) {
		if m.step() {
			m.emitAll()
		}
		return
	}
	v, chosen := m.t.Choose[index], len(m.chosen)
	for i, n := int64(0), m.rangeSize(v); i < n && m.proceeds(); i++ {
		if m.bind(v, m.rangeValue(v, i)) {
			m.choose(index + 1)
		}
		m.chosen = m.chosen[:chosen]
	}
}

// rangeSize and rangeValue run through the type of a variable.
func (m *Machine) rangeSize(v tnet.VarID) int64 {
	return m.domainOf[v].Size() + truth(m.t.Vars[v].Type.Optional)
}

func (m *Machine) rangeValue(v tnet.VarID, i int64) int64 {
	t := &m.t.Vars[v].Type
	switch {
	case t.Sort != tnet.Pid:
		return m.domainOf[v].Min + i
	case i == int64(len(m.members[t.Kind])):
		return None
	}
	return m.members[t.Kind][i]
}

// emitAll adds the edge to m.next and, if X is yet to be spawned, one more for
// each child that may be X.
func (m *Machine) emitAll() {
	m.emit(None)
	if m.next.Phase != Unborn {
		return
	}
	for _, state := range m.Net.Names.Classes[m.X.Kind].States {
		for bag, at := &m.next.Places[state], 0; at < len(bag.Rows); at += bag.Width {
			if child := Pid(bag.Rows[at]); int(child) >= len(m.source.Threads) {
				m.next.X, m.next.Phase = child, Newborn
				m.emit(child)
			}
		}
	}
}

func (m *Machine) emit(newX Pid) {
	out, binding := m.out, m.binding[:m.t.Bound]
	edge := Edge{Label: NewLabel(m.id, ActorOf(m.t, binding, m.source.X)), From: uint32(len(out.Words))}
	out.Words = m.pack(out.Words, m.next)
	edge.To = uint32(len(out.Words))
	switch {
	case len(out.Words) > MaxBatchWords:
		m.limit(m.Net.Transitions[m.id].Pos, "one state has too many successors to hold")
	case m.repeats(edge):
		out.Words = out.Words[:edge.From]
	default:
		out.Edges, m.bindings = append(out.Edges, edge), append(m.bindings, binding...)
		if out.Record {
			out.Note(Detail{binding, m.renaming, newX})
		}
	}
}

// repeats reports whether an earlier edge has the same target and class of binding.
func (m *Machine) repeats(edge Edge) bool {
	if m.Identities || m.EveryBinding {
		return false
	}
	target, bound := m.out.Target(edge), m.t.Bound
	for i, earlier := range m.out.Edges[m.siblings:] {
		if slices.Equal(target, m.out.Target(earlier)) {
			m.classA = m.AppendClass(m.classA[:0], m.t, m.binding[:bound], m.source)
			m.classB = m.AppendClass(m.classB[:0], m.t, m.bindings[i*bound:][:bound], m.source)
			if slices.Equal(m.classA, m.classB) {
				return true
			}
		}
	}
	return false
}

// AppendClass appends what renaming pids preserves of a binding: its data, and
// which of its pids are None, X, equal or related.
func (s *System) AppendClass(class []int64, t *tnet.Transition, binding []int64, in *Marking) []int64 {
	for v, value := range binding {
		if t.Vars[v].Type.Sort != tnet.Pid {
			class = append(class, value)
			continue
		}
		class = append(class, truth(value == None), truth(Pid(value) == in.X))
		for w, other := range binding {
			if t.Vars[w].Type.Sort != tnet.Pid {
				continue
			}
			class = append(class, truth(value == other))
			for relation := tnet.Parent; relation <= s.Relations; relation <<= 1 {
				class = append(class, truth(s.Relations&relation != 0 && in.Related(relation, Pid(value), Pid(other))))
			}
		}
	}
	return class
}

// ActorOf says whose step a binding is, given X's pid or None.
func ActorOf(t *tnet.Transition, binding []int64, x Pid) Actor {
	if len(t.Moves) == 0 {
		return Controller
	}
	for _, move := range t.Moves {
		if Pid(binding[move.Thread]) == x {
			return X
		}
	}
	return Other
}
