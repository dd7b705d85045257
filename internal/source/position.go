// Package source decodes input files and reports mistakes in them by file,
// line and column.
package source

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// File is an input, decoded to UTF-8 with "\n" line ends.
type File struct {
	Name string
	Text string

	guessed int // the first line whose code page was guessed, or 0

	index  sync.Once
	starts []int // the offset of each line
}

// Title returns what a model in the named file is called unless it names itself.
func Title(file string) string {
	base := filepath.Base(file)
	return strings.Trim(strings.TrimSuffix(base, filepath.Ext(base)), "<>")
}

// Pos is a place in a file. Line and Column start at 1 and count characters.
// The zero Pos is "nowhere"; a Pos with only a File is the file as a whole.
type Pos struct {
	File         *File
	Line, Column int
}

func (f *File) lineStarts() []int {
	f.index.Do(func() {
		f.starts = []int{0}
		for i := range len(f.Text) {
			if f.Text[i] == '\n' {
				f.starts = append(f.starts, i+1)
			}
		}
	})
	return f.starts
}

// Lines returns the number of lines, counting an empty one after a last "\n".
func (f *File) Lines() int { return len(f.lineStarts()) }

// Line returns the text of a line without its end, or "" if there is none.
func (f *File) Line(line int) string {
	starts := f.lineStarts()
	switch {
	case line < 1 || line > len(starts):
		return ""
	case line == len(starts):
		return f.Text[starts[line-1]:]
	}
	return f.Text[starts[line-1] : starts[line]-1]
}

// At returns the position of a byte offset into Text. Its cost grows with the
// length of the line, so readers keep offsets and call it only for errors.
func (f *File) At(offset int) Pos {
	offset = min(max(offset, 0), len(f.Text))
	starts := f.lineStarts()
	line, _ := slices.BinarySearch(starts, offset+1)
	return Pos{f, line, utf8.RuneCountInString(f.Text[starts[line-1]:offset]) + 1}
}

// String returns "file:line:column", or as much of it as is known.
func (p Pos) String() string {
	switch {
	case p.File == nil:
		return ""
	case p.Line == 0:
		return p.File.Name
	}
	return fmt.Sprintf("%s:%d:%d", p.File.Name, p.Line, p.Column)
}

// Rest returns the text of the file from p on.
func (p Pos) Rest() string {
	if p.File == nil || p.Line < 1 || p.Line > p.File.Lines() {
		return ""
	}
	rest := p.File.Text[p.File.lineStarts()[p.Line-1]:]
	for column := 1; column < p.Column && rest != "" && rest[0] != '\n'; column++ {
		_, size := utf8.DecodeRuneInString(rest)
		rest = rest[size:]
	}
	return rest
}

// Within returns the position of text[offset], where the file spells text at
// p, perhaps quoted, escaped or folded over lines. If the two cannot be lined
// up, it returns p.
func (p Pos) Within(text string, offset int) Pos {
	rest := p.Rest()
	if rest == "" {
		return p
	}
	for i, want := range text {
		if unicode.IsSpace(want) {
			continue
		}
		rest = strings.TrimLeftFunc(rest, func(r rune) bool {
			return r != want && (unicode.IsSpace(r) || strings.ContainsRune(`"'\`, r))
		})
		got, size := utf8.DecodeRuneInString(rest)
		if got != want {
			return p
		}
		if i >= offset {
			break
		}
		rest = rest[size:]
	}
	return p.File.At(len(p.File.Text) - len(rest))
}
