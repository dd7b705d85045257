package xmltree

import (
	"encoding/xml"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/symcheck/symcheck/internal/source"
)

// Node is an element.
type Node struct {
	Name string
	// Text is the text directly inside the element, without space around it.
	Text     string
	Children []*Node

	attrs  []xml.Attr
	file   *source.File
	offset int
}

// Pos returns where the element starts.
func (n *Node) Pos() source.Pos { return n.file.At(n.offset) }

// Errorf returns a mistake at the element.
func (n *Node) Errorf(format string, args ...any) *source.Error {
	return source.Errorf(n.Pos(), format, args...)
}

// Unsupported refuses the element by name.
func (n *Node) Unsupported() error { return n.Errorf("<%s> is not supported here", n.Name) }

// Unknown reports that the element refers to something that is not declared.
func (n *Node) Unknown(what, id string, known []string) error {
	return n.Errorf("there is no %s with the id %q", what, id).Suggest(id, known)
}

// Attr returns the value of an attribute, or "".
func (n *Node) Attr(name string) string {
	for _, attr := range n.attrs {
		if attr.Name == (xml.Name{Local: name}) {
			return strings.TrimSpace(attr.Value)
		}
	}
	return ""
}

// Child returns the first child of that name, or nil.
func (n *Node) Child(name string) *Node {
	for _, child := range n.Children {
		if child.Name == name {
			return child
		}
	}
	return nil
}

// Only returns the one child of the element.
func (n *Node) Only() (*Node, error) {
	if err := n.Arity(1); err != nil {
		return nil, err
	}
	return n.Children[0], nil
}

// Arity checks the number of children.
func (n *Node) Arity(count int) error {
	if len(n.Children) != count {
		return n.Errorf("<%s> holds %d elements, and should hold %d", n.Name, len(n.Children), count)
	}
	return nil
}

// Allow refuses a child that has none of the given names.
func (n *Node) Allow(names ...string) error {
	for _, child := range n.Children {
		if !slices.Contains(names, child.Name) {
			return child.Errorf("<%s> is not supported in <%s>", child.Name, n.Name).Suggest(child.Name, names)
		}
	}
	return nil
}

// AllowAttrs refuses an attribute, outside every namespace, that has none of
// the given names.
func (n *Node) AllowAttrs(names ...string) error {
	for _, attr := range n.attrs {
		if attr.Name.Space == "" && attr.Name.Local != "xmlns" && !slices.Contains(names, attr.Name.Local) {
			return n.Errorf("the attribute %s of <%s> is not supported", attr.Name.Local, n.Name).Suggest(attr.Name.Local, names)
		}
	}
	return nil
}

// Single refuses a second child of any one of the given names.
func (n *Node) Single(names ...string) error {
	for _, name := range names {
		first := n.Child(name)
		for _, child := range n.Children {
			if child.Name == name && child != first {
				return child.Errorf("<%s> has a second <%s>", n.Name, name).WithFix("keep one")
			}
		}
	}
	return nil
}

// Integer reads a number that the element holds, in its text or an attribute.
func (n *Node) Integer(text string) (int64, error) {
	value, err := strconv.ParseInt(text, 10, 64)
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		return 0, n.Errorf("<%s> needs a whole number, not %q", n.Name, text)
	case err != nil || value > source.MaxNumber || value < -source.MaxNumber:
		return 0, source.NumberTooLarge(n.Pos())
	}
	return value, nil
}

const maxAttrs = 100

// checkAttrs refuses a repeated attribute, which encoding/xml lets through.
func (n *Node) checkAttrs() error {
	if len(n.attrs) > maxAttrs {
		return n.Errorf("<%s> has more than %d attributes", n.Name, maxAttrs)
	}
	for i, attr := range n.attrs {
		if slices.ContainsFunc(n.attrs[:i], func(earlier xml.Attr) bool { return earlier.Name == attr.Name }) {
			return n.Errorf("<%s> has the attribute %s twice", n.Name, attr.Name.Local)
		}
	}
	return nil
}
