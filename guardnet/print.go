package guardnet

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/symcheck/symcheck/internal/syntax"
)

// String spells the bounds of p, as "N ≥ 1", "1 ≤ K ≤ 4" or "N = 8".
func (p Param) String() string {
	switch p.Max {
	case p.Min:
		return fmt.Sprintf("%s = %d", p.Name, p.Min)
	case Unbounded:
		return fmt.Sprintf("%s ≥ %d", p.Name, p.Min)
	}
	return fmt.Sprintf("%d ≤ %s ≤ %d", p.Min, p.Name, p.Max)
}

// Value spells the value that a marking stores as the given number.
func (d *Domain) Value(stored int64) string {
	if stored >= 0 && stored < int64(len(d.Names)) {
		return d.Names[stored]
	}
	return strconv.FormatInt(stored+d.Min, 10)
}

// SumString spells s as a guard would, with variables at their true values.
func (n *Net) SumString(s Sum) string { return n.spell(s, n.constant(s)) }

// CondString spells c as a guard. The text reads back to the same meaning.
func (n *Net) CondString(c Cond) string {
	var b strings.Builder
	n.writeCond(&b, c, false)
	return b.String()
}

// writeCond brackets a conjunction or a disjunction if it is an operand.
func (n *Net) writeCond(b *strings.Builder, c Cond, operand bool) {
	switch {
	case c.Kind == Compare:
		b.WriteString(n.comparison(c))
	case c.Kind == Not:
		b.WriteString("not (")
		n.writeCond(b, c.Args[0], false)
		b.WriteByte(')')
	case len(c.Args) == 0:
		b.WriteString(strconv.FormatBool(c.Kind == All))
	case len(c.Args) == 1:
		n.writeCond(b, c.Args[0], operand)
	case operand:
		b.WriteByte('(')
		n.writeCond(b, c, false)
		b.WriteByte(')')
	default:
		for i, arg := range c.Args {
			if i > 0 {
				b.WriteString([...]string{All: " and ", Any: " or "}[c.Kind])
			}
			n.writeCond(b, arg, true)
		}
	}
}

func (n *Net) comparison(c Cond) string {
	left, right := c.Sum.split()
	bound, op := n.constant(c.Sum), c.Op
	bound.Sub(big.NewInt(c.Bound), bound)
	if left.IsConstant() && !right.IsConstant() {
		left, right, op = right, left, op.Mirrored()
		bound.Neg(bound)
	}
	middle := " " + op.String() + " "
	if d := n.namedDomain(left); d != nil && bound.IsInt64() {
		right.Const = bound.Int64()
		switch value, plain := n.plainValue(right, d); {
		case d.IsBoolean() && op == Equal && value == "true":
			return n.SumString(left)
		case d.IsBoolean() && op == Equal && value == "false":
			return "not " + n.SumString(left)
		case plain:
			return n.SumString(left) + middle + value
		}
	}
	return n.arithmetic(left, new(big.Int)) + middle + n.arithmetic(right, bound)
}

// namedDomain returns the domain of the boolean or enumeration whose term is
// the only one of s, with coefficient 1.
func (n *Net) namedDomain(s Sum) *Domain {
	if len(s.Places) == 1 && len(s.Params) == 0 && s.Places[0].Coef == 1 {
		if d := n.Places[s.Places[0].ID].Domain; d != nil && d.Names != nil {
			return d
		}
	}
	return nil
}

// plainValue spells s if it is a value of d, or a variable with d's values.
func (n *Net) plainValue(s Sum, d *Domain) (string, bool) {
	switch other := n.namedDomain(s); {
	case other != nil && s.Const == 0 && slices.Equal(other.Names, d.Names):
		return n.SumString(s), true
	case !s.IsConstant() || s.Const < 0 || s.Const > d.Max-d.Min:
		return "", false
	case d.Names == nil || d.IsBoolean():
		return d.Value(s.Const), true
	}
	return syntax.Quote(d.Value(s.Const)), true
}

// arithmetic is spell, but keeps a lone enumeration or boolean from turning
// the other side of a comparison into one of its values.
func (n *Net) arithmetic(s Sum, constant *big.Int) string {
	if n.namedDomain(s) != nil && constant.Sign() == 0 {
		return "1*" + n.spell(s, constant)
	}
	return n.spell(s, constant)
}

// assigned spells the value of an assignment.
func (n *Net) assigned(a Assignment) string {
	d := n.Places[a.Place].Domain
	if d == nil {
		return n.SumString(a.Value)
	}
	if value, plain := n.plainValue(a.Value, d); plain {
		return value
	}
	if opposite, _ := Number(1).Add(-1, a.Value); d.IsBoolean() && n.namedDomain(opposite).IsBoolean() && opposite.Const == 0 {
		return "not " + n.SumString(opposite)
	}
	constant := n.constant(a.Value)
	text := n.spell(a.Value, constant.Add(constant, big.NewInt(d.Min)))
	if (a.Value.IsConstant() || d.Names != nil) && !strings.ContainsAny(text, " *") {
		return "1*" + text // not a value of d, so it must read as arithmetic
	}
	return text
}

// constant returns the constant of s once variables stand for their true values.
func (n *Net) constant(s Sum) *big.Int {
	constant := big.NewInt(s.Const)
	for _, t := range s.Places {
		if d := n.Places[t.ID].Domain; d != nil {
			constant.Sub(constant, new(big.Int).Mul(big.NewInt(t.Coef), big.NewInt(d.Min)))
		}
	}
	return constant
}

// spell writes the terms of s, positive ones first, and the given constant.
func (n *Net) spell(s Sum, constant *big.Int) string {
	var b strings.Builder
	term := func(negative bool, text string) {
		switch {
		case negative && b.Len() == 0:
			b.WriteByte('-')
		case negative:
			b.WriteString(" - ")
		case b.Len() > 0:
			b.WriteString(" + ")
		}
		b.WriteString(text)
	}
	positive, negative := s.split()
	constantFirst := positive.IsConstant() && constant.Sign() > 0 || s.IsConstant()
	if constantFirst {
		b.WriteString(constant.String())
	}
	for side, terms := range [...]Sum{positive, negative} {
		for _, t := range terms.Places {
			term(side == 1, times(t.Coef, n.Places[t.ID].Name))
		}
		for _, t := range terms.Params {
			term(side == 1, times(t.Coef, n.Params[t.ID].Name))
		}
	}
	if !constantFirst && constant.Sign() != 0 {
		term(constant.Sign() < 0, new(big.Int).Abs(constant).String())
	}
	return b.String()
}

func times(coef int64, name string) string {
	if coef == 1 {
		return syntax.Quote(name)
	}
	return strconv.FormatUint(uint64(coef), 10) + "*" + syntax.Quote(name)
}

// split returns the terms of s with positive coefficients, and the others negated.
func (s Sum) split() (positive, negative Sum) {
	positive.Places, negative.Places = splitTerms(s.Places)
	positive.Params, negative.Params = splitTerms(s.Params)
	return positive, negative
}

func splitTerms[ID PlaceID | ParamID](terms []Term[ID]) (positive, negative []Term[ID]) {
	for _, t := range terms {
		if t.Coef > 0 {
			positive = append(positive, t)
		} else {
			negative = append(negative, Term[ID]{t.ID, -t.Coef})
		}
	}
	return positive, negative
}
