package pnml_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/guardnet/pnml"
)

func op(name string, subterms ...string) string {
	closing, _, _ := strings.Cut(name, " ")
	return "<" + name + "><subterm>" + strings.Join(subterms, "</subterm><subterm>") + "</subterm></" + closing + ">"
}

func sortRef(id string) string  { return `<usersort declaration="` + id + `"/>` }
func all(id string) string      { return "<all>" + sortRef(id) + "</all>" }
func constant(id string) string { return `<useroperator declaration="` + id + `"/>` }
func variable(id string) string { return `<variable refvariable="` + id + `"/>` }
func number(n int) string {
	return fmt.Sprintf(`<numberconstant value="%d"><integer/></numberconstant>`, n)
}

func ranged(n int) string {
	return fmt.Sprintf(`<finiteintrangeconstant value="%d"><finiteintrange start="1" end="3"/></finiteintrangeconstant>`, n)
}

func labelled(name, content string) string {
	return "<" + name + "><structure>" + content + "</structure></" + name + ">"
}

// symmetric puts the body on line 2, after the declarations that all tests use.
func symmetric(body string, more ...string) string {
	declarations := `<declarations>
<namedsort id="CR"><productsort>` + sortRef("C") + sortRef("R") + `</productsort></namedsort>
<namedsort id="Nested"><productsort>` + sortRef("CR") + `<bool/></productsort></namedsort>
<namedsort id="C"><cyclicenumeration><feconstant id="a"/><feconstant id="b"/><feconstant id="c"/></cyclicenumeration></namedsort>
<namedsort id="R"><finiteintrange start="1" end="3"/></namedsort>
<namedsort id="Dot"><dot/></namedsort>
<partition id="P">` + sortRef("C") + `<partitionelement id="low">` + constant("a") + constant("b") + `</partitionelement>
<partitionelement id="high">` + constant("c") + `</partitionelement></partition>
<variabledecl id="x">` + sortRef("C") + `</variabledecl><variabledecl id="y">` + sortRef("C") + `</variabledecl>
<variabledecl id="i">` + sortRef("R") + `</variabledecl><variabledecl id="pair">` + sortRef("CR") + `</variabledecl>
<variabledecl id="flag"><bool/></variabledecl>
<namedoperator id="twice"><parameter><variabledecl id="arg">` + sortRef("C") + `</variabledecl></parameter>
<def>` + op("successor", op("successor", variable("arg"))) + `</def></namedoperator>` + strings.Join(more, "") + `</declarations>`
	return document("symmetricnet", body+"\n"+labelled("declaration", declarations))
}

func marked(sort, term string, more ...string) string {
	return symmetric(`<place id="p">`+labelled("type", sortRef(sort))+labelled("hlinitialMarking", term)+`</place>`, more...)
}

func guarded(guard string, more ...string) string {
	return symmetric(`<transition id="t">`+labelled("condition", guard)+`</transition>`, more...)
}

type marking struct{ sort, term, want string }

func markings() []marking {
	a, b, c := constant("a"), constant("b"), constant("c")
	twice := func(arg string) string { return op(`useroperator declaration="twice"`, arg) }
	return []marking{
		{"Dot", op("numberof", number(4), "<dotconstant/>"), "p:4"},
		{"C", all("C"), "p_a:1 p_b:1 p_c:1"},
		{"C", "<empty>" + sortRef("C") + "</empty>", ""},
		{"C", op("numberof", a), "p_a:1"},
		{"C", op("numberof", number(2), a, c), "p_a:2 p_c:2"},
		{"C", op("scalarproduct", number(3), op("add", a, b, a)), "p_a:6 p_b:3"},
		{"C", op("subtract", op("numberof", number(2), all("C")), a, b, b, b), "p_a:1 p_c:2"},
		{"C", op("add", op("subtract", a, b), b), "p_a:1 p_b:1"},
		{"C", op("add", op("successor", c), op("predecessor", a)), "p_a:1 p_c:1"},
		{"C", op("add", constant("low"), a), "p_a:2 p_b:1"},
		{"C", op("tuple", b), "p_b:1"},
		{"C", twice(twice(a)), "p_b:1"},
		{"C", op("numberof", op("cardinality", all("CR")), a), "p_a:9"},
		{"C", op("numberof", op("cardinalityof", op("add", a, b, b), b), c), "p_c:2"},
		{"P", op(`partitionelementof refpartition="P"`, c), "p_high:1"},
		{"R", op("add", ranged(2), op("successor", ranged(3)), number(3)), "p_1:1 p_2:1 p_3:1"},
		{"R", op("add", op("mod", number(-7), number(4)), op("div", op("mult", number(3), number(3)), number(4))), "p_1:1 p_2:1"},
		{"CR", op("tuple", constant("low"), op("numberof", number(2), ranged(3))), "p_a_3:2 p_b_3:2"},
		{"CR", op("tuple", b, all("R")), "p_b_1:1 p_b_2:1 p_b_3:1"},
		{"Nested", op("tuple", op("tuple", c, ranged(1)), op("lt", number(1), number(2))), "p_c_1_true:1"},
	}
}

func TestMultisetTerms(t *testing.T) {
	for _, c := range markings() {
		assert.Equal(t, c.want, initial(read(t, marked(c.sort, c.term))), c.term)
	}
}

type guard struct{ guard, want string }

func guards() []guard {
	x, y, i, b := variable("x"), variable("y"), variable("i"), constant("b")
	return []guard{
		{`<booleanconstant value="true"/>`, "t"},
		{`<booleanconstant value="false"/>`, ""},
		{variable("flag"), "t_true"},
		{op("equality", x, op("successor", y)), "t_a_c t_b_a t_c_b"},
		{op("inequality", x, b), "t_a t_c"},
		{op("lessthan", x, y), "t_a_b t_a_c t_b_c"},
		{op("lessthanorequal", x, b), "t_a t_b"},
		{op("greaterthan", i, ranged(2)), "t_3"},
		{op("greaterthanorequal", i, ranged(2)), "t_2 t_3"},
		{op("and", op("geq", i, number(2)), op("leq", i, number(2)), op("gt", i, number(0))), "t_2"},
		{op("imply", op("inequality", x, b), op("not", op("lessthan", x, b))), "t_b t_c"},
		{op("equality", variable("pair"), op("tuple", b, ranged(2))), "t_b_2"},
		{op("equality", x, constant("low")), "t_a t_b"},
		{op("gtp", op(`partitionelementof refpartition="P"`, x), constant("low")), "t_c"},
		{op("ltp", x, constant("high")), "t_a t_b"},
		{op("contains", op("subtract", all("C"), b), x), "t_a t_c"},
		{op("equality", op("add", x, y), op("add", constant("a"), b)), "t_a_b t_b_a"},
		{op("equality", op("addition", i, i), op("subtraction", number(5), number(1))), "t_2"},
		{op("and", op("inequality", i, number(1)), op("equality", op("div", number(2), op("subtraction", i, number(1))), number(1))), "t_3"},
	}
}

func transitionNames(net *guardnet.Net) string {
	var names []string
	for _, step := range net.Transitions {
		names = append(names, step.Name)
	}
	return strings.Join(names, " ")
}

func TestGuards(t *testing.T) {
	for _, c := range guards() {
		assert.Equal(t, c.want, transitionNames(read(t, guarded(c.guard))), c.guard)
	}
}

func TestAColouredPlaceIsAGroup(t *testing.T) {
	doc, err := pnml.Read("net.pnml", []byte(symmetric(`<place id="p">`+labelled("type", sortRef("C"))+`</place>
<place id="lock">`+labelled("type", sortRef("Dot"))+`</place><transition id="t"/><arc id="0" source="lock" target="t"/>
<arc id="1" source="t" target="p">`+labelled("hlinscription", op("subtract", all("C"), variable("x")))+`</arc>`)))
	require.NoError(t, err)
	assert.Equal(t, []guardnet.Group{{Name: "p", States: []guardnet.PlaceID{0, 1, 2}}}, doc.Net.Groups)
	assert.Equal(t, map[string][]guardnet.PlaceID{"p": {0, 1, 2}, "lock": {3}}, doc.Places)
	assert.Equal(t, map[string][]guardnet.TransitionID{"t": {0, 1, 2}}, doc.Transitions)
	assert.Equal(t, guardnet.Transition{
		Name: "t_b", Take: []guardnet.Tokens{{Place: 3, Count: 1}}, Give: []guardnet.Tokens{{Place: 0, Count: 1}, {Place: 2, Count: 1}},
	}, doc.Net.Transitions[1])
}

// wide declares the variables v0 to v5 over the numbers from 1 to last.
func wide(last int) (declarations string) {
	for v := range 6 {
		declarations += fmt.Sprintf(`<variabledecl id="v%d">%s</variabledecl>`, v, sortRef("Wide"))
	}
	return declarations + fmt.Sprintf(`<namedsort id="Wide"><finiteintrange start="1" end="%d"/></namedsort>`, last)
}

// Without pruning there would be 10¹² bindings to try.
func TestGuardsPruneBindingsEarly(t *testing.T) {
	chain := func(step string) string {
		var links []string
		for v := range 5 {
			links = append(links, op("equality", op(step, variable(fmt.Sprint("v", v))), variable(fmt.Sprint("v", v+1))))
		}
		return op("and", links...)
	}
	assert.Len(t, read(t, guarded(op("or", chain("successor"), chain("predecessor")), wide(100))).Transitions, 200)
}

// randomGuard returns a guard over v0 to v2, and its meaning.
func randomGuard(r *rand.Rand, depth int) (string, func([3]int) bool) {
	if depth == 0 {
		v, w := r.IntN(3), r.IntN(3)
		left, right := variable(fmt.Sprint("v", v)), variable(fmt.Sprint("v", w))
		if r.IntN(2) == 0 {
			return op("lessthan", left, right), func(b [3]int) bool { return b[v] < b[w] }
		}
		return op("equality", op("successor", left), right), func(b [3]int) bool { return b[v]%4+1 == b[w] }
	}
	left, f := randomGuard(r, depth-1)
	right, g := randomGuard(r, r.IntN(depth))
	switch r.IntN(4) {
	case 0:
		return op("and", left, right), func(b [3]int) bool { return f(b) && g(b) }
	case 1:
		return op("or", left, right), func(b [3]int) bool { return f(b) || g(b) }
	case 2:
		return op("imply", left, right), func(b [3]int) bool { return !f(b) || g(b) }
	}
	return op("not", left), func(b [3]int) bool { return !f(b) }
}

func TestPruningKeepsExactlyTheBindingsThatSatisfyTheGuard(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	inOrder := op("equality", op("tuple", variable("v0"), variable("v1"), variable("v2")), op("tuple", variable("v0"), variable("v1"), variable("v2")))
	for range 200 {
		text, holds := randomGuard(r, 3)
		var want []string
		for i := range 64 {
			if b := [3]int{i/16 + 1, i/4%4 + 1, i%4 + 1}; holds(b) {
				want = append(want, fmt.Sprintf("t_%d_%d_%d", b[0], b[1], b[2]))
			}
		}
		require.Equal(t, strings.Join(want, " "), transitionNames(read(t, guarded(op("and", inOrder, text), wide(4)))), text)
	}
}

// aliases declares a chain of sorts, each of which names the next.
func aliases(length int) string {
	var chain strings.Builder
	for i := range length {
		fmt.Fprintf(&chain, `<namedsort id="S%d">%s</namedsort>`, i, sortRef(fmt.Sprint("S", i+1)))
	}
	return chain.String()
}

func TestSymmetricMistakes(t *testing.T) {
	a := constant("a")
	v0, v1 := variable("v0"), variable("v1")
	for _, c := range [][2]string{
		{marked("C", "<stringconstant/>"), "net.pnml:2:107: <stringconstant> is not supported"},
		{marked("S", a, `<namedsort id="S"><list/></namedsort>`), "<list> is not supported"},
		{marked("C", a, `<arbitrarysort id="S"/>`), "<arbitrarysort> is not supported"},
		{marked("S", a, `<namedsort id="S"><natural/></namedsort>`), "the sort integer is infinite"},
		{marked("S", a, `<namedsort id="S">`+sortRef("S")+`</namedsort>`), `the sort "S" is defined by itself`},
		{marked("C", constant("f"), `<namedoperator id="f"><def>`+constant("f")+`</def></namedoperator>`), "the operator f is recursive"},
		{marked("C", constant("twice")), "takes 1 arguments, not 0"},
		{marked("Missing", a), `there is no sort with the id "Missing"`},
		{marked("R", a), "is of sort C, where R is needed"},
		{marked("R", number(4)), "outside the sort R"},
		{marked("R", ranged(0)), "0 is not in its range"},
		{marked("C", variable("x")), "an initial marking cannot have a variable"},
		{marked("C", op("numberof", number(-1), a)), "is negative"},
		{marked("C", op("numberof", number(1e18), op("numberof", number(1e18), a))), "does not fit in 64 bits"},
		{marked("R", op("div", number(1), number(0))), "<div> of 1 and 0 has no value"},
		{marked("C", op("successor", all("C"))), "is a multiset, where one value is needed"},
		{guarded(a), "is of sort C, where bool is needed"},
		{guarded(op("equality", a)), "<equality> takes 2 subterms, not 1"},
		{marked("C", a, aliases(3000)), "sorts are nested more than 5000 deep"},
		{marked("Wide", a, wide(3e6)), "the limit is 2000000 colours"},
		{guarded(op("inequality", v0, v1), wide(2000)), "the limit is 2000000 transitions"},
		{symmetric(`<place id="p">` + labelled("type", sortRef("C")) + `</place><transition id="t"/><arc source="p" target="t"/>`),
			"this <arc> needs an <hlinscription> of sort C"},
	} {
		_, err := pnml.Read("net.pnml", []byte(c[0]))
		assert.ErrorContains(t, err, c[1])
	}
}

// drawTerm spells a term, most likely ill-sorted, that the choices pick.
func drawTerm(choices *[]byte) string {
	next := func(n int) (choice int) {
		if len(*choices) > 0 {
			choice, *choices = int((*choices)[0])%n, (*choices)[1:]
		}
		return choice
	}
	leaves := []string{
		constant("a"), constant("low"), variable("x"), variable("y"), variable("i"), variable("pair"), variable("flag"),
		all("C"), all("P"), number(0), number(2), ranged(3), "<dotconstant/>", "<tuple/>", "<add/>",
	}
	operators := append(strings.Fields(`tuple numberof add subtract cardinality cardinalityof contains and or not imply
		equality lessthan successor subtraction div mod`), `partitionelementof refpartition="P"`, `useroperator declaration="twice"`)
	count := []int{0, 0, 0, 0, 1, 2, 2, 3}[next(8)]
	if count == 0 {
		return leaves[next(len(leaves))]
	}
	name, subterms := operators[next(len(operators))], make([]string, count)
	for i := range subterms {
		subterms[i] = drawTerm(choices)
	}
	return op(name, subterms...)
}

// FuzzTerms reaches the compiler, which few changes to the bytes of XML do.
func FuzzTerms(f *testing.F) {
	r := rand.NewChaCha8([32]byte{})
	for range 200 {
		choices := make([]byte, 16)
		_, _ = r.Read(choices) // it never fails
		f.Add(choices)
	}
	f.Fuzz(func(t *testing.T, choices []byte) {
		term := drawTerm(&choices)
		texts := []string{guarded(term)}
		for _, sort := range []string{"C", "R", "CR"} {
			texts = append(texts, symmetric(`<place id="p">`+labelled("type", sortRef(sort))+
				`</place><transition id="t"/><arc source="p" target="t">`+labelled("hlinscription", term)+`</arc>`))
		}
		for _, text := range texts {
			if doc, err := pnml.Read("net.pnml", []byte(text)); err == nil {
				require.NoError(t, doc.Net.Validate())
			}
		}
	})
}
