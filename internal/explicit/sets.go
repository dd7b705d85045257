package explicit

import (
	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/label"
)

// sets is the label.Graph of a System. On the May side, whatever a path needs
// is granted to it once it reaches the frontier.
type sets struct {
	System
	stop  *interrupt
	atoms map[*ctl.Formula]bitset.Set // the same on both sides
	// The cores last found, and the set they were sought in: the other side of
	// a formula, and its counterexample, tend to ask for the same.
	lastCores  regions
	lastWithin bitset.Set
}

var _ label.Graph = (*sets)(nil)

func (s *sets) Size() int { return s.Graph.Size() }

// unknown returns the nodes whose future this side takes for granted.
func (s *sets) unknown(side label.Side) bitset.Set {
	if side == label.May {
		return s.Graph.Frontier()
	}
	return bitset.New(s.Size())
}

// unlessStopped returns the result of a search, or the trivial answer if the
// search may have been cut short.
func (s *sets) unlessStopped(side label.Side, result bitset.Set) bitset.Set {
	switch {
	case !s.stop.seen:
		return result
	case side == label.May:
		return bitset.Full(s.Size())
	}
	return bitset.New(s.Size())
}

func (s *sets) Atom(side label.Side, atom *ctl.Formula) bitset.Set {
	if atom.Kind == ctl.Deadlock {
		return s.Graph.Dead().Or(s.unknown(side))
	}
	if _, known := s.atoms[atom]; !known {
		s.atoms[atom] = s.System.Atom(atom)
	}
	return s.atoms[atom]
}

// skipped reports whether EX passes over an edge.
func (s *sets) skipped(e Edge) bool { return s.FollowsX && e.By() == Other }

func (s *sets) Next(side label.Side, f bitset.Set) bitset.Set {
	result := s.unknown(side)
	for n := Node(0); int(n) < s.Size() && !s.stop.requested(); n++ {
		for _, e := range s.Graph.Edges(n) {
			if f.Has(int(e.To())) && !s.skipped(e) {
				result.Add(int(n))
				break
			}
		}
	}
	if s.FollowsX {
		s.spread(result, result.Not(), result, true)
	}
	return s.unlessStopped(side, result)
}

func (s *sets) Until(side label.Side, f, g bitset.Set) bitset.Set {
	return s.unlessStopped(side, s.reaching(f, s.unknown(side).And(f).Or(g)))
}

func (s *sets) Always(side label.Side, f bitset.Set) bitset.Set {
	ends := s.Graph.Dead().Or(s.unknown(side)).And(f)
	if s.Fair == guardnet.Unfair {
		return s.unlessStopped(side, s.lasting(f, ends))
	}
	return s.unlessStopped(side, s.reaching(f, s.cores(f).nodes().Or(ends)))
}
