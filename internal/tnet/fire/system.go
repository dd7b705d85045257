// Package fire is the firing rule of t-nets, their marking equivalence, and the
// packing of a marking into a key that equivalent markings share.
package fire

import (
	"math"
	"math/bits"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/tnet"
)

// The limits on one marking and one step.
const (
	// MaxThreads bounds the pids of a marking.
	MaxThreads = 1 << 16
	// MaxRows bounds the distinct tokens of a place, and the rounds of an arc.
	MaxRows = 1 << 22
	// MaxBatchWords bounds the keys of the successors of a few states.
	MaxBatchWords = 1 << 27
	// maxCopies bounds the equal tokens of a place that has fields.
	maxCopies = math.MaxInt32
)

// Fault is a step, or an initial marking, that cannot be carried out.
type Fault struct {
	Pos     tnet.Site
	Message string
	// Limit means that the model is right but too large.
	Limit bool
	// Transition is nil for the initial marking.
	Transition *tnet.Transition
	// Binding is nil if the fault came before it was whole.
	Binding []int64
}

func (f *Fault) Error() string { return f.Message }

// Subject says which thread is X.
type Subject struct {
	// Kind is guardnet.NoClass if none is followed.
	Kind guardnet.ClassID
	// Spawned draws X from the threads that are spawned, not the initial ones.
	Spawned bool
}

// Mode says what a System tells apart.
type Mode struct {
	// Identities keeps every pid, instead of identifying equivalent markings.
	Identities bool
	// EveryBinding keeps the steps that repeat another up to symmetry, which
	// it takes to know what each thread is able to do.
	EveryBinding bool
	X            Subject
}

// System is a t-net with values for its parameters. It never changes, so
// machines can share it.
type System struct {
	Net    *tnet.Net
	Values guardnet.Values
	Mode
	Relations tnet.Relations
	// Static means that the pids are the same in every marking.
	Static bool
	// Roots holds the initial threads of each kind. Those of X's come first.
	Roots   []Domain
	Initial *Marking

	places  []layout
	vars    [][]Domain           // by transition and variable
	ranged  []bool               // by kind: some variable runs through its threads
	named   bool                 // pids are told apart by their names, not their indices
	linked  tnet.Relations       // those that a key must record
	touched [][]guardnet.PlaceID // by transition
	firstIn [][]int              // by transition and bound variable: see firstOccurrences
}

// Domain is the values from Min to Max.
type Domain struct{ Min, Max int64 }

// Size returns the number of values.
func (d Domain) Size() int64 { return max(0, d.Max-d.Min+1) }

// layout says how the tuples of a place are checked and packed.
type layout struct {
	domains []Domain
	bits    []uint // of each field; a pid's depend on the marking
	isPid   []bool
	pids    []int // the fields that are
	most    int64 // tokens per tuple
}

// New fixes the parameters of a net.
func New(net *tnet.Net, values guardnet.Values, mode Mode) (*System, *Fault) {
	s := &System{Net: net, Values: values, Mode: mode, Relations: net.Relations(), Static: net.Static()}
	s.named, s.ranged = mode.Identities && !s.Static, make([]bool, len(net.Kinds))
	if !s.named && !s.Static {
		s.linked = s.Relations
	}
	m := &Machine{System: s}
	s.Roots = m.roots()
	for id, place := range net.Places {
		s.places = append(s.places, m.layOut(net.Names.Places[id].Name, place.Fields))
	}
	for i := range net.Transitions {
		t := &net.Transitions[i]
		s.vars, s.firstIn = append(s.vars, m.domains(t)), append(s.firstIn, firstOccurrences(t))
		s.touched = append(s.touched, touchedBy(t))
	}
	if m.fault == nil {
		m = s.NewMachine()
		s.Initial = m.start()
	}
	if m.fault != nil {
		return nil, m.fault
	}
	return s, nil
}

func (m *Machine) roots() []Domain {
	roots, total := make([]Domain, len(m.Net.Kinds)), int64(0)
	for _, kind := range m.kindsInOrder() {
		var count int64
		if e := m.Net.Kinds[kind].Count; e != nil {
			switch count = m.eval(e); {
			case count < 0:
				m.fail(e.Pos, "%s cannot have %d threads", m.Net.Names.Classes[kind].Name, count)
			case count > MaxThreads-total:
				m.failThreads(e.Pos)
			}
		}
		roots[kind] = Domain{total, total + count - 1}
		total += count
	}
	return roots
}

func (s *System) kindsInOrder() []guardnet.ClassID {
	var kinds []guardnet.ClassID
	for kind := range guardnet.ClassID(len(s.Net.Kinds)) {
		if kind == s.X.Kind {
			kinds = slices.Insert(kinds, 0, kind)
		} else {
			kinds = append(kinds, kind)
		}
	}
	return kinds
}

func (m *Machine) layOut(name string, fields []tnet.Type) layout {
	l, tuples := layout{most: math.MaxInt64}, int64(1)
	for i, field := range fields {
		d := m.domain(field)
		l.domains, l.isPid, l.most = append(l.domains, d), append(l.isPid, field.Sort == tnet.Pid), maxCopies
		l.bits = append(l.bits, uint(bits.Len64(uint64(max(d.Size()-1, 0)))))
		fits := true
		if field.Sort == tnet.Pid {
			l.pids = append(l.pids, i)
		} else if tuples, fits = checked.Mul(tuples, d.Size()); !fits {
			m.limit(tnet.Site{}, "the data of a token of %s can take more than 2^63 values", name)
		}
	}
	return l
}

// domain returns the values of a type. For a pid those are the initial threads.
func (m *Machine) domain(t tnet.Type) Domain {
	switch t.Sort {
	case tnet.Bool:
		return Domain{0, 1}
	case tnet.Enum:
		return Domain{0, int64(len(t.Values) - 1)}
	case tnet.Pid:
		if t.Kind != guardnet.NoClass {
			return m.Roots[t.Kind]
		}
		all := Domain{0, -1}
		for _, kind := range m.Roots {
			all.Max += kind.Size()
		}
		return all
	}
	d := Domain{m.eval(t.Min), m.eval(t.Max)}
	if min(d.Min, d.Max) < -source.MaxNumber || max(d.Min, d.Max) > source.MaxNumber {
		m.limit(t.Min.Pos, "the range %d..%d goes beyond the limit of 10^18", d.Min, d.Max)
	}
	return d
}

// domains returns the domain of each variable, and notes the kinds that some
// variable runs through.
func (m *Machine) domains(t *tnet.Transition) []Domain {
	domains := make([]Domain, len(t.Vars))
	for v, variable := range t.Vars {
		domains[v] = m.domain(variable.Type)
	}
	runners := slices.Clone(t.Choose)
	for _, arc := range slices.Concat(t.Take, t.Give) {
		runners = append(runners, arc.For...)
	}
	for _, spawn := range t.Spawns {
		runners = append(runners, spawn.For...)
	}
	for _, v := range runners {
		if variable := t.Vars[v].Type; variable.Sort == tnet.Pid {
			m.ranged[variable.Kind] = true
		}
	}
	return domains
}

// firstOccurrences returns, for each bound variable, which field of Match binds
// it, counting through all its arcs.
func firstOccurrences(t *tnet.Transition) []int {
	first, field := slices.Repeat([]int{-1}, t.Bound), 0
	for _, arc := range t.Match {
		for _, e := range arc.Fields {
			if e.Op == tnet.Variable && first[e.Value] < 0 {
				first[e.Value] = field
			}
			field++
		}
	}
	return first
}

// touchedBy lists the places that a transition may change.
func touchedBy(t *tnet.Transition) (places []guardnet.PlaceID) {
	for _, arc := range slices.Concat(t.Match, t.Take, t.Give) {
		places = append(places, arc.Place)
	}
	for _, spawn := range t.Spawns {
		places = append(places, spawn.Place)
	}
	for _, move := range t.Broadcast {
		places = append(places, move.To)
	}
	slices.Sort(places)
	return slices.Compact(places)
}

// start builds the initial marking.
func (m *Machine) start() *Marking {
	m.source, m.links = m.NewMarking(), m.next
	m.members = make([][]int64, len(m.Roots))
	for _, kind := range m.kindsInOrder() {
		for range m.Roots[kind].Size() {
			m.members[kind] = append(m.members[kind], int64(m.next.addRoot()))
		}
	}
	if m.named {
		m.next.NameRoots()
	}
	run := func(t *tnet.Transition, thread ...int64) {
		m.use(t, m.domains(t))
		copy(m.binding, thread)
		m.giveAll()
	}
	for kind := range m.Net.Kinds {
		for _, p := range m.members[kind] {
			run(&m.Net.Kinds[kind].Start, p)
		}
	}
	run(&m.Net.Setup)
	for p := range guardnet.PlaceID(len(m.places)) {
		m.normalise([]guardnet.PlaceID{p})
	}
	switch {
	case m.fault != nil:
		m.fault.Transition = nil
	case m.X.Spawned:
		m.next.Phase = Unborn
	case m.X.Kind != guardnet.NoClass && m.Roots[m.X.Kind].Size() > 0:
		m.next.X = 0
	}
	return m.next
}

// NewMarking returns a marking without tokens or threads.
func (s *System) NewMarking() *Marking {
	m := &Marking{Places: make([]Bag, len(s.places)), X: None}
	for i := range m.Places {
		m.Places[i].Width = len(s.places[i].domains) + 1
	}
	return m
}

// Domains returns the domain of each field of a place. For a pid those are the
// initial threads, without None.
func (s *System) Domains(p guardnet.PlaceID) []Domain { return s.places[p].domains }
