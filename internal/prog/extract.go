package prog

import (
	"context"
	"fmt"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/prog/code"
	"github.com/symcheck/symcheck/internal/prog/machine"
)

// noPlace stands for a place that a net does not need.
const noPlace guardnet.PlaceID = -1

// Precision says how a net follows a local copy of an int that has no bound.
type Precision struct {
	// Window is how far from the int's first values the copy is listed.
	Window int64
	// Hopeful lists nothing, but takes the copy to stay equal to the int. The
	// net overflows if another process changes the int meanwhile, unless that
	// raises it and it is enough to know that the copy is then smaller.
	Hopeful bool
}

// view says what a net must show of a program.
type view struct {
	observes func(code.VarID) bool
	// colour is equal for the states that need not be told apart.
	colour func(class guardnet.ClassID, labels []string) string
	fusion machine.Fusion
	fair   guardnet.Fairness
	Precision
	// namesLabels asks for a state or a group named after each label.
	namesLabels bool
}

// Extraction is a net extracted from a program.
type Extraction struct {
	Net *guardnet.Net

	view
	code   *code.Code
	system *machine.System
	// storage says where each shared variable and parameter is kept.
	storage map[code.VarID]storage
	// labels holds the labels of each state of a process, or of one that it stands for.
	labels map[guardnet.PlaceID][]string
	// states gives, for each class, the place of each state of its machine.
	states [][]guardnet.PlaceID
	// copiers lists, for a shared variable, the states that rely on a hopeful copy of it.
	copiers map[code.VarID][]guardnet.PlaceID
	// outdates gives the state to which such a state is carried when the variable rises.
	outdates map[guardnet.PlaceID]guardnet.PlaceID
	// steps gives the edge behind each transition, by name.
	steps map[string]machine.Edge
	// starting has a token until the first values are chosen, finishing until
	// the statements after the start have run. overflow is a bool that, once
	// set, stops everything.
	starting, finishing, overflow guardnet.PlaceID
	names, transitionNames        namer
	// err is set once splitCost passes its limit.
	splitCost int
	err       error
}

// namer hands out names that are not yet taken.
type namer map[string]int

func (n namer) fresh(base string) string {
	name := base
	for n[name] > 0 {
		n[base]++
		name = fmt.Sprintf("%s_%d", base, n[base])
	}
	n[name] = 1
	return name
}

func (p *Program) extract(ctx context.Context, v view) (*Extraction, error) {
	relevant := p.code.Relevant(v.observes)
	system, err := machine.Build(ctx, p.code, machine.Options{Relevant: relevant, Window: v.Window, Hopeful: v.Hopeful})
	if err != nil {
		return nil, err
	}
	e := &Extraction{
		Net: &guardnet.Net{Name: p.name}, view: v, code: p.code, system: system,
		storage: map[code.VarID]storage{}, labels: map[guardnet.PlaceID][]string{}, steps: map[string]machine.Edge{},
		copiers: map[code.VarID][]guardnet.PlaceID{}, outdates: map[guardnet.PlaceID]guardnet.PlaceID{},
		starting: noPlace, finishing: noPlace, overflow: noPlace, names: reservedNames(p.code), transitionNames: namer{},
	}
	if err := e.reduce(); err != nil {
		return nil, err
	}
	e.addParameters()
	e.addClasses()
	e.addShared(relevant)
	if v.namesLabels {
		e.nameLabels()
	}
	e.addTransitions()
	return e, e.err
}

// reduce releases a lock or a semaphore early if the formula does not name it.
// That only gives the other processes more to choose from, which they need not
// take, unless fairness makes them.
func (e *Extraction) reduce() error {
	early := e.system.Semaphores(e.code)
	for v := range e.code.Vars {
		if e.fair != guardnet.Unfair || e.observes(code.VarID(v)) {
			early.Remove(v)
		}
	}
	for class := range e.system.Classes {
		colour := func(at *code.Instr) string { return e.colourAt(guardnet.ClassID(class), at) }
		if err := e.system.Reduce(class, machine.Reduction{Fusion: e.fusion, Colour: colour, Early: early}); err != nil {
			return err
		}
	}
	return nil
}

// colourAt also tells End apart if statements wait for it.
func (e *Extraction) colourAt(class guardnet.ClassID, at *code.Instr) string {
	if at.Op == code.End && e.code.After != nil {
		return code.EndName + " " + e.colour(class, at.Labels)
	}
	return e.colour(class, at.Labels)
}

// reservedNames holds the names that formulas use, which nothing else may take.
func reservedNames(c *code.Code) namer {
	names := namer{code.OverflowName: 1}
	for _, v := range c.Vars {
		if v.Kind != code.Local && !v.Private {
			names[v.Name] = 1
		}
	}
	for _, class := range c.Classes {
		for _, i := range class.Routine.Instrs {
			for _, label := range i.Labels {
				names[label] = 1
			}
		}
	}
	return names
}

// Overflow says why the net cannot follow some step of the program. If it is
// empty and the net is not hopeful, the net is exact.
func (e *Extraction) Overflow() string {
	for edge := range e.system.Edges() {
		if edge.Overflow != "" {
			return edge.Overflow
		}
	}
	return ""
}

// OverflowOf says why a transition leads to an overflow, if it does.
func (e *Extraction) OverflowOf(transition string) string { return e.steps[transition].Overflow }

func (e *Extraction) addPlace(p guardnet.Place) guardnet.PlaceID {
	e.Net.Places = append(e.Net.Places, p)
	return guardnet.PlaceID(len(e.Net.Places) - 1)
}

func (e *Extraction) addClasses() {
	classNames := namer{}
	for i, class := range e.code.Classes {
		id, m := guardnet.ClassID(i), e.system.Classes[i]
		e.Net.Classes = append(e.Net.Classes, guardnet.Class{Name: classNames.fresh(class.Name)})
		places := make([]guardnet.PlaceID, len(m.States))
		shown := map[string]bool{"": true}
		for s, state := range m.States {
			if places[s] = places[m.Block[s]]; int(m.Block[s]) == s {
				places[s] = e.addState(id, state.At)
				shown[e.colour(id, state.At.Labels)] = true
			}
		}
		e.Net.Places[places[0]].Initial = e.sum(class.Count)
		e.states = append(e.states, places)
		e.noteCopies(m, places)
		// A label that is never reached keeps a state, so that X is still drawn from its class.
		for pc := range class.Routine.Instrs {
			if at := &class.Routine.Instrs[pc]; len(at.Labels) > 0 && !shown[e.colour(id, at.Labels)] {
				shown[e.colour(id, at.Labels)] = true
				e.addState(id, at)
			}
		}
	}
}

func (e *Extraction) addState(class guardnet.ClassID, at *code.Instr) guardnet.PlaceID {
	name := e.Net.Classes[class].Name + "_end"
	if at.Site != nil {
		name = siteName(at.Site)
	}
	place := e.addPlace(guardnet.Place{Name: e.names.fresh(name), Class: class})
	e.labels[place] = at.Labels
	e.Net.Classes[class].States = append(e.Net.Classes[class].States, place)
	return place
}

func siteName(site *code.Site) string { return fmt.Sprintf("%s_%d", site.Proc, site.Pos.Line) }

func (e *Extraction) labelGroups() (groups []guardnet.Group) {
	index := map[string]int{}
	for place := range guardnet.PlaceID(len(e.labels)) {
		for _, label := range e.labels[place] {
			if _, seen := index[label]; !seen {
				index[label], groups = len(groups), append(groups, guardnet.Group{Name: label})
			}
			groups[index[label]].States = append(groups[index[label]].States, place)
		}
	}
	return groups
}

// nameLabels gives a label's name to its one state, or else to a group.
func (e *Extraction) nameLabels() {
	for _, g := range e.labelGroups() {
		if len(g.States) == 1 && e.labels[g.States[0]][0] == g.Name {
			e.Net.Places[g.States[0]].Name = g.Name
		} else {
			e.Net.Groups = append(e.Net.Groups, g)
		}
	}
}
