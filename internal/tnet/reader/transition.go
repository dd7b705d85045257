package reader

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/tnet"
	"github.com/symcheck/symcheck/internal/yamlfile"
)

func (r *reader) transitions(n *yamlfile.Node) {
	keys := []string{"move", "end", "spawn", "take", "read", "give", "choose", "when", "broadcast"}
	for i, e := range r.Entries(n, "transitions") {
		if r.exceeds(i+1, maxTransitions, e.Key.Pos, "the model", "transitions") {
			return
		}
		fields := r.Fields(e.Value, fmt.Sprintf("the transition %q", e.Key.Text), keys...)
		t := &tnet.Transition{Name: e.Key.Text, Pos: tnet.Site{Start: e.Key.Pos}}
		b := builder{scope: r.newScope(t, transitionScope), clauses: map[string][]clause{}, uses: map[string]int{}}
		parsed, total := true, 0
		for _, key := range keys {
			clauses, ok := r.clauses(fields[key], key)
			b.clauses[key], parsed, total = clauses, parsed && ok, total+len(clauses)
		}
		if !r.exceeds(total, maxClauses, e.Key.Pos, "the transition", "parts") && parsed {
			b.build()
		}
		r.net.Transitions = append(r.net.Transitions, *t)
	}
}

// builder turns the clauses of a transition into its arcs.
type builder struct {
	*scope
	clauses map[string][]clause // by key
	uses    map[string]int      // of each name
	inputs  []input
	// deferred lists equations for the fields that name variables bound later.
	deferred []*term
}

// input is a token that a step needs.
type input struct {
	clause
	place        guardnet.PlaceID
	token, times *term
	binds        bool
	returned     bool
}

func (b *builder) build() {
	b.countUses()
	mistakes := b.Len()
	b.movers()
	b.tokens("read")
	b.tokens("take")
	b.choices()
	if b.t.Bound = len(b.t.Vars); b.Len() > mistakes {
		return // variables are missing, so every use would be a mistake
	}
	b.inputArcs()
	if b.spawns(); b.Len() > mistakes {
		return
	}
	b.outputs()
	b.guards()
	b.broadcasts()
}

func (b *builder) countUses() {
	count := func(t *term) { b.uses[t.name]++ }
	for _, clauses := range b.clauses {
		for _, c := range clauses {
			for _, part := range []*term{c.head, c.target, c.filter, c.parent} {
				part.walk(count)
			}
		}
	}
}

// movers declares the threads of move and end.
func (b *builder) movers() {
	for i, c := range slices.Concat(b.clauses["move"], b.clauses["end"]) {
		ends := i >= len(b.clauses["move"])
		if ends && !b.permit(c, "end") || !ends && !b.permit(c, "move", "->") {
			continue
		}
		if !ends && c.target == nil {
			b.errorf(c.head, "a move needs a target").WithFix("write From -> To, or list a thread that stops under end")
			continue
		}
		place, ok := b.state(c.head, guardnet.NoClass)
		if !ok {
			continue
		}
		token := b.pattern(place, withThread(c.head, &term{op: opName, name: "_", site: c.head.site}), true)
		thread, isVar := b.vars[token.args[0].name]
		switch {
		case !isVar || c.head.op == opCall && (c.head.args[0].op != opName || b.isConstant(c.head.args[0].name)):
			b.errorf(token.args[0], "expected a name for the thread").WithFix("a pid cannot be written down or computed")
		case slices.ContainsFunc(b.t.Moves, func(m tnet.Move) bool { return m.Thread == thread }):
			b.errorf(token.args[0], "the thread %s moves twice", token.args[0].name).WithFix("give each mover its own name")
		}
		b.t.Moves = append(b.t.Moves, tnet.Move{Thread: thread, Ends: ends})
		b.inputs = append(b.inputs, input{clause: c, place: place, token: token, binds: true})
	}
}

// multiplied splits "n * token".
func multiplied(t *term) (times, token *term) {
	if t.op == "*" {
		return t.args[0], t.args[1]
	}
	return nil, t
}

// shared is place for the tokens of take and give.
func (b *builder) shared(token *term) (guardnet.PlaceID, bool) {
	place, ok := b.place(token)
	if ok && b.net.Kind(place) != guardnet.NoClass {
		b.errorf(token, "%s is a state of a thread, not a shared place", token.name).
			WithFix("a thread changes state by move, starts by spawn and stops by end")
		return 0, false
	}
	return place, ok
}

// tokens declares the variables that the tokens of take or read bind.
func (b *builder) tokens(key string) {
	lookUp := b.shared
	if key == "read" {
		lookUp = b.place
	}
	for _, c := range b.clauses[key] {
		in, ok := input{clause: c, returned: key == "read"}, false
		in.times, in.token = multiplied(c.head)
		if in.place, ok = lookUp(in.token); !ok || !b.permit(c, key, "for", "if") {
			continue
		}
		if b.net.Kind(in.place) != guardnet.NoClass {
			in.token = withThread(in.token, &term{op: opName, name: "_", site: in.token.site})
		}
		if in.times == nil && c.loops == nil && c.filter == nil && slices.ContainsFunc(in.token.args, b.isNew) {
			in.token, in.binds = b.pattern(in.place, in.token, false), true
		}
		b.inputs = append(b.inputs, in)
	}
}

func (b *builder) isConstant(name string) bool {
	kind := b.symbols[name].kind
	return kind == paramSymbol || kind == constantSymbol
}

// isNew reports whether a field is a name that nothing has given a value.
func (b *builder) isNew(field *term) bool {
	_, isVar := b.vars[field.name]
	return field.op == opName && !isVar && !b.isConstant(field.name) &&
		!slices.ContainsFunc(b.clauses["choose"], func(c clause) bool { return c.head.name == field.name })
}

// pattern declares the new variables of a token. It returns the token with a
// variable in each field that cannot be evaluated when it is matched.
func (b *builder) pattern(place guardnet.PlaceID, token *term, mover bool) *term {
	token = withThread(token, nil)
	for i, field := range token.args {
		typ := b.net.Places[place].Fields[i]
		switch v, isVar := b.vars[field.name]; {
		case b.isNew(field):
			if !mover || i > 0 {
				b.checkSpelling(field, typ)
			}
			_, token.args[i] = b.addVar(field, typ)
		case field.op == opName && isVar:
			if known := &b.t.Vars[v].Type; known.Sort == tnet.Pid && typ.Sort == tnet.Pid && known.Kind == guardnet.NoClass {
				known.Kind = typ.Kind
			}
		case !b.evaluable(field):
			_, token.args[i] = b.addVar(&term{op: opName, name: "_", site: field.site}, typ)
			b.deferred = append(b.deferred, &term{op: "=", args: []*term{token.args[i], field}, site: field.site})
		}
	}
	return token
}

func (b *builder) evaluable(field *term) bool {
	ok := true
	field.walk(func(t *term) {
		_, isVar := b.vars[t.name]
		ok = ok && (t.op != opName || isVar || b.symbols[t.name].kind != "")
	})
	return ok
}

// checkSpelling refuses a variable that is never used and looks like a value,
// since it would silently match every token. It warns of one that may be meant as a value.
func (b *builder) checkSpelling(name *term, typ tnet.Type) {
	if b.uses[name.name] > 1 || name.name[0] == '_' {
		return
	}
	values := [...][]string{tnet.Bool: {"true", "false"}, tnet.Enum: typ.Values, tnet.Pid: {"none"}}[typ.Sort]
	for i := 0; typ.Sort == tnet.Int && i < len(b.net.Names.Params); i++ {
		values = append(values, b.net.Names.Params[i].Name)
	}
	near, isNear := source.Nearest(name.name, values)
	if typ.Optional && (name.name == "nil" || name.name == "null") {
		near, isNear = "none", true
	}
	switch {
	case isNear && len(name.name) > 2: // short names all look alike
		b.errorf(name, "%q is a variable that is never used, so it would match any value", name.name).
			WithFix("did you mean %q? Or else write _", near)
	case typ.Sort == tnet.Bool || typ.Sort == tnet.Enum || typ.Optional:
		b.net.Warnings = append(b.net.Warnings,
			fmt.Sprintf("in %s, %s is no value but an unused variable, which matches anything: write _ if that is meant", b.t.Name, name.name))
	}
}

func (b *builder) choices() {
	for _, c := range b.clauses["choose"] {
		if c.head.op != opName || c.domain == nil {
			b.errorf(c.head, "expected a variable and its values").WithFix("write v in 0..3")
		} else if b.permit(c, "choose", "in") {
			b.t.Choose = append(b.t.Choose, b.addRunner(c.head, c.domain))
		}
	}
}

func (b *builder) inputArcs() {
	for _, in := range b.inputs {
		arc := b.arc(in.clause, in.place, in.token, in.times, false)
		if in.binds {
			b.t.Match = append(b.t.Match, arc)
		} else {
			b.t.Take = append(b.t.Take, arc)
		}
		if in.returned {
			b.t.Give = append(b.t.Give, arc)
		}
	}
}

func (b *builder) spawns() {
	for _, c := range b.clauses["spawn"] {
		times, token := multiplied(c.head)
		place, ok := b.state(token, guardnet.NoClass)
		if !ok || !b.permit(c, "spawn", "for", "if", "by") {
			continue
		}
		spawn := tnet.Spawn{Parent: b.parent(c), Arc: b.openArc(c, place, token, times)}
		if slices.ContainsFunc(spawn.For, func(v tnet.VarID) bool { return b.t.Vars[v].Type.Sort == tnet.Pid }) {
			b.spawnsOverPids = append(b.spawnsOverPids, token)
		}
		spawn.Child, token = b.newThread(place, token)
		if b.closeArc(&spawn.Arc, c, token, true); !spawn.Single() {
			delete(b.vars, token.args[0].name) // it names many threads, or none
		}
		b.t.Spawns = append(b.t.Spawns, spawn)
	}
}

// parent returns the mover that a clause of spawn names, or else the first.
func (b *builder) parent(c clause) tnet.VarID {
	for _, move := range b.t.Moves {
		if c.parent == nil || !c.parent.isWildcard() && b.t.Vars[move.Thread].Name == c.parent.name {
			return move.Thread
		}
	}
	b.errorf(cmp.Or(c.parent, c.head), "only a thread that takes part in the step can spawn").
		WithFix("list the parent under move or end")
	return 0
}

// outputs adds the movers' new states and the tokens of give.
func (b *builder) outputs() {
	for i, c := range b.clauses["move"] {
		from := b.inputs[i]
		place, ok := b.state(c.target, b.net.Kind(from.place))
		if !ok {
			continue
		}
		token, thread := withThread(c.target, from.token.args[0]), from.token.args[0]
		if first := token.args[0]; first.isWildcard() {
			token.args[0] = thread
		} else if first.op != opName || first.name != thread.name {
			b.errorf(first, "a thread keeps its pid when it moves").WithFix("write the same first field on both sides of ->")
			continue
		}
		b.t.Give = append(b.t.Give, b.arc(clause{}, place, token, nil, true))
	}
	for _, c := range b.clauses["give"] {
		times, token := multiplied(c.head)
		if place, ok := b.shared(token); ok && b.permit(c, "give", "for", "if") {
			b.t.Give = append(b.t.Give, b.arc(c, place, token, times, true))
		}
	}
}

// guards sorts the conjuncts of when by whether they name a child.
func (b *builder) guards() {
	var add func(e *tnet.Expr)
	add = func(e *tnet.Expr) {
		if e.Op == tnet.And {
			for _, arg := range e.Args {
				add(arg)
			}
			return
		}
		guard := &b.t.When
		e.Walk(func(part *tnet.Expr) {
			if part.Op == tnet.Variable && int(part.Value) >= b.t.Bound {
				guard = &b.t.WhenSpawned
			}
		})
		if *guard == nil {
			*guard = tnet.Apply(tnet.And)
		}
		(*guard).Args = append((*guard).Args, e)
	}
	for _, equation := range b.deferred {
		add(b.typed(equation, tnet.Bool))
	}
	for _, c := range b.clauses["when"] {
		if b.permit(c, "when") {
			add(b.typed(c.head, tnet.Bool))
		}
	}
}

func (b *builder) broadcasts() {
	for _, c := range b.clauses["broadcast"] {
		if c.target == nil || c.head.op != opName || c.target.op != opName {
			b.errorf(c.head, "expected two states without fields").WithFix("write From -> To; each thread keeps its fields")
			continue
		}
		bare := func(t *term) *term { // with as many fields as it needs
			if sym := b.symbols[t.name]; sym.kind == placeSymbol {
				return &term{op: opCall, name: t.name, args: make([]*term, len(b.net.Places[sym.index].Fields)), site: t.site}
			}
			return t
		}
		from, ok := b.state(bare(c.head), guardnet.NoClass)
		if !ok || !b.permit(c, "broadcast", "->") {
			continue
		}
		switch to, ok := b.state(bare(c.target), b.net.Kind(from)); {
		case !ok:
		case !slices.EqualFunc(b.net.Places[from].Fields, b.net.Places[to].Fields, sameType):
			b.errorf(c.target, "%s and %s have different fields", c.head.name, c.target.name).WithFix("declare them alike")
		case slices.ContainsFunc(b.t.Broadcast, func(m guardnet.Move) bool { return m.From == from }):
			b.errorf(c.head, "%s is carried twice", c.head.name).WithFix("give each state one target")
		case slices.ContainsFunc(b.inputs, func(in input) bool { return in.returned && in.place == from }):
			b.errorf(c.head, "%s is both read and carried", c.head.name).WithFix("test it with count(…) under when instead")
		default:
			b.t.Broadcast = append(b.t.Broadcast, guardnet.Move{From: from, To: to})
		}
	}
}

func sameType(a, b tnet.Type) bool {
	return compatible(a, b) && a.Kind == b.Kind && a.Optional == b.Optional && (a.Sort != tnet.Int || sameExpr(a.Min, b.Min) && sameExpr(a.Max, b.Max))
}

func sameExpr(a, b *tnet.Expr) bool {
	return a.Op == b.Op && a.Value == b.Value && slices.EqualFunc(a.Args, b.Args, sameExpr)
}
