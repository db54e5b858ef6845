package sumo

import (
	"fmt"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/mobility/internal/sumo/network"
	"github.com/vanemu/vanemu/mobility/internal/sumo/traci"
)

// A junction is charged with the time lost from delayBefore metres before its stop line to delayAfter metres past it.
const delayBefore, delayAfter = 200, 30

// A junctionTally is what happened at one crossing after the warm-up.
type junctionTally struct {
	vehicles                                       int
	timeLoss                                       float64
	conflicts, collisions, teleports, forcedYields int
}

func (t junctionTally) meanDelay() *float64 { return emu.Ratio(t.timeLoss, float64(t.vehicles)) }

// measures watch the truth. No driver reads them.
type measures struct {
	sim *emu.Sim
	// now is the end of SUMO's present step, which lasted dt.
	now, dt   float64
	measuring bool

	// junctions are by the crossing's index, and total also counts what happened elsewhere.
	junctions []junctionTally
	total     junctionTally
	// colliding lists the collisions that go on.
	colliding           []traci.Collision
	collisionsElsewhere []geom.Point
	bicycles            map[string]bool
	encroachments
	trips    trips
	warnings string
}

// observed is what the measures keep for each vehicle.
type observed struct {
	// charged is the passage that its time loss last went to, and counted whether that has counted it.
	charged *passage
	counted bool
	// nextEdge indexes the first edge of its route whose end it has not passed.
	nextEdge   int
	traversals []traversal
	// lastFoe is the vehicle of its last conflict, which may span several zones.
	lastFoe *vehicle
}

func newMeasures(sim *emu.Sim, crossings []*network.Crossing) *measures {
	return &measures{
		sim: sim, junctions: make([]junctionTally, len(crossings)), bicycles: map[string]bool{},
		encroachments: encroachments{zones: map[*network.Zone]*occupancy{}, least: math.Inf(1)},
	}
}

func (o *observed) changeRoute(r *route, lane *network.Lane) {
	o.nextEdge = r.nextEnd(lane)
	if o.charged != nil && len(r.passages) > 0 && r.passages[0].crossing == o.charged.crossing {
		o.charged = r.passages[0]
	} else {
		o.charged = nil
	}
}

func (m *measures) beginStep(at emu.Time, dt float64) {
	m.now, m.dt, m.measuring = at.Seconds(), dt, at >= m.sim.Warmup
}

func (m *measures) watch(v *vehicle) {
	if v.route == nil || !v.driving() {
		m.forget(v)
		return
	}
	m.charge(v)
	m.follow(v)
}

func (m *measures) charge(v *vehicle) {
	r := v.route
	var next *passage
	if i := slices.IndexFunc(r.passages, func(p *passage) bool { return r.place <= p.exit }); i >= 0 {
		next = r.passages[i]
	}
	// Between two near crossings, the first half of the road belongs to the first.
	if p := v.charged; p == nil || p != next && (r.place > p.exit+delayAfter || next != nil && r.place > (p.exit+next.line)/2) {
		if v.charged, v.counted = next, false; next == nil || next.line-r.place > delayBefore {
			v.charged = nil
		}
	}
	if v.charged == nil || !m.measuring || v.before.lane == nil {
		return
	}
	tally := &m.junctions[v.charged.crossing.Index]
	if tally.timeLoss += v.now.timeLoss - v.before.timeLoss; !v.counted {
		tally.vehicles, v.counted = tally.vehicles+1, true
	}
}

// count adds to the total and, if there is one, to a crossing.
func (m *measures) count(crossing *network.Crossing, field func(*junctionTally) *int) {
	if !m.measuring {
		return
	}
	if *field(&m.total)++; crossing != nil {
		*field(&m.junctions[crossing.Index])++
	}
}

func (m *measures) forcedYield(crossing *network.Crossing) {
	m.count(crossing, func(t *junctionTally) *int { return &t.forcedYields })
}

func (m *measures) endStep(n *news, vehicles, persons map[string]*vehicle, net *network.Network) {
	m.settleEncroachments()
	m.countIncidents(n, vehicles, persons, net)
}

// countIncidents counts the teleports and the collisions that began in SUMO's last step.
func (m *measures) countIncidents(n *news, vehicles, persons map[string]*vehicle, net *network.Network) {
	nodes := func(involved ...*vehicle) (found []emu.NodeID) {
		for _, v := range involved {
			if v != nil && v.ID != emu.NoNode {
				found = append(found, v.ID)
			}
		}
		return found
	}
	for _, id := range n.teleported {
		m.count(nil, func(t *junctionTally) *int { return &t.teleports })
		m.mark(emu.Event{Kind: "teleport", Nodes: nodes(vehicles[id]), Text: "SUMO lifts " + id + " off the road, to set it down further on"})
	}
	for _, c := range n.collisions {
		if slices.ContainsFunc(m.colliding, func(old traci.Collision) bool { return old.Collider == c.Collider && old.Victim == c.Victim }) {
			continue
		}
		var crossing *network.Crossing
		if lane := net.Lanes[c.Lane]; lane != nil {
			crossing = lane.Crossing()
		}
		victim := vehicles[c.Victim]
		if victim == nil || c.HitsPerson() {
			victim = persons[c.Victim]
		}
		if v := vehicles[c.Collider]; v != nil && crossing == nil && m.measuring {
			m.collisionsElsewhere = append(m.collisionsElsewhere, v.now.front)
		}
		m.count(crossing, func(t *junctionTally) *int { return &t.collisions })
		m.mark(emu.Event{
			Kind: "collision", Unsafe: true, Nodes: nodes(vehicles[c.Collider], victim),
			Text: fmt.Sprintf("SUMO finds that %s has run into %s on the lane %s", c.Collider, c.Victim, c.Lane),
		})
	}
	m.colliding = n.collisions
}

func (m *measures) mark(e emu.Event) {
	if e.Source = "traffic"; m.measuring {
		m.sim.Mark(e)
	}
}
