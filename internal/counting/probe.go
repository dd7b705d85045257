package counting

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/internal/explicit"
	"github.com/symcheck/symcheck/internal/run"
)

// The states that one probe may hold: at first, and at most.
const smallestProbe, largestProbe = 1 << 12, 1 << 21

// probe looks for an answer that lies too deep for breadth-first search. It
// runs each scheduler in a space of its own, of up to most states. A probe only
// chooses which nodes to expand; labelling alone says what they prove.
func (s *Space) probe(ctx context.Context, q Query, most int) Outcome {
	sizes := []int{most}
	if most >= 8*smallestProbe {
		sizes = []int{smallestProbe, most}
	}
	for _, size := range sizes {
		for _, truth := range []bool{false, true} {
			goal := explicit.Claim{Formula: q.Formula, Truth: truth}
			for by := range schedulers {
				if !goal.HasPath() {
					break
				}
				p := newProber(ctx, s.sibling(), by, size)
				p.pursue(goal, explicit.Root, size)
				if outcome := p.decide(ctx, q); outcome.final() {
					return outcome
				}
			}
		}
	}
	return Outcome{}
}

// scheduler says which firing a dive tries first.
type scheduler uint8

const (
	leastRecent scheduler = iota // fair to all, so it finds where the net settles
	lastFirst                    // tends to take one process all the way
	firstFirst                   // tends to take all processes one step
	shuffled                     // a random order, kept throughout
	atRandom
	schedulers
)

// prober expands the nodes on which a path that shows a claim may lie.
type prober struct {
	*Space
	ctx  context.Context
	most int
	by   scheduler
	rank []int // by turn; the lowest goes first
	dice *rand.Rand
	// work counts the nodes visited or added. Every search is told when to end by it.
	work int
}

// turn tells apart, for scheduling, X's firings of a transition from the others'.
func turn(firing run.Firing) int {
	if firing.XMove == run.Bystander {
		return 2*int(firing.Transition) + 1
	}
	return 2 * int(firing.Transition)
}

func newProber(ctx context.Context, s *Space, by scheduler, most int) *prober {
	p := &prober{Space: s, ctx: ctx, most: most, by: by, dice: rand.New(rand.NewPCG(uint64(most), uint64(by)))}
	p.rank = p.dice.Perm(2 * len(s.rules.rules))
	for i := range p.rank {
		switch others := i % 2 * len(p.rank); by {
		case leastRecent:
			p.rank[i] = i - len(p.rank)
		case lastFirst:
			p.rank[i] = others - i
		case firstFirst:
			p.rank[i] = others + i
		}
	}
	return p
}

// visit expands a node if it can.
func (p *prober) visit(n explicit.Node) {
	if p.work++; p.graph.Expanded(n) {
		return
	}
	before := p.store.size
	if _, err := p.expand(p.ctx, n, n+1, p.most); err == ErrMaxStates || p.ctx.Err() != nil {
		p.work = p.most
	}
	p.work += max(0, p.store.size-before-1)
}

// plausible reports whether the state of a node leaves the claim open.
func (p *prober) plausible(c explicit.Claim, n explicit.Node) bool {
	return !c.Opposite().Evident(func(atom explicit.Claim) bool {
		switch atom.Kind {
		case ctl.Deadlock:
			p.load(n)
			return atom.Truth == (len(p.firings) == 0)
		case ctl.XIn:
			return atom.Truth == slices.Contains(atom.States, p.placeOfX(p.countsAt(n)))
		}
		return atom.Truth == atom.Cond.Holds(p.countsAt(n), p.rules.values)
	})
}

var anywhere = explicit.Claim{Formula: &ctl.Formula{Kind: ctl.True}, Truth: true}

// pursue gathers evidence for a claim about a node until work reaches end.
func (p *prober) pursue(c explicit.Claim, n explicit.Node, end int) {
	switch {
	case !c.Temporal() || !p.plausible(c, n):
		p.visit(n)
	case c.Boolean():
		parts, _ := c.Parts()
		parts = slices.DeleteFunc(parts, func(part explicit.Claim) bool { return !part.Temporal() })
		for i, part := range parts {
			p.pursue(part, n, p.work+(end-p.work)/(len(parts)-i))
		}
	case !c.HasPath():
		p.flood(anywhere, n, end)
	case c.Kind == ctl.EG || c.Kind == ctl.AF || c.Kind == ctl.AU:
		p.seekLoop(c.Last(), n, end)
	case c.Kind == ctl.EU:
		p.seekState(explicit.Claim{Formula: c.Args[0], Truth: true}, c.Last(), n, end)
	default:
		p.seekState(anywhere, c.Last(), n, end)
	}
}

// seekState dives for nodes where goal may be right, and pursues it in the
// first and in ever later ones.
func (p *prober) seekState(within, goal explicit.Claim, from explicit.Node, end int) {
	steps, next := 0, 0
	p.dive(within, from, end, func(n explicit.Node) {
		if steps++; steps > next && p.plausible(goal, n) {
			p.pursue(goal, n, p.work+(end-p.work)*2/3)
			next = 4 * steps
		}
	})
}

// seekLoop dives, and at ever greater depths looks all round for short cycles.
func (p *prober) seekLoop(within explicit.Claim, from explicit.Node, end int) {
	start, next := p.work, 16
	p.dive(within, from, end, func(n explicit.Node) {
		if spent := p.work - start; spent >= next {
			p.flood(within, n, min(end, p.work+spent/2))
			next = 2 * spent
		}
	})
}

// dive searches depth first, and calls arrive in each node.
func (p *prober) dive(within explicit.Claim, from explicit.Node, end int, arrive func(explicit.Node)) {
	seen := map[explicit.Node]bool{from: true}
	p.visit(from)
	arrive(from)
	for stack := []explicit.Node{from}; len(stack) > 0 && p.work < end; {
		to, ok := p.choose(stack[len(stack)-1], seen)
		if !ok {
			stack = stack[:len(stack)-1]
			continue
		}
		if seen[to] = true; p.plausible(within, to) {
			stack = append(stack, to)
			p.visit(to)
			arrive(to)
		}
	}
}

// choose returns the successor, not yet seen, that the scheduler prefers.
func (p *prober) choose(n explicit.Node, seen map[explicit.Node]bool) (to explicit.Node, ok bool) {
	p.load(n)
	best := 0
	for i, e := range p.graph.Edges(n) {
		candidate := turn(p.firings[i])
		if p.by == atRandom {
			p.rank[candidate] = p.dice.Int()
		}
		if !seen[e.To()] && (!ok || p.rank[candidate] < p.rank[best]) {
			to, best, ok = e.To(), candidate, true
		}
	}
	if ok && p.by == leastRecent {
		p.rank[best] = p.work
	}
	return to, ok
}

// flood searches breadth first.
func (p *prober) flood(within explicit.Claim, from explicit.Node, end int) {
	seen := map[explicit.Node]bool{from: true}
	for queue := []explicit.Node{from}; len(queue) > 0 && p.work < end; queue = queue[1:] {
		p.visit(queue[0])
		for _, e := range p.graph.Edges(queue[0]) {
			if !seen[e.To()] {
				if seen[e.To()] = true; p.plausible(within, e.To()) {
					queue = append(queue, e.To())
				}
			}
		}
	}
}
