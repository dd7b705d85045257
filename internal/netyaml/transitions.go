package netyaml

import (
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/names"
	"github.com/symcheck/symcheck/internal/syntax"
	"github.com/symcheck/symcheck/internal/yamlfile"
)

func (r *reader) transitions(n *yamlfile.Node) {
	keys := []string{"move", "take", "give", "when", "broadcast", "set", "origin"}
	for _, e := range r.Entries(n, "transitions") {
		name, _ := r.Text(e.Key, "the name of a transition")
		fields := map[string]*yamlfile.Node{"move": e.Value}
		switch {
		case slices.Contains(keys, name) && e.Value.Kind != yamlfile.Map:
			r.Errorf(e.Key.Pos, "%q is a key of a transition, not a transition", name).
				WithFix("indent it under the name of its transition")
			continue
		case r.Stray(n, e, ""):
			continue
		case e.Value.Kind == yamlfile.Map || e.Value.Kind == yamlfile.Null ||
			len(e.Value.Items) > 0 && e.Value.Items[0].Kind == yamlfile.Map:
			fields = r.Fields(e.Value, fmt.Sprintf("the transition %q", name), keys...)
		}
		r.net.Transitions = append(r.net.Transitions, r.transition(name, fields))
	}
}

func (r *reader) transition(name string, fields map[string]*yamlfile.Node) guardnet.Transition {
	t := guardnet.Transition{
		Name:      name,
		Moves:     r.moves(fields["move"]),
		Broadcast: r.broadcast(fields["broadcast"]),
		Origin:    r.origin(fields["origin"]),
	}
	var guards []guardnet.Cond
	for _, item := range r.elements(fields["when"], "when") {
		if e := r.expression(item, "when"); e != nil {
			guards = append(guards, r.scope.Cond(e))
		}
	}
	flows := r.flows(fields["take"], fields["give"])
	for _, f := range flows.list {
		guards = append(guards, r.addFlow(&t, f)...)
	}
	t.Set = append(t.Set, r.assignments(fields["set"], flows)...)
	if t.When = guardnet.AllOf(guards...); len(guards) == 1 {
		t.When = guards[0]
	}
	return t
}

// arrows reads "A -> B", {from: A, to: B}, or a list of them.
func (r *reader) arrows(n *yamlfile.Node, what string) []syntax.Pair {
	var arrows []syntax.Pair
	for _, item := range r.elements(n, what) {
		if item.Kind != yamlfile.Map {
			if in, ok := r.input(item, what); ok {
				parsed, err := syntax.ParseMoves(in, what == "broadcast")
				r.Add(err)
				arrows = append(arrows, parsed...)
			}
			continue
		}
		if item.Get("from") == nil || item.Get("to") == nil {
			r.Errorf(item.Pos, "%s needs a source and a target", what).WithFix("write From -> To, or a list: [A -> B, C -> D]")
			continue
		}
		fields := r.Fields(item, what, "from", "to")
		if to, ok := r.input(fields["to"], "to"); ok {
			for _, from := range r.names(fields["from"], "from") {
				arrows = append(arrows, syntax.Pair{Left: from, Right: syntax.NameAt(to)})
			}
		}
	}
	return arrows
}

// state looks up one state. It returns it in a list, empty after a mistake.
func (r *reader) state(e *syntax.Expr) []guardnet.PlaceID {
	switch sym, err := r.scope.Lookup(e, "state", names.State); {
	case err == nil:
		return []guardnet.PlaceID{guardnet.PlaceID(sym.Index)}
	case sym.Kind == names.Place:
		err.WithFix("tokens of shared places move by take and give")
	case sym.Kind == names.Group:
		err.WithFix("write one transition for each of its states")
	}
	return nil
}

// link returns the moves from each source to the target of an arrow.
func (r *reader) link(sources []guardnet.PlaceID, arrow syntax.Pair) []guardnet.Move {
	var moves []guardnet.Move
	for _, to := range r.state(arrow.Right) {
		for _, from := range sources {
			if source := &r.net.Places[from]; source.Class != r.net.Places[to].Class {
				r.scope.Errorf(arrow.Right, "%q and %q are states of different classes", source.Name, arrow.Right.Name).
					WithFix("a process stays in its class; to move one of each, list two moves")
				break
			}
			moves = append(moves, guardnet.Move{From: from, To: to})
		}
	}
	return moves
}

func (r *reader) moves(n *yamlfile.Node) []guardnet.Move {
	var moves []guardnet.Move
	for _, arrow := range r.arrows(n, "move") {
		moves = append(moves, r.link(r.state(arrow.Left), arrow)...)
	}
	return moves
}

func (r *reader) broadcast(n *yamlfile.Node) []guardnet.Move {
	var moves []guardnet.Move
	carried := map[guardnet.PlaceID]bool{}
	for _, arrow := range r.arrows(n, "broadcast") {
		for _, move := range r.link(r.scope.States(arrow.Left), arrow) {
			if carried[move.From] {
				r.scope.Errorf(arrow.Left, "the broadcast has two targets for %q", r.net.Places[move.From].Name).
					WithFix("keep one: every process in a state goes the same way")
			}
			carried[move.From] = true
			moves = append(moves, move)
		}
	}
	return moves
}

// flow is what a transition takes from and gives to one shared place.
type flow struct {
	place      guardnet.PlaceID
	name       *syntax.Expr
	take, give guardnet.Sum
}

type flowSet struct {
	list    []*flow
	byPlace map[guardnet.PlaceID]*flow
}

func (r *reader) flows(take, give *yamlfile.Node) *flowSet {
	flows := &flowSet{byPlace: map[guardnet.PlaceID]*flow{}}
	r.tokens(take, "take", flows, func(f *flow) *guardnet.Sum { return &f.take })
	r.tokens(give, "give", flows, func(f *flow) *guardnet.Sum { return &f.give })
	return flows
}

// tokens reads a, [a, a, b] or {a: 2, b: N} into one side of the flows.
func (r *reader) tokens(n *yamlfile.Node, what string, flows *flowSet, side func(*flow) *guardnet.Sum) {
	add := func(name *syntax.Expr, weight guardnet.Sum) {
		if f := r.flowOf(name, flows); f != nil {
			*side(f) = r.scope.Combine(name, *side(f), 1, weight)
		}
	}
	for _, item := range r.elements(n, what) {
		switch {
		case item.Kind == yamlfile.Map:
		case !item.Quoted && (strings.ContainsAny(item.Text, "*+") || strings.IndexAny(item.Text, "0123456789") == 0):
			r.Errorf(item.Pos, "%s needs the names of places, not %q", what, item.Text).WithFix("write [a, b], or {a: 2} for several tokens")
		default:
			for _, name := range r.names(item, what) {
				add(name, guardnet.Number(1))
			}
		}
		for _, e := range item.Entries {
			if !r.Stray(item, e, "") {
				add(syntax.NameAt(r.scope.Input(e.Key.Text, e.Key.Pos)), r.weight(item, e))
			}
		}
	}
}

func (r *reader) weight(in *yamlfile.Node, entry yamlfile.Entry) guardnet.Sum {
	if in.Flow && entry.Value.Empty() {
		return guardnet.Number(1) // {a, b} is a set
	}
	e := r.expression(entry.Value, "the number of tokens")
	if e == nil {
		return guardnet.Sum{}
	}
	weight := r.scope.Sum(e)
	if weight.IsConstant() && weight.Const < 0 {
		r.scope.Errorf(e, "the number of tokens cannot be negative").WithFix("swap take and give")
	}
	return weight
}

func (r *reader) flowOf(name *syntax.Expr, flows *flowSet) *flow {
	sym, err := r.scope.Lookup(name, "shared place", names.Place)
	switch {
	case sym.Kind == names.State:
		err.WithFix("processes change state by move; to test a state, write when: %s >= 1", name)
	case sym.Kind == names.Variable:
		err.WithFix("test it in when, and change it in set")
	case err == nil:
		place := guardnet.PlaceID(sym.Index)
		if flows.byPlace[place] == nil {
			flows.byPlace[place] = &flow{place: place, name: name}
			flows.list = append(flows.list, flows.byPlace[place])
		}
		return flows.byPlace[place]
	}
	return nil
}

// addFlow makes a flow part of t. Weights that are not numbers become an
// assignment, and the guards that it returns.
func (r *reader) addFlow(t *guardnet.Transition, f *flow) (guards []guardnet.Cond) {
	if f.take.IsConstant() && f.give.IsConstant() {
		if f.take.Const > 0 {
			t.Take = append(t.Take, guardnet.Tokens{Place: f.place, Count: f.take.Const})
		}
		if f.give.Const > 0 {
			t.Give = append(t.Give, guardnet.Tokens{Place: f.place, Count: f.give.Const})
		}
		return nil
	}
	left := r.scope.Combine(f.name, guardnet.Count(f.place), -1, f.take)
	t.Set = append(t.Set, guardnet.Assignment{Place: f.place, Value: r.scope.Combine(f.name, left, 1, f.give)})
	for _, amount := range []guardnet.Sum{f.take, f.give, left} {
		if names.MayBeNegative(amount) {
			guards = append(guards, r.scope.AgainstZero(f.name, amount, guardnet.GreaterEqual))
		}
	}
	return guards
}

func (r *reader) assignments(n *yamlfile.Node, flows *flowSet) []guardnet.Assignment {
	var set []guardnet.Assignment
	assigned := map[guardnet.PlaceID]bool{}
	for _, pair := range r.assignmentPairs(n) {
		sym, err := r.scope.Lookup(pair.Left, "variable or shared place", names.Variable, names.Place)
		switch place := guardnet.PlaceID(sym.Index); {
		case sym.Kind == names.State:
			err.WithFix("processes change state by move and broadcast")
		case err != nil:
		case assigned[place]:
			r.scope.Errorf(pair.Left, "%q is set twice", pair.Left.Name).WithFix("keep one: all assignments of a step happen at once")
		case flows.byPlace[place] != nil:
			r.scope.Errorf(pair.Left, "%q is set, and also taken or given", pair.Left.Name).
				WithFix("put the whole change in set, and any test in when")
		default:
			assigned[place] = true
			set = append(set, guardnet.Assignment{Place: place, Value: r.stored(pair.Right, r.net.Places[place].Domain)})
		}
	}
	return set
}

// assignmentPairs reads {a: 1}, "a := 1", or a list of either.
func (r *reader) assignmentPairs(n *yamlfile.Node) []syntax.Pair {
	var pairs []syntax.Pair
	statements := func(n *yamlfile.Node) {
		if in, ok := r.input(n, "set"); ok {
			parsed, err := syntax.ParseAssignments(in)
			r.Add(err)
			pairs = append(pairs, parsed...)
		}
	}
	for _, item := range r.elements(n, "set") {
		if item.Kind != yamlfile.Map {
			statements(item)
		}
		for _, e := range item.Entries {
			if e.Value.Empty() && strings.Contains(e.Key.Text, "=") {
				statements(e.Key)
			} else if r.Stray(item, e, "") {
				continue
			} else if value := r.expression(e.Value, fmt.Sprintf("the new value of %q", e.Key.Text)); value != nil {
				pairs = append(pairs, syntax.Pair{Left: syntax.NameAt(r.scope.Input(e.Key.Text, e.Key.Pos)), Right: value})
			}
		}
	}
	return pairs
}

// stored returns what a marking stores for the value e. d is nil for a place.
func (r *reader) stored(e *syntax.Expr, d *guardnet.Domain) guardnet.Sum {
	mistakes := r.Len()
	value := r.scope.Value(e, d)
	literal := e.Kind == syntax.Number || e.Kind == syntax.Minus && e.Args[0].Kind == syntax.Number
	switch {
	case !literal || r.Len() > mistakes:
	case d == nil && value.Const < 0:
		r.scope.Errorf(e, "a place cannot hold %d tokens", value.Const).WithFix("to remove tokens, use take")
	case d != nil && (value.Const < d.Min || value.Const > d.Max):
		r.scope.Errorf(e, "%d is outside the range %d..%d", value.Const, d.Min, d.Max).WithFix("change it, or widen the range")
	}
	if d == nil {
		return value
	}
	return r.scope.Combine(e, value, -1, guardnet.Number(d.Min))
}

func (r *reader) origin(n *yamlfile.Node) guardnet.Origin {
	fields := r.Fields(n, "origin", "line", "statement")
	line, _ := r.Int(fields["line"], "line")
	statement, _ := r.Text(fields["statement"], "statement")
	return guardnet.Origin{Line: int(line), Statement: statement}
}
