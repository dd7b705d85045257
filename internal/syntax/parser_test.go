package syntax

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/internal/source"
)

func input(text string) Input {
	file := &source.File{Name: "f", Text: text}
	return Input{Text: text, Pos: file.At(0), Known: func(name string) bool {
		return slices.Contains([]string{"N", "a", "b", "in-cs", "wait-1", "Or"}, name)
	}}
}

// shape spells a tree with every bracket, independently of Expr.String.
func shape(e *Expr) string {
	switch {
	case e.Kind == Name:
		return "<" + e.Name + ">"
	case e.Kind == Number:
		return fmt.Sprint(e.Value)
	case len(e.Args) == 0:
		return e.Kind.String()
	}
	parts := []string{e.Kind.String()}
	for _, arg := range e.Args {
		parts = append(parts, shape(arg))
	}
	return "(" + strings.Join(parts, " ") + ")"
}

var shapes = map[string]string{
	"a => b => c":             "(=> <a> (=> <b> <c>))",
	"a or b and not c => d":   "(=> (or <a> (and <b> (not <c>))) <d>)",
	"AG a => AF b":            "(=> (AG <a>) (AF <b>))",
	"not a <= 1 and b":        "(and (not (<= <a> 1)) <b>)",
	"a - b - 2*c + 1 > -N":    "(> (+ <a> (- <b>) (- (* 2 <c>)) 1) (- <N>))",
	"(a + b)*2 = 4":           "(= (* (+ <a> <b>) 2) 4)",
	"a - (b - c)":             "(+ <a> (- (+ <b> (- <c>))))",
	"1 <= a < N":              "(and (<= 1 <a>) (< <a> <N>))",
	"A[A U E[U U E]]":         "(A <A> (E <U> <E>))",
	"E (a U b)":               "(E <a> <b>)",
	"!a&&b||c->d==1":          "(=> (or (and (not <a>) <b>) <c>) (= <d> 1))",
	"¬a ∧ b≤1 ∨ c≠2 ⇒ X ∈ d":  "(=> (or (and (not <a>) (<= <b> 1)) (!= <c> 2)) (in X <d>))",
	"{X in a} → AF {X in b}":  "(=> (in X <a>) (AF (in X <b>)))",
	"X not in {a, b}":         "(not (in X <a> <b>))",
	"a in 1..N-1":             "(in <a> (.. 1 (+ <N> (- 1))))",
	"in-cs+wait-1-1>a-b":      "(> (+ <in-cs> <wait-1> (- 1)) (+ <a> (- <b>)))",
	"\"X\" + `a b` + 'c.d'":   "(+ <X> <a b> <c.d>)",
	`"a\"\u00e9" + t10.2`:     `(+ <a"é> <t10.2>)`,
	"True AND NOT Or":         "(and true (not <Or>))",
	"deadlock or Prêt =< 010": "(or deadlock (<= <Prêt> 10))",
}

func TestPrecedenceAndSpellings(t *testing.T) {
	for text, want := range shapes {
		e, err := Parse(input(text))
		require.NoError(t, err, text)
		assert.Equal(t, want, shape(e), text)
	}
}

func TestMistakesHaveAColumnAndAFix(t *testing.T) {
	for _, c := range []struct{ text, where, fix string }{
		{"a <= ", "1:5", "complete it"},
		{"(a and b", "1:1", `add ")"`},
		{"a and b)", "1:8", "delete it"},
		{"a > N/2", "1:6", "2*Yes > N"},
		{"2N > a", "1:1", "write 2*N"},
		{"a < = 1", "1:5", "without a space"},
		{"AGEF a", "1:6", "write AG EF"},
		{"ag (a)", "1:4", "write AG"},
		{"G a", "1:3", "formulas are CTL"},
		{"[] a", "1:1", "formulas are CTL"},
		{"a U b", "1:3", "A[f U g]"},
		{"A[a and b]", "1:10", "A[f U g]"},
		{"a <=> b", "1:3", "(f => g) and (g => f)"},
		{"a => 1", "1:3", ">="},
		{"a, b", "1:2", `"and"`},
		{"#a > 1", "1:1", "a name alone counts"},
		{"a > 1.5", "1:5", "decimal point"},
		{"1 < (1 < a < 2) < 2", "1:6", `"and"`},
		{"a < b > N", "1:5", `"and"`},
		{`"a > 1`, "1:1", "end the name"},
		{"a > 1000000000000000001", "1:5", "smaller"},
	} {
		_, err := Parse(input(c.text))
		require.ErrorContains(t, err, "f:"+c.where+":", c.text)
		assert.Contains(t, err.(*source.Error).Fix, c.fix, c.text)
	}
}

func TestNestingIsLimited(t *testing.T) {
	for _, opening := range []string{"(", "not ", "-", "a => ", "E[a U ", "X in {("} {
		_, err := Parse(input(strings.Repeat(opening, 1_000_000)))
		assert.ErrorContains(t, err, "deeper than the limit", opening)
	}
	_, err := Parse(input(strings.Repeat("(", MaxDepth) + "a" + strings.Repeat(")", MaxDepth)))
	assert.NoError(t, err)
}

func TestLengthIsLimited(t *testing.T) {
	_, err := Parse(input(strings.Repeat("1+", MaxTokens/2) + "1"))
	assert.ErrorContains(t, err, "longer than the limit")
}

func TestMovesAndAssignments(t *testing.T) {
	spell := func(pairs []Pair, err error) string {
		require.NoError(t, err)
		var parts []string
		for _, p := range pairs {
			parts = append(parts, shape(p.Left)+shape(p.Right))
		}
		return strings.Join(parts, " ")
	}
	assert.Equal(t, "<x-y><b> <c><X>", spell(ParseMoves(input("x-y->b, c → X"), false)))
	assert.Equal(t, "<a><c> <b><c>", spell(ParseMoves(input("{a, b} --> c"), true)))
	assert.Equal(t, "<a>(not <a>) <b>(+ <b> (- 2))", spell(ParseAssignments(input("{a := not a; b -= 2}"))))
}

// What parses must print to a text that parses to the same tree.
func FuzzParse(f *testing.F) {
	for text := range shapes {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		_, _ = ParseMoves(input(text), true)
		_, _ = ParseAssignments(input(text))
		e, err := Parse(input(text))
		if err != nil {
			require.Contains(t, err.Error(), "f:")
			return
		}
		if len(text) < MaxDepth/4 && source.Survives(text) {
			again, err := Parse(input(e.String()))
			require.NoError(t, err)
			require.Equal(t, shape(e), shape(again), e.String())
		}
	})
}
