package guardnet

// Enabled returns the condition under which t can fire (definition 5).
func (n *Net) Enabled(t TransitionID) Cond {
	return AllOf(n.Ready(t), n.InRange(t))
}

// Ready is Enabled but for the ranges of variables. A reachable marking where
// t is ready and not in range is a mistake in the model.
func (n *Net) Ready(t TransitionID) Cond {
	tr := &n.Transitions[t]
	sources := make([]PlaceID, len(tr.Moves))
	for i, move := range tr.Moves {
		sources[i] = move.From
	}
	var parts []Cond
	for _, movers := range Count(sources...).Places {
		parts = append(parts, Comparison(Count(movers.ID), GreaterEqual, movers.Coef))
	}
	for _, take := range tr.Take {
		parts = append(parts, Comparison(Count(take.Place), GreaterEqual, take.Count))
	}
	for _, set := range tr.Set {
		if n.Places[set.Place].Domain == nil {
			parts = append(parts, Comparison(set.Value, GreaterEqual, 0))
		}
	}
	return AllOf(append(parts, tr.When)...)
}

// InRange returns the condition that t leaves every variable within its domain.
func (n *Net) InRange(t TransitionID) Cond {
	var parts []Cond
	for _, set := range n.Transitions[t].Set {
		if d := n.Places[set.Place].Domain; d != nil {
			parts = append(parts,
				Comparison(set.Value, GreaterEqual, 0),
				Comparison(set.Value, LessEqual, d.Max-d.Min))
		}
	}
	return AllOf(parts...)
}

// Allowed returns the condition that the parameters have allowed values.
func (n *Net) Allowed() Cond {
	var parts []Cond
	for i, p := range n.Params {
		parts = append(parts, Comparison(Parameter(ParamID(i)), GreaterEqual, p.Min))
		if p.Max != Unbounded {
			parts = append(parts, Comparison(Parameter(ParamID(i)), LessEqual, p.Max))
		}
	}
	for _, p := range n.Places {
		if len(p.Initial.Params) > 0 {
			parts = append(parts, Comparison(p.Initial, GreaterEqual, 0))
		}
	}
	return AllOf(append(parts, n.Assume)...)
}

// Initial returns the initial marking. It reports false if a number overflows.
func (n *Net) Initial(v Values) (Marking, bool) {
	m := make(Marking, len(n.Places))
	for i, p := range n.Places {
		var ok bool
		if m[i], ok = p.Initial.Eval(nil, v); !ok {
			return nil, false
		}
	}
	return m, true
}

// Carries returns where t leaves a process that is in a state and does not move.
func (t *Transition) Carries(state PlaceID) PlaceID {
	for _, move := range t.Broadcast {
		if move.From == state {
			return move.To
		}
	}
	return state
}
