package report

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/symcheck/symcheck/internal/source"
)

// Number returns n with its thousands set apart, as "1,914,784".
func Number[T int | int64](n T) string {
	digits := strconv.FormatInt(int64(n), 10)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Count returns n with the form of a word that fits it.
func Count[T int | int64](n T, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return Number(n) + " " + many
}

// Printable keeps a model's text from steering the terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t' || r == '\n':
			return ' '
		case unicode.IsControl(r):
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// abridge joins the first items and counts the rest.
func abridge(items []string, most int, separator string) string {
	if len(items) <= most+1 {
		return strings.Join(items, separator)
	}
	return fmt.Sprintf("%s%sand %s more", strings.Join(items[:most], separator), separator, Number(len(items)-most))
}

// wrap breaks text at spaces into lines of at most width columns, as far as
// its words allow.
func wrap(text string, width int) []string {
	var lines []string
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ' ' }) {
		if last := len(lines) - 1; last >= 0 && source.Width(lines[last])+1+source.Width(word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// clip shortens text to at most the given number of characters.
func clip(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most-1]) + "…"
	}
	return text
}

// compareNames puts x2 before x10.
func compareNames(a, b string) int {
	const digits = "0123456789"
	return cmp.Or(strings.Compare(strings.TrimRight(a, digits), strings.TrimRight(b, digits)), len(a)-len(b), strings.Compare(a, b))
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}
