// Package source decodes input files and reports mistakes in them by file,
// line and column.
package source

// File is an input, decoded to UTF-8 with "\n" line ends.
type File struct {
	Name string
	Text string
}

// Pos is a place in a file. Line and Column start at 1 and count characters.
// The zero Pos is "nowhere".
type Pos struct {
	File         *File
	Line, Column int
}
