// Package syntax parses the one language of guards, assignments, assumptions
// and formulas into a tree. It looks up no names and checks no types.
package syntax

import (
	"strconv"
	"strings"

	"github.com/symcheck/symcheck/internal/source"
)

// Kind says which operator or atom an Expr is.
type Kind uint8

// The kinds. And, Or and Sum take two arguments or more. In takes its subject,
// then the members. Minus negates, so a - b is the Sum of a and Minus b.
const (
	Number Kind = iota
	Name
	True
	False
	Deadlock
	X
	Minus
	Product
	Sum
	Range
	In
	Less
	LessEqual
	Equal
	NotEqual
	GreaterEqual
	Greater
	Not
	And
	Or
	Implies
	AG
	AF
	EG
	EF
	AX
	EX
	AU
	EU
)

// IsComparison reports whether k is one of Less to Greater.
func (k Kind) IsComparison() bool { return k >= Less && k <= Greater }

// IsConnective reports whether k is a logical or temporal operator.
func (k Kind) IsConnective() bool { return k >= Not }

// IsTemporal reports whether k is a temporal operator.
func (k Kind) IsTemporal() bool { return k >= AG }

// String returns the usual spelling of an operator or a keyword.
func (k Kind) String() string {
	return [...]string{"a number", "a name", "true", "false", "deadlock", "X", "-", "*", "+", "..", "in",
		"<", "<=", "=", "!=", ">=", ">", "not", "and", "or", "=>", "AG", "AF", "EG", "EF", "AX", "EX", "A", "E"}[k]
}

// Expr is a node of the tree.
type Expr struct {
	Kind Kind
	Args []*Expr
	// Name is that of a Name, without quotes.
	Name string
	// Value is that of a Number.
	Value int64

	input  *Input
	offset int
}

// Input is a text to parse.
type Input struct {
	Text string
	// Pos is where a file spells Text.
	Pos source.Pos
	// Known, if not nil, says which names are declared. A declared name may have
	// hyphens without quotes; otherwise a hyphen is a minus sign.
	Known func(name string) bool
}

func (in *Input) errorf(offset int, format string, args ...any) *source.Error {
	return source.Errorf(in.Pos.Within(in.Text, offset), format, args...)
}

// Errorf returns a mistake at the start of e.
func (e *Expr) Errorf(format string, args ...any) *source.Error {
	return e.input.errorf(e.offset, format, args...)
}

// Walk calls visit on e and on everything below it, from left to right.
func (e *Expr) Walk(visit func(*Expr)) {
	visit(e)
	for _, arg := range e.Args {
		arg.Walk(visit)
	}
}

// String spells e in ASCII, with single spaces and no needless brackets.
func (e *Expr) String() string {
	var b strings.Builder
	e.write(&b, 0)
	return b.String()
}

// level says how tightly an operator binds.
func (k Kind) level() int {
	switch {
	case k == Implies:
		return 1
	case k == Or:
		return 2
	case k == And:
		return 3
	case k.IsConnective():
		return 4
	case k == In || k.IsComparison():
		return 5
	case k == Range:
		return 6
	case k == Sum:
		return 7
	case k == Product:
		return 8
	}
	return 9
}

func (e *Expr) write(b *strings.Builder, least int) {
	level := e.Kind.level()
	if level < least {
		b.WriteByte('(')
		defer b.WriteByte(')')
	}
	switch kind := e.Kind; {
	case kind == Number:
		b.WriteString(strconv.FormatInt(e.Value, 10))
	case kind == Name:
		b.WriteString(Quote(e.Name))
	case len(e.Args) == 0:
		b.WriteString(kind.String())
	case kind == Minus:
		b.WriteByte('-')
		e.Args[0].write(b, level)
	case len(e.Args) == 1:
		b.WriteString(kind.String() + " ")
		e.Args[0].write(b, level)
	case kind == AU || kind == EU:
		b.WriteString(kind.String() + "[")
		writeAll(b, e.Args, " U ", 0)
		b.WriteByte(']')
	case kind == In && len(e.Args) > 2:
		e.Args[0].write(b, level+1)
		b.WriteString(" in {")
		writeAll(b, e.Args[1:], ", ", level+1)
		b.WriteByte('}')
	case kind == Sum:
		e.writeSum(b)
	case kind == Product || kind == Range:
		writeAll(b, e.Args, kind.String(), level+1)
	default:
		writeAll(b, e.Args, " "+kind.String()+" ", level+1)
	}
}

func (e *Expr) writeSum(b *strings.Builder) {
	for i, term := range e.Args {
		if i > 0 && term.Kind == Minus {
			b.WriteString(" - ")
			term = term.Args[0]
		} else if i > 0 {
			b.WriteString(" + ")
		}
		term.write(b, Product.level())
	}
}

func writeAll(b *strings.Builder, args []*Expr, separator string, least int) {
	for i, arg := range args {
		if i > 0 {
			b.WriteString(separator)
		}
		arg.write(b, least)
	}
}
