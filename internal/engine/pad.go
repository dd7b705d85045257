package engine

import (
	"slices"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/bitset"
	"github.com/symcheck/symcheck/internal/coarse"
	"github.com/symcheck/symcheck/internal/inspect"
	"github.com/symcheck/symcheck/internal/label"
	"github.com/symcheck/symcheck/internal/run"
)

// pad records that all sizes from a witness's on fail, if its run refutes the
// formula for each of them, with the further processes standing by.
func (s *search) pad(w *Witness) {
	if len(s.sizes.free) != 1 || w.Run == nil || !s.prepare() {
		return
	}
	size := s.sizes.of(w.Values)
	p := &paddedRun{search: s, run: w.Run, values: [2]guardnet.Values{w.Values, s.sizes.valuesAt(size + 1)}}
	// X's class must not run out as the size grows.
	view := s.views[slices.IndexFunc(s.views, func(v view) bool { return v.x == w.Run.X })]
	if p.play() && p.always(0, &view.applies, true) && label.On(p).At(s.Formula, 0) == label.False {
		s.ledger.record(Span{size, Endless, 1}, label.False)
	}
}

// paddedRun is a run for every size from its own on, as a graph whose nodes are
// its positions. Steps are affine, so two sizes determine the markings of all.
// Its states have other steps too, so the may sides know next to nothing.
type paddedRun struct {
	*search
	run     *run.Run
	values  [2]guardnet.Values
	states  [][2]coarse.State
	firings []run.Firing
	// loops: the last position steps to run.Loop, for every size, and that is fair.
	loops bool
}

// play reports whether every step is enabled for every size.
func (p *paddedRun) play() bool {
	var now [2]coarse.State
	for i, values := range p.values {
		var ok bool
		if now[i], ok = p.system.Start(values, p.run.X); !ok {
			return false
		}
	}
	for i, step := range p.run.Steps {
		p.states = append(p.states, now)
		firing := run.Firing{Transition: step.Transition, XMove: run.Bystander}
		if p.run.X != guardnet.NoClass {
			firing.XMove = slices.Index(step.By, 1)
		}
		p.firings = append(p.firings, firing)
		rule, needs, ok := p.system.RuleFor(now[0], firing)
		if !ok || !p.always(i, &needs, true) || !p.meter.Spend(50*len(now[0].Marking)) {
			return false
		}
		for k := range now {
			if now[k], ok = p.system.Fire(now[k], rule, firing.XMove); !ok {
				return false
			}
		}
	}
	p.states = append(p.states, now)
	if loop := p.run.Loop; loop != run.NoLoop && p.Fair == guardnet.Unfair {
		p.loops = slices.Equal(now[0].Marking, p.states[loop][0].Marking) && slices.Equal(now[1].Marking, p.states[loop][1].Marking)
	}
	// No place of the initial marking may fall below zero as the size grows.
	for place, tokens := range p.states[0][0].Marking {
		if p.states[0][1].Marking[place] < tokens {
			return false
		}
	}
	return true
}

// always reports that c has the given truth at a position for every size.
func (p *paddedRun) always(position int, c *guardnet.Cond, truth bool) bool {
	return inspect.Forces(c, truth, func(c *guardnet.Cond, truth bool) bool {
		first, ok0 := c.Sum.Eval(p.states[position][0].Marking, p.values[0])
		second, ok1 := c.Sum.Eval(p.states[position][1].Marking, p.values[1])
		// A sum that moves away from the bound, or along it, keeps the truth that it has now and next.
		receding := second == first || second > first && first >= c.Bound || second < first && first <= c.Bound
		return ok0 && ok1 && receding && c.Op.Holds(first, c.Bound) == truth && c.Op.Holds(second, c.Bound) == truth
	})
}

func (p *paddedRun) Size() int { return len(p.states) }

func (p *paddedRun) Atom(side label.Side, atom *ctl.Formula) bitset.Set {
	set, cond := bitset.New(p.Size()), label.Cond(p.Net, atom)
	for i, state := range p.states {
		var in bool
		switch {
		case atom.Kind == ctl.XIn:
			in = slices.Contains(atom.States, state[0].X)
		case atom.Kind == ctl.Deadlock && i < len(p.firings):
			in = false
		case side == label.Must:
			in = p.always(i, &cond, true)
		default:
			in = !p.always(i, &cond, false)
		}
		if in {
			set.Add(i)
		}
	}
	return set
}

func (p *paddedRun) Next(side label.Side, f bitset.Set) bitset.Set {
	if side == label.May {
		return bitset.Full(p.Size())
	}
	set := bitset.New(p.Size())
	for i, firing := range slices.Backward(p.firings) {
		counts := p.run.X == guardnet.NoClass || firing.XMove != run.Bystander || len(p.Net.Transitions[firing.Transition].Moves) == 0
		if counts && f.Has(i+1) || !counts && set.Has(i+1) {
			set.Add(i)
		}
	}
	return set
}

func (p *paddedRun) Until(side label.Side, f, g bitset.Set) bitset.Set {
	if side == label.May {
		return f.Or(g)
	}
	set := g.Clone()
	for i := p.Size() - 2; i >= 0; i-- {
		if f.Has(i) && set.Has(i+1) {
			set.Add(i)
		}
	}
	return set
}

func (p *paddedRun) Always(side label.Side, f bitset.Set) bitset.Set {
	if side == label.May {
		return f
	}
	last, end := p.Size()-1, bitset.New(p.Size())
	dead := label.Cond(p.Net, ctl.Apply(ctl.Deadlock))
	stays := p.loops
	for i := p.run.Loop; stays && i < last; i++ {
		stays = f.Has(i)
	}
	// The last position of a loop is the state of its first, so f is known there too.
	if stays || f.Has(last) && p.always(last, &dead, true) {
		end.Add(last)
	}
	return p.Until(side, f, end)
}
