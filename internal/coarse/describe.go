package coarse

import (
	"fmt"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/lp"
)

// Describe spells a node as the paper does: "{Idle >= 1, lock = 1; X in Ask}".
// Empty places are left out.
func (g *Graph) Describe(n NodeID) string {
	var parts []string
	for i, t := range g.terms {
		extent := g.Extent(n, i)
		plain := len(t.sum.Places) == 1 && len(t.sum.Params) == 0 && g.Net.Places[t.sum.Places[0].ID].Domain == nil
		if plain && extent.Hi == 0 {
			continue
		}
		say := func(op guardnet.Op, bound int64) {
			parts = append(parts, g.Net.CondString(guardnet.Comparison(t.sum, op, bound)))
		}
		if extent.Single() {
			say(guardnet.Equal, extent.Lo)
			continue
		}
		if extent.BoundedBelow() {
			say(guardnet.GreaterEqual, extent.Lo)
		}
		if extent.Hi < lp.Infinity {
			say(guardnet.LessEqual, extent.Hi)
		}
		if extent.Modulus > 1 {
			parts = append(parts, fmt.Sprintf("%s ≡ %d mod %d", g.Net.SumString(t.sum), extent.Residue, extent.Modulus))
		}
	}
	text := strings.Join(parts, ", ")
	if x := g.xAt[n]; x != noState {
		text = strings.TrimPrefix(text+"; X in "+g.Net.Places[x].Name, "; ")
	}
	return "{" + text + "}"
}
