package code

import (
	"slices"

	"github.com/symcheck/symcheck/internal/prog/ast"
)

const (
	// maxInferredWidth bounds the ints that are variables, not counters, when
	// no range is declared.
	maxInferredWidth = 64
	// patience is how often a range may grow before it is taken to have no end.
	patience = 8
)

// inferRanges widens the range of each int until it holds whatever any
// assignment can give it, in whichever order they run.
func (c *Code) inferRanges() {
	var assignments []*Instr
	readers := make([][]*Instr, len(c.Vars))
	for _, routine := range c.Routines() {
		for pc := range routine.Instrs {
			if i := &routine.Instrs[pc]; i.Op == Assign && i.Expr.Type == ast.Int && !c.Vars[i.Var].Ranged {
				assignments = append(assignments, i)
				i.Expr.Reads(func(v VarID) { readers[v] = append(readers[v], i) })
			}
		}
	}
	grown := map[*Instr]int{}
	for queue := assignments; len(queue) > 0; queue = queue[1:] {
		i := queue[0]
		v := &c.Vars[i.Var]
		wider := v.Range.Join(c.rangeOf(i.Expr))
		if wider == v.Range {
			continue
		}
		if grown[i]++; grown[i] > patience {
			wider = openWhereWider(wider, v.Range)
		}
		v.Range = wider
		queue = append(queue, readers[i.Var]...)
	}
}

func openWhereWider(wider, old Interval) Interval {
	if wider.Low < old.Low {
		wider.Low = -Infinity
	}
	if wider.High > old.High {
		wider.High = Infinity
	}
	return wider
}

func (c *Code) rangeOf(e *Expr) Interval {
	switch e.Kind {
	case ast.Number:
		return Point(e.Value)
	case ast.Var:
		return c.Vars[e.Var].Range
	case ast.Choice:
		if e.Among != nil {
			return Interval{slices.Min(e.Among), slices.Max(e.Among)}
		}
		return Everything()
	}
	a, b := c.rangeOf(e.Args[0]), c.rangeOf(e.Args[1])
	switch e.Kind {
	case ast.Add:
		return a.Plus(b)
	case ast.Subtract:
		return a.Plus(b.Times(Point(-1)))
	case ast.Multiply:
		return a.Times(b)
	case ast.Divide:
		return a.Join(Point(0))
	}
	return b.Plus(Point(-1)).Meet(Interval{0, Infinity}).Join(Point(0))
}

// findSeeds lists the constants around which a shared int is likely to stay.
func (c *Code) findSeeds() {
	preset := make([]bool, len(c.Vars))
	for _, routine := range c.Routines() {
		for _, i := range routine.Instrs {
			if i.Op != Assign || i.Expr.Type != ast.Int {
				continue
			}
			if value, ok := i.Expr.constant(); ok {
				c.Vars[i.Var].Seeds = append(c.Vars[i.Var].Seeds, value)
				preset[i.Var] = preset[i.Var] || routine == c.Before
			}
		}
	}
	for id := range c.Vars {
		v := &c.Vars[id]
		if !preset[id] {
			v.Seeds = append(v.Seeds, v.Initial)
		}
		slices.Sort(v.Seeds)
		v.Seeds = slices.Compact(v.Seeds)
	}
}
