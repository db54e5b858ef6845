package sumo

import (
	"testing"

	"github.com/vanemu/vanemu/mobility/internal/sumo/network"
)

func TestACarInTheWrongLaneDoesNotHoldUpTheOneBesideIt(t *testing.T) {
	edge := &network.Edge{}
	through, turning := &network.Lane{Edge: edge}, &network.Lane{Edge: edge}
	turn := &network.Movement{Lane: turning}
	standingIn := func(lane *network.Lane, distance float64) arrival {
		return arrival{&vehicle{now: state{lane: lane}}, &passage{movement: turn, intent: intent{going: true}}, distance}
	}
	stray, beside, behind := standingIn(through, 1), standingIn(turning, 2), standingIn(turning, 9)
	s := scene{arrivals: []arrival{stray, beside, behind}}
	if s.aheadOf(1) != nil || s.aheadOf(2) != &beside.intent {
		t.Error("the queue is not that of the turn lane alone")
	}
	if stray.underWay() || !beside.underWay() {
		t.Errorf("under way: %v in the wrong lane, %v in the right one", stray.underWay(), beside.underWay())
	}
}
