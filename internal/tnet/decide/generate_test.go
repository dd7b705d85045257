package decide_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/internal/tnet"
)

// generator writes random t-nets. Spawning uses up fuel, so that even the
// graphs that keep every pid are mostly finite.
type generator struct {
	*rand.Rand
	dynamic bool
	// The transition being written: its variables by type, and its clauses by key.
	vars    map[string][]string
	clauses map[string][]string
	fresh   int
}

type declaration struct {
	name   string
	fields []string
}

const randomHead = `
threads:
  P: {count: N, states: [A, B(pid, 0..1), C]}
  Q: {count: %d, states: [D, E(pid, pid)]}
places:
  owner(P or none): none
  flag(P, bool): (j, false) for j in P
  link(pid, pid):
  three(P, P, P):
  level(0..2): 0
  lock: 1
  fuel: %d
transitions:
`

var (
	statesOfP = []declaration{{"A", []string{"P"}}, {"B", []string{"P", "bit"}}, {"C", []string{"P"}}}
	statesOfQ = []declaration{{"D", []string{"Q"}}, {"E", []string{"Q", "pid"}}}
	shared    = []declaration{
		{"owner", []string{"P?"}}, {"flag", []string{"P", "bool"}}, {"level", []string{"level"}}, {"lock", nil},
	}
)

func pick[T any](g *generator, among ...T) T { return among[g.IntN(len(among))] }

func (g *generator) chance(percent int) bool { return g.IntN(100) < percent }

func (g *generator) add(key, format string, args ...any) {
	g.clauses[key] = append(g.clauses[key], fmt.Sprintf(format, args...))
}

func (g *generator) variable(typ string) string {
	g.fresh++
	name := fmt.Sprint("v", g.fresh)
	g.vars[typ] = append(g.vars[typ], name)
	return name
}

func (g *generator) value(typ string) string {
	pids := slices.Concat(g.vars["P"], g.vars["Q"], g.vars["pid"])
	options := map[string][]string{
		"P": g.vars["P"], "pid": pids, "P?": slices.Concat(g.vars["P"], g.vars["P?"], []string{"none"}),
		"bit": {"0", "1"}, "bool": {"true", "false"}, "level": {"0", "1", "2"},
	}[typ]
	for _, v := range g.vars[typ] {
		options = append(options, fmt.Sprintf(map[string]string{"bit": "1 - %s", "bool": "not %s", "level": "(%s + 1) %% 3", "P": "%s", "P?": "%s", "pid": "%s"}[typ], v))
	}
	if len(options) == 0 {
		return ""
	}
	return pick(g, options...)
}

func token(name string, fields []string) string {
	if len(fields) == 0 {
		return name
	}
	return name + "(" + strings.Join(fields, ", ") + ")"
}

// pattern returns fields that are mostly new variables, the first always if asked.
func (g *generator) pattern(d declaration, freshFirst bool) (fields []string) {
	for i, typ := range d.fields {
		field := g.value(typ)
		if field == "" || i == 0 && freshFirst || g.chance(55) {
			field = g.variable(typ)
		}
		fields = append(fields, field)
	}
	return fields
}

func (g *generator) values(d declaration, first ...string) string {
	for _, typ := range d.fields[len(first):] {
		first = append(first, g.value(typ))
	}
	return token(d.name, first)
}

func (g *generator) mover(states []declaration, from declaration) {
	fields := g.pattern(from, true)
	if g.dynamic && from.fields[0] == "Q" && g.chance(35) {
		g.add("end", "%s", token(from.name, fields))
	} else {
		g.add("move", "%s -> %s", token(from.name, fields), g.values(pick(g, states...), fields[0]))
	}
}

func (g *generator) transition(index int) string {
	g.vars, g.clauses = map[string][]string{}, map[string][]string{}
	if all := slices.Concat(statesOfP, statesOfQ); index < len(all) || g.chance(70) {
		for from, more := all[index%len(all)], true; more; from, more = pick(g, all...), g.chance(20) {
			g.mover(map[string][]declaration{"P": statesOfP, "Q": statesOfQ}[from.fields[0]], from)
		}
	}
	if g.dynamic && g.chance(30) {
		g.mover(statesOfQ, pick(g, statesOfQ...))
	}
	moves := len(g.clauses) > 0
	if g.chance(20) {
		g.add("choose", "%s in P", g.variable("P"))
	}
	for range g.IntN(3) {
		d := pick(g, shared...)
		if fields := g.pattern(d, false); g.chance(30) {
			g.add("read", "%s", token(d.name, fields))
		} else {
			g.add("take", "%s", token(d.name, fields))
			g.add("give", "%s", g.values(d, fields[:max(0, len(fields)-1)]...))
		}
	}
	g.links()
	if g.dynamic && moves && g.chance(45) {
		g.add("take", "fuel")
		if g.add("spawn", "%s", pick(g, "D", "2 * D", "E(_, "+g.value("pid")+")")); g.chance(40) {
			g.add("spawn", "D(%s)", g.variable("Q"))
		}
	}
	g.guard()
	var parts []string
	for _, key := range []string{"move", "end", "spawn", "choose", "take", "read", "give", "when", "broadcast"} {
		if len(g.clauses[key]) > 0 {
			parts = append(parts, fmt.Sprintf("%s: [%s]", key, strings.Join(g.clauses[key], ", ")))
		}
	}
	return fmt.Sprintf("  t%d: {%s}\n", index, strings.Join(parts, ", "))
}

// links adds arcs on the places that relate pids, with guards that bound them.
func (g *generator) links() {
	p, some := g.value("P"), g.value("pid")
	switch choice := g.IntN(12); {
	case choice < 3 && some != "":
		g.add("give", "link(%s, %s)", some, g.value("pid"))
		g.add("when", "link < %d", 2+g.IntN(2))
	case choice < 5:
		g.add("take", "%s", token("link", g.pattern(declaration{fields: []string{"pid", "pid"}}, false)))
	case choice == 5 && p != "":
		g.add("give", "three(%s, j, %s) for j in P if j != %[1]s", p, g.value("P"))
		g.add("when", "three = 0")
	case choice == 6 && p != "":
		g.add("take", "three(%s, j, %[1]s) for j in P if j != %[1]s", p)
	case choice == 7 && g.chance(30):
		g.add("broadcast", "%s", pick(g, "A -> C", "C -> A", "A -> C, C -> A"))
	}
}

func (g *generator) guard() {
	a, b := g.value("pid"), g.value("pid")
	if threads := g.vars["Q"]; len(threads) > 1 {
		a, b = threads[0], threads[1]
	}
	switch {
	case a != b && g.dynamic && g.chance(70):
		g.add("when", "%s%s(%s, %s)", pick(g, "", "not "), pick(g, tnet.AllRelations.Names()...), a, b)
	case a != "" && g.chance(10):
		g.add("when", "count(link(%s, _)) = 0", a)
	case g.chance(10):
		g.add("when", "%s != %s", g.value("P?"), g.value("P?"))
	case g.chance(15):
		g.add("when", "%s", g.condition())
	}
}

func (g *generator) condition() string {
	return pick(g, "A", "B", "C", "D", "E", "B + C", "link") + pick(g, " = 0", " >= 1", " <= 1", " < N")
}

func (g *generator) net() string {
	text := fmt.Sprintf(randomHead, 1+g.IntN(4)/3, 1+g.IntN(3))
	for i := range 5 + g.IntN(4) {
		text += g.transition(i)
	}
	return text
}

func (g *generator) formula(depth int) string {
	if depth == 0 {
		return pick(g, g.condition(), "X in "+pick(g, "A", "B", "C"), "X in "+pick(g, "A", "B", "C", "D", "E"), "deadlock")
	}
	f, other := g.formula(depth-1), g.formula(g.IntN(depth))
	return pick(g,
		fmt.Sprintf("%s (%s)", pick(g, "AG", "AF", "EG", "EF", "AX", "EX", "not", "AF", "AG AF"), f),
		fmt.Sprintf("AG (%s => AF (%s))", g.formula(0), f),
		fmt.Sprintf("(%s) %s (%s)", f, pick(g, "and", "or"), other),
		fmt.Sprintf("%s[(%s) U (%s)]", pick(g, "A", "E"), f, other))
}
