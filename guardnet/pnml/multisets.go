package pnml

import (
	"cmp"
	"slices"

	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/xmltree"
)

// item is some tokens of one colour. The colour is never changed.
type item struct {
	colour []int64
	count  int64
}

// multiset evaluates, under a complete binding, to a fresh list in which a
// colour may repeat.
type multiset func(*binding) []item

// multiset returns t as a multiset: a colour is one token.
func (t term) multiset() multiset {
	if t.colour == nil {
		return t.items
	}
	return func(b *binding) []item {
		colour := make([]int64, len(t.colour))
		for i, component := range t.colour {
			colour[i], _ = component(b)
		}
		return []item{{colour, 1}}
	}
}

// oneEach is the multiset of the given colours.
func oneEach(n *xmltree.Node, of shape, colours [][]int64) term {
	return term{node: n, shape: of, items: func(b *binding) []item {
		if !b.spend(n, 1+itemWork*len(colours)) {
			return nil
		}
		items := make([]item, len(colours))
		for i, colour := range colours {
			items[i] = item{colour, 1}
		}
		return items
	}}
}

// itemWork is what an item costs to build and sort, in evaluations of a variable.
const itemWork = 4

func (c *compiler) wholeSort(n *xmltree.Node) (term, error) {
	of, err := c.shapeWithin(n)
	if err != nil || n.Name == "empty" {
		return oneEach(n, of, nil), err
	}
	colours, err := c.coloursOf(n, of)
	return oneEach(n, of, colours), err
}

// members is an element of a partition used as the set of its constants.
func members(n *xmltree.Node, element constant) term {
	var colours [][]int64
	for value, part := range element.sort.part {
		if part == element.value {
			colours = append(colours, []int64{value})
		}
	}
	slices.SortFunc(colours, slices.Compare)
	return oneEach(n, shape{element.sort.base}, colours)
}

// fits checks a count that was computed with a report of overflow.
func (b *binding) fits(n *xmltree.Node, count int64, ok bool) int64 {
	if !ok {
		b.fail(n.Errorf("a number of tokens here does not fit in 64 bits"))
		return 0
	}
	return count
}

func (b *binding) plus(n *xmltree.Node, x, y int64) int64 {
	sum, ok := checked.Add(x, y)
	return b.fits(n, sum, ok)
}

func (b *binding) times(n *xmltree.Node, x, y int64) int64 {
	product, ok := checked.Mul(x, y)
	return b.fits(n, product, ok)
}

// room reports whether a multiset of the given size may be built.
func (b *binding) room(n *xmltree.Node, size int) bool {
	if size > maxColours {
		b.fail(tooLarge(n, maxColours, "colours in one term"))
	}
	return b.err == nil
}

func product(n *xmltree.Node, args []term) multiset {
	return func(b *binding) []item {
		items := []item{{nil, 1}}
		for _, arg := range args {
			factor := arg.multiset()(b)
			size := len(items) * len(factor)
			if !b.room(n, size) || !b.spend(n, size*itemWork*len(args)) {
				return nil
			}
			longer := make([]item, 0, size)
			for _, left := range items {
				for _, right := range factor {
					longer = append(longer, item{slices.Concat(left.colour, right.colour), b.times(n, left.count, right.count)})
				}
			}
			items = longer
		}
		return items
	}
}

// scale multiplies by a number. Editors leave out a factor of one, and list
// several colours after one factor.
func (c *compiler) scale(n *xmltree.Node, args []term) (term, error) {
	if len(args) < 2 {
		return combine(n, args)
	}
	factor, errFactor := args[0].scalar(c.integer)
	t, errSum := combine(n, args[1:])
	if err := cmp.Or(errFactor, errSum); err != nil {
		return term{}, err
	}
	return term{node: n, shape: t.shape, items: func(b *binding) []item {
		k, _ := factor(b)
		if k < 0 {
			b.fail(n.Errorf("the number of tokens %d is negative", k))
		}
		items := t.items(b)
		b.work += int64(len(items))
		for i := range items {
			items[i].count = b.times(n, k, items[i].count)
		}
		return items
	}}, nil
}

// combine adds multisets or, in a <subtract>, takes the later from the first.
func combine(n *xmltree.Node, args []term) (term, error) {
	if err := arity(n, args, 0); err != nil {
		return term{}, err
	}
	sets := make([]multiset, len(args))
	for i, arg := range args {
		if !arg.shape.matches(args[0].shape) {
			return term{}, mismatch(arg.node, arg.shape, args[0].shape)
		}
		sets[i] = arg.multiset()
	}
	return term{node: n, shape: args[0].shape, items: func(b *binding) []item {
		b.work++
		items := sets[0](b)
		for _, set := range sets[1:] {
			if n.Name == "subtract" {
				items = b.difference(n, items, set(b))
			} else if items = append(items, set(b)...); !b.room(n, len(items)) {
				return nil
			}
		}
		return items
	}}, nil
}

// merged sorts items and adds up those of one colour. None that is left is empty.
func (b *binding) merged(n *xmltree.Node, items []item) []item {
	if !b.spend(n, 1+len(items)) {
		return nil
	}
	slices.SortFunc(items, func(x, y item) int { return slices.Compare(x.colour, y.colour) })
	merged := items[:0]
	for _, it := range items {
		if last := len(merged) - 1; last >= 0 && slices.Equal(merged[last].colour, it.colour) {
			merged[last].count = b.plus(n, merged[last].count, it.count)
		} else {
			merged = append(merged, it)
		}
	}
	return slices.DeleteFunc(merged, func(it item) bool { return it.count <= 0 })
}

// difference subtracts colour by colour, and stops at none.
func (b *binding) difference(n *xmltree.Node, items, less []item) []item {
	for _, it := range less {
		items = append(items, item{it.colour, -it.count})
	}
	return b.merged(n, items)
}

// ofMultisets is a scalar that is known only under a complete binding.
func ofMultisets(value func(*binding) int64) scalar {
	return func(b *binding) (int64, bool) {
		if b.work++; !b.complete {
			return 0, false
		}
		return value(b), true
	}
}

func includes(n *xmltree.Node, whole, part term) scalar {
	return ofMultisets(func(b *binding) int64 {
		return bit(len(b.difference(n, part.multiset()(b), whole.multiset()(b))) == 0)
	})
}

// measure compiles the operators that take multisets and give one value.
func (c *compiler) measure(n *xmltree.Node, args []term) (term, error) {
	count := 2
	if n.Name == "cardinality" {
		count = 1
	}
	if err := arity(n, args, count); err != nil {
		return term{}, err
	}
	set, last := args[0], args[count-1]
	if !last.shape.matches(set.shape) {
		return term{}, mismatch(last.node, last.shape, set.shape)
	}
	if n.Name == "contains" {
		return scalarTerm(n, c.boolean, includes(n, set, last)), nil
	}
	if count == 2 && last.colour == nil {
		return term{}, last.node.Errorf("<cardinalityof> takes a multiset and then one colour")
	}
	return scalarTerm(n, c.integer, ofMultisets(func(b *binding) (total int64) {
		var wanted []int64
		if count == 2 {
			wanted = last.multiset()(b)[0].colour
		}
		for _, it := range set.multiset()(b) {
			if wanted == nil || slices.Equal(wanted, it.colour) {
				total = b.plus(n, total, it.count)
			}
		}
		return total
	})), nil
}
