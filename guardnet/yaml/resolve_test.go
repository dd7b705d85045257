package yaml_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/nettest"
	"github.com/symcheck/symcheck/models"
)

// guardWriter writes random guards and works out their values as it goes.
type guardWriter struct {
	*rand.Rand
	values map[string]int64
}

func (g guardWriter) term(depth int) (string, int64) {
	switch k := g.Int64N(4); {
	case depth > 0 && g.IntN(4) == 0:
		text, value := g.sum(depth - 1)
		return fmt.Sprintf("%d*(%s)", k, text), k * value
	case depth > 0 && g.IntN(6) == 0:
		text, value := g.term(depth - 1)
		return "-" + text, -value
	case g.IntN(3) == 0:
		return fmt.Sprint(k), k
	}
	name := []string{"Ask", "CS", "Busy", "a", "turn", "N"}[g.IntN(6)]
	return name, g.values[name]
}

func (g guardWriter) sum(depth int) (string, int64) {
	text, total := g.term(depth)
	for range g.IntN(3) {
		next, value := g.term(depth)
		if g.IntN(2) == 0 {
			text, total = text+" + "+next, total+value
		} else {
			text, total = text+" - "+next, total-value
		}
	}
	return text, total
}

func (g guardWriter) guard(depth int) (string, bool) {
	if depth == 0 {
		if g.IntN(5) == 0 {
			return "flag", g.values["flag"] == 1
		}
		left, a := g.sum(2)
		right, b := g.sum(2)
		op := g.IntN(6)
		return left + []string{"<", "<=", "=", "!=", ">=", ">"}[op] + right, []bool{a < b, a <= b, a == b, a != b, a >= b, a > b}[op]
	}
	left, p := g.guard(depth - 1)
	right, q := g.guard(g.IntN(depth))
	form := g.IntN(4)
	layout := []string{"(%s and %s)", "(%s or %s)", "(%s => %s)", "(not %s and %s)"}[form]
	return fmt.Sprintf(layout, left, right), []bool{p && q, p || q, !p || q, !p && q}[form]
}

func TestGuardsMeanWhatTheySay(t *testing.T) {
	for seed := range uint64(2000) {
		rng := rand.New(rand.NewPCG(seed, 0))
		ask, cs, a, flag, turn, n := rng.Int64N(3), rng.Int64N(3), rng.Int64N(3), rng.Int64N(2), 1+rng.Int64N(3), rng.Int64N(4)
		g := guardWriter{rng, map[string]int64{"Ask": ask, "CS": cs, "Busy": ask + cs, "a": a, "flag": flag, "turn": turn, "N": n}}
		text, want := g.guard(rng.IntN(3))
		net := nettest.Read(t, transition("{when: '"+text+"'}"))
		marking := guardnet.Marking{0, ask, cs, 0, 0, a, 0, flag, 0, 0, turn - 1}
		require.Equal(t, want, net.Transitions[0].When.Holds(marking, guardnet.Values{n}), "%s with %v", text, g.values)
		if seed%10 == 0 {
			requireRoundTrip(t, net)
		}
	}
}

func TestAModelFromAWordProcessorReadsLikeTheCleanOne(t *testing.T) {
	_, clean, _ := models.Read("morris")
	typed := strings.NewReplacer("\n  ", "\r\n\t", "\n", "\r\n", " -> ", "\u00a0→\u00a0", "name: morris", "name: “morris”",
		"Ask >= 1", "Ask ≥ 1").Replace(string(clean))
	saved, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(typed)
	require.NoError(t, err)
	want, err := nettest.Read(t, string(clean)).YAML()
	require.NoError(t, err)
	got, err := nettest.Read(t, saved).YAML()
	require.NoError(t, err)
	require.Equal(t, string(want), string(got))
}
