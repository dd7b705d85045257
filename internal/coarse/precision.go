package coarse

import (
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/inspect"
	"github.com/symcheck/symcheck/internal/lp"
	"github.com/symcheck/symcheck/internal/work"
)

// Everywhere is the Reach of a Level that tracks all that any guard reads.
const Everywhere = -1

// smallGap is the widest interval between two thresholds that is counted one by one.
const smallGap = 4

// Level says how fine a graph should be.
type Level struct {
	// Reach is how many rounds of guards to follow back from the atoms: those
	// of the transitions that change a tracked term.
	Reach int
	// States tracks every state that a process can leave, so that each
	// transition is enabled in all of a node's markings or in none.
	States bool
	// Exact counts one by one the terms that never exceed it.
	Exact int64
	// Margin counts one by one this far on both sides of every threshold.
	Margin int64
	// Modulus, if above 1, keeps the residues of terms and parameters.
	Modulus int64
	// Relations gives each node the affine relations that hold whenever it is reached.
	Relations bool
	// Ceilings adds, to Relations, upper bounds on sums that are nearly relations.
	Ceilings bool
	// Tallies tracks the sign of each counter less the processes that it seems
	// to count, and the traces that guards leave.
	Tallies bool
	// Sinks tracks even the places that nothing reads, which tells where else processes can be.
	Sinks bool
}

// Elementary is the level of Vernier's elementary predicates.
var Elementary = Level{Reach: Everywhere, States: true, Exact: 8}

// Precision lists the terms that nodes track and where their intervals end.
type Precision struct {
	// X is the class of the distinguished process, or guardnet.NoClass.
	X                   guardnet.ClassID
	terms               []term
	relations, ceilings bool
}

// term is a tracked sum. Its cuts, like its bounds, are in values of the
// solver's variable: each cut starts a new interval.
type term struct {
	v      lp.Var
	sum    guardnet.Sum
	offset int64
	bounds lp.Interval
	cuts   []int64
	// state is the process state that the term counts, or noState. While X is
	// there, cutsWithX replaces cuts, to tell how many others are.
	state     guardnet.PlaceID
	cutsWithX []int64
	modulus   int64
}

// noState is where X is in a graph that follows no process.
const noState guardnet.PlaceID = -1

// Key is the same for precisions that give the same graph.
func (p *Precision) Key() string {
	var key strings.Builder
	fmt.Fprint(&key, p.X, p.relations, p.ceilings)
	for _, t := range p.terms {
		fmt.Fprint(&key, ";", t.v, t.cuts, t.cutsWithX, t.modulus)
	}
	return key.String()
}

// planner gathers thresholds.
type planner struct {
	*System
	level Level
	x     guardnet.ClassID
	cuts  map[lp.Var][]int64
	// needs holds, for each tracked state, how many movers transitions take from it.
	needs map[lp.Var][]int64
}

// Plan returns the precision of a level, for a formula with the given atoms.
func (s *System) Plan(level Level, x guardnet.ClassID, atoms []guardnet.Cond, meter *work.Meter) *Precision {
	s.solver.Meter = meter
	p := planner{s, level, x, map[lp.Var][]int64{}, map[lp.Var][]int64{}}
	for _, atom := range atoms {
		p.track(atom)
	}
	if disjunctive(&s.allowed) {
		p.track(s.Net.Assume)
	}
	for round := 0; round != level.Reach && p.followGuards(); round++ {
	}
	if level.Tallies {
		for _, tally := range s.tallies() {
			p.track(guardnet.Comparison(tally, guardnet.Equal, 0))
		}
		for _, trace := range s.traces() {
			p.track(guardnet.Comparison(trace, guardnet.GreaterEqual, 0))
		}
	}
	for place := 0; level.Sinks && place < len(s.places); place++ {
		p.trackState(guardnet.PlaceID(place), 1)
	}
	if level.Modulus > 1 || level.Margin > 0 && len(s.FreeParams()) > 1 {
		for _, param := range s.FreeParams() {
			p.cuts[lp.Var(param)] = append(p.cuts[lp.Var(param)], s.Net.Params[param].Min)
		}
	}
	precision := &Precision{X: x, relations: level.Relations || level.Ceilings, ceilings: level.Ceilings}
	for v := range p.cuts {
		precision.terms = append(precision.terms, term{v: v})
	}
	// Parameters come first, which the enumeration of initial residues relies on.
	slices.SortFunc(precision.terms, func(a, b term) int { return int(a.v - b.v) })
	for i := range precision.terms {
		p.finish(&precision.terms[i])
	}
	return precision
}

// FreeParams lists the parameters that have more than one value.
func (s *System) FreeParams() []guardnet.ParamID {
	var free []guardnet.ParamID
	for i, p := range s.Net.Params {
		if p.Min != p.Max {
			free = append(free, guardnet.ParamID(i))
		}
	}
	return free
}

func disjunctive(f *lp.Formula) bool {
	return f.Kind == lp.Or || slices.ContainsFunc(f.Args, func(arg lp.Formula) bool { return arg.Kind == lp.Or })
}

func (p *planner) track(c guardnet.Cond) {
	f := p.compile(c)
	f.EachBound(func(v lp.Var, in lp.Interval) {
		if in.Lo > -lp.Infinity {
			p.cuts[v] = append(p.cuts[v], in.Lo)
		}
		if in.Hi < lp.Infinity {
			p.cuts[v] = append(p.cuts[v], in.Hi+1)
		}
	})
}

// followGuards does one round of Reach and reports whether it found a new term.
func (p *planner) followGuards() bool {
	var relevant []*Rule
	for i := range p.Rules {
		if p.level.Reach == Everywhere || p.matters(&p.Rules[i]) {
			relevant = append(relevant, &p.Rules[i])
		}
	}
	before := len(p.cuts)
	for _, rule := range relevant {
		p.trackReads(rule)
	}
	return p.level.Reach != Everywhere && len(p.cuts) > before
}

// matters reports whether a rule changes a tracked term or may move X.
func (p *planner) matters(rule *Rule) bool {
	for _, move := range p.Net.Transitions[rule.Transition].Moves {
		if p.Net.Places[move.From].Class == p.x {
			return true
		}
	}
	for v := range p.cuts {
		sum := p.sums[v]
		if p.dot(sum, rule.Base) != 0 || slices.ContainsFunc(rule.Rays, func(r Ray) bool { return p.dot(sum, r.Column) != 0 }) {
			return true
		}
	}
	return false
}

func (p *planner) trackReads(rule *Rule) {
	t := &p.Net.Transitions[rule.Transition]
	atLeast := func(sum guardnet.Sum, n int64) { p.track(guardnet.Comparison(sum, guardnet.GreaterEqual, n)) }
	p.track(t.When)
	p.track(rule.Case)
	p.track(p.Net.InRange(rule.Transition))
	for _, take := range t.Take {
		atLeast(guardnet.Count(take.Place), take.Count)
	}
	for _, set := range t.Set {
		if !plainlyPositive(set.Value) {
			atLeast(set.Value, 0)
		}
	}
	for _, ray := range rule.Rays {
		if len(ray.Volume.Places) > 0 && p.wanted(ray.Volume.Places[0].ID) {
			p.trackState(ray.Volume.Places[0].ID, 1-ray.Volume.Const)
		}
	}
	for _, move := range t.Moves {
		if p.wanted(move.From) {
			p.trackState(move.From, inspect.Movers(t, move.From))
		}
	}
}

// plainlyPositive reports that a sum has no negative part.
func plainlyPositive(sum guardnet.Sum) bool {
	return sum.Const >= 0 &&
		!slices.ContainsFunc(sum.Places, func(t guardnet.Term[guardnet.PlaceID]) bool { return t.Coef < 0 }) &&
		!slices.ContainsFunc(sum.Params, func(t guardnet.Term[guardnet.ParamID]) bool { return t.Coef < 0 })
}

// wanted leaves out, unless the level asks for them, the states that may hold
// many processes: each would double the graph.
func (p *planner) wanted(place guardnet.PlaceID) bool {
	_, tracked := p.cuts[p.places[place]]
	return p.level.States || tracked || p.Net.Places[place].Class == guardnet.NoClass || p.small(p.places[place])
}

func (p *planner) trackState(place guardnet.PlaceID, need int64) {
	v, count := p.places[place], guardnet.Count(place)
	p.track(guardnet.Comparison(count, guardnet.GreaterEqual, need))
	p.needs[v] = append(p.needs[v], need-p.offset(count))
}

// small reports that a term takes no more values than the level counts one by one.
func (p *planner) small(v lp.Var) bool {
	least := p.solver.Bounds(v).Lo
	return least > -lp.Infinity && p.ceilingOf(v)-least <= p.level.Exact
}

// maxCeiling is the greatest span of a term for which its exact top is looked for.
const maxCeiling = 4096

// ceilingOf returns an upper bound of a term by the state equation, or Infinity.
func (s *System) ceilingOf(v lp.Var) int64 {
	if ceiling, ok := s.ceiling[v]; ok {
		return ceiling
	}
	reaches := func(n int64) bool {
		f := lp.Join(lp.And, s.allowed, lp.Is(v, lp.AtLeast(n)))
		return s.solver.Possible(&f)
	}
	bounds := s.solver.Bounds(v)
	if bounds.Lo > -lp.Infinity && !reaches(bounds.Lo+maxCeiling+1) {
		reached := bounds.Lo
		bounds.Hi = min(bounds.Hi, bounds.Lo+maxCeiling)
		for reached < bounds.Hi {
			if probe := reached + min(reached-bounds.Lo+1, (bounds.Hi-reached+1)/2); reaches(probe) {
				reached = probe
			} else {
				bounds.Hi = probe - 1
			}
		}
	}
	if !s.solver.Meter.Spent() {
		s.ceiling[v] = bounds.Hi
	}
	return bounds.Hi
}

func (p *planner) finish(t *term) {
	t.sum, t.state, t.modulus = p.sums[t.v], noState, max(p.level.Modulus, 1)
	t.offset = p.offset(t.sum)
	t.bounds = p.solver.Bounds(t.v)
	if len(t.sum.Params) == 0 && plainlyPositive(t.sum) {
		t.bounds.Lo = -t.offset
		p.solver.Tighten(t.v, t.bounds) // true of every marking, so it may stay
	}
	t.bounds.Hi = p.ceilingOf(t.v)
	cuts := p.cuts[t.v]
	if p.small(t.v) {
		t.modulus = 1
		for n := t.bounds.Lo; n <= t.bounds.Hi; n++ {
			cuts = append(cuts, n)
		}
	}
	if p.level.Margin > 0 && t.bounds.Lo > -lp.Infinity {
		cuts = append(cuts, t.bounds.Lo+1)
	}
	t.cuts = p.refined(cuts, t.bounds)
	if len(t.sum.Places) == 1 && len(t.sum.Params) == 0 && p.x != guardnet.NoClass && p.Net.Places[t.sum.Places[0].ID].Class == p.x {
		t.state = t.sum.Places[0].ID
		for _, need := range p.needs[t.v] {
			cuts = append(cuts, need+1)
		}
		t.cutsWithX = p.refined(cuts, t.bounds)
	}
}

// refined sorts the cuts, adds the level's margins and fills small gaps.
func (p *planner) refined(cuts []int64, bounds lp.Interval) []int64 {
	sorted := slices.Clone(cuts)
	if bounds.Lo > -lp.Infinity {
		sorted = append(sorted, bounds.Lo)
	}
	slices.Sort(sorted)
	sorted = slices.Compact(sorted)
	var out []int64
	for i, cut := range sorted {
		from := cut - p.level.Margin
		if i > 0 && cut-sorted[i-1] <= smallGap*(1+p.level.Margin) {
			from = min(from, sorted[i-1])
		}
		for n := max(from, bounds.Lo+1); n <= min(cut+p.level.Margin, bounds.Hi); n++ {
			out = append(out, n)
		}
	}
	slices.Sort(out)
	return slices.Compact(out)
}
