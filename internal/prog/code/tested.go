package code

import (
	"slices"

	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/prog/ast"
)

// test compares a local with something that never changes.
type test struct {
	// at is the comparison, and side the index of the local among its Args.
	at   *Expr
	side int
}

// testedLocals finds the locals of a routine that are only tested, or copied
// to such locals.
type testedLocals struct {
	*Code
	tests map[VarID][]test
	// copiedFrom lists, for a variable, the locals that are assigned to it.
	copiedFrom map[VarID][]VarID
	// computedWith holds the locals whose whole value matters.
	computedWith map[VarID]bool
	// answers holds the bool that remembers a test of a local.
	answers map[answer]VarID
	asked   map[VarID][]test
}

type answer struct {
	local VarID
	test  test
}

// rememberTests replaces each unbounded local that is only ever tested, as in
// "mine = N", by the answers to its tests. That is exact, and finite.
func (c *Code) rememberTests(r *Routine) {
	t := &testedLocals{
		Code: c, tests: map[VarID][]test{}, copiedFrom: map[VarID][]VarID{},
		computedWith: map[VarID]bool{}, answers: map[answer]VarID{}, asked: map[VarID][]test{},
	}
	for pc := range r.Instrs {
		t.survey(&r.Instrs[pc])
	}
	t.spareFirstValues(r)
	for target := range t.copiedFrom {
		if !t.onlyTested(target) {
			t.spoilSources(target)
		}
	}
	known := len(c.Vars)
	for v := range VarID(known) {
		for _, test := range t.tests[v] {
			if t.onlyTested(v) {
				t.ask(v, test)
			}
		}
	}
	if len(c.Vars) > MaxVariables {
		c.Vars = c.Vars[:known]
		return
	}
	for pc := range PC(len(r.Instrs)) {
		t.rewrite(r, pc)
	}
}

func (t *testedLocals) unboundedLocal(e *Expr) bool {
	return e.Kind == ast.Var && t.Vars[e.Var].Kind == Local && !t.Vars[e.Var].Finite()
}

func (t *testedLocals) onlyTested(v VarID) bool {
	return t.unboundedLocal(t.read(v)) && !t.computedWith[v]
}

func (t *testedLocals) survey(i *Instr) {
	switch {
	case i.Op == Assign && t.unboundedLocal(i.Expr):
		t.copiedFrom[i.Var] = append(t.copiedFrom[i.Var], i.Expr.Var)
	case i.Expr != nil:
		t.surveyExpr(i.Expr)
	}
}

func (t *testedLocals) surveyExpr(e *Expr) {
	if test, ok := t.asTest(e); ok {
		local := e.Args[test.side].Var
		t.tests[local] = append(t.tests[local], test)
		return
	}
	if e.Kind == ast.Var {
		t.computedWith[e.Var] = true
	}
	for _, arg := range e.Args {
		t.surveyExpr(arg)
	}
}

func (t *testedLocals) asTest(e *Expr) (test, bool) {
	if _, ok := Comparison(e.Kind); ok {
		for side, arg := range e.Args {
			rigid := t.unboundedLocal(arg)
			e.Args[1-side].Reads(func(v VarID) { rigid = rigid && t.Vars[v].Kind == Parameter })
			if rigid {
				return test{e, side}, true
			}
		}
	}
	return test{}, false
}

// spareFirstValues leaves alone the locals that may be tested before they are
// assigned. Their first answers could depend on a parameter, and all the
// processes of a class must start in one state.
func (t *testedLocals) spareFirstValues(r *Routine) {
	if len(t.tests) == 0 || !r.Instrs[0].Begins {
		return
	}
	first := 1 + slices.IndexFunc(r.Instrs[1:], func(i Instr) bool { return i.Begins })
	liveness := t.Liveness(r, bitset.Full(len(t.Vars)))
	for v := range VarID(len(t.Vars)) {
		if liveness.Live(PC(first), v) {
			t.computedWith[v] = true
		}
	}
}

func (t *testedLocals) spoilSources(target VarID) {
	for _, from := range t.copiedFrom[target] {
		if !t.computedWith[from] {
			t.computedWith[from] = true
			t.spoilSources(from)
		}
	}
}

// ask has v, and the locals that are copied to it, remember a test.
func (t *testedLocals) ask(v VarID, test test) {
	if _, done := t.answers[answer{v, test}]; done || len(t.Vars) > MaxVariables {
		return
	}
	t.answers[answer{v, test}] = t.newVar(Var{Kind: Local, Type: ast.Bool})
	t.asked[v] = append(t.asked[v], test)
	for _, from := range t.copiedFrom[v] {
		if t.onlyTested(from) {
			t.ask(from, test)
		}
	}
}

// rewrite keeps the assignments to the locals themselves, which are dead once
// the answers are in, so that traces can show them.
func (t *testedLocals) rewrite(r *Routine, pc PC) {
	i := r.Instrs[pc]
	if i.Expr == nil {
		return
	}
	i.Expr = t.substitute(i.Expr)
	if i.Op == Assign && len(t.asked[i.Var]) > 0 {
		if i.Expr.Kind == ast.Choice {
			i.Expr = &Expr{Kind: ast.Choice, Type: ast.Int, Among: tellingValues(t.asked[i.Var])}
		}
		for _, test := range t.asked[i.Var] {
			r.Instrs = append(r.Instrs, Instr{Op: Assign, Var: t.answers[answer{i.Var, test}], Expr: t.answerAfter(&i, test), Next: i.Next})
			i.Next = PC(len(r.Instrs) - 1)
		}
	}
	r.Instrs[pc] = i
}

func (t *testedLocals) answerAfter(assignment *Instr, test test) *Expr {
	if from := assignment.Expr; from.Kind == ast.Var && t.onlyTested(from.Var) {
		return t.read(t.answers[answer{from.Var, test}])
	}
	args := slices.Clone(test.at.Args)
	args[test.side] = t.read(assignment.Var)
	return apply(test.at.Kind, ast.Bool, args...)
}

func (t *testedLocals) substitute(e *Expr) *Expr {
	if test, ok := t.asTest(e); ok && t.onlyTested(e.Args[test.side].Var) {
		return t.read(t.answers[answer{e.Args[test.side].Var, test}])
	}
	if len(e.Args) == 0 {
		return e
	}
	args := make([]*Expr, len(e.Args))
	for i, arg := range e.Args {
		args[i] = t.substitute(arg)
	}
	return apply(e.Kind, e.Type, args...)
}

// tellingValues returns values that give every combination of answers, or
// nil if the answers depend on a parameter.
func tellingValues(tests []test) []int64 {
	var values []int64
	for _, test := range tests {
		bound, ok := test.at.Args[1-test.side].constant()
		if !ok {
			return nil
		}
		values = append(values, bound-1, bound, bound+1)
	}
	slices.Sort(values)
	return slices.Compact(values)
}
