package verify_test

import (
	"context"
	"fmt"
	"log"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/verify"
)

const lock = `
processes:
  N: [Idle, Ask, CS]
places: {lock: 1}
transitions:
  ask:   {move: Idle -> Ask}
  enter: {move: Ask -> CS, take: lock}
  leave: {move: CS -> Idle, give: lock}
properties:
  mutex: CS <= 1
  no-starvation: X in Ask => AF X in CS
`

// A lock made of one semaphore can starve a process as soon as there are two.
func Example() {
	model, err := verify.Read("lock.yaml", []byte(lock))
	if err != nil {
		log.Fatal(err)
	}
	result, err := verify.Check(context.Background(), model, "X in Ask => AF X in CS", verify.Options{})
	if err != nil {
		log.Fatal(err)
	}
	run := result.Counterexample
	fmt.Println(result.Formula, result.Verdict, "for N =", run.Parameters["N"])
	for i, step := range run.Steps {
		if i == *run.Loop {
			fmt.Println("then for ever:")
		}
		fmt.Println(step.Transition, step.By)
	}
	// Output:
	// AG (X in Ask => AF X in CS) fails for N = 2
	// ask [1]
	// then for ever:
	// ask [2]
	// enter [2]
	// leave [2]
}

// With a strongly fair scheduler, the model's own properties hold for every N.
func ExampleCheckProperty() {
	model, err := verify.Read("lock.yaml", []byte(lock))
	if err != nil {
		log.Fatal(err)
	}
	options := verify.Options{Fair: guardnet.StronglyFair}
	properties, err := model.Properties(options)
	if err != nil {
		log.Fatal(err)
	}
	for _, property := range properties {
		result, err := verify.CheckProperty(context.Background(), model, property, options)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(result.Name, result.Verdict, "for", result.Scope)
	}
	// Output:
	// mutex holds for all N ≥ 1
	// no-starvation holds for all N ≥ 1
}

// A net can be built in Go. This one is a semaphore with two tokens.
func ExampleFromNet() {
	const idle, inside, free = 0, 1, 2
	token := []guardnet.Tokens{{Place: free, Count: 1}}
	model, err := verify.FromNet(&guardnet.Net{
		Name:    "semaphore",
		Params:  []guardnet.Param{{Name: "N", Min: 1, Max: guardnet.Unbounded}},
		Classes: []guardnet.Class{{Name: "N", States: []guardnet.PlaceID{idle, inside}}},
		Places: []guardnet.Place{
			idle:   {Name: "Idle", Initial: guardnet.Parameter(0)},
			inside: {Name: "Inside"},
			free:   {Name: "free", Class: guardnet.NoClass, Initial: guardnet.Number(2)},
		},
		Transitions: []guardnet.Transition{
			{Name: "enter", Moves: []guardnet.Move{{From: idle, To: inside}}, Take: token},
			{Name: "leave", Moves: []guardnet.Move{{From: inside, To: idle}}, Give: token},
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, formula := range []string{"Inside <= 2", "Inside <= 1"} {
		result, err := verify.Check(context.Background(), model, formula, verify.Options{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(result.Formula, result.Verdict)
	}
	// Output:
	// AG Inside <= 2 holds
	// AG Inside <= 1 fails
}

func ExampleMistakes() {
	_, err := verify.Read("lock.yaml", []byte("processes: {N: [Idle, Busy]}\ntransitions: {go: Idle -> Bussy}"))
	for _, m := range verify.Mistakes(err) {
		fmt.Printf("%s, line %d, column %d: %s; %s\n", m.File, m.Line, m.Column, m.Message, m.Fix)
	}
	// Output:
	// lock.yaml, line 2, column 27: unknown state "Bussy"; did you mean "Busy"?
}
