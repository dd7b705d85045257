package export

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/label"
)

type promelaWriter struct {
	*algebra
	ids   identifiers
	names []string
	// x is the class of the process that is followed, or NoClass.
	x guardnet.ClassID
	// temporaries is how many values some step must put aside.
	temporaries int
}

// Promela writes one process that counts the others, so that Spin's states are
// the net's markings. Invariants become assertions. If the request insists on
// other formulas, all become LTL claims, and X is followed if one names it.
func Promela(r Request) (File, error) {
	values, err := r.values("Promela")
	if err != nil {
		return File{}, err
	}
	initial, ok := r.Net.Initial(values)
	if !ok {
		return File{}, errOverflow
	}
	w := promelaWriter{algebra: newAlgebra(r), ids: newIdentifiers(), x: guardnet.NoClass}
	w.names = w.ids.places(r.Net, "p_") // the prefix keeps clear of the words of Promela and of C
	var file File
	var claims string
	invariants, others := r.invariants()
	if len(others) > 0 && r.Insist {
		invariants, claims = nil, w.claims(initial)
	} else if len(others) > 0 {
		file.Notes = []string{"only invariants are asserted; give a formula after the model to export it as LTL. Left out: " + names(others)}
	}
	var steps, out bytes.Buffer
	for id := range r.Net.Transitions {
		w.transition(&steps, guardnet.TransitionID(id))
	}
	w.assertions(&steps, invariants)
	w.header(&out, claims != "")
	w.declarations(&out, initial)
	fmt.Fprintf(&out, "\nactive proctype net() {\nend:\n  do\n%s  od\n}\n%s", &steps, claims)
	if w.err != nil {
		return File{}, fmt.Errorf("this cannot be written in Promela: %w", w.err)
	}
	file.Text = out.Bytes()
	return file, nil
}

func (w *promelaWriter) header(out *bytes.Buffer, claims bool) {
	compile, run := "", ""
	if size := 4*len(w.names) + 64; size > 1024 {
		compile = fmt.Sprintf(" -DVECTORSZ=%d", size)
	}
	if claims {
		run = " -a -N claim1"
	}
	fmt.Fprintf(out, "/* %s\n   Each variable holds the tokens of a place. To check:\n", w.title())
	fmt.Fprintf(out, "   spin -a FILE && cc -O2%s -o pan pan.c && ./pan -m10000000%s */\n\n", compile, run)
}

func (w *promelaWriter) declarations(out *bytes.Buffer, initial guardnet.Marking) {
	for p, place := range w.Net.Places {
		fmt.Fprintf(out, "int %s = %s;", w.names[p], w.number(initial[p]))
		if line := legend(place); line != "" {
			fmt.Fprintf(out, " /* %s */", line)
		}
		out.WriteByte('\n')
	}
	if w.x != guardnet.NoClass {
		fmt.Fprintf(out, "int x_state = %d; /* where X is: the number of a variable above, from 0 */\n", w.Net.Classes[w.x].States[0])
	}
	if w.temporaries > 0 {
		fmt.Fprintf(out, "hidden int next[%d];\n", w.temporaries)
	}
}

// transition writes an option for each part that X can have in a step.
func (w *promelaWriter) transition(out *bytes.Buffer, id guardnet.TransitionID) {
	t := &w.Net.Transitions[id]
	guard, updates := w.cond(w.Net.Enabled(id)), w.assignments(w.effect(t))
	option := func(guard string, statements ...string) {
		statements = append(slices.Clone(updates), statements...)
		if len(statements) == 0 {
			statements = []string{"skip"}
		}
		fmt.Fprintf(out, "  :: d_step { %s -> %s } /* %s */\n", guard, strings.Join(statements, "; "), comment(t.Name))
	}
	var sources []guardnet.PlaceID
	for i, move := range t.Moves {
		if w.Net.Places[move.From].Class == w.x {
			sources = append(sources, move.From)
			if !slices.Contains(t.Moves[:i], move) {
				option(fmt.Sprintf("%s && x_state == %d", guard, move.From), fmt.Sprintf("x_state = %d", move.To))
			}
		}
	}
	for _, movers := range guardnet.Count(sources...).Places {
		guard += fmt.Sprintf(" && (x_state != %d || %s > %d)", movers.ID, w.names[movers.ID], movers.Coef)
	}
	carried := "x_state"
	for _, carry := range t.Broadcast {
		if w.Net.Places[carry.From].Class == w.x {
			carried = fmt.Sprintf("(x_state == %d -> %d : %s)", carry.From, carry.To, carried)
		}
	}
	if carried == "x_state" {
		option(guard)
	} else {
		option(guard, "x_state = "+carried)
	}
}

// assignments makes updates one by one, putting aside the values that read
// another place, so that all see the marking before the step.
func (w *promelaWriter) assignments(updates []update) []string {
	var first, then []string
	for _, u := range updates {
		value := w.sum(u.value)
		if slices.ContainsFunc(u.value.Places, func(term guardnet.Term[guardnet.PlaceID]) bool { return term.ID != u.place }) {
			aside := fmt.Sprintf("next[%d]", len(first))
			first, value = append(first, aside+" = "+value), aside
		}
		then = append(then, w.names[u.place]+" = "+value)
	}
	w.temporaries = max(w.temporaries, len(first))
	return append(first, then...)
}

// assertions are options that only a bad state enables, so they add no step.
// The last reads every place, or Spin would drop those that no guard reads.
func (w *promelaWriter) assertions(out *bytes.Buffer, invariants []invariant) {
	for _, inv := range invariants {
		fmt.Fprintf(out, "  :: d_step { %s -> printf(\"%s fails\\n\"); assert(false) } /* %s */\n",
			w.cond(inv.bad), newIdentifiers().fresh(inv.Name), comment(inv.Name))
	}
	negative := []string{"false"}
	for _, name := range w.names {
		negative = append(negative, name+" < 0")
	}
	fmt.Fprintf(out, "  :: d_step { %s -> assert(false) } /* overflow */\n", strings.Join(negative, " || "))
}

func (w *promelaWriter) claims(initial guardnet.Marking) string {
	var text strings.Builder
	for i, p := range w.Properties {
		if p.Formula.Has(ctl.XIn) {
			w.follow(p.Formula.Subjects(w.Net), initial)
		}
		if p.Fair != guardnet.Unfair {
			w.fail(fmt.Errorf("%s assumes fairness to each process, and the export only counts them", p.Name))
		}
		fmt.Fprintf(&text, "\n/* %s */\nltl claim%d { %s }\n", comment(p.Name), i+1, w.ltl(p.Formula, p.Name))
	}
	return text.String()
}

func (w *promelaWriter) follow(classes []guardnet.ClassID, initial guardnet.Marking) {
	class := w.Net.Classes[classes[0]]
	if len(classes) > 1 || w.x != guardnet.NoClass && w.x != classes[0] {
		w.fail(errors.New("the formulas draw X from more than one class of processes"))
	}
	if initial[class.States[0]] == 0 {
		w.fail(fmt.Errorf("the class %s has no process to be X", class.Name))
	}
	w.x = classes[0]
}

// ltl translates the formulas that mean the same with one "on all paths" in
// front. Spin repeats a dead state for ever, which agrees with maximal paths.
func (w *promelaWriter) ltl(f *ctl.Formula, name string) string {
	args := make([]string, len(f.Args))
	temporal := 0
	for i, arg := range f.Args {
		if arg.Temporal() {
			temporal++
		}
		args[i] = w.ltl(arg, name)
	}
	switch kind := f.Kind; {
	case kind == ctl.XIn:
		for _, state := range f.States {
			args = append(args, fmt.Sprintf("(x_state == %d)", state))
		}
		return "(" + strings.Join(args, " || ") + ")"
	case len(f.Args) == 0:
		return "(" + w.cond(label.Cond(w.Net, f)) + ")"
	case kind == ctl.And:
		return "(" + strings.Join(args, " && ") + ")"
	case kind == ctl.Or && temporal <= 1:
		return "(" + strings.Join(args, " || ") + ")"
	case kind == ctl.Implies && !f.Args[0].Temporal():
		return "(" + args[0] + " -> " + args[1] + ")"
	case kind == ctl.Not && temporal == 0:
		return "(! " + args[0] + ")"
	case kind == ctl.AG:
		return "([] " + args[0] + ")"
	case kind == ctl.AF && temporal == 0:
		return "(<> " + args[0] + ")"
	case kind == ctl.AU && temporal == 0:
		return "(" + args[0] + " U " + args[1] + ")"
	}
	w.fail(fmt.Errorf("%s has no translation to LTL; invariants, AG, AF p and A[p U q] have", name))
	return ""
}

func (w *promelaWriter) cond(c guardnet.Cond) string {
	var parts []string
	switch c.Kind {
	case guardnet.Compare:
		op := c.Op.String()
		if c.Op == guardnet.Equal {
			op = "=="
		}
		return fmt.Sprintf("(%s %s %s)", w.sum(w.closed(c.Sum)), op, w.number(c.Bound))
	case guardnet.Not:
		return "(!" + w.cond(c.Args[0]) + ")"
	}
	for _, arg := range c.Args {
		if part := w.cond(arg); part != fmt.Sprint(c.Kind == guardnet.All) {
			parts = append(parts, part)
		}
	}
	switch {
	case len(parts) == 0:
		return fmt.Sprint(c.Kind == guardnet.All)
	case len(parts) == 1:
		return parts[0]
	case c.Kind == guardnet.All:
		return "(" + strings.Join(parts, " && ") + ")"
	}
	return "(" + strings.Join(parts, " || ") + ")"
}

func (w *promelaWriter) sum(s guardnet.Sum) string {
	var text strings.Builder
	add := func(coef int64, factor string) {
		switch {
		case coef < 0 && text.Len() == 0:
			text.WriteString("0 - ")
		case coef < 0:
			text.WriteString(" - ")
		case text.Len() > 0:
			text.WriteString(" + ")
		}
		text.WriteString(strings.TrimPrefix(w.number(max(coef, -coef))+factor, "1*"))
	}
	for _, term := range s.Places {
		add(term.Coef, "*"+w.names[term.ID])
	}
	if s.Const != 0 || text.Len() == 0 {
		add(s.Const, "")
	}
	return text.String()
}

func (w *promelaWriter) number(n int64) string {
	if n > math.MaxInt32 || n < -math.MaxInt32 {
		w.fail(fmt.Errorf("the number %d does not fit in 32 bits", n))
	}
	if n < 0 {
		return fmt.Sprintf("(0 - %d)", -n)
	}
	return fmt.Sprint(n)
}
