package pnml

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/symcheck/symcheck/internal/xmltree"
)

// constant is a named value of an enumeration or a partition.
type constant struct {
	sort  *sort
	value int64
}

// signature holds a net's declarations.
type signature struct {
	dot, boolean, integer       *sort
	sorts, variables, operators map[string]*xmltree.Node
	constants                   map[string]constant
	// shapes remembers each sort that was read, and holds nil while it is.
	shapes map[*xmltree.Node]shape
	// listed counts the values in all the colours listed so far.
	listed int64
	// nesting counts the sorts and terms that are being read.
	nesting int
}

func readSignature(labels []*xmltree.Node) (*signature, error) {
	s := &signature{
		dot: enumeration("dot", "dot"), boolean: enumeration("bool", "false", "true"),
		integer: &sort{name: "integer", first: math.MinInt64, last: math.MaxInt64},
		sorts:   map[string]*xmltree.Node{}, variables: map[string]*xmltree.Node{}, operators: map[string]*xmltree.Node{},
		constants: map[string]constant{}, shapes: map[*xmltree.Node]shape{},
	}
	var named, partitions []*xmltree.Node
	for _, label := range labels {
		if inner := label.Child("structure"); inner == nil || len(inner.Children) == 0 {
			continue
		}
		list, err := structure(label)
		if err != nil {
			return nil, err
		}
		for _, n := range list.Children {
			switch n.Name {
			case "namedsort":
				named, err = append(named, n), declare(s.sorts, n, n)
			case "partition":
				partitions, err = append(partitions, n), declare(s.sorts, n, n)
			case "variabledecl":
				err = declare(s.variables, n, n)
			case "namedoperator":
				err = declare(s.operators, n, n)
			default:
				err = n.Unsupported()
			}
			if err != nil {
				return nil, err
			}
		}
	}
	// Reading a sort declares its constants, which any term may use.
	for _, n := range append(named, partitions...) {
		if _, err := s.shape(n, ""); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// shape reads a sort. The name is for one that has none of its own.
func (s *signature) shape(n *xmltree.Node, name string) (shape, error) {
	known, seen := s.shapes[n]
	if seen && known == nil {
		return nil, n.Errorf("the sort %q is defined by itself", nameOf(n))
	}
	if seen {
		return known, nil
	}
	if s.nesting >= maxNesting {
		return nil, n.Errorf("sorts are nested more than %d deep", maxNesting)
	}
	s.shapes[n] = nil
	s.nesting++
	result, err := s.readShape(n, cmp.Or(name, n.Name))
	s.nesting--
	s.shapes[n] = result
	return result, err
}

// shapeWithin reads the sort that is the only child of n.
func (s *signature) shapeWithin(n *xmltree.Node) (shape, error) {
	inner, err := n.Only()
	if err != nil {
		return nil, err
	}
	return s.shape(inner, nameOf(n))
}

func (s *signature) readShape(n *xmltree.Node, name string) (shape, error) {
	switch n.Name {
	case "dot":
		return shape{s.dot}, nil
	case "bool":
		return shape{s.boolean}, nil
	case "integer", "natural", "positive":
		return shape{s.integer}, nil
	case "namedsort":
		return s.shapeWithin(n)
	case "usersort":
		declaration, err := lookUp(s.sorts, n, "declaration", "sort")
		if err != nil {
			return nil, err
		}
		return s.shape(declaration, "")
	case "finiteenumeration", "cyclicenumeration":
		leaf, err := s.enumerate(n, name, n.Children, "feconstant")
		return shape{leaf}, err
	case "finiteintrange":
		return intRange(n, name)
	case "productsort":
		return s.product(n)
	case "partition":
		return s.partition(n)
	}
	return nil, n.Unsupported()
}

func (s *signature) enumerate(n *xmltree.Node, name string, elements []*xmltree.Node, kind string) (*sort, error) {
	if len(elements) == 0 {
		return nil, n.Errorf("<%s> has no <%s>", n.Name, kind)
	}
	leaf := enumeration(name, make([]string, len(elements))...)
	for i, element := range elements {
		if element.Name != kind {
			return nil, element.Unsupported()
		}
		leaf.names[i] = nameOf(element)
		if err := declare(s.constants, element, constant{leaf, int64(i)}); err != nil {
			return nil, err
		}
	}
	return leaf, nil
}

func intRange(n *xmltree.Node, name string) (shape, error) {
	first, errFirst := n.Integer(n.Attr("start"))
	last, errLast := n.Integer(n.Attr("end"))
	if err := cmp.Or(errFirst, errLast); err != nil {
		return nil, err
	}
	if first > last {
		return nil, n.Errorf("the range from %d to %d is empty", first, last)
	}
	if first < math.MinInt32 || last > math.MaxInt32 {
		return nil, n.Errorf("the ends of a range must fit in 32 bits")
	}
	return shape{{name: name, first: first, last: last}}, nil
}

func (s *signature) product(n *xmltree.Node) (shape, error) {
	var product shape
	for _, child := range n.Children {
		factor, err := s.shape(child, "")
		if err != nil {
			return nil, err
		}
		if product = append(product, factor...); len(product) > maxComponents {
			return nil, tooLarge(n, maxComponents, "components in a product")
		}
	}
	if product == nil {
		return shape{s.dot}, nil
	}
	return product, nil
}

// partition reads a sort whose values are sets of another sort's.
func (s *signature) partition(n *xmltree.Node) (shape, error) {
	if len(n.Children) == 0 {
		return nil, n.Errorf("<partition> names no sort")
	}
	base, err := s.shape(n.Children[0], "")
	if err != nil {
		return nil, err
	}
	if len(base) != 1 {
		return nil, n.Errorf("a <partition> of a product is not supported")
	}
	leaf, err := s.enumerate(n, nameOf(n), n.Children[1:], "partitionelement")
	if err != nil {
		return nil, err
	}
	leaf.base, leaf.part = base[0], map[int64]int64{}
	for i, element := range n.Children[1:] {
		for _, member := range element.Children {
			value, err := s.member(member, leaf.base)
			if err != nil {
				return nil, err
			}
			if _, taken := leaf.part[value]; taken {
				return nil, member.Errorf("%s is twice in the partition %s", leaf.base.spell(value), leaf.name)
			}
			leaf.part[value] = int64(i)
		}
	}
	return shape{leaf}, nil
}

func (s *signature) member(n *xmltree.Node, base *sort) (int64, error) {
	c, err := s.literal(n)
	if err == nil && !(shape{base}).matches(shape{c.sort}) {
		err = mismatch(n, shape{c.sort}, shape{base})
	}
	return c.value, err
}

// literal reads a constant of any sort.
func (s *signature) literal(n *xmltree.Node) (constant, error) {
	switch n.Name {
	case "dotconstant":
		return constant{s.dot, 0}, nil
	case "useroperator":
		return lookUp(s.constants, n, "declaration", "constant")
	case "booleanconstant":
		value, err := strconv.ParseBool(n.Attr("value"))
		if err != nil {
			return constant{}, n.Errorf("%q is neither true nor false", n.Attr("value"))
		}
		return constant{s.boolean, bit(value)}, nil
	case "numberconstant":
		value, err := n.Integer(n.Attr("value"))
		return constant{s.integer, value}, err
	case "finiteintrangeconstant":
		value, errValue := n.Integer(n.Attr("value"))
		within, errSort := s.shapeWithin(n)
		if err := cmp.Or(errValue, errSort); err != nil {
			return constant{}, err
		}
		if len(within) != 1 || !within[0].numeric() || value < within[0].first || value > within[0].last {
			return constant{}, n.Errorf("%d is not in its range", value)
		}
		return constant{within[0], value}, nil
	}
	return constant{}, n.Unsupported()
}

// coloursOf lists every colour in order of index. Errors point at n.
func (s *signature) coloursOf(n *xmltree.Node, of shape) ([][]int64, error) {
	count := int64(1)
	for _, leaf := range of {
		if !leaf.finite() {
			return nil, n.Errorf("the sort %s is infinite, and cannot be unfolded", leaf.name).WithFix("use a <finiteintrange>")
		}
		if count *= min(leaf.size(), maxColours+1); count > maxColours {
			return nil, tooLarge(n, maxColours, "colours in one sort")
		}
	}
	if err := s.list(n, count*int64(len(of))); err != nil {
		return nil, err
	}
	colours := make([][]int64, count)
	for index := range colours {
		colour, rest := make([]int64, len(of)), int64(index)
		for i, leaf := range slices.Backward(of) {
			colour[i], rest = leaf.first+rest%leaf.size(), rest/leaf.size()
		}
		colours[index] = colour
	}
	return colours, nil
}

// list accounts for values that are about to be listed.
func (s *signature) list(n *xmltree.Node, values int64) error {
	if s.listed += values; s.listed > maxArcs {
		return tooLarge(n, maxArcs, "components in the colours of all places and <all> terms")
	}
	return nil
}

func nameOf(declaration *xmltree.Node) string {
	return cmp.Or(declaration.Attr("name"), declaration.Attr("id"))
}

func mismatch(n *xmltree.Node, got, want shape) error {
	return n.Errorf("this <%s> is of sort %v, where %v is needed", n.Name, got, want)
}

func bit(b bool) int64 {
	if b {
		return 1
	}
	return 0
}
