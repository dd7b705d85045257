package cover

import (
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

// state is a stored marking. Only monotone variables can be omega.
type state struct {
	// finite holds the other positive variables, sorted.
	finite []term
	// omegas is shared among states, and never changed.
	omegas *omegaSet
}

type omegaSet struct {
	varSet
	hash  uint64
	count int
}

// cursor is the marking that a forward search works on.
type cursor struct {
	*system
	*meter
	isExact []bool
	// values is zero where omegas has the variable. Its other positive
	// variables are in support, which may list more, and some twice.
	values  []int64
	support []varID
	omegas  *omegaSet
	shared  bool // omegas must be copied before it is changed
	// log, if not nil, is told of every change.
	log      *[]change
	assigned []int64
	// failed is a residue that is false in this marking; many cubes may share it.
	failed *residue
}

type change struct {
	v             varID
	before, after int64
}

func newCursor(s *system, m *meter, isExact []bool) *cursor {
	return &cursor{system: s, meter: m, isExact: isExact, values: make([]int64, len(s.vars))}
}

func (c *cursor) load(s state) {
	for _, v := range c.support {
		c.values[v] = 0
	}
	c.support = c.support[:0]
	for _, t := range s.finite {
		c.values[t.v] = t.k
		c.support = append(c.support, t.v)
	}
	c.omegas, c.shared, c.failed = s.omegas, true, nil
}

// start loads the initial marking for values, of which some may be omega.
func (c *cursor) start(values guardnet.Values) {
	c.load(state{omegas: &omegaSet{varSet: newVarSet(len(c.vars))}})
	for p, value := range values {
		c.put(varID(p), value)
	}
	for v := varID(len(values)); int(v) < len(c.vars); v++ {
		c.put(v, c.evaluate(c.vars[v].initial))
	}
	c.spend(len(c.vars))
}

// tidy leaves in support exactly the finite positive variables, sorted.
func (c *cursor) tidy() {
	c.support = slices.DeleteFunc(c.support, func(v varID) bool { return c.values[v] == 0 })
	slices.Sort(c.support)
	c.support = slices.Compact(c.support)
}

// save returns the marking, which must be tidy.
func (c *cursor) save() state {
	finite := make([]term, len(c.support))
	for i, v := range c.support {
		finite[i] = term{v, c.values[v]}
	}
	c.shared = true
	return state{finite, c.omegas}
}

func (c *cursor) get(v varID) int64 {
	if c.omegas.has(v) {
		return omega
	}
	return c.values[v]
}

func (c *cursor) put(v varID, value int64) {
	old := c.get(v)
	if old == value {
		return
	}
	if c.failed = nil; c.log != nil {
		*c.log = append(*c.log, change{v, old, value})
	}
	if old == omega || value == omega {
		if c.shared {
			c.omegas, c.shared = &omegaSet{slices.Clone(c.omegas.varSet), c.omegas.hash, c.omegas.count}, false
		}
		c.omegas.varSet[v>>6] ^= 1 << (v & 63)
		c.omegas.hash ^= mix(v, omega)
		if c.omegas.count++; old == omega {
			c.omegas.count -= 2
		}
	}
	if value == omega {
		c.values[v] = 0
		return
	}
	if c.values[v] == 0 {
		c.support = append(c.support, v)
	}
	c.values[v] = value
}

// mix hashes a variable with its value.
func mix(v varID, value int64) uint64 {
	h := (uint64(v)+1)*0x9E3779B97F4A7C15 + uint64(value)*0xD1B54A32D192ED03
	h = (h ^ h>>32) * 0xD6E8FEB86659FD93
	return h ^ h>>32
}

func (c *cursor) evaluate(a affine) int64 {
	total := a.constant
	for _, t := range a.terms {
		if c.omegas.has(t.v) {
			return omega
		}
		total = c.mulAdd(total, t.k, c.values[t.v])
	}
	return total
}

func (c *cursor) satisfies(guard *cube) bool {
	for _, x := range guard.box {
		if value := c.get(x.v); value < x.lo || value > x.hi {
			return false
		}
	}
	for _, a := range guard.atoms {
		if c.evaluate(affine{terms: a.terms}) < a.least {
			return false
		}
	}
	for _, r := range guard.residues {
		if !c.satisfiesResidue(r) {
			return false
		}
	}
	return true
}

func (c *cursor) satisfiesResidue(r *residue) bool {
	if r == c.failed || !c.spend(len(c.net.Places)+2*r.size) {
		return false
	}
	marking := make(guardnet.Marking, len(c.net.Places))
	for v := c.params(); v < len(c.vars); v++ {
		marking[c.vars[v].place] = c.values[v]
	}
	if !r.cond.Holds(marking, c.values[:c.params()]) {
		c.failed = r
	}
	return c.failed != r
}

func (c *cursor) fire(r *rule) {
	c.assigned = c.assigned[:0]
	for _, set := range r.sets {
		c.assigned = append(c.assigned, c.evaluate(set.affine))
	}
	for i, set := range r.sets {
		c.put(set.v, c.assigned[i])
	}
	for _, d := range r.delta {
		if !c.omegas.has(d.v) {
			c.put(d.v, c.add(c.values[d.v], d.k))
		}
	}
}

// advances reports whether firing r may give a marking that this one does not
// cover.
func (c *cursor) advances(r *rule) bool {
	for _, d := range r.delta {
		if c.isExact[d.v] || d.k > 0 && !c.omegas.has(d.v) {
			return true
		}
	}
	return len(r.sets) > 0
}

// pumps reports whether r, once enabled, can fire for ever and raises some
// finite variable.
func (c *cursor) pumps(r *rule) bool {
	for _, d := range r.delta {
		if c.isExact[d.v] || d.k < 0 && !c.omegas.has(d.v) {
			return false
		}
	}
	return len(r.sets) == 0 && c.advances(r)
}

// watchList finds the cubes that a marking satisfies. Each cube is listed
// under the rarest variable that it needs.
type watchList struct {
	cubes  []*cube
	byVar  [][]int32
	always []int32
}

func newWatchList(vars int, cubes []*cube) watchList {
	w := watchList{cubes: cubes, byVar: make([][]int32, vars)}
	uses := make([]int, vars)
	for _, c := range cubes {
		for _, x := range c.box {
			uses[x.v]++
		}
	}
	for i, c := range cubes {
		rarest := dropped
		for _, x := range c.box {
			if x.lo > 0 && (rarest == dropped || uses[x.v] < uses[rarest]) {
				rarest = x.v
			}
		}
		if rarest == dropped {
			w.always = append(w.always, int32(i))
		} else {
			w.byVar[rarest] = append(w.byVar[rarest], int32(i))
		}
	}
	return w
}

// satisfied appends the indexes of the cubes that hold at c, which must be tidy.
func (w *watchList) satisfied(c *cursor, found []int32) []int32 {
	work := len(c.omegas.varSet) / 4
	check := func(indexes []int32) {
		for _, i := range indexes {
			if c.satisfies(w.cubes[i]) {
				found = append(found, i)
			}
		}
		work += 1 + 2*len(indexes)
	}
	check(w.always)
	for _, v := range c.support {
		check(w.byVar[v])
	}
	for v := range c.omegas.all() {
		check(w.byVar[v])
	}
	c.spend(work)
	return found
}
