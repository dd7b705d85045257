package pnml

import (
	"cmp"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/internal/xmltree"
)

// drawing is a net as its file has it, with the pages flattened.
type drawing struct {
	net                       *xmltree.Node
	places, transitions, arcs []*xmltree.Node
	declarations              []*xmltree.Node
	// nodes holds the places, transitions and references by id.
	nodes map[string]*xmltree.Node
}

func readDrawing(root *xmltree.Node) (*drawing, error) {
	if root.Name != "pnml" {
		return nil, root.Errorf("the file starts with <%s>, not <pnml>", root.Name).
			WithFix("save the net as PNML; a contest formula file goes after --properties")
	}
	if err := root.Allow("net", "name"); err != nil {
		return nil, err
	}
	net := root.Child("net")
	if net == nil {
		return nil, root.Errorf("there is no <net> in the file")
	}
	if err := root.Single("net"); err != nil {
		return nil, err
	}
	switch kind := path.Base(net.Attr("type")); strings.TrimSuffix(strings.ToLower(kind), ".pntd") {
	case ".", "ptnet", "ptnetb", "t net", "pnmlcoremodel", "symmetricnet", "pt-hlpng", "highlevelnet",
		"inhibitorptnet", "resetptnet", "resetinhibitorptnet":
	default:
		return nil, net.Errorf("nets of type %q are not supported", kind).
			WithFix("save it as a place/transition net (ptnet) or a symmetric net (symmetricnet)")
	}
	d := &drawing{net: net, nodes: map[string]*xmltree.Node{}}
	if err := d.collect(net); err != nil {
		return nil, err
	}
	return d, nil
}

// collect gathers what is on a page and its subpages.
func (d *drawing) collect(page *xmltree.Node) error {
	for _, n := range page.Children {
		var err error
		switch n.Name {
		case "name":
		case "page":
			err = d.collect(n)
		case "declaration":
			d.declarations = append(d.declarations, n)
		case "place":
			d.places = append(d.places, n)
			err = cmp.Or(d.register(n), labels(n, "initialMarking", "hlinitialMarking", "type"), n.AllowAttrs("id", "name"))
		case "transition":
			d.transitions = append(d.transitions, n)
			err = cmp.Or(d.register(n), labels(n, "condition"), n.AllowAttrs("id", "name"))
		case "referencePlace", "referenceTransition":
			err = cmp.Or(d.register(n), labels(n))
		case "arc":
			d.arcs = append(d.arcs, n)
			err = cmp.Or(labels(n, "inscription", "hlinscription", "type", "arctype"), n.AllowAttrs("id", "source", "target", "type"))
		default:
			err = n.Unsupported()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// labels refuses a label that is repeated or unknown: to ignore a capacity or
// a priority would be to check another net.
func labels(n *xmltree.Node, known ...string) error {
	if err := n.Allow(append(known, "name")...); err != nil {
		return err
	}
	return n.Single(known...)
}

func (d *drawing) register(n *xmltree.Node) error { return declare(d.nodes, n, n) }

// declare files a value under the id of n, which must be new.
func declare[T any](table map[string]T, n *xmltree.Node, value T) error {
	id := n.Attr("id")
	if id == "" {
		return n.Errorf("<%s> has no id", n.Name)
	}
	if _, taken := table[id]; taken {
		return n.Errorf("the id %q is used twice", id).WithFix("give this <%s> an id of its own", n.Name)
	}
	table[id] = value
	return nil
}

// lookUp returns what an attribute of n refers to.
func lookUp[T any](table map[string]T, n *xmltree.Node, attr, what string) (T, error) {
	id := n.Attr(attr)
	value, ok := table[id]
	switch {
	case ok:
		return value, nil
	case id == "":
		return value, n.Errorf("<%s> has no %s", n.Name, attr)
	}
	return value, n.Unknown(what, id, slices.Sorted(maps.Keys(table)))
}

// resolve returns the place or transition that an attribute of n stands for,
// through any number of references.
func (d *drawing) resolve(n *xmltree.Node, attr string) (*xmltree.Node, error) {
	node, err := lookUp(d.nodes, n, attr, "place or transition")
	var chain []*xmltree.Node
	for err == nil && strings.HasPrefix(node.Name, "reference") {
		if chain = append(chain, node); len(chain) > len(d.nodes) {
			return nil, node.Errorf("the reference %q leads back to itself", node.Attr("id"))
		}
		node, err = lookUp(d.nodes, node, "ref", "place or transition")
	}
	if err != nil {
		return nil, err
	}
	for _, reference := range chain {
		if !strings.EqualFold(reference.Name, "reference"+node.Name) {
			return nil, reference.Errorf("<%s> refers to the %s %q", reference.Name, node.Name, node.Attr("id"))
		}
		d.nodes[reference.Attr("id")] = node // so that no chain is walked twice
	}
	return node, nil
}

// arcKind says what an arc does.
type arcKind uint8

const (
	input arcKind = iota
	output
	read
	inhibitor
	reset
)

// arc is an arc seen from its transition.
type arc struct {
	node, place *xmltree.Node
	kind        arcKind
}

// arcsByTransition resolves the ends of every arc.
func (d *drawing) arcsByTransition() (map[*xmltree.Node][]arc, error) {
	arcs := make(map[*xmltree.Node][]arc, len(d.transitions))
	for _, n := range d.arcs {
		from, errFrom := d.resolve(n, "source")
		to, errTo := d.resolve(n, "target")
		kind, errKind := kindOfArc(n)
		if err := cmp.Or(errFrom, errTo, errKind); err != nil {
			return nil, err
		}
		if from.Name == to.Name {
			return nil, n.Errorf("the arc from %q to %q joins two %ss", n.Attr("source"), n.Attr("target"), from.Name).
				WithFix("an arc joins a place and a transition")
		}
		if from.Name == "transition" {
			if kind == read || kind == inhibitor {
				return nil, n.Errorf("a read or inhibitor arc must start at a place")
			}
			if from, to = to, from; kind == input {
				kind = output
			}
		}
		arcs[to] = append(arcs[to], arc{n, from, kind})
	}
	return arcs, nil
}

// kindOfArc reads the three ways in which editors mark a special arc.
func kindOfArc(n *xmltree.Node) (arcKind, error) {
	kind := n.Attr("type")
	if label := cmp.Or(n.Child("type"), n.Child("arctype")); label != nil {
		kind = cmp.Or(label.Attr("value"), labelText(label))
	}
	switch strings.ToLower(kind) {
	case "", "normal":
		return input, nil
	case "read", "test":
		return read, nil
	case "inhibitor":
		return inhibitor, nil
	case "reset":
		return reset, nil
	}
	return 0, n.Errorf("arcs of type %q are not supported", kind).WithFix("the types are normal, read, inhibitor and reset")
}

// filled returns a label of n, or nil if it has none or its editor left it blank.
func filled(n *xmltree.Node, name string) *xmltree.Node {
	label := n.Child(name)
	if label == nil || blank(label) {
		return nil
	}
	return label
}

func blank(label *xmltree.Node) bool {
	return label.Text == "" && label.Attr("value") == "" && !slices.ContainsFunc(label.Children, func(n *xmltree.Node) bool {
		return n.Name != "text" && n.Name != "structure" || !blank(n)
	})
}

// labelText returns the text of a label, or "" if there is no label.
func labelText(label *xmltree.Node) string {
	if label == nil {
		return ""
	}
	return cmp.Or(label.Child("text"), label.Child("value"), label).Text
}

// structure returns the term or sort that a high-level label holds.
func structure(label *xmltree.Node) (*xmltree.Node, error) {
	s := label.Child("structure")
	if s == nil {
		return nil, label.Errorf("<%s> has no <structure>", label.Name).
			WithFix("its text is only a comment; save the net as a standard symmetric net")
	}
	return s.Only()
}
