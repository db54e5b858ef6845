package sumo

import (
	"math"

	"github.com/vanemu/vanemu/mobility/internal/sumo/network"
	"github.com/vanemu/vanemu/mobility/internal/sumo/traci"
)

const (
	// noOrder is the speed that leaves a vehicle to SUMO.
	noOrder = -1
	// keepLane is the seconds for which a driver stays in an advised lane before SUMO may choose again.
	keepLane = 10
)

// orders are what SUMO is told about one vehicle.
type orders struct {
	// stopWithin is the distance in which the driver means to stop, where no signal says so. It is infinite otherwise.
	stopWithin   float64
	orderedSpeed float64
	// advisedLane is the one to which the driver is changing.
	advisedLane *network.Lane
}

// orderSpeed holds the vehicle to its protocol's advice, and to the speed from which it can stop in time.
func (v *vehicle) orderSpeed(client *traci.Client, dt float64) {
	// The speed v of the next step must leave room to brake at b: v·dt + v²/2b = distance.
	slowing := v.Braking * dt
	limit := min(v.AdvisedSpeed(), math.Sqrt(slowing*slowing+2*v.Braking*max(v.stopWithin, 0))-slowing)
	// An order is a target, not a limit, so it is given only while the vehicle could exceed it.
	if limit >= v.now.speed+v.acceleration*dt {
		limit = noOrder
	}
	if limit != v.orderedSpeed {
		v.orderedSpeed = limit
		client.SetSpeed(v.id, limit)
	}
}

func (v *vehicle) orderLaneChange(client *traci.Client, dt float64, leftHand bool) {
	toLeft, lane := v.AdvisedLaneChange(), v.now.lane
	if leftHand {
		// SUMO counts lanes from the kerb.
		toLeft = -toLeft
	}
	lanes, target := lane.Edge.Lanes, lane.Index+toLeft
	switch {
	case toLeft == 0:
		v.advisedLane = nil
	case lane == v.advisedLane:
		v.EndLaneChange()
		v.advisedLane = nil
		client.ChangeLane(v.id, lane.Index, keepLane)
	case lane.Link != nil:
	case target < 0 || target >= len(lanes) || !lanes[target].CarriesVehicles():
		v.EndLaneChange()
	default:
		// The order lapses unless it is renewed, so that the advice can be taken back.
		v.advisedLane = lanes[target]
		client.ChangeLane(v.id, target, dt)
	}
}
