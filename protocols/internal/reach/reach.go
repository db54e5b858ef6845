// Package reach gives the membership checkers one default for who ought to be in a view.
package reach

import (
	"math"

	"github.com/vanemu/vanemu/emu"
)

// townRange is about the length of a block. Buildings cut most links that are longer.
const townRange = 100

// Expected returns the distance in metres within which a checker expects two nodes to hear each other: the
// channel's nominal range, or less among buildings. It is infinite on a channel on which distance does not matter.
func Expected(sim *emu.Sim) float64 {
	// Buildings do nothing to an abstract channel, which has no signal power.
	_, physical := sim.Channel().(interface{ RSSI(*emu.Vehicle) float64 })
	if !physical || len(sim.Map.Buildings) == 0 || math.IsInf(sim.Range(), 1) {
		return sim.Range()
	}
	return min(sim.Range(), townRange)
}
