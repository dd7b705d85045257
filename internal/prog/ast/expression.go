package ast

import "strconv"

// operator is the spelling of a binary operator.
type operator struct {
	text string
	kind ExprKind
}

var (
	disjunctions = []operator{{"or", Or}, {"||", Or}}
	conjunctions = []operator{{"and", And}, {"&&", And}}
	comparisons  = []operator{{"=", Equal}, {"!=", NotEqual}, {"<", Less}, {"<=", LessEqual}, {">", Greater}, {">=", GreaterEqual}}
	additions    = []operator{{"+", Add}, {"-", Subtract}}
	products     = []operator{{"*", Multiply}, {"/", Divide}, {"%", Modulo}, {"mod", Modulo}}
)

func (p *parser) expression() *Expr { return p.chain(disjunctions, p.conjunction) }

func (p *parser) conjunction() *Expr { return p.chain(conjunctions, p.negation) }

// negation binds looser than a comparison, as in "not s = notFound".
func (p *parser) negation() *Expr {
	if p.at("not", "!") {
		return p.prefix(Not, p.negation)
	}
	return p.chain(comparisons, p.sum)
}

func (p *parser) sum() *Expr { return p.chain(additions, p.product) }

func (p *parser) product() *Expr { return p.chain(products, p.signed) }

func (p *parser) signed() *Expr {
	switch {
	case p.at("-"):
		return p.prefix(Negate, p.signed)
	case p.at("not", "!"):
		return p.prefix(Not, p.signed)
	}
	return p.postfix()
}

func (p *parser) prefix(kind ExprKind, operand func() *Expr) *Expr {
	t := p.advance()
	p.nest()
	defer func() { p.depth-- }()
	return &Expr{Kind: kind, Name: Name{t.text, t.pos}, Args: []*Expr{operand()}}
}

// chain reads operands joined by operators, which group to the left.
func (p *parser) chain(operators []operator, operand func() *Expr) *Expr {
	defer func(depth int) { p.depth = depth }(p.depth)
	left := operand()
	for {
		kind, ok := p.operator(operators)
		if !ok || !p.nest() {
			return left
		}
		t := p.advance()
		left = &Expr{Kind: kind, Name: Name{t.text, t.pos}, Args: []*Expr{left, operand()}}
	}
}

func (p *parser) operator(operators []operator) (ExprKind, bool) {
	for _, o := range operators {
		if p.at(o.text) {
			// On a new line, "mod" is a name that starts a statement.
			return o.kind, o.text != "mod" || p.onSameLine()
		}
	}
	return 0, false
}

func (p *parser) postfix() *Expr {
	defer func(depth int) { p.depth = depth }(p.depth)
	e := p.primary()
	for p.accept(".") && p.nest() {
		method := p.methodName()
		e = &Expr{Kind: Call, Name: method, Args: append([]*Expr{e}, p.arguments()...)}
	}
	return e
}

// methodName allows the words of the language too, as in mutex.lock().
func (p *parser) methodName() Name {
	if p.token.kind != word || !p.onSameLine() {
		return p.name("a method's name")
	}
	t := p.advance()
	return Name{t.text, t.pos}
}

func (p *parser) arguments() (args []*Expr) {
	if p.accept("(") {
		p.nest()
		p.list(func() { args = append(args, p.expression()) })
		p.depth--
	}
	return args
}

func (p *parser) primary() *Expr {
	e := &Expr{Name: Name{p.token.text, p.token.pos}}
	switch {
	case p.accept("*"):
		e.Kind = Choice
	case p.accept("false"):
		e.Kind = Boolean
	case p.accept("true"):
		e.Kind, e.Value = Boolean, 1
	case p.accept("("):
		p.nest()
		e = p.expression()
		p.depth--
		p.expect(")", "to close the parenthesis")
	case p.token.kind == number && !p.lost:
		var err error
		if e.Value, err = strconv.ParseInt(p.advance().text, 10, 64); err != nil || e.Value > MaxNumber {
			p.fail(e.Pos, "", "a number can be at most %d", MaxNumber)
		}
	case p.atName() && (p.onSameLine() || p.peek().text != ":=" && p.peek().text != ":"):
		e.Kind = Var
		if p.advance(); p.at("(") {
			e.Kind, e.Args = Call, p.arguments()
		}
	default:
		p.expected("an expression", "")
	}
	return e
}
