package scenarios

import (
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/registry"
	"github.com/vanemu/vanemu/mobility"
)

var addedMobility = registry.New[emu.Model]("mobility model", nil)

// RegisterMobility makes model = NAME valid in the [mobility] table of scenarios. For each run, defaults must return
// a pointer to a new settings struct, tagged as package keys describes. Its Start brings vehicles in with Sim.Enter,
// and moves them in a function that it gives to Sim.OnMove. Call it before Load. A name that is not in lower case,
// or is registered twice, panics. A name that a built-in model has replaces that model.
func RegisterMobility(name, doc string, defaults func() emu.Model) {
	addedMobility.Add(name, doc, defaults)
}

func mobilityOptions() keys.Choice {
	choice := mobility.Models()
	for _, added := range addedMobility.Options() {
		choice.Options = slices.DeleteFunc(choice.Options, func(o keys.Option) bool { return o.Name == added.Name })
		choice.Options = append(choice.Options, added)
	}
	return choice
}
