package intersection

import (
	"slices"
	"strconv"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/mobility/internal/driving"
	"github.com/vanemu/vanemu/mobility/internal/fleet"
	"github.com/vanemu/vanemu/mobility/internal/intersection/layout"
)

const (
	defaultFlow = 300
	// shortestApproach is the least road, in metres, between the entry and the stop line.
	shortestApproach = 25
)

type settings struct {
	Control string `key:"control" oneof:"vtl fixed-time webster actuated all-way-stop" doc:"What drivers obey. webster is a fixed-time light that is timed from the flows. Under vtl, a vehicle without a running [protocols.vtl] treats the junction as an all-way stop."`

	Legs       int     `key:"legs" min:"3" max:"4" doc:"Roads that meet: east, north, west and south, or with 3 the same without north."`
	Lanes      int     `key:"lanes" min:"1" max:"6" doc:"Lanes of a leg in each direction."`
	LaneWidth  float64 `key:"lane_width_m" min:"3" max:"10" doc:"Width of a lane."`
	LegLength  float64 `key:"leg_length_m" min:"35" max:"20000" doc:"Distance from the centre, at 0, 0, to where vehicles enter and leave."`
	SpeedLimit float64 `key:"speed_limit_mps" min:"1" max:"50" doc:"Mean speed that drivers want, and the speed that delay is measured against."`

	Buildings    bool    `key:"corner_buildings" doc:"Put a building on each corner."`
	Setback      float64 `key:"corner_setback_m" min:"0" max:"1000" doc:"Distance from the edge of the carriageway to the buildings' walls."`
	BuildingSize float64 `key:"building_size_m" min:"6" max:"20000" doc:"Side of each square building."`

	Flow       []float64 `key:"flow_per_leg_vph" min:"0" max:"20000" default:"300, or 0 with standing_at_m or arrivals" doc:"Poisson arrivals an hour on each leg. A list gives one a leg, anticlockwise from east."`
	LeftShare  []float64 `key:"left_share" min:"0" max:"1" doc:"Share of the arrivals that turn left. A list gives one a leg."`
	RightShare []float64 `key:"right_share" min:"0" max:"1" doc:"Share of the arrivals that turn right. A list gives one a leg."`
	TruckShare float64   `key:"truck_share" min:"0" max:"1" doc:"Share of the arrivals that are trucks, 12 m long and 3.5 m high."`
	Arrivals   []planned `key:"arrivals" doc:"Vehicles that arrive at given times, beside any Poisson arrivals."`
	StandingAt []float64 `key:"standing_at_m" min:"0" max:"20000" default:"none" doc:"Stand one car on each approach, named after its leg, this far from the centre, for the whole run. A list gives one distance a leg."`
	fleet.Equipment

	Driver        driving.Driver `key:"driver" doc:"How vehicles follow one another, by the Intelligent Driver Model."`
	YellowBraking float64        `key:"yellow_braking_mps2" min:"0.5" max:"9" doc:"Hardest braking for a light: a driver who would need more drives on. At least 1.25 times the comfortable braking is used."`
	HazardBraking float64        `key:"hazard_braking_mps2" min:"0.5" max:"9" doc:"Hardest braking for a crossing vehicle: a driver who would need more drives on. At least the braking for a light is used."`
	Signal        signalSettings `key:"signal" doc:"The physical light: east and west go first, then north and south."`
}

// planned is one of [[mobility.arrivals]].
type planned struct {
	At    emu.Time `key:"at" min:"0s" max:"8760h" doc:"When the vehicle reaches the end of its leg."`
	Leg   string   `key:"leg" oneof:"east north west south" doc:"The leg that it comes from."`
	Turn  string   `key:"turn" oneof:"straight left right" doc:"Where it goes."`
	Truck bool     `key:"truck" doc:"Whether it is a truck."`
}

func (p *planned) SetDefaults() { *p = planned{Leg: "east", Turn: "straight"} }

var turns = map[string]layout.Turn{"straight": layout.Straight, "left": layout.Left, "right": layout.Right}

// New returns the default settings.
func New() emu.Model {
	return &settings{
		Control: string(emu.VirtualLight), Legs: 4, Lanes: 1, LaneWidth: 3.5, LegLength: 300, SpeedLimit: 13.89,
		Buildings: true, Setback: 5, BuildingSize: 60,
		LeftShare: []float64{0.1}, RightShare: []float64{0.1}, TruckShare: 0.05,
		Equipment: fleet.AllEquipped, Driver: driving.Typical, YellowBraking: 3,
		HazardBraking: 4.5, Signal: defaultSignal(),
	}
}

func (s *settings) plan() layout.Plan {
	return layout.Plan{Legs: s.Legs, Lanes: s.Lanes, LaneWidth: s.LaneWidth, LegLength: s.LegLength}
}

// onLeg reads a list that has one item for all legs, or one for each.
func onLeg[T any](list []T, leg int) T { return list[leg%len(list)] }

func (s *settings) Check() error {
	if len(s.Flow) == 0 {
		s.Flow = []float64{defaultFlow}
		if len(s.StandingAt)+len(s.Arrivals) > 0 {
			s.Flow[0] = 0
		}
	}
	if least := s.plan().StopLine() + shortestApproach; s.LegLength < least {
		return keys.Errorf("leg_length_m", "must be at least %g, to leave %d m before the stop line", least, shortestApproach)
	}
	for _, check := range []func() error{s.checkLists, s.checkShares, s.checkStanding, s.checkArrivals} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (s *settings) checkLists() error {
	lists := []struct {
		key   string
		items int
	}{
		{"flow_per_leg_vph", len(s.Flow)}, {"left_share", len(s.LeftShare)}, {"right_share", len(s.RightShare)},
		{"standing_at_m", max(1, len(s.StandingAt))},
	}
	for _, list := range lists {
		if list.items != 1 && list.items != s.Legs {
			return keys.Errorf(list.key, "has %d values; give one for all legs, or one for each of the %d", list.items, s.Legs)
		}
	}
	return nil
}

func (s *settings) checkShares() error {
	const rounding = 1e-9
	for leg, road := range s.plan().Roads() {
		if sum := onLeg(s.LeftShare, leg) + onLeg(s.RightShare, leg); sum > 1+rounding {
			return keys.Errorf("left_share", "and right_share add up to %.3g on the %s leg; the most is 1", sum, road.Name)
		}
	}
	return nil
}

func (s *settings) checkStanding() error {
	switch {
	case len(s.StandingAt) == 0:
	case slices.Max(s.Flow) > 0 || len(s.Arrivals) > 0:
		return keys.Errorf("standing_at_m", "would block the traffic; set flow_per_leg_vph = 0 and list no arrivals")
	case slices.Max(s.StandingAt) > s.LegLength:
		return keys.Errorf("standing_at_m", "is past the end of the leg, which is %g m long", s.LegLength)
	}
	return nil
}

func (s *settings) checkArrivals() error {
	if len(s.Arrivals) == 0 {
		return nil
	}
	routes, roads := s.plan().Routes(), s.plan().Roads()
	for i, arrival := range s.Arrivals {
		if !slices.ContainsFunc(routes, func(r *layout.Route) bool {
			return roads[r.Leg].Name == arrival.Leg && r.Turn == turns[arrival.Turn]
		}) {
			return keys.Errorf("arrivals."+strconv.Itoa(i), "a junction without the north leg has no way %s from the %s", arrival.Turn, arrival.Leg)
		}
	}
	return nil
}

func (s *settings) Start(sim *emu.Sim) error {
	s.warnOfIdleKeys(sim)
	plan := s.plan()
	j := newJunction(sim, s)
	sim.Map.Crossings = append(sim.Map.Crossings, plan.Crossing(j.routes, j.control))
	j.crossing = &sim.Map.Crossings[len(sim.Map.Crossings)-1]
	sim.Map.Lanes = append(sim.Map.Lanes, plan.Strips(j.routes)...)
	sim.Map.Junctions = append(sim.Map.Junctions, plan.Junction(j.control))
	if s.Buildings {
		sim.Map.Buildings = append(sim.Map.Buildings, plan.Buildings(s.Setback, s.BuildingSize)...)
	}
	if len(s.StandingAt) > 0 {
		sim.At(0, emu.PhaseMove, j.stand)
	} else {
		sim.Publish("traffic", j.findings)
	}
	sim.OnMove(j.step)
	return nil
}
