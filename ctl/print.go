package ctl

import (
	"slices"
	"strings"
)

// AsRead returns the formula that is checked in the initial state: AG f if f
// has an atom other than true and false outside every temporal operator, and
// otherwise f itself.
func (f *Formula) AsRead() *Formula {
	if f.hasBareAtom() {
		return Apply(AG, f)
	}
	return f
}

func (f *Formula) hasBareAtom() bool {
	switch f.Kind {
	case Deadlock, XIn, Condition:
		return true
	case Not, And, Or, Implies:
		return slices.ContainsFunc(f.Args, (*Formula).hasBareAtom)
	}
	return false
}

// String spells f so that Parse reads it back.
func (f *Formula) String() string {
	var b strings.Builder
	f.write(&b)
	return b.String()
}

func (f *Formula) write(b *strings.Builder) {
	operator := operators[f.Kind].String()
	switch f.Kind {
	case XIn, Condition:
		b.WriteString(f.Text)
	case True, False, Deadlock:
		b.WriteString(operator)
	case And, Or, Implies:
		for i, arg := range f.Args {
			if i > 0 {
				b.WriteString(" " + operator + " ")
			}
			arg.writeOperand(b, arg.isInfix() && arg.Kind >= f.Kind)
		}
	case AU, EU:
		b.WriteString(operator + "[")
		f.Args[0].write(b)
		b.WriteString(" U ")
		f.Args[1].write(b)
		b.WriteByte(']')
	default:
		b.WriteString(operator + " ")
		f.Args[0].writeOperand(b, f.Args[0].isInfix())
	}
}

// isInfix reports whether f is And, Or or Implies, which bind in that order.
func (f *Formula) isInfix() bool { return f.Kind >= And && f.Kind <= Implies }

func (f *Formula) writeOperand(b *strings.Builder, bracket bool) {
	if bracket {
		b.WriteByte('(')
		defer b.WriteByte(')')
	}
	f.write(b)
}
