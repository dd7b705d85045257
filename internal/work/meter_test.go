package work_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/internal/work"
)

func TestAMeterAllowsItsBudgetAndStaysSpent(t *testing.T) {
	m := work.NewMeter(t.Context(), 10)
	require.True(t, m.Spend(10))
	require.False(t, m.Spent())
	require.False(t, m.Spend(1))
	m.Limit(100)
	require.True(t, m.Spent(), "a limit never raises a budget")
	require.Zero(t, m.Left())
	require.True(t, m.Share(5).Spent())
}

func TestSharesDrawOnTheirParent(t *testing.T) {
	parent := work.NewMeter(t.Context(), 100)
	small, large := parent.Share(10), parent.Share(work.Unlimited)
	require.False(t, small.Spend(11))
	require.False(t, parent.Spent())
	require.EqualValues(t, 89, large.Left())
	parent.Limit(5)
	require.EqualValues(t, 5, large.Left())
	require.False(t, large.Spend(6))
	require.True(t, parent.Spent())
}

func TestTheContextEndsEveryShare(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	root := work.NewMeter(ctx, work.Unlimited)
	busy, idle := root.Share(work.Unlimited).Share(work.Unlimited), root.Share(1)
	require.True(t, busy.Spend(1))
	cancel()
	require.False(t, busy.Spend(1<<20))
	require.True(t, idle.Spent())
}
