package mobility_test

import (
	"context"
	"fmt"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/scenarios"
)

// A getaway is two cars, one of which drives off.
type getaway struct {
	Speed float64 `key:"speed_mps" min:"0" doc:"Speed of the car that leaves."`
}

func (g *getaway) Start(sim *emu.Sim) error {
	parked, leaving := &emu.Vehicle{Name: "parked"}, &emu.Vehicle{Name: "leaving"}
	sim.OnMove(func() {
		leaving.Speed, leaving.Position.X = g.Speed, 10+g.Speed*sim.Now().Seconds()
		if !parked.Present() {
			sim.Enter(parked)
			sim.Enter(leaving)
		}
	})
	sim.OnEnd(func() { fmt.Printf("%.0f m apart\n", leaving.Position.Dist(parked.Position)) })
	return nil
}

func init() {
	scenarios.RegisterMobility("getaway", "Two cars, one of which drives off.", func() emu.Model { return &getaway{Speed: 10} })
}

// A program adds a model of its own with scenarios.RegisterMobility.
func Example_ownModel() {
	scenario, err := scenarios.Parse("example", `mobility = { model = "getaway", speed_mps = 20 }`, "duration=5s")
	if err == nil {
		_, err = scenario.Run(context.Background(), scenarios.Options{})
	}
	if err != nil {
		fmt.Println(err)
	}
	// Output: 110 m apart
}
