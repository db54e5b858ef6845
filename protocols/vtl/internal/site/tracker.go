package site

import (
	"cmp"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

const (
	// sameLane is how far to the side, in metres, a vehicle ahead is still in the forward sensor's way.
	sameLane = 1.8
	// shortestVehicle keeps pedestrians, and nodes without a body, out of the traffic.
	shortestVehicle = 1.0
)

// A Place is where one vehicle stands toward the nearest junction that it is heading for, or is in.
type Place struct {
	Vehicle *emu.Vehicle
	// Site is nil for a vehicle that is in no zone.
	Site *Site
	// Leg is the one that it comes by. Inside an area it is only a guess from the heading.
	Leg int
	// Distance runs from the front bumper to the stop line.
	Distance float64
	// Crossing says that some part of it is inside the stop lines.
	Crossing bool
	// Slowing says that it has lost speed since the last step, as its brake lights show.
	Slowing bool
	// Head is the cluster leader of its lane, which may be the vehicle itself; for one that is crossing, it is.
	Head *emu.Vehicle

	// lane is known at a site with a crossing, and forward at one with an area.
	lane    int
	forward geom.Point
	speed   float64
}

// A Tracker holds the true place of every vehicle. Sensors, oracles and the checker each show a part of it.
type Tracker struct {
	Sites []*Site

	sim  *emu.Sim
	zone float64
	// ofCrossing finds the sites that the mobility model describes. If there are none, grid finds those of the map.
	ofCrossing map[*emu.Crossing]*Site
	grid       geom.Grid
	reach      float64
	found      []int32
	steered    bool

	layout uint64
	time   emu.Time
	// places is by Vehicle.Slot, and at lists those at each site, nearest first.
	places []Place
	at     [][]*Place
	busy   []*Site
}

// NewTracker numbers the sites, whose zones reach so many metres back from the stop lines.
// The traffic is steered if its drivers obey the lights.
func NewTracker(sim *emu.Sim, sites []*Site, zone float64, steered bool) *Tracker {
	t := &Tracker{Sites: sites, sim: sim, zone: zone, steered: steered, ofCrossing: map[*emu.Crossing]*Site{}, at: make([][]*Place, len(sites))}
	var centres []geom.Point
	for i, site := range sites {
		site.Index, centres = i, append(centres, site.Centre)
		if site.crossing != nil {
			t.ofCrossing[site.crossing] = site
		} else {
			t.reach = max(t.reach, zone+site.area.radius)
		}
	}
	t.grid.Reset(centres)
	return t
}

// Of returns a present vehicle's place. It is valid until the vehicles next move.
func (t *Tracker) Of(v *emu.Vehicle) *Place {
	t.refresh()
	return &t.places[v.Slot]
}

// At returns the places of the vehicles in a site's zone, likewise.
func (t *Tracker) At(site *Site) []*Place {
	t.refresh()
	return t.at[site.Index]
}

func (t *Tracker) refresh() {
	if t.layout == t.sim.Layout() {
		return
	}
	t.layout = t.sim.Layout()
	for _, site := range t.busy {
		t.at[site.Index] = t.at[site.Index][:0]
	}
	t.busy = t.busy[:0]
	for _, v := range t.sim.Vehicles() {
		for len(t.places) <= v.Slot {
			t.places = append(t.places, Place{})
		}
		before, place := &t.places[v.Slot], t.locate(v)
		place.speed = v.Speed
		place.Slowing = before.Vehicle == v && (v.Speed < before.speed || before.Slowing && t.sim.Now() == t.time)
		*before = place
	}
	for _, v := range t.sim.Vehicles() {
		if place := &t.places[v.Slot]; place.Site != nil {
			if len(t.at[place.Site.Index]) == 0 {
				t.busy = append(t.busy, place.Site)
			}
			t.at[place.Site.Index] = append(t.at[place.Site.Index], place)
		}
	}
	t.time = t.sim.Now()
	for _, site := range t.busy {
		findHeads(t.at[site.Index])
	}
}

func (t *Tracker) locate(v *emu.Vehicle) Place {
	if len(t.ofCrossing) == 0 {
		return t.locateByPose(v)
	}
	site := t.ofCrossing[v.Way.Crossing]
	if site == nil || v.Way.Distance > t.zone {
		return Place{}
	}
	movement := &site.crossing.Movements[v.Way.Movement]
	return Place{Vehicle: v, Site: site, Leg: movement.Approach, lane: movement.Lane, Distance: max(0, v.Way.Distance), Crossing: v.Way.Distance < 0}
}

func (t *Tracker) locateByPose(v *emu.Vehicle) Place {
	best := Place{Distance: t.zone}
	t.found = t.grid.Within(geom.Bounds(v.Position).Grow(t.reach+v.Length), t.found[:0])
	if len(t.found) == 0 || !t.isTraffic(v) {
		return Place{}
	}
	body := v.Box()
	for _, i := range t.found {
		if place, found := t.Sites[i].locate(body); found && place.Distance <= best.Distance && !best.Crossing {
			best = place
		}
	}
	best.Vehicle, best.forward = v, body.Forward
	return best
}

// isTraffic leaves out a fixed node among driven vehicles, which has no brakes to tell of. No driver stops for it,
// and it never clears the way, so to count it would hold back every green.
func (t *Tracker) isTraffic(v *emu.Vehicle) bool {
	return v.Length >= shortestVehicle && (v.Braking > 0 || !t.steered)
}

func findHeads(places []*Place) {
	slices.SortStableFunc(places, func(a, b *Place) int { return cmp.Compare(a.Distance, b.Distance) })
	for i, place := range places {
		place.Head = place.Vehicle
		for k := i - 1; k >= 0 && !place.Crossing; k-- {
			ahead := places[k]
			aside := place.forward.Cross(ahead.Vehicle.Position.Sub(place.Vehicle.Position))
			if !ahead.Crossing && ahead.Leg == place.Leg && ahead.lane == place.lane && math.Abs(aside) < sameLane {
				place.Head = ahead.Head
				break
			}
		}
	}
}
