package vtl

import (
	"fmt"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/protocols/vtl/internal/light"
	"github.com/vanemu/vanemu/protocols/vtl/internal/site"
)

// snapDistance is how near, in metres, a point must be to a junction of the map to stand for it.
const snapDistance = 15

// A point is one of [[protocols.vtl.points]].
type point struct {
	X        float64   `key:"x" min:"-1e8" max:"1e8" doc:"East, in the map's metres. A point within 15 m of a junction of the map stands for that junction."`
	Y        float64   `key:"y" min:"-1e8" max:"1e8" doc:"North, likewise."`
	Bearings []float64 `key:"legs_deg" min:"-360" max:"360" doc:"Where the map has no junction: the compass bearing of each road that leaves the point, to within 45 degrees."`
	StopLine float64   `key:"stop_line_m" min:"2" max:"100" doc:"Where the map has no junction: the distance from the point to the stop lines."`
}

func (p *point) SetDefaults() { *p = point{Bearings: []float64{90, 0, 270, 180}, StopLine: 8} }

func (p *point) Check() error {
	if len(p.Bearings) < 2 || len(p.Bearings) > light.MaxLegs {
		return keys.Errorf("legs_deg", "needs 2 to %d bearings", light.MaxLegs)
	}
	return nil
}

// site returns the point as a junction of its own.
func (p point) site() *site.Site {
	junction := emu.Junction{Name: fmt.Sprintf("%g, %g", p.X, p.Y), Centre: geom.Point{X: p.X, Y: p.Y}}
	for _, bearing := range p.Bearings {
		junction.Legs = append(junction.Legs, emu.Leg{
			Name: fmt.Sprintf("%g°", bearing), Direction: (90 - bearing) * math.Pi / 180, Width: 2 * p.StopLine, StopLine: p.StopLine, LanesIn: 1,
		})
	}
	return site.FromJunctions(junction)
}

// snap returns the group that has a junction at the point, or -1.
func (p point) snap(groups [][]emu.Junction) int {
	found, nearest := -1, float64(snapDistance)
	for i, group := range groups {
		for _, junction := range group {
			if distance := junction.Centre.Dist(geom.Point{X: p.X, Y: p.Y}); distance <= nearest {
				found, nearest = i, distance
			}
		}
	}
	return found
}

// A choice says where the protocol runs. It is empty if the traffic obeys some other control.
type choice struct {
	sites   []*site.Site
	skipped []skipped
	// steered says that the drivers obey the lights, and fromMap that the sites were worked out from the map.
	steered, fromMap bool
}

// skipped is a crossing at which the protocol was to run, and cannot.
type skipped struct {
	name, reason string
	centre       geom.Point
}

func (c *choice) add(at *site.Site) {
	switch {
	case len(at.Legs) == 0 || len(at.Legs) == 1 && !c.steered:
		c.skipped = append(c.skipped, skipped{at.Name, "no two roads lead in", at.Centre})
	case len(at.Legs) > light.MaxLegs:
		c.skipped = append(c.skipped, skipped{at.Name, fmt.Sprintf("more than %d roads lead in", light.MaxLegs), at.Centre})
	default:
		c.sites = append(c.sites, at)
	}
}

func (s *settings) choose(sim *emu.Sim) (choice, error) {
	known := &sim.Map
	controlled := slices.ContainsFunc(known.Junctions, func(j emu.Junction) bool { return j.Control != emu.Uncontrolled }) ||
		slices.ContainsFunc(known.Crossings, func(c emu.Crossing) bool { return c.Control != emu.Uncontrolled && c.Skipped == "" })
	switch {
	case controlled && len(s.Points) > 0:
		return choice{}, keys.Errorf("points", "is for recorded traffic; here the mobility model says which junctions have a virtual light")
	case len(known.Crossings) > 0 && len(s.Points) == 0:
		return chooseCrossings(known.Crossings, controlled), nil
	case !controlled:
		return s.chooseFromMap(known.Junctions)
	}
	chosen := choice{steered: true}
	for _, junction := range known.Junctions {
		if junction.Control == emu.VirtualLight {
			chosen.add(site.FromJunctions(junction))
		}
	}
	return chosen, nil
}

func chooseCrossings(crossings []emu.Crossing, controlled bool) choice {
	chosen := choice{steered: controlled}
	for i := range crossings {
		switch c := &crossings[i]; {
		case c.Skipped != "":
			chosen.skipped = append(chosen.skipped, skipped{c.Name, c.Skipped, c.Centre})
		case c.Control == emu.VirtualLight || !controlled:
			chosen.add(site.FromCrossing(c))
		}
	}
	if len(chosen.sites) == 0 && slices.ContainsFunc(crossings, func(c emu.Crossing) bool { return c.Skipped == "" && c.Control != emu.VirtualLight }) {
		return choice{}
	}
	return chosen
}

func (s *settings) chooseFromMap(junctions []emu.Junction) (choice, error) {
	chosen, groups := choice{fromMap: len(junctions) > 0}, site.Join(junctions, s.JoinWithin)
	if len(s.Points) == 0 && len(groups) == 0 {
		return chosen, keys.Errorf("", `needs a junction: use mobility.model = "intersection" or "sumo", give the map a road network, or list protocols.vtl.points`)
	}
	if len(s.Points) == 0 {
		for _, group := range groups {
			chosen.add(site.FromJunctions(group...))
		}
	}
	for i, p := range s.Points {
		at, joined := p.site(), false
		if group := p.snap(groups); group >= 0 {
			at, joined = site.FromJunctions(groups[group]...), len(groups[group]) > 1
		}
		switch {
		case !slices.ContainsFunc(chosen.sites, func(other *site.Site) bool { return other.Centre == at.Centre }):
			chosen.add(at)
		case !joined:
			return chosen, keys.Errorf(fmt.Sprintf("points.%d", i), "is the same junction as an earlier point")
		}
	}
	return chosen, nil
}

// junction returns what a vehicle's own map says of a site.
func (s *settings) junction(at *site.Site) (*light.Junction, error) {
	if len(s.StoredFlows) > 0 && len(s.StoredFlows) != len(at.Legs) {
		return nil, keys.Errorf("stored_flows_vph", "has %s, but %s lead into junction %s",
			words.Count(len(s.StoredFlows), "flow"), words.Count(len(at.Legs), "road"), at.Name)
	}
	junction := &light.Junction{ID: uint32(at.Index)}
	phases := at.Phases()
	if s.Phases == "legs" {
		phases = nil
	}
	for i, leg := range at.Legs {
		junction.LegNames = append(junction.LegNames, leg.Name)
		if s.Phases == "legs" {
			phases = append(phases, []int{i})
		}
	}
	for _, legs := range phases {
		var phase light.Legs
		busiest := 0.0
		for _, leg := range legs {
			flow := float64(at.Legs[leg].Lanes)
			if len(s.StoredFlows) > 0 {
				flow = s.StoredFlows[leg]
			}
			phase, busiest = phase|light.Only(leg), max(busiest, flow)
		}
		junction.Phases, junction.Flows = append(junction.Phases, phase), append(junction.Flows, busiest)
	}
	return junction, nil
}
