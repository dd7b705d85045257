package source

import (
	"strconv"
	"strings"
)

// Survives reports that Decode leaves text as it is.
func Survives(text string) bool {
	file, err := Decode("", []byte(text))
	return err == nil && file.Text == text
}

// Quote puts text in double quotes, with escapes that YAML and formulas both
// read, for whatever Decode would otherwise change.
func Quote(text string) string {
	text = strings.ToValidUTF8(text, "\uFFFD")
	if quoted := strconv.Quote(text); Survives(quoted) {
		return quoted
	}
	return strconv.QuoteToASCII(text)
}
