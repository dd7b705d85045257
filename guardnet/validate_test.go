package guardnet_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/nettest"
)

const sound = `processes:
  N: {states: [Idle, Ask, CS]}
  one: {count: 1, states: [Up, Down]}
places: {a: 1, b: 0}
variables: {flag: false, phase: [red, green], turn: 1..3}
groups: {Busy: [Ask, CS]}
transitions: {t: {move: Idle -> Ask, take: a}}
`

func TestValidateFindsEachKindOfDamage(t *testing.T) {
	const idle, up, a, flag = 0, 3, 5, 7
	type (
		net  = guardnet.Net
		step = guardnet.Transition
	)
	for want, damage := range map[string]func(*net, *step){
		"0 <= Min <= Max":       func(n *net, _ *step) { n.Params[0].Max = 0 },
		"only parameters":       func(n *net, _ *step) { n.Assume = guardnet.Comparison(guardnet.Count(a), guardnet.Less, 1) },
		"used twice":            func(n *net, _ *step) { n.Places[a].Name = "N" },
		"no class lists it":     func(n *net, _ *step) { n.Places[a].Class = 0 },
		"must start empty":      func(n *net, _ *step) { n.Places[1].Initial = guardnet.Number(1) },
		"one state or more":     func(n *net, _ *step) { n.Classes[1].States = nil },
		"from 0 to Max-Min":     func(n *net, _ *step) { n.Places[flag].Initial = guardnet.Number(2) },
		"an enumeration":        func(n *net, _ *step) { n.Places[flag].Domain.Max = 2 },
		"there is no place 99":  func(n *net, _ *step) { n.Groups[0].States[0] = 99 },
		"a Formula or Never":    func(n *net, _ *step) { n.Properties = []guardnet.Property{{}} },
		"has no name":           func(_ *net, s *step) { s.Name = "" },
		"one class to another":  func(_ *net, s *step) { s.Moves[0].To = up },
		"not a state":           func(_ *net, s *step) { s.Moves[0].From = a },
		"two entries":           func(_ *net, s *step) { s.Broadcast = []guardnet.Move{{From: idle, To: 1}, {From: idle, To: 2}} },
		"not a shared place":    func(_ *net, s *step) { s.Take[0].Place = flag },
		"not positive":          func(_ *net, s *step) { s.Take[0].Count = 0 },
		"lists a place twice":   func(_ *net, s *step) { s.Take = append(s.Take, s.Take[0]) },
		"that it takes":         func(_ *net, s *step) { s.Set = []guardnet.Assignment{{Place: a}} },
		"needs one argument":    func(_ *net, s *step) { s.When = guardnet.Cond{Kind: guardnet.Not} },
		"build it with Sum.Add": func(_ *net, s *step) { s.When = guardnet.Comparison(guardnet.Parameter(4), guardnet.Less, 1) },
	} {
		n := nettest.Read(t, sound)
		damage(n, &n.Transitions[0])
		assert.ErrorContains(t, n.Validate(), want)
		_, err := n.YAML()
		assert.Error(t, err)
	}
}
