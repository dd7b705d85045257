package syntax

// Pair is the two sides of a move or an assignment. Left is a Name.
type Pair struct{ Left, Right *Expr }

// ParseNames reads names separated by commas.
func ParseNames(in Input) ([]*Expr, error) {
	return parseList(&in, (*parser).name, "separate the names with commas")
}

// ParseMoves reads moves, "Idle -> Ask", separated by commas.
func ParseMoves(in Input) ([]Pair, error) {
	return parseList(&in, func(p *parser) Pair {
		from := p.name()
		if !p.accept("=>") && p.err == nil {
			p.fail(in.errorf(p.tok.start, `expected "->", found %s`, p.found()).
				WithFix("write each move as From -> To, with one state on each side"))
		}
		return Pair{from, p.name()}
	}, "write each move as From -> To, and several as a list")
}

// ParseAssignments reads assignments separated by commas. Each is written
// with :=, =, += or -=.
func ParseAssignments(in Input) ([]Pair, error) {
	return parseList(&in, func(p *parser) Pair {
		target := p.name()
		operator := p.tok
		if !p.accept(":=") && !p.accept("=") && !p.accept("+=") && !p.accept("-=") && p.err == nil {
			p.fail(in.errorf(p.tok.start, `expected ":=", found %s`, p.found()).WithFix("write %s := value", target))
		}
		value := p.implication()
		switch operator.text {
		case "+=":
			value = p.node(Sum, value.offset, target, value)
		case "-=":
			value = p.node(Sum, value.offset, target, p.node(Minus, value.offset, value))
		}
		return Pair{target, value}
	}, "separate the assignments with commas")
}

// NameAt returns a name that is known to be one, such as a key of a mapping.
func NameAt(in Input) *Expr { return &Expr{Kind: Name, Name: in.Text, input: &in} }

func parseList[T any](in *Input, item func(*parser) T, fix string) ([]T, error) {
	p := newParser(in)
	items := []T{item(p)}
	for p.accept(",") {
		items = append(items, item(p))
	}
	if p.tok.class != endToken {
		p.fail(in.errorf(p.tok.start, "unexpected %s", p.found()).WithFix("%s", fix))
	}
	if p.err != nil {
		return nil, p.err
	}
	return items, nil
}

// name accepts reserved words and any hyphens: only a name can stand here.
func (p *parser) name() *Expr {
	e := p.node(Name, p.tok.start)
	e.Name = p.tok.text
	if rest := p.in.Text[e.offset:]; p.err == nil && wordLength(rest, true) > 0 {
		e.Name = rest[:wordLength(rest, true)]
		p.tok.end = e.offset + len(e.Name)
	} else if p.tok.class != nameToken {
		p.missing("a name")
	}
	p.next()
	return e
}
