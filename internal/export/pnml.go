package export

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
)

// Bounds finds the most tokens that each place can hold, or says why it cannot.
type Bounds func() ([]int64, error)

// step is a case of a transition in which its effect is constant.
type step struct {
	name    string
	within  box
	changes map[guardnet.PlaceID]int64
}

// PNML writes a standard place/transition net. A place that is tested from
// above gets a complement, and a transition is split into disjoint cases, so
// the markings and the edges are the net's, one for one. Bounds is called only
// if a shared place needs a complement.
func PNML(ctx context.Context, r Request, bounds Bounds) (File, error) {
	values, err := r.values("PNML")
	if err != nil {
		return File{}, err
	}
	initial, ok := r.Net.Initial(values)
	if !ok {
		return File{}, errOverflow
	}
	if r.Insist && len(r.Properties) > 0 {
		return File{}, errors.New("a PNML file holds no formulas: leave them out")
	}
	var file File
	s := &splitter{algebra: newAlgebra(r), ctx: ctx}
	steps, err := s.steps()
	if _, lacking := errors.AsType[unboundedError](err); lacking {
		found, errBounds := bounds()
		if errBounds != nil {
			return File{}, fmt.Errorf("%w, and %w", err, errBounds)
		}
		s = &splitter{algebra: newAlgebra(r), ctx: ctx}
		for p, ceiling := range s.ceilings {
			if ceiling == unbounded {
				s.ceilings[p] = found[p]
			}
		}
		file.Notes = append(file.Notes, "the export relies on bounds of the shared places that were found by exploring the net")
		steps, err = s.steps()
	}
	if err != nil {
		return File{}, err
	}
	w := pnmlWriter{splitter: s, ids: newIdentifiers(), complements: map[guardnet.PlaceID]string{}}
	if w.document(initial, steps); w.err != nil {
		return File{}, w.err
	}
	file.Text = w.out.Bytes()
	return file, nil
}

func (s *splitter) steps() ([]step, error) {
	var steps []step
	for id := range s.Net.Transitions {
		t := &s.Net.Transitions[id]
		changes := s.effect(t)
		var pinned []guardnet.PlaceID
		for i, u := range changes {
			changes[i].value = s.add(u.value, -1, guardnet.Count(u.place))
			for _, term := range changes[i].value.Places {
				pinned = append(pinned, term.ID)
			}
		}
		boxes := s.boxes(s.Net.Enabled(guardnet.TransitionID(id)), pinned)
		for i, b := range boxes {
			one := step{t.Name, b, map[guardnet.PlaceID]int64{}}
			if len(boxes) > 1 {
				one.name = fmt.Sprintf("%s_%d", t.Name, i+1)
			}
			for _, u := range changes {
				one.changes[u.place], b[u.place] = s.pin(u.value, b).Const, s.interval(b, u.place)
			}
			for _, p := range b.places() {
				if b[p].high != unbounded && s.ceilings[p] == unbounded {
					s.fail(unboundedError{fmt.Sprintf("it tests %s from above", s.Net.Places[p].Name)})
				}
			}
			steps = append(steps, one)
		}
		if s.err != nil {
			return nil, fmt.Errorf("a place/transition net cannot express the transition %s: %w", t.Name, s.err)
		}
	}
	return steps, nil
}

type pnmlWriter struct {
	*splitter
	out         bytes.Buffer
	ids         identifiers
	places      []string
	complements map[guardnet.PlaceID]string
}

func (w *pnmlWriter) document(initial guardnet.Marking, steps []step) {
	w.places = w.ids.places(w.Net, "")
	labels := newIdentifiers()
	for _, place := range w.Net.Places {
		labels[place.Name] = 1
	}
	for _, one := range steps {
		for _, p := range one.within.places() {
			if one.within[p].high < w.ceilings[p] && w.complements[p] == "" {
				w.complements[p] = w.ids.fresh("not_" + w.places[p])
			}
		}
	}
	transitions := make([]string, len(steps))
	for i, one := range steps {
		transitions[i] = w.ids.fresh(one.name)
	}
	const grammar = "http://www.pnml.org/version-2009/grammar/"
	fmt.Fprintf(&w.out, "%s<pnml xmlns=\"%spnml\">\n  <net id=%q type=\"%sptnet\">\n    %s\n    <page id=%q>\n",
		xml.Header, grammar, w.ids.fresh(w.Net.Name), grammar, textLabel("name", w.title()), w.ids.fresh("page"))
	for p, place := range w.Net.Places {
		w.node("place", w.places[p], place.Name, p, 0, initial[p])
		if id := w.complements[guardnet.PlaceID(p)]; id != "" {
			w.node("place", id, labels.fresh(id), p, 1, w.ceilings[p]-initial[p])
		}
	}
	for i, one := range steps {
		w.node("transition", transitions[i], one.name, i, 3, 0)
	}
	for i, one := range steps {
		for _, p := range one.within.places() {
			within, change := one.within[p], one.changes[p]
			w.arcs(w.places[p], transitions[i], within.low, change)
			if id := w.complements[p]; id != "" {
				w.arcs(id, transitions[i], w.ceilings[p]-within.high, -change)
			}
		}
	}
	w.out.WriteString("    </page>\n  </net>\n</pnml>\n")
}

// node writes a place or a transition at a position on a grid, for editors.
func (w *pnmlWriter) node(kind, id, name string, column, row int, tokens int64) {
	fmt.Fprintf(&w.out, `      <%s id=%q>%s<graphics><position x="%d" y="%d"/></graphics>`, kind, id, textLabel("name", name), 100*(column+1), 100*(row+1))
	if tokens > 0 {
		w.out.WriteString(textLabel("initialMarking", fmt.Sprint(tokens)))
	}
	fmt.Fprintf(&w.out, "</%s>\n", kind)
}

// arcs makes a transition need some tokens of a place, and change their number.
func (w *pnmlWriter) arcs(place, transition string, needed, change int64) {
	taken := max(needed, -change)
	w.arc(place, transition, taken)
	w.arc(transition, place, w.add(guardnet.Number(taken), 1, guardnet.Number(change)).Const)
}

func (w *pnmlWriter) arc(source, target string, weight int64) {
	if weight == 0 {
		return
	}
	fmt.Fprintf(&w.out, "      <arc id=%q source=%q target=%q", w.ids.fresh("arc"), source, target)
	if weight == 1 {
		w.out.WriteString("/>\n")
	} else {
		fmt.Fprintf(&w.out, ">%s</arc>\n", textLabel("inscription", fmt.Sprint(weight)))
	}
}

func textLabel(kind, text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a Builder never fails
	return fmt.Sprintf("<%s><text>%s</text></%s>", kind, &escaped, kind)
}
