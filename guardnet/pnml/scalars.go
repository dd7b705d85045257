package pnml

import (
	"math"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/xmltree"
)

// junction is a conjunction if the decisive value is 0, a disjunction if 1. It
// is known as soon as one operand decides it, which is what prunes bindings.
func junction(decisive int64, operands []scalar) scalar {
	return func(b *binding) (int64, bool) {
		b.work++
		allKnown := true
		for _, operand := range operands {
			value, known := operand(b)
			if known && value == decisive {
				return decisive, true
			}
			allKnown = allKnown && known
		}
		return 1 - decisive, allKnown
	}
}

func unary(operand scalar, apply func(b *binding, x int64) int64) scalar {
	return func(b *binding) (int64, bool) {
		b.work++
		x, known := operand(b)
		if !known {
			return 0, false
		}
		return apply(b, x), true
	}
}

func binary(left, right scalar, apply func(b *binding, x, y int64) int64) scalar {
	return func(b *binding) (int64, bool) {
		x, knownX := left(b)
		y, knownY := right(b)
		if !knownX || !knownY {
			return 0, false
		}
		return apply(b, x, y), true
	}
}

func negation(operand scalar) scalar {
	return unary(operand, func(_ *binding, x int64) int64 { return 1 - x })
}

func comparison(left scalar, op guardnet.Op, right scalar) scalar {
	return binary(left, right, func(_ *binding, x, y int64) int64 { return bit(op.Holds(x, y)) })
}

func (c *compiler) logic(n *xmltree.Node, args []term) (term, error) {
	count := 0
	switch n.Name {
	case "not":
		count = 1
	case "imply":
		count = 2
	}
	operands, err := scalars(n, args, c.boolean, count)
	if err != nil {
		return term{}, err
	}
	if count > 0 {
		operands[0] = negation(operands[0])
	}
	return scalarTerm(n, c.boolean, junction(bit(n.Name != "and"), operands)), nil
}

func (c *compiler) equality(n *xmltree.Node, args []term) (term, error) {
	if err := arity(n, args, 2); err != nil {
		return term{}, err
	}
	left, right := lifted(args[0], args[1]), lifted(args[1], args[0])
	if !left.shape.matches(right.shape) {
		return term{}, mismatch(right.node, right.shape, left.shape)
	}
	var parts []scalar
	if left.colour == nil || right.colour == nil {
		parts = []scalar{includes(n, left, right), includes(n, right, left)}
	} else {
		for i := range left.colour {
			parts = append(parts, comparison(left.colour[i], guardnet.Equal, right.colour[i]))
		}
	}
	equal := junction(0, parts)
	if n.Name == "inequality" {
		equal = negation(equal)
	}
	return scalarTerm(n, c.boolean, equal), nil
}

// lifted returns the part that t is in, if other is a part of t's sort: editors
// write "x is in this subclass" as an equality.
func lifted(t, other term) term {
	if len(t.colour) != 1 || len(other.colour) != 1 || other.shape[0].base != t.shape[0] {
		return t
	}
	return partOf(t.node, other.shape[0], t.colour[0])
}

func partOf(n *xmltree.Node, partition *sort, value scalar) term {
	return scalarTerm(n, partition, unary(value, func(b *binding, x int64) int64 {
		part, ok := partition.part[x]
		if !ok {
			b.fail(n.Errorf("%s is in no element of the partition %s", partition.base.spell(x), partition.name))
		}
		return part
	}))
}

func (c *compiler) partitionElementOf(n *xmltree.Node, args []term) (term, error) {
	declaration, err := lookUp(c.sorts, n, "refpartition", "partition")
	if err != nil {
		return term{}, err
	}
	if declaration.Name != "partition" {
		return term{}, n.Errorf("the sort %s is not a partition", nameOf(declaration))
	}
	partition := c.shapes[declaration][0]
	operands, err := scalars(n, args, partition.base, 1)
	if err != nil {
		return term{}, err
	}
	return partOf(n, partition, operands[0]), nil
}

// order compares numbers by value and constants by the order they are declared in.
func (c *compiler) order(n *xmltree.Node, args []term) (term, error) {
	if err := arity(n, args, 2); err != nil {
		return term{}, err
	}
	args = []term{lifted(args[0], args[1]), lifted(args[1], args[0])}
	operands, err := scalars(n, args, args[0].shape[0], 2)
	if err != nil {
		return term{}, err
	}
	op := guardnet.GreaterEqual
	switch n.Name {
	case "lessthan", "lt", "ltp":
		op = guardnet.Less
	case "lessthanorequal", "leq":
		op = guardnet.LessEqual
	case "greaterthan", "gt", "gtp":
		op = guardnet.Greater
	}
	return scalarTerm(n, c.boolean, comparison(operands[0], op, operands[1])), nil
}

// neighbour is the successor or predecessor. Every finite sort wraps round.
func neighbour(n *xmltree.Node, args []term) (term, error) {
	if err := arity(n, args, 1); err != nil {
		return term{}, err
	}
	of := args[0].shape[0]
	operand, err := args[0].scalar(of)
	if err != nil {
		return term{}, err
	}
	if !of.finite() {
		return term{}, n.Errorf("<%s> needs a finite sort, not %s", n.Name, of.name)
	}
	step := int64(1)
	if n.Name == "predecessor" {
		step = of.size() - 1
	}
	return scalarTerm(n, of, unary(operand, func(_ *binding, x int64) int64 { return of.first + (x-of.first+step)%of.size() })), nil
}

func (c *compiler) arithmetic(n *xmltree.Node, args []term) (term, error) {
	operands, err := scalars(n, args, c.integer, 2)
	if err != nil {
		return term{}, err
	}
	return scalarTerm(n, c.integer, func(b *binding) (int64, bool) {
		x, knownX := operands[0](b)
		y, knownY := operands[1](b)
		result, ok := calculate(n.Name, x, y)
		// On a partial binding the rest of the guard may yet rule the case out.
		if !ok && b.complete {
			b.fail(n.Errorf("<%s> of %d and %d has no value in 64-bit integers", n.Name, x, y))
		}
		return result, ok && knownX && knownY
	}), nil
}

// calculate divides as in mathematics: the remainder is never negative.
func calculate(operator string, x, y int64) (int64, bool) {
	switch operator {
	case "addition":
		return checked.Add(x, y)
	case "subtraction":
		return checked.MulAdd(x, -1, y)
	case "mult":
		return checked.Mul(x, y)
	}
	if y == 0 || x == math.MinInt64 || y == math.MinInt64 {
		return 0, false
	}
	quotient, remainder := x/y, x%y
	if remainder < 0 {
		quotient, remainder = quotient-y/max(y, -y), remainder+max(y, -y)
	}
	if operator == "div" {
		return quotient, true
	}
	return remainder, true
}
