package spec

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
)

// effortPerByte keeps the checking of invariants linear in the size of the file.
const effortPerByte = 8

// claim is a weighted sum that the file declares constant.
type claim struct {
	at      token
	weights []guardnet.Term[guardnet.PlaceID]
}

func (r *reader) readInvariants() []claim {
	const weights = "an invariant lists weights, as in x = 1, y = 2"
	var claims []claim
	if r.accept("invariants") {
		for r.token.kind == word {
			c := claim{at: r.token}
			for more := true; more; more = r.accept(",") {
				id, _ := r.place(weights)
				r.expect("=", weights)
				c.weights = append(c.weights, guardnet.Term[guardnet.PlaceID]{ID: id, Coef: r.number()})
			}
			claims = append(claims, c)
		}
	}
	if r.token.kind != endOfFile {
		r.unexpected("a constraint or the end of the file", sections)
	}
	return claims
}

// flow says that a transition adds an amount to some place: once if per is
// noPlace, and otherwise for each token that was on per.
type flow struct {
	origin
	amount int64
}

type origin struct {
	transition guardnet.TransitionID
	per        guardnet.PlaceID
}

const noPlace guardnet.PlaceID = -1

// doubt returns a note for each claim that some rule does not keep.
func (r *reader) doubt(claims []claim) []string {
	if len(claims) == 0 {
		return nil
	}
	var notes noteList
	flows := flowsByPlace(r.net)
	effort := effortPerByte*len(r.text) + 1e6
	for i, c := range claims {
		for _, w := range c.weights {
			effort -= len(flows[w.ID])
		}
		if effort < 0 {
			return append(notes.lines(), fmt.Sprintf("%s: this declared invariant and the %d after it are not checked; none is relied on",
				r.file.At(c.at.offset), len(claims)-i-1))
		}
		if t, found := c.brokenBy(flows); found {
			notes.add(r.file, c.at, "this declared invariant is false of %s, which can change its sum; none is relied on",
				r.net.Transitions[t].Name)
		}
	}
	return notes.lines()
}

func flowsByPlace(net *guardnet.Net) [][]flow {
	flows := make([][]flow, len(net.Places))
	for i := range net.Transitions {
		t, once := &net.Transitions[i], origin{guardnet.TransitionID(i), noPlace}
		for _, take := range t.Take {
			flows[take.Place] = append(flows[take.Place], flow{once, -take.Count})
		}
		for _, give := range t.Give {
			flows[give.Place] = append(flows[give.Place], flow{once, give.Count})
		}
		fixed := fixedValues(t)
		for _, set := range t.Set {
			flows[set.Place] = append(flows[set.Place], flow{once, set.Value.Const})
			for _, term := range append(slices.Clip(set.Value.Places), guardnet.Term[guardnet.PlaceID]{ID: set.Place, Coef: -1}) {
				f := flow{origin{once.transition, term.ID}, term.Coef}
				if value, ok := fixed[term.ID]; ok && (term.Coef == 1 || term.Coef == -1) {
					f = flow{once, term.Coef * value}
				}
				flows[set.Place] = append(flows[set.Place], f)
			}
		}
	}
	return flows
}

// fixedValues returns the places that the guard of an assignment tests with "=".
func fixedValues(t *guardnet.Transition) map[guardnet.PlaceID]int64 {
	if len(t.Set) == 0 {
		return nil
	}
	fixed := map[guardnet.PlaceID]int64{}
	for _, part := range append(slices.Clip(t.When.Args), t.When) {
		if part.Kind == guardnet.Compare && part.Op == guardnet.Equal {
			fixed[part.Sum.Places[0].ID] = part.Bound
		}
	}
	return fixed
}

// brokenBy returns the first transition that changes the sum in some marking
// that enables it.
func (c claim) brokenBy(flows [][]flow) (first guardnet.TransitionID, found bool) {
	totals := map[origin]*big.Int{}
	var weight, amount big.Int
	for _, w := range c.weights {
		weight.SetInt64(w.Coef)
		for _, f := range flows[w.ID] {
			if totals[f.origin] == nil {
				totals[f.origin] = new(big.Int)
			}
			totals[f.origin].Add(totals[f.origin], amount.Mul(amount.SetInt64(f.amount), &weight))
		}
	}
	for o, total := range totals {
		if total.Sign() != 0 && (!found || o.transition < first) {
			first, found = o.transition, true
		}
	}
	return first, found
}
