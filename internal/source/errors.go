package source

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Error is a mistake in an input.
type Error struct {
	Pos     Pos
	Message string
	// Fix says what to write instead. It may be empty.
	Fix string
}

// Errorf returns a mistake at pos.
func Errorf(pos Pos, format string, args ...any) *Error {
	return &Error{Pos: pos, Message: fmt.Sprintf(format, args...)}
}

// WithFix sets the likely fix and returns e.
func (e *Error) WithFix(format string, args ...any) *Error {
	e.Fix = fmt.Sprintf(format, args...)
	return e
}

// Suggest makes the fix "did you mean …?" if a candidate is near name, and
// otherwise keeps the fix that e has. It returns e.
func (e *Error) Suggest(name string, candidates []string) *Error {
	if near, ok := Nearest(name, candidates); ok {
		e.WithFix("did you mean %q?", near)
	}
	return e
}

// Error returns "file:line:column: message", then the line with a caret under
// the column, then the fix.
func (e *Error) Error() string {
	var b strings.Builder
	if e.Pos.File != nil {
		b.WriteString(e.Pos.String() + ": ")
	}
	b.WriteString(printable(e.Message))
	if e.Pos.File != nil && e.Pos.Line > 0 {
		if line, indent := excerpt(e.Pos); strings.TrimSpace(line) != "" {
			fmt.Fprintf(&b, "\n    %s\n    %*s^", line, indent, "")
		}
	}
	if e.Fix != "" {
		b.WriteString("\n  fix: " + printable(e.Fix))
	}
	if file := e.Pos.File; file != nil && file.guessed > 0 && e.Pos.Line == file.guessed {
		b.WriteString("\n  note: " + file.Note())
	}
	return b.String()
}

// printable keeps a user's text from steering or flooding the terminal.
func printable(text string) string {
	const longest = 600
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "…"
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// excerpt returns the part of the line around pos, and the width of what
// precedes pos in it.
func excerpt(pos Pos) (line string, indent int) {
	const before, after = 90, 50
	var shown []rune
	column := 0
	for _, r := range pos.File.Line(pos.Line) {
		column++
		if column < pos.Column-before {
			continue
		}
		if column > 1 && column == pos.Column-before || column > pos.Column+after {
			r = '…'
		}
		shown = append(shown, r)
		if column < pos.Column {
			indent += cells(r)
		} else if column > pos.Column+after {
			break
		}
	}
	return printable(string(shown)), indent
}

// Width returns the room that text takes on a terminal.
func Width(text string) int {
	total := 0
	for _, r := range text {
		total += cells(r)
	}
	return total
}

func cells(r rune) int {
	if unicode.Is(unicode.Mn, r) {
		return 0
	}
	if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
		return 2
	}
	return 1
}

// maxErrors is how many mistakes a List keeps.
const maxErrors = 20

// List collects the mistakes in an input. The zero List is empty.
type List struct {
	errs    []*Error
	dropped bool
	repeats int
}

// Add records err, which may be nil, an *Error, a *List or any other error.
func (l *List) Add(err error) {
	if list, ok := errors.AsType[*List](err); ok {
		for _, e := range list.errs {
			l.add(e)
		}
		l.dropped = l.dropped || list.dropped
	} else if e, ok := errors.AsType[*Error](err); ok {
		l.add(e)
	} else if err != nil {
		l.add(&Error{Message: err.Error()})
	}
}

func (l *List) add(e *Error) {
	switch {
	case slices.ContainsFunc(l.errs, func(old *Error) bool { return old.Pos == e.Pos && old.Message == e.Message }):
		// An alias can repeat one mistake without end, and each costs a search for its fix.
		l.repeats++
		l.dropped = l.dropped || l.repeats > 10*maxErrors
	case len(l.errs) == maxErrors:
		l.dropped = true
	default:
		l.errs = append(l.errs, e)
	}
}

// Errorf records a mistake at pos and returns it, so that a fix can be added.
func (l *List) Errorf(pos Pos, format string, args ...any) *Error {
	e := Errorf(pos, format, args...)
	l.add(e)
	return e
}

// Len returns the number of mistakes kept.
func (l *List) Len() int { return len(l.errs) }

// Full reports that further mistakes are dropped, so a reader may as well stop.
func (l *List) Full() bool { return l.dropped }

// Err returns the mistakes in the order of the file, or nil if there are none.
func (l *List) Err() error {
	if len(l.errs) == 0 {
		return nil
	}
	sorted := &List{errs: slices.Clone(l.errs), dropped: l.dropped}
	slices.SortStableFunc(sorted.errs, func(a, b *Error) int {
		return cmp.Or(cmp.Compare(a.Pos.Line, b.Pos.Line), cmp.Compare(a.Pos.Column, b.Pos.Column))
	})
	return sorted
}

// Error returns every mistake in full.
func (l *List) Error() string {
	var parts []string
	for _, e := range l.errs {
		parts = append(parts, e.Error())
	}
	if l.dropped {
		parts = append(parts, "stopped here; there may be more errors")
	}
	return strings.Join(parts, "\n")
}

// Unwrap returns the mistakes, each an *Error.
func (l *List) Unwrap() []error {
	errs := make([]error, len(l.errs))
	for i, e := range l.errs {
		errs[i] = e
	}
	return errs
}

// Locate moves the mistakes that were found in a text on its own to the file
// that spells the text at p. It leaves err alone if p is nowhere.
func (p Pos) Locate(err error) error {
	if p.File == nil {
		return err
	}
	var mistakes List
	mistakes.Add(err)
	for _, e := range mistakes.errs {
		if own := e.Pos.File; own != nil {
			e.Pos = p.Within(own.Text, len(own.Text)-len(e.Pos.Rest()))
		}
	}
	return mistakes.Err()
}

// MaxNumber is the largest magnitude of a number written in a model or formula.
const MaxNumber int64 = 1e18

// NumberTooLarge is the refusal of a number beyond MaxNumber.
func NumberTooLarge(pos Pos) *Error {
	return Errorf(pos, "the number is larger than the limit of 10^18").WithFix("use a smaller one, or a parameter")
}
