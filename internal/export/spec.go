package export

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
)

type specWriter struct {
	splitter
	ids identifiers
	// names holds the places, then the variables that the export adds.
	names []string
	added map[string]guardnet.PlaceID
	rules []rule
}

// Spec writes mist's format. Its target is that some invariant is broken. A
// parameter needs no value if it is only the initial tokens of one place.
func Spec(ctx context.Context, r Request) (File, error) {
	invariants, others := r.invariants()
	var file File
	if !r.Insist {
		invariants, file.Notes = withoutDeadlock(invariants)
	}
	switch {
	case len(others) > 0 && r.Insist:
		return File{}, fmt.Errorf("a .spec target can only state an invariant, such as CS <= 1, and this is none: %s", others[0].Name)
	case len(invariants) == 0:
		return File{}, errors.New("a .spec file needs a target, and the model states no invariant: give one after the model, such as 'not deadlock'")
	case len(r.Net.Places) == 0:
		return File{}, errors.New("a .spec file needs a variable, and the model has no place")
	case len(others) > 0:
		file.Notes = append(file.Notes, "left out, since a .spec target can only state invariants: "+names(others))
	}
	w := specWriter{
		splitter: splitter{algebra: newAlgebra(r), ctx: ctx},
		ids:      newIdentifiers("vars", "rules", "init", "target", "invariants", "in", "true"),
		added:    map[string]guardnet.PlaceID{},
	}
	w.names = w.ids.places(r.Net, "")
	initial, err := w.initial()
	if err != nil {
		return File{}, err
	}
	for id, t := range r.Net.Transitions {
		if w.addRules(guardnet.TransitionID(id)); w.err != nil {
			return File{}, w.refusal("the transition " + t.Name)
		}
	}
	targets, err := w.targets(invariants)
	if err != nil {
		return File{}, err
	}
	file.Text = w.document(initial, targets)
	return file, nil
}

// withoutDeadlock drops the invariants about deadlock, unless they are all there
// is: a coverability checker that is given one may never answer for the rest.
func withoutDeadlock(invariants []invariant) (kept []invariant, notes []string) {
	var dropped []Property
	for _, inv := range invariants {
		if inv.Formula.Has(ctl.Deadlock) {
			dropped = append(dropped, inv.Property)
		} else {
			kept = append(kept, inv)
		}
	}
	if kept == nil || dropped == nil {
		return invariants, nil
	}
	return kept, []string{"left out unless named after the model, since deadlock is no question of coverability: " + names(dropped)}
}

func (w *specWriter) targets(invariants []invariant) (string, error) {
	var text strings.Builder
	reachable := false
	for _, inv := range invariants {
		fmt.Fprintf(&text, "  # %s\n", comment(inv.Name))
		for _, b := range w.cover(inv.bad, nil) {
			fmt.Fprintf(&text, "  %s\n", w.constraints(w.whenReady(b), w.names[0]+" >= 0"))
			reachable = true
		}
		if w.err != nil {
			return "", w.refusal("the property " + inv.Name)
		}
	}
	if !reachable {
		fmt.Fprintf(&text, "  %s >= 1\n", w.names[w.variable("never")])
	}
	return text.String(), nil
}

func (w *specWriter) document(initial []string, targets string) []byte {
	var out bytes.Buffer
	fmt.Fprintf(&out, "# %s\n", w.title())
	for _, place := range w.Net.Places {
		if line := legend(place); line != "" {
			fmt.Fprintf(&out, "# %s\n", line)
		}
	}
	for _, name := range w.names[len(initial):] {
		initial = append(initial, name+" = 0")
	}
	if id, phased := w.added[ready]; phased {
		initial[id] = w.names[id] + " = 1"
		fmt.Fprintf(&out, "# %s is 0 within a step that takes three rules\n", w.names[id])
	}
	fmt.Fprintf(&out, "\nvars\n  %s\n\nrules\n", strings.Join(w.names, " "))
	for _, r := range w.rules {
		w.writeRule(&out, r)
	}
	fmt.Fprintf(&out, "init\n  %s\n\ntarget\n%s", strings.Join(initial, ", "), targets)
	return out.Bytes()
}

func (w *specWriter) writeRule(out *bytes.Buffer, r rule) {
	if !r.midway {
		r.guard = w.whenReady(r.guard)
	}
	if len(r.updates) == 0 {
		r.updates = []update{{0, guardnet.Count(0)}}
	}
	assignments := make([]string, len(r.updates))
	for i, u := range r.updates {
		var terms []string
		for _, term := range u.value.Places {
			terms = append(terms, w.names[term.ID])
		}
		value := strings.Join(terms, " + ")
		switch {
		case terms == nil:
			value = fmt.Sprint(u.value.Const)
		case u.value.Const < 0:
			value += fmt.Sprintf(" - %d", -u.value.Const)
		default:
			value += fmt.Sprintf(" + %d", u.value.Const)
		}
		assignments[i] = w.names[u.place] + "' = " + value
	}
	fmt.Fprintf(out, "  # %s\n  %s ->\n    %s;\n\n", comment(r.name), w.constraints(r.guard, "true"), strings.Join(assignments, ", "))
}

func (w *specWriter) refusal(what string) error {
	if len(w.Fixed) < len(w.Net.Params) && w.ctx.Err() == nil {
		return fmt.Errorf("a .spec file cannot express %s for all sizes, since %w: %s", what, w.err, w.howToFix())
	}
	return fmt.Errorf("a .spec file cannot express %s: %w", what, w.err)
}

// initial returns a constraint for each place. It reads the allowed values of
// the parameters as a condition on the places that start with them.
func (w *specWriter) initial() ([]string, error) {
	start := splitter{algebra: newAlgebra(w.Request), ctx: w.ctx}
	started := map[guardnet.ParamID]bool{}
	constraints := make([]string, len(w.Net.Places))
	for p, place := range w.Net.Places {
		tokens := w.fix(place.Initial)
		if len(tokens.Params) == 0 {
			constraints[p] = fmt.Sprintf("%s = %d", w.names[p], tokens.Const)
			continue
		}
		param, ok := shifted(tokens)
		if !ok || started[param] {
			w.fail(errors.New("each place must start independently of the others"))
			return nil, w.refusal("the initial tokens of " + place.Name)
		}
		started[param] = true
		start.stands[param] = w.add(guardnet.Count(guardnet.PlaceID(p)), -1, guardnet.Number(tokens.Const))
	}
	allowed := start.boxes(w.Net.Allowed(), nil)
	if start.err != nil || len(allowed) != 1 {
		w.fail(errors.New("each must be the initial tokens of one place, within bounds of its own"))
		return nil, w.refusal("the parameters")
	}
	for p := range constraints {
		if id := guardnet.PlaceID(p); constraints[p] == "" {
			constraints[p] = w.constraint(id, start.interval(allowed[0], id), unbounded)
		}
	}
	return constraints, nil
}

// cover returns boxes, wide and maybe overlapping, whose union is c.
func (w *specWriter) cover(c guardnet.Cond, pinned []guardnet.PlaceID) []box {
	positive, seen := w.positive(c, true), map[string]bool{}
	return slices.DeleteFunc(w.boxes(c, pinned), func(b box) bool {
		if !w.running() {
			return true
		}
		w.widen(positive, b, pinned)
		key := w.constraints(b, "")
		repeated := seen[key]
		seen[key] = true
		return repeated
	})
}

func (w *specWriter) constraints(b box, ifNone string) string {
	var parts []string
	for _, p := range b.places() {
		parts = append(parts, w.constraint(p, b[p], w.ceilings[p]))
	}
	if parts == nil {
		return ifNone
	}
	return strings.Join(parts, ", ")
}

func (w *specWriter) constraint(p guardnet.PlaceID, within interval, ceiling int64) string {
	switch within.high {
	case ceiling:
		return fmt.Sprintf("%s >= %d", w.names[p], within.low)
	case within.low:
		return fmt.Sprintf("%s = %d", w.names[p], within.low)
	}
	return fmt.Sprintf("%s in [%d, %d]", w.names[p], within.low, within.high)
}
