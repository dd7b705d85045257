package concrete_test

import (
	"context"
	"fmt"
	"log"

	"github.com/symcheck/symcheck/concrete"
	"github.com/symcheck/symcheck/guardnet"
)

// A boss spawns workers for ever, each with a new pid, yet there are few states.
func ExampleExplore() {
	net, err := concrete.Read("pool.yaml", []byte(`
parameters: {size: 1..}
threads:
  Boss:   {count: 1, states: [Hiring]}
  Worker: {states: [Working, Done]}
transitions:
  hire:   {move: Hiring -> Hiring, when: Worker < size, spawn: Working}
  finish: {move: Working -> Done}
  leave:  {end: Done}
`))
	if err != nil {
		log.Fatal(err)
	}
	graph, err := concrete.Explore(context.Background(), net, guardnet.Values{3}, concrete.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(graph.States(), "states; the first step is", net.Transition(graph.Edges(0)[0].Transition))
	// Output: 10 states; the first step is hire
}
