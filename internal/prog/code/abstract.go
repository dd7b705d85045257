package code

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/internal/prog/ast"
	"github.com/symcheck/symcheck/internal/source"
)

const (
	// maxListed bounds the names in one note.
	maxListed = 20
	// minSlipLength keeps short names, which all resemble each other, from
	// being taken for slips.
	minSlipLength = 4
)

// abstractions collects what the program leaves open, for the notes.
type abstractions struct {
	variables, functions mentions
	loops                []int
	// idle holds the unknown functions that look meant to change a declared variable.
	idle         mentions
	usesNotFound bool
}

// mentions holds the first line on which each name is abstract.
type mentions map[string]int

func (m *mentions) add(name ast.Name) {
	if *m == nil {
		*m = mentions{}
	}
	if line, seen := (*m)[name.Text]; !seen || name.Pos.Line < line {
		(*m)[name.Text] = name.Pos.Line
	}
}

func (a *abstractions) loop(pos source.Pos) { a.loops = append(a.loops, pos.Line) }

// checkUndeclared refuses to make a free choice of a name that means something
// else: "await End = N" would never wait.
func (c *compiler) checkUndeclared(name ast.Name) {
	switch {
	case c.labelNames[name.Text] || name.Text == EndName || name.Text == FailedName:
		c.errorf(name.Pos, "only a formula can name %q", name.Text).
			WithFix("count the processes in a shared int, or state a property, as in property mutex: cs <= 1")
	case c.procs[name.Text] != nil:
		c.errorf(name.Pos, "%q is a procedure, not a variable", name.Text).WithFix("call it: %s(…)", name.Text)
	}
}

// noteIdleCall catches a statement such as P(mutex) or count.increment().
func (c *compiler) noteIdleCall(call *ast.Expr) {
	if len(call.Args) > 0 && call.Args[0].Kind == ast.Var {
		if v, _ := c.variable(call.Args[0].Text); v != NoVar && c.Vars[v].Kind == Shared {
			c.abstract.idle.add(call.Name)
		}
	}
}

func (a *abstractions) notes(c *compiler) []string {
	var notes []string
	if len(a.variables) > 0 {
		notes = append(notes, "abstracted: reading an undeclared variable is a free choice: "+a.variables.String()+
			"; to track one, declare it bool or int")
	}
	if len(a.functions) > 0 {
		notes = append(notes, "abstracted: an unknown function changes nothing and its result is a free choice: "+a.functions.String()+
			"; to say what one does, write a line such as define isEmpty(queue) := not queue")
	}
	if len(a.loops) > 0 {
		slices.Sort(a.loops)
		var lines []string
		for _, line := range slices.Compact(a.loops) {
			lines = append(lines, fmt.Sprint("line ", line))
		}
		notes = append(notes, "abstracted: a for all loop runs any number of times, even for ever: "+listed(lines))
	}
	if len(notes) > 0 {
		notes = append(notes, "a result about deadlock or termination is about this abstraction, "+
			"and a counterexample may make choices that the real data would not")
	}
	if len(a.idle) > 0 {
		notes = append(notes, "a call of an unknown function neither waits nor changes the shared variable that it is given: "+
			a.idle.String()+"; if it should, write that out with await and :=")
	}
	if a.usesNotFound {
		notes = append(notes, "notFound is read as false, so a bool that is compared with it says whether something was found")
	}
	variables := slices.Sorted(maps.Keys(c.declared))
	for _, v := range c.Vars {
		variables = append(variables, v.Name)
	}
	routines := slices.Concat(slices.Sorted(maps.Keys(c.procs)), slices.Sorted(maps.Keys(c.defines)))
	return slices.Concat(notes, a.variables.slips(variables), a.functions.slips(routines))
}

func (m mentions) names() []string { return slices.Sorted(maps.Keys(m)) }

// String lists the names with their lines.
func (m mentions) String() string {
	names := m.names()
	for i, name := range names {
		names[i] = fmt.Sprintf("%s (line %d)", name, m[name])
	}
	return listed(names)
}

func listed(items []string) string {
	if len(items) > maxListed {
		items = append(items[:maxListed], fmt.Sprintf("%d more", len(items)-maxListed))
	}
	return strings.Join(items, ", ")
}

// slips points out the abstract names that look like declared ones.
func (m mentions) slips(declared []string) (notes []string) {
	names := m.names()
	for _, name := range names[:min(len(names), maxListed)] {
		near, ok := source.Nearest(name, declared)
		if ok && near != name && (len(near) >= minSlipLength || strings.EqualFold(near, name)) {
			notes = append(notes, fmt.Sprintf("%s (line %d) is not declared; did you mean %s?", name, m[name], near))
		}
	}
	return notes
}
