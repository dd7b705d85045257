package symgraph

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/predicate"
)

// retries is how often the predicates that rule 4 finds uncovered are explored
// after all. The paper gives up at once, but a sequence that moves two
// processes may be followed by one that fills the gap.
const retries = 3

// branch is a node of the symbolic tree.
type branch struct {
	predicate.Predicate
	parent *branch
	firing Firing
	// fragile holds the places in which more tokens might have kept the parent
	// from leading here. More tokens anywhere else simply come along.
	fragile bitset.Set
	// included reports that a later branch has all its markings.
	included bool
}

// stalled is a member of the paper's Set: a branch that is superior to an
// ancestor by a sequence that rule 3.c cannot repeat.
type stalled struct {
	branch, ancestor *branch
	// fragile is that of the whole sequence.
	fragile bitset.Set
}

// builder grows the symbolic tree. Every marking of every branch is reachable.
type builder struct {
	ctx    context.Context
	net    *guardnet.Net
	rules  *rules
	limits predicate.Limits

	budget, spent, pieces int

	cells   map[cell]*members
	queue   []*branch
	stalled []stalled
}

// members are the branches of one cell that no other includes.
type members struct {
	branches   []*branch
	predicates []predicate.Predicate
}

// BuildExact returns the exact graph (section IV.3). The error is a *Failure
// unless ctx has ended.
func BuildExact(ctx context.Context, net *guardnet.Net, options Options) (*Graph, error) {
	closed := withoutParameters(net)
	b := &builder{
		ctx: ctx, net: closed, rules: rulesOf(closed), limits: predicate.LimitsOf(closed),
		budget: cmp.Or(options.MaxPredicates, defaultMaxPredicates), cells: map[cell]*members{},
	}
	initial, err := b.initialPredicates(options)
	if err != nil {
		return nil, err
	}
	for _, p := range initial {
		b.admit(&branch{Predicate: p})
	}
	if err := b.growTree(); err != nil {
		return nil, err
	}
	return b.fold(net, initial)
}

// spend charges one predicate to the budget.
func (b *builder) spend() error {
	b.spent++
	return b.exhausted()
}

func (b *builder) exhausted() error {
	if b.spent > b.budget {
		return b.overBudget()
	}
	return b.ctx.Err()
}

func (b *builder) overBudget() error {
	return &Failure{Reason: fmt.Sprintf("it outgrew its budget of %d predicates", b.budget)}
}

// growTree applies rules 1 to 3 until no new predicate comes, then rule 4.
func (b *builder) growTree() error {
	var uncovered []stalled
	for round := 0; ; round++ {
		for len(b.queue) > 0 {
			next := b.queue[0]
			b.queue = b.queue[1:]
			if err := b.expand(next); err != nil {
				if b.spent > b.budget {
					return b.blame(err, append(uncovered, b.stalled...))
				}
				return err
			}
		}
		uncovered = slices.DeleteFunc(b.stalled, func(s stalled) bool { return b.known(s.branch.Predicate) })
		b.stalled = nil
		if len(uncovered) == 0 {
			return nil
		}
		if round == retries {
			return b.failOn(uncovered[0])
		}
		for _, s := range uncovered {
			if b.fillGaps(s); !b.known(s.branch.Predicate) {
				b.admit(s.branch)
			}
		}
	}
}

// blame adds to a spent budget the first sequence that is still growing.
func (b *builder) blame(spent error, suspects []stalled) error {
	if len(suspects) == 0 {
		return spent
	}
	failure := b.failOn(suspects[0])
	failure.Reason = spent.Error() + "; " + failure.Reason
	return failure
}

// expand computes the successors of a branch (rule 1).
func (b *builder) expand(parent *branch) error {
	if parent.included {
		return nil
	}
	return b.successors(parent.Predicate, func(r *rule, image predicate.Predicate) error {
		for p := range image.Split(b.limits) {
			if b.known(p) { // rule 2, but for the whole tree and not only the ancestors
				continue
			}
			if err := b.spend(); err != nil {
				return err
			}
			child := &branch{Predicate: p, parent: parent, firing: r.Firing, fragile: r.fragile(parent.Predicate)}
			if s, stalls := b.accelerate(child); stalls {
				b.stalled = append(b.stalled, s)
			} else {
				b.admit(child)
			}
		}
		return nil
	})
}

// successors calls visit with each firing that p enables, and its image.
func (b *builder) successors(p predicate.Predicate, visit func(*rule, predicate.Predicate) error) error {
	list := b.rules.at(p.X)
	for i := range list {
		r := &list[i]
		name := b.net.Transitions[r.Transition].Name
		enabled, decided := p.Decide(r.enabled)
		if !decided {
			return &Failure{Reason: fmt.Sprintf("no predicate can express the guard of %s: it is neither true nor false of %s",
				name, p.Format(b.net))}
		}
		if !enabled {
			continue
		}
		image, ok := r.image(p)
		if !ok {
			return &Failure{Reason: fmt.Sprintf("no predicate can express what %s makes of %s", name, p.Format(b.net))}
		}
		if err := visit(r, image); err != nil {
			return err
		}
	}
	return nil
}

// known reports whether the tree has all the markings of an elementary predicate.
func (b *builder) known(p predicate.Predicate) bool {
	m := b.cells[b.cellOf(p)]
	return m != nil && b.covered(p, m.predicates)
}

// admit adds a branch to the tree, in place of those that it includes.
func (b *builder) admit(next *branch) {
	key := b.cellOf(next.Predicate)
	m := b.cells[key]
	if m == nil {
		m = &members{}
		b.cells[key] = m
	}
	kept := 0
	for _, old := range m.branches {
		if old.included = old.IncludedIn(next.Predicate); !old.included {
			m.branches[kept], m.predicates[kept] = old, old.Predicate
			kept++
		}
	}
	m.branches, m.predicates = append(m.branches[:kept], next), append(m.predicates[:kept], next.Predicate)
	b.queue = append(b.queue, next)
}

// failOn describes a sequence that rule 4 could not dismiss.
func (b *builder) failOn(s stalled) *Failure {
	failure := &Failure{}
	var names, gains []string
	for at := s.branch; at != s.ancestor; at = at.parent {
		failure.Sequence = append(failure.Sequence, at.firing)
		names = append(names, b.net.Transitions[at.firing.Transition].Name)
	}
	slices.Reverse(failure.Sequence)
	slices.Reverse(names)
	for place, count := range s.branch.Counts {
		if gain := count.Tokens - s.ancestor.Counts[place].Tokens; gain > 0 && !count.AtLeast {
			gains = append(gains, fmt.Sprintf("%d to %s", gain, b.net.Places[place].Name))
		}
	}
	failure.Reason = fmt.Sprintf("each round of the sequence [%s] adds %s, which no predicate can express",
		strings.Join(names, ", "), strings.Join(gains, " and "))
	return failure
}
