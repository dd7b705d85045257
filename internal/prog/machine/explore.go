package machine

import (
	"encoding/binary"
	"fmt"
	"maps"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/prog/code"
)

// maxLoopBound caps how far the numbers in a program raise the count of values
// that an unbounded local may take.
const maxLoopBound = 5000

// explorer is the state of exploring one routine.
type explorer struct {
	routine  *code.Routine
	liveness *code.Liveness
	machine  *Machine
	pending  []resting
	index    map[string]StateID
	// taken holds the values that each unbounded local has had in a state.
	taken   map[code.VarID]map[string]bool
	visited map[string]bool

	// from is the state whose step is being followed, and source its instruction.
	from   StateID
	source *code.Instr
	found  map[outcome]bool
}

type resting struct {
	pc     code.PC
	locals map[code.VarID]Form
}

type outcome struct {
	action *Action
	to     StateID
}

// explore expands the states of a routine, from its start.
func (b *builder) explore(r *code.Routine, writes map[code.VarID]Form) *Machine {
	if b.analyses[r] == nil {
		b.analyses[r] = b.code.Liveness(r, b.Relevant)
	}
	b.explorer = explorer{
		routine: r, liveness: b.analyses[r], machine: &Machine{}, source: &r.Instrs[0],
		index: map[string]StateID{}, taken: map[code.VarID]map[string]bool{}, visited: map[string]bool{},
	}
	b.state(resting{0, map[code.VarID]Form{}})
	for ; int(b.from) < len(b.pending) && b.err == nil; b.from++ {
		at := b.pending[b.from]
		b.pending[b.from], b.source, b.found = resting{}, &r.Instrs[at.pc], map[outcome]bool{}
		b.outdate(at)
		switch p := (&path{locals: at.locals, writes: maps.Clone(writes)}); {
		case b.source.Op != code.End:
			b.run(p, at.pc)
		case at.pc == 0:
			b.settle(p, 0)
		}
	}
	return b.machine
}

// process skips the step that enters the procedure, unless it makes a choice.
func (b *builder) process(r *code.Routine) *Machine {
	m := b.explore(r, map[code.VarID]Form{})
	if entry := m.States[0].Edges; len(entry) == 1 && entry[0].IsLocal() {
		m.Initial, m.Prelude = entry[0].To, entry[0].Trail
	}
	return m
}

func (b *builder) controller(r *code.Routine) []Edge {
	writes := map[code.VarID]Form{}
	for id, v := range b.code.Vars {
		if r == b.code.Before && b.Relevant.Has(id) && (v.Kind == code.Shared || v.Kind == code.Lock) {
			writes[code.VarID(id)] = guardnet.Number(v.Initial)
		}
	}
	return b.explore(r, writes).States[0].Edges
}

func (b *builder) state(at resting) StateID {
	key := binary.AppendVarint(nil, int64(at.pc))
	for _, v := range slices.Sorted(maps.Keys(at.locals)) {
		key = appendForm(binary.AppendVarint(key, int64(v)), at.locals[v])
	}
	id, known := b.index[string(key)]
	if !known {
		id = StateID(len(b.pending))
		b.index[string(key)], b.pending = id, append(b.pending, at)
		b.machine.States = append(b.machine.States, State{At: &b.routine.Instrs[at.pc], Copies: b.copies(at)})
		b.states++
		b.limit(b.states, MaxStates, "states of a process")
	}
	return id
}

func appendForm(key []byte, f Form) []byte {
	key = binary.AppendVarint(binary.AppendVarint(key, f.Const), int64(len(f.Places)))
	for _, t := range f.Places {
		key = binary.AppendVarint(binary.AppendVarint(key, int64(t.ID)), t.Coef)
	}
	return key
}

// settle ends a step at pc. A live local keeps a value that depends on shared
// variables only if no other process can change them; otherwise the step is
// split by that value.
func (b *builder) settle(p *path, pc code.PC) {
	b.spend(len(p.locals))
	locals := map[code.VarID]Form{}
	for _, v := range slices.Sorted(maps.Keys(p.locals)) {
		if !b.liveness.Live(pc, v) {
			continue
		}
		value, stable := b.rebased(p, p.locals[v], b.routine.Instrs[pc].Held)
		if !stable {
			b.concretise(p, p.locals[v], func(q *path, number int64) {
				q.locals[v] = guardnet.Number(number)
				b.settle(q, pc)
			})
			return
		}
		if !b.admit(v, value) {
			b.giveUp(p, "gives %s ever more values", b.nameOf(v))
			return
		}
		locals[v] = value
	}
	b.addEdge(p, Action{Guard: p.guard, Writes: b.writesOf(p)}, b.state(resting{pc, locals}))
}

// admit keeps the values of an unbounded local finite in number.
func (b *builder) admit(v code.VarID, value Form) bool {
	if b.code.Vars[v].Finite() && isConstant(value) {
		return true
	}
	if b.taken[v] == nil {
		b.taken[v] = map[string]bool{}
	}
	key := string(appendForm(nil, value))
	if most := 2*min(b.code.LargestNumber, maxLoopBound) + 4*b.Window; int64(len(b.taken[v])) <= most {
		b.taken[v][key] = true
	}
	return b.taken[v][key]
}

func (b *builder) writesOf(p *path) (writes []Write) {
	for _, v := range slices.Sorted(maps.Keys(p.writes)) {
		w := Write{v, p.writes[v], b.span(p, p.writes[v]), b.change(p, v)}
		if w.Span.Width() == 0 {
			w.Value = guardnet.Number(w.Span.Low)
		}
		if w.Change != code.Point(0) || b.routine == b.code.Before {
			writes = append(writes, w)
		}
	}
	return writes
}

// giveUp ends a path in an overflow.
func (b *builder) giveUp(p *path, format string, args ...any) {
	line := 0
	for _, event := range p.events {
		if site := event.Instr.Site; site != nil {
			line = site.Pos.Line
		}
	}
	b.addEdge(p, Action{Guard: p.guard, Overflow: fmt.Sprintf("line %d %s", line, fmt.Sprintf(format, args...))}, b.from)
}

func (b *builder) addEdge(p *path, action Action, to StateID) {
	b.spend(len(p.guard) + len(p.writes) + len(p.events))
	if action = b.withoutLag(action); action.Overflow != "" {
		to = b.from
	}
	o := outcome{b.actions.intern(action), to}
	if b.found[o] {
		return
	}
	b.found[o] = true
	state := &b.machine.States[b.from]
	state.Edges = append(state.Edges, Edge{o.action, to, &Trail{Events: slices.Clone(p.events)}})
	b.edges++
	b.limit(b.edges, MaxEdges, "transitions")
}
