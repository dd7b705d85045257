package cover

import "github.com/symcheck/symcheck/guardnet"

const (
	// targetTraps is how many traps may be added to exclude one target.
	targetTraps = 32
	// continuousTargets is how many targets may be tried in the continuous net.
	continuousTargets = 8
)

// pruner knows invariants of a system, and learns more when it is asked about
// a set of markings. Its system is its own, less what they exclude.
type pruner struct {
	*system
	*meter
	pairs    *pairs    // may be nil
	equation *equation // may be nil
	// barriers holds the invariants that came from the continuous net.
	barriers []barrier
	// credit is the work that linear programs may still take. The search earns
	// it, and so does each program that excludes a box.
	credit int64
}

func newPruner(s *system, m *meter, known *pairs) *pruner {
	if known != nil {
		return &pruner{system: known.sharpened(), meter: m, pairs: known}
	}
	own := *s
	return &pruner{system: &own, meter: m}
}

// refuteTargets sets up the state equation and drops the targets that it, or
// else the continuous net, excludes.
func (p *pruner) refuteTargets() {
	if len(p.targets) == 0 {
		return
	}
	p.equation, p.credit = newEquation(p.system, p.meter, p.pairs), int64(100*p.size())
	var open []cube
	for _, target := range p.targets {
		// Of many targets, none is worth more work once a few have withstood it.
		few := len(open) < continuousTargets
		if !p.inRange(target.box) || p.isCut(target.box) || few && p.excludes(target, targetTraps) {
			continue
		}
		if few {
			if b, found := p.findBarrier(target.box); found {
				p.barriers = append(p.barriers, b)
				continue
			}
		}
		open = append(open, target)
	}
	p.targets = open
}

// admits is the cheapest test of whether a box may hold a reachable marking.
func (p *pruner) admits(b box) bool {
	return p.inRange(b) && (p.pairs == nil || p.pairs.admits(b))
}

// isCut reports that a linear invariant found earlier excludes b.
func (p *pruner) isCut(b box) bool {
	if p.equation == nil {
		return false
	}
	excluded, work := p.equation.cuts.exclude(p.system, b)
	p.spend(work)
	return excluded
}

func (p *pruner) excludes(c cube, traps int) bool {
	return p.equation != nil && p.equation.excludes(c, traps)
}

// tighten returns the box of c with one more token on each place that, by the
// state equation, its atoms need above the lower bound.
func (p *pruner) tighten(c cube) box {
	for _, a := range c.atoms {
		for _, t := range a.terms {
			x := p.span(c.box, t.v)
			if t.k < 0 || int(t.v) < p.params() || x.lo >= x.hi {
				continue
			}
			if least, _ := c.box.with(bound{t.v, 0, x.lo}); p.excludes(cube{box: least, atoms: c.atoms}, 0) {
				c.box, _ = c.box.with(bound{t.v, x.lo + 1, omega})
			}
		}
	}
	return c.box
}

// excludesOnCredit asks the state equation only as long as that pays.
func (p *pruner) excludesOnCredit(b box) bool {
	if p.credit < 0 {
		return false
	}
	before := p.used
	excluded := p.excludes(cube{box: b}, 0)
	if excluded {
		p.credit += 10 * (p.used - before)
	} else {
		p.credit -= p.used - before
	}
	return excluded
}

// method names the strongest means that was used.
func (p *pruner) method() string {
	switch {
	case len(p.barriers) > 0:
		return "reachability in the continuous net"
	case p.equation == nil:
		return "the places that are never marked together"
	case p.equation.usesTraps:
		return "the state equation with traps"
	}
	return "the state equation"
}

// invariant is the conjunction of all that the pruner knows.
func (p *pruner) invariant() guardnet.Cond {
	parts := p.ranges()
	if p.pairs != nil {
		parts = append(p.pairs.ranges(), p.pairs.exclusions()...)
	}
	if p.equation != nil {
		for _, a := range p.equation.invariants {
			parts = append(parts, p.atomCond(a))
		}
	}
	for _, b := range p.barriers {
		parts = append(parts, p.barrierCond(b))
	}
	return guardnet.AllOf(parts...)
}
