package ast

import (
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/internal/source"
)

// closers end a block.
var closers = []string{"else", "endatomic", "endfor", "endif", "endproc", "endwhile", "unlock", "until"}

// block reads statements up to one of the given closers, which it leaves.
func (p *parser) block(opener token, ends ...string) (block []*Stmt) {
	p.separators()
	defer func() { p.depth-- }()
	for p.nest(); !p.at(ends...) && !p.stopped; {
		if p.token.kind == endOfFile || p.at("proc") || p.at(closers...) {
			p.unclosed(opener, ends[len(ends)-1])
			break
		}
		p.line(func() {
			if p.proc != nil && p.at("bool", "int") {
				block = append(block, p.declaration(&p.proc.Locals)...)
			} else {
				block = append(block, p.statement())
			}
		})
	}
	return block
}

func (p *parser) unclosed(opener token, end string) {
	switch {
	case p.errors.Len() > 0: // an earlier mistake may have hidden the end
	case p.token.kind == endOfFile:
		p.fail(opener.pos, fmt.Sprintf("close it with %q", end), "this %q is never closed", opener.text)
	default:
		fix := fmt.Sprintf("put %q before it", end)
		if end == "endif" {
			fix += `; the if of an "else if" needs one of its own`
		}
		p.fail(p.token.pos, fix, "found %q, but the %q of line %d is still open", p.token.text, opener.text, opener.pos.Line)
	}
	p.stop()
}

func (p *parser) statement() *Stmt {
	s := &Stmt{}
	for p.atName() && p.peek().text == ":" {
		s.Labels = append(s.Labels, p.name("a label"))
		p.advance()
	}
	start := p.token
	if !p.compound(s) {
		p.simple(s)
		s.Line = p.since(start)
	}
	return s
}

// compound reads a statement that holds a block, if one starts here.
func (p *parser) compound(s *Stmt) bool {
	start := p.token
	body := func(kind StmtKind, ends ...string) {
		s.Kind, s.Line = kind, p.since(start)
		s.Body = p.block(start, ends...)
	}
	switch {
	case p.accept("if"):
		s.Expr = p.expression()
		p.expect("then", "after the condition")
		if body(If, "else", "endif"); p.accept("else") {
			s.Else = p.block(start, "endif")
		}
	case p.accept("while"):
		s.Expr = p.expression()
		p.expect("do", "after the condition")
		body(While, "endwhile")
	case p.accept("for"):
		p.forHead(s)
		body(ForAll, "endfor")
	case p.accept("lock"):
		s.Target = p.lockName()
		body(Lock, "unlock")
	case p.accept("repeat"):
		body(Repeat, "until")
	case p.accept("atomic"):
		body(Atomic, "endatomic")
	default:
		return false
	}
	p.foot(s, start)
	return true
}

func (p *parser) forHead(s *Stmt) {
	if !p.accept("all") {
		p.expected("\"all\" after \"for\"", "write for all x in e do; to count, use while")
	}
	s.Target = p.name("a variable's name")
	p.expect("in", "after the variable")
	if s.Expr = p.expression(); p.at("..") {
		p.fail(p.token.pos, "to count, use while", "for all runs over an abstract collection, not over a range")
	}
	p.expect("do", "after the collection")
}

func (p *parser) foot(s *Stmt, start token) {
	closer := p.advance()
	switch {
	case s.Kind == Repeat:
		s.Expr = p.expression()
	case s.Kind == Atomic:
		s.Line = p.since(start)
	case s.Kind == Lock && p.atUnlockedName():
		if name := p.lockName(); name.Text != s.Target.Text {
			p.fail(name.Pos, "release locks in the reverse order of taking them; for any other order use a bool, with atomic and await",
				"this unlock closes the lock %q of line %d, not %q", s.Target.Text, s.Pos.Line, name.Text)
			p.stop()
		}
	}
	s.Foot = p.since(closer)
}

func (p *parser) lockName() Name {
	parenthesised := p.accept("(")
	name := p.name("the lock's name")
	if parenthesised {
		p.expect(")", "after the lock's name")
	}
	return name
}

// atUnlockedName tells the m of "unlock m" from the start of the next statement.
func (p *parser) atUnlockedName() bool {
	next := p.peek()
	startsStatement := next.pos.Line == p.token.pos.Line && slices.Contains([]string{":=", ":", "(", ".", "of"}, next.text)
	return p.onSameLine() && (p.at("(") || p.atName() && !startsStatement)
}

func (p *parser) simple(s *Stmt) {
	switch {
	case p.accept("skip"):
	case p.accept("await"):
		s.Kind, s.Expr = Await, p.expression()
	case p.accept("assert"):
		s.Kind, s.Expr = Assert, p.expression()
	case p.accept("return"):
		if s.Kind = Return; p.onSameLine() && !p.at(";") && !p.at(closers...) {
			s.Expr = p.expression()
		}
	case p.atName() && p.peek().text == ":=":
		s.Kind, s.Target = Assign, p.name("a variable")
		p.advance()
		s.Expr = p.expression()
	case p.atName():
		start := p.token
		if call := p.postfix(); call.Kind == Call {
			s.Kind, s.Expr = Do, call
			p.checkCall(call)
		} else {
			p.notAStatement(start)
		}
	default:
		p.noStatement(s)
	}
}

// checkCall catches "If (x) then" and "s.field := 1", which start like calls.
func (p *parser) checkCall(call *Expr) {
	switch {
	case p.at(":="):
		p.fail(p.token.pos, "assign to a plain variable: s := s.with(…)", "only a variable can be assigned")
	case p.at("then", "do"):
		p.fail(call.Pos, nearKeywordFix(call.Text), "%q does not start a statement", call.Text)
		p.stop()
	}
}

func (p *parser) noStatement(s *Stmt) {
	switch {
	case len(s.Labels) > 0:
		p.fail(s.Labels[0].Pos, fmt.Sprintf("write %s: skip", s.Labels[0].Text), "a label needs a statement after it")
	case p.token.kind == number && p.peek().text == ":":
		p.unexpected("a statement", "leave out the line numbers")
		p.stop()
	case p.at("bool", "int"):
		p.unexpected("a statement", "declare it outside this block")
	case p.at(closers...):
		if p.errors.Len() == 0 {
			p.fail(p.token.pos, "remove it", "%q closes nothing", p.token.text)
		}
		p.stop()
	case p.onSameLine() && p.at("||"):
		p.unexpected("a statement", "start processes outside every procedure")
	default:
		p.unexpected("a statement", "")
	}
}

// notAStatement reports a name that is neither assigned nor called.
func (p *parser) notAStatement(start token) {
	name, fix := start.text, nearKeywordFix(start.text)
	switch {
	case p.at("=", "<"):
		fix = fmt.Sprintf("to assign, write %s := …", name)
	case p.at("++", "+="):
		fix = fmt.Sprintf("write %s := %[1]s + 1", name)
	case p.at("-", "-="):
		fix = fmt.Sprintf("write %s := %[1]s - 1", name)
	case p.at("of") || slices.Contains([]string{"define", "const", "param", "property"}, name):
		fix = "move this line outside every procedure"
	case p.onSameLine() && foreignSymbolFix(p.token.text) != "":
		fix = foreignSymbolFix(p.token.text)
	case fix == "" && p.onSameLine() && p.atName():
		fix = "the types are bool and int; leave other data undeclared, and it is abstract"
	case fix == "":
		fix = fmt.Sprintf("assign it with %s := …, or call it with %[1]s()", name)
	}
	p.fail(start.pos, fix, "%q does not start a statement", name)
}

func nearKeywordFix(name string) string {
	lower := strings.ToLower(name)
	switch lower {
	case "end", "fi", "od", "done":
		return "close a block with endif, endwhile, endfor, endatomic or endproc"
	case "elif", "elsif", "elseif":
		return "write else if … endif endif"
	case "break", "continue", "goto":
		return "leave a loop by its condition, or by return"
	}
	if slices.Contains(keywords, lower) {
		return fmt.Sprintf("did you mean %q?", lower)
	}
	if near, ok := source.Nearest(lower, keywords); ok && len(name) > 3 {
		return fmt.Sprintf("did you mean %q?", near)
	}
	return ""
}
