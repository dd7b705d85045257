// Package yamlfile reads YAML into a tree that knows its positions. It is the
// only package that sees the YAML library. It expands aliases and merge keys
// within limits, refuses duplicate keys, and keeps YAML from damaging formulas.
package yamlfile

import (
	"errors"
	"io"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/symcheck/symcheck/internal/source"
)

// The limits on a YAML file.
const (
	// MaxSize bounds the file, in bytes.
	MaxSize = 16 << 20
	// MaxSeparators bounds the values, which take far more memory than their
	// text. They are counted before parsing, by the marks that introduce them.
	MaxSeparators = 2_000_000
	// MaxDepth bounds the nesting of lists and mappings.
	MaxDepth = 100
	// MaxAliased bounds what aliases add: one for each value, and its length.
	MaxAliased = 4 << 20
)

// Kind says what a Node is.
type Kind uint8

const (
	// Null is a missing value, or null or ~ without quotes.
	Null Kind = iota
	// Scalar is any single value. Numbers and booleans are left as text.
	Scalar
	// List is a sequence.
	List
	// Map is a mapping, whose keys are distinct scalars.
	Map
)

// Node is a value in a YAML file. An alias shares the Node of its anchor.
type Node struct {
	Kind Kind
	// Quoted reports that a Scalar was written in quotes.
	Quoted bool
	// Flow reports that a List or a Map was written in brackets or braces.
	Flow bool
	Pos  source.Pos
	// Text is a Scalar, or the spelling of a Null.
	Text    string
	Items   []*Node
	Entries []Entry
}

// Entry is a key of a Map with its value.
type Entry struct{ Key, Value *Node }

// Get returns the value of a key, or nil if n is not a Map that has it.
func (n *Node) Get(key string) *Node {
	if n != nil {
		for _, e := range n.Entries {
			if e.Key.Text == key {
				return e.Value
			}
		}
	}
	return nil
}

// Elements returns the items of a List, nothing for nil or a Null, and else n
// alone: wherever a list is allowed, so is a single value.
func (n *Node) Elements() []*Node {
	switch {
	case n == nil || n.Kind == Null:
		return nil
	case n.Kind == List:
		return n.Items
	}
	return []*Node{n}
}

// Parse reads the one document of a file. With mistakes that leave the tree
// usable, such as a duplicate key, it returns both the tree and an error.
func Parse(file *source.File) (*Node, error) {
	if len(file.Text) > MaxSize {
		return nil, source.TooLarge(file.Name, MaxSize)
	}
	if separators(file.Text) > MaxSeparators {
		return nil, source.Errorf(source.Pos{File: file}, "the file has more than the limit of %d million values", MaxSeparators/1_000_000)
	}
	text, err := untab(file, mask(fromJSON(file.Text)))
	if err != nil {
		return nil, err
	}
	documents, refusal := decode(file, text)
	switch {
	case refusal != nil:
		return nil, refusal.explain()
	case len(documents) == 0:
		return nil, source.Errorf(file.At(0), "the file is empty").
			WithFix("start from a bundled model: symcheck models semaphore")
	case len(documents) > 1:
		return nil, source.Errorf(position(file, documents[1]), "a second YAML document starts here").
			WithFix("keep one model in each file, or delete the --- above")
	}
	b := builder{file: file, anchors: map[*yaml.Node]*anchor{}}
	root := b.build(documents[0], 0)
	if b.stopped {
		root = nil
	}
	return root, b.errs.Err()
}

func separators(text string) (count int) {
	for _, mark := range [...]string{",", ":", "[", "{", "?", "- ", "-\t", "-\n"} {
		count += strings.Count(text, mark)
	}
	return count
}

// decode returns the documents that are not empty, or the first two of them.
func decode(file *source.File, text string) ([]*yaml.Node, *syntaxError) {
	decoder := yaml.NewDecoder(strings.NewReader(text))
	var documents []*yaml.Node
	for len(documents) < 2 {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, locate(file, decoder, err)
		}
		if root := document.Content[0]; root.Tag != "!!null" {
			documents = append(documents, root)
		}
	}
	return documents, nil
}

func position(file *source.File, y *yaml.Node) source.Pos {
	return source.Pos{File: file, Line: y.Line, Column: y.Column}
}
