package run

import (
	"errors"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/checked"
)

// succession takes the states of the processes before and after a round. To
// each displaced process it assigns an heir, who has come to its first state
// and so can take its steps in the next round. It also returns the number of
// rounds after which all are back.
func succession(before, after []guardnet.PlaceID) (heir map[Process]Process, rounds int, err error) {
	left := map[guardnet.PlaceID][]Process{} // the displaced without an heir, by first state
	for i, state := range before {
		if after[i] != state {
			left[state] = append(left[state], Process(i+1))
		}
	}
	heir, rounds = map[Process]Process{}, 1
	for _, start := range before {
		// Walk from state to state along the displaced, and cut out each ring
		// as soon as it closes: short rings mean few rounds.
		var chain []Process
		for at := start; len(chain) > 0 || len(left[at]) > 0; {
			if len(left[at]) == 0 {
				return nil, 0, errors.New("the loop does not restore the number of processes in each state")
			}
			p := left[at][0]
			chain, left[at], at = append(chain, p), left[at][1:], after[p-1]
			from := slices.IndexFunc(chain, func(q Process) bool { return before[q-1] == at })
			if from < 0 {
				continue
			}
			ring := chain[from:]
			for i, q := range ring {
				heir[ring[(i+1)%len(ring)]] = q
			}
			if rounds *= len(ring) / int(checked.GCD(int64(rounds), int64(len(ring)))); rounds > MaxSteps {
				return nil, 0, ErrTooLarge
			}
			chain = chain[:from]
		}
	}
	return heir, rounds, nil
}
