// Package pnml reads the Petri Net Markup Language (ISO/IEC 15909-2):
// place/transition nets, and symmetric nets by unfolding them.
package pnml

import (
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/xmltree"
)

// The limits on a net once it is unfolded.
const (
	maxPlaces      = 2_000_000
	maxTransitions = 2_000_000
	maxArcs        = 20_000_000
	// maxColours bounds the value of any one term.
	maxColours = maxPlaces
	// maxTerms bounds the terms of a net with its named operators written out.
	maxTerms = 5_000_000
	// maxVariables bounds the variables of a transition, by their components.
	maxVariables = 1000
	// maxComponents bounds the sorts in a product.
	maxComponents = 64
	// maxNesting bounds sorts and terms, through the names that they use too.
	maxNesting = xmltree.MaxDepth
	// maxWork bounds the terms evaluated, the bindings tried and the names made.
	maxWork = 300_000_000
)

// Document is a net with the ids that its file uses.
type Document struct {
	// Net has shared places only. A coloured place is a Group of one place for
	// each colour, and a coloured transition gives one for each binding.
	Net *guardnet.Net
	// Places and Transitions say what each id became, and each name that is no id.
	Places      map[string][]guardnet.PlaceID
	Transitions map[string][]guardnet.TransitionID
}

// Read reads a file's contents. The name is for messages.
func Read(name string, data []byte) (*Document, error) {
	root, err := xmltree.Parse(name, data, "graphics", "toolspecific")
	if err != nil {
		return nil, err
	}
	drawn, err := readDrawing(root)
	if err != nil {
		return nil, err
	}
	return unfold(drawn)
}
