package pnml

import (
	"cmp"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/xmltree"
)

// unfolder turns a drawing into a guarded net. A place/transition net is the
// case in which every place has one colour and no transition has a variable.
type unfolder struct {
	compiler
	binding
	Document
	places map[*xmltree.Node]place
	arcs   int
}

// place is a coloured place. Its colours are unfolded in order from first.
type place struct {
	shape shape
	first guardnet.PlaceID
}

// rule is a coloured transition.
type rule struct {
	node  *xmltree.Node
	slots shape
	guard scalar
	flows []flow
}

// flow is a compiled arc.
type flow struct {
	arc
	to     place
	tokens multiset
}

func unfold(d *drawing) (*Document, error) {
	declared, errDeclared := readSignature(d.declarations)
	arcs, errArcs := d.arcsByTransition()
	if err := cmp.Or(errDeclared, errArcs); err != nil {
		return nil, err
	}
	u := &unfolder{
		compiler: compiler{signature: declared, firstSlot: map[*xmltree.Node]int{}},
		places:   make(map[*xmltree.Node]place, len(d.places)),
		Document: Document{
			Net:         &guardnet.Net{Name: cmp.Or(labelText(d.net.Child("name")), d.net.Attr("id"))},
			Places:      make(map[string][]guardnet.PlaceID, len(d.places)),
			Transitions: make(map[string][]guardnet.TransitionID, len(d.transitions)),
		},
	}
	placeNames := newNamer(d.places)
	for _, n := range d.places {
		if err := u.addPlace(n, placeNames); err != nil {
			return nil, err
		}
	}
	rules := make([]rule, len(d.transitions))
	for i, n := range d.transitions {
		var err error
		if rules[i], err = u.compileRule(n, arcs[n]); err != nil {
			return nil, err
		}
	}
	transitionNames := newNamer(d.transitions)
	if u.addTransitions(rules, transitionNames); u.err != nil {
		return nil, u.err
	}
	addNames(u.Places, placeNames)
	addNames(u.Transitions, transitionNames)
	document := u.Document // a pointer into u would keep the whole file alive
	return &document, nil
}

func (u *unfolder) addPlace(n *xmltree.Node, names *namer) error {
	p := place{shape{u.dot}, guardnet.PlaceID(len(u.Net.Places))}
	if label := filled(n, "type"); label != nil {
		of, err := structure(label)
		if err != nil {
			return err
		}
		if p.shape, err = u.shape(of, ""); err != nil {
			return err
		}
	}
	colours, err := u.coloursOf(n, p.shape)
	if err != nil {
		return err
	}
	if len(u.Net.Places)+len(colours) > maxPlaces {
		return tooLarge(n, maxPlaces, "places")
	}
	name, coloured := names.of(n), !p.shape.matches(shape{u.dot})
	ids := make([]guardnet.PlaceID, len(colours))
	for i, colour := range colours {
		unfolded := guardnet.Place{Name: name, Class: guardnet.NoClass}
		if coloured {
			if unfolded.Name = names.fresh(name + p.shape.suffix(colour)); !u.spend(n, len(unfolded.Name)) {
				return u.err
			}
		}
		ids[i], u.Net.Places = p.first+guardnet.PlaceID(i), append(u.Net.Places, unfolded)
	}
	if coloured {
		u.Net.Groups = append(u.Net.Groups, guardnet.Group{Name: name, States: ids})
	}
	if alias := names.alias(n); alias != "" {
		u.Net.Groups = append(u.Net.Groups, guardnet.Group{Name: alias, States: ids})
	}
	u.places[n], u.Places[n.Attr("id")] = p, ids
	return u.mark(n, p)
}

// mark gives a place its initial tokens.
func (u *unfolder) mark(n *xmltree.Node, p place) error {
	tokens, err := u.annotation(n, "initialMarking", "hlinitialMarking", p.shape, 0)
	if err != nil {
		return err
	}
	if len(u.slots) > 0 {
		return n.Child("hlinitialMarking").Errorf("an initial marking cannot have a variable")
	}
	u.complete = true
	for _, t := range u.spread(n, p, tokens) {
		u.Net.Places[t.Place].Initial = guardnet.Number(t.Count)
	}
	return u.err
}

// annotation compiles the tokens of a place or an arc, from its high-level
// label, its plain one, or else the number that is understood.
func (u *unfolder) annotation(n *xmltree.Node, plain, highLevel string, of shape, count int64) (multiset, error) {
	if label := filled(n, highLevel); label != nil {
		t, err := u.labelTerm(label, of)
		if err == nil && !t.shape.matches(of) {
			err = mismatch(t.node, t.shape, of)
		}
		return t.multiset(), err
	}
	if label := filled(n, plain); label != nil {
		var err error
		if count, err = label.Integer(labelText(label)); err != nil {
			return nil, err
		}
		if count < 0 {
			return nil, label.Errorf("the number of tokens %d is negative", count)
		}
	}
	if count == 0 {
		return func(*binding) []item { return nil }, nil
	}
	if len(of) != 1 || of[0].size() != 1 {
		return nil, n.Errorf("this <%s> needs an <%s> of sort %v", n.Name, highLevel, of)
	}
	return func(*binding) []item { return []item{{[]int64{of[0].first}, count}} }, nil
}

func (u *unfolder) labelTerm(label *xmltree.Node, hint shape) (term, error) {
	n, err := structure(label)
	if err != nil {
		return term{}, err
	}
	return u.compile(n, nil, hint)
}

// spread evaluates tokens under the current binding, as tokens of p's colours.
func (u *unfolder) spread(n *xmltree.Node, p place, tokens multiset) []guardnet.Tokens {
	items := u.merged(n, tokens(&u.binding))
	spread := make([]guardnet.Tokens, len(items))
	for i, it := range items {
		index, ok := p.shape.index(it.colour)
		if !ok {
			u.fail(n.Errorf("this <%s> yields %v, which is outside the sort %v", n.Name, it.colour, p.shape))
		}
		spread[i] = guardnet.Tokens{Place: p.first + guardnet.PlaceID(index), Count: it.count}
	}
	return spread
}

// compileRule compiles the guard first, so that its variables are bound first.
func (u *unfolder) compileRule(n *xmltree.Node, arcs []arc) (rule, error) {
	u.slots = nil
	if len(u.firstSlot) > 0 {
		u.firstSlot = map[*xmltree.Node]int{}
	}
	r := rule{node: n, guard: junction(0, nil), flows: make([]flow, len(arcs))}
	if label := filled(n, "condition"); label != nil {
		guard, err := u.labelTerm(label, nil)
		if err != nil {
			return rule{}, err
		}
		if r.guard, err = guard.scalar(u.boolean); err != nil {
			return rule{}, err
		}
	}
	for i, a := range arcs {
		f := flow{arc: a, to: u.places[a.place]}
		var err error
		if a.kind == reset {
			var colours [][]int64
			colours, err = u.coloursOf(a.node, f.to.shape)
			f.tokens = oneEach(a.node, f.to.shape, colours).items
		} else {
			f.tokens, err = u.annotation(a.node, "inscription", "hlinscription", f.to.shape, 1)
		}
		if err != nil {
			return rule{}, err
		}
		r.flows[i] = f
	}
	r.slots = u.slots
	return r, nil
}
