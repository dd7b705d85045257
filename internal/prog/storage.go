package prog

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/prog/ast"
	"github.com/symcheck/symcheck/internal/prog/code"
	"github.com/symcheck/symcheck/internal/prog/machine"
)

// storage is a parameter, a variable, or a counter. A counter that may be
// negative is place less below, and at most one of those has tokens.
type storage struct {
	param        guardnet.ParamID
	place, below guardnet.PlaceID
	// preset reports that the initial marking holds the first value.
	preset bool
}

func (e *Extraction) addParameters() {
	for id, v := range e.code.Vars {
		if v.Kind != code.Parameter {
			continue
		}
		param := guardnet.Param{Name: v.Name, Min: v.Range.Low, Max: guardnet.Unbounded}
		if v.Finite() {
			param.Max = v.Range.High
		}
		e.storage[code.VarID(id)] = storage{param: guardnet.ParamID(len(e.Net.Params)), place: noPlace, below: noPlace}
		e.Net.Params = append(e.Net.Params, param)
	}
}

func (e *Extraction) addShared(relevant bitset.Set) {
	counter := func(name string, initial int64) guardnet.PlaceID {
		return e.addPlace(guardnet.Place{Name: e.names.fresh(name), Class: guardnet.NoClass, Initial: guardnet.Number(initial)})
	}
	// Statements that can overflow, or choose, need a step of their own.
	chosen := len(e.system.Before) != 1 || e.system.Before[0].Overflow != ""
	for id := range relevant.All() {
		v := &e.code.Vars[id]
		if v.Kind != code.Shared && v.Kind != code.Lock {
			continue
		}
		place := guardnet.Place{Name: v.Name, Class: guardnet.NoClass}
		switch {
		case v.Private:
			place.Name = e.names.fresh(v.Name)
		case v.Type == ast.Bool:
			place.Domain = guardnet.Boolean()
		case v.Finite():
			place.Domain = &guardnet.Domain{Min: v.Range.Low, Max: v.Range.High}
		}
		s := storage{place: e.addPlace(place), below: noPlace}
		if e.system.Signed.Has(id) {
			s.below = counter(place.Name+"_below", 0)
		}
		e.storage[code.VarID(id)] = s
		s.preset = e.preset(code.VarID(id))
		e.storage[code.VarID(id)], chosen = s, chosen || !s.preset
	}
	if chosen || len(e.system.Before[0].Guard) > 0 {
		e.starting = counter("Starting", 1)
	}
	if e.code.After != nil {
		e.finishing = counter("Finishing", 1)
	}
	if e.Overflow() != "" || len(e.copiers) > 0 {
		e.overflow = e.addPlace(guardnet.Place{Name: code.OverflowName, Class: guardnet.NoClass, Domain: guardnet.Boolean()})
	}
}

// preset puts the first value of v into the initial marking, and reports
// whether it is the same however the statements before the start run.
func (e *Extraction) preset(v code.VarID) bool {
	var first *machine.Write
	for _, edge := range e.system.Before {
		w := edge.WriteTo(v)
		if first == nil {
			first = w
		}
		if w == nil || w.Value.Const != first.Value.Const || !slices.Equal(w.Value.Places, first.Value.Places) {
			return false
		}
	}
	if first == nil {
		return false
	}
	s, span := e.storage[v], machine.SpanOf(e.code, first.Value)
	switch place := &e.Net.Places[s.place]; {
	case place.Domain != nil:
		if span.Width() != 0 || !e.code.Vars[v].Range.Has(span.Low) {
			return false
		}
		place.Initial = guardnet.Number(span.Low - place.Domain.Min)
	case span.Low >= 0:
		place.Initial = e.sum(first.Value)
	case span.High <= 0:
		e.Net.Places[s.below].Initial = minus(guardnet.Sum{}, e.sum(first.Value))
	default:
		return false
	}
	return true
}
