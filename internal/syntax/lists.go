package syntax

import (
	"slices"
	"strings"
)

// Pair is the two sides of a move or an assignment. Left is a Name.
type Pair struct{ Left, Right *Expr }

// ParseNames reads names separated by commas.
func ParseNames(in Input) ([]*Expr, error) {
	return parseList(&in, (*parser).name, "separate the names with commas")
}

// ParseMoves reads moves, "Idle -> Ask", separated by commas. With
// severalSources, "[A, B] -> C" is short for "A -> C, B -> C".
func ParseMoves(in Input, severalSources bool) ([]Pair, error) {
	moves, err := parseList(&in, func(p *parser) []Pair {
		sources := p.sources(severalSources)
		if !p.accept("=>") && p.err == nil {
			p.fail(in.errorf(p.tok.start, `expected "->", found %s`, p.found()).WithFix("write each move as From -> To"))
		}
		target := p.name()
		pairs := make([]Pair, len(sources))
		for i, source := range sources {
			pairs[i] = Pair{source, target}
		}
		return pairs
	}, "write each move as From -> To, and several as a list")
	return slices.Concat(moves...), err
}

func (p *parser) sources(several bool) []*Expr {
	open := p.tok
	if !p.accept("[") && !p.accept("{") {
		return []*Expr{p.name()}
	}
	if !several {
		p.fail(p.in.errorf(open.start, "a move has one source").
			WithFix("write one transition for each source, or [A -> C, B -> C] to move two processes together"))
	}
	names := []*Expr{p.name()}
	for p.accept(",") {
		names = append(names, p.name())
	}
	p.close(open)
	return names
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

// parseList reads items separated by commas, perhaps within braces.
func parseList[T any](in *Input, item func(*parser) T, fix string) ([]T, error) {
	p := newParser(in)
	open := p.tok
	braced := strings.Index(in.Text, "}") == len(in.Text)-1 && p.accept("{")
	items := []T{item(p)}
	for p.accept(",") {
		items = append(items, item(p))
	}
	if braced {
		p.close(open)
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
