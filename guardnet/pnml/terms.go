package pnml

import (
	"slices"

	"github.com/symcheck/symcheck/internal/xmltree"
)

// term is a compiled term: one colour, or a multiset of them.
type term struct {
	node  *xmltree.Node
	shape shape
	// colour holds the components, and is nil for a multiset.
	colour []scalar
	items  multiset
}

// scalar evaluates to a value, or to false if that depends on a variable that
// is not bound yet.
type scalar func(*binding) (int64, bool)

// binding gives values to the first variables of a transition. It also keeps
// the account of the work done, and the first mistake met.
type binding struct {
	values   []int64
	complete bool
	work     int64
	err      error
}

func (b *binding) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// spend counts work, and reports whether to go on.
func (b *binding) spend(n *xmltree.Node, work int) bool {
	if b.work += int64(work); b.work > maxWork && b.err == nil {
		b.err = tooLarge(n, maxWork, "steps of unfolding")
	}
	return b.err == nil
}

// compiler compiles the terms of a net, a transition at a time.
type compiler struct {
	*signature
	// slots has the sort of each component of the transition's variables, in
	// the order of first use, and firstSlot finds a variable among them.
	slots     shape
	firstSlot map[*xmltree.Node]int
	terms     int
}

// scope is a use of a named operator: its arguments, and the scope they are in.
type scope struct {
	arguments map[string]*xmltree.Node
	outer     *scope
	depth     int
}

const maxCallDepth = 100

// compile compiles a term. The hint, if any, starts with the sorts expected.
func (c *compiler) compile(n *xmltree.Node, in *scope, hint shape) (term, error) {
	if c.terms++; c.terms > maxTerms {
		return term{}, tooLarge(n, maxTerms, "terms")
	}
	if c.nesting >= maxNesting {
		return term{}, n.Errorf("terms are nested more than %d deep", maxNesting)
	}
	c.nesting++
	defer func() { c.nesting-- }()
	switch n.Name {
	case "variable":
		return c.variable(n, in, hint)
	case "useroperator":
		if operator := c.operators[n.Attr("declaration")]; operator != nil {
			return c.call(n, operator, in, hint)
		}
		fallthrough
	case "dotconstant", "booleanconstant", "numberconstant", "finiteintrangeconstant":
		value, err := c.literal(n)
		if err != nil {
			return term{}, err
		}
		if base := value.sort.base; base != nil && len(hint) > 0 && hint[0] == base {
			return members(n, value), c.list(n, int64(len(value.sort.part)))
		}
		return value.term(n), nil
	case "all", "empty":
		return c.wholeSort(n)
	}
	operator := c.operator(n.Name)
	if operator == nil {
		return term{}, n.Unsupported()
	}
	args, err := c.operands(n, in, hint)
	if err != nil {
		return term{}, err
	}
	return operator(n, args)
}

// operator returns what compiles an element from its operands, or nil.
func (c *compiler) operator(name string) func(*xmltree.Node, []term) (term, error) {
	switch name {
	case "tuple":
		return c.tuple
	case "numberof", "scalarproduct":
		return c.scale
	case "add", "subtract":
		return combine
	case "cardinality", "cardinalityof", "contains":
		return c.measure
	case "and", "or", "not", "imply":
		return c.logic
	case "equality", "inequality":
		return c.equality
	case "lessthan", "lessthanorequal", "greaterthan", "greaterthanorequal", "lt", "leq", "gt", "geq", "ltp", "gtp":
		return c.order
	case "successor", "predecessor":
		return neighbour
	case "partitionelementof":
		return c.partitionElementOf
	case "addition", "subtraction", "mult", "div", "mod":
		return c.arithmetic
	}
	return nil
}

func subterms(n *xmltree.Node) ([]*xmltree.Node, error) {
	nodes := make([]*xmltree.Node, len(n.Children))
	for i, child := range n.Children {
		nodes[i] = child
		if child.Name == "subterm" {
			var err error
			if nodes[i], err = child.Only(); err != nil {
				return nil, err
			}
		}
	}
	return nodes, nil
}

func (c *compiler) operands(n *xmltree.Node, in *scope, hint shape) ([]term, error) {
	nodes, err := subterms(n)
	if err != nil {
		return nil, err
	}
	args := make([]term, len(nodes))
	for i, node := range nodes {
		if args[i], err = c.compile(node, in, hint); err != nil {
			return nil, err
		}
		switch n.Name {
		case "tuple":
			hint = hint[min(len(hint), len(args[i].shape)):]
		case "contains":
			hint = args[i].shape
		}
	}
	return args, nil
}

func (c *compiler) variable(n *xmltree.Node, in *scope, hint shape) (term, error) {
	if in != nil {
		if argument := in.arguments[n.Attr("refvariable")]; argument != nil {
			return c.compile(argument, in.outer, hint)
		}
	}
	declaration, err := lookUp(c.variables, n, "refvariable", "variable")
	if err != nil {
		return term{}, err
	}
	sorts, err := c.shapeWithin(declaration)
	if err != nil {
		return term{}, err
	}
	first, used := c.firstSlot[declaration]
	if !used {
		first = len(c.slots)
		c.firstSlot[declaration], c.slots = first, append(c.slots, sorts...)
	}
	if len(c.slots) > maxVariables {
		return term{}, tooLarge(n, maxVariables, "variables in a transition")
	}
	t := term{node: n, shape: sorts}
	for i, leaf := range sorts {
		if !leaf.finite() {
			return term{}, n.Errorf("the variable %s is of an infinite sort, and cannot be unfolded", nameOf(declaration)).
				WithFix("use a <finiteintrange>")
		}
		t.colour = append(t.colour, func(b *binding) (int64, bool) {
			if b.work++; first+i >= len(b.values) {
				return 0, false
			}
			return b.values[first+i], true
		})
	}
	return t, nil
}

// call compiles the body of a named operator in place of its use.
func (c *compiler) call(n, operator *xmltree.Node, in *scope, hint shape) (term, error) {
	inner := &scope{arguments: map[string]*xmltree.Node{}, outer: in}
	if in != nil {
		inner.depth = in.depth + 1
	}
	if inner.depth > maxCallDepth {
		return term{}, n.Errorf("the operator %s is recursive, or operators are nested more than %d deep", nameOf(operator), maxCallDepth)
	}
	var parameters []*xmltree.Node
	if list := operator.Child("parameter"); list != nil {
		parameters = list.Children
	}
	args, err := subterms(n)
	if err != nil {
		return term{}, err
	}
	if len(args) != len(parameters) {
		return term{}, n.Errorf("the operator %s takes %d arguments, not %d", nameOf(operator), len(parameters), len(args))
	}
	for i, parameter := range parameters {
		inner.arguments[parameter.Attr("id")] = args[i]
	}
	definition := operator.Child("def")
	if definition == nil {
		return term{}, operator.Errorf("<namedoperator> has no <def>")
	}
	body, err := definition.Only()
	if err != nil {
		return term{}, err
	}
	return c.compile(body, inner, hint)
}

// tuple builds a colour or, if some operand is a multiset, their product.
func (c *compiler) tuple(n *xmltree.Node, args []term) (term, error) {
	if len(args) == 0 {
		return constant{c.dot, 0}.term(n), nil
	}
	t := term{node: n}
	for _, arg := range args {
		t.shape, t.colour = append(t.shape, arg.shape...), append(t.colour, arg.colour...)
	}
	if len(t.shape) > maxComponents {
		return term{}, tooLarge(n, maxComponents, "components in a product")
	}
	if slices.ContainsFunc(args, func(arg term) bool { return arg.colour == nil }) {
		t.colour, t.items = nil, product(n, args)
	}
	return t, nil
}

func (c constant) term(n *xmltree.Node) term {
	return scalarTerm(n, c.sort, func(b *binding) (int64, bool) {
		b.work++
		return c.value, true
	})
}

func scalarTerm(n *xmltree.Node, of *sort, value scalar) term {
	return term{node: n, shape: shape{of}, colour: []scalar{value}}
}

// scalar returns t as one value that matches the given sort.
func (t term) scalar(want *sort) (scalar, error) {
	if !t.shape.matches(shape{want}) {
		return nil, mismatch(t.node, t.shape, shape{want})
	}
	if t.colour == nil {
		return nil, t.node.Errorf("this <%s> is a multiset, where one value is needed", t.node.Name)
	}
	return t.colour[0], nil
}

// scalars returns the operands of n as values of one sort. There must be count
// of them or, if that is 0, at least one.
func scalars(n *xmltree.Node, args []term, want *sort, count int) ([]scalar, error) {
	if err := arity(n, args, count); err != nil {
		return nil, err
	}
	values := make([]scalar, len(args))
	for i, arg := range args {
		var err error
		if values[i], err = arg.scalar(want); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func arity(n *xmltree.Node, args []term, count int) error {
	if len(args) == 0 {
		return n.Errorf("<%s> has no <subterm>", n.Name)
	}
	if count != 0 && len(args) != count {
		return n.Errorf("<%s> takes %d subterms, not %d", n.Name, count, len(args))
	}
	return nil
}
