package code

import (
	"slices"

	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/prog/ast"
)

// Relevant returns the variables that can sway a step or the observed ones.
// Shared bools and ranged ints always count: they cost little, and leaving a
// range is a mistake to report. A lock that is only taken inside another one
// never makes anyone wait, and does not count.
func (c *Code) Relevant(observed func(VarID) bool) bitset.Set {
	sources := make([][]*Expr, len(c.Vars))
	relevant := bitset.New(len(c.Vars))
	var tests []*Expr
	enclosing := c.commonLocks(c.Routines(), func(i *Instr) bool { return i.Role == Acquires })
	for _, routine := range c.Routines() {
		for _, i := range routine.Instrs {
			switch {
			case i.Op == Assign || i.Op == Assert:
				sources[i.Var] = append(sources[i.Var], i.Expr)
			case i.Role != Acquires || len(enclosing[i.Var]) == 0 || slices.Contains(i.Held, i.Var):
				tests = append(tests, i.Expr)
			}
		}
	}
	var mark func(VarID)
	mark = func(v VarID) {
		if !relevant.Has(int(v)) {
			relevant.Add(int(v))
			for _, e := range sources[v] {
				e.Reads(mark)
			}
		}
	}
	for _, e := range tests {
		e.Reads(mark)
	}
	for id, v := range c.Vars {
		cheap := v.Kind == Shared && (v.Ranged || v.Type == ast.Bool) && VarID(id) != c.Failed
		if v.Kind != Local && (cheap || observed(VarID(id))) {
			mark(VarID(id))
		}
	}
	return relevant
}

// Liveness says which locals may still be needed at each instruction.
type Liveness struct {
	code     *Code
	routine  *Routine
	relevant bitset.Set
	live     []bitset.Set
}

// Liveness counts a read only if what it feeds is itself live or relevant.
func (c *Code) Liveness(r *Routine, relevant bitset.Set) *Liveness {
	l := &Liveness{code: c, routine: r, relevant: relevant, live: make([]bitset.Set, len(r.Instrs))}
	predecessors := make([][]PC, len(r.Instrs))
	stack := make([]PC, len(r.Instrs))
	none := bitset.New(len(c.Vars))
	for pc := range PC(len(r.Instrs)) {
		l.live[pc], stack[pc] = none, pc
		for _, next := range r.Instrs[pc].Successors() {
			predecessors[next] = append(predecessors[next], pc)
		}
	}
	for len(stack) > 0 {
		pc := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if live := l.before(pc, none.Clone()); !live.Equal(l.live[pc]) {
			l.live[pc] = live
			stack = append(stack, predecessors[pc]...)
		}
	}
	return l
}

func (l *Liveness) before(pc PC, live bitset.Set) bitset.Set {
	i := &l.routine.Instrs[pc]
	for _, next := range i.Successors() {
		live = live.Or(l.live[next])
	}
	if l.Matters(pc) {
		if i.Op == Assign {
			live.Remove(int(i.Var))
		}
		i.Expr.Reads(func(v VarID) {
			if l.code.Vars[v].Kind == Local {
				live.Add(int(v))
			}
		})
	}
	return live
}

// Live reports whether a local may be read, at pc or later, before it is assigned.
func (l *Liveness) Live(pc PC, v VarID) bool { return l.live[pc].Has(int(v)) }

// Matters reports whether the instruction does more than write what is never needed.
func (l *Liveness) Matters(pc PC) bool {
	switch i := &l.routine.Instrs[pc]; {
	case i.Op != Assign && i.Op != Assert && i.Role != Acquires:
		return true
	case l.code.Vars[i.Var].Kind == Local:
		return l.Live(i.Next, i.Var)
	default:
		return l.relevant.Has(int(i.Var))
	}
}

// Protectors returns, for each variable that processes write, the locks that
// are held at every such write.
func (c *Code) Protectors() map[VarID][]VarID {
	var routines []*Routine
	for _, class := range c.Classes {
		routines = append(routines, class.Routine)
	}
	return c.commonLocks(routines, func(i *Instr) bool { return i.Op == Assign && c.Vars[i.Var].Kind != Local })
}

// commonLocks returns the locks that are held at all the chosen instructions with the same Var.
func (c *Code) commonLocks(routines []*Routine, chosen func(*Instr) bool) map[VarID][]VarID {
	locks := map[VarID][]VarID{}
	for _, routine := range routines {
		for pc := range routine.Instrs {
			i := &routine.Instrs[pc]
			if !chosen(i) {
				continue
			}
			common, seen := locks[i.Var]
			if !seen {
				common = slices.Clone(i.Held)
			}
			locks[i.Var] = slices.DeleteFunc(common, func(lock VarID) bool { return !slices.Contains(i.Held, lock) })
		}
	}
	return locks
}
