package pnml_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/guardnet/pnml"
)

func document(kind, body string) string {
	return `<pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml"><net id="n" type="http://www.pnml.org/version-2009/grammar/` +
		kind + `"><page id="top">` + "\n" + body + "\n</page></net></pnml>"
}

func read(t *testing.T, text string) *guardnet.Net {
	t.Helper()
	doc, err := pnml.Read("net.pnml", []byte(text))
	require.NoError(t, err)
	require.NoError(t, doc.Net.Validate())
	return doc.Net
}

func initial(net *guardnet.Net) string {
	var marked []string
	for _, place := range net.Places {
		if place.Initial.Const > 0 {
			marked = append(marked, fmt.Sprintf("%s:%d", place.Name, place.Initial.Const))
		}
	}
	return strings.Join(marked, " ")
}

const paged = `
<place id="p"><name><text>Ready
  to go</text><graphics><offset x="0" y="0"/></graphics></name><initialMarking><text> 3 </text></initialMarking></place>
<transition id="t"><toolspecific tool="any"><place id="p"/></toolspecific></transition>
<page id="inner"><page id="innermost">
  <referencePlace id="r2" ref="r1"/><referenceTransition id="rt" ref="t"/><place id="q"/>
  <arc id="a" source="r2" target="rt"/>
</page><referencePlace id="r1" ref="p"/></page>
<arc id="b" source="p" target="t"><inscription><text>2</text></inscription></arc>
<arc id="c" source="t" target="q"><inscription><text/><graphics/></inscription></arc>`

func TestPagesReferencesAndParallelArcs(t *testing.T) {
	net := read(t, document("ptnet", paged))
	assert.Equal(t, "Ready to go:3", initial(net))
	assert.Equal(t, []guardnet.Group{{Name: "p", States: []guardnet.PlaceID{0}}}, net.Groups, "the id is a second name")
	assert.Equal(t, []guardnet.Transition{{
		Name: "t", Take: []guardnet.Tokens{{Place: 0, Count: 3}}, Give: []guardnet.Tokens{{Place: 1, Count: 1}},
	}}, net.Transitions)
}

func TestNamesAreDistinct(t *testing.T) {
	named := func(id, name string) string {
		return fmt.Sprintf(`<place id=%q><name><text>%s</text></name></place>`, id, name)
	}
	net := read(t, document("ptnet", named("a", "same")+named("b", "same")+named("c", "a")+named("d", "")))
	var names []string
	for _, place := range net.Places {
		names = append(names, place.Name)
	}
	assert.Equal(t, []string{"a_2", "b", "a", "d"}, names)
}

const special = `<place id="p"/><place id="q"/><place id="r"/><transition id="t"/>
<arc id="a" source="p" target="t"><type value="inhibitor"/><inscription><text>2</text></inscription></arc>
<arc id="b" source="q" target="t" type="read"/>
<arc id="c" source="r" target="t"><arctype><text>reset</text></arctype></arc>
<arc id="d" source="r" target="t"/><arc id="e" source="t" target="r"><inscription><text>5</text></inscription></arc>`

func TestReadInhibitorAndResetArcs(t *testing.T) {
	net := read(t, document("ptnet", special))
	step := net.Transitions[0]
	assert.Equal(t, "q >= 1 and r >= 1 and p < 2", net.CondString(step.When))
	assert.Equal(t, []guardnet.Assignment{{Place: 2, Value: guardnet.Number(5)}}, step.Set)
	assert.Empty(t, append(step.Take, step.Give...))
}

func TestEncodings(t *testing.T) {
	saved := func(declared, name string, codec encoding.Encoding) string {
		text := `<?xml version="1.0" encoding="` + declared + `"?>` + "\r\n<!-- " + name + " -->\r\n" +
			document("ptnet", `<place id="`+name+`"/>`)
		encoded, err := codec.NewEncoder().String(text)
		require.NoError(t, err)
		return encoded
	}
	for _, c := range []struct {
		declared, name string
		codec          encoding.Encoding
	}{
		{"UTF-8", "prêt", unicode.UTF8BOM},
		{"UTF-16", "prêt", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		{"UTF-8", "prêt", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
		{"ISO-8859-1", "prêt", charmap.ISO8859_1},
		{"ISO-8859-1", "prêt", unicode.UTF8},
		{"iso-8859-2", "łącze", charmap.ISO8859_2},
		{"windows-1251", "место", charmap.Windows1251},
		{"Shift_JIS", "場所", japanese.ShiftJIS},
	} {
		assert.Equal(t, c.name, read(t, saved(c.declared, c.name, c.codec)).Places[0].Name, c.declared)
	}
	_, err := pnml.Read("net.pnml", []byte(saved("Klingon", "prêt", charmap.ISO8859_1)))
	assert.ErrorContains(t, err, `the encoding "Klingon" is not supported`)
}

func TestMistakesHaveAPlaceAndAName(t *testing.T) {
	pt := func(body string) string {
		return document("ptnet", `<place id="place"/><transition id="t"/>`+"\n"+body)
	}
	for text, want := range map[string]string{
		``:                                 "net.pnml:1:1: the file is empty",
		`hello`:                            "1:1: this is not XML",
		`<pnml><net>`:                      "1:7: <net> is never closed",
		`<pnml></net>`:                     "1:7: </net> does not close the <pnml> of line 1",
		`<pnml/><pnml/>`:                   "1:8: <pnml> comes after the end",
		`<pnml/>`:                          "there is no <net>",
		`<pnml><net/><net/></pnml>`:        "1:13: <pnml> has a second <net>",
		`<property-set/>`:                  "--properties",
		`<pnml>&big;</pnml>`:               "not well-formed XML: invalid character entity &big;",
		strings.Repeat("<a>", 6000):        "nested more than 5000 deep",
		document("timednet", ""):           `nets of type "timednet" are not supported`,
		pt(`<place id="t"/>`):              `3:1: the id "t" is used twice`,
		pt(`<place/>`):                     "3:1: <place> has no id",
		pt(`<place id="a" id="b"/>`):       "3:1: <place> has the attribute id twice",
		pt(`<module/>`):                    "3:1: <module> is not supported",
		pt(`<place id="c" tokens="1"/>`):   "3:1: the attribute tokens of <place> is not supported",
		pt(`<arc source="t"/>`):            "3:1: <arc> has no target",
		pt(`<arc source="t" target="t"/>`): "joins two transitions",

		pt(`<place id="c"><capacity/></place>`):                                           "3:15: <capacity> is not supported in <place>",
		pt(`<transition id="u"><priority/></transition>`):                                 "3:20: <priority> is not supported",
		pt(`<arc source="plase" target="t"/>`):                                            `did you mean "place"?`,
		pt(`<arc source="place" target="t" type="transport"/>`):                           `arcs of type "transport" are not supported`,
		pt(`<arc source="t" target="place" type="inhibitor"/>`):                           "must start at a place",
		pt(`<referencePlace id="r" ref="r"/><arc source="r" target="t"/>`):                `3:1: the reference "r" leads back to itself`,
		pt(`<referencePlace id="r" ref="t"/><arc source="r" target="place"/>`):            `<referencePlace> refers to the transition "t"`,
		pt(`<place id="c"><initialMarking><text>1.5</text></initialMarking></place>`):     `3:15: <initialMarking> needs a whole number, not "1.5"`,
		pt(`<place id="c"><initialMarking><text>-1</text></initialMarking></place>`):      "is negative",
		pt(`<place id="c"><initialMarking>99999999999999999999</initialMarking></place>`): "larger than the limit",
		pt(`<place id="c"><type><text>Colour</text></type></place>`):                      "3:15: <type> has no <structure>",
	} {
		_, err := pnml.Read("net.pnml", []byte(text))
		assert.ErrorContains(t, err, want)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(document("ptnet", paged))
	f.Add(document("ptnet", special))
	for _, c := range markings() {
		f.Add(marked(c.sort, c.term))
	}
	for _, c := range guards() {
		f.Add(guarded(c.guard))
	}
	f.Fuzz(func(t *testing.T, text string) {
		if doc, err := pnml.Read("net.pnml", []byte(text)); err == nil {
			require.NoError(t, doc.Net.Validate())
		}
	})
}

// BenchmarkRead reads a ring of places, and one ten times as long.
func BenchmarkRead(b *testing.B) {
	for _, size := range []int{10_000, 100_000} {
		var body strings.Builder
		for i := range size {
			fmt.Fprintf(&body, `<place id="p%d"><name><text>place %[1]d</text></name><graphics><position x="1" y="1"/></graphics>
<initialMarking><text>1</text></initialMarking></place><transition id="t%[1]d"><name><text>step %[1]d</text></name></transition>
<arc id="in%[1]d" source="p%[1]d" target="t%[1]d"/><arc id="out%[1]d" source="t%[1]d" target="p%[2]d"/>`, i, (i+1)%size)
		}
		data := []byte(document("ptnet", body.String()))
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			b.ReportAllocs()
			for b.Loop() {
				_, err := pnml.Read("ring.pnml", data)
				require.NoError(b, err)
			}
		})
	}
}
