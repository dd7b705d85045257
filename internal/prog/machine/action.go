package machine

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/symcheck/symcheck/internal/prog/code"
)

// Action is what an edge asks of the shared variables and does to them.
// Equal actions are the same pointer.
type Action struct {
	Guard  []Bound
	Writes []Write
	// Overflow, if not empty, says why the step cannot be followed. It then
	// stands for whatever the program does under Guard.
	Overflow string
	// Outdated marks an edge that is no step: a process is carried along it
	// when another raises the one variable that its state copies.
	Outdated bool
}

// Write gives a shared variable a value.
type Write struct {
	Var   code.VarID
	Value Form
	// Span holds Value, and Change holds the difference from the old value.
	Span, Change code.Interval
}

// IsLocal reports whether a neither reads nor writes anything shared.
func (a *Action) IsLocal() bool {
	return len(a.Guard)+len(a.Writes) == 0 && a.Overflow == "" && !a.Outdated
}

// WriteTo returns what a does to v, or nil.
func (a *Action) WriteTo(v code.VarID) *Write {
	if i := slices.IndexFunc(a.Writes, func(w Write) bool { return w.Var == v }); i >= 0 {
		return &a.Writes[i]
	}
	return nil
}

// actions keeps one of each action.
type actions map[string]*Action

func (all actions) intern(action Action) *Action {
	key := binary.AppendVarint(nil, int64(len(action.Guard)))
	for _, bound := range action.Guard {
		key = binary.AppendVarint(binary.AppendVarint(appendForm(key, bound.Form), bound.Low), bound.High)
	}
	key = binary.AppendVarint(key, int64(len(action.Writes)))
	for _, w := range action.Writes {
		key = appendForm(binary.AppendVarint(key, int64(w.Var)), w.Value)
	}
	key = append(key, action.Overflow...)
	if all[string(key)] == nil {
		all[string(key)] = &action
	}
	return all[string(key)]
}

// raised returns a followed by writes that raise semaphores.
func (all actions) raised(a *Action, raises []Write) *Action {
	if len(raises) == 0 {
		return a
	}
	both := Action{Guard: a.Guard, Writes: slices.Clone(a.Writes)}
	for _, raise := range raises {
		if w := both.WriteTo(raise.Var); w != nil {
			w.Value.Const += raise.Value.Const
			w.Span, w.Change = w.Span.Plus(raise.Change), w.Change.Plus(raise.Change)
		} else {
			both.Writes = append(both.Writes, raise)
		}
	}
	both.Writes = slices.DeleteFunc(both.Writes, func(w Write) bool { return w.Change == code.Point(0) })
	slices.SortFunc(both.Writes, func(v, w Write) int { return cmp.Compare(v.Var, w.Var) })
	return all.intern(both)
}
