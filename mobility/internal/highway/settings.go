package highway

import (
	"math"
	"strconv"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/mobility/internal/driving"
	"github.com/vanemu/vanemu/mobility/internal/fleet"
)

type settings struct {
	Length     float64 `key:"length_m" min:"100" max:"10000000" doc:"Length of the road, which runs east from x = 0."`
	Lanes      int     `key:"lanes" min:"1" max:"12" doc:"Lanes in each direction."`
	OneWay     bool    `key:"one_way" doc:"Leave out the westbound lanes."`
	LaneWidth  float64 `key:"lane_width_m" min:"3" max:"10" doc:"Width of a lane."`
	Median     float64 `key:"median_m" min:"0" max:"200" doc:"Width of the strip between the two directions."`
	Density    float64 `key:"density_per_km" min:"0" max:"10000" doc:"Vehicles on each kilometre of road, all lanes together, from start to finish."`
	SpeedLimit float64 `key:"speed_limit_mps" min:"1" max:"100" doc:"Mean speed that car drivers want."`
	TruckShare float64 `key:"truck_share" min:"0" max:"1" doc:"Share of the vehicles that are trucks, 12 m long and 3.5 m high."`
	TruckSpeed float64 `key:"truck_speed_mps" min:"1" max:"100" doc:"Speed that no truck exceeds."`
	fleet.Equipment
	Driver     driving.Driver `key:"driver" doc:"How vehicles follow one another, by the Intelligent Driver Model."`
	LaneChange laneChange     `key:"lane_change" doc:"When drivers change lanes, by MOBIL."`
	Stops      []stop         `key:"stops" doc:"Vehicles that stop for a while, which starts a jam."`
}

// New returns the default settings.
func New() emu.Model {
	return &settings{
		Length: 2000, Lanes: 3, LaneWidth: 3.5, Median: 3, Density: 60,
		SpeedLimit: 33.3, TruckShare: 0.1, TruckSpeed: 25,
		Equipment: fleet.AllEquipped, Driver: driving.Typical,
		LaneChange: laneChange{Enabled: true, Duration: 4 * time.Second, Politeness: 0.1, Threshold: 0.1, Bias: 0.2, SafeBraking: 4},
	}
}

func (s *settings) Check() error {
	if count := s.vehicles(); count > emu.MaxVehicles {
		return keys.Errorf("density_per_km", "gives %d vehicles on this road; a run holds at most %d", count, emu.MaxVehicles)
	}
	for direction := range s.directions() {
		for _, load := range s.loads(direction) {
			if needed := s.packedLength(load); needed > s.Length {
				return keys.Errorf("density_per_km", "is more than the road holds: %d cars and %d trucks in one lane need %.0f m even at rest, "+
					"and it has %.0f m; lower the density or truck_share, or add lanes", load.cars, load.trucks, math.Ceil(needed), s.Length)
			}
		}
	}
	for i, stop := range s.Stops {
		key := "stops." + strconv.Itoa(i)
		if stop.Position != nil && *stop.Position > s.Length {
			return keys.Errorf(key+".position_m", "is past the end of the road, which is %g m long", s.Length)
		}
		if stop.direction() >= s.directions() {
			return keys.Errorf(key+".direction", "a one-way road has no westbound lanes")
		}
	}
	return nil
}

func (s *settings) vehicles() int { return int(math.Round(s.Density * s.Length / 1000)) }

func (s *settings) directions() int {
	if s.OneWay {
		return 1
	}
	return 2
}

func (s *settings) Start(sim *emu.Sim) error {
	s.warnOfIdleKeys(sim)
	r := newRoad(sim, s)
	sim.OnMove(r.move)
	for i := range s.Stops {
		r.schedule(s.Stops[i])
	}
	sim.Publish("traffic", r.measures.findings)
	return nil
}
