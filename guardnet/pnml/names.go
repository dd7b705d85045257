package pnml

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/symcheck/symcheck/internal/xmltree"
)

// namer gives distinct names to the places, or to the transitions. A node has
// the name that its editor shows if no other has the same, and else its id.
type namer struct {
	names map[*xmltree.Node]string
	// taken holds, for each name in use, how often it was asked for.
	taken map[string]int
}

func newNamer(nodes []*xmltree.Node) *namer {
	names := &namer{make(map[*xmltree.Node]string, len(nodes)), make(map[string]int, len(nodes))}
	for _, n := range nodes {
		names.names[n] = cmp.Or(strings.Join(strings.Fields(labelText(n.Child("name"))), " "), n.Attr("id"))
		names.taken[names.names[n]]++
	}
	var ambiguous []*xmltree.Node
	for _, n := range nodes {
		if names.taken[names.names[n]] > 1 {
			ambiguous = append(ambiguous, n)
		}
	}
	for _, n := range ambiguous {
		delete(names.taken, names.names[n])
	}
	for _, n := range ambiguous {
		names.names[n] = names.fresh(n.Attr("id"))
	}
	return names
}

func (names *namer) of(n *xmltree.Node) string { return names.names[n] }

// alias returns the id of n, to be a second name, or "" if that is in use.
func (names *namer) alias(n *xmltree.Node) string {
	if id := n.Attr("id"); names.taken[id] == 0 {
		return names.fresh(id)
	}
	return ""
}

// fresh takes a name, with a number after it if it is in use.
func (names *namer) fresh(wanted string) string {
	name := wanted
	for names.taken[name] > 0 {
		names.taken[wanted]++
		name = wanted + "_" + strconv.Itoa(names.taken[wanted])
	}
	names.taken[name] = 1
	return name
}

// addNames lets a table by id be read by name too, where that is no other's id.
func addNames[T any](table map[string]T, names *namer) {
	for n, name := range names.names {
		if _, isID := table[name]; !isID {
			table[name] = table[n.Attr("id")]
		}
	}
}
