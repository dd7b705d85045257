package coarse

import (
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/inspect"
	"github.com/symcheck/symcheck/internal/lp"
	"github.com/symcheck/symcheck/internal/run"
	"github.com/symcheck/symcheck/internal/work"
)

const (
	// maxDetourSteps bounds the length of a solved path.
	maxDetourSteps = 1 << 20
	// pathBranchings is the effort spent on finding whole numbers.
	pathBranchings = 200
)

// Leg is a stay around a node, in which each of Detours may be taken any
// number of times, followed by an arc unless it is the last leg.
type Leg struct {
	Node NodeID
	// Detours are arcs without rays on which X is a bystander.
	Detours []Arc
	Exit    *Arc
	// Times, once solved, says how often each detour is taken.
	Times []int64
}

// pathProblem is the state equation of each leg in turn, with the guards in between.
type pathProblem struct {
	*Graph
	problem *lp.Simplex
	marking []linear
	needs   []lp.Formula
}

// SolvePath looks for the parameters of least sum for which the legs add up,
// and fills in their Times. The order of the detours is left to the caller, and there may be none that runs.
func (g *Graph) SolvePath(legs []Leg, meter *work.Meter) (guardnet.Values, bool) {
	params, unknowns := len(g.Net.Params), len(g.Net.Params)
	for _, leg := range legs {
		unknowns += len(leg.Detours)
	}
	if unknowns*len(legs)*len(g.places) > maxTableau {
		return nil, false
	}
	p := &pathProblem{Graph: g, problem: lp.New(unknowns, meter)}
	var size, steps []lp.Term
	for v := range lp.Var(unknowns) {
		if int(v) < params {
			size = append(size, lp.Term{Var: v, Coef: 1})
		} else {
			steps = append(steps, lp.Term{Var: v, Coef: 1})
			p.problem.Tighten(v, lp.AtLeast(0))
		}
	}
	p.pose(legs)
	sizeVar, stepsVar := p.problem.Define(size), p.problem.Define(steps)
	p.problem.Tighten(stepsVar, lp.AtMost(maxDetourSteps))
	solution := p.minimize(unknowns, sizeVar, stepsVar)
	if solution == nil || g.overflowed {
		return nil, false
	}
	times := solution[params:]
	for i := range legs {
		legs[i].Times, times = times[:len(legs[i].Detours)], times[len(legs[i].Detours):]
	}
	return solution[:params:params], true
}

func (p *pathProblem) pose(legs []Leg) {
	p.require(guardnet.AllOf(p.Net.Allowed(), p.Region))
	for _, place := range p.Net.Places {
		p.marking = append(p.marking, p.view(place.Initial))
	}
	next := lp.Var(len(p.Net.Params))
	for _, leg := range legs {
		p.detour(leg.Detours, next)
		next += lp.Var(len(leg.Detours))
		for i, t := range p.terms {
			p.needs = append(p.needs, p.view(t.sum).within(p.Extent(leg.Node, i).Interval))
		}
		if x := p.xAt[leg.Node]; x != noState {
			need := int64(1)
			if leg.Exit != nil && leg.Exit.XMove == run.Bystander {
				need += inspect.Movers(&p.Net.Transitions[p.Rules[leg.Exit.Rule].Transition], x)
			}
			p.needs = append(p.needs, p.marking[x].within(lp.AtLeast(need)))
		}
		if leg.Exit != nil {
			p.exit(&p.Rules[leg.Exit.Rule])
		}
	}
}

// detour adds each arc's effect, times the variables from first on, to the marking.
func (p *pathProblem) detour(arcs []Arc, first lp.Var) {
	added := make([][]lp.Term, len(p.marking))
	for i, arc := range arcs {
		for _, t := range p.Columns[p.Rules[arc.Rule].Base] {
			added[t.ID] = append(added[t.ID], lp.Term{Var: first + lp.Var(i), Coef: t.Coef})
		}
	}
	for place, terms := range added {
		if tokens := &p.marking[place]; terms != nil {
			if tokens.scale != 0 {
				terms = append(terms, lp.Term{Var: tokens.v, Coef: tokens.scale})
			}
			tokens.v, tokens.scale = p.problem.Define(terms), 1
			p.needs = append(p.needs, tokens.within(lp.AtLeast(0)))
		}
	}
}

func (p *pathProblem) exit(rule *Rule) {
	p.require(rule.applies)
	after := make([]linear, len(p.marking))
	for place := range after {
		after[place] = p.view(p.After(rule, guardnet.Count(guardnet.PlaceID(place))))
	}
	p.marking = after
}

func (p *pathProblem) require(c guardnet.Cond) { p.needs = append(p.needs, p.compileOver(c, p.view)) }

// view returns a sum over the present marking.
func (p *pathProblem) view(sum guardnet.Sum) linear {
	constant := guardnet.Number(sum.Const)
	var terms []lp.Term
	for _, t := range sum.Places {
		tokens := p.marking[t.ID]
		constant = p.plus(constant, t.Coef, guardnet.Number(tokens.shift))
		if tokens.scale != 0 {
			terms = append(terms, lp.Term{Var: tokens.v, Coef: t.Coef})
		}
	}
	for _, t := range sum.Params {
		terms = append(terms, lp.Term{Var: lp.Var(t.ID), Coef: t.Coef})
	}
	l := linear{shift: p.bounded(constant.Const, maxConst)}
	if len(terms) == 1 && terms[0].Coef == 1 {
		l.v, l.scale = terms[0].Var, 1
	} else if len(terms) > 0 {
		l.v, l.scale = p.problem.Define(terms), 1
	}
	return l
}

// minimize returns the first n variables of a solution in which the
// objectives, none of them negative, are in turn as small as could be found.
func (p *pathProblem) minimize(n int, objectives ...lp.Var) []int64 {
	all := lp.Join(lp.And, p.needs...)
	var best []int64
	solve := func() bool {
		return !p.problem.Cases(&all, func() bool {
			status := p.problem.CheckInteger(pathBranchings)
			if status == lp.Feasible {
				best = best[:0]
				for v := range lp.Var(n + len(objectives)) {
					if int(v) >= n {
						v = objectives[int(v)-n]
					}
					value, scale := p.problem.Value(v)
					best = append(best, value/scale)
				}
			}
			return status != lp.Feasible
		})
	}
	if !solve() {
		return nil
	}
	for i, objective := range objectives {
		for tooSmall := int64(-1); tooSmall+1 < best[n+i]; {
			// What the simplex finds first is often the least already.
			probe := (tooSmall + best[n+i]) / 2
			if tooSmall < 0 && !p.solvableUpTo(objective, best[n+i]-1, solve) {
				break
			}
			if probe < best[n+i] && !p.solvableUpTo(objective, probe, solve) {
				tooSmall = probe
			}
		}
		p.problem.Tighten(objective, lp.AtMost(best[n+i]))
	}
	return best[:n]
}

func (p *pathProblem) solvableUpTo(objective lp.Var, bound int64, solve func() bool) bool {
	mark := p.problem.Mark()
	defer p.problem.Undo(mark)
	return p.problem.Tighten(objective, lp.AtMost(bound)) && solve()
}
