package mcc

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/syntax"
	"github.com/symcheck/symcheck/internal/xmltree"
)

// maxSize bounds the unfolded places and transitions that a file's atoms name.
const maxSize = 20_000_000

func (r *reader) atom(text string, cond guardnet.Cond) *ctl.Formula {
	if r.atoms[text] == nil {
		r.atoms[text] = &ctl.Formula{Kind: ctl.Condition, Cond: cond, Text: text}
	}
	return r.atoms[text]
}

// expand returns what the children of n name, and how they are spelled.
func expand[ID any](r *reader, n *xmltree.Node, what string, table map[string][]ID) (ids []ID, names []string, err error) {
	if err := n.Allow(what); err != nil {
		return nil, nil, err
	}
	if len(n.Children) == 0 {
		return nil, nil, n.Errorf("<%s> names no <%s>", n.Name, what)
	}
	for _, child := range n.Children {
		found, ok := table[child.Text]
		if !ok {
			return nil, nil, child.Unknown(what, child.Text, slices.Sorted(maps.Keys(table)))
		}
		if r.size += len(found); r.size > maxSize {
			return nil, nil, child.Errorf("the formulas name more than %d unfolded places and transitions", maxSize)
		}
		ids, names = append(ids, found...), append(names, syntax.Quote(child.Text))
	}
	return ids, names, nil
}

func (r *reader) fireable(n *xmltree.Node) (*ctl.Formula, error) {
	transitions, names, err := expand(r, n, "transition", r.Transitions)
	if err != nil {
		return nil, err
	}
	text := "fireable(" + strings.Join(names, ", ") + ")"
	if known := r.atoms[text]; known != nil {
		r.size -= len(transitions)
		return known, nil
	}
	enabled := make([]guardnet.Cond, len(transitions))
	for i, t := range transitions {
		enabled[i] = r.Net.Ready(t)
	}
	return r.atom(text, guardnet.AnyOf(enabled...)), nil
}

func comparisonOf(element string) (guardnet.Op, bool) {
	// In the order of guardnet's comparisons.
	i := slices.Index([]string{"integer-lt", "integer-le", "integer-eq", "integer-ne", "integer-ge", "integer-gt"}, element)
	return guardnet.Op(i), i >= 0
}

func (r *reader) comparison(n *xmltree.Node, op guardnet.Op) (*ctl.Formula, error) {
	if err := n.Arity(2); err != nil {
		return nil, err
	}
	left, errLeft := r.integer(n.Children[0])
	right, errRight := r.integer(n.Children[1])
	if err := cmp.Or(errLeft, errRight); err != nil {
		return nil, err
	}
	sum, okSum := left.sum.Add(-1, right.sum)
	bound, okBound := guardnet.Sum{}.Add(-1, guardnet.Number(sum.Const))
	if !okSum || !okBound {
		return nil, overflow(n)
	}
	sum.Const = 0
	return r.atom(fmt.Sprintf("%s %v %s", left.text, op, right.text), guardnet.Comparison(sum, op, bound.Const)), nil
}

// integer is a linear expression with its spelling.
type integer struct {
	sum  guardnet.Sum
	text string
}

func (r *reader) integer(n *xmltree.Node) (integer, error) {
	switch n.Name {
	case "integer-constant":
		value, err := n.Integer(n.Text)
		return integer{guardnet.Number(value), fmt.Sprint(value)}, err
	case "tokens-count":
		places, names, err := expand(r, n, "place", r.Places)
		return integer{guardnet.Count(places...), strings.Join(names, " + ")}, err
	case "integer-sum", "integer-difference", "integer-product":
		return r.arithmetic(n)
	}
	return integer{}, n.Unsupported()
}

func (r *reader) arithmetic(n *xmltree.Node) (integer, error) {
	if len(n.Children) < 2 {
		return integer{}, n.Arity(2)
	}
	var total guardnet.Sum
	var text strings.Builder
	for i, child := range n.Children {
		operand, err := r.integer(child)
		if err != nil {
			return integer{}, err
		}
		sign, ok := "", true
		switch {
		case i == 0:
			total = operand.sum
		case n.Name == "integer-sum":
			sign = " + "
			total, ok = total.Add(1, operand.sum)
		case n.Name == "integer-difference":
			sign = " - "
			total, ok = total.Add(-1, operand.sum)
		case len(total.Places) > 0 && len(operand.sum.Places) > 0:
			return integer{}, n.Errorf("an <integer-product> of two counts of tokens is not supported")
		case len(total.Places) > 0:
			sign = " * "
			total, ok = guardnet.Sum{}.Add(operand.sum.Const, total)
		default:
			sign = " * "
			total, ok = guardnet.Sum{}.Add(total.Const, operand.sum)
		}
		if !ok {
			return integer{}, overflow(n)
		}
		if len(child.Children) > 1 && n.Name != "integer-sum" {
			operand.text = "(" + operand.text + ")"
		}
		text.WriteString(sign + operand.text)
	}
	return integer{total, text.String()}, nil
}

func overflow(n *xmltree.Node) error {
	return n.Errorf("a number in <%s> does not fit in 64 bits", n.Name)
}
