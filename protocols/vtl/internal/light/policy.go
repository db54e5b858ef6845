package light

import (
	"math"
	"slices"
)

// queueReach is how far from the line, in metres, a standing vehicle calls for a green: a truck's length and more.
const queueReach = 18

// A queue is what a leader knows of one phase's vehicles that have yet to enter, itself included.
type queue struct {
	length  int
	nearest float64
	// waited is the longest that any has stood at the line.
	waited Round
	// calling says that one needs a green within moments, and waiting that a cluster leader is near.
	calling, waiting bool
	// others and othersCalling hold the legs on which those are vehicles other than the leader.
	others, othersCalling Legs
}

func (m *Machine) queues() []queue {
	queues := slices.Grow(m.scratch[:0], len(m.junction.Phases))
	for _, phase := range m.junction.Phases {
		q := queue{nearest: math.Inf(1)}
		m.enqueue(&q, phase, neighbour{id: m.id, Position: m.self, waited: m.waited})
		for _, n := range m.known {
			m.enqueue(&q, phase, n)
		}
		queues = append(queues, q)
	}
	m.scratch = queues
	return queues
}

func (m *Machine) enqueue(q *queue, phase Legs, n neighbour) {
	if !phase.Has(n.Leg) || !n.approaching() {
		return
	}
	extension := m.config.Extension
	if m.silent.near&^phase != 0 {
		// A silent vehicle will pull out into the first gap, so no green is kept for one that is still far off.
		extension = 0
	}
	// One that is too close to stop goes on whatever its light.
	calling := n.AtLine || !n.Committed && n.Distance <= queueReach+n.Speed*extension
	q.length++
	q.nearest, q.waited = min(q.nearest, n.Distance), max(q.waited, n.waited)
	q.calling, q.waiting = q.calling || calling, q.waiting || m.near(n.Position)
	if n.id != m.id {
		q.others |= Only(n.Leg)
		if calling {
			q.othersCalling |= Only(n.Leg)
		}
	}
}

// greenIsOver ends a green that others wait for, after the control period or at a gap in its traffic.
func (m *Machine) greenIsOver(queues []queue) bool {
	plan := m.order.Plan
	if int(plan.Phase) >= len(queues) {
		return true
	}
	if m.config.Policy == Timetable {
		return plan.Phase != m.timetabled()
	}
	served := queues[plan.Phase]
	for i, q := range queues {
		switch {
		case i == int(plan.Phase):
		case (q.calling || m.silent.lasting&m.junction.Phases[i] != 0) && (!served.calling || m.now-plan.Since >= m.config.ControlPeriod):
			return true
		case !served.calling && q.nearest < served.nearest:
			return true
		}
	}
	return false
}

// legsToLease returns the legs of the lit phase on which somebody is known to want a green. While others queue,
// a vehicle that is still far off gets none, which lets the clearance run from the last one that needed it.
func (m *Machine) legsToLease(phase Legs, queues []queue) Legs {
	served := queues[m.order.Plan.Phase]
	for i, q := range queues {
		if q.length > 0 && m.junction.Phases[i] != phase {
			return served.othersCalling
		}
	}
	return served.others
}

// choosePhase returns the phase to serve next, or noPhase if nobody is coming.
func (m *Machine) choosePhase(queues []queue) uint8 {
	if m.config.Policy == Timetable {
		return m.timetabled()
	}
	best, bestClaim := uint8(noPhase), claim{}
	for i, q := range queues {
		if c := m.claim(i, q); q.length > 0 && (best == noPhase || slices.Compare(c[:], bestClaim[:]) > 0) {
			best, bestClaim = uint8(i), c
		}
	}
	return best
}

// A claim is a phase's case for going next: the first item that differs decides.
type claim [6]float64

func (m *Machine) claim(phase int, q queue) claim {
	if !q.calling {
		return claim{5: -q.nearest}
	}
	// The longest queue alone could starve a short one.
	overdue := 0.0
	if q.waited >= m.config.Patience/3 {
		overdue = float64(q.waited)
	}
	// Between equals, the leader holds the red.
	courtesy := q.waiting && !m.junction.Phases[phase].Has(m.self.Leg)
	return claim{1, float64(bit(phase != int(m.order.Plan.Last))), overdue, m.priority(phase, q), float64(bit(courtesy)), -q.nearest}
}

// priority is the policy's part of a claim.
func (m *Machine) priority(phase int, q queue) float64 {
	first, count := 0, len(m.junction.Phases)
	switch m.config.Policy {
	case BusiestFirst:
		return m.junction.Flows[phase]
	case OwnOrder:
		first = int(m.id) % count
	case FixedOrder:
		if last := int(m.order.Plan.Last); last < count {
			first = last + 1
		}
	default:
		return float64(q.length)
	}
	return -float64((phase - first + count) % count)
}

// timetabled returns the phase that may be given a lease in this round, or noPhase. Phase i has it for
// max(clearance, ControlPeriod·flow_i/max flow), and then comes the clearance: a lease, the yellow and the all-red time.
// As that depends on the clock and the map alone, leaders that cannot hear each other still agree.
func (m *Machine) timetabled() uint8 {
	c, highest := m.config, slices.Max(m.junction.Flows)
	clearance := c.Lease + c.Yellow + c.AllRed
	var greens [MaxLegs]Round
	var cycle Round
	for i, flow := range m.junction.Flows {
		greens[i] = clearance
		if flow > 0 {
			greens[i] = max(clearance, Round(float64(c.ControlPeriod)*flow/highest))
		}
		cycle += greens[i] + clearance
	}
	into := (m.now%cycle + cycle) % cycle
	for i := range m.junction.Flows {
		if into >= 0 && into < greens[i] {
			return uint8(i)
		}
		into -= greens[i] + clearance
	}
	return noPhase
}
