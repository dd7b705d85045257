package prog

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/prog/ast"
	"github.com/symcheck/symcheck/internal/prog/code"
	"github.com/symcheck/symcheck/internal/prog/machine"
	"github.com/symcheck/symcheck/internal/run"
)

// maxRounds bounds how often a loop is unrolled for its lines to repeat.
const maxRounds = 16

// Run is a run of an extracted net, by the names in that net.
type Run struct {
	Parameters map[string]int64
	// Starts holds the first state of process i at index i-1.
	Starts  []string
	Firings []Firing
	// Loop is the index of the first firing that repeats for ever, or run.NoLoop.
	Loop int
	Dead bool
	// Abrupt reports that the local steps fused to the last firing do not matter.
	Abrupt bool
}

// Firing is a transition and its process, which is 0 for the controller.
type Firing struct {
	Transition string
	Process    int
}

// Story is a run told one statement at a time.
type Story struct {
	Starts  []string
	Initial Snapshot
	Rows    []Row
	// Loop is the index of the first row that repeats for ever, or run.NoLoop.
	Loop int
}

// Snapshot is a state of the program.
type Snapshot struct {
	// Marking counts the processes at each label or line, the free locks and
	// the counters, where those are positive.
	Marking map[string]int64
	// Variables spells the value of each shared variable.
	Variables map[string]string
}

// Row is a statement that has run, and the state after it.
type Row struct {
	Firing
	Line      int
	Statement string
	// Outcome is the answer of a test, what is called or returned, or the
	// value that a local is given again.
	Outcome  string
	From, To string
	Changes  []Change
	Snapshot
}

// Change is a new value of a variable, shared or local, or of a lock.
type Change struct{ Name, From, To string }

// Narrate tells a run of the net in terms of the source, with the steps that
// were fused, the states that were merged and the values that were dropped.
func (e *Extraction) Narrate(r Run) (*Story, error) {
	n := e.newNarrator(r)
	story := &Story{Starts: n.locations(), Initial: n.snapshot(), Loop: run.NoLoop}
	prefix := r.Firings
	if r.Loop != run.NoLoop {
		prefix = r.Firings[:r.Loop]
	}
	if err := n.fire(prefix); err != nil {
		return nil, err
	}
	if r.Loop != run.NoLoop || r.Dead {
		for i := range n.processes {
			n.prelude(i + 1)
		}
	} else if r.Abrupt {
		n.rows = n.rows[:len(n.rows)-n.fused]
	}
	var err error
	if r.Loop != run.NoLoop {
		story.Loop, err = n.loop(r.Firings[r.Loop:])
	}
	story.Rows = n.rows
	return story, err
}

type narrator struct {
	*Extraction
	processes []process
	shared    map[code.VarID]int64
	// resting counts the processes at each location.
	resting map[string]int64
	rows    []Row
	// fused counts the rows of the last firing after its first step.
	fused int
}

type process struct {
	class guardnet.ClassID
	state machine.StateID
	at    *code.Instr
	// prelude is the steps up to the initial state that are still to be told.
	prelude *machine.Trail
	locals  map[code.VarID]int64
}

func (e *Extraction) newNarrator(r Run) *narrator {
	n := &narrator{Extraction: e, shared: map[code.VarID]int64{}, resting: map[string]int64{}}
	for id, v := range e.code.Vars {
		if v.Kind == code.Parameter {
			n.shared[code.VarID(id)] = r.Parameters[v.Name]
		} else if v.Kind != code.Local {
			n.shared[code.VarID(id)] = v.Initial
		}
	}
	if e.starting == noPlace {
		n.replay(e.system.Before[0].Trail.Events, &Row{}, map[code.VarID]int64{})
	}
	for _, start := range r.Starts {
		class := slices.IndexFunc(e.states, func(places []guardnet.PlaceID) bool { return e.Net.Places[places[0]].Name == start })
		m := e.system.Classes[class]
		p := process{class: guardnet.ClassID(class), locals: map[code.VarID]int64{}}
		if m.Prelude != nil { // it begins by entering the procedure, which is no step
			n.replay(m.Prelude.Events, &Row{}, p.locals)
			p.prelude = m.Prelude.Next
		}
		n.move(&p, startOf(p.prelude, m.States[0].At))
		n.processes = append(n.processes, p)
	}
	return n
}

// startOf returns where a trail starts, or end if it is empty.
func startOf(trail *machine.Trail, end *code.Instr) *code.Instr {
	if trail == nil {
		return end
	}
	return trail.Events[0].Instr
}

func namesOf(at *code.Instr) []string {
	if len(at.Labels) > 0 {
		return at.Labels
	}
	return []string{siteName(at.Site)}
}

func (n *narrator) move(p *process, to *code.Instr) {
	if p.at != nil {
		for _, name := range namesOf(p.at) {
			if n.resting[name]--; n.resting[name] == 0 {
				delete(n.resting, name)
			}
		}
	}
	p.at = to
	for _, name := range namesOf(to) {
		n.resting[name]++
	}
}

func (n *narrator) locations() []string {
	names := make([]string, len(n.processes))
	for i, p := range n.processes {
		names[i] = namesOf(p.at)[0]
	}
	return names
}

// loop tells rounds until the processes are back at the lines, and not only
// in the merged states, where one began. It returns that round's first row.
func (n *narrator) loop(firings []Firing) (int, error) {
	firstRows := map[string]int{}
	for round := 0; ; round++ {
		var key []byte
		for _, p := range n.processes {
			key = fmt.Append(key, p.state, " ")
		}
		if row, seen := firstRows[string(key)]; seen {
			return row, nil
		}
		start := len(n.rows)
		firstRows[string(key)] = start
		if err := n.fire(firings); err != nil || round == maxRounds {
			return start, err
		}
	}
}

func (n *narrator) fire(firings []Firing) error {
	for _, f := range firings {
		step := n.steps[f.Transition]
		if f.Process == 0 {
			n.tellController(f, step.Trail.Events)
			continue
		}
		n.prelude(f.Process)
		p := &n.processes[f.Process-1]
		m := n.system.Classes[p.class]
		edges := m.States[p.state].Edges
		i := slices.IndexFunc(edges, func(e machine.Edge) bool { return e.Action == step.Action && m.Block[e.To] == m.Block[step.To] })
		if i < 0 {
			return fmt.Errorf("the counterexample does not replay: process %d cannot take %s", f.Process, f.Transition)
		}
		p.state = edges[i].To
		n.fused = n.tell(f, edges[i].Trail) - 1
	}
	return nil
}

func (n *narrator) prelude(process int) {
	p := &n.processes[process-1]
	n.tell(Firing{"local", process}, p.prelude)
	p.prelude = nil
}

// tell adds a row for each step of a trail, and counts them.
func (n *narrator) tell(f Firing, trail *machine.Trail) (steps int) {
	p := &n.processes[f.Process-1]
	for ; trail != nil; trail, steps = trail.Next, steps+1 {
		row := n.row(f, trail.Events, p.locals)
		row.From = namesOf(p.at)[0]
		n.move(p, startOf(trail.Next, n.system.Classes[p.class].States[p.state].At))
		row.To, row.Snapshot = namesOf(p.at)[0], n.snapshot()
		n.rows = append(n.rows, row)
	}
	return steps
}

// tellController adds a row for each statement of a step outside the processes.
func (n *narrator) tellController(f Firing, events []machine.Event) {
	locals := map[code.VarID]int64{}
	for n.fused = 0; len(events) > 0; {
		count := 1 + slices.IndexFunc(events[1:], func(e machine.Event) bool { return e.Instr.Site != nil })
		if count == 0 {
			count = len(events)
		}
		row := n.row(f, events[:count], locals)
		row.Snapshot = n.snapshot()
		n.rows, events = append(n.rows, row), events[count:]
	}
}

func (n *narrator) row(f Firing, events []machine.Event, locals map[code.VarID]int64) Row {
	site := events[0].Instr.Site
	row := Row{Firing: f, Line: site.Pos.Line, Statement: site.Text}
	if site.Calls != "" {
		row.Outcome = "calls " + site.Calls
	}
	n.replay(events, &row, locals)
	row.Changes = slices.DeleteFunc(row.Changes, func(c Change) bool { return c.From == c.To })
	return row
}

// replay runs events on the values so far, and notes in row what they do. A
// choice that mattered to nothing is taken to give a first value.
func (n *narrator) replay(events []machine.Event, row *Row, locals map[code.VarID]int64) {
	store := func(v code.VarID) map[code.VarID]int64 {
		if n.code.Vars[v].Kind == code.Local {
			return locals
		}
		return n.shared
	}
	for _, event := range events {
		i, value := event.Instr, event.Value
		if i.Expr != nil && !event.Known {
			value, _ = i.Expr.Eval(func(leaf *code.Expr) (int64, bool) {
				if leaf.Kind == ast.Var {
					return store(leaf.Var)[leaf.Var], true
				}
				if leaf.Type == ast.Int {
					return n.code.Vars[i.Var].Initial, true
				}
				return 0, true
			})
		}
		switch {
		case i.Op == code.Branch && events[0].Instr.Site != nil && events[0].Instr.Site.Test:
			row.Outcome = strconv.FormatBool(value == 1)
		case i.Op == code.Assert && value == 0:
			row.Outcome, n.shared[i.Var] = "assertion fails", 1
		case i.Op == code.Assign:
			if event.Known || i.Expr.Kind != ast.Choice || i.Role != code.Returns {
				n.noteChange(row, i, store(i.Var)[i.Var], value)
			}
			store(i.Var)[i.Var] = value
		}
	}
}

func (n *narrator) noteChange(row *Row, i *code.Instr, from, to int64) {
	v := &n.code.Vars[i.Var]
	switch known := slices.IndexFunc(row.Changes, func(c Change) bool { return c.Name == v.Name }); {
	case i.Role == code.Returns:
		row.Outcome = "returns " + spell(v, to)
	case i.Role == code.Binds || v.Name == "":
	case v.Kind == code.Local && from == to && row.Outcome == "" && i.Expr.Kind != ast.Number:
		row.Outcome = v.Name + " = " + spell(v, to)
	case known >= 0:
		row.Changes[known].To = spell(v, to)
	default:
		row.Changes = append(row.Changes, Change{v.Name, spell(v, from), spell(v, to)})
	}
}

func spell(v *code.Var, value int64) string {
	switch {
	case v.Kind == code.Lock && value == 0:
		return "held"
	case v.Kind == code.Lock:
		return "free"
	case v.Type == ast.Bool:
		return strconv.FormatBool(value == 1)
	}
	return strconv.FormatInt(value, 10)
}

func (n *narrator) snapshot() Snapshot {
	s := Snapshot{Marking: maps.Clone(n.resting), Variables: map[string]string{}}
	for id, value := range n.shared {
		v := &n.code.Vars[id]
		if v.Private {
			continue
		}
		if v.Kind == code.Shared {
			s.Variables[v.Name] = spell(v, value)
		}
		if v.Kind != code.Parameter && !v.Finite() && value > 0 {
			s.Marking[v.Name] = value
		}
	}
	return s
}
