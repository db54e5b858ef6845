package obstacles

import (
	"math"
	"slices"
)

// An Account says how a link's loss comes about.
type Account struct {
	// DirectBuildings and DirectVehicles are the direct path's losses in dB, whichever path is the better.
	DirectBuildings, DirectVehicles float64
	// Blockers are the vehicles that count on the direct path.
	Blockers []Blocker
	// Corner is the best path round a junction, if any.
	Corner *Corner
}

// A Blocker is a vehicle that weakens a link.
type Blocker struct {
	Slot int
	// At is its distance in metres from the sender.
	At float64
	// Major is set if the signal must bend round it, rather than pass close by.
	Major bool
}

// Explain gives the reasons for To.
func (f *Field) Explain(target Target) (a Account) {
	loss, l := f.To(target, math.Inf(1)), &f.path
	if f.buildings != nil {
		a.DirectBuildings, _ = f.direct(l)
	}
	if f.corners != nil && loss.Sight == BehindBuilding {
		if excess, corner := f.corners.round(l); corner != nil {
			a.Corner = new(*corner)
			a.Corner.Excess = excess
		}
	}
	if t := f.traffic; t != nil && (!f.opaque || loss.Sight != BehindBuilding) {
		t.counted = func(e edge, major bool) {
			if b := (Blocker{int(t.bodies[e.body].slot), e.at, major}); !slices.Contains(a.Blockers, b) {
				a.Blockers = append(a.Blockers, b)
			}
		}
		a.DirectVehicles, _ = t.over(l, l.budget)
		t.counted = nil
	}
	return a
}
