package export

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
)

type specWriter struct {
	splitter
	ids   identifiers
	names []string
}

// Spec writes mist's format. Its target is that some invariant is broken. A
// parameter needs no value if it is only the initial tokens of one place.
func Spec(ctx context.Context, r Request) (File, error) {
	invariants, others := r.invariants()
	var file File
	switch {
	case len(others) > 0 && r.Insist:
		return File{}, fmt.Errorf("a .spec target can only state an invariant, such as CS <= 1, and this is none: %s", others[0].Name)
	case len(invariants) == 0:
		return File{}, errors.New("a .spec file needs a target, and the model states no invariant: give one after the model, such as 'not deadlock'")
	case len(r.Net.Places) == 0:
		return File{}, errors.New("a .spec file needs a variable, and the model has no place")
	case len(others) > 0:
		file.Notes = []string{"left out, since a .spec target can only state invariants: " + names(others)}
	}
	w := specWriter{splitter: splitter{algebra: newAlgebra(r), ctx: ctx}, ids: newIdentifiers("vars", "rules", "init", "target", "invariants", "in", "true")}
	w.names = w.ids.places(r.Net, "")
	initial, err := w.initial()
	if err != nil {
		return File{}, err
	}
	var rules, targets bytes.Buffer
	for id, t := range r.Net.Transitions {
		if w.rules(&rules, guardnet.TransitionID(id)); w.err != nil {
			return File{}, w.refusal("the transition " + t.Name)
		}
	}
	reachable := false
	for _, inv := range invariants {
		fmt.Fprintf(&targets, "  # %s\n", comment(inv.Name))
		for _, b := range w.cover(inv.bad, nil) {
			fmt.Fprintf(&targets, "  %s\n", w.constraints(b, w.names[0]+" >= 0"))
			reachable = true
		}
		if w.err != nil {
			return File{}, w.refusal("the property " + inv.Name)
		}
	}
	if !reachable {
		never := w.ids.fresh("never")
		w.names, initial = append(w.names, never), append(initial, never+" = 0")
		fmt.Fprintf(&targets, "  %s >= 1\n", never)
	}
	file.Text = fmt.Appendf(w.header(), "\nvars\n  %s\n\nrules\n%sinit\n  %s\n\ntarget\n%s",
		strings.Join(w.names, " "), &rules, strings.Join(initial, ", "), &targets)
	return file, nil
}

func (w *specWriter) header() []byte {
	text := fmt.Appendf(nil, "# %s\n", w.title())
	for _, place := range w.Net.Places {
		if line := legend(place); line != "" {
			text = fmt.Appendf(text, "# %s\n", line)
		}
	}
	return text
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

func (w *specWriter) rules(out *bytes.Buffer, id guardnet.TransitionID) {
	t := &w.Net.Transitions[id]
	updates := w.effect(t)
	var pinned []guardnet.PlaceID
	for _, u := range updates {
		for _, term := range u.value.Places {
			if term.Coef != 1 && !w.repeatable(term) {
				pinned = append(pinned, term.ID)
			}
		}
	}
	for _, b := range w.cover(w.Net.Enabled(id), pinned) {
		values := box{}
		for _, p := range pinned {
			values[p] = w.interval(b, p)
		}
		lines := make([]string, len(updates))
		for i, u := range updates {
			lines[i] = w.assignment(u.place, w.pin(u.value, values))
		}
		if len(lines) == 0 {
			lines = []string{w.assignment(0, guardnet.Count(0))}
		}
		fmt.Fprintf(out, "  # %s\n  %s ->\n    %s;\n\n", comment(t.Name), w.constraints(b, "true"), strings.Join(lines, ", "))
	}
}

// repeatable reports that a multiple of an unbounded place is short as a sum.
func (w *specWriter) repeatable(term guardnet.Term[guardnet.PlaceID]) bool {
	return w.ceilings[term.ID] == unbounded && term.Coef > 0 && term.Coef <= 16
}

func (w *specWriter) assignment(p guardnet.PlaceID, value guardnet.Sum) string {
	var terms []string
	for _, term := range value.Places {
		terms = append(terms, slices.Repeat(w.names[term.ID:term.ID+1], int(term.Coef))...)
	}
	if len(terms) == 0 {
		return fmt.Sprintf("%s' = %d", w.names[p], value.Const)
	}
	if value.Const < 0 {
		return fmt.Sprintf("%s' = %s - %d", w.names[p], strings.Join(terms, " + "), -value.Const)
	}
	return fmt.Sprintf("%s' = %s + %d", w.names[p], strings.Join(terms, " + "), value.Const)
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
