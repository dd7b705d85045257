package syntax

import (
	"strconv"
	"strings"
)

func (p *parser) found() string {
	if p.tok.class == endToken {
		return "the end"
	}
	return strconv.Quote(p.spelling(p.tok))
}

// missing reports that an operand should have come next.
func (p *parser) missing(expected string) {
	if p.err != nil {
		return
	}
	if strings.TrimSpace(p.in.Text) == "" {
		p.fail(p.in.errorf(0, "the text is empty").WithFix("write a formula in single quotes, such as 'not deadlock'"))
		return
	}
	where := ""
	if p.previous.class != endToken {
		where = " after " + strconv.Quote(p.spelling(p.previous))
	}
	err := p.in.errorf(p.tok.start, "expected %s%s, found %s", expected, where, p.found())
	switch {
	case p.tok.class == endToken && strings.HasPrefix(strings.TrimLeft(err.Pos.Rest(), " \t"), "#"):
		err.WithFix("# starts a comment; a name alone counts the processes in a state")
	case p.tok.class == endToken:
		err.WithFix("complete it, or delete what is left hanging")
	case p.at("<>") || strings.HasPrefix(p.in.Text[p.tok.start:], "[]"):
		err.WithFix(pathOperatorFix)
	case p.at("["):
		err.WithFix("group with (…); square brackets belong to A[f U g] and E[f U g]")
	case p.in.known(p.spelling(p.tok)):
		err.WithFix("it is a reserved word; as a name it needs double quotes")
	case p.at("not"):
		err.WithFix("put the negation in brackets, or in front of the comparison")
	case p.at("=") && (p.previous.text == "<" || p.previous.text == ">" || p.previous.text == "not"):
		err.WithFix("write <=, >= and != without a space")
	default:
		err.WithFix("add what is missing, or delete %s", p.found())
	}
	p.fail(err)
}

// unexpected reports a token that follows a complete operand.
func (p *parser) unexpected(expected string) {
	if p.err == nil {
		p.fail(p.in.errorf(p.tok.start, "expected %s, found %s", expected, p.found()).WithFix("%s", p.fixAfterOperand()))
	}
}

func (p *parser) fixAfterOperand() string {
	if fix := p.fixForOperatorAsName(); fix != "" {
		return fix
	}
	switch word := strings.ToLower(p.tok.text); {
	case p.at("/"):
		return "there is no division; multiply the other side, as in 2*Yes > N"
	case p.at("%") || word == "mod":
		return "there is no remainder; keep it in a variable that each step updates"
	case p.at("<=>") || word == "iff":
		return "write (f => g) and (g => f)"
	case word == "implies" || word == "then":
		return "write f => g"
	case p.atWord("U") || word == "until":
		return "write A[f U g] or E[f U g]"
	case p.at(","):
		return `join conditions with "and"`
	case p.at(":="):
		return `compare with "="; assignments belong under "set"`
	case p.at(")") || p.at("]") || p.at("}"):
		return "delete it, or add the bracket that it closes"
	case p.previous.text == "X" && p.previous.class == symbolToken:
		return `write "X in State"`
	case p.previous.class == numberToken && p.tok.class == nameToken && p.in.known(p.tok.text):
		return "write " + p.previous.text + "*" + Quote(p.tok.text) + `, or join two conditions with "and"`
	}
	return `put an operator before it, such as "and", "=>", "+" or "<="`
}

// fixForOperatorAsName recognises a misspelt prefix operator, read as a name.
func (p *parser) fixForOperatorAsName() string {
	if p.previous.class != nameToken {
		return ""
	}
	word := strings.ToUpper(p.previous.text)
	var operators []string
	for rest := word; len(rest) >= 2 && Reserved(rest[:2]); rest = rest[2:] {
		operators = append(operators, rest[:2])
	}
	switch {
	case p.in.known(p.previous.text):
	case len(operators) > 0 && 2*len(operators) == len(word):
		return "write " + strings.Join(operators, " ")
	case word == "G" || word == "F" || word == "GF" || word == "FG" || word == "ALWAYS" || word == "EVENTUALLY":
		return pathOperatorFix
	case word == "A" || word == "E":
		return "write AG, AF, EG, EF, AX or EX as one word"
	}
	return ""
}
