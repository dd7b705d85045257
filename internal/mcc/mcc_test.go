package mcc_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/guardnet/pnml"
	"github.com/symcheck/symcheck/internal/mcc"
	"github.com/symcheck/symcheck/internal/naive"
)

// twoSteps takes the two tokens of p to q, one by one, and is then dead.
func twoSteps(t testing.TB) *pnml.Document {
	doc, err := pnml.Read("net.pnml", []byte(`<pnml><net><place id="p"><initialMarking><text>2</text></initialMarking></place>
<place id="q"/><transition id="step"/><arc source="p" target="step"/><arc source="step" target="q"/></net></pnml>`))
	require.NoError(t, err)
	return doc
}

// nest wraps content in the elements of a path, such as "all-paths/next".
func nest(path string, content ...string) string {
	name, rest, deeper := strings.Cut(path, "/")
	if deeper {
		content = []string{nest(rest, content...)}
	}
	return "<" + name + ">" + strings.Join(content, "") + "</" + name + ">"
}

func file(formula string) []byte {
	return []byte(nest("property-set/property", nest("id", "f-00"), "<description/>\n", nest("formula", formula)))
}

type example struct {
	xml, text string
	truth     naive.Truth
}

func examples() []example {
	p, q, two := nest("tokens-count/place", "p"), nest("tokens-count/place", "q"), nest("integer-constant", "2")
	fireable := nest("is-fireable/transition", "step")
	both := nest("tokens-count", nest("place", "p"), nest("place", "q"))
	return []example{
		{nest("integer-le", two, p), "2 <= p", naive.True},
		{nest("all-paths/globally/integer-eq", both, two), "AG p + q = 2", naive.True},
		{nest("exists-path/globally", fireable), "EG fireable(step)", naive.False},
		{nest("all-paths/finally", "<deadlock/>"), "AF deadlock", naive.True},
		{nest("exists-path/finally/all-paths/next", "<false/>"), "EF AX false", naive.True},
		{nest("exists-path/next/integer-gt", q, p), "EX q > p", naive.False},
		{nest("all-paths/until", nest("reach/integer-ge", q, two), nest("before", fireable)), "A[fireable(step) U q >= 2]", naive.True},
		{nest("exists-path/until", nest("before", "<false/>"), nest("reach", "<deadlock/>")), "E[false U deadlock]", naive.False},
		{nest("disjunction", nest("negation", fireable), nest("conjunction", "<true/>", "<false/>")), "not fireable(step) or true and false", naive.False},
		{nest("invariant/integer-ne", nest("integer-difference", two, both), nest("integer-product", two, two)), "AG 2 - (p + q) != 2 * 2", naive.True},
		{nest("impossibility/integer-lt", nest("integer-sum", nest("integer-product", p, two), q), two), "not EF (p * 2) + q < 2", naive.True},
	}
}

func TestFormulas(t *testing.T) {
	doc := twoSteps(t)
	plain := strings.NewReplacer("(", "", ")", "")
	for _, e := range examples() {
		properties, err := mcc.Read("f.xml", file(e.xml), doc)
		require.NoError(t, err)
		require.Len(t, properties, 1)
		assert.Equal(t, "f-00", properties[0].ID)
		assert.Equal(t, plain.Replace(e.text), plain.Replace(properties[0].Formula.String()))
		assert.Equal(t, e.truth, naive.Check(doc.Net, guardnet.Values{}, properties[0].Formula, naive.Options{}), e.text)
	}
}

func TestMistakes(t *testing.T) {
	p := nest("tokens-count/place", "p")
	for xml, want := range map[string]string{
		nest("place-bound/place", "p"):                                "f.xml:2:10: <place-bound> is not supported",
		nest("all-paths/globally/finally", "<true/>"):                 "2:31: <finally> is not directly inside <all-paths> or <exists-path>: LTL is not supported",
		nest("all-paths/negation", "<true/>"):                         "LTL is not supported",
		nest("is-fireable/transition", "stop"):                        `did you mean "step"?`,
		nest("integer-le", p):                                         "<integer-le> holds 1 elements, and should hold 2",
		nest("integer-le", p, nest("integer-constant", "two")):        `needs a whole number, not "two"`,
		nest("integer-le", p, nest("integer-product", p, p)):          "of two counts of tokens is not supported",
		nest("all-paths/until", nest("strength", "weak"), "<reach/>"): "<strength> is not supported in <until>",
	} {
		_, err := mcc.Read("f.xml", file(xml), twoSteps(t))
		assert.ErrorContains(t, err, want)
	}
}

func FuzzRead(f *testing.F) {
	for _, e := range examples() {
		f.Add(file(e.xml))
	}
	doc := twoSteps(f)
	f.Fuzz(func(t *testing.T, data []byte) {
		properties, _ := mcc.Read("f.xml", data, doc)
		for _, p := range properties {
			require.NotEqual(t, naive.Unknown, naive.Check(doc.Net, nil, p.Formula, naive.Options{}), p.Formula.String())
		}
	})
}
