package linkstats

import (
	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/linkbudget"
)

// SightNamed returns the sight that has a name in results.
func SightNamed(name string) Sight {
	for _, sight := range Sights {
		if sight.String() == name {
			return sight
		}
	}
	return LOS
}

// Fates counts frames by what became of them.
type Fates [emu.LostChannel + 1]int64

// Offered returns their sum.
func (f *Fates) Offered() (sum int64) {
	for _, count := range f {
		sum += count
	}
	return sum
}

// A Replay is one link, watched through a window of time. Whatever comes in twos is for the direction from the first
// end to the second, and then for the reverse.
type Replay struct {
	Map *emu.Map
	// Vehicles, Ends and Budget are as they were at one instant.
	Vehicles []*emu.Vehicle
	Ends     [2]*emu.Vehicle
	Budget   linkbudget.Explanation

	Since, Until emu.Time
	// Slots cut the window into equal parts.
	Slots []Slot
	Fates [2]Fates
	// Interferers has the worst first.
	Interferers [2][]Collider
}

// A Slot is a short stretch of a link's time.
type Slot struct {
	// Present says that both ends were in the run at its middle. The distance, sight and mean power are of that instant.
	Present  bool
	Distance float64
	Sight    Sight
	// MeanDBm includes shadowing, but not fading.
	MeanDBm [2]float64
	Fates   [2]Fates
	// The powers of its frames lie from LeastDBm to MostDBm, if Measured is set.
	Measured          [2]bool
	LeastDBm, MostDBm [2]float64
}

// A Collider is a node that was the strongest other sender in some of a link's collisions.
type Collider struct {
	Name   string `json:"id"`
	Frames int64  `json:"frames"`
	// The rest is as it was at the first of those collisions. The powers are its own, without fading.
	Place           geom.Point `json:"-"`
	Distance        float64    `json:"distance_to_receiver_m"`
	AtReceiverDBm   float64    `json:"power_at_receiver_dbm"`
	AtSenderDBm     float64    `json:"power_at_sender_dbm"`
	SightToReceiver string     `json:"sight_to_receiver"`
	SightToSender   string     `json:"sight_to_sender"`
	// Hidden says that the link's sender can neither receive nor sense it, and so does not wait for it.
	Hidden bool `json:"hidden"`
	// Screens names the vehicles that stand between it and the link's sender.
	Screens []string `json:"vehicles_to_sender"`
}
