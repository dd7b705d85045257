package syntax

import (
	"slices"
	"strconv"
	"strings"

	"github.com/symcheck/symcheck/internal/source"
)

const (
	// MaxDepth bounds the nesting of brackets and operators.
	MaxDepth = 1000
	// MaxTokens bounds the names, numbers and operators of one text.
	MaxTokens = 1_000_000
)

// Parse reads a formula, a condition or a value.
func Parse(in Input) (*Expr, error) {
	p := newParser(&in)
	e := p.implication()
	if err := p.finish("an operator"); err != nil {
		return nil, err
	}
	return e, nil
}

// parser descends recursively. After its first mistake it sees only the end
// of the text, so every rule returns at once.
type parser struct {
	in            *Input
	tok, previous token
	depth, tokens int
	comparisons   int
	err           *source.Error
}

func newParser(in *Input) *parser {
	p := &parser{in: in}
	p.next()
	return p
}

func (p *parser) next() {
	if p.err != nil {
		return
	}
	t, err := p.in.scan(p.tok.end)
	p.previous, p.tok = p.tok, t
	if p.tokens++; p.tokens > MaxTokens && t.class != endToken {
		err = p.in.errorf(0, "this is longer than the limit of %d names, numbers and operators", MaxTokens)
	}
	if err != nil {
		p.fail(err)
	}
}

func (p *parser) fail(err *source.Error) {
	if p.err == nil {
		p.err = err
	}
	p.tok = token{}
}

func (p *parser) at(symbol string) bool { return p.tok.class == symbolToken && p.tok.text == symbol }

func (p *parser) accept(symbol string) bool {
	found := p.at(symbol)
	if found {
		p.next()
	}
	return found
}

// atWord reports whether the token is the given name without quotes.
func (p *parser) atWord(word string) bool {
	return p.tok.class == nameToken && p.spelling(p.tok) == word
}

func (p *parser) spelling(t token) string { return p.in.Text[t.start:t.end] }

func (p *parser) finish(expected string) error {
	if p.tok.class != endToken {
		p.unexpected(expected)
	}
	if p.err != nil {
		return p.err
	}
	return nil
}

func (p *parser) node(kind Kind, offset int, args ...*Expr) *Expr {
	return &Expr{Kind: kind, Args: args, input: p.in, offset: offset}
}

// nested runs a rule one level deeper.
func (p *parser) nested(rule func() *Expr) *Expr {
	if p.depth++; p.depth > MaxDepth && p.err == nil {
		p.fail(p.in.errorf(p.tok.start, "brackets and operators are nested deeper than the limit of %d", MaxDepth))
	}
	e := rule()
	p.depth--
	return e
}

func (p *parser) implication() *Expr {
	premise := p.chain(Or, func() *Expr { return p.chain(And, p.unary) })
	if !p.accept("=>") {
		return premise
	}
	arrow := p.previous
	conclusion := p.nested(p.implication)
	if kind := conclusion.Kind; p.err == nil && (kind == Number || kind == Sum || kind == Product) {
		p.fail(p.in.errorf(arrow.start, "%s is implication, so a condition must follow it", p.spelling(arrow)).
			WithFix(`write >= for "at least"`))
	}
	return p.node(Implies, premise.offset, premise, conclusion)
}

func (p *parser) chain(kind Kind, operand func() *Expr) *Expr {
	first := operand()
	if !p.at(kind.String()) {
		return first
	}
	e := p.node(kind, first.offset, first)
	for p.accept(kind.String()) {
		e.Args = append(e.Args, operand())
	}
	return e
}

func (p *parser) unary() *Expr {
	start := p.tok.start
	for _, kind := range [...]Kind{Not, AG, AF, EG, EF, AX, EX} {
		if p.accept(kind.String()) {
			return p.node(kind, start, p.nested(p.unary))
		}
	}
	return p.comparison()
}

func (p *parser) comparison() *Expr {
	left := p.interval()
	switch {
	case p.accept("in"):
		return p.membership(left)
	case p.accept("∉"):
		return p.node(Not, left.offset, p.membership(left))
	case p.accept("not"):
		if !p.accept("in") {
			p.unexpected(`"in"`)
		}
		return p.node(Not, left.offset, p.membership(left))
	}
	return p.links(left)
}

// links reads "a < b <= c" as "a < b and b <= c".
func (p *parser) links(left *Expr) *Expr {
	all, before := p.node(And, left.offset), p.comparisons
	for kind, ok := p.comparator(); ok; kind, ok = p.comparator() {
		right := p.interval()
		all.Args = append(all.Args, p.node(kind, left.offset, left, right))
		left = right
	}
	p.comparisons += len(all.Args)
	switch len(all.Args) {
	case 0:
		return left
	case 1:
		return all.Args[0]
	}
	// Links share operands, so chains within chains would double at each level.
	nested := p.comparisons > before+len(all.Args)
	has := func(kinds ...Kind) bool {
		return slices.ContainsFunc(all.Args, func(link *Expr) bool { return slices.Contains(kinds, link.Kind) })
	}
	if p.err == nil && (nested || has(NotEqual) || has(Less, LessEqual) && has(Greater, GreaterEqual)) {
		p.fail(all.Args[1].Errorf("these comparisons cannot be chained").WithFix(`join them with "and"`))
	}
	return all
}

func (p *parser) comparator() (Kind, bool) {
	for kind := Less; kind <= Greater; kind++ {
		if p.accept(kind.String()) {
			return kind, true
		}
	}
	return NotEqual, p.accept("<>")
}

func (p *parser) membership(subject *Expr) *Expr {
	e, open := p.node(In, subject.offset, subject), p.tok
	if !p.accept("{") && !p.accept("[") && !p.accept("(") {
		e.Args = append(e.Args, p.interval())
		return e
	}
	for more := true; more; more = p.accept(",") || p.accept("or") {
		e.Args = append(e.Args, p.nested(p.interval))
	}
	p.close(open)
	return e
}

func (p *parser) interval() *Expr {
	low := p.sum()
	if p.accept("..") {
		return p.node(Range, low.offset, low, p.sum())
	}
	return low
}

func (p *parser) sum() *Expr {
	first := p.chain(Product, p.primary)
	if !p.at("+") && !p.at("-") {
		return first
	}
	e := p.node(Sum, first.offset, first)
	for p.accept("+") || p.accept("-") {
		sign := p.previous
		term := p.chain(Product, p.primary)
		if sign.text == "-" {
			term = p.node(Minus, sign.start, term)
		}
		e.Args = append(e.Args, term)
	}
	return e
}

func (p *parser) primary() *Expr {
	t := p.tok
	e := p.node(Number, t.start)
	switch {
	case t.class == numberToken:
		e.Value = t.value
		p.next()
	case t.class == nameToken:
		quantifier := p.atWord("A") || p.atWord("E")
		e.Kind, e.Name = Name, t.text
		if p.next(); quantifier && (p.at("[") || p.at("(")) {
			return p.until(t)
		}
	case p.accept("-"):
		return p.node(Minus, t.start, p.nested(p.primary))
	case p.accept("(") || p.accept("{"):
		e = p.nested(p.implication)
		p.close(t)
	default:
		for e.Kind = True; e.Kind <= X; e.Kind++ {
			if p.accept(e.Kind.String()) {
				return e
			}
		}
		p.missing("a name, a number or a bracket")
	}
	return e
}

func (p *parser) until(quantifier token) *Expr {
	open := p.tok
	p.next()
	e := p.node(AU, quantifier.start, p.nested(p.implication))
	if quantifier.text == "E" {
		e.Kind = EU
	}
	if !p.atWord("U") && p.err == nil {
		p.fail(p.in.errorf(p.tok.start, `expected "U", found %s`, p.found()).
			WithFix("write %s[f U g], or one of %[1]sG, %[1]sF and %[1]sX", quantifier.text))
	}
	p.next()
	e.Args = append(e.Args, p.nested(p.implication))
	p.close(open)
	return e
}

func (p *parser) close(open token) {
	closer := string(")]}"[strings.Index("([{", open.text)])
	switch {
	case p.accept(closer) || p.err != nil:
	case p.tok.class == endToken:
		p.fail(p.in.errorf(open.start, "this %q is never closed", open.text).WithFix("add %q", closer))
	default:
		p.unexpected(strconv.Quote(closer) + " or an operator")
	}
}
