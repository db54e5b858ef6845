package sumo

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/mobility/internal/sumo/network"
)

// conflictTime is the post-encroachment time, in seconds, under which two vehicles are in conflict. That time runs from
// one's rear leaving the place where their paths meet to the other's front reaching it.
const conflictTime = 1.0

// A traversal is a vehicle's way along one link of a crossing, until its rear has left that.
type traversal struct {
	link     *network.Link
	movement *network.Movement
	// front is how far the front is along the link.
	front float64
}

// A visit is a vehicle's stay in a zone.
type visit struct {
	vehicle  *vehicle
	movement *network.Movement
}

// An occupancy is who is in a zone, and who last left it by each movement.
type occupancy struct {
	inside []visit
	left   []departure
}

type departure struct {
	visit
	at float64
}

// A zoneEvent is the beginning or the end of a visit.
type zoneEvent struct {
	visit
	zone   *network.Zone
	at     float64
	enters bool
}

type encroachments struct {
	zones map[*network.Zone]*occupancy
	// events are those of the present step.
	events []zoneEvent
	// least is the least post-encroachment time so far.
	least float64
}

// follow notes the zones that a vehicle has entered and left in the last step. Times within it are interpolated.
func (m *measures) follow(v *vehicle) {
	r, moved := v.route, v.now.speed*m.dt
	for ; v.nextEdge < len(r.edges)-1 && r.place > r.ends[v.nextEdge]; v.nextEdge++ {
		if t, found := v.beginTraversal(v.nextEdge); found {
			t.front = min(0, r.place-r.ends[v.nextEdge]-moved)
			v.traversals = append(v.traversals, t)
		}
	}
	for i := range v.traversals {
		t := &v.traversals[i]
		was := t.front
		if t.front += moved; v.now.lane.Link == t.link {
			t.front = max(was, v.now.lane.Offset+v.now.position)
		}
		note := func(zone *network.Zone, place float64, enters bool) {
			if was <= place && place < t.front {
				m.events = append(m.events, zoneEvent{visit{v, t.movement}, zone, m.now - m.dt*(t.front-place)/(t.front-was), enters})
			}
		}
		for _, zone := range t.link.Zones() {
			note(zone, zone.From, true)
			note(zone, zone.To+v.Length, false)
		}
	}
	v.traversals = slices.DeleteFunc(v.traversals, func(t traversal) bool { return t.front > t.link.Length+v.Length })
}

// beginTraversal finds the link by which the vehicle has left an edge of its route, if that leads into a crossing.
func (v *vehicle) beginTraversal(edge int) (t traversal, found bool) {
	from, to := v.route.edges[edge], v.route.edges[edge+1]
	if from.To.Crossing == nil {
		return t, false
	}
	// In a long step a vehicle may pass a whole link, and have left its passage behind.
	t.movement = from.To.Crossing.MovementOf(v.route.edges[edge:], v.before.lane)
	if i := slices.IndexFunc(v.route.passages, func(p *passage) bool { return p.first <= edge && edge <= p.last }); i >= 0 {
		t.movement = v.route.passages[i].movement
	}
	for _, link := range from.LinksTo(to, nil) {
		if link == v.now.lane.Link {
			t.link = link
			break
		}
		if t.link == nil || link.From == v.before.lane {
			t.link = link
		}
	}
	return t, t.link != nil && t.movement != nil
}

// forget takes a vehicle that has gone off the road out of the zones.
func (m *measures) forget(v *vehicle) {
	for _, t := range v.traversals {
		for _, zone := range t.link.Zones() {
			m.occupancyOf(zone).remove(v)
		}
	}
	v.traversals, v.charged = nil, nil
}

func (m *measures) occupancyOf(zone *network.Zone) *occupancy {
	if m.zones[zone] == nil {
		m.zones[zone] = &occupancy{}
	}
	return m.zones[zone]
}

func (o *occupancy) remove(v *vehicle) {
	o.inside = slices.DeleteFunc(o.inside, func(other visit) bool { return other.vehicle == v })
}

func (m *measures) settleEncroachments() {
	slices.SortStableFunc(m.events, func(a, b zoneEvent) int { return cmp.Compare(a.at, b.at) })
	for _, e := range m.events {
		own := m.occupancyOf(e.zone)
		if !e.enters {
			own.remove(e.vehicle)
			own.left = append(slices.DeleteFunc(own.left, func(d departure) bool { return d.movement == e.movement }), departure{e.visit, e.at})
			continue
		}
		own.inside = append(own.inside, e.visit)
		facing := m.occupancyOf(e.zone.Facing)
		for _, other := range facing.inside {
			m.encroach(other, e.visit, 0)
		}
		for _, other := range facing.left {
			m.encroach(other.visit, e.visit, e.at-other.at)
		}
	}
	m.events = m.events[:0]
}

// encroach takes note that one vehicle has reached a place some seconds after another left it. It passes over pairs
// that may have green together: SUMO's drivers settle those by gap acceptance, under every control.
func (m *measures) encroach(first, second visit, gap float64) {
	a, b := first.vehicle, second.vehicle
	crossing := second.movement.Lane.Edge.To.Crossing
	if !m.measuring || a == b || crossing.Skipped != "" || !first.movement.Excludes(second.movement) {
		return
	}
	m.least = min(m.least, gap)
	if gap >= conflictTime || a.lastFoe == b || b.lastFoe == a {
		return
	}
	a.lastFoe, b.lastFoe = b, a
	m.count(crossing, func(t *junctionTally) *int { return &t.conflicts })
	m.mark(emu.Event{
		Kind: "conflict", Unsafe: true, Nodes: []emu.NodeID{a.ID, b.ID},
		Text: fmt.Sprintf("%s (%.0f m/s) reaches the path of %s (%.0f m/s) %.1f s behind it, at %s", b.Name, b.Speed, a.Name, a.Speed, gap, crossing.Name),
	})
}
