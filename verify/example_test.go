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
