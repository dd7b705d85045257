package verify

import (
	"context"
	"errors"
	"maps"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/internal/budget"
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

// Extract returns the net of a program as YAML that Read accepts.
func (m *Model) Extract(ctx context.Context) ([]byte, error) {
	if m.program == nil {
		return nil, source.Errorf(source.Pos{}, "%s is a net already", m.Name()).
			WithFix("give a .prog file; to write a net in another format, use export")
	}
	return m.program.YAML(ctx)
}

// checkProgram checks a property on a net that is extracted for it. While the
// values that the net follows leave the verdict open, it follows more.
func checkProgram(ctx context.Context, model *Model, property Property, options Options) (Result, error) {
	var result Result
	for i, window := range model.program.Windows(options.Set) {
		query, err := model.program.Query(ctx, property.Formula, options.Fair, window)
		var mistake *source.Error
		switch {
		case err != nil && i > 0:
			return result, nil
		case errors.As(err, &mistake):
			return Result{}, err
		case err != nil:
			return Result{
				Name: property.Name, Formula: property.Formula.String(), Verdict: Unknown,
				Holds: []Range{}, Fails: []Range{}, Reason: budget.Reason(ctx),
			}, nil
		}
		c := programCheck{query, &Model{net: query.Net}, property, options}
		next, cut, err := c.run(ctx)
		if i > 0 && err == nil && next.Verdict == Unknown && !cut {
			return result, nil // the narrower window got further
		}
		if result = next; err != nil || !cut {
			return result, err
		}
	}
	return result, nil
}

// programCheck is a property of a program, and the net extracted for it.
type programCheck struct {
	*prog.Query
	extracted *Model
	property  Property
	options   Options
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
	result.Hints = []string{"give the int a range, as in int x in 0..7, read and write it under one lock, or check one size, as in --n 3"}
	return result, true, nil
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
	}
	return result, err
}

// retell turns a counterexample of the net into one with a step for each statement.
func (c programCheck) retell(example *Counterexample) error {
	story, err := c.Narrate(c.runOf(example))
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

func (c programCheck) runOf(example *Counterexample) prog.Run {
	f := c.property.Formula
	r := prog.Run{
		Parameters: example.Parameters, Loop: run.NoLoop, Dead: example.Dead,
		Abrupt: f.Kind == ctl.AG && !f.Args[0].Temporal() && !f.Has(ctl.Deadlock),
	}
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
