package vtl_test

import (
	"context"
	"fmt"
	"log"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/scenarios"
)

type eventPrinter struct{}

func (eventPrinter) Start(sim *emu.Sim) error {
	sim.OnEvent(func(e emu.Event) { fmt.Printf("%.0f s: %s\n", e.At.Seconds(), e.Text) })
	return nil
}

// Three cars settle who goes first.
func Example() {
	scenario, err := scenarios.Parse("three-cars.toml", `
		radio = { model = "independent", loss = 0 }
		[mobility]
		model = "intersection"
		leg_length_m = 120
		arrivals = [{ leg = "east" }, { leg = "north", at = "200ms" }, { leg = "north", at = "6s" }]
		[protocols.vtl]
	`)
	if err != nil {
		log.Fatal(err)
	}
	if _, err := scenario.Run(context.Background(), scenarios.Options{Observers: []emu.Model{eventPrinter{}}}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 6 s: E1 is elected, with N1 taking part
	// 12 s: N2 takes over from E1
	// 27 s: N2 resigns: it has crossed, and knows of nobody near
}
