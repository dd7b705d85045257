package source

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestDecodeReadsEveryEncoding(t *testing.T) {
	const text = "# café\na: Prêt\n"
	for name, enc := range map[string]encoding.Encoding{
		"UTF-8 with a mark":    unicode.UTF8BOM,
		"UTF-16LE with a mark": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE with a mark": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE":             unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE":             unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-32LE with a mark": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"UTF-32BE with a mark": utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
		"Latin-1":              charmap.ISO8859_1,
	} {
		data, err := enc.NewEncoder().Bytes([]byte(text))
		require.NoError(t, err)
		file, err := Decode("f", data)
		require.NoError(t, err, name)
		assert.Equal(t, text, file.Text, name)
	}
}

func TestDecodeUndoesTypography(t *testing.T) {
	for saved, want := range map[string]string{
		"a\r\nb\rc\r\r\nd\u2028":      "a\nb\nc\nd\n",
		"a\u00a0b\u202fc\u200b\u00ad": "a b c",
		"a –> b − 1":                  "a -> b - 1",
		"“a” ‘b’":                     `"a" 'b'`,
		`"say “a”"`:                   `"say “a”"`,
		"Pre\u0302t":                  "Prêt",
		"é and \xe9, \x93q\x94":       `é and é, "q"`,
		"a\tb → c\x1a":                "a\tb → c",
	} {
		file, err := Decode("f", []byte(saved))
		require.NoError(t, err)
		assert.Equal(t, want, file.Text)
	}
}

func TestDecodeNamesWhatItCannotRead(t *testing.T) {
	for data, want := range map[string]string{
		"ab\ncd\x00":     "f:2:3: control character U+0000",
		"ab\x1b[2J":      "f:1:3: control character U+001B",
		"\x1f\x8b\x08":   "f: this is a gzip archive",
		"PK\x03\x04rest": "f: this is a zip archive",
	} {
		_, err := Decode("f", []byte(data))
		require.ErrorContains(t, err, want)
		assert.NotContains(t, err.Error(), "\x1b")
	}
}

func TestAGuessedCodePageIsNotedUnlessOnlyCommentsNeedIt(t *testing.T) {
	file, err := Decode("f", []byte("a: 1 # caf\xe9 \x81\n"))
	require.NoError(t, err)
	assert.Empty(t, file.Note())
	file, err = Decode("f", []byte("a: 1\nb: caf\xe9\n"))
	require.NoError(t, err)
	assert.Contains(t, file.Note(), "line 2 of f is not UTF-8")
	assert.Contains(t, Errorf(Pos{file, 2, 1}, "bad").Error(), file.Note())
}

func TestReadBytes(t *testing.T) {
	dir := t.TempDir()
	_, _, err := ReadBytes(filepath.Join(dir, "missing"))
	assert.ErrorIs(t, err, fs.ErrNotExist)
	_, _, err = ReadBytes(dir)
	assert.ErrorContains(t, err, "cannot read it")

	path := filepath.Join(dir, "m.yaml")
	require.NoError(t, os.WriteFile(path, []byte("a\r\n"), 0o600))
	_, data, err := ReadBytes(path)
	require.NoError(t, err)
	assert.Equal(t, "a\r\n", string(data))

	require.NoError(t, os.Truncate(path, MaxSize+1))
	_, _, err = ReadBytes(path)
	assert.ErrorContains(t, err, "larger than the limit of 128 MiB")
}

func TestErrorShowsLineCaretAndFix(t *testing.T) {
	file := &File{Name: "f", Text: "one\n\t状态 tkae: é\n"}
	err := Errorf(file.At(strings.Index(file.Text, "tkae")), "unknown key").Suggest("tkae", []string{"give", "take"})
	assert.Equal(t, "f:2:5: unknown key\n     状态 tkae: é\n          ^\n  fix: did you mean \"take\"?", err.Error())
	assert.Equal(t, "bad", Errorf(Pos{}, "bad").Error())
}

func TestALongLineIsCutAroundTheCaret(t *testing.T) {
	file := &File{Name: "f", Text: strings.Repeat("a", 5000) + "?" + strings.Repeat("b", 5000)}
	lines := strings.Split(Errorf(file.At(5000), "bad").Error(), "\n")
	assert.Less(t, len(lines[1]), 200)
	assert.Equal(t, '?', []rune(lines[1])[len(lines[2])-1])
}

func TestListSortsDropsRepeatsAndStops(t *testing.T) {
	file := &File{Name: "f", Text: strings.Repeat("\n", 100)}
	var list List
	list.Add(nil)
	require.NoError(t, list.Err())
	list.Errorf(Pos{file, 2, 1}, "second")
	list.Errorf(Pos{file, 1, 1}, "first")
	list.Errorf(Pos{file, 1, 1}, "first")
	assert.EqualError(t, list.Err(), "f:1:1: first\nf:2:1: second")
	first, _ := errors.AsType[*Error](list.Err())
	assert.Equal(t, "first", first.Message)
	for line := range 50 {
		list.Errorf(Pos{file, line + 3, 1}, "more")
	}
	assert.True(t, list.Full())
	assert.ErrorContains(t, list.Err(), "there may be more errors")
}

func TestWithinFollowsQuotesAndFolds(t *testing.T) {
	file := &File{Name: "f", Text: "k: \"a \\\"b\\\"\n    and c\"\n"}
	const text = `a "b" and c`
	assert.Equal(t, "f:2:9", file.At(3).Within(text, strings.Index(text, "c")).String())
	assert.Equal(t, "f:1:4", file.At(3).Within("other", 3).String())
}

func TestNearest(t *testing.T) {
	candidates := []string{"Idle", "CS", "a", "transitions"}
	for typed, want := range map[string]string{"idle": "Idle", "Ilde": "Idle", "SC": "CS", "transition": "transitions", "b": "", "Wait": ""} {
		got, _ := Nearest(typed, candidates)
		assert.Equal(t, want, got, typed)
	}
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"a\r\n", "\xff\xfea\x00", "\xe9 “a”", "e\u0301\u200b\u0302"} {
		f.Add([]byte(seed), 1)
	}
	f.Fuzz(func(t *testing.T, data []byte, offset int) {
		file, err := Decode("f", data)
		if err != nil {
			require.Contains(t, err.Error(), "f:")
			return
		}
		require.True(t, utf8.ValidString(file.Text))
		require.NotContains(t, file.Text, "\r")
		require.Contains(t, Errorf(file.At(0).Within(file.Text, offset), "bad").Error(), "bad")
		require.True(t, Survives(Quote(string(data))))
	})
}
