package pnml

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/symcheck/symcheck/internal/xmltree"
)

// sort is a set of values, first to last, that is not a product.
type sort struct {
	name        string
	first, last int64
	// names spells the values. It is nil for numbers.
	names []string
	// base is the sort that a partition divides, and part maps its values.
	base *sort
	part map[int64]int64
}

// shape is a product with any nested products flattened. A colour holds one
// value for each of its sorts.
type shape []*sort

func (s *sort) numeric() bool { return s.names == nil }

func (s *sort) finite() bool { return s.last != math.MaxInt64 }

func (s *sort) size() int64 { return s.last - s.first + 1 }

func (s *sort) spell(value int64) string {
	if s.numeric() {
		return strconv.FormatInt(value, 10)
	}
	return s.names[value]
}

func enumeration(name string, names ...string) *sort {
	return &sort{name: name, last: int64(len(names)) - 1, names: names}
}

func (s shape) String() string {
	names := make([]string, len(s))
	for i, leaf := range s {
		names[i] = leaf.name
	}
	return strings.Join(names, " × ")
}

// matches reports whether colours of the two can be compared. All numbers can.
func (s shape) matches(other shape) bool {
	return slices.EqualFunc(s, other, func(a, b *sort) bool { return a == b || a.numeric() && b.numeric() })
}

// index returns the position of a colour, or false if a number is out of range.
func (s shape) index(colour []int64) (int64, bool) {
	var index int64
	for i, leaf := range s {
		if colour[i] < leaf.first || colour[i] > leaf.last {
			return 0, false
		}
		index = index*leaf.size() + colour[i] - leaf.first
	}
	return index, true
}

// suffix spells a colour as "_a_b", to go after a name.
func (s shape) suffix(colour []int64) string {
	var text strings.Builder
	for i, leaf := range s {
		text.WriteString("_" + leaf.spell(colour[i]))
	}
	return text.String()
}

func tooLarge(n *xmltree.Node, limit int, what string) error {
	return n.Errorf("the unfolded net is too large: the limit is %d %s", limit, what).WithFix("use smaller sorts")
}
