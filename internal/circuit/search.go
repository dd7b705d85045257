package circuit

import (
	"slices"

	"github.com/symcheck/symcheck/internal/checked"
	"github.com/symcheck/symcheck/internal/lp"
)

// search looks for weights under which no circuit rises and some circuit
// falls. The linear program has one unknown for each measure, however large the
// component, and gains a constraint for each rising circuit that turns up. It
// is infeasible exactly when a flow over all the arcs drains no measure.
func (p *problem) search() (weights vector, offsets []int64) {
	solver := lp.New(len(p.measures), p.meter)
	for i := range p.measures {
		solver.Tighten(lp.Var(i), lp.AtLeast(0))
	}
	require := func(v vector, atMost int64) {
		var terms []lp.Term
		for i, coef := range v {
			if coef != 0 {
				terms = append(terms, lp.Term{Var: lp.Var(i), Coef: coef})
			}
		}
		solver.Tighten(solver.Define(terms), lp.AtMost(atMost))
	}
	out := incidenceOf(len(p.nodes), p.from)
	// Weights that are 0 on circuits that span all others are 0 on them all.
	total := make(vector, len(p.measures))
	for _, circuit := range p.spanningCircuits(out) {
		require(circuit, 0)
		total.add(circuit)
	}
	require(total, -1)
	for _, ray := range p.rays {
		require(ray, 0)
	}
	for solver.Check() == lp.Feasible {
		weights = wholeValues(solver, len(p.measures))
		steps, ok := p.steps(weights)
		if weights == nil || !ok {
			break
		}
		offsets, rising := p.potentials(out, steps)
		if rising == nil {
			if offsets == nil {
				break
			}
			return weights, offsets
		}
		require(rising, 0)
	}
	return nil, nil
}

func (v vector) add(other vector) {
	for i := range v {
		v[i] += other[i]
	}
}

// wholeValues returns a whole multiple of the solution, or nil on overflow.
func wholeValues(solver *lp.Simplex, n int) vector {
	scale, ok := int64(1), true
	for v := range lp.Var(n) {
		_, denominator := solver.Value(v)
		if scale, ok = checked.Mul(scale, denominator/checked.GCD(scale, denominator)); !ok {
			return nil
		}
	}
	values := make(vector, n)
	var divisor int64
	for v := range values {
		numerator, denominator := solver.Value(lp.Var(v))
		if values[v], ok = checked.Mul(numerator, scale/denominator); !ok {
			return nil
		}
		divisor = checked.GCD(divisor, values[v])
	}
	for v := range values {
		values[v] /= max(divisor, 1)
	}
	return values
}

// spanningCircuits returns the effects of closed walks that span those of all circuits.
func (p *problem) spanningCircuits(out incidence) []vector {
	p.meter.Spend(4 * len(p.from) * len(p.measures))
	there := p.treeEffects(out, p.to)
	back := p.treeEffects(incidenceOf(len(p.nodes), p.to), p.from)
	var circuits []vector
	var basis echelon
	walk := make(vector, len(p.measures))
	for arc, effect := range p.effectOf {
		copy(walk, there[p.from[arc]])
		walk.add(p.effects[effect])
		walk.add(back[p.to[arc]])
		if basis.extend(walk) {
			circuits = append(circuits, slices.Clone(walk))
		}
	}
	return circuits
}

// treeEffects returns the effect of a shortest path between node 0 and each node.
func (p *problem) treeEffects(adjacent incidence, farEnd []int32) []vector {
	effects := make([]vector, len(p.nodes))
	effects[0] = make(vector, len(p.measures))
	for queue := []int32{0}; len(queue) > 0; queue = queue[1:] {
		for _, arc := range adjacent.of(queue[0]) {
			if next := farEnd[arc]; effects[next] == nil {
				effects[next] = slices.Clone(effects[queue[0]])
				effects[next].add(p.effects[p.effectOf[arc]])
				queue = append(queue, next)
			}
		}
	}
	return effects
}

// echelon tests linear independence modulo a prime. A mistake would only cost a ranking.
type echelon struct {
	rows    []vector
	pivots  []int
	scratch vector
}

const prime = 1<<31 - 1

// extend adds v and reports whether it was independent of the vectors before it.
func (e *echelon) extend(v vector) bool {
	e.scratch = e.scratch[:0]
	for _, x := range v {
		e.scratch = append(e.scratch, x%prime)
	}
	for i, row := range e.rows {
		if factor, lead := e.scratch[e.pivots[i]], row[e.pivots[i]]; factor != 0 {
			for j := range row {
				e.scratch[j] = (e.scratch[j]*lead - row[j]*factor) % prime
			}
		}
	}
	pivot := slices.IndexFunc(e.scratch, func(x int64) bool { return x != 0 })
	if pivot >= 0 {
		e.rows, e.pivots = append(e.rows, slices.Clone(e.scratch)), append(e.pivots, pivot)
	}
	return pivot >= 0
}

// potentials returns offsets under which no arc rises, or else the effect of
// a rising circuit (Bellman and Ford). Both are nil if the meter runs out.
func (p *problem) potentials(out incidence, steps []int64) (offsets []int64, rising vector) {
	offsets = make([]int64, len(p.nodes))
	via := slices.Repeat([]int32{-1}, len(p.nodes))
	for changed := true; changed; {
		if !p.meter.Spend(2*len(p.from) + 4*len(p.nodes)) {
			return nil, nil
		}
		changed = false
		for n := range int32(len(p.nodes)) {
			for _, arc := range out.of(n) {
				if offset := offsets[n] - steps[p.effectOf[arc]]; offset < offsets[p.to[arc]] {
					offsets[p.to[arc]], via[p.to[arc]], changed = offset, arc, true
				}
			}
		}
		if rising = p.circuitAmong(via); rising != nil {
			return nil, rising
		}
	}
	return offsets, nil
}

// circuitAmong returns the effect of a circuit of the arcs that last lowered each node, or nil.
func (p *problem) circuitAmong(via []int32) vector {
	seenFrom := make([]int32, len(via))
	for start := range int32(len(via)) {
		n := start
		for seenFrom[n] == 0 && via[n] >= 0 {
			seenFrom[n], n = start+1, p.from[via[n]]
		}
		if seenFrom[n] != start+1 {
			continue
		}
		effect := make(vector, len(p.measures))
		for at := n; ; {
			effect.add(p.effects[p.effectOf[via[at]]])
			if at = p.from[via[at]]; at == n {
				return effect
			}
		}
	}
	return nil
}
