package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/symcheck/symcheck/verify"
)

const (
	// mostListed bounds the processes or changes named in one cell.
	mostListed = 8
	// mostInState bounds the places and variables shown of one state.
	mostInState = 40
	// mostFormulaLength is far beyond any formula that is typed.
	mostFormulaLength = 1000
)

// caption introduces a counterexample.
func caption(c *verify.Counterexample, d Domain) string {
	text := "Counterexample" + prefixed(" for ", d.Spell(c.Parameters))
	switch {
	case !d.ranges() || len(c.Parameters) == 0:
	case c.Least && d.countFree() > 1:
		// Other values may fail too, even with a smaller sum.
		text += ", none of which can be lowered"
	case c.Least:
		text += ", the least that fails"
	default:
		text += " (less may fail too)"
	}
	if c.FollowsX {
		return text + ". X is process " + processName(c, 1) + "."
	}
	return text + "."
}

// conclusion says how a run ends, and why that refutes the formula.
func conclusion(c *verify.Counterexample) string {
	var parts []string
	switch last := len(c.Steps); {
	case c.Loop != nil && *c.Loop+1 == last:
		parts = append(parts, fmt.Sprintf("Step %d repeats for ever.", last))
	case c.Loop != nil:
		parts = append(parts, fmt.Sprintf("Steps %d to %d repeat for ever.", *c.Loop+1, last))
	case c.Dead:
		parts = append(parts, "The run is dead: no step is possible.")
	}
	if c.Ending != "" {
		parts = append(parts, clip(strings.TrimSuffix(c.Ending, "."), mostFormulaLength)+".")
	}
	return strings.Join(parts, " ")
}

func inLoop(c *verify.Counterexample, r row) bool { return c.Loop != nil && r.from >= *c.Loop }

func processName(c *verify.Counterexample, process int) string {
	if process >= 1 && process <= len(c.Processes) {
		return c.Processes[process-1].Name
	}
	return strconv.Itoa(process)
}

// processLabel is a process's name, with X marked.
func processLabel(c *verify.Counterexample, process int) string {
	if c.FollowsX && process == 1 {
		return processName(c, process) + " (X)"
	}
	return processName(c, process)
}

func spellProcesses(c *verify.Counterexample, processes []int) string {
	labels := make([]string, len(processes))
	for i, process := range processes {
		labels[i] = processLabel(c, process)
	}
	return abridge(labels, mostListed/2, ", ")
}

func isProgram(c *verify.Counterexample) bool {
	return slices.ContainsFunc(c.Steps, func(s verify.Step) bool { return s.Line > 0 })
}

func actionHeading(c *verify.Counterexample) string {
	if isProgram(c) {
		return "line: statement"
	}
	return "transition"
}

// spellAction names a step by its statement, or else by its transition.
func spellAction(step *verify.Step) string {
	if step.Line > 0 {
		return fmt.Sprintf("%d: %s", step.Line, step.Statement)
	}
	return step.Transition
}

// spellEffect says what a step changed. A program's line already tells where
// its mover is, so that move is left out.
func spellEffect(c *verify.Counterexample, step *verify.Step) string {
	moves := step.Moves
	if step.Line > 0 {
		moves = slices.DeleteFunc(slices.Clone(moves), func(m verify.Move) bool {
			return slices.Contains(step.By, m.Process)
		})
	}
	return abridge(append(spellMoves(c, step.By, moves), spellChanges(step)...), mostListed, "; ")
}

// spellChanges lists a statement's outcome, and the changes to places and variables.
func spellChanges(step *verify.Step) []string {
	var parts []string
	if step.Outcome != "" {
		parts = append(parts, step.Outcome)
	}
	for _, change := range step.Changes {
		parts = append(parts, fmt.Sprintf("%s: %s → %s", change.Name, spellValue(change.From), spellValue(change.To)))
	}
	return parts
}

// spellValue braces the tokens of a t-net's place if they are several, since
// commas also part the places.
func spellValue(value string) string {
	depth := 0
	for _, r := range value {
		switch {
		case r == '(':
			depth++
		case r == ')':
			depth--
		case r == ',' && depth == 0:
			return "{" + value + "}"
		}
	}
	return cmp.Or(value, "∅")
}

// spellMoves names together the processes that make the same move.
func spellMoves(c *verify.Counterexample, by []int, moves []verify.Move) []string {
	var kinds []string
	who := map[string][]int{}
	for _, move := range moves {
		kind := spellMove(move)
		if who[kind] == nil {
			kinds = append(kinds, kind)
		}
		who[kind] = append(who[kind], move.Process)
	}
	for i, kind := range kinds {
		if !slices.Equal(who[kind], by) {
			kinds[i] = spellProcesses(c, who[kind]) + ": " + kind
		}
	}
	return kinds
}

func spellMove(move verify.Move) string {
	switch {
	case move.From == "":
		return "starts in " + move.To
	case move.To == "":
		return "ends in " + move.From
	case move.From == move.To:
		return "stays in " + move.To
	}
	return move.From + " → " + move.To
}

// stateAfter lists the places and variables, each as "lock = 1", after the
// given number of steps.
func stateAfter(c *verify.Counterexample, steps int) []string {
	marking, variables := c.Initial, c.InitialVariables
	if steps > 0 {
		marking, variables = c.Steps[steps-1].Marking, c.Steps[steps-1].Variables
	}
	var parts []string
	for _, name := range slices.SortedFunc(maps.Keys(marking), compareNames) {
		if _, spelt := variables[name]; !spelt { // a t-net's place lists its tokens instead
			parts = append(parts, fmt.Sprintf("%s = %d", name, marking[name]))
		}
	}
	for _, name := range slices.SortedFunc(maps.Keys(variables), compareNames) {
		parts = append(parts, name+" = "+spellValue(variables[name]))
	}
	return parts
}
