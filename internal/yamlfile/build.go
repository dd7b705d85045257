package yamlfile

import (
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/symcheck/symcheck/internal/source"
)

// builder turns the library's tree into ours.
type builder struct {
	file    *source.File
	errs    source.List
	anchors map[*yaml.Node]*anchor
	// size and deepest describe the tree so far as if aliases were copies.
	size, deepest int
	aliased       int
	stopped       bool
}

// anchor is a finished value that aliases may share.
type anchor struct {
	node         *Node
	size, height int
}

func (b *builder) build(y *yaml.Node, depth int) *Node {
	n := &Node{Pos: position(b.file, y), Flow: y.Style&yaml.FlowStyle != 0}
	if y.Kind == yaml.AliasNode {
		return b.alias(y, n, depth)
	}
	if !b.fits(n.Pos, depth) {
		return n
	}
	size, deepest := b.size, b.deepest
	b.size, b.deepest = size+1+len(y.Value), depth
	switch y.Kind {
	case yaml.SequenceNode:
		n.Kind, n.Items = List, make([]*Node, len(y.Content))
		for i, item := range y.Content {
			n.Items[i] = b.build(item, depth+1)
		}
	case yaml.MappingNode:
		b.mapping(y, n, depth)
	default:
		b.scalar(y, n)
	}
	if y.Anchor != "" {
		b.anchors[y] = &anchor{n, b.size - size, b.deepest - depth}
	}
	b.deepest = max(b.deepest, deepest)
	return n
}

func (b *builder) fits(pos source.Pos, depth int) bool {
	if depth > MaxDepth && !b.stopped {
		b.stopped = true
		b.errs.Add(tooDeep(pos))
	}
	return !b.stopped
}

func tooDeep(pos source.Pos) *source.Error {
	return source.Errorf(pos, "lists and mappings are nested deeper than the limit of %d", MaxDepth)
}

func (b *builder) alias(y *yaml.Node, null *Node, depth int) *Node {
	a := b.anchors[y.Alias]
	switch {
	case b.stopped:
	case a == nil:
		b.errs.Errorf(null.Pos, "the alias *%s is inside the value that it stands for", y.Value)
	case b.aliased+a.size > MaxAliased:
		b.errs.Errorf(null.Pos, "aliases expand to more than the limit of %d MiB", MaxAliased>>20)
	case b.fits(null.Pos, depth+a.height):
		b.size += a.size
		b.aliased += a.size
		b.deepest = max(b.deepest, depth+a.height)
		return a.node
	}
	b.stopped = true
	return null
}

func (b *builder) scalar(y *yaml.Node, n *Node) {
	n.Text = unmask(y.Value)
	n.Quoted = y.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) != 0
	if y.Tag != "!!null" {
		n.Kind = Scalar
	}
	if y.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0 {
		n.Text = strings.TrimSpace(n.Text)
		if n.Text != "" {
			n.Pos.Line, n.Pos.Column = n.Pos.Line+1, 1
		}
	}
}

func (b *builder) mapping(y *yaml.Node, n *Node, depth int) {
	n.Kind = Map
	seen := make(map[string]*Node, len(y.Content)/2)
	var merged []*Node
	for i := 0; i+1 < len(y.Content) && !b.stopped; i += 2 {
		key, value := b.build(y.Content[i], depth+1), b.build(y.Content[i+1], depth+1)
		switch first := seen[key.Text]; {
		case b.stopped:
		case key.Kind == List || key.Kind == Map:
			b.errs.Errorf(key.Pos, "a key must be a name, not %s", key.Describe())
		case y.Content[i].Tag == "!!merge":
			merged = append(merged, value.Elements()...)
		case first != nil:
			b.errs.Errorf(key.Pos, "duplicate key %q, first given on line %d", key.Text, first.Pos.Line).
				WithFix("rename one of the two, or join them into one")
		default:
			key.Kind = Scalar
			seen[key.Text] = key
			n.Entries = append(n.Entries, Entry{key, value})
		}
	}
	for _, base := range merged {
		if base.Kind != Map {
			b.errs.Errorf(base.Pos, "<< merges mappings, not %s", base.Describe())
		}
		for _, e := range base.Entries {
			if seen[e.Key.Text] == nil {
				seen[e.Key.Text] = e.Key
				n.Entries = append(n.Entries, e)
			}
		}
	}
}
