package highway

import (
	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/mobility/internal/fleet"
)

// warnOfIdleKeys names the keys that differ from their defaults to no purpose.
func (s *settings) warnOfIdleKeys(sim *emu.Sim) {
	d := New().(*settings)
	fleet.WarnIdle(sim, `mobility.model = "highway"`, map[string]bool{"driver.reaction": s.Driver.Reaction != d.Driver.Reaction})
	fleet.WarnIdle(sim, "mobility.truck_share = 0", map[string]bool{"truck_speed_mps": s.TruckShare == 0 && s.TruckSpeed != d.TruckSpeed})
	if change := s.LaneChange; !s.changesLanes() {
		cause := "mobility.lanes = 1"
		if !change.Enabled {
			cause = "mobility.lane_change.enabled = false"
		}
		change.Enabled = true
		fleet.WarnIdle(sim, cause, map[string]bool{"lane_change": change != d.LaneChange})
	}
	for i, stop := range s.Stops {
		if sim.Duration > 0 && stop.At >= sim.Duration {
			sim.Warnf("mobility.stops.%d has no effect: it comes at %v, and the run ends at %v", i, stop.At, sim.Duration)
		}
	}
}
