package ast

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/symcheck/symcheck/internal/source"
)

type tokenKind uint8

const (
	endOfFile tokenKind = iota
	word
	number
	symbol
	// stray is a character that the language does not use.
	stray
)

type token struct {
	kind tokenKind
	// text spells a symbol in its plain form, whatever the file has.
	text string
	pos  source.Pos
	// from and to are byte offsets in the file.
	from, to int
}

// symbols pairs each spelling with its plain form, longest first.
var symbols = [...][2]string{
	{"...", "..."}, {"/*", "/*"}, {":=", ":="}, {"..", ".."}, {"||", "||"}, {"&&", "&&"},
	{"==", "="}, {"!=", "!="}, {"<>", "!="}, {"<=", "<="}, {">=", ">="},
	{"++", "++"}, {"+=", "+="}, {"-=", "-="},
	{"≔", ":="}, {"←", ":="}, {"‖", "||"}, {"∥", "||"}, {"∨", "||"}, {"∧", "&&"}, {"¬", "!"},
	{"≠", "!="}, {"≤", "<="}, {"≥", ">="}, {"−", "-"}, {"×", "*"}, {"∗", "*"}, {"…", "..."},
}

const plainSymbols = "()+-*/%<>=!,.:;"

type lexer struct {
	file         *source.File
	offset       int
	line, column int
}

func (l *lexer) rest() string { return l.file.Text[l.offset:] }

func (l *lexer) pos() source.Pos { return source.Pos{File: l.file, Line: l.line, Column: l.column} }

func (l *lexer) skip(bytes int) {
	for _, r := range l.rest()[:bytes] {
		l.column++
		if r == '\n' {
			l.line, l.column = l.line+1, 1
		}
	}
	l.offset += bytes
}

func (l *lexer) skipWhile(in func(rune) bool) {
	l.skip(len(l.rest()) - len(strings.TrimLeftFunc(l.rest(), in)))
}

func (l *lexer) next() token {
	for l.skipWhile(unicode.IsSpace); strings.HasPrefix(l.rest(), "//"); l.skipWhile(unicode.IsSpace) {
		l.skipWhile(func(r rune) bool { return r != '\n' })
	}
	t := token{pos: l.pos(), from: l.offset}
	t.kind, t.text = l.scan()
	t.to = l.offset
	if t.text == "" {
		t.text = l.file.Text[t.from:t.to]
	}
	return t
}

// scan passes one token. It returns the token's plain form if it has one.
func (l *lexer) scan() (tokenKind, string) {
	r, size := utf8.DecodeRuneInString(l.rest())
	switch {
	case size == 0:
		return endOfFile, ""
	case isDigit(r):
		l.skipWhile(isDigit)
		return number, ""
	case r == '_' || unicode.IsLetter(r):
		l.skipWhile(inWord)
		return word, ""
	}
	for _, s := range &symbols {
		if strings.HasPrefix(l.rest(), s[0]) {
			l.skip(len(s[0]))
			return symbol, s[1]
		}
	}
	l.skip(size)
	if strings.ContainsRune(plainSymbols, r) {
		return symbol, ""
	}
	return stray, ""
}

// restOfLine passes and returns the text up to a comment or the line's end.
func (l *lexer) restOfLine() (string, source.Pos) {
	l.skipWhile(func(r rune) bool { return r != '\n' && unicode.IsSpace(r) })
	pos := l.pos()
	text, _, _ := strings.Cut(l.rest(), "\n")
	text, _, _ = strings.Cut(text, "//")
	l.skip(len(text))
	return strings.TrimSpace(text), pos
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func inWord(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

// keywords cannot be names. The other words of the language (all, const,
// define, in, is, mod, of, param, property, var) are special only where it expects them.
var keywords = []string{
	"and", "assert", "atomic", "await", "bool", "do", "else", "endatomic", "endfor", "endif",
	"endproc", "endwhile", "false", "for", "if", "int", "lock", "not", "or", "proc", "repeat",
	"return", "skip", "then", "true", "unlock", "until", "while",
}
