// Package reader reads t-nets from YAML, and refuses whatever would let a net
// tell equivalent markings apart: pid literals, and arithmetic or order on pids.
package reader

import (
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/netyaml"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/tnet"
	"github.com/symcheck/symcheck/internal/yamlfile"
)

// The limits on a t-net.
const (
	maxKinds       = 100
	maxPlaces      = 10_000 // states included
	maxTransitions = 10_000
	maxValues      = 1000 // of an enumeration
	maxFields      = 32   // of a token
	maxClauses     = 1000 // the arcs, guards and choices of a transition
	maxDepth       = 200  // of an expression
)

// Recognises reports whether a YAML tree is meant to be a t-net.
func Recognises(root *yamlfile.Node) bool { return root.Get("threads") != nil }

// Read reads a t-net. The error lists the mistakes, each with its likely fix.
func Read(file *source.File) (*tnet.Net, error) {
	root, err := yamlfile.Parse(file)
	if root == nil {
		return nil, err
	}
	return ReadTree(file.Name, root, err)
}

// ReadTree is Read for a parsed file and the mistakes found in it so far.
func ReadTree(name string, root *yamlfile.Node, err error) (*tnet.Net, error) {
	r := &reader{net: &tnet.Net{}, symbols: map[string]symbol{}}
	if r.Add(err); !Recognises(root) {
		r.Errorf(root.Pos, "a t-net is a mapping with the key threads").WithFix("start from a bundled one: symcheck models server")
		return nil, r.Err()
	}
	fields := r.Fields(root, "a t-net", "name", "parameters", "assume", "types", "threads", "places", "groups", "transitions", "properties", "$schema")
	kinds, places := r.readKinds(fields["threads"]), r.readPlaces(fields["places"])
	if r.exceeds(len(kinds), maxKinds, root.Pos, "the model", "kinds of thread") ||
		r.exceeds(len(signaturesOf(kinds, places)), maxPlaces, root.Pos, "the model", "states and places") {
		return nil, r.Err()
	}
	if r.net.Names, err = netyaml.Read(name, outline(root, kinds, places), r.Err()); err != nil {
		return nil, err
	}
	for _, stage := range []func(){
		func() { r.declareNames(kinds, places); r.types(fields["types"]); r.signatures(kinds, places) },
		func() { r.initialMarking(kinds, places); r.transitions(fields["transitions"]) },
		func() { r.checkKinds(kinds); r.checkCounts() },
	} {
		if stage(); r.Len() > 0 {
			return nil, r.Err()
		}
	}
	return r.net, nil
}

// reader goes on after a mistake, to find others; the net is sound only if it found none.
type reader struct {
	yamlfile.Reader
	net     *tnet.Net
	symbols map[string]symbol
	names   []string // of the symbols, in order
	// ranges lists where a transition runs through the threads of a kind.
	ranges []kindRange
	// spawnsOverPids lists those of the ranges that belong to a spawn.
	spawnsOverPids []*term
	// counted lists where an expression has the bare name of a place.
	counted []*term
}

type kindRange struct {
	kind guardnet.ClassID
	at   *term
}

func (r *reader) errorf(t *term, format string, args ...any) *source.Error {
	if r.Full() {
		return &source.Error{}
	}
	return r.Errorf(t.site.Resolve(), format, args...)
}

// exceeds reports a mistake, and true, if a count is over its limit.
func (r *reader) exceeds(count, limit int, pos source.Pos, whole, parts string) bool {
	if count > limit {
		r.Errorf(pos, "%s has more than the limit of %d %s", whole, limit, parts)
	}
	return count > limit
}

// clauses parses a value or a list of them. It reports false after a mistake.
func (r *reader) clauses(n *yamlfile.Node, what string) (all []clause, ok bool) {
	if n != nil && n.Empty() {
		_, ok = r.Text(n, what)
		return nil, ok
	}
	ok = true
	for _, item := range n.Elements() {
		text, isText := r.Text(item, what)
		if !isText {
			return nil, false
		}
		clauses, err := parse(text, item.Pos)
		r.Add(err)
		all, ok = append(all, clauses...), ok && err == nil
	}
	return all, ok
}

// permit reports the parts of a clause whose keywords are not listed.
func (r *reader) permit(c clause, what string, keywords ...string) bool {
	var loop *term
	if len(c.loops) > 0 {
		loop = c.loops[0].name
	}
	for i, part := range []*term{c.target, c.domain, loop, c.filter, c.parent} {
		if keyword := [...]string{"->", "in", "for", "if", "by"}[i]; part != nil && !slices.Contains(keywords, keyword) {
			r.errorf(part, "%q has no meaning in %s", keyword, what)
			return false
		}
	}
	return true
}

// terms is clauses for values that are only expressions.
func (r *reader) terms(n *yamlfile.Node, what string) (terms []*term) {
	clauses, _ := r.clauses(n, what)
	for _, c := range clauses {
		if r.permit(c, what) {
			terms = append(terms, c.head)
		}
	}
	return terms
}

// kindDecl and placeDecl are declarations, parsed but not yet looked up.
type kindDecl struct {
	key    *yamlfile.Node
	fields map[string]*yamlfile.Node
	states []*term
}

type placeDecl struct {
	signature *term
	initial   *yamlfile.Node
}

func (r *reader) readKinds(n *yamlfile.Node) (kinds []kindDecl) {
	for _, e := range r.Entries(n, "threads") {
		mistakes, what := r.Len(), fmt.Sprintf("the kind of thread %q", e.Key.Text)
		k := kindDecl{key: e.Key, fields: map[string]*yamlfile.Node{"states": e.Value}}
		if e.Value.Kind == yamlfile.Map {
			k.fields = r.Fields(e.Value, what, "states", "count", "min", "max", "start")
		}
		if k.states = r.declarations(k.fields["states"], "states"); len(k.states) > 0 {
			kinds = append(kinds, k)
		} else if r.Len() == mistakes {
			r.Errorf(e.Key.Pos, "%s has no states", what).WithFix("add states: [Idle, Busy(pid, 0..3)]")
		}
	}
	if len(kinds) == 0 && r.Len() == 0 {
		r.Errorf(n.Pos, "a t-net needs a kind of thread").WithFix("write Process: {count: N, states: [Idle, Busy]}")
	}
	return kinds
}

func (r *reader) readPlaces(n *yamlfile.Node) (places []placeDecl) {
	for _, item := range n.Elements() {
		entries := item.Entries
		if item.Kind != yamlfile.Map {
			entries = []yamlfile.Entry{{Key: item, Value: &yamlfile.Node{}}}
		}
		for _, e := range entries {
			for _, signature := range r.declarations(e.Key, "places") {
				if !r.mistakenForVariable(signature, e.Value) {
					places = append(places, placeDecl{signature, e.Value})
				}
			}
		}
	}
	return places
}

// mistakenForVariable reports a place that is declared as a guarded net's variable is.
func (r *reader) mistakenForVariable(signature *term, initial *yamlfile.Node) bool {
	typ, first := "bool", initial.Text
	if least, _, isRange := strings.Cut(initial.Text, ".."); isRange {
		typ, first = initial.Text, strings.TrimSpace(least)
	} else if first != "true" && first != "false" {
		return false
	}
	if signature.op == opName {
		r.Errorf(initial.Pos, "%s has no fields, so it only has a number of tokens", signature.name).
			WithFix("write %s(%s): %s", signature.name, typ, first)
	}
	return signature.op == opName
}

func (r *reader) declarations(n *yamlfile.Node, what string) []*term {
	return slices.DeleteFunc(r.terms(n, what), func(t *term) bool {
		if t.op != opName && t.op != opCall {
			r.errorf(t, "expected a name, or a name with the types of its fields").
				WithFix("write Idle or Busy(pid, 0..3); a name has only letters, digits and _")
		}
		return t.op != opName && t.op != opCall
	})
}

// outline returns the guarded net that has a t-net's names, parameters and
// properties, so that both formats read those alike.
func outline(root *yamlfile.Node, kinds []kindDecl, places []placeDecl) *yamlfile.Node {
	scalar := func(text string, pos source.Pos) *yamlfile.Node {
		return &yamlfile.Node{Kind: yamlfile.Scalar, Text: text, Pos: pos}
	}
	add := func(to *yamlfile.Node, key string, value *yamlfile.Node) {
		if to.Kind = yamlfile.Map; value != nil {
			to.Entries = append(to.Entries, yamlfile.Entry{Key: scalar(key, value.Pos), Value: value})
		}
	}
	net, classes, shared := &yamlfile.Node{Pos: root.Pos}, &yamlfile.Node{Kind: yamlfile.Map}, &yamlfile.Node{Kind: yamlfile.Map}
	for _, k := range kinds {
		class, states, count := &yamlfile.Node{}, &yamlfile.Node{Kind: yamlfile.List}, k.fields["count"]
		for _, state := range k.states {
			states.Items = append(states.Items, scalar(state.name, state.site.Resolve()))
		}
		if count == nil {
			count = scalar("0", k.key.Pos)
		}
		add(class, "states", states)
		add(class, "count", count)
		add(class, "min", k.fields["min"])
		add(class, "max", k.fields["max"])
		classes.Entries = append(classes.Entries, yamlfile.Entry{Key: k.key, Value: class})
	}
	for _, p := range places {
		key, tokens := scalar(p.signature.name, p.signature.site.Resolve()), p.initial
		if p.signature.op == opCall || tokens.Kind == yamlfile.Null {
			tokens = scalar("0", key.Pos)
		}
		shared.Entries = append(shared.Entries, yamlfile.Entry{Key: key, Value: tokens})
	}
	add(net, "processes", classes)
	add(net, "places", shared)
	for _, key := range []string{"name", "parameters", "assume", "groups", "properties"} {
		add(net, key, root.Get(key))
	}
	return net
}

// initialMarking reads where the threads start and what the places hold.
func (r *reader) initialMarking(kinds []kindDecl, places []placeDecl) {
	names := r.net.Names
	r.net.Kinds = make([]tnet.Kind, len(kinds))
	for i, k := range kinds {
		if k.fields["count"] != nil {
			r.net.Kinds[i].Count = tnet.SumExpr(names.Places[names.Classes[i].States[0]].Initial)
			r.net.Kinds[i].Count.Pos.Start = k.fields["count"].Pos
			r.start(guardnet.ClassID(i), k)
		} else if start := k.fields["start"]; start != nil {
			r.Errorf(start.Pos, "%s has a start but no count", k.key.Text).WithFix("add count: 1, or delete start")
		}
	}
	s := r.newScope(&r.net.Setup, initialScope)
	for _, p := range places {
		id := guardnet.PlaceID(r.symbols[p.signature.name].index)
		if p.signature.op == opName {
			s.t.Give = append(s.t.Give, tnet.Arc{Place: id, Times: tnet.SumExpr(names.Places[id].Initial)})
			continue
		}
		if p.initial.Empty() {
			continue
		}
		if p.initial.Kind == yamlfile.Null {
			r.Errorf(p.initial.Pos, "%q is not a value", p.initial.Text).WithFix("write none for no thread, or nothing for an empty place")
		}
		clauses, _ := r.clauses(p.initial, "the first tokens of "+p.signature.name)
		for _, c := range clauses {
			if times, token := r.firstToken(id, c.head); r.permit(c, "an initial marking", "for", "if") {
				s.t.Give = append(s.t.Give, s.arc(c, id, token, times, true))
			}
		}
	}
}

// firstToken splits "n * value" in an initial marking, and makes the value a token.
func (r *reader) firstToken(place guardnet.PlaceID, t *term) (times, token *term) {
	name := r.net.Names.Places[place].Name
	times, value := multiplied(t)
	token = &term{op: opCall, name: name, args: []*term{value}, site: value.site}
	if value.op == opTuple || value.op == opCall && value.name == name {
		token.args = value.args
	} else if times != nil && r.net.Places[place].Fields[0].Sort == tnet.Int {
		r.errorf(t, "this could be several tokens, or one that holds a product").
			WithFix("write a * %s(b) for a tokens, or %[1]s(a * b) for one", name)
	}
	return times, token
}

func (r *reader) start(kind guardnet.ClassID, k kindDecl) {
	token := &term{op: opName, name: k.states[0].name, site: k.states[0].site}
	if n := k.fields["start"]; n != nil {
		terms := r.terms(n, "start")
		if len(terms) > 1 {
			r.errorf(terms[1], "all threads of a kind start alike").WithFix("give one state, or declare another kind")
		}
		if len(terms) != 1 {
			return
		}
		token = terms[0]
	} else if len(k.states[0].args) > 1 {
		r.errorf(token, "%s needs first values for the fields of %s", k.key.Text, token.name).
			WithFix("add start: %s(p%s)", token.name, strings.Repeat(", …", len(k.states[0].args)-1))
		return
	}
	s := r.newScope(&r.net.Kinds[kind].Start, initialScope)
	if place, ok := s.state(token, kind); ok {
		_, token = s.newThread(place, token)
		s.t.Give = append(s.t.Give, s.arc(clause{}, place, token, nil, true))
	}
}

// checkKinds refuses kinds that never have a thread, and sets of threads that change.
func (r *reader) checkKinds(kinds []kindDecl) {
	fixed, relations := make([]bool, len(kinds)), r.net.Relations()
	for i, k := range kinds {
		if fixed[i] = r.net.Fixed(guardnet.ClassID(i)); r.net.Kinds[i].Count == nil && !r.net.Spawns(guardnet.ClassID(i)) {
			r.Errorf(k.key.Pos, "there never is a thread of the kind %s", k.key.Text).
				WithFix("give it a count, as in Process: {count: N, …}, or spawn one")
		}
	}
	for _, at := range r.spawnsOverPids {
		if relations&(tnet.PreviousSibling|tnet.ElderSibling) != 0 {
			r.errorf(at, "these children have no order of birth, since pids have none, yet the net compares siblings").
				WithFix("spawn one child in each step")
		}
	}
	for _, use := range r.ranges {
		if name := kinds[use.kind].key.Text; !fixed[use.kind] {
			r.errorf(use.at, "%s is not a fixed set: its threads are spawned or ended", name).
				WithFix("reach such a thread through a token that holds its pid")
		}
	}
}

// checkCounts refuses the name of a variable where its value is surely meant.
func (r *reader) checkCounts() {
	checked := map[string]bool{}
	for _, at := range r.counted {
		if !checked[at.name] && r.net.HoldsOneNumber(guardnet.PlaceID(r.symbols[at.name].index)) {
			r.errorf(at, "%s is the number of its tokens, which is always 1, and not the value that it holds", at.name).
				WithFix("add read: %s(v), unless the step takes that token, and write v here", at.name)
		}
		checked[at.name] = true
	}
}
