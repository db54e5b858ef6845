package intersection

import (
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/mobility/internal/intersection/layout"
)

// Times that drivers keep, in seconds.
const (
	// fullStop is how long a driver stands at a stop sign, at least.
	fullStop = 1.0
	// courtesy is how long a driver gives one who has the right of way, but stands still at an empty junction,
	// beyond the time in which its start would have shown.
	courtesy = 1.0
	// A driver reaches the line followMargin after a crossing vehicle has left, and followMarginPerSpeed later for each m/s.
	followMargin, followMarginPerSpeed = 0.3, 0.05
	// turnMargin is the time that a driver leaves between clearing the junction and the next crossing vehicle.
	turnMargin = 1.0
	// A left turner who has stood through impatientAfter of green takes a gap that is only impatientShare as
	// long, for which oncoming traffic has to slow down.
	impatientAfter, impatientShare = 5.0, 0.65
	// lateTurn is how long after its green a left turner who waited at the line may still go.
	lateTurn = 6.0
)

func (j *junction) hasRightOfWay(v *vehicle) bool {
	switch v.light {
	case emu.StopSign:
		return j.hasStood(v, j.pause()) && j.hasTurn(v)
	case emu.Green:
		return v.going || !j.expectsLateTurn(v) && (v.route.Turn != layout.Left || j.gapInOncoming(v))
	}
	// On a road, this driver would have waited inside the junction, and must now leave it. On red it goes only
	// straight after the last of its own road's traffic, when the cross street expects it.
	inTime := v.light == emu.Yellow || j.now-j.busyAt[j.phaseOf(v.route)] < 1.5*j.dt
	return v.outward.waiting() && j.now < v.turnBy && inTime && j.gapInOncoming(v)
}

// expectsLateTurn reports whether a driver whose green has just begun sees a left turner on the cross street, and
// traffic has moved on that street so lately that the turner may be pulling away, unseen as yet.
func (j *junction) expectsLateTurn(v *vehicle) bool {
	crossStreet := 1 - j.phaseOf(v.route)
	if j.now-v.lightAt > lateTurn || j.now-j.busyAt[crossStreet] > j.lag+2*j.dt {
		return false
	}
	return slices.ContainsFunc(j.fronts, func(turner sighting) bool {
		return turner.waiting() && turner.route.Turn == layout.Left && j.phaseOf(turner.route) == crossStreet && v.inTheWayOf(turner)
	})
}

// idleSince returns when a driver last saw the junction in use, or its own light change.
func (j *junction) idleSince(v *vehicle) float64 { return max(j.busyAt[0], j.busyAt[1], v.lightAt) }

// pause is how long a driver stands at a stop sign. By then it has seen everybody who stopped before it.
func (j *junction) pause() float64 { return max(fullStop, j.lag) }

// pauseAfterAbort lets a driver see what the other makes of its stopping. Of two who stand over their lines,
// with no room to abort again, the later to stop lets the other go first.
func (j *junction) pauseAfterAbort(v *vehicle) float64 {
	if slices.ContainsFunc(j.fronts, func(other sighting) bool {
		return other.waiting() && other.place > 0 && v.inTheWayOf(other) && other.stoppedBefore(v.outward)
	}) {
		return j.pause() + j.lag + j.patience()
	}
	return j.pause() + j.lag
}

// patience is how long a driver waits at an empty junction for each one ahead of it in the order.
func (j *junction) patience() float64 { return j.pause() + j.lag + j.dt + courtesy }

func (j *junction) hasStood(v *vehicle, seconds float64) bool {
	const rounding = 1e-9
	return v.outward.waiting() && j.now-v.outward.stoppedAt >= seconds-rounding
}

// hasTurn reports whether everybody on a crossing path who stopped before the driver has gone, has let the chance
// go by, or has to wait anyway.
func (j *junction) hasTurn(v *vehicle) bool {
	ahead, idleSince := 0, j.idleSince(v)
	for _, other := range j.fronts {
		if other.waiting() && v.inTheWayOf(other) && other.stoppedBefore(v.outward) && !j.waitsForNewStart(other) {
			ahead, idleSince = ahead+1, max(idleSince, other.stoppedAt)
		}
	}
	return j.now-idleSince >= float64(ahead)*j.patience()
}

// stoppedBefore gives the order at an all-way stop. In a tie, the earlier leg goes first.
func (s sighting) stoppedBefore(other sighting) bool {
	return s.stoppedAt < other.stoppedAt || s.stoppedAt == other.stoppedAt && s.route.In < other.route.In
}

// waitsForNewStart reports whether a waiting vehicle is held by one that has just taken its turn, for long enough to
// see another go along with that one. In strict order of stopping, four full legs would settle into crossing one at a time.
func (j *junction) waitsForNewStart(waiter sighting) bool {
	const leastHold = 2.0
	return slices.ContainsFunc(j.fronts, func(other sighting) bool {
		return j.isComing(other) && other.stoppedBefore(waiter) && waiter.route.Crosses(other.route) &&
			other.place < other.route.Clear && j.clearsIn(other) > j.lag+leastHold
	})
}

// gapInOncoming reports whether a left turner would be out of the junction before oncoming traffic is in it.
func (j *junction) gapInOncoming(v *vehicle) bool {
	needed := v.clearsIn() + turnMargin
	if v.outward.waiting() && j.now-max(v.outward.stoppedAt, v.lightAt) >= impatientAfter {
		needed *= impatientShare
	}
	for _, lane := range j.seen {
		if len(lane) > 0 && v.route.Faces(lane[0].route) && !j.gapInLane(v, lane, needed) {
			return false
		}
	}
	return true
}

func (j *junction) gapInLane(v *vehicle, lane []sighting, needed float64) bool {
	for _, other := range lane {
		switch crosses := v.route.Crosses(other.route); {
		case other.place > 0:
		case crosses && other.waiting() && v.light == emu.Yellow:
			// It may have pulled away in the last of the green.
			return j.now-v.lightAt > j.lag+j.dt/2
		case j.isStopping(other) && (!crosses || v.light != emu.Green):
			return true
		case crosses && other.waiting():
			// It may have a red of its own, which only its standing still can tell.
			return v.outward.waiting() && j.now-max(j.idleSince(v), other.stoppedAt) >= j.patience()
		case crosses && (!j.isComing(other) || !j.leavesBefore(other, v)):
			return j.entersIn(other) > needed
		}
	}
	return true
}
