package report

import "github.com/symcheck/symcheck/verify"

// Style is an ANSI text attribute. The zero Style is plain.
type Style string

// The styles, chosen to read on light and dark terminals alike.
const (
	Bold   Style = "1"
	Faint  Style = "2"
	Red    Style = "1;31"
	Green  Style = "1;32"
	Yellow Style = "1;33"
	Cyan   Style = "36"
)

// Palette says whether styles are shown.
type Palette bool

// Paint returns text in a style.
func (p Palette) Paint(style Style, text string) string {
	if !bool(p) || style == "" || text == "" {
		return text
	}
	return "\x1b[" + string(style) + "m" + text + "\x1b[0m"
}

func verdictStyle(v verify.Verdict) Style {
	switch v {
	case verify.Holds:
		return Green
	case verify.Fails:
		return Red
	}
	return Yellow
}
