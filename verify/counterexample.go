package verify

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/run"
)

// counterexampleOf replays a run and spells it out, all but Least. The culprit,
// which may be nil, is a formula that is false where the run ends.
func counterexampleOf(net *guardnet.Net, r *run.Run, culprit *ctl.Formula, fair guardnet.Fairness) (*Counterexample, error) {
	if err := run.Replay(net, r, fair); err != nil {
		return nil, fmt.Errorf("the counterexample does not replay: %w", err)
	}
	player, err := run.NewPlayer(net, r.Values, r.X)
	if err != nil {
		return nil, err
	}
	c := &Counterexample{
		Parameters: parametersOf(net, r.Values),
		FollowsX:   r.X != guardnet.NoClass,
		Initial:    tokensIn(net, player.Marking),
		Processes:  make([]Process, len(player.States)),
		Steps:      make([]Step, len(r.Steps)),
	}
	c.InitialVariables = variablesIn(net, player.Marking)
	for i, state := range player.States {
		c.Processes[i] = Process{Name: strconv.Itoa(i + 1), Start: net.Places[state].Name}
	}
	var loopStart guardnet.Marking
	for i, step := range r.Steps {
		if i == r.Loop {
			c.Loop, loopStart = &i, player.Marking
		}
		if c.Steps[i], err = playStep(net, player, step); err != nil {
			return nil, err
		}
	}
	if c.Dead = player.Dead(); c.Loop != nil {
		c.Ending = growthOfLoop(changesBetween(net, loopStart, player.Marking))
	} else {
		c.Ending = ending(culprit, c.Dead)
	}
	return c, nil
}

func parametersOf(net *guardnet.Net, values guardnet.Values) map[string]int64 {
	parameters := make(map[string]int64, len(values))
	for i, value := range values {
		parameters[net.Params[i].Name] = value
	}
	return parameters
}

func playStep(net *guardnet.Net, player *run.Player, step run.Step) (Step, error) {
	before := player.Marking
	shifts, err := player.Fire(step)
	if err != nil {
		return Step{}, err
	}
	t := &net.Transitions[step.Transition]
	spelt := Step{
		Transition: t.Name,
		By:         make([]int, len(step.By)),
		Marking:    tokensIn(net, player.Marking),
		Variables:  variablesIn(net, player.Marking),
		Changes:    changesBetween(net, before, player.Marking),
		Line:       t.Origin.Line,
		Statement:  t.Origin.Statement,
	}
	for i, mover := range step.By {
		spelt.By[i] = int(mover)
	}
	for _, shift := range shifts {
		spelt.Moves = append(spelt.Moves, Move{Process: int(shift.Process), From: net.Places[shift.From].Name, To: net.Places[shift.To].Name})
	}
	return spelt, nil
}

// tokensIn lists the places that are neither empty nor variables.
func tokensIn(net *guardnet.Net, m guardnet.Marking) map[string]int64 {
	tokens := map[string]int64{}
	for p, count := range m {
		if count != 0 && net.Places[p].Domain == nil {
			tokens[net.Places[p].Name] = count
		}
	}
	return tokens
}

// variablesIn lists the variables. It returns nil if the net has none.
func variablesIn(net *guardnet.Net, m guardnet.Marking) (variables map[string]string) {
	for p, stored := range m {
		if place := &net.Places[p]; place.Domain != nil {
			if variables == nil {
				variables = map[string]string{}
			}
			variables[place.Name] = spellValue(place, stored)
		}
	}
	return variables
}

// spellValue spells what a marking stores for a place.
func spellValue(place *guardnet.Place, stored int64) string {
	if place.Domain != nil {
		return place.Domain.Value(stored)
	}
	return strconv.FormatInt(stored, 10)
}

func changesBetween(net *guardnet.Net, before, after guardnet.Marking) (changes []Change) {
	for p := range before {
		if place := &net.Places[p]; before[p] != after[p] && place.Class == guardnet.NoClass {
			changes = append(changes, Change{Name: place.Name, From: spellValue(place, before[p]), To: spellValue(place, after[p])})
		}
	}
	return changes
}

func growthOfLoop(grown []Change) string {
	if len(grown) == 0 {
		return ""
	}
	names := make([]string, len(grown))
	for i, change := range grown {
		names[i] = change.Name
	}
	return "each round leaves more tokens on " + strings.Join(names, ", ") + ", which changes none of its steps"
}

// ending says what is wrong with the last state of a finite run.
func ending(culprit *ctl.Formula, dead bool) string {
	if culprit == nil {
		return ""
	}
	f, truth := culprit, false
	for f.Kind == ctl.Not {
		f, truth = f.Args[0], !truth
	}
	if dead && (f.Kind == ctl.Deadlock || f.Kind == ctl.AF) {
		return ""
	}
	return fmt.Sprintf("%s is %t here", f, truth)
}
