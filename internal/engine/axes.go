package engine

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/label"
)

// maxAxes is the most free parameters that are each searched alone.
const maxAxes = 8

// searchAxes lets one parameter grow at a time, with the others at their
// least. Graphs for a sum of parameters cannot tell which of them is large, so
// they miss a failure that needs many processes of one class. Package cover
// and hunt find those of plain invariants.
func (s *search) searchAxes(round int, effort int64) {
	if free := len(s.sizes.free); free <= 1 || free > maxAxes || s.bad != nil || round == 0 || s.done() {
		return
	}
	if s.axes == nil {
		s.axes = map[guardnet.ParamID]*search{}
		for _, p := range s.sizes.free {
			// The assumptions may leave an axis without values.
			s.axes[p], _ = newSearch(s.ctx, s.fixedBut(p, s.sizes.valuesAt(0)), s.meter)
		}
	}
	for _, p := range s.sizes.free {
		axis := s.axes[p]
		if axis == nil || s.done() {
			continue
		}
		if axis.meter = s.meter.Share(16 * effort); !axis.done() {
			axis.round(round - 1)
		}
		if size, fails := axis.ledger.first(label.False); fails && s.ledger.at(s.sizes.of(axis.sizes.valuesAt(size))) == label.Unknown {
			s.refute(axis.witnessAt(size))
		}
	}
}

// noParam is no parameter.
const noParam guardnet.ParamID = -1

// fixedBut returns the query with every parameter but one fixed at the given values.
func (s *search) fixedBut(free guardnet.ParamID, values guardnet.Values) Query {
	q, net := s.Query, *s.Net
	net.Params, q.Net, q.NoRanges = slices.Clone(net.Params), &net, true
	for i, value := range values {
		if guardnet.ParamID(i) != free {
			net.Params[i].Min, net.Params[i].Max = value, value
		}
	}
	return q
}
