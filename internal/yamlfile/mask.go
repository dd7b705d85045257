package yamlfile

import (
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/symcheck/symcheck/internal/source"
)

// Some characters of formulas mean something else to YAML: it drops the ! of
// "! (a and b)" as a tag, and takes "{X in CS}" for a mapping. Before the
// library sees the text, each is swapped for a private-use character, which is
// an ordinary letter to YAML and keeps the columns as they are. The swap is
// undone in every value, so it is harmless inside quotes and comments.
const maskBase = 0x10FF00

func mask(text string) string {
	var b strings.Builder
	b.Grow(len(text))
	for line := range strings.Lines(text) {
		if !strings.ContainsAny(line, "![{(`") {
			b.WriteString(line)
			continue
		}
		for i, hide := range formulaMarks(line) {
			if hide {
				b.WriteRune(maskBase + rune(line[i]))
			} else {
				b.WriteByte(line[i])
			}
		}
	}
	return b.String()
}

func unmask(text string) string {
	if !strings.Contains(text, "\xf4\x8f") {
		return text
	}
	return strings.Map(func(r rune) rune {
		if r >= maskBase && r < maskBase+utf8.RuneSelf {
			return r - maskBase
		}
		return r
	}, text)
}

// formulaMarks says which bytes of a line belong to a formula, not to YAML.
func formulaMarks(line string) []bool {
	type bracket struct {
		at         int
		commas     []int
		structured bool // it holds a colon, a quote or a comment of its own
		compares   bool
	}
	marks := make([]bool, len(line))
	open := []bracket{{}}
	var parens, commas []int // a comma in (…) separates the fields of a token
	for i := 0; i < len(line); i++ {
		top := &open[len(open)-1]
		switch c := line[i]; c {
		case '!':
			if isStandardTag(line[i:]) {
				i++
			} else {
				marks[i] = true
			}
		case '`':
			marks[i] = true
		case '(':
			parens = append(parens, len(commas))
		case ')':
			if last := len(parens) - 1; last >= 0 {
				for _, at := range commas[parens[last]:] {
					marks[at] = true
				}
				commas, parens = commas[:parens[last]], parens[:last]
			}
		case '[', '{':
			if len(open) > 10*MaxDepth {
				return marks
			}
			open = append(open, bracket{at: i})
		case ',':
			top.commas, commas = append(top.commas, i), append(commas, i)
		case ':', '#', '"', '\'':
			top.structured, parens = true, parens[:0]
		case ']', '}':
			if len(open) == 1 {
				continue
			}
			open = open[:len(open)-1]
			before := line[:top.at]
			isAtom := c == '}' && top.compares && len(top.commas) == 0
			if !top.structured && (isAtom || endsInOperator(before) || startsWithArrow(line[i+1:])) {
				for _, at := range append(top.commas, top.at, i) {
					marks[at] = true
				}
			}
		default:
			top.compares = top.compares || startsComparison(line[i:])
		}
	}
	return marks
}

func isStandardTag(text string) bool {
	for _, tag := range [...]string{"!!str ", "!!int ", "!!bool ", "!!map ", "!!seq "} {
		if strings.HasPrefix(text, tag) {
			return true
		}
	}
	return false
}

// endsInOperator reports that a bracket after text is that of A[…], E[…] or "in […]".
func endsInOperator(text string) bool {
	text = strings.TrimRight(text, " ")
	text = text[max(len(text)-8, 0):] // longer than any operator
	word := strings.TrimLeft(text[strings.LastIndexAny(text, " \t([{!,>&|")+1:], "¬")
	return word == "A" || word == "E" || word == "in" || word == "∈"
}

// startsWithArrow recognises the sources of "[Shared, Owned] -> Invalid".
func startsWithArrow(text string) bool {
	text = strings.TrimLeft(text, " \t")
	return strings.HasPrefix(text, "->") || strings.HasPrefix(text, "=>") || strings.HasPrefix(text, "→")
}

func startsComparison(text string) bool {
	switch text[0] {
	case '<', '>', '=':
		return true
	case ' ':
		return strings.HasPrefix(text, " in ")
	case "∈"[0]:
		r, _ := utf8.DecodeRuneInString(text)
		return strings.ContainsRune("∈∉≤≥≠", r)
	}
	return false
}

// fromJSON rewrites the two escapes of JSON that the library lacks: \/, and a
// pair such as \ud83d\ude00 for one character.
func fromJSON(text string) string {
	if !strings.HasPrefix(strings.TrimSpace(text), "{") {
		return text
	}
	var b strings.Builder
	for {
		before, escape, _ := strings.Cut(text, `\`)
		b.WriteString(before)
		var high, low rune
		switch _, err := fmt.Sscanf(escape[:min(len(escape), 11)], `u%4x\u%4x`, &high, &low); {
		case escape == "":
			return b.String() + text[len(before):]
		case err == nil && utf16.DecodeRune(high, low) != utf8.RuneError:
			fmt.Fprintf(&b, `\U%08X`, utf16.DecodeRune(high, low))
			text = escape[11:]
		case escape[0] == '/':
			text = escape
		default:
			b.WriteString(`\` + escape[:1])
			text = escape[1:]
		}
	}
}

// untab lets a file be indented with tabs, which YAML forbids. If some lines
// are indented with tabs and others with spaces, the nesting would depend on
// the width of a tab, so the file is left to YAML's own rules.
func untab(file *source.File, text string) (string, error) {
	if !strings.Contains(text, "\t") {
		return text, nil
	}
	var b strings.Builder
	tabbed, spaced, number := 0, 0, 0
	for line := range strings.Lines(text) {
		number++
		body := strings.TrimLeft(line, " \t")
		if indent := line[:len(line)-len(body)]; indent != "" && body != "" && body[0] != '\n' && body[0] != '#' {
			if tabbed == 0 && strings.Contains(indent, "\t") {
				tabbed = number
			}
			if spaced == 0 && (indent[0] == ' ' || strings.Contains(indent, " \t")) {
				spaced = number
			}
		}
		b.WriteString(strings.ReplaceAll(line, "\t", " "))
	}
	if tabbed > 0 && spaced > 0 {
		if _, refusal := decode(file, text); refusal == nil {
			return text, nil
		}
		pos := source.Pos{File: file, Line: tabbed, Column: strings.IndexByte(file.Line(tabbed), '\t') + 1}
		return "", source.Errorf(pos, "this line is indented with a tab, but line %d with spaces", spaced).
			WithFix("indent every line with spaces")
	}
	return b.String(), nil
}
