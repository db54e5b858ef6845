package fleet

import (
	"maps"
	"slices"

	"github.com/vanemu/vanemu/emu"
)

// WarnIdle warns of each key of [mobility] that idle marks: the cause leaves it without effect.
func WarnIdle(sim *emu.Sim, cause string, idle map[string]bool) {
	for _, key := range slices.Sorted(maps.Keys(idle)) {
		if idle[key] {
			sim.Warnf("mobility.%s has no effect with %s", key, cause)
		}
	}
}
