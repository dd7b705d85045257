package verify

import (
	"context"
	"errors"
	"maps"
	"strings"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/budget"
	"github.com/symcheck/symcheck/internal/engine"
	"github.com/symcheck/symcheck/internal/prog"
	"github.com/symcheck/symcheck/internal/run"
	"github.com/symcheck/symcheck/internal/source"
)

func readProgram(file *source.File) (*Model, error) {
	program, err := prog.Read(file)
	if err != nil {
		return nil, err
	}
	return &Model{Notes: program.Notes, net: program.Net, program: program}, nil
}

// Extract returns the net of a program as YAML that Read accepts, with notes
// on where a formula may get another verdict on it than on the program.
func (m *Model) Extract(ctx context.Context) (text []byte, notes []string, err error) {
	if m.program == nil {
		return nil, nil, source.Errorf(source.Pos{}, "%s is a net already", m.Name()).
			WithFix("give a .prog file; to write a net in another format, use export")
	}
	return m.program.YAML(ctx)
}

// keepingStepsOf returns a model whose one net gives each property the verdict that a program has.
func (m *Model) keepingStepsOf(ctx context.Context, formulas []string, options Options) (*Model, error) {
	if m.program == nil {
		return m, nil
	}
	properties, err := m.chosen(formulas, options)
	if err != nil {
		return nil, err
	}
	var parsed []*ctl.Formula
	for _, property := range properties {
		parsed = append(parsed, property.Formula)
	}
	program, err := m.program.For(ctx, parsed)
	if err != nil {
		return nil, err
	}
	return &Model{Notes: m.Notes, net: program.Net, program: program}, nil
}

// withProgramNames has a mistake in a formula offer the names of the program,
// not those that extraction made up.
func (m *Model) withProgramNames(err error) error {
	var mistake *source.Error
	if m.program != nil && errors.As(err, &mistake) && strings.HasPrefix(mistake.Fix, "choose from") {
		mistake.WithFix("a formula names labels and shared variables, not locals or undeclared ones; there are %s", source.Choices(m.program.Names()))
	}
	return err
}

// checkProgram checks a property on a net that is extracted for it. While the
// values that the net follows leave the verdict open, it follows more.
func checkProgram(ctx context.Context, model *Model, property Property, options Options) (Result, error) {
	c := programCheck{program: model.program, property: property, options: options}
	windows := c.program.Windows(options.Set)
	if err := c.extract(ctx, prog.Precision{Window: windows[0]}); err != nil && ctx.Err() != nil {
		return check{net: narrowed(model.net, options.Set), property: property, options: options}.interrupted(ctx), nil
	} else if err != nil {
		return Result{}, err
	}
	if c.Proving == c.Refuting {
		return c.check(ctx, c.Refuting)
	}
	if result := c.hope(ctx, windows[0]); result.Verdict == Holds {
		return result, nil
	}
	result, cut, err := c.run(ctx)
	for _, window := range windows[1:] {
		if !cut || c.extract(ctx, prog.Precision{Window: window}) != nil {
			break
		}
		var wider Result
		if wider, cut, err = c.run(ctx); cut || wider.Verdict != Unknown {
			result = wider
		}
	}
	return result, err
}

func (c check) interrupted(ctx context.Context) Result {
	result := c.resultOf(engine.Answer{})
	result.Reason = budget.Reason(ctx)
	return result
}

// programCheck is a property of a program, and the net extracted for it.
type programCheck struct {
	program  *prog.Program
	property Property
	options  Options
	*prog.Query
	extracted *Model
}

func (c *programCheck) extract(ctx context.Context, precision prog.Precision) (err error) {
	if c.Query, err = c.program.Query(ctx, c.property.Formula, c.options.Fair, precision); err == nil {
		c.extracted = &Model{net: c.Net}
	}
	return err
}

// hope tries to prove the property together with the claim that the value of
// an outdated copy of a shared int never matters, as under a lock that the
// program builds itself, or in a compare-and-swap loop.
func (c programCheck) hope(ctx context.Context, window int64) Result {
	if c.extract(ctx, prog.Precision{Window: window, Hopeful: true}) != nil || !c.Hopes() {
		return Result{}
	}
	result, _ := c.check(ctx, c.Proving) // an error comes up again without hope
	return result
}

// run also reports whether the verdict is open only because the net was cut
// off at an overflow.
func (c programCheck) run(ctx context.Context) (result Result, cut bool, err error) {
	refuted, err := c.check(ctx, c.Refuting)
	if err != nil || c.Proving == c.Refuting {
		return refuted, false, err
	}
	proved, err := c.check(ctx, c.Proving)
	if err != nil || proved.Verdict == Holds {
		return proved, false, err
	}
	result = refuted
	result.Holds = proved.Holds
	switch witness := proved.Counterexample; {
	case refuted.Verdict == Fails:
		result.Counterexample.Least = witness != nil && witness.Least && maps.Equal(witness.Parameters, result.Counterexample.Parameters)
		return result, false, nil
	case refuted.Verdict == Unknown:
		return result, false, nil
	case proved.Verdict == Unknown:
		return proved, false, nil
	}
	result.Verdict, result.Proof, result.Warnings, result.Certificate = Unknown, nil, nil, ""
	result.Reason = c.overflowIn(proved.Counterexample) + "; no failure was found among the values that were followed"
	result.Hints = []string{"keep the int within a range, as with int x in 0..7 and x := (x + 1) mod 8"}
	if size := c.sizeToTry(result); size != "" {
		result.Hints = append(result.Hints, "check one size, for which more values are followed, as in --set "+size)
	}
	return result, true, nil
}

// sizeToTry is empty if the one parameter overflows the net from its least value on.
func (c programCheck) sizeToTry(result Result) string {
	free := freeParams(narrowed(c.Net, c.options.Set))
	if len(free) == 1 && len(result.Holds) > 0 {
		return free[0].Name + "=20"
	}
	if len(free) < 2 {
		return ""
	}
	var values []string
	for _, p := range free {
		values = append(values, p.Name+"=3")
	}
	return strings.Join(values, ",")
}

func (c programCheck) overflowIn(witness *Counterexample) string {
	for _, step := range witness.Steps {
		if reason := c.OverflowOf(step.Transition); reason != "" {
			return reason
		}
	}
	return c.Overflow()
}

// check puts a formula to the net, and answers in the program's terms.
func (c programCheck) check(ctx context.Context, f *ctl.Formula) (Result, error) {
	result, err := CheckProperty(ctx, c.extracted, Property{Name: c.property.Name, Formula: f, Fair: c.property.Fair}, c.options)
	result.Formula = c.property.Formula.String()
	if err == nil && f == c.Refuting && result.Counterexample != nil {
		err = c.retell(result.Counterexample)
		if len(result.Hints) > 0 {
			result.Hints = c.fairnessHints(ctx, result.Counterexample.Parameters)
		}
	}
	return result, err
}

// fairnessHints asks again what fairness rules a failure out, since a net that
// was extracted without fairness releases its locks early.
func (c programCheck) fairnessHints(ctx context.Context, size map[string]int64) []string {
	for c.options.Fair < guardnet.StronglyFair {
		c.options.Fair++
		if c.extract(ctx, c.Precision) != nil {
			return nil
		}
		values, err := c.extracted.values(size)
		q := engine.Query{Net: narrowed(c.Net, size), Formula: c.Proving, Fair: c.options.Fair, VerdictOnly: true, Effort: asideEffort}
		if err == nil && holdsAt(ctx, q, values) {
			return []string{fairnessHint(c.Net, values, q.Fair)}
		}
	}
	return nil
}

// retell turns a counterexample of the net into one with a step for each statement.
func (c programCheck) retell(example *Counterexample) error {
	r := programRunOf(example)
	// An invariant is broken by the last shared step, and is best named as the user wrote it.
	if f := c.property.Formula; f.Kind == ctl.AG && !f.Args[0].Temporal() && len(r.Starts) > 0 {
		r.Abrupt, example.Ending = !f.Has(ctl.Deadlock), ending(f.Args[0], example.Dead)
	}
	story, err := c.Narrate(r)
	if err != nil {
		return err
	}
	for i, start := range story.Starts {
		example.Processes[i].Start = start
	}
	example.Initial, example.InitialVariables = story.Initial.Marking, story.Initial.Variables
	if story.Loop != run.NoLoop {
		example.Loop = &story.Loop
	}
	example.Steps = make([]Step, len(story.Rows))
	for i, row := range story.Rows {
		example.Steps[i] = stepOfRow(row)
	}
	return nil
}

func programRunOf(example *Counterexample) prog.Run {
	r := prog.Run{Parameters: example.Parameters, Loop: run.NoLoop, Dead: example.Dead}
	if example.Loop != nil {
		r.Loop = *example.Loop
	}
	for _, process := range example.Processes {
		r.Starts = append(r.Starts, process.Start)
	}
	for _, step := range example.Steps {
		firing := prog.Firing{Transition: step.Transition}
		if len(step.By) > 0 {
			firing.Process = step.By[0]
		}
		r.Firings = append(r.Firings, firing)
	}
	return r
}

func stepOfRow(row prog.Row) Step {
	step := Step{
		Transition: row.Transition, By: []int{}, Marking: row.Marking, Variables: row.Variables,
		Line: row.Line, Statement: row.Statement, Outcome: row.Outcome,
	}
	if row.Process > 0 {
		step.By, step.Moves = []int{row.Process}, []Move{{Process: row.Process, From: row.From, To: row.To}}
	}
	for _, change := range row.Changes {
		step.Changes = append(step.Changes, Change(change))
	}
	return step
}
