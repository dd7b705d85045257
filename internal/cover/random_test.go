package cover

import (
	"fmt"
	"math/rand/v2"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/randnet"
)

// dice draws counter nets with all that a .spec file can say, and with the
// sums, differences and disjunctions that only other formats can.
type dice struct {
	*rand.Rand
	net *guardnet.Net
	// rich is how often, in tenths, a guard or an update is not that of a plain net.
	rich int
}

// randomCase returns a net and bad markings: by turns a counter net and a
// net of processes.
func randomCase(seed uint64) (*guardnet.Net, guardnet.Cond) {
	d := dice{Rand: rand.New(rand.NewPCG(seed, 0)), net: &guardnet.Net{Name: "random"}}
	d.rich = d.IntN(4)
	if seed%3 == 0 {
		d.net = randnet.Generate(seed, randnet.Full).Net
	} else {
		d.counterNet()
	}
	var targets []guardnet.Cond
	for range 1 + d.IntN(5)/4 {
		targets = append(targets, guardnet.AllOf(d.atLeast(1+d.Int64N(3)), d.test(), d.test()))
	}
	return d.net, guardnet.AnyOf(targets...)
}

func (d dice) counterNet() {
	for p := range 3 + d.IntN(4) {
		place := guardnet.Place{Name: fmt.Sprint("p", p), Class: guardnet.NoClass}
		switch roll := d.IntN(10); {
		case roll < 2 && len(d.net.Params) < 2:
			param := guardnet.Param{Name: fmt.Sprint("n", p), Min: d.Int64N(2), Max: guardnet.Unbounded}
			if d.IntN(4) == 0 {
				param.Max = param.Min + d.Int64N(3)
			}
			place.Initial = guardnet.Parameter(guardnet.ParamID(len(d.net.Params)))
			d.net.Params = append(d.net.Params, param)
		case roll < 3 && len(d.net.Params) > 0 && d.isRich():
			place.Initial, _ = guardnet.Number(d.Int64N(4)-1).Add(d.Int64N(4)-1, guardnet.Parameter(0))
			place.Initial.Const = max(place.Initial.Const, -int64(len(place.Initial.Params)))
		case roll < 6 || p == 0:
			place.Initial = guardnet.Number(1 + d.Int64N(5)/3)
		}
		d.net.Places = append(d.net.Places, place)
	}
	for t := range 3 + d.IntN(6) {
		d.net.Transitions = append(d.net.Transitions, d.transition(fmt.Sprint("t", t)))
	}
}

func (d dice) isRich() bool { return d.IntN(10) < d.rich }

func (d dice) place() guardnet.PlaceID { return guardnet.PlaceID(d.IntN(len(d.net.Places))) }

func (d dice) transition(name string) guardnet.Transition {
	t := guardnet.Transition{Name: name}
	if d.IntN(2) == 0 {
		t.When = d.test()
	}
	var free []guardnet.PlaceID
	for _, p := range d.Perm(len(d.net.Places)) {
		free = append(free, guardnet.PlaceID(p))
	}
	for moves := 1 + d.IntN(2); moves > 0 && len(free) >= 2; moves, free = moves-1, free[2:] {
		from, to := free[0], free[1]
		if d.isRich() {
			t.Set = append(t.Set, d.assignments(from, to)...)
			continue
		}
		if d.IntN(8) > 0 {
			t.Take = append(t.Take, guardnet.Tokens{Place: from, Count: 1 + d.Int64N(7)/6})
		}
		if d.IntN(8) > 0 {
			t.Give = append(t.Give, guardnet.Tokens{Place: to, Count: 1 + d.Int64N(7)/6})
		}
	}
	return t
}

func (d dice) assignments(from, to guardnet.PlaceID) []guardnet.Assignment {
	reset := guardnet.Assignment{Place: from, Value: guardnet.Number(d.Int64N(5) / 3)}
	value := guardnet.Count(from, to)
	switch d.IntN(8) {
	case 0:
		return []guardnet.Assignment{reset}
	case 1:
		value = d.sum()
	case 2:
		value = guardnet.Count(d.place(), d.place())
	case 3:
		reset.Value = guardnet.Count(to)
		value = guardnet.Count(from)
	case 4:
		reset.Value = guardnet.Count(d.place())
		value = reset.Value
	}
	value.Const = d.Int64N(3) - 1
	return []guardnet.Assignment{reset, {Place: to, Value: value}}
}

func (d dice) sum() guardnet.Sum {
	sum, _ := guardnet.Count(d.place()).Add(d.Int64N(5)-2, guardnet.Count(d.place()))
	if len(d.net.Params) > 0 && d.IntN(3) == 0 {
		sum, _ = sum.Add(d.Int64N(3)-1, guardnet.Parameter(guardnet.ParamID(d.IntN(len(d.net.Params)))))
	}
	return sum
}

func (d dice) atLeast(n int64) guardnet.Cond {
	return guardnet.Comparison(guardnet.Count(d.place()), guardnet.GreaterEqual, n)
}

func (d dice) test() guardnet.Cond {
	if d.IntN(5) >= d.rich {
		return d.atLeast(d.Int64N(5) / 2)
	}
	switch op := guardnet.Op(d.IntN(6)); d.IntN(8) {
	case 0:
		return guardnet.Comparison(d.sum(), op, d.Int64N(4)-1)
	case 1:
		return guardnet.AnyOf(d.test(), guardnet.AllOf(d.test(), d.atLeast(1)))
	case 2:
		return guardnet.Negation(guardnet.AllOf(d.test(), d.atLeast(1)))
	case 3:
		return guardnet.Comparison(guardnet.Count(d.place()), op, d.Int64N(4))
	}
	return guardnet.Comparison(guardnet.Count(d.place()), guardnet.Equal, 0)
}
