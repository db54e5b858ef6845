package intersection

import (
	"fmt"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/mobility/internal/fleet"
)

// warnOfIdleKeys names the keys that differ from their defaults to no purpose.
func (s *settings) warnOfIdleKeys(sim *emu.Sim) {
	d := New().(*settings)
	if len(s.StandingAt) > 0 {
		driver := s.Driver
		driver.Length, driver.SpeedSpread = d.Driver.Length, d.Driver.SpeedSpread
		fleet.WarnIdle(sim, "mobility.standing_at_m", map[string]bool{
			"driver": driver != d.Driver, "speed_limit_mps": s.SpeedLimit != d.SpeedLimit,
			"hazard_braking_mps2": s.HazardBraking != d.HazardBraking,
		})
	}
	control := emu.Control(s.Control)
	timed, actuated := control == webster || control == emu.Actuated, control == emu.Actuated
	signalled := timed || control == emu.FixedTime
	fleet.WarnIdle(sim, fmt.Sprintf("mobility.control = %q", control), map[string]bool{
		"signal.green":     control != emu.FixedTime && !slices.Equal(s.Signal.Green, d.Signal.Green),
		"signal.yellow":    !signalled && s.Signal.Yellow != d.Signal.Yellow,
		"signal.all_red":   !signalled && s.Signal.AllRed != d.Signal.AllRed,
		"signal.min_green": !timed && s.Signal.MinGreen != d.Signal.MinGreen,
		"signal.max_green": !timed && s.Signal.MaxGreen != d.Signal.MaxGreen,
		"signal.max_gap":   !actuated && s.Signal.MaxGap != d.Signal.MaxGap,
		"signal.on_demand": !actuated && s.Signal.OnDemand,
	})
	if slices.Max(s.Flow) == 0 {
		// A share of 0 says what is so.
		given := func(shares, usual []float64) bool { return slices.Max(shares) > 0 && !slices.Equal(shares, usual) }
		fleet.WarnIdle(sim, "mobility.flow_per_leg_vph = 0", map[string]bool{
			"left_share": given(s.LeftShare, d.LeftShare), "right_share": given(s.RightShare, d.RightShare),
			"truck_share":         given([]float64{s.TruckShare}, []float64{d.TruckShare}),
			"driver.speed_spread": given([]float64{s.Driver.SpeedSpread}, []float64{d.Driver.SpeedSpread}),
		})
	}
	if !s.Buildings {
		fleet.WarnIdle(sim, "mobility.corner_buildings = false", map[string]bool{
			"corner_setback_m": s.Setback != d.Setback, "building_size_m": s.BuildingSize != d.BuildingSize,
		})
	}
	if least := leastYellowBraking * s.Driver.Braking; s.YellowBraking < least && s.YellowBraking != d.YellowBraking {
		sim.Warnf("mobility.yellow_braking_mps2 has no effect below %g, which is %g times mobility.driver.braking_mps2", least, leastYellowBraking)
	}
	if least := s.yellowBraking(); s.HazardBraking < min(least, s.YellowBraking) && s.HazardBraking != d.HazardBraking {
		sim.Warnf("mobility.hazard_braking_mps2 has no effect below %g, the hardest braking for a light", least)
	}
	if s.Driver.Reaction > 0 && s.Driver.Reaction < sim.Step/2 {
		sim.Warnf("mobility.driver.reaction has no effect below half a step, which is %v", sim.Step/2)
	}
	for i, arrival := range s.Arrivals {
		if sim.Duration > 0 && arrival.At > sim.Duration {
			sim.Warnf("mobility.arrivals.%d has no effect: it comes at %v, and the run ends at %v", i, arrival.At, sim.Duration)
			break
		}
	}
}
