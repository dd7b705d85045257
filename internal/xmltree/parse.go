// Package xmltree reads XML into a tree whose elements know where they are in
// the file. Namespaces are dropped, and no entity is ever expanded.
package xmltree

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/internal/source"
)

// MaxDepth bounds the nesting of elements.
const MaxDepth = 5000

// maxElements bounds the tree, which takes many times the room of its text.
const maxElements = 5_000_000

// Parse returns the root element of a file. It leaves out the elements named in
// skip, with all that is inside them.
func Parse(name string, data []byte, skip ...string) (*Node, error) {
	file, err := Decode(name, data)
	if err != nil {
		return nil, err
	}
	if strings.Count(file.Text, "</")+strings.Count(file.Text, "/>") > maxElements {
		return nil, source.Errorf(source.Pos{File: file}, "the file has more than the limit of %d elements", maxElements)
	}
	decoder := xml.NewDecoder(strings.NewReader(file.Text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	document := &Node{file: file}
	b := builder{open: []*Node{document}, skip: skip}
	for {
		offset := int(decoder.InputOffset())
		token, err := decoder.RawToken()
		if err == io.EOF {
			return b.finish()
		}
		if err != nil {
			return nil, malformed(file.At(int(decoder.InputOffset())), err)
		}
		if err := b.add(token, offset); err != nil {
			return nil, err
		}
	}
}

func malformed(pos source.Pos, err error) error {
	message := strings.TrimPrefix(err.Error(), "xml: ")
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		message = syntax.Msg
	}
	mistake := source.Errorf(pos, "this is not well-formed XML: %s", message)
	switch {
	case strings.Contains(message, "EOF"):
		mistake.Fix = "the file seems to be cut short"
	case strings.Contains(message, "entity"):
		mistake.Fix = "write & as &amp;, and spell out any entity that a DOCTYPE declares"
	}
	return mistake
}

// builder holds the elements that are open, under a node for the document.
type builder struct {
	open []*Node
	// texts holds the text so far of each open element, one after another.
	texts  []byte
	starts []int
	skip   []string
}

func (b *builder) add(token xml.Token, offset int) error {
	top := b.open[len(b.open)-1]
	switch token := token.(type) {
	case xml.StartElement:
		n := &Node{Name: token.Name.Local, attrs: token.Attr, file: top.file, offset: offset}
		if len(b.open) > MaxDepth {
			return n.Errorf("elements are nested more than %d deep", MaxDepth)
		}
		b.open, b.starts = append(b.open, n), append(b.starts, len(b.texts))
		return n.checkAttrs()
	case xml.CharData:
		if len(b.open) == 1 && len(bytes.TrimSpace(token)) > 0 {
			return source.Errorf(top.file.At(offset), "this is not XML: there is text outside every element")
		}
		b.texts = append(b.texts, token...)
	case xml.EndElement:
		if len(b.open) == 1 {
			return source.Errorf(top.file.At(offset), "</%s> closes nothing", token.Name.Local)
		}
		if token.Name.Local != top.Name {
			return source.Errorf(top.file.At(offset), "</%s> does not close the <%s> of line %d", token.Name.Local, top.Name, top.Pos().Line)
		}
		b.close(top)
	}
	return nil
}

func (b *builder) close(n *Node) {
	depth := len(b.starts) - 1
	n.Text = string(bytes.TrimSpace(b.texts[b.starts[depth]:]))
	b.texts, b.starts, b.open = b.texts[:b.starts[depth]], b.starts[:depth], b.open[:depth+1]
	if !slices.Contains(b.skip, n.Name) {
		b.open[depth].Children = append(b.open[depth].Children, n)
	}
}

func (b *builder) finish() (*Node, error) {
	top := b.open[len(b.open)-1]
	switch {
	case len(b.open) > 1:
		return nil, top.Errorf("<%s> is never closed", top.Name).WithFix("the file seems to be cut short")
	case len(top.Children) == 0:
		return nil, top.Errorf("the file is empty")
	case len(top.Children) > 1:
		return nil, top.Children[1].Errorf("<%s> comes after the end of the document", top.Children[1].Name)
	}
	return top.Children[0], nil
}
