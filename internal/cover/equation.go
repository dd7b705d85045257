package cover

import (
	"encoding/binary"
	"math"

	"github.com/symcheck/symcheck/internal/cover/simplex"
)

const (
	// maxForms bounds the rows that are added for traps and guards.
	maxForms = 2000
	// anything is the lower bound of a form of which nothing is known.
	anything = -omega
)

// equation is the state equation: a reachable marking is the least initial
// marking plus a non-negative mix of the columns. The simplex only proposes.
// Each of its conflicts is turned into whole numbers and checked exactly, and
// is then a linear invariant.
type equation struct {
	*system
	*meter
	columns [][]term
	start   []int64
	solver  *simplex.Solver
	// Row v is variable v; the forms follow.
	forms     []form
	formIndex map[string]int
	// invariants holds every inequality that an answer rested on.
	invariants []atom
	cuts       cuts
	traps      *trapFinder
	usesTraps  bool
}

// form is a sum of variables. Its least holds in every reachable marking.
type form struct {
	atom
	start int64
}

func newEquation(s *system, m *meter, p *pairs) *equation {
	e := &equation{system: s, meter: m, start: s.leastInitial(m), formIndex: map[string]int{}}
	e.cuts.byVar = make([][]weight, len(s.vars))
	seen := map[string]bool{}
	add := func(column []term) {
		if key := keyOf(column); len(column) > 0 && !seen[key] {
			seen[key] = true
			e.columns = append(e.columns, column)
		}
	}
	for _, column := range s.parameterColumns() {
		add(column)
	}
	for i := range s.rules {
		for _, column := range s.ruleColumns(m, p, &s.rules[i]) {
			add(column)
		}
	}
	e.solver = newSolver(len(s.vars), e.columns)
	for v := range s.vars {
		e.bound(v, s.vars[v].min, s.vars[v].max)
	}
	if len(s.allowed) == 1 {
		for _, a := range s.allowed[0].atoms {
			e.assume(a)
		}
	}
	m.spend(12 * s.size())
	return e
}

func newSolver(rows int, columns [][]term) *simplex.Solver {
	entries := make([][]simplex.Entry, len(columns))
	for j, column := range columns {
		entries[j] = floats(column)
	}
	return simplex.New(rows, entries)
}

func floats(terms []term) []simplex.Entry {
	entries := make([]simplex.Entry, len(terms))
	for i, t := range terms {
		entries[i] = simplex.Entry{Index: int32(t.v), Value: float64(t.k)}
	}
	return entries
}

func keyOf(terms []term) string {
	key := make([]byte, 0, 64)
	for _, t := range terms {
		key = binary.AppendVarint(binary.AppendVarint(key, int64(t.v)), t.k)
	}
	return string(key)
}

// leastInitial returns the initial values when each parameter is at its least.
func (s *system) leastInitial(m *meter) []int64 {
	start := make([]int64, len(s.vars))
	for v, variable := range s.vars {
		start[v] = variable.initial.constant
		for _, t := range variable.initial.terms {
			start[v] = m.mulAdd(start[v], t.k, s.vars[t.v].min)
		}
	}
	return start
}

// parameterColumns returns what one more of each parameter adds initially.
func (s *system) parameterColumns() [][]term {
	columns := make([][]term, s.params())
	for v, variable := range s.vars {
		for _, t := range variable.initial.terms {
			columns[t.v] = append(columns[t.v], term{varID(v), t.k})
		}
	}
	return columns
}

// ruleColumns returns the effect of r in the least marking of its guard, and
// what each further token adds to that.
func (s *system) ruleColumns(m *meter, p *pairs, r *rule) [][]term {
	if len(r.sets) == 0 {
		return [][]term{r.delta}
	}
	least := append([]term(nil), r.delta...)
	var sources []varID
	further := map[varID][]term{}
	for _, set := range r.sets {
		change := set.constant
		for _, t := range append([]term{{set.v, -1}}, set.terms...) {
			change = m.mulAdd(change, t.k, r.guard.box.at(t.v).lo)
			if further[t.v] == nil {
				sources = append(sources, t.v)
			}
			further[t.v] = append(further[t.v], term{set.v, t.k})
		}
		least = append(least, term{set.v, change})
	}
	columns := [][]term{m.collect(least)}
	for _, v := range sources {
		x := r.guard.box.at(v)
		if x.lo < min(x.hi, s.vars[v].max) && (p == nil || p.spares(r.guard.box).has(v)) {
			columns = append(columns, m.collect(further[v]))
		}
	}
	return columns
}

func (e *equation) bound(row int, lo, hi int64) {
	start := e.rowStart(row)
	lower, upper := float64(lo-start), float64(hi-start)
	if lo == anything {
		lower = math.Inf(-1)
	}
	if hi == omega {
		upper = math.Inf(1)
	}
	e.solver.Bound(row, lower, upper)
}

func (e *equation) rowStart(row int) int64 {
	if row < len(e.vars) {
		return e.start[row]
	}
	return e.forms[row-len(e.vars)].start
}

// formRow returns the index of the form with the given terms, which it adds if
// there is room.
func (e *equation) formRow(terms []term) (int, bool) {
	key := keyOf(terms)
	i, known := e.formIndex[key]
	if known || len(e.forms) == maxForms {
		return i, known
	}
	f := form{atom: atom{terms, anything}}
	for _, t := range terms {
		f.start = e.mulAdd(f.start, t.k, e.start[t.v])
	}
	e.formIndex[key] = len(e.forms)
	e.forms = append(e.forms, f)
	e.solver.AddSum(floats(terms))
	return len(e.forms) - 1, true
}

// assume adds an invariant, and reports whether it is new.
func (e *equation) assume(a atom) bool {
	i, ok := e.formRow(a.terms)
	if !ok || e.forms[i].least >= a.least {
		return false
	}
	e.forms[i].least = a.least
	e.bound(len(e.vars)+i, a.least, omega)
	e.invariants = append(e.invariants, a)
	return true
}

// excludes reports that no reachable marking is in c. It may add up to the
// given number of traps.
func (e *equation) excludes(c cube, traps int) bool {
	asked := map[int]int64{}
	for _, a := range c.atoms {
		if i, ok := e.formRow(a.terms); ok && a.least > e.lowest(i, asked) {
			asked[i] = a.least
			e.bound(len(e.vars)+i, a.least, omega)
		}
	}
	for _, x := range c.box {
		x = e.span(c.box, x.v)
		e.bound(int(x.v), x.lo, x.hi)
	}
	status := e.solver.Solve(e.spend)
	for ; status == simplex.Feasible && traps > 0 && e.addTrap(); traps-- {
		status = e.solver.Solve(e.spend)
	}
	for _, x := range c.box {
		e.bound(int(x.v), e.vars[x.v].min, e.vars[x.v].max)
	}
	for i := range asked {
		e.bound(len(e.vars)+i, e.forms[i].least, omega)
	}
	return status == simplex.Infeasible && e.confirm(e.solver.Conflict(), c.box, asked)
}

// lowest returns the lower bound of a form in a query.
func (e *equation) lowest(form int, asked map[int]int64) int64 {
	if least, ok := asked[form]; ok {
		return max(least, e.forms[form].least)
	}
	return e.forms[form].least
}

// confirm checks exactly that a conflict excludes a query, and keeps it.
func (e *equation) confirm(conflict []simplex.Entry, b box, asked map[int]int64) bool {
	weights, ok := simplex.Integers(conflict)
	if !ok {
		return false
	}
	exact := new(meter) // an overflow spoils only this proposal
	var onVars, sum []term
	var most, floor, known int64 // of the sum: the greatest value, the least asked, the least of the forms
	for k, y := range weights {
		row := int(conflict[k].Index)
		most = exact.mulAdd(most, y, e.rowStart(row))
		if row < len(e.vars) {
			onVars = append(onVars, term{varID(row), y})
			continue
		}
		f := row - len(e.vars)
		if y < 0 || e.lowest(f, asked) == anything {
			return false
		}
		known = exact.mulAdd(known, y, e.lowest(f, asked))
		for _, t := range e.forms[f].terms {
			sum = append(sum, term{t.v, exact.mulAdd(0, y, t.k)})
		}
	}
	sum = exact.collect(append(sum, onVars...))
	if floor = e.extreme(exact, b, -1, onVars); floor == omega || known-floor <= most {
		return false
	}
	if !e.neverRises(exact, sum) || exact.halted != "" {
		return false
	}
	e.invariants = append(e.invariants, atom{negated(sum), -most})
	if len(asked) == 0 {
		e.cuts.add(e.system, onVars, most-known)
	}
	return true
}

// neverRises reports that no column raises the sum.
func (e *equation) neverRises(exact *meter, sum []term) bool {
	weights := make([]int64, len(e.vars))
	for _, t := range sum {
		weights[t.v] = t.k
	}
	e.spend(len(weights)/4 + 2*len(e.columns))
	for _, column := range e.columns {
		if exact.dot(weights, column) > 0 {
			return false
		}
	}
	return true
}

func (m *meter) dot(weights []int64, terms []term) int64 {
	total := int64(0)
	for _, t := range terms {
		if weights[t.v] != 0 {
			total = m.mulAdd(total, weights[t.v], t.k)
		}
	}
	return total
}

// addTrap looks for a marked trap that the solver's marking leaves empty.
func (e *equation) addTrap() bool {
	if e.traps == nil {
		e.traps = newTrapFinder(e.system, e.meter)
	}
	empty := make([]bool, len(e.vars))
	for v := range e.vars {
		empty[v] = float64(e.start[v])+e.solver.Activity(v) < 1e-6
	}
	trap := e.traps.marked(empty)
	e.spend(2 * e.size())
	added := trap != nil && e.assume(atom{trap, 1})
	e.usesTraps = e.usesTraps || added
	return added
}
