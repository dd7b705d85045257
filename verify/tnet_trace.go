package verify

import (
	"slices"
	"strconv"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/tnet/decide"
	"github.com/symcheck/symcheck/internal/tnet/fire"
	"github.com/symcheck/symcheck/internal/tnet/space"
)

// counterexample spells out a failure. That of a guarded net is replayed once
// more, on the net itself.
func (t *threadCheck) counterexample(values guardnet.Values, failure *decide.Outcome) (c *Counterexample, err error) {
	if t.model.threads != nil {
		c = t.spellTrace(values, failure)
	} else if c, err = counterexampleOf(t.net, failure.Run(values), failure.Culprit, t.options.Fair); err != nil {
		return nil, err
	}
	c.Least = t.answer.Least
	return c, nil
}

// cast numbers the threads of a counterexample as they appear, but X first.
type cast struct {
	*Counterexample
	numbers map[string]int
}

func (c cast) number(name string) int {
	if c.numbers[name] == 0 {
		c.Processes = append(c.Processes, Process{Name: name})
		c.numbers[name] = len(c.Processes)
	}
	return c.numbers[name]
}

func (t *threadCheck) spellTrace(values guardnet.Values, failure *decide.Outcome) *Counterexample {
	trace := failure.Trace
	c := cast{numbers: map[string]int{}, Counterexample: &Counterexample{
		Parameters: parametersOf(t.net, values), FollowsX: trace.X != "", Dead: failure.Dead,
		Initial: tokensIn(t.net, trace.Initial.Counts), InitialVariables: t.contents(trace.Initial),
		Processes: []Process{}, Steps: []Step{},
	}}
	if c.FollowsX {
		c.number(trace.X)
	}
	for _, thread := range trace.Initial.Threads {
		number := c.number(thread.Name)
		c.Processes[number-1].Start = thread.State
	}
	before := trace.Initial
	for _, step := range trace.Steps {
		spelt := Step{
			Transition: t.threads.Transitions[step.Transition].Name, By: []int{},
			Marking: tokensIn(t.net, step.After.Counts), Variables: t.contents(step.After),
			Moves: c.moves(step.By, before, step.After), Changes: t.changes(before, step.After),
		}
		for _, mover := range step.By {
			spelt.By = append(spelt.By, c.number(mover))
		}
		c.Steps, before = append(c.Steps, spelt), step.After
	}
	if trace.Loop == space.NoLoop {
		c.Ending = ending(failure.Culprit, c.Dead)
	} else if c.Loop = &trace.Loop; trace.Renews {
		c.Ending = "Each round has new pids for the threads that it spawns"
	}
	return c.Counterexample
}

// moves lists the movers, then the threads that were carried or spawned.
func (c cast) moves(movers []string, before, after fire.Snapshot) (moves []Move) {
	from, to := map[string]string{}, map[string]string{}
	for _, thread := range before.Threads {
		from[thread.Name] = thread.State
	}
	names := slices.Clone(movers)
	for _, thread := range after.Threads {
		if to[thread.Name] = thread.State; from[thread.Name] != thread.State && !slices.Contains(movers, thread.Name) {
			names = append(names, thread.Name)
		}
	}
	for _, name := range names {
		moves = append(moves, Move{Process: c.number(name), From: from[name], To: to[name]})
	}
	return moves
}

// contents spells the tokens of the shared places that have fields.
func (t *threadCheck) contents(s fire.Snapshot) map[string]string {
	contents := map[string]string{}
	for p, tokens := range s.Tokens {
		if len(tokens) > 0 {
			contents[t.net.Places[p].Name] = strings.Join(tokens, ", ")
		}
	}
	return contents
}

// changes gives, for a place with fields, only the tokens that went and came.
func (t *threadCheck) changes(before, after fire.Snapshot) (changes []Change) {
	without := func(tokens, others []string) string {
		return strings.Join(slices.DeleteFunc(slices.Clone(tokens), func(token string) bool { return slices.Contains(others, token) }), ", ")
	}
	for p, place := range t.threads.Places {
		change := Change{Name: t.net.Places[p].Name}
		if len(place.Fields) == 0 {
			change.From, change.To = strconv.FormatInt(before.Counts[p], 10), strconv.FormatInt(after.Counts[p], 10)
		} else {
			change.From, change.To = without(before.Tokens[p], after.Tokens[p]), without(after.Tokens[p], before.Tokens[p])
		}
		if change.From != change.To {
			changes = append(changes, change)
		}
	}
	return changes
}
