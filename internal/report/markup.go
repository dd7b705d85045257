package report

import (
	"fmt"
	"html"
	"strings"
)

// markup is HTML or SVG that is safe to include as it is.
type markup string

// document builds markup. Unlike html/template, it costs nothing at start-up.
type document struct{ out strings.Builder }

// add formats like Printf, and escapes every argument that is not a number or
// markup. A format must put its attribute values in quotes.
func (d *document) add(format string, args ...any) {
	escaped := make([]any, len(args))
	for i, arg := range args {
		switch arg.(type) {
		case markup, int:
			escaped[i] = arg
		default:
			escaped[i] = html.EscapeString(Printable(fmt.Sprint(arg)))
		}
	}
	fmt.Fprintf(&d.out, format+"\n", escaped...)
}
