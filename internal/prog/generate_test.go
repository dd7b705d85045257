package prog_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// generator writes a random program, and formulas about it.
type generator struct {
	*rand.Rand
	// labels lists those of each procedure, with those of the helper if it calls it.
	labels map[string][]string
	proc   string
	// budget is how many more statements the procedure may have.
	budget int
	// copying crowds the program with local copies of a counter.
	copying bool
}

// where says what a statement may be.
type where struct {
	atomic bool
	depth  int
}

func (g *generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func generate(seed uint64) (*generator, string) {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 5)), labels: map[string][]string{}}
	g.copying = seed%4 == 0
	start := g.pick("N of f()", "N of f()", "N of f()", "f() || h()", "N of f() || h()")
	text := "bool a, b\nint c, s\nint d in 0..2\n" +
		g.pick("", "", "s := 1\n", "s := 1\n", "c := 2\n", "a := *\n", "c := N\n", "c := N - 2\n", "c := -1\nb := true\n") +
		g.procedure("helper(x)", 2, "return "+g.pick("t", "c", "x + 1", "d")+"\n") + g.procedure("f()", 3+g.IntN(5), "")
	if strings.Contains(start, "h()") {
		text += g.procedure("h()", 3, "")
	}
	return g, text + start + "\n" + g.pick("", "", "", "", "assert c != 2\n", "a := c > 0\n")
}

func (g *generator) procedure(head string, budget int, tail string) string {
	g.proc, _, _ = strings.Cut(head, "(")
	var body string
	for g.budget = budget; g.budget > 0; {
		body += g.statement(where{})
	}
	if tail == "" && g.IntN(3) == 0 {
		body = "while true do\n" + body + "endwhile\n"
	}
	return "proc " + head + " is\nbool p\nint t\n" + body + tail + "endproc\n"
}

func (g *generator) block(in where) (text string) {
	in.depth++
	for range 1 + g.IntN(2) {
		text += g.statement(in)
	}
	return text
}

func (g *generator) statement(in where) string {
	g.budget--
	kind, label := g.IntN(22), ""
	if in.depth >= 3 || g.budget < -2 {
		kind = 21
	}
	if !in.atomic && kind != 0 && g.IntN(4) == 0 {
		name := g.pick("one", "two", "three")
		g.labels[g.proc], label = append(g.labels[g.proc], name), name+": "
	}
	switch {
	case kind == 0 && !in.atomic:
		return "repeat\n" + g.block(in) + "until " + g.condition() + "\n"
	case kind == 1 && !in.atomic:
		return label + "while " + g.condition() + " do\n" + g.block(in) + "endwhile\n"
	case kind == 2 && !in.atomic:
		return label + "for all e in u.items() do\n" + g.block(in) + "endfor\n"
	case kind <= 4 && !in.atomic && g.proc != "helper":
		g.labels[g.proc] = append(g.labels[g.proc], g.labels["helper"]...)
		return label + g.pick("helper(t)", "t := helper(1)", "c := helper(c)") + "\n"
	case kind <= 6:
		return label + "if " + g.condition() + " then\n" + g.block(in) + g.pick("", "else\nskip\n", "else\nb := p\n") + "endif\n"
	case kind <= 9:
		return label + "lock " + g.pick("m", "m", "k") + "\n" + g.block(in) + "unlock\n"
	case kind == 10:
		return label + "atomic\n" + g.block(where{true, in.depth}) + "endatomic\n"
	case kind == 11 && in.depth > 0 && !in.atomic:
		return label + map[bool]string{true: "return t\n", false: "return\n"}[g.proc == "helper"]
	case kind == 13 && !in.atomic:
		loop := g.pick("t := 0\nwhile t < N do\n", "while t < N do\n", "t := c\nwhile t < 2 do\n") + g.block(in) + "t := t + 1\nendwhile\n"
		return label + g.pick(loop, "lock k\n"+loop+"unlock\n")
	case kind == 12:
		return label + g.pick("await ", "assert ") + g.condition() + "\n"
	}
	if g.copying {
		return label + g.pick("t := c", "t := c", "t := c", "c := c + 1", "c := t + 1", "c := t", "t := t + 1", "s := t - c", "c := c - 1",
			"a := t = c", "b := t < c - 1", "await t != c", "atomic if c = t then c := t + 1 else b := true endif endatomic") + "\n"
	}
	return label + g.pick(
		"a := "+g.condition(), "b := "+g.condition(), "p := "+g.condition(), "p := *", "skip", "u := u.next()",
		"c := c + 1", "c := c - 1", "c := c + 2", "c := c - 3", "c := 0", "c := t + 1", "c := 1 - c", "c := d * t",
		"t := c", "t := c", "t := t + 1", "t := d", "t := c - s", "d := (d + 1) mod 3", "d := t mod 2", "t := * mod 2 + 1", "c := c - * mod 2",
		"s := s + 1", "s := s + 1", "atomic await s > 0; s := s - 1 endatomic", "lock m t := c; c := t + 1 unlock",
	) + "\n"
}

func (g *generator) condition() string {
	switch g.IntN(8) {
	case 0:
		return "(" + g.condition() + g.pick(" and ", " or ") + g.condition() + ")"
	case 1, 2, 3:
		return g.pick("c", "c", "t", "t", "d", "2 * c", "c / 2", "1 + t / 3 - d") + g.pick(" = ", " != ", " < ", " <= ", " > ", " >= ") +
			g.pick("0", "1", "2", "-1", "N", "N - 1", "d", "c", "t", "N / 2 + 1")
	}
	return g.pick("", "not ") + g.pick("a", "b", "p", "p", "*", "*", "u", "u.empty()")
}

// claim returns a formula, often of a shape that users write.
func (g *generator) claim(asserts bool) claim {
	op := func(op string, args ...claim) claim { return claim{op: op, args: args} }
	atom := func() claim { return g.atom(asserts) }
	var nested func(depth int) claim
	nested = func(depth int) claim {
		switch kind := g.IntN(12); {
		case depth == 0 || kind < 2:
			return atom()
		case kind < 8:
			return op(g.pick("AG", "AG", "EF", "EF", "AF", "AF", "EG", "EG", "not", "not", "EX", "AX"), nested(depth-1))
		}
		return op(g.pick("and", "or", "=>", "and", "or", "A", "E"), nested(depth-1), nested(depth-1))
	}
	switch g.IntN(8) {
	case 0:
		return op("AG", op("=>", atom(), op("AF", atom())))
	case 1:
		return op("AG", op("or", atom(), atom()))
	case 2:
		return op(g.pick("AG", "EF"), op(g.pick("and", "or"), op(g.pick("EF", "AG", "AF"), atom()), op(g.pick("EF", "AG", "EG"), atom())))
	case 3:
		return op(g.pick("AG", "EF"), nested(2))
	}
	return nested(3)
}

func (g *generator) atom(asserts bool) claim {
	label := g.pick(slices.Concat([]string{"End"}, g.labels["f"], g.labels["h"])...)
	bound := g.Int64N(3)
	switch kind := g.IntN(10); {
	case kind < 2:
		return claim{op: "deadlock"}
	case kind < 4:
		return claim{op: "X in " + label, label: label, holds: func(w world, x int) bool { return w.threads[x].at(label) }}
	case kind < 6:
		return claim{op: fmt.Sprint(label, " = ", bound), holds: func(w world, _ int) bool {
			return int64(len(slices.DeleteFunc(slices.Clone(w.threads), func(t thread) bool { return !t.at(label) }))) == bound
		}}
	case kind < 8:
		name := g.pick("c", "c", "d", "s")
		return claim{op: fmt.Sprint(name, " < ", bound), holds: func(w world, _ int) bool { return w.shared[name] < bound }}
	}
	name := g.pick("a", "b")
	if asserts && g.IntN(3) == 0 {
		name = "AssertionFailed"
	}
	return claim{op: name, holds: func(w world, _ int) bool { return w.shared[name] == 1 }}
}

// subject reports whether X ranges over the threads that run a procedure.
func (g *generator) subject(c claim, proc string) bool {
	labels := c.labels()
	return len(labels) == 0 || slices.ContainsFunc(labels, func(l string) bool { return l == "End" || slices.Contains(g.labels[proc], l) })
}
