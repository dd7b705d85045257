// Package work counts effort instead of time, so that a search that gives up
// does so at the same point on every machine.
package work

import (
	"context"
	"math"
)

// Unlimited is a budget that only the context ends.
const Unlimited int64 = math.MaxInt64 / 2

// pollEvery is the work between two looks at the context.
const pollEvery = 1 << 16

// Meter holds a budget. A unit is about one pass of an inner loop: a few nanoseconds.
type Meter struct {
	ctx       context.Context
	parent    *Meter
	left      int64
	untilPoll int64
}

// NewMeter returns a meter that runs out after budget units, or when ctx ends.
func NewMeter(ctx context.Context, budget int64) *Meter { return &Meter{ctx: ctx, left: budget} }

// Share returns a meter that spends at most budget of m's units.
func (m *Meter) Share(budget int64) *Meter { return &Meter{parent: m, left: min(budget, m.left)} }

// Limit lowers what is left to at most budget.
func (m *Meter) Limit(budget int64) { m.left = min(m.left, budget) }

// Spend takes units from the budget and reports whether work may go on.
func (m *Meter) Spend(units int) bool {
	m.left -= int64(units)
	if m.parent != nil {
		if !m.parent.Spend(units) {
			m.left = -1
		}
	} else if m.untilPoll -= int64(units); m.untilPoll < 0 {
		m.untilPoll = pollEvery
		if m.ctx.Err() != nil {
			m.left = -1
		}
	}
	return m.left >= 0
}

// Spent reports whether the budget has run out.
func (m *Meter) Spent() bool { return !m.Spend(0) }

// Left returns the units that may still be spent.
func (m *Meter) Left() int64 {
	if m.parent != nil {
		return min(max(m.left, 0), m.parent.Left())
	}
	return max(m.left, 0)
}
