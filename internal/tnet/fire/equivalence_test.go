package fire

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/tnet"
)

// This file holds keys to definition 1 of "State Space Reduction for Dynamic
// Process Creation", on the states and transformations of its section 5.

// name is a pid as the paper writes it, a byte for each number: "12" is 1.2.
type name string

func (n name) child(i int) name { return n + name(rune('0'+i)) }
func (n name) parent() name     { return n[:len(n)-1] }
func (n name) last() int        { return int(n[len(n)-1] - '0') }

func (n name) related(relation tnet.Relations, o name) bool {
	siblings := len(n) > 1 && n.parent() == o.parent()
	switch relation {
	case tnet.Parent:
		return n == o.parent()
	case tnet.Ancestor:
		return n != o && strings.HasPrefix(string(o), string(n))
	case tnet.PreviousSibling:
		return siblings && n.last()+1 == o.last()
	}
	return siblings && n.last() < o.last()
}

// component is a pid or, if that is empty, a number.
type component struct {
	pid  name
	data int
}

type vector struct {
	location   int
	components []component
}

type paperState struct {
	vectors []vector
	eta     map[name]int // of the active pids
}

func (q paperState) pids() []name {
	pids := slices.Collect(maps.Keys(q.eta))
	for _, v := range q.vectors {
		for _, c := range v.components {
			if c.pid != "" {
				pids = append(pids, c.pid)
			}
		}
	}
	slices.Sort(pids)
	return slices.Compact(pids)
}

func (q paperState) renamed(h func(name) name) paperState {
	r := paperState{eta: map[name]int{}}
	for pid, children := range q.eta {
		r.eta[h(pid)] = children
	}
	for _, v := range q.vectors {
		v.components = slices.Clone(v.components)
		for i, c := range v.components {
			if c.pid != "" {
				v.components[i].pid = h(c.pid)
			}
		}
		r.vectors = append(r.vectors, v)
	}
	return r
}

// consistent raises the counters so that no pid can be created again (assumption 2).
func (q paperState) consistent() paperState {
	for _, pid := range q.pids() {
		for ; len(pid) > 1; pid = pid.parent() {
			if children, active := q.eta[pid.parent()]; active {
				q.eta[pid.parent()] = max(children, pid.last())
			}
		}
	}
	return q
}

func (q paperState) sigma() []string {
	var all []string
	for _, v := range q.vectors {
		all = append(all, fmt.Sprint(v))
	}
	slices.Sort(all)
	return all
}

// equivalent tries every bijection.
func equivalent(q, r paperState, used tnet.Relations) bool {
	from, to, h := q.pids(), r.pids(), map[name]name{}
	var extend func(i int) bool
	extend = func(i int) bool {
		if i == len(from) {
			return preserves(q, r, h, used) && slices.Equal(q.renamed(func(p name) name { return h[p] }).sigma(), r.sigma())
		}
		for j := i; j < len(to); j++ {
			to[i], to[j] = to[j], to[i]
			_, active := q.eta[from[i]]
			_, alsoActive := r.eta[to[i]]
			if h[from[i]] = to[i]; active == alsoActive && extend(i+1) {
				return true
			}
			to[i], to[j] = to[j], to[i]
		}
		return false
	}
	return len(from) == len(to) && extend(0)
}

func preserves(q, r paperState, h map[name]name, used tnet.Relations) bool {
	withNext := maps.Clone(h)
	for pid, children := range q.eta {
		withNext[pid.child(children+1)] = h[pid].child(r.eta[h[pid]] + 1)
	}
	for relation := tnet.Parent; relation <= tnet.ElderSibling; relation <<= 1 {
		domain := h
		if relation >= tnet.PreviousSibling {
			domain = withNext
		}
		for a, imageA := range domain {
			for b, imageB := range domain {
				if used&relation != 0 && a.related(relation, b) != imageA.related(relation, imageB) {
					return false
				}
			}
		}
	}
	return true
}

const (
	locations = 2
	longest   = 3
	// shapes numbers the ways to fill a vector: a 1, then a bit for each component.
	shapes = 2 << longest
)

// paperMachine is for a net with the state Running, and a place for each
// location and shape of vector.
func paperMachine(t testing.TB, used tnet.Relations) *Machine {
	pid := tnet.Type{Sort: tnet.Pid, Kind: guardnet.NoClass}
	step := tnet.Transition{Spawns: []tnet.Spawn{{}}, When: &tnet.Expr{Op: tnet.Related, Value: int64(used)}}
	net := &tnet.Net{
		Names: &guardnet.Net{Classes: []guardnet.Class{{States: []guardnet.PlaceID{0}}}, Places: []guardnet.Place{{}}},
		Kinds: []tnet.Kind{{}}, Places: []tnet.Place{{Fields: []tnet.Type{pid}}}, Transitions: []tnet.Transition{step},
	}
	for p := range locations * shapes {
		var fields []tnet.Type
		for shape := p % shapes; shape > 1; shape /= 2 {
			fields = slices.Insert(fields, 0, []tnet.Type{{Min: tnet.Number(0), Max: tnet.Number(3)}, pid}[shape%2])
		}
		net.Places, net.Names.Places = append(net.Places, tnet.Place{Fields: fields}), append(net.Names.Places, guardnet.Place{Class: guardnet.NoClass})
	}
	system, fault := New(net, nil, Mode{X: Subject{Kind: guardnet.NoClass}})
	require.Nil(t, fault)
	return system.NewMachine()
}

// key spawns every pid up to those of q, in a random order, and ends the inactive ones.
func (q paperState) key(m *Machine, r *rand.Rand) Key {
	marking, index := m.NewMarking(), map[name]Pid{}
	var create func(name) Pid
	create = func(pid name) Pid {
		if _, exists := index[pid]; !exists && len(pid) == 1 {
			index[pid] = marking.addRoot()
		} else if !exists {
			if pid.last() > 1 {
				create(pid.parent().child(pid.last() - 1))
			}
			index[pid] = marking.spawn(create(pid.parent()))
		}
		return index[pid]
	}
	pids := q.pids()
	r.Shuffle(len(pids), func(i, j int) { pids[i], pids[j] = pids[j], pids[i] })
	for _, pid := range pids {
		if create(pid); q.eta[pid] > 0 {
			create(pid.child(q.eta[pid]))
		}
	}
	for pid, p := range index {
		if _, active := q.eta[pid]; active {
			marking.Places[0].Add([]int64{int64(p)}, 1)
		} else {
			marking.end(p)
		}
	}
	for _, v := range q.vectors {
		shape, tuple := 1, []int64{}
		for _, c := range v.components {
			if shape, tuple = 2*shape, append(tuple, int64(c.data)); c.pid != "" {
				shape, tuple[len(tuple)-1] = shape+1, int64(index[c.pid])
			}
		}
		marking.Places[1+v.location*shapes+shape].Add(tuple, 1)
	}
	for p := range marking.Places {
		marking.Places[p].normalise(maxCopies)
	}
	key, _ := m.Pack(marking)
	return key
}

func randomName(r *rand.Rand) name {
	pid := name("").child(1 + r.IntN(4)/3)
	for range r.IntN(4) {
		pid = pid.child(1 + r.IntN(3))
	}
	return pid
}

func randomState(r *rand.Rand) paperState {
	q, pids := paperState{eta: map[name]int{}}, make([]name, 1+r.IntN(5))
	for i := range pids {
		if pids[i] = randomName(r); i > 0 && r.IntN(2) == 0 {
			pids[i] = pids[r.IntN(i)].child(1 + r.IntN(3))
		}
		if r.IntN(3) > 0 {
			q.eta[pids[i]] = r.IntN(3)
		}
	}
	for range 1 + r.IntN(4) {
		v := vector{r.IntN(locations), make([]component, 1+r.IntN(longest))}
		for i := range v.components {
			if v.components[i].data = r.IntN(2); r.IntN(4) > 0 {
				v.components[i] = component{pid: pids[r.IntN(len(pids))]}
			}
		}
		q.vectors = append(q.vectors, v)
	}
	return q.consistent()
}

// transformations are the paper's, in its order. Each changes a copy.
var transformations = []func(q paperState, r *rand.Rand) paperState{
	func(q paperState, r *rand.Rand) paperState { // to an equivalent state
		shift := r.IntN(3)
		q = q.renamed(func(pid name) name {
			moved := name("").child(pid[:1].last() + 3)
			for i := range pid[1:] {
				moved = moved.child(pid[:i+2].last() + shift)
			}
			return moved
		})
		for pid := range q.eta {
			q.eta[pid] += shift
		}
		return q
	},
	func(q paperState, r *rand.Rand) paperState { // exchange vectors between locations
		a, b := &q.vectors[r.IntN(len(q.vectors))], &q.vectors[r.IntN(len(q.vectors))]
		a.location, b.location = b.location, a.location
		return q
	},
	func(q paperState, r *rand.Rand) paperState { // exchange components within a vector
		c := q.vectors[r.IntN(len(q.vectors))].components
		r.Shuffle(len(c), func(i, j int) { c[i], c[j] = c[j], c[i] })
		return q
	},
	func(q paperState, r *rand.Rand) paperState { // exchange components between vectors
		a, b := q.vectors[r.IntN(len(q.vectors))].components, q.vectors[r.IntN(len(q.vectors))].components
		i, j := r.IntN(len(a)), r.IntN(len(b))
		a[i], b[j] = b[j], a[i]
		return q
	},
	func(q paperState, r *rand.Rand) paperState { // replace a pid, or exchange two
		pids := append(q.pids(), randomName(r), randomName(r))
		a, b := pids[r.IntN(len(pids))], pids[r.IntN(len(pids))]
		return q.renamed(func(pid name) name {
			if other, ok := map[name]name{a: b, b: a}[pid]; ok {
				return other
			}
			return pid
		})
	},
	func(q paperState, r *rand.Rand) paperState { // raise the counts of created pids
		for _, pid := range slices.Sorted(maps.Keys(q.eta)) {
			q.eta[pid] += r.IntN(2)
		}
		return q
	},
}

func TestKeysAreEqualExactlyWhenABijectionExists(t *testing.T) {
	r := rand.New(rand.NewPCG(2010, 5))
	for used := range tnet.AllRelations + 1 {
		m, outcomes := paperMachine(t, used), map[bool]int{}
		for range 100 {
			q := randomState(r)
			for i, transform := range transformations {
				other := transform(q.renamed(func(pid name) name { return pid }), r).consistent()
				want := equivalent(q, other, used)
				require.True(t, want || i > 0)
				require.Equal(t, want, slices.Equal(q.key(m, r), other.key(m, r)), "%v\n%v\nwith %v", q, other, used.Names())
				outcomes[want]++
			}
		}
		assert.Greater(t, min(outcomes[true], outcomes[false]), 50, "both answers are common")
	}
}

// Thread 1's next child will follow 1.1 directly; thread 5's will not follow 5.1.
func TestThePapersCounterexample(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 5))
	one, five := paperState{eta: map[name]int{"1": 1, "11": 0}}, paperState{eta: map[name]int{"5": 3, "51": 0}}
	for used := range tnet.AllRelations + 1 {
		m := paperMachine(t, used)
		assert.Equal(t, used&tnet.PreviousSibling == 0, slices.Equal(one.key(m, r), five.key(m, r)), used.Names())
	}
}

func TestBitsReadBack(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 4))
	var w bitWriter
	values, widths := make([]uint64, 2000), make([]uint, 2000)
	for i := range values {
		widths[i] = r.UintN(65)
		values[i] = r.Uint64() >> (64 - widths[i])
		w.put(values[i], widths[i])
		w.number(values[i] >> 1)
	}
	back := bitReader{words: w.finish()}
	for i, value := range values {
		require.Equal(t, value, back.get(widths[i]))
		require.Equal(t, value>>1, back.number())
	}
}
