package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

// MaxSize is the size of the largest input, in bytes.
const MaxSize = 128 << 20

// StdinName is the name of the file that the path "-" stands for.
const StdinName = "<stdin>"

// ReadBytes reads a file, or standard input if path is "-", and returns it
// with the name that errors should use. It refuses more than MaxSize bytes.
// If the file cannot be opened, the error is that of os.Open.
func ReadBytes(path string) (name string, data []byte, err error) {
	name, in := StdinName, os.Stdin
	if path != "-" {
		if in, err = os.Open(path); err != nil {
			return path, nil, err
		}
		defer in.Close()
		name = path
	}
	var buffer bytes.Buffer
	if info, err := in.Stat(); err == nil {
		if info.Size() > MaxSize {
			return name, nil, TooLarge(name, MaxSize)
		}
		buffer.Grow(int(info.Size()) + bytes.MinRead)
	}
	if _, err := buffer.ReadFrom(io.LimitReader(in, MaxSize+1)); err != nil {
		if inner, ok := errors.AsType[*fs.PathError](err); ok {
			err = inner.Err
		}
		return name, nil, Errorf(Pos{File: &File{Name: name}}, "cannot read it: %v", err)
	}
	if buffer.Len() > MaxSize {
		return name, nil, TooLarge(name, MaxSize)
	}
	return name, buffer.Bytes(), nil
}

// TooLarge is the refusal of a file of more than limit bytes.
func TooLarge(name string, limit int) error {
	return Errorf(Pos{File: &File{Name: name}}, "the file is larger than the limit of %d MiB", limit>>20)
}

// Decode turns text as editors and word processors save it into plain UTF-8.
// It reads UTF-8, UTF-16 and UTF-32, and takes bytes that are not UTF-8 for
// Windows-1252, which includes Latin-1. Line ends become "\n", accents are
// composed, invisible marks are dropped, and typographic spaces, dashes and
// quotes become their ASCII twins. Tabs and arrows are left to the parsers.
func Decode(name string, data []byte) (*File, error) {
	if len(data) > MaxSize {
		return nil, TooLarge(name, MaxSize)
	}
	if isPlain(data) {
		return &File{Name: name, Text: string(data)}, nil
	}
	whole := Pos{File: &File{Name: name}}
	if format := binaryFormat(data); format != "" {
		return nil, Errorf(whole, "this is %s, not text", format).WithFix("unpack it, or save it as plain text")
	}
	if wide := wideEncoding(data); wide != nil {
		var err error
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return nil, Errorf(whole, "cannot decode it: %v", err).WithFix("save it as UTF-8")
		}
	}
	data = bytes.TrimSuffix(data, []byte("\x1a")) // the end-of-file mark of DOS
	file := &File{Name: name, Text: straightenQuotes(norm.NFC.String(simplify(data))), guessed: firstGuess(data)}
	if i := strings.IndexFunc(file.Text, isControl); i >= 0 {
		r, _ := utf8.DecodeRuneInString(file.Text[i:])
		return nil, Errorf(file.At(i), "control character %U in the text", r).
			WithFix("delete it, or save the file as plain UTF-8 text")
	}
	return file, nil
}

func isPlain(data []byte) bool {
	for _, c := range data {
		if c > '~' || c < ' ' && c != '\n' && c != '\t' {
			return false
		}
	}
	return true
}

func isControl(r rune) bool {
	return r != '\n' && r != '\t' && unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF
}

func binaryFormat(data []byte) string {
	switch {
	case bytes.HasPrefix(data, []byte("\x1f\x8b")):
		return "a gzip archive"
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return "a zip archive or an office document"
	case bytes.HasPrefix(data, []byte("%PDF-")):
		return "a PDF document"
	}
	return ""
}

// wideEncoding recognises UTF-16 and UTF-32 by a byte-order mark, or by the
// zero bytes of a first character that is ASCII.
func wideEncoding(data []byte) encoding.Encoding {
	if len(data) < 2 {
		return nil
	}
	first := string(data[:2])
	little := first == "\xff\xfe" || data[0] != 0 && data[1] == 0
	switch {
	case len(data) >= 4 && little && data[2] == 0 && data[3] == 0:
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case len(data) >= 4 && first == "\x00\x00" && data[3] != 0:
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case little:
		return utf.UTF16(utf.LittleEndian, utf.IgnoreBOM)
	case first == "\xfe\xff" || data[0] == 0 && data[1] != 0:
		return utf.UTF16(utf.BigEndian, utf.IgnoreBOM)
	}
	return nil
}

// firstGuess returns the first line with bytes that are not UTF-8 ahead of any
// comment, or 0. An XML declaration names its encoding, so nothing is guessed.
func firstGuess(data []byte) int {
	if utf8.Valid(data) || bytes.HasPrefix(data, []byte("<?xml")) {
		return 0
	}
	number := 0
	for line := range bytes.Lines(data) {
		number++
		line, _, _ = bytes.Cut(line, []byte("#"))
		if line, _, _ = bytes.Cut(line, []byte("//")); !utf8.Valid(line) {
			return number
		}
	}
	return 0
}

// Note says that the code page of f was guessed, if that matters outside
// comments, and is otherwise empty.
func (f *File) Note() string {
	if f.guessed == 0 {
		return ""
	}
	return fmt.Sprintf("line %d of %s is not UTF-8 and was read as Windows-1252; if that is wrong, save the file as UTF-8", f.guessed, f.Name)
}

func simplify(data []byte) string {
	var b strings.Builder
	b.Grow(len(data))
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			if r = charmap.Windows1252.DecodeByte(data[0]); unicode.IsControl(r) {
				r = utf8.RuneError
			}
		}
		data = data[size:]
		switch {
		case r >= ' ' && r <= '~':
			b.WriteByte(byte(r))
		case r == '\r' && bytes.HasPrefix(bytes.TrimPrefix(data, []byte("\r")), []byte("\n")):
		case r == '\r' || r == '\u0085' || r == '\u2028' || r == '\u2029':
			b.WriteByte('\n')
		case r == '\f' || r == '\v' || unicode.Is(unicode.Zs, r):
			b.WriteByte(' ')
		case r >= '\u2010' && r <= '\u2014' || r == '\u2212':
			b.WriteByte('-')
		case !unicode.Is(unicode.Cf, r) || r == '\u200d' && bytes.HasPrefix(data, []byte("\xf0\x9f")): // it joins emoji
			b.WriteRune(r)
		}
	}
	return b.String()
}

// straightenQuotes leaves curly quotes alone on a line that has straight ones
// of the same kind: there they are text inside a string.
func straightenQuotes(text string) string {
	const double, single = "“”„", "‘’‚"
	if !strings.ContainsAny(text, double+single) {
		return text
	}
	var b strings.Builder
	b.Grow(len(text))
	for line := range strings.Lines(text) {
		hasDouble, hasSingle := strings.Contains(line, `"`), strings.Contains(line, "'")
		for _, r := range line {
			if !hasDouble && strings.ContainsRune(double, r) {
				r = '"'
			} else if !hasSingle && strings.ContainsRune(single, r) {
				r = '\''
			}
			b.WriteRune(r)
		}
	}
	return b.String()
}
