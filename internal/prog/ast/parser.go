package ast

import (
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/internal/source"
)

const (
	// MaxBytes bounds the size of a program.
	MaxBytes = 1 << 20
	// MaxNesting bounds the depth of blocks and of expressions.
	MaxNesting = 200
	// MaxNumber bounds the numbers that a program spells.
	MaxNumber = 1_000_000_000

	// maxShown bounds the characters of a statement in a trace.
	maxShown = 100
)

// Parse reads a program. The error lists the mistakes by line and column.
func Parse(file *source.File) (*Program, error) {
	p := &parser{lexer: lexer{file: file, line: 1, column: 1}, program: &Program{}}
	if len(file.Text) > MaxBytes {
		return nil, source.TooLarge(file.Name, MaxBytes)
	}
	p.advance()
	for p.token.kind != endOfFile {
		p.line(p.topLevel)
	}
	if err := p.errors.Err(); err != nil {
		return nil, err
	}
	p.program.startLastCall()
	return p.program, nil
}

type parser struct {
	lexer
	token, previous token
	program         *Program
	// proc is the procedure being read, or nil.
	proc  *Proc
	depth int

	errors source.List
	// lost is set from a mistake to the end of its line. Meanwhile no token
	// matches and nothing more is reported.
	lost bool
	// stopped is set by a mistake that leaves the rest of the file unreadable.
	stopped bool
}

func (p *parser) advance() token {
	if !p.stopped {
		p.previous, p.token = p.token, p.next()
	}
	return p.previous
}

func (p *parser) peek() token {
	ahead := p.lexer
	return ahead.next()
}

func (p *parser) at(texts ...string) bool { return !p.lost && slices.Contains(texts, p.token.text) }

func (p *parser) accept(texts ...string) bool {
	if !p.at(texts...) {
		return false
	}
	p.advance()
	return true
}

func (p *parser) onSameLine() bool {
	return p.token.kind != endOfFile && p.token.pos.Line == p.previous.pos.Line
}

func (p *parser) atName() bool {
	return !p.lost && p.token.kind == word && !slices.Contains(keywords, p.token.text)
}

func (p *parser) expect(text, where string) {
	if !p.accept(text) {
		p.expected(fmt.Sprintf("%q %s", text, where), "")
	}
}

func (p *parser) name(what string) Name {
	if p.atName() {
		t := p.advance()
		return Name{t.text, t.pos}
	}
	fix := ""
	if p.token.kind == word && p.onSameLine() {
		fix = fmt.Sprintf("%q is a word of the language; choose another name", p.token.text)
	}
	p.expected(what, fix)
	return Name{}
}

// expected reports that something is missing here or, if the line has ended,
// at its end.
func (p *parser) expected(what, fix string) {
	if p.onSameLine() {
		p.unexpected(what, fix)
		return
	}
	end := p.previous.pos
	end.Column += len([]rune(p.file.Text[p.previous.from:p.previous.to]))
	p.fail(end, fix, "expected %s, found the end of the line", what)
}

func (p *parser) unexpected(what, fix string) {
	if known := foreignSymbolFix(p.token.text); known != "" {
		fix = known
	}
	p.fail(p.token.pos, fix, "expected %s, found %q", what, p.token.text)
}

// foreignSymbolFix helps with what other languages, and printed pages, have.
func foreignSymbolFix(text string) string {
	switch text {
	case "{", "}":
		return "blocks are written if … then … endif, while … do … endwhile, proc … is … endproc"
	case "[", "]":
		return "there are no arrays; declare one variable for each element, or leave the array abstract with a.get(i)"
	case "#", "/*":
		return "a comment starts with // and runs to the end of the line"
	case "...":
		return "put in what was left out"
	case `"`, "'":
		return "there are no strings; name a number instead: const idle := 0"
	case "&", "|":
		return "write and, or"
	case ":=":
		return "compare with =; an assignment is a statement of its own"
	}
	return ""
}

func (p *parser) fail(pos source.Pos, fix, format string, args ...any) {
	if p.lost {
		return
	}
	p.lost = true
	p.errors.Errorf(pos, format, args...).Fix = fix
	if p.errors.Full() {
		p.stop()
	}
}

func (p *parser) stop() {
	p.lost, p.stopped = true, true
	p.token = token{kind: endOfFile, pos: p.token.pos, from: p.token.from, to: p.token.from}
}

// resume passes the rest of a line that has a mistake.
func (p *parser) resume() {
	if !p.lost || p.stopped {
		return
	}
	for p.onSameLine() {
		// Skipping part of a block would make its other parts look wrong.
		if p.advance(); slices.Contains(closers, p.previous.text) {
			p.stop()
			return
		}
	}
	p.lost = false
}

// line reads one item of a block, and always makes progress.
func (p *parser) line(read func()) {
	from := p.token.from
	read()
	if p.token.from == from {
		p.advance()
	}
	p.separators()
}

// separators passes what may stand between two statements.
func (p *parser) separators() {
	for p.resume(); p.accept(";"); {
	}
}

// nest counts one more level, and reports whether it is allowed. The caller
// lowers p.depth again.
func (p *parser) nest() bool {
	if p.depth++; p.depth > MaxNesting {
		p.fail(p.token.pos, "split it up", "this is nested more than %d deep", MaxNesting)
		p.stop()
	}
	return !p.stopped
}

// since spells the tokens from start to the last one read, on one line.
func (p *parser) since(start token) Line {
	var text strings.Builder
	l := lexer{file: p.file, offset: start.from}
	for last := start; l.offset < p.previous.to && text.Len() <= 4*maxShown; {
		t := l.next()
		switch gap := p.file.Text[min(last.to, t.from):t.from]; {
		case strings.Contains(gap, "\n") && endsStatement(last.text) && !slices.Contains(closers, t.text):
			text.WriteString("; ")
		case gap != "":
			text.WriteByte(' ')
		}
		text.WriteString(t.text)
		last = t
	}
	if runes := []rune(text.String()); len(runes) > maxShown {
		return Line{start.pos, string(runes[:maxShown]) + "…"}
	}
	return Line{start.pos, text.String()}
}

func endsStatement(text string) bool {
	if slices.Contains(keywords, text) {
		return slices.Contains([]string{"true", "false", "skip", "return", "endif", "unlock", "endatomic"}, text)
	}
	return text == ")" || text == "*" || strings.ContainsFunc(text, inWord)
}
