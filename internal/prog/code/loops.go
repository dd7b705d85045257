package code

import (
	"slices"
	"sync"

	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/prog/ast"
)

// maxAdditions bounds the instructions of a routine that shareLoopCounters looks at.
const maxAdditions = 64

// shareLoopCounters turns the i of "while i < N do … i := i + 1" into a shared
// counter, which needs no bound. That is exact if only one process at a time
// has a use for it: the class has no other, or a lock keeps the others out.
func (c *Code) shareLoopCounters(class Class) {
	r, looked := class.Routine, 0
	alone := len(class.Count.Places) == 0 && class.Count.Const == 1
	liveness := sync.OnceValue(func() *Liveness { return c.Liveness(r, bitset.Full(len(c.Vars))) })
	for pc := range PC(len(r.Instrs)) {
		if looked == maxAdditions || !c.counts(&r.Instrs[pc]) {
			continue
		}
		looked++
		if v := r.Instrs[pc].Var; c.accumulates(r, pc) && c.countsFar(r, v) && (alone || liveness().underALock(v)) {
			c.share(liveness(), v)
		}
	}
}

// counts reports whether i adds to an unbounded local, or takes from it.
func (c *Code) counts(i *Instr) bool {
	if i.Op != Assign || c.Vars[i.Var].Kind != Local || c.Vars[i.Var].Finite() {
		return false
	}
	self := func(e *Expr) bool { return e.Kind == ast.Var && e.Var == i.Var }
	return (i.Expr.Kind == ast.Add || i.Expr.Kind == ast.Subtract) && slices.ContainsFunc(i.Expr.Args, self)
}

// accumulates reports whether an addition can run again before its local is overwritten.
func (c *Code) accumulates(r *Routine, addition PC) bool {
	seen := bitset.New(len(r.Instrs))
	for queue := r.Instrs[addition].Successors(); len(queue) > 0; queue = queue[1:] {
		i := &r.Instrs[queue[0]]
		overwrites := i.Op == Assign && i.Var == r.Instrs[addition].Var && !c.counts(i)
		if !overwrites && !seen.Has(int(queue[0])) {
			seen.Add(int(queue[0]))
			queue = append(queue, i.Successors()...)
		}
	}
	return seen.Has(int(addition))
}

// countsFar reports whether v starts from, or is tested beside, something else
// that has no bound. If not, its values are best listed.
func (c *Code) countsFar(r *Routine, v VarID) bool {
	return slices.ContainsFunc(r.Instrs, func(i Instr) bool {
		var own, unbounded bool
		i.Expr.Reads(func(read VarID) {
			own, unbounded = own || read == v, unbounded || read != v && !c.Vars[read].Finite()
		})
		if i.Op == Assign {
			return unbounded && i.Var == v
		}
		return unbounded && own
	})
}

// underALock reports whether one lock is held wherever v is live.
func (l *Liveness) underALock(v VarID) bool {
	var common []VarID
	for pc, i := range l.routine.Instrs {
		if !l.Live(PC(pc), v) {
			continue
		}
		if common == nil {
			common = slices.Clone(i.Held)
		}
		if common = slices.DeleteFunc(common, func(lock VarID) bool { return !slices.Contains(i.Held, lock) }); len(common) == 0 {
			return false
		}
	}
	return true
}

// share drops the dead assignments to v, which a process without the lock
// might make, and the one on entering the routine, which is no step.
func (c *Code) share(l *Liveness, v VarID) {
	entering := true
	for pc := range PC(len(l.routine.Instrs)) {
		i := &l.routine.Instrs[pc]
		if entering = entering && (pc == 0 || !i.Begins); i.Op != Assign || i.Var != v {
			continue
		}
		first, constant := i.Expr.constant()
		if entering && constant {
			c.Vars[v].Initial = first
		}
		if entering && constant || !l.Live(i.Next, v) {
			i.Op, i.Expr = Nop, nil
		}
	}
	c.Vars[v].Kind, c.Vars[v].Private = Shared, true
}
