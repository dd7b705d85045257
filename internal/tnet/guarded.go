package tnet

import "github.com/symcheck/symcheck/guardnet"

// FromGuarded returns the t-net that behaves as a guarded net does. Classes,
// places and transitions keep their numbers: a process becomes a thread, and a
// variable a place with as many tokens as the number that a marking stores.
func FromGuarded(net *guardnet.Net) *Net {
	n := &Net{Names: net, Places: make([]Place, len(net.Places))}
	for _, class := range net.Classes {
		first := class.States[0]
		thread := Type{Sort: Pid, Kind: net.Places[first].Class}
		n.Kinds = append(n.Kinds, Kind{
			Count: SumExpr(net.Places[first].Initial),
			Start: Transition{Vars: []Var{{Type: thread}}, Give: []Arc{{Place: first, Fields: []*Expr{VarID(0).Expr()}}}},
		})
	}
	for id, place := range net.Places {
		if place.Class == guardnet.NoClass {
			n.Setup.Give = append(n.Setup.Give, Arc{Place: guardnet.PlaceID(id), Times: SumExpr(place.Initial)})
		} else {
			n.Places[id].Fields = []Type{{Sort: Pid, Kind: place.Class}}
		}
	}
	for i := range net.Transitions {
		n.Transitions = append(n.Transitions, translate(net, &net.Transitions[i]))
	}
	return n
}

func translate(net *guardnet.Net, from *guardnet.Transition) Transition {
	t := Transition{Name: from.Name, Bound: len(from.Moves), Broadcast: from.Broadcast}
	for i, move := range from.Moves {
		thread := []*Expr{VarID(i).Expr()}
		t.Vars = append(t.Vars, Var{Type: Type{Sort: Pid, Kind: net.Places[move.From].Class}})
		t.Moves = append(t.Moves, Move{Thread: VarID(i)})
		t.Match = append(t.Match, Arc{Place: move.From, Fields: thread})
		t.Give = append(t.Give, Arc{Place: move.To, Fields: thread})
	}
	for _, tokens := range from.Take {
		t.Take = append(t.Take, Arc{Place: tokens.Place, Times: Number(tokens.Count)})
	}
	for _, tokens := range from.Give {
		t.Give = append(t.Give, Arc{Place: tokens.Place, Times: Number(tokens.Count)})
	}
	t.When = Apply(And, condExpr(from.When))
	for _, set := range from.Set {
		value := SumExpr(set.Value)
		t.When.Args = append(t.When.Args, Comparison(value, guardnet.GreaterEqual, Number(0)))
		if d := net.Places[set.Place].Domain; d != nil {
			t.When.Args = append(t.When.Args, Comparison(value, guardnet.LessEqual, Number(d.Max-d.Min)))
		}
		t.Take = append(t.Take, Arc{Place: set.Place, Times: &Expr{Op: Count, Value: int64(set.Place)}})
		t.Give = append(t.Give, Arc{Place: set.Place, Times: value})
	}
	return t
}

// SumExpr returns a sum as an expression.
func SumExpr(s guardnet.Sum) *Expr {
	total := Apply(Add, Number(s.Const))
	for _, term := range s.Places {
		total.Args = append(total.Args, Apply(Multiply, Number(term.Coef), &Expr{Op: Count, Value: int64(term.ID)}))
	}
	for _, term := range s.Params {
		total.Args = append(total.Args, Apply(Multiply, Number(term.Coef), &Expr{Op: Param, Value: int64(term.ID)}))
	}
	return total
}

func condExpr(c guardnet.Cond) *Expr {
	if c.Kind == guardnet.Compare {
		return Comparison(SumExpr(c.Sum), c.Op, Number(c.Bound))
	}
	e := Apply([...]Op{guardnet.All: And, guardnet.Any: Or, guardnet.Not: Not}[c.Kind])
	for _, arg := range c.Args {
		e.Args = append(e.Args, condExpr(arg))
	}
	return e
}
