// Package mcc reads the CTL and reachability formulas of the Model Checking
// Contest, which are XML and are read in the initial marking.
package mcc

import (
	"cmp"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet/pnml"
	"github.com/symcheck/symcheck/internal/xmltree"
)

// Property is a formula with its id.
type Property struct {
	ID      string
	Formula *ctl.Formula
}

// Read reads a file of formulas about a net. The name is for messages.
func Read(name string, data []byte, net *pnml.Document) ([]Property, error) {
	root, err := xmltree.Parse(name, data)
	if err != nil {
		return nil, err
	}
	if root.Name != "property-set" {
		return nil, root.Errorf("the file starts with <%s>, not <property-set>", root.Name).
			WithFix("give a formula file of the Model Checking Contest")
	}
	if len(root.Children) == 0 {
		return nil, root.Errorf("there is no <property> in the file")
	}
	if err := root.Allow("property"); err != nil {
		return nil, err
	}
	r := reader{Document: net, atoms: map[string]*ctl.Formula{}}
	properties := make([]Property, len(root.Children))
	for i, n := range root.Children {
		if properties[i], err = r.property(n); err != nil {
			return nil, err
		}
	}
	return properties, nil
}

type reader struct {
	*pnml.Document
	// atoms lets equal atoms be one node, which is labelled once.
	atoms map[string]*ctl.Formula
	// size counts the terms that names have been expanded to.
	size int
}

func (r *reader) property(n *xmltree.Node) (Property, error) {
	id, body := n.Child("id"), n.Child("formula")
	if id == nil || id.Text == "" || body == nil {
		return Property{}, n.Errorf("a <property> needs an <id> and a <formula>")
	}
	if err := n.Single("id", "formula"); err != nil {
		return Property{}, err
	}
	f, err := r.within(body)
	return Property{id.Text, f}, err
}

// within reads the formula that is the only child of n.
func (r *reader) within(n *xmltree.Node) (*ctl.Formula, error) {
	child, err := n.Only()
	if err != nil {
		return nil, err
	}
	return r.formula(child)
}

func (r *reader) formula(n *xmltree.Node) (*ctl.Formula, error) {
	switch n.Name {
	case "true":
		return r.apply(ctl.True, n, 0)
	case "false":
		return r.apply(ctl.False, n, 0)
	case "deadlock":
		return r.apply(ctl.Deadlock, n, 0)
	case "negation":
		return r.apply(ctl.Not, n, 1)
	case "conjunction":
		return r.junction(ctl.And, n)
	case "disjunction":
		return r.junction(ctl.Or, n)
	case "implication":
		return r.apply(ctl.Implies, n, 2)
	case "invariant":
		return r.apply(ctl.AG, n, 1)
	case "possibility":
		return r.apply(ctl.EF, n, 1)
	case "impossibility":
		f, err := r.apply(ctl.EF, n, 1)
		return ctl.Apply(ctl.Not, f), err
	case "all-paths", "exists-path":
		return r.quantified(n)
	case "is-fireable":
		return r.fireable(n)
	case "globally", "finally", "next", "until":
		return nil, n.Errorf("<%s> is not directly inside <all-paths> or <exists-path>: LTL is not supported", n.Name)
	}
	if op, ok := comparisonOf(n.Name); ok {
		return r.comparison(n, op)
	}
	return nil, n.Unsupported()
}

func (r *reader) apply(kind ctl.Kind, n *xmltree.Node, arity int) (*ctl.Formula, error) {
	if err := n.Arity(arity); err != nil {
		return nil, err
	}
	f := ctl.Apply(kind)
	for _, child := range n.Children {
		arg, err := r.formula(child)
		if err != nil {
			return nil, err
		}
		f.Args = append(f.Args, arg)
	}
	return f, nil
}

func (r *reader) junction(kind ctl.Kind, n *xmltree.Node) (*ctl.Formula, error) {
	if len(n.Children) < 2 {
		return r.within(n)
	}
	return r.apply(kind, n, len(n.Children))
}

func (r *reader) quantified(n *xmltree.Node) (*ctl.Formula, error) {
	path, err := n.Only()
	if err != nil {
		return nil, err
	}
	pick := func(all, some ctl.Kind) ctl.Kind {
		if n.Name == "all-paths" {
			return all
		}
		return some
	}
	switch path.Name {
	case "globally":
		return r.apply(pick(ctl.AG, ctl.EG), path, 1)
	case "finally":
		return r.apply(pick(ctl.AF, ctl.EF), path, 1)
	case "next":
		return r.apply(pick(ctl.AX, ctl.EX), path, 1)
	case "until":
		return r.until(pick(ctl.AU, ctl.EU), path)
	}
	return nil, path.Errorf("<%s> is directly inside <%s>: LTL is not supported", path.Name, n.Name)
}

func (r *reader) until(kind ctl.Kind, n *xmltree.Node) (*ctl.Formula, error) {
	if err := cmp.Or(n.Allow("before", "reach"), n.Single("before", "reach"), n.Arity(2)); err != nil {
		return nil, err
	}
	before, errBefore := r.within(n.Child("before"))
	reach, errReach := r.within(n.Child("reach"))
	return ctl.Apply(kind, before, reach), cmp.Or(errBefore, errReach)
}
