package spec

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/symcheck/symcheck/internal/source"
)

type tokenKind uint8

const (
	endOfFile tokenKind = iota
	word
	keyword
	number
	symbol
)

// token is a piece of the text. A symbol has its ASCII spelling.
type token struct {
	kind         tokenKind
	text         string
	offset, line int
}

type lexer struct {
	text         string
	offset, line int
}

func (l *lexer) next() token {
	l.skipSpace()
	t := token{kind: symbol, offset: l.offset, line: l.line}
	rest := l.text[l.offset:]
	length := wordLength(rest)
	switch {
	case rest == "":
		t.kind = endOfFile
	case length > 0:
		t.text = rest[:length]
		t.kind = kindOf(t.text)
	default:
		t.text, length = symbolAt(rest)
	}
	l.offset += length
	return t
}

func (l *lexer) skipSpace() {
	for ; l.offset < len(l.text); l.offset++ {
		switch l.text[l.offset] {
		case ' ', '\t', '\f', '\v':
		case '\n':
			l.line++
		case '#':
			comment, _, _ := strings.Cut(l.text[l.offset:], "\n")
			l.offset += len(comment) - 1
		default:
			return
		}
	}
}

func wordLength(text string) int {
	for i, r := range text {
		ascii := 'a' <= r && r <= 'z' || '0' <= r && r <= '9' || 'A' <= r && r <= 'Z' || r == '_'
		if !ascii && (r < utf8.RuneSelf || !unicode.In(r, unicode.Letter, unicode.Mark)) {
			return i
		}
	}
	return len(text)
}

func kindOf(text string) tokenKind {
	switch text {
	case "vars", "rules", "init", "target", "invariants", "true", "in":
		return keyword
	}
	if '0' <= text[0] && text[0] <= '9' {
		return number
	}
	return word
}

func symbolAt(text string) (spelling string, length int) {
	switch pair := text[:min(2, len(text))]; pair {
	case "->", ">=", "<=", "==", "!=", ":=", "=>", "//", "/*":
		return pair, 2
	}
	r, length := utf8.DecodeRuneInString(text)
	switch r {
	case '→', '⟶':
		return "->", length
	case '≥', '⩾':
		return ">=", length
	case '≤', '⩽':
		return "<=", length
	case '′', '´':
		return "'", length
	}
	return text[:length], length
}

// scanner is a lexer with one token of lookahead and the mistakes so far.
type scanner struct {
	lexer
	file     *source.File
	token    token
	mistakes source.List
	// broken reports a mistake in the syntax. From then on the file looks ended.
	broken bool
}

func (s *scanner) advance() token {
	t := s.token
	if s.broken || s.mistakes.Full() {
		s.broken, s.token = true, token{offset: t.offset}
	} else {
		s.token = s.next()
	}
	return t
}

// at reports whether the next token is the given symbol or keyword.
func (s *scanner) at(text string) bool { return s.token.text == text }

func (s *scanner) accept(text string) bool {
	found := s.at(text)
	if found {
		s.advance()
	}
	return found
}

func (s *scanner) expect(text, fix string) {
	if !s.accept(text) {
		s.unexpected(strconv.Quote(text), fix)
	}
}

// unexpected reports that the next token is not what is wanted, and ends the
// reading.
func (s *scanner) unexpected(wanted, fix string) {
	if s.broken {
		return
	}
	found := strconv.Quote(s.token.text)
	switch {
	case s.token.kind == endOfFile:
		found = "the end of the file"
	case s.at("//") || s.at("/*") || s.at("%"):
		fix = "a comment starts with # and ends with its line"
	case len(found) > 40:
		found = "a long word"
	}
	s.errorf(s.token, "expected %s, found %s", wanted, found).WithFix("%s", fix)
	s.broken = true
	s.advance()
}

func (s *scanner) errorf(at token, format string, args ...any) *source.Error {
	return s.mistakes.Errorf(s.file.At(at.offset), format, args...)
}

func (s *scanner) number() int64 {
	if s.token.kind != number || strings.Trim(s.token.text, "0123456789") != "" {
		s.unexpected("a number", "write a whole number, 0 or more, in digits")
		return 0
	}
	t := s.advance()
	n, err := strconv.ParseInt(t.text, 10, 64)
	if err != nil || n > source.MaxNumber {
		s.mistakes.Add(source.NumberTooLarge(s.file.At(t.offset)))
		return 0
	}
	return n
}
