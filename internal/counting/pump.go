package counting

import (
	"context"
	"slices"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/explicit"
	"github.com/symcheck/symcheck/internal/run"
)

// A search for pumps folds the space with ceilings 0, 2, 8, …. It tries a cycle
// on this many members of a class, and replays this many for one operator and fold.
const triesPerClass, replaysPerFold = 16, 128

// largestFolded is the most states among which pumps are sought. Beyond it they
// are left to the probes.
const largestFolded = 1 << 22

// pumps holds loops that end with more tokens than they began with, and so are
// no cycles of the graph. They reach the labelling as atoms: where EG f stood,
// formula has "EG f or E[f U a pump for f starts here]", which means the same.
type pumps struct {
	space *Space
	fair  guardnet.Fairness
	// coarsest ignores the growing places altogether.
	coarsest *fold

	formula  *ctl.Formula
	atoms    map[*ctl.Formula]bitset.Set
	starts   map[*ctl.Formula]*endless     // by the atom for their starts
	original map[*ctl.Formula]*ctl.Formula // by part of formula
}

// endless is a claim that a path stays in some states for ever: EG f is true,
// or AF f or A[g U f] false. It holds the pumps that show it, by first node.
type endless struct {
	explicit.Claim
	within, open bitset.Set // the nodes to stay in; those where the claim is undecided
	loops        map[explicit.Node][]run.Firing
}

// findPumps returns nil if it finds none.
func (s *Space) findPumps(ctx context.Context, checker *explicit.Checker, q Query) *pumps {
	places := s.growing()
	if len(places) == 0 {
		return nil
	}
	p := &pumps{
		space: s, fair: q.Fair,
		atoms: map[*ctl.Formula]bitset.Set{}, starts: map[*ctl.Formula]*endless{}, original: map[*ctl.Formula]*ctl.Formula{},
	}
	claims := endlessIn(q.Formula, checker, nil)
	for ceiling := int64(0); len(claims) > 0 && ctx.Err() == nil; ceiling = max(2, 4*ceiling) {
		folded := s.fold(places, ceiling)
		if ceiling == 0 {
			p.coarsest = folded
		}
		for _, claim := range claims {
			p.search(ctx, checker, claim, folded, false)
			p.search(ctx, checker, claim, folded, true)
		}
		if 2*len(folded.members) > s.store.size || ceiling > 1<<60 {
			break
		}
	}
	if p.formula = p.rewrite(q.Formula, claims); len(p.starts) == 0 {
		return nil
	}
	return p
}

// endlessIn appends the undecided endless claims about f and its subformulas.
func endlessIn(f *ctl.Formula, checker *explicit.Checker, claims []*endless) []*endless {
	for _, arg := range f.Args {
		claims = endlessIn(arg, checker, claims)
	}
	if f.Kind != ctl.EG && f.Kind != ctl.AF && f.Kind != ctl.AU {
		return claims
	}
	claim := explicit.Claim{Formula: f, Truth: f.Kind == ctl.EG}
	within := checker.Proved(claim.Last())
	open := within.And(checker.Proved(claim).Or(checker.Proved(claim.Opposite())).Not())
	if open.Count() == 0 {
		return claims
	}
	return append(claims, &endless{claim, within, open, map[explicit.Node][]run.Firing{}})
}

// search tries the cycles of a fold on the states that they stand for.
func (p *pumps) search(ctx context.Context, checker *explicit.Checker, claim *endless, folded *fold, drains bool) {
	s, tries := p.space, 0
	graph, inside := folded.graph(claim.open, drains)
	system := explicit.System{Graph: graph, Fair: p.fair, Threads: &foldedThreads{folded.members, threads{Space: s}}}
	for cycle := range explicit.NewChecker(ctx, system).Loops(inside) {
		for i := range cycle {
			cycle[i].From = folded.members[cycle[i].From][0]
		}
		loop := s.firingsOf(cycle)
		// The loop may well run with fewer tokens, and so after a shorter prefix.
		for _, n := range slices.Concat(p.coarsest.near(cycle[0].From), folded.near(cycle[0].From)) {
			if claim.loops[n] != nil || !p.keeps(claim.Last(), n, loop) {
				continue
			}
			if tries++; tries > replaysPerFold || ctx.Err() != nil {
				return
			}
			if p.replays(checker, n, loop) {
				claim.loops[n] = loop
			}
		}
	}
}

// near returns the first few nodes in the class of n.
func (f *fold) near(n explicit.Node) []explicit.Node {
	members := f.members[f.classOf[n]]
	return members[:min(len(members), triesPerClass)]
}

// keeps reports that a loop runs from a node, loses nothing, and would keep a
// claim right in all its rounds.
func (p *pumps) keeps(claim explicit.Claim, n explicit.Node, loop []run.Firing) bool {
	s := p.space
	first := slices.Clone(s.countsAt(n))
	counts := slices.Clone(first)
	for _, firing := range loop {
		if !s.rules.possible(counts, firing) || !s.rules.fire(counts, firing) {
			return false
		}
	}
	if !s.covers(counts, first) {
		return false
	}
	for place := range counts {
		counts[place] -= first[place]
	}
	ray := run.Ray{From: first, Growth: counts, Values: s.rules.values}
	known := func(atom explicit.Claim) bool {
		if atom.Kind == ctl.Deadlock {
			return !atom.Truth
		}
		cond := s.condition(atom.Formula)
		return ray.Keeps(&cond, atom.Truth)
	}
	for _, firing := range loop {
		if !claim.Evident(known) {
			return false
		}
		s.rules.fire(ray.From, firing)
	}
	return true
}

// replays reports that a loop can be repeated from a node for ever, and fairly.
func (p *pumps) replays(checker *explicit.Checker, n explicit.Node, loop []run.Firing) bool {
	arcs, ok := checker.PathTo(n)
	if !ok {
		return false
	}
	r, err := p.space.identify(append(p.space.firingsOf(arcs), loop...), len(arcs), p.fair)
	return err == nil && run.Replay(p.space.rules.net, r, p.fair) == nil
}

func (p *pumps) rewrite(f *ctl.Formula, claims []*endless) *ctl.Formula {
	if !f.Temporal() {
		return f
	}
	rewritten := ctl.Apply(f.Kind)
	for _, arg := range f.Args {
		rewritten.Args = append(rewritten.Args, p.rewrite(arg, claims))
	}
	p.original[rewritten] = f
	i := slices.IndexFunc(claims, func(claim *endless) bool { return claim.Formula == f })
	if i < 0 || len(claims[i].loops) == 0 {
		return rewritten
	}
	claim, within, start := claims[i], ctl.Apply(ctl.Condition), ctl.Apply(ctl.Condition)
	p.atoms[within], p.atoms[start], p.starts[start] = claim.within, bitset.New(p.space.store.size), claim
	for n := range claim.loops {
		p.atoms[start].Add(int(n))
	}
	if pumped := ctl.Apply(ctl.EU, within, start); claim.Truth {
		rewritten = ctl.Apply(ctl.Or, rewritten, pumped)
	} else {
		rewritten = ctl.Apply(ctl.And, rewritten, ctl.Apply(ctl.Not, pumped))
	}
	p.original[rewritten] = f
	return rewritten
}

func (p *pumps) system(ctx context.Context) explicit.System {
	system := p.space.system(ctx, p.fair)
	system.Atom = func(atom *ctl.Formula) bitset.Set {
		if set, ok := p.atoms[atom]; ok {
			return set
		}
		return p.space.atom(ctx, atom)
	}
	return system
}

// finish turns a refutation of p.formula into one of the original. If it ends
// where a pump starts, that becomes its loop.
func (p *pumps) finish(path *explicit.Path, firings []run.Firing) []run.Firing {
	if path.Culprit.Kind == ctl.Not {
		if claim := p.starts[path.Culprit.Args[0]]; claim != nil {
			path.Loop, path.Culprit = len(firings), claim.Denial()
			return append(firings, claim.loops[path.End]...)
		}
	}
	path.Culprit = p.restore(path.Culprit)
	return firings
}

func (p *pumps) restore(f *ctl.Formula) *ctl.Formula {
	if original := p.original[f]; original != nil {
		return original
	}
	if !f.Temporal() {
		return f
	}
	restored := ctl.Apply(f.Kind)
	for _, arg := range f.Args {
		restored.Args = append(restored.Args, p.restore(arg))
	}
	return restored
}
