package prog_test

import (
	"fmt"
	"maps"
	"slices"

	"github.com/symcheck/symcheck/internal/prog/ast"
)

// The twin runs a syntax tree as it stands: with call stacks, every local, every
// identity and no reduction. It shares only the parser with the extraction. It
// knows calls as whole statements, right-hand sides and conditions of an if.

type env map[string]int64

// task is what a process has still to do.
type task struct {
	stmt *ast.Stmt
	part part
	// caller holds the locals to restore, for a frame.
	caller env
}

type part uint8

const (
	whole  part = iota
	foot        // the until or the unlock
	frame       // the end of a call
	resume      // the rest of a statement whose call has returned
)

type thread struct {
	proc   string
	tasks  []task // the next is last
	locals env
	result int64
}

type world struct {
	shared   env
	threads  []thread
	finished bool
}

// move is a step of a thread, or of the controller.
type move struct {
	thread, line int
	to           world
}

const controller = -1

type twin struct{ *ast.Program }

func (w world) key() string {
	key := fmt.Append(nil, w.shared, w.finished)
	for _, t := range w.threads {
		key = fmt.Append(key, "|", t.locals, t.result)
		for _, task := range t.tasks {
			key = fmt.Append(key, task.stmt.Pos.Line, task.stmt.Pos.Column, task.part, task.caller)
		}
	}
	return string(key)
}

func (w world) clone() world {
	w.shared, w.threads = maps.Clone(w.shared), slices.Clone(w.threads)
	for i := range w.threads {
		w.threads[i].tasks, w.threads[i].locals = slices.Clone(w.threads[i].tasks), maps.Clone(w.threads[i].locals)
	}
	return w
}

func (t *thread) at(label string) bool {
	if len(t.tasks) == 0 {
		return label == "End"
	}
	next := t.tasks[len(t.tasks)-1]
	return next.part == whole && slices.ContainsFunc(next.stmt.Labels, func(l ast.Name) bool { return l.Text == label })
}

func (t *thread) push(block []*ast.Stmt) {
	for _, s := range slices.Backward(block) {
		t.tasks = append(t.tasks, task{stmt: s})
	}
}

func (t *thread) pop() task {
	last := t.tasks[len(t.tasks)-1]
	t.tasks = t.tasks[:len(t.tasks)-1]
	return last
}

// settle passes what is no step: the end of a call, and the word repeat.
func (t *thread) settle() {
	for len(t.tasks) > 0 {
		switch next := t.tasks[len(t.tasks)-1]; {
		case next.part == frame:
			t.locals = maps.Clone(t.pop().caller)
		case next.part == whole && next.stmt.Kind == ast.Repeat:
			t.tasks[len(t.tasks)-1].part = foot
			t.push(next.stmt.Body)
		default:
			return
		}
	}
}

func (p twin) proc(name string) *ast.Proc {
	if i := slices.IndexFunc(p.Procs, func(f *ast.Proc) bool { return f.Text == name }); i >= 0 {
		return p.Procs[i]
	}
	return nil
}

func (p twin) enter(t *thread, proc *ast.Proc, args ...int64) {
	t.locals = env{}
	for _, local := range proc.Locals {
		t.locals[local.Text] = 0
	}
	for i, param := range proc.Params {
		t.locals[param.Text] = args[i]
	}
	t.push(proc.Body)
}

func (p twin) initial(n int64) (worlds []world) {
	w := world{shared: env{"AssertionFailed": 0}}
	for _, decl := range p.Shared {
		w.shared[decl.Text] = 0
	}
	for _, start := range p.Starts {
		count := int64(1)
		if start.Count != nil {
			count = n
		}
		for range count {
			t := thread{proc: start.Call.Text}
			p.enter(&t, p.proc(t.proc))
			t.settle()
			w.threads = append(w.threads, t)
		}
	}
	w.shared["N"] = n
	return p.outside(w, p.Before)
}

// outside runs a block in one go, on a thread of its own.
func (p twin) outside(w world, block []*ast.Stmt) []world {
	w = w.clone()
	w.threads = append(w.threads, thread{})
	last := len(w.threads) - 1
	w.threads[last].push(block)
	worlds := p.runDownTo(w, last, 0)
	for i := range worlds {
		worlds[i].threads = worlds[i].threads[:last]
	}
	return worlds
}

func (p twin) runDownTo(w world, id, depth int) (worlds []world) {
	if len(w.threads[id].tasks) <= depth {
		return []world{w}
	}
	if t := &w.threads[id]; t.tasks[len(t.tasks)-1].part == frame {
		t.locals = maps.Clone(t.pop().caller)
		return p.runDownTo(w, id, depth)
	}
	for _, next := range p.step(w, id) {
		worlds = append(worlds, p.runDownTo(next, id, depth)...)
	}
	return worlds
}

func (p twin) moves(w world) (moves []move) {
	ended := true
	for id, t := range w.threads {
		if len(t.tasks) == 0 {
			continue
		}
		ended = false
		next := t.tasks[len(t.tasks)-1]
		line := next.stmt.Pos.Line
		if next.part == foot {
			line = next.stmt.Foot.Pos.Line
		}
		for _, to := range p.step(w, id) {
			to.threads[id].settle()
			moves = append(moves, move{id, line, to})
		}
	}
	if ended && !w.finished && len(p.After) > 0 {
		for _, to := range p.outside(w, p.After) {
			to.finished = true
			moves = append(moves, move{controller, p.After[0].Pos.Line, to})
		}
	}
	return moves
}

// step does the next task of a thread, once for each value of its expression.
func (p twin) step(before world, id int) (worlds []world) {
	t := &before.threads[id]
	next := t.tasks[len(t.tasks)-1]
	e, values := next.stmt.Expr, []int64{0}
	callee := (*ast.Proc)(nil)
	if e != nil && e.Kind == ast.Call && next.part == whole {
		callee = p.proc(e.Text)
	}
	switch {
	case next.part == resume:
		values = []int64{t.result}
	case next.stmt.Kind == ast.ForAll:
		values = []int64{0, 1}
	case callee != nil:
		values = evaluate(e.Args[0], before.shared, t.locals)
	case e != nil:
		values = evaluate(e, before.shared, t.locals)
	}
	for _, value := range values {
		w := before.clone()
		t := &w.threads[id]
		if t.pop(); next.part == resume {
			t.result = 0
		}
		if callee == nil {
			worlds = append(worlds, p.perform(w, id, next, value)...)
			continue
		}
		if next.stmt.Kind != ast.Do {
			t.tasks = append(t.tasks, task{stmt: next.stmt, part: resume})
		}
		t.tasks = append(t.tasks, task{next.stmt, frame, t.locals})
		p.enter(t, callee, value)
		worlds = append(worlds, w)
	}
	return worlds
}

func (p twin) perform(w world, id int, next task, value int64) []world {
	t, s := &w.threads[id], next.stmt
	switch s.Kind {
	case ast.Assign:
		if _, local := t.locals[s.Target.Text]; local {
			t.locals[s.Target.Text] = value
		} else if _, shared := w.shared[s.Target.Text]; shared {
			w.shared[s.Target.Text] = value
		}
	case ast.If:
		t.push([][]*ast.Stmt{s.Else, s.Body}[value])
	case ast.While, ast.ForAll:
		if value == 1 {
			t.push(append(slices.Clone(s.Body), s))
		}
	case ast.Repeat:
		if value == 0 {
			t.push([]*ast.Stmt{s})
		}
	case ast.Lock:
		held := "held " + s.Target.Text
		if next.part == foot {
			delete(w.shared, held)
			break
		}
		if w.shared[held] == 1 {
			return nil
		}
		w.shared[held], t.tasks = 1, append(t.tasks, task{stmt: s, part: foot})
		t.push(s.Body)
	case ast.Atomic:
		depth := len(t.tasks)
		t.push(s.Body)
		return p.runDownTo(w, id, depth)
	case ast.Await:
		if value == 0 {
			return nil
		}
	case ast.Assert:
		w.shared["AssertionFailed"] |= 1 - value
	case ast.Return:
		t.result = value
		for len(t.tasks) > 0 && t.tasks[len(t.tasks)-1].part != frame {
			if left := t.pop(); left.part == foot && left.stmt.Kind == ast.Lock {
				delete(w.shared, "held "+left.stmt.Target.Text)
			}
		}
	}
	return []world{w}
}

// evaluate lists the values of e. Whatever is unknown is a bool.
func evaluate(e *ast.Expr, shared, locals env) (values []int64) {
	switch e.Kind {
	case ast.Number, ast.Boolean:
		return []int64{e.Value}
	case ast.Var, ast.Choice, ast.Call:
		for _, scope := range []env{locals, shared} {
			if value, ok := scope[e.Text]; ok {
				return []int64{value}
			}
		}
		return []int64{0, 1}
	}
	for _, a := range evaluate(e.Args[0], shared, locals) {
		for _, b := range evaluate(e.Args[len(e.Args)-1], shared, locals) {
			values = append(values, operate(e.Text, a, b, len(e.Args)))
		}
	}
	slices.Sort(values)
	return slices.Compact(values)
}

func operate(operator string, a, b int64, operands int) int64 {
	switch {
	case operator == "-" && operands == 1:
		return -a
	case operator == "-":
		return a - b
	case operator == "+":
		return a + b
	case operator == "*":
		return a * b
	case operator == "/":
		return (a - (a%b+b)%b) / b
	case operator == "mod":
		return (a%b + b) % b
	case map[string]bool{
		"not": a == 0, "and": a+b == 2, "or": a+b > 0,
		"=": a == b, "!=": a != b, "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b,
	}[operator]:
		return 1
	}
	return 0
}
