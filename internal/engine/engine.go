// Package engine decides a formula for all the allowed parameters of a net.
//
// It works in rounds of growing effort. Each checks the smallest open sizes
// concretely, labels coarse graphs of rising precision for the rest, and
// solves abstract paths for bugs that need many processes. The size of a
// system is the sum of its free parameters. Effort is counted, not timed, so
// the answer is the same on every machine unless the context ends first.
package engine

import (
	"context"
	"errors"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/coarse"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/run"
	"github.com/symcheck/symcheck/internal/symbolic"
	"github.com/symcheck/symcheck/internal/work"
)

// Budgets, in units of package work.
const (
	// firstRound is what one graph may cost in round 0; each round has four times as much.
	firstRound = 1 << 20
	// rangesBudget is what completing the ranges may cost once the verdict is known.
	rangesBudget = 40 << 20
	// leastBudget is what ruling out smaller counterexamples may cost.
	leastBudget = 1 << 30
	lastRound   = 12
)

// ErrNoValues means that the assumptions exclude every value of the parameters.
var ErrNoValues = errors.New("no value of the parameters is allowed")

// Query is a question about every allowed value of a net's parameters.
type Query struct {
	Net     *guardnet.Net
	Formula *ctl.Formula
	Fair    guardnet.Fairness
	// MaxStates bounds each concrete exploration. Zero means no bound.
	MaxStates int
	// Effort bounds the work. Zero leaves it to the context.
	Effort int64
	// VerdictOnly stops as soon as the truth is known, without ranges or a run.
	VerdictOnly bool
	// SafetyFirst says that the net came as a coverability problem.
	SafetyFirst bool
	// NoRanges stops once the least failing size is known.
	NoRanges bool
	// GraphsOnly lets "true" rest on coarse graphs or on Invariant alone, as a certificate must.
	GraphsOnly bool
	// Spaces, if not nil, keeps a state space from one query to the next.
	Spaces   *Spaces
	Progress func(states, edges int64)
}

// Answer is what was established.
type Answer struct {
	// Truth is True if the formula holds for all values, False if it fails for some.
	Truth label.Truth
	// Holds and Fails list sizes. With several free parameters, a size holds
	// if all values of that sum do, and fails if one does.
	Holds, Fails []Span
	// Witness is for the least size that is known to fail.
	Witness *Witness
	// Least reports that all smaller sizes hold.
	Least bool
	// Proofs lists the labelled graphs that decided some size.
	Proofs []Proof
	// Explored sums up the sizes that were decided concretely.
	Explored Explored
	// Obstacle, if Truth is Unknown, says what stood in the way, besides the end of the context.
	Obstacle string
	// Imprecise: that was a graph too coarse, not one too large.
	Imprecise bool
	// FirstOpen, if Truth is Unknown, is the least undecided size.
	FirstOpen int64
	// Method, if not empty, says how package cover proved the formula.
	Method string
	// Invariant, for a query with GraphsOnly, is the inductive invariant of that proof.
	Invariant *guardnet.Cond
}

// Witness refutes the formula for some values of the parameters.
type Witness struct {
	Values guardnet.Values
	// Run is nil if it would be too large to write down.
	Run *run.Run
	// Culprit is false where Run ends.
	Culprit *ctl.Formula
}

// Proof is a set of labelled graphs, one for each class of X, that decides some of the sizes in a span.
type Proof struct {
	Sizes Span
	// Holds lists those of the sizes for which it shows that the formula holds.
	Holds  []Span
	Models []*symbolic.Model
	// Whole: it alone shows that the formula holds for all sizes.
	Whole bool
}

// Explored sums up concrete explorations.
type Explored struct {
	Sizes  []Span
	States int
}

// search is the state of one query.
type search struct {
	Query
	ctx   context.Context
	meter *work.Meter
	sizes *sizes
	views []view
	// fixedSize: the user asked about one size, so concrete search leads.
	fixedSize bool

	ledger    ledger
	witnesses map[int64]*Witness
	explored  ledger
	states    int
	points    map[string]*point
	axes      map[guardnet.ParamID]*search
	proofs    []Proof

	system    *coarse.System
	systemErr error
	graphs
	safety
	// refuted: the budget has been cut to what the ranges may cost.
	refuted, least bool
	limit          error
}

// Decide answers a query.
func Decide(ctx context.Context, q Query) (Answer, error) {
	if q.Effort == 0 {
		q.Effort = work.Unlimited
	}
	s, err := newSearch(ctx, q, work.NewMeter(ctx, q.Effort))
	if err != nil {
		return Answer{}, err
	}
	if len(s.sizes.free) > 1 && s.sizes.restricted() && s.prepare() && !s.system.MayHaveValues() {
		return Answer{}, ErrNoValues
	}
	s.fixedSize = len(s.sizes.free) == 0 && q.Effort == work.Unlimited
	return s.run(), nil
}

func (s *search) run() Answer {
	round := 0
	for round <= lastRound && !s.done() && s.round(round) && s.ctx.Err() == nil {
		round++
	}
	return s.answer()
}

func newSearch(ctx context.Context, q Query, meter *work.Meter) (*search, error) {
	s := &search{Query: q, ctx: ctx, meter: meter, witnesses: map[int64]*Witness{}, points: map[string]*point{}}
	var err error
	if s.sizes, err = sizesOf(q.Net); err != nil {
		return nil, err
	}
	s.views, s.safety = viewsOf(q.Net, q.Formula), safetyOf(q)
	s.ledger = newLedger(s.sizes.allowed)
	s.explored = newLedger(s.sizes.allowed)
	return s, nil
}

// round reports whether a later round could learn more.
func (s *search) round(round int) bool {
	effort := int64(firstRound) << (2 * round)
	more := s.safetyLeads && s.checkSafety(round, effort)
	more = s.explore(round, effort) || more
	more = s.refine(round, effort) || more
	more = !s.safetyLeads && s.checkSafety(round, effort) || more
	s.checkReachability(round, effort)
	s.searchAxes(round, effort)
	return s.explorePointsSymbolically(round, effort) || more
}

// done reports that nothing is left to learn, or to spend.
func (s *search) done() bool {
	failing, refuted := s.ledger.first(label.False)
	open, anyOpen := s.ledger.first(label.Unknown)
	if refuted {
		least := !anyOpen || open > failing
		if s.VerdictOnly || least && (s.NoRanges || len(s.sizes.free) > 1) {
			return true
		}
		if least && !s.least {
			s.meter.Limit(rangesBudget)
		} else if !s.refuted {
			s.meter.Limit(leastBudget)
		}
		s.refuted, s.least = true, least
	}
	return !anyOpen || s.meter.Spent()
}

func (s *search) answer() Answer {
	a := Answer{
		Holds:     s.ledger.spans(label.True),
		Fails:     s.ledger.spans(label.False),
		Proofs:    s.proofs,
		Method:    s.method,
		Invariant: s.invariant,
		Explored:  Explored{s.explored.spans(label.True), s.states},
	}
	failing, refuted := s.ledger.first(label.False)
	open, anyOpen := s.ledger.first(label.Unknown)
	switch {
	case refuted:
		a.Truth, a.Least = label.False, !anyOpen || open > failing || failing == s.minimal
		if !s.VerdictOnly {
			a.Witness = s.witnessAt(failing)
		}
	case !anyOpen:
		a.Truth = label.True
	default:
		a.Obstacle, a.Imprecise, a.FirstOpen = s.obstacle(), s.undecided != nil, open
	}
	return a
}

// view is one choice of X. The formula holds if it does in every view.
type view struct {
	x guardnet.ClassID
	// applies is the condition on the parameters under which the view counts.
	applies guardnet.Cond
}

func viewsOf(net *guardnet.Net, f *ctl.Formula) []view {
	var views []view
	var empty []guardnet.Cond
	for _, class := range f.Subjects(net) {
		size := net.Places[net.Classes[class].States[0]].Initial
		views = append(views, view{class, guardnet.Comparison(size, guardnet.GreaterEqual, 1)})
		empty = append(empty, guardnet.Comparison(size, guardnet.LessEqual, 0))
	}
	if !f.Has(ctl.XIn) {
		views = append(views, view{guardnet.NoClass, guardnet.AllOf(empty...)})
	}
	return views
}
