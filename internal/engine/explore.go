package engine

import (
	"errors"
	"fmt"
	"sync"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/counting"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/work"
)

const (
	// firstSizes is how many sizes are explored before any graph is built.
	firstSizes = 3
	// rangeSizes is how many more are explored, only to lengthen a range, once the verdict is known.
	rangeSizes = 24
	// stateCost is the work charged for a concrete state and its edges.
	stateCost = 600
	// fixedSizeLead is how much more a concrete search gets when one size was asked for.
	fixedSizeLead = 64
	// lastSweep is the last round that goes on to ever larger sizes.
	lastSweep = 5
)

// Spaces keeps the state space of the last size that was asked for on its own,
// so that the properties of a model share one exploration. The zero Spaces is empty.
type Spaces struct {
	mutex sync.Mutex
	key   string
	space *counting.Space
}

func (c *Spaces) get(net *guardnet.Net, values guardnet.Values, x guardnet.ClassID) (*counting.Space, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if key := fmt.Sprint(values, x); key != c.key {
		c.key, c.space = "", nil
		space, err := counting.NewSpace(net, values, x, nil)
		if err != nil {
			return nil, err
		}
		c.key, c.space = key, space
	}
	return c.space, nil
}

// point is what is known of one value of the parameters.
type point struct {
	truth   label.Truth
	witness *Witness
	// tried is the limit on states with which concrete search last gave up.
	tried int
	// symbolic, where several parameters are free, is a search with them all fixed.
	symbolic *search
}

func (s *search) pointAt(values guardnet.Values) *point {
	key := fmt.Sprint(values)
	if s.points[key] == nil {
		s.points[key] = &point{}
	}
	return s.points[key]
}

// explore checks the smallest open sizes concretely. It reports whether more effort could help.
func (s *search) explore(round int, effort int64) bool {
	limit := int(effort / stateCost)
	if s.fixedSize {
		limit *= fixedSizeLead
	}
	more := s.fixedSize || round < lastSweep
	if s.MaxStates > 0 && limit >= s.MaxStates {
		limit, more = s.MaxStates, more && !s.fixedSize
	}
	if round > lastSweep && !s.fixedSize {
		return false
	}
	meter, stuck := s.meter.Share(effort+firstRound), 0
	gap, open := s.ledger.gap(0)
	for count := 0; open && stuck < max(firstSizes-round, 1) && !s.done() && !meter.Spent(); count++ {
		failing, refuted := s.ledger.first(label.False)
		if round == 0 && count == firstSizes || refuted && gap.To == Endless && gap.From > failing+rangeSizes {
			break
		}
		if !s.decideSize(gap.From, meter, func(p *point, values guardnet.Values) { s.explorePoint(p, values, limit, meter) }) {
			stuck++
		}
		gap, open = s.ledger.gap(gap.From + 1)
	}
	return more && !errors.Is(s.limit, errHopeless)
}

// errHopeless marks a limit that more effort does not lift.
var errHopeless = errors.New("concrete search cannot go on")

// decideSize works on the open points of a size and records what that shows.
func (s *search) decideSize(size int64, meter *work.Meter, try func(*point, guardnet.Values)) bool {
	truth := label.True
	complete := s.sizes.eachPoint(size, meter, func(values guardnet.Values) bool {
		p := s.pointAt(values)
		if p.truth == label.Unknown {
			try(p, values)
		}
		if p.truth == label.False {
			s.refute(p.witness)
		}
		if p.truth != label.True {
			truth = p.truth
		}
		return truth != label.False
	})
	if truth != label.True || !complete {
		return truth == label.False
	}
	s.explored.record(Span{size, size, 1}, label.True)
	return s.GraphsOnly || s.ledger.record(Span{size, size, 1}, label.True)
}

// refute records a witness.
func (s *search) refute(w *Witness) {
	size := s.sizes.of(w.Values)
	if s.ledger.record(Span{size, size, 1}, label.False) {
		s.witnesses[size] = w
		s.pad(w)
	}
}

func (s *search) explorePoint(p *point, values guardnet.Values, limit int, meter *work.Meter) {
	if limit <= p.tried {
		return
	}
	p.tried = limit
	// Only the least failing size is shown, but the runs of the next few may pad better.
	failing, refuted := s.ledger.first(label.False)
	noRun := s.VerdictOnly || refuted && failing+firstSizes < s.sizes.of(values)
	truth, states := label.True, 0
	for _, view := range s.views {
		if !view.applies.Holds(nil, values) {
			continue
		}
		outcome := s.count(counting.Query{Values: values, X: view.x, Formula: s.Formula, MaxStates: limit, Provisional: limit != s.MaxStates, NoRun: noRun})
		if !s.fixedSize {
			meter.Spend(stateCost * (outcome.States + 20))
		}
		states += outcome.States
		switch outcome.Truth {
		case label.False:
			p.truth, p.witness = label.False, &Witness{values, outcome.Run, outcome.Culprit}
			return
		case label.Unknown:
			truth, s.limit = label.Unknown, outcome.Err
			if s.fixedSize && !errors.Is(outcome.Err, counting.ErrMaxStates) {
				s.limit = errors.Join(outcome.Err, errHopeless)
			}
		}
	}
	if p.truth = truth; truth == label.True {
		s.states += states
	}
}

// count puts a question about this search's net to the concrete explorer.
func (s *search) count(q counting.Query) counting.Outcome {
	q.Net, q.Fair, q.Progress = s.Net, s.Fair, s.Progress
	if s.MaxStates > 0 {
		q.MaxStates = min(q.MaxStates, s.MaxStates)
	}
	if len(s.sizes.free) > 0 || s.Spaces == nil || len(q.Prefix) > 0 {
		return counting.Check(s.ctx, q)
	}
	space, err := s.Spaces.get(s.Net, q.Values, q.X)
	if err != nil {
		return counting.Outcome{Err: err}
	}
	return space.Check(s.ctx, q)
}

// explorePointsSymbolically builds graphs for single values of several free
// parameters, where concrete search has given up, as it does on unbounded nets.
func (s *search) explorePointsSymbolically(round int, effort int64) bool {
	if len(s.sizes.free) <= 1 || round > lastSweep {
		return false
	}
	meter := s.meter.Share(4 * effort)
	for range firstSizes + round {
		size, open := s.ledger.first(label.Unknown)
		if !open || s.done() || !s.decideSize(size, meter, func(p *point, values guardnet.Values) { s.refinePoint(p, values, round, effort, meter) }) {
			break
		}
	}
	return true
}

func (s *search) refinePoint(p *point, values guardnet.Values, round int, effort int64, meter *work.Meter) {
	if p.tried == 0 {
		return
	}
	if p.symbolic == nil {
		var err error
		if p.symbolic, err = newSearch(s.ctx, s.fixedBut(noParam, values), meter); err != nil {
			return
		}
	}
	p.symbolic.meter = meter.Share(work.Unlimited)
	p.symbolic.refine(round, effort)
	if p.truth = p.symbolic.ledger.at(0); p.truth == label.False {
		p.witness = p.symbolic.witnessAt(0)
	}
}
