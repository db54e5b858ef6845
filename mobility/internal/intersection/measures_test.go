package intersection

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
)

// The car from the north would be at its stopping place after 286 m / 13.89 m/s = 20.59 s, stands from 24.06 s,
// has green at 30 s and starts 1 s later. From rest the IDM loses (v0/a)·∫(1-u)/(1-u⁴)du = (v0/a)(π/8 + ln2/4) = 5.24 s.
func TestDelayOfOneCarByHand(t *testing.T) {
	r := run(t, plain(emu.FixedTime, car("east", "straight", 0.03), car("north", "straight", 0)), minutes(2), nil)
	near(t, "delay on green", *r.ByLeg["east"].MeanDelay, 0, 1e-6)
	near(t, "delay on red", *r.ByLeg["north"].MeanDelay, 31-20.59+5.24, 0.1)
	near(t, "longest delay", *r.MaxDelay, 31-20.59+5.24, 0.1)
	near(t, "95th percentile", *r.P95Delay, *r.MaxDelay, 0.05)
	near(t, "wait", *r.MaxWait, 31-24.06, 0.2)
	near(t, "stops", *r.Stops, 0.5, 0)
	near(t, "throughput", r.Throughput, 60, 1e-9)
	if r.ByLeg["west"].MeanDelay != nil || r.ByLeg["west"].MaxWait != nil {
		t.Errorf("an empty leg has measures: %+v", r.ByLeg["west"])
	}
}

// The paths cross 10.25 m past the east line and 6.75 m past the north one. With 2.5 m on each side, the first
// car is out of the way at 12.75 + 4.5 m, and the second is in it at 4.25 m.
func TestPostEncroachmentTimeByHand(t *testing.T) {
	r := run(t, plain(emu.VirtualLight, car("east", "straight", 0), car("north", "straight", 6)), showing(minutes(1), allGreen), nil)
	near(t, "post-encroachment time", *r.LeastGap, 6-(17.25-4.25)/13.89, 0.02)
}

// Outlines are seen only at each step, in which a car moves 14 cm, so they give a lower and an upper bound.
func TestConflictsMatchACountFromOutlines(t *testing.T) {
	sim := showing(minutes(10), allGreen)
	sim.Step = 10 * time.Millisecond
	s := plain(emu.VirtualLight)
	s.LegLength = 100
	surely, perhaps := map[[2]emu.NodeID]bool{}, map[[2]emu.NodeID]bool{}
	r := run(t, s, sim, func(v *emu.Vehicle) {
		if v.Position.Len() > 12 {
			return
		}
		for _, other := range sim.Vehicles() {
			pair, across := [2]emu.NodeID{other.ID, v.ID}, other.ID < v.ID && math.Abs(math.Cos(v.Heading-other.Heading)) < 0.5
			if across && inJunction(v, 0) && inJunction(other, 0) {
				surely[pair] = true
			}
			if across && inJunction(v, 0.07) && inJunction(other, 0.07) {
				perhaps[pair] = true
			}
		}
	})
	if r.Conflicts < max(len(surely), 10) || r.Conflicts > len(perhaps) {
		t.Errorf("%d conflicts, and %d to %d by the outlines", r.Conflicts, len(surely), len(perhaps))
	}
}

// The north never has green. Its cars arrive evenly over the 600 - 43 s that count, and one that arrives at t has
// lost at least 600 - t - 21 s by the end, so their mean is about 600 - 557/2 - 21 = 300 s, and a little more
// for those far back in the queue.
func TestStrandedVehiclesCountInTheDelay(t *testing.T) {
	var arrivals []planned
	for i := range 120 {
		arrivals = append(arrivals, car("north", "straight", 5*float64(i)), car("east", "straight", 5*float64(i)))
	}
	s := plain(emu.FixedTime, arrivals...)
	s.Signal.Green = []emu.Time{time.Hour}
	r := run(t, s, minutes(10), nil)
	north := r.ByLeg["north"]
	// 291.5 m of lane hold 45 cars of 4.5 m with gaps of 2 m.
	if north.Entered != 45 || north.Outside != 75 || north.Passed != 0 || north.Unfinished != 112 {
		t.Errorf("north: %+v", north)
	}
	near(t, "north's delay", *north.MeanDelay, 318, 8)
	near(t, "mean delay", *r.MeanDelay, 318.0/2, 5)
	near(t, "longest wait", *r.MaxWait, 600-24.1, 0.3)
}

func TestTheWarmupIsLeftOut(t *testing.T) {
	sim := minutes(3)
	sim.Warmup = 55 * time.Second
	r := run(t, plain(emu.FixedTime, car("north", "straight", 0), car("east", "straight", 60)), sim, nil)
	if r.Entered != 1 || r.Passed != 1 || r.Trips != 1 || *r.MaxWait != 0 {
		t.Errorf("%+v", r.flowResults)
	}
}

func TestTheLongestWaitIsNullIfAllArrivedInTheWarmup(t *testing.T) {
	sim := showing(minutes(2), func(string) emu.Light { return emu.Red })
	sim.Warmup = 10 * time.Second
	s := plain(emu.VirtualLight, slices.Repeat([]planned{car("east", "straight", 0)}, 10)...)
	s.LegLength = 35
	if r := run(t, s, sim, nil); r.Outside == 0 || r.MaxWait != nil {
		t.Errorf("%+v", r.flowResults)
	}
}
