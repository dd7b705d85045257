// Package netyaml builds a guarded net from a YAML tree. The reader of t-nets
// uses it too, for the parameters, names and properties that both formats have.
package netyaml

import (
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/names"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/syntax"
	"github.com/symcheck/symcheck/internal/yamlfile"
)

// Read builds the net of a parsed file, given the mistakes found in it so far.
// The net is named after the file unless it names itself.
func Read(name string, root *yamlfile.Node, mistakes error) (*guardnet.Net, error) {
	r := &reader{net: &guardnet.Net{}, declared: map[string]source.Pos{}}
	r.scope = names.NewScope(r.net, &r.List)
	r.Add(mistakes)
	r.model(root)
	if err := r.Err(); err != nil {
		return nil, err
	}
	if r.net.Name == "" {
		r.net.Name = source.Title(name)
	}
	return r.net, nil
}

// reader builds a net from a YAML tree. It goes on after a mistake, to find
// the others, so the net is sound only if it found none.
type reader struct {
	yamlfile.Reader
	net      *guardnet.Net
	scope    *names.Scope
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
	r.scope.AddClasses()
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
		r.scope.Add(word, names.Misdeclared, 0)
	}
	return "", false
}

// declare reads a new name, which the caller then adds to the scope.
func (r *reader) declare(n *yamlfile.Node, kind names.Kind) (string, bool) {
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
	return r.scope.Input(text, n.Pos), true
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
	case r.scope.Kind(n.Text) != names.Undeclared:
		return []*yamlfile.Node{n} // something is called null
	}
	return n.Elements()
}

// names reads one name, a list of them, or names separated by commas.
func (r *reader) names(n *yamlfile.Node, what string) []*syntax.Expr {
	var found []*syntax.Expr
	for _, item := range r.elements(n, what) {
		switch in, ok := r.input(item, what); {
		case !ok:
		case in.Known(in.Text):
			found = append(found, syntax.NameAt(in))
		default:
			parsed, err := syntax.ParseNames(in)
			r.Add(err)
			found = append(found, parsed...)
		}
	}
	return found
}

func (r *reader) groups(n *yamlfile.Node) {
	for _, e := range r.Entries(n, "groups") {
		states := r.scope.Places(r.names(e.Value, "a group"), "state or shared place", names.State, names.Place)
		if name, ok := r.declare(e.Key, names.Group); ok {
			r.scope.Add(name, names.Group, len(r.net.Groups))
			r.net.Groups = append(r.net.Groups, guardnet.Group{Name: name, States: states})
		}
	}
}

func (r *reader) properties(n *yamlfile.Node) {
	for _, p := range r.Properties(n, true) {
		e := r.scope.Parse(p.Formula, p.Pos)
		if e == nil {
			continue
		}
		property := guardnet.Property{Name: p.Name, Expect: p.Expect}
		if p.Never {
			property.Never = new(r.scope.Cond(e))
		} else {
			property.Formula = p.Formula
			r.scope.CheckFormula(e)
		}
		if fair, ok := guardnet.ParseFairness(p.Fair); ok {
			property.Fair = &fair
		}
		r.net.Properties = append(r.net.Properties, property)
	}
}
