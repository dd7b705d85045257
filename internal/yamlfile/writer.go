package yamlfile

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/symcheck/symcheck/internal/source"
)

// Writer writes a mapping of sections, with one entry on each line. It takes
// keys and values as Text, Quoted, FlowList and FlowMap spell them.
type Writer struct {
	buffer  bytes.Buffer
	section string
}

// Field writes a key of the top level with its value.
func (w *Writer) Field(key, value string) {
	w.section = ""
	w.buffer.WriteString(key + ": " + value + "\n")
}

// Entry writes an entry of a section, and the section's key before its first.
func (w *Writer) Entry(section, key, value string) {
	if section != w.section {
		w.section = section
		w.buffer.WriteString(section + ":\n")
	}
	if len(key) > 1000 { // YAML wants a longer key announced
		key = "? " + key + "\n  "
	}
	w.buffer.WriteString("  " + key + ": " + value + "\n")
}

// Bytes returns what has been written.
func (w *Writer) Bytes() []byte { return w.buffer.Bytes() }

// FlowList returns "[a, b]".
func FlowList(items []string) string { return "[" + strings.Join(items, ", ") + "]" }

// FlowMap returns "{a: 1, b: 2}", given "a: 1" and "b: 2".
func FlowMap(entries []string) string { return "{" + strings.Join(entries, ", ") + "}" }

// Text spells a scalar for use anywhere, in quotes only if it needs them.
func Text(text string) string {
	first, _ := utf8.DecodeRuneInString(text)
	isPlain := (isWordRune(first) || first == '(') && !strings.HasSuffix(text, " ") && !strings.EqualFold(text, "null") &&
		!strings.ContainsFunc(text, func(r rune) bool { return !isWordRune(r) && !strings.ContainsRune(" ()+-*<>=!.", r) })
	if isPlain && source.Survives(text) {
		return text
	}
	return Quoted(text)
}

func isWordRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// Quoted spells a scalar in quotes.
func Quoted(text string) string {
	hasOddRune := strings.ContainsFunc(text, func(r rune) bool { return r == '\'' || !unicode.IsPrint(r) })
	if strings.Contains(text, `"`) && !hasOddRune && source.Survives(text) {
		return "'" + text + "'"
	}
	return source.Quote(text)
}
