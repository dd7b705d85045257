package reader

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/tnet"
)

// term is a node of an expression whose names have not been looked up.
type term struct {
	// op is one of the constants below, or an operator in its usual spelling.
	op    string
	name  string
	value int64
	args  []*term
	site  tnet.Site
}

const (
	opNumber = "number"
	opName   = "name"
	opCall   = "call"  // name(args)
	opTuple  = "tuple" // (args)
	opEnd    = "the end"
)

// clause is one of the comma-separated parts of a value:
//
//	head [-> target | in domain] {for name in domain} [if filter] [by parent]
type clause struct {
	head, target, domain, filter, parent *term
	loops                                []loop
}

type loop struct{ name, domain *term }

// symbols pairs each spelling with the usual one, longer spellings first.
var symbols = [...][2]string{
	{"-->", "->"}, {"->", "->"}, {"=>", "->"}, {"→", "->"}, {"⟶", "->"}, {"⇒", "->"}, {"⟹", "->"}, {"➔", "->"}, {"➜", "->"}, {"↦", "->"},
	{"⩽", "<="}, {"⩾", ">="}, {"..", ".."}, {"<=", "<="}, {">=", ">="}, {"==", "="}, {"!=", "!="}, {"<>", "!="},
	{"&&", "and"}, {"||", "or"}, {"!", "not"}, {"¬", "not"}, {"∧", "and"}, {"∨", "or"}, {"≤", "<="}, {"≥", ">="}, {"≠", "!="},
	{"∈", "in"}, {"×", "*"}, {"(", "("}, {")", ")"}, {",", ","}, {"<", "<"}, {">", ">"}, {"=", "="},
	{"+", "+"}, {"-", "-"}, {"*", "*"}, {"/", "/"}, {"%", "%"},
}

func isKeyword(word string) bool {
	switch word {
	case "and", "or", "not", "if", "then", "else", "for", "in", "by":
		return true
	}
	return false
}

// wordLength measures the name or number that text starts with.
func wordLength(text string) int {
	return len(text) - len(strings.TrimLeftFunc(text, func(r rune) bool {
		return r == '_' || unicode.IsLetter(r) || unicode.IsNumber(r) || unicode.IsMark(r)
	}))
}

// parser reads one value. After a mistake it sees only the end of the text.
type parser struct {
	next  term // a token
	end   int  // of that token
	depth int
	err   *source.Error
}

// parse reads the clauses of a text that a file spells at pos.
func parse(text string, pos source.Pos) ([]clause, error) {
	p := &parser{next: term{site: tnet.Site{Start: pos, Text: text}}}
	p.advance()
	clauses := []clause{p.clause()}
	for p.accept(",") {
		clauses = append(clauses, p.clause())
	}
	if p.next.op != opEnd {
		p.unexpected("an operator or a comma")
	}
	if p.err != nil {
		return nil, p.err
	}
	return clauses, nil
}

func (p *parser) fail(format string, args ...any) *source.Error {
	if p.err != nil {
		return &source.Error{}
	}
	p.err, p.next.op = source.Errorf(p.next.site.Resolve(), format, args...), opEnd
	return p.err
}

func (p *parser) unexpected(wanted string) *source.Error {
	if site := p.next.site; p.next.op != opEnd {
		return p.fail("expected %s, found %q", wanted, site.Text[site.Offset:p.end])
	}
	return p.fail("expected %s, found the end", wanted)
}

// advance returns the next token and reads the one after it.
func (p *parser) advance() *term {
	token, site := p.next, p.next.site
	rest := strings.TrimLeftFunc(site.Text[p.end:], unicode.IsSpace)
	site.Offset = len(site.Text) - len(rest)
	word := rest[:wordLength(rest)]
	p.next, p.end = term{op: opEnd, site: site}, site.Offset+len(word)
	switch {
	case rest == "" || p.err != nil:
	case isKeyword(word):
		p.next.op = word
	case word == "":
		p.scanSymbol(rest)
	case word[0] < '0' || word[0] > '9':
		p.next.op, p.next.name = opName, word
	default:
		p.scanNumber(word)
	}
	return &token
}

func (p *parser) scanSymbol(rest string) {
	for _, symbol := range symbols {
		if strings.HasPrefix(rest, symbol[0]) {
			p.next.op = symbol[1]
			p.end += len(symbol[0])
			return
		}
	}
	r, _ := utf8.DecodeRuneInString(rest)
	switch err := p.fail("unexpected character %q", r); r {
	case '.':
		err.WithFix("a pid cannot be written down or taken apart, and numbers are whole")
	case '[', '{':
		err.WithFix("write a token as place(field, field)")
	}
}

func (p *parser) scanNumber(word string) {
	value, err := strconv.ParseInt(word, 10, 64)
	switch {
	case strings.Trim(word, "0123456789") != "":
		p.fail("%q is neither a number nor a name", word).WithFix("write a product with *")
	case err != nil || value > source.MaxNumber:
		p.fail("%s", source.NumberTooLarge(source.Pos{}).Message)
	default:
		p.next.op, p.next.value = opNumber, value
	}
}

func (p *parser) accept(op string) bool {
	if p.next.op != op {
		return false
	}
	p.advance()
	return true
}

func (p *parser) expect(op string) {
	if !p.accept(op) {
		p.unexpected(strconv.Quote(op))
	}
}

func (p *parser) name() *term {
	if p.next.op != opName {
		p.unexpected("a name")
	}
	return p.advance()
}

func (p *parser) clause() (c clause) {
	if c.head = p.expression(); p.accept("->") {
		c.target = p.expression()
	} else if p.accept("in") {
		c.domain = p.expression()
	}
	for p.accept("for") {
		name := p.name()
		p.expect("in")
		c.loops = append(c.loops, loop{name, p.expression()})
	}
	if p.accept("if") {
		c.filter = p.expression()
	}
	if p.accept("by") {
		c.parent = p.name()
	}
	return c
}

// levels lists the binary operators, loosest first. "not" comes after "and".
var levels = [...][]string{{".."}, {"or"}, {"and"}, {"<", "<=", "=", "!=", ">=", ">"}, {"+", "-"}, {"*", "/", "%"}}

const comparisonLevel = 3

func (p *parser) expression() *term { return p.binary(0) }

func (p *parser) binary(level int) *term {
	defer func(depth int) { p.depth = depth }(p.depth)
	if level == len(levels) {
		return p.operand()
	}
	if level == comparisonLevel && p.next.op == "not" {
		return p.nest(p.advance(), func() *term { return p.binary(level) })
	}
	left := p.binary(level + 1)
	for chained := false; slices.Contains(levels[level], p.next.op); chained = true {
		if chained && level == comparisonLevel {
			p.fail("comparisons cannot be chained").WithFix(`join them with "and"`)
		}
		op := p.advance()
		op.args, op.site = []*term{left}, left.site
		left = p.nest(op, func() *term { return p.binary(level + 1) })
	}
	return left
}

// nest appends an argument to t, one level deeper.
func (p *parser) nest(t *term, argument func() *term) *term {
	if p.depth++; p.depth > maxDepth {
		p.fail("the expression is nested deeper than the limit of %d", maxDepth)
		return t
	}
	t.args = append(t.args, argument())
	return t
}

func (p *parser) operand() *term {
	switch p.next.op {
	case opNumber:
		return p.advance()
	case opName:
		t := p.advance()
		if p.accept("(") {
			t.op = opCall
			p.arguments(t)
		}
		return t
	case "(":
		t := p.advance()
		if p.arguments(t); len(t.args) == 1 {
			return t.args[0]
		}
		t.op = opTuple
		return t
	case "-":
		t := p.advance()
		t.args = []*term{{op: opNumber, site: t.site}}
		return p.nest(t, p.operand)
	case "if":
		t := p.nest(p.advance(), p.expression)
		p.expect("then")
		p.nest(t, p.expression)
		p.expect("else")
		return p.nest(t, p.expression)
	}
	p.unexpected("a name, a number or (")
	return p.advance()
}

// arguments reads a list up to its closing bracket.
func (p *parser) arguments(t *term) {
	for more := true; more; more = p.accept(",") {
		p.nest(t, p.expression)
		p.depth--
	}
	if !p.accept(")") {
		p.unexpected(`")"`).WithFix("close the bracket; inside YAML's […] or {…}, keep it on one line")
	}
}

// walk calls visit on t, unless it is nil, and on everything below it.
func (t *term) walk(visit func(*term)) {
	if t == nil {
		return
	}
	visit(t)
	for _, arg := range t.args {
		arg.walk(visit)
	}
}

func (t *term) isWildcard() bool { return t.op == opName && t.name == "_" }
