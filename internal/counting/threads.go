package counting

import (
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/explicit"
	"github.com/symcheck/symcheck/internal/run"
)

// threads follows processes for fairness. X has a slot to itself; any other
// process is known only by its state.
type threads struct {
	*Space
	links []explicit.Link
}

func (t *threads) Follow(n explicit.Node, edge int) ([]explicit.Link, explicit.Task) {
	t.load(n)
	firing, counts, x := t.firings[edge], t.state.counts, t.rules.x
	rule, links := &t.rules.rules[firing.Transition], t.links[:0]
	for i, move := range rule.Moves {
		if i != firing.XMove {
			links = append(links, explicit.Link{From: explicit.Slot(move.From), To: explicit.Slot(move.To), Moves: true})
		}
	}
	standing := noPlace // X's state, if it does not move
	if x != noPlace {
		links = append(links, explicit.Link{From: explicit.Slot(x), To: explicit.Slot(x), Moves: firing.XMove != run.Bystander})
		if firing.XMove == run.Bystander {
			standing = guardnet.PlaceID(counts[x])
		}
	}
	for _, p := range t.state.marked {
		if p == x || t.rules.net.Places[p].Class == guardnet.NoClass {
			continue
		}
		if rest := counts[p] - rule.needs.of(p); rest > 1 || rest == 1 && p != standing {
			links = append(links, explicit.Link{From: explicit.Slot(p), To: explicit.Slot(rule.Carries(p))})
		}
	}
	if t.links = links; len(rule.Moves) == 0 {
		return links, explicit.Task(firing.Transition)
	}
	return links, explicit.NoTask
}
