package yamlfile

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/internal/source"
)

func parse(text string) (*Node, error) { return Parse(&source.File{Name: "f", Text: text}) }

func TestFormulasSurviveWithoutQuotes(t *testing.T) {
	for _, formula := range []string{
		"! (a and b)", "!crit", "!!crit", "!a && !b", "a != 1", "{X in CS}", "{X in Ask} => AF {X in CS}",
		"A[a U E[b U c]]", "X in {Ask, Wait}", "`a b` <= 1", "[Shared, Owned] -> Invalid",
	} {
		for _, layout := range []string{"f: %s\ng: 1", "{f: %s, g: 1}", "f: '%s' # !x\ng: 1", "f: >\n  %s\ng: 1"} {
			root, err := parse(fmt.Sprintf(layout, formula))
			require.NoError(t, err, layout, formula)
			assert.Equal(t, formula, root.Get("f").Text)
			assert.Len(t, root.Entries, 2)
		}
	}
}

func TestColumnsCountCharactersOfTheFile(t *testing.T) {
	root, err := parse("{é: !a,\tg: 1}")
	require.NoError(t, err)
	assert.Equal(t, "f:1:12", root.Get("g").Pos.String())
}

func TestAliasesAndMergeKeys(t *testing.T) {
	root, err := parse("base: &b {x: 1, y: 2}\nuse: {<<: *b, y: !!str 3}\nsame: *b")
	require.NoError(t, err)
	assert.Equal(t, "1", root.Get("use").Get("x").Text)
	assert.Equal(t, "3", root.Get("use").Get("y").Text)
	assert.Same(t, root.Get("base"), root.Get("same"))
}

func TestEscapesOfJSON(t *testing.T) {
	root, err := parse(`{"a": "\ud83d\ude00 \u00e9 \\ud83d\\ude00 a\/b"}`)
	require.NoError(t, err)
	assert.Equal(t, `😀 é \ud83d\ude00 a/b`, root.Get("a").Text)
}

func TestTabsMayIndent(t *testing.T) {
	root, err := parse("a:\n\tb:\n\t\t-\tc\n\td:\t1\n")
	require.NoError(t, err)
	assert.Equal(t, "c", root.Get("a").Get("b").Items[0].Text)
	assert.Equal(t, "1", root.Get("a").Get("d").Text)
}

var mistakes = map[string]string{
	"# nothing\n":                  "1:1: the file is empty",
	"a: 1\n---\nb: 2":              "3:1: a second YAML document",
	"a: 1\nb: 2\na: 3":             `3:1: duplicate key "a", first given on line 1`,
	"{a: 1, 'a': 2}":               `1:8: duplicate key "a"`,
	"a:\n  b: 1\n\tc: 2":           "3:1: this line is indented with a tab, but line 2 with spaces",
	"a:\n  t: {b: c\n  u: {d: e}":  `2:6: this "{" is never closed`,
	"a:\n  t: {b: [c, d}":          `2:10: this "[" is never closed`,
	"a:\n  t: {b: c}}":             `2:12: this "}" closes nothing`,
	"a:\n  t: {b: c d: e}":         "2:13: a second colon in one entry",
	"a:\n  t: b: c":                "2:7: a second colon on one line",
	"a:\n  t:\n    b: 1\n   c: 2":  "4:4: the indentation of this line",
	"a:\n  b: 1\n   c: 2":          "3:4: the indentation of this line",
	"a:\n  move A -> B\n  take: c": `2:3: expected "key: value"`,
	"a: 1\nb:2\nc: 3":              `2:1: expected "key: value"`,
	"a: \"b\" >= 1":                "1:8: YAML ends a value at its closing quote",
	"a: 1\nb: \"c\nd: 2":           "2:4: this quote is never closed",
	"a: >= 1":                      `1:4: YAML gives ">" a meaning`,
	"a: 1\nb: *c":                  "2:4: the alias *c has no anchor",
	"a: &x [*x]":                   "1:8: the alias *x is inside the value",
	"```yaml\na: 1\n```":           "1:1: this is a Markdown fence",
	"// note\n{\n a: 1\n}":         "1:1: YAML has no // comments",
	"[a]: b":                       "1:1: a key must be a name",
	"a: [b,":                       "1:7: the file ends inside brackets",
}

func TestMistakesAreLocated(t *testing.T) {
	for text, want := range mistakes {
		_, err := parse(text)
		assert.ErrorContains(t, err, "f:"+want, text)
	}
}

func TestLimits(t *testing.T) {
	laughs := "a0: &a0 [x, x]\n"
	tower := laughs
	for i := 1; i < 200; i++ {
		laughs += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i, i-1)
		tower += fmt.Sprintf("a%d: &a%[1]d [*a%d]\n", i, i-1)
	}
	for text, want := range map[string]string{
		laughs:                          "aliases expand to more than the limit",
		strings.Repeat("a,", 3_000_000): "limit of 2 million values",
		tower:                           "nested deeper than the limit",
		strings.Repeat("[", 100_000):    "nested deeper than the limit",
		strings.Repeat("- ", 200):       "nested deeper than the limit",
		strings.Repeat(" ", 17<<20):     "larger than the limit of 16 MiB",
	} {
		root, err := parse(text)
		assert.ErrorContains(t, err, want)
		assert.Nil(t, root)
	}
}

func FuzzParse(f *testing.F) {
	for text := range mistakes {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := source.Decode("f", []byte(text))
		if err != nil {
			return
		}
		if root, err := Parse(file); root == nil {
			require.Contains(t, err.Error(), "f:")
		}
	})
}

func FuzzTextReadsBack(f *testing.F) {
	for _, text := range []string{"", "null", "a: b", `"q"`, "it's", "“q”", "a\n", "!a", "-", "e\u0301", strings.Repeat("k", 2000)} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if !utf8.ValidString(text) || unmask(text) != text {
			return
		}
		var w Writer
		w.Entry("s", Text(text), FlowList([]string{Text(text), Quoted(text)}))
		file, err := source.Decode("f", w.Bytes())
		require.NoError(t, err)
		root, err := Parse(file)
		require.NoError(t, err)
		for _, item := range root.Get("s").Get(text).Items {
			require.Equal(t, Scalar, item.Kind)
			require.Equal(t, text, item.Text)
		}
	})
}
