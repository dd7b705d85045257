package guardnet

import (
	"path/filepath"
	"strings"

	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/syntax"
	"github.com/symcheck/symcheck/internal/yamlfile"
)

// Read reads a net from YAML or JSON. The name is that of the file: errors
// cite it, and the net is named after it unless it names itself. The error
// lists every mistake found, each with its line, a caret and the likely fix.
func Read(name string, data []byte) (*Net, error) {
	file, err := source.Decode(name, data)
	if err != nil {
		return nil, err
	}
	root, err := yamlfile.Parse(file)
	if root == nil {
		return nil, err
	}
	return ReadTree(name, root, err)
}

// ReadTree is Read on behalf of this module's readers, for a parsed file and
// the mistakes found in it so far.
func ReadTree(name string, root *yamlfile.Node, mistakes error) (*Net, error) {
	r := &reader{net: &Net{}, declared: map[string]source.Pos{}}
	r.scope = NewScope(r.net, &r.List)
	r.Add(mistakes)
	r.model(root)
	if err := r.Err(); err != nil {
		return nil, err
	}
	if r.net.Name == "" {
		base := filepath.Base(name)
		r.net.Name = strings.Trim(strings.TrimSuffix(base, filepath.Ext(base)), "<>")
	}
	return r.net, nil
}

// reader builds a net from a YAML tree. It goes on after a mistake, to find
// the others, so the net is sound only if it found none.
type reader struct {
	yamlfile.Reader
	net      *Net
	scope    *Scope
	declared map[string]source.Pos
	// hasMin says for each parameter whether the model sets its least value.
	hasMin []bool
	// assumed holds the names that the assumptions mention.
	assumed map[string]bool
}

const startFix = "start from a bundled model: symcheck models semaphore"

// model reads the sections in an order of its own, whatever theirs in the file.
func (r *reader) model(root *yamlfile.Node) {
	if root.Kind != yamlfile.Map {
		r.Errorf(root.Pos, "a model is a mapping with the keys processes and transitions, not %s", root.Describe()).WithFix(startFix)
		return
	}
	fields := r.Fields(root, "the model", "name", "parameters", "assume", "processes",
		"places", "variables", "groups", "transitions", "properties", "$schema")
	if name := fields["name"]; name != nil && name.Kind != yamlfile.Null {
		r.net.Name, _ = r.Text(name, "name")
	}
	r.parameters(fields["parameters"])
	classes := r.classes(fields["processes"])
	places := r.places(fields["places"])
	r.variables(fields["variables"])
	r.groups(fields["groups"])
	r.initialMarking(classes, places, fields["assume"])
	r.scope.addClasses()
	r.transitions(fields["transitions"])
	r.properties(fields["properties"])
	if r.Len() == 0 && len(r.net.Places) == 0 && fields["transitions"] == nil {
		r.Errorf(root.Pos, "the model has no processes, places or transitions").WithFix(startFix)
	}
}

// name reads a name where it is declared. An odd one must be in quotes, so
// that a forgotten comma or a reserved word does not pass.
func (r *reader) name(n *yamlfile.Node, what string) (string, bool) {
	name, ok := r.Text(n, "the name of "+what)
	switch {
	case !ok || n.Quoted || syntax.IsName(name):
		return name, ok
	case syntax.Reserved(name):
		r.Errorf(n.Pos, "%s is a reserved word, so it cannot name %s", name, what).
			WithFix("choose another name, or write %q in quotes everywhere", name)
	case strings.Contains(name, ":"):
		r.Errorf(n.Pos, "%q is read as one word", name).WithFix("put a space after the colon")
	case strings.Contains(name, " "):
		r.Errorf(n.Pos, "%q cannot name %s: it has a space", name, what).
			WithFix("separate names with commas, or write %s", strings.Join(strings.Fields(name), "_"))
	default:
		r.Errorf(n.Pos, "%q cannot name %s", name, what).
			WithFix("start with a letter and go on with letters, digits and _, or write %q in quotes everywhere", name)
	}
	for _, word := range append(strings.FieldsFunc(name, func(c rune) bool { return c == ' ' || c == ':' }), name) {
		r.scope.add(word, misdeclared, 0)
	}
	return "", false
}

// declare reads a new name, which the caller then adds to the scope.
func (r *reader) declare(n *yamlfile.Node, kind symbolKind) (string, bool) {
	name, ok := r.name(n, kind.String())
	if !ok {
		return "", false
	}
	if first, taken := r.declared[name]; taken {
		r.Errorf(n.Pos, "%q is declared twice, here and on line %d", name, first.Line).
			WithFix("rename one: states, places, variables, groups and parameters all need distinct names")
		return "", false
	}
	r.declared[name] = n.Pos
	return name, true
}

// input prepares a value for the parser.
func (r *reader) input(n *yamlfile.Node, what string) (syntax.Input, bool) {
	text, ok := r.Text(n, what)
	if !ok {
		return syntax.Input{}, false
	}
	return r.scope.input(text, n.Pos), true
}

// expression returns the tree of a value, or nil after a mistake.
func (r *reader) expression(n *yamlfile.Node, what string) *syntax.Expr {
	if text, ok := r.Text(n, what); ok {
		return r.scope.Parse(text, n.Pos)
	}
	return nil
}

// elements is Node.Elements, but a key with nothing after it is a mistake.
func (r *reader) elements(n *yamlfile.Node, what string) []*yamlfile.Node {
	switch {
	case n == nil || n.Kind != yamlfile.Null:
	case n.Empty():
		r.Text(n, what)
	case r.scope.symbols[n.Text].kind != undeclared:
		return []*yamlfile.Node{n} // something is called null
	}
	return n.Elements()
}

// names reads one name, a list of them, or names separated by commas.
func (r *reader) names(n *yamlfile.Node, what string) []*syntax.Expr {
	var names []*syntax.Expr
	for _, item := range r.elements(n, what) {
		switch in, ok := r.input(item, what); {
		case !ok:
		case in.Known(in.Text):
			names = append(names, syntax.NameAt(in))
		default:
			parsed, err := syntax.ParseNames(in)
			r.Add(err)
			names = append(names, parsed...)
		}
	}
	return names
}

func (r *reader) groups(n *yamlfile.Node) {
	for _, e := range r.Entries(n, "groups") {
		states := r.scope.places(r.names(e.Value, "a group"), "state or shared place", stateSymbol, placeSymbol)
		if name, ok := r.declare(e.Key, groupSymbol); ok {
			r.scope.add(name, groupSymbol, len(r.net.Groups))
			r.net.Groups = append(r.net.Groups, Group{name, states})
		}
	}
}

func (r *reader) properties(n *yamlfile.Node) {
	for _, p := range r.Properties(n, true) {
		e := r.scope.Parse(p.Formula, p.Pos)
		if e == nil {
			continue
		}
		property := Property{Name: p.Name, Expect: p.Expect, Pos: p.Pos}
		if p.Never {
			property.Never = new(r.scope.cond(e))
		} else {
			property.Formula = p.Formula
			r.scope.checkFormula(e)
		}
		if fair, ok := ParseFairness(p.Fair); ok {
			property.Fair = &fair
		}
		r.net.Properties = append(r.net.Properties, property)
	}
}

// ParseFairness is the inverse of Fairness.String.
func ParseFairness(word string) (Fairness, bool) {
	for fair := Unfair; fair <= StronglyFair; fair++ {
		if fair.String() == word {
			return fair, true
		}
	}
	return Unfair, false
}
