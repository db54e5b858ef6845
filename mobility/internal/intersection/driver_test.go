package intersection

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

// A car needs 20.66 s to the line, and the yellow starts at 25 s. Braking at 3 m/s² takes 32.2 m, or 2.3 s of road,
// and reacting takes 1 s more.
func TestTheDilemmaAtAYellow(t *testing.T) {
	for secondsAway, stops := range map[float64]bool{3: false, 3.6: true} {
		sim := minutes(2)
		at, watch := entries(sim)
		speed, hardest := 13.89, 0.0
		run(t, plain(emu.FixedTime, car("east", "straight", 25-20.66+secondsAway)), sim, func(v *emu.Vehicle) {
			watch(v)
			speed, hardest = v.Speed, max(hardest, (speed-v.Speed)/0.1)
		})
		if stopped := at["E1"] > 60; stopped != stops || hardest > 3.001 {
			t.Errorf("%g s from the line at the yellow: enters at %g s, braking at up to %.2f m/s²", secondsAway, at["E1"], hardest)
		}
	}
}

func TestALeftTurnGivesWay(t *testing.T) {
	for behind, waits := range map[float64]bool{3: true, 12: false} {
		sim := showing(minutes(2), allGreen)
		at, watch := entries(sim)
		r := run(t, plain(emu.VirtualLight, car("east", "left", 0), car("west", "straight", behind)), sim, watch)
		if at["E1"] > at["W1"] != waits || r.Conflicts > 0 {
			t.Errorf("oncoming %g s behind: entries %v, %d conflicts", behind, at, r.Conflicts)
		}
		near(t, "the oncoming car's delay", *r.ByLeg["west"].MeanDelay, 0, 1e-6)
	}
}

// The oncoming cars leave gaps of 5 s. The driver lets the first go by, and takes the second.
func TestALeftTurnerGrowsImpatient(t *testing.T) {
	sim := showing(minutes(2), allGreen)
	at, watch := entries(sim)
	arrivals := []planned{car("east", "left", 0)}
	for i := range 5 {
		arrivals = append(arrivals, car("west", "straight", 2+6.5*float64(i)))
	}
	if r := run(t, plain(emu.VirtualLight, arrivals...), sim, watch); at["E1"] < at["W2"] || at["E1"] > at["W3"] || r.Conflicts > 0 {
		t.Errorf("entries %v, %d conflicts", at, r.Conflicts)
	}
}

func TestALeftTurnEndsAtTheYellowIfThereIsNoGap(t *testing.T) {
	arrivals := []planned{car("east", "left", 0)}
	for i := range 20 {
		arrivals = append(arrivals, car("west", "straight", 2.5*float64(i)))
	}
	s, sim := plain(emu.FixedTime, arrivals...), minutes(1)
	s.Signal.Green = []emu.Time{40 * time.Second}
	at, watch := entries(sim)
	if r := run(t, s, sim, watch); at["E1"] < 40 || at["E1"] > 46 || r.Conflicts > 0 {
		t.Errorf("enters at %g s with %d conflicts; the green ends at 40 s", at["E1"], r.Conflicts)
	}
}

func TestALeftTurnerDoesNotWaitForEverForOneWhoHasRed(t *testing.T) {
	sim := showing(minutes(2), func(name string) emu.Light { return map[string]emu.Light{"E1": emu.Green, "W1": emu.Red}[name] })
	r := run(t, plain(emu.VirtualLight, car("east", "left", 0), car("west", "straight", 0)), sim, nil)
	if r.ByLeg["east"].Passed != 1 || r.ByLeg["west"].Passed != 0 {
		t.Errorf("passed: %+v", r.ByLeg)
	}
}

func TestAnAllWayStopGoesInOrderOfStopping(t *testing.T) {
	sim := minutes(2)
	at, watch := entries(sim)
	r := run(t, plain(emu.AllWayStop, car("north", "straight", 0), car("west", "left", 0.5), car("east", "straight", 1)), sim, watch)
	if at["N1"] >= at["W1"] || at["W1"] >= at["E1"] || *r.Stops != 1 || r.Conflicts > 0 {
		t.Errorf("entries %v, %g stops a vehicle, %d conflicts", at, *r.Stops, r.Conflicts)
	}
}

// A car takes 5.5 s from its stopping place to the far side, and 1.15 s of that to the line. The next reaches its line
// 0.3 s after that, so pairs make 2 × 3600 / (5.5 - 1.15 + 0.3) = 1550 an hour.
func TestAFullAllWayStopCrossesInPairs(t *testing.T) {
	for seed := range uint64(6) {
		s, sim := plain(emu.AllWayStop), emu.NewSim(seed, 8*time.Minute)
		s.Flow, s.LegLength, sim.Warmup = []float64{1000}, 60, 2*time.Minute
		near(t, "throughput", run(t, s, sim, nil).Throughput, 1550, 40)
	}
}

func TestWithoutAProtocolAVirtualLightIsAnAllWayStop(t *testing.T) {
	sim := minutes(5)
	var warnings []string
	sim.Warn = func(message string) { warnings = append(warnings, message) }
	got, want := run(t, plain(emu.VirtualLight), sim, nil), run(t, plain(emu.AllWayStop), minutes(5), nil)
	if *got.MeanDelay != *want.MeanDelay || len(warnings) != 1 || !strings.Contains(warnings[0], "[protocols.vtl]") {
		t.Errorf("delay %g s against %g s; warnings %q", *got.MeanDelay, *want.MeanDelay, warnings)
	}
}

// Whatever the keys' bounds allow, and with every light green too, no two vehicles overlap outside the junction,
// none rolls back, and traffic keeps moving.
func TestExtremeSettings(t *testing.T) {
	for seed := range uint64(36) {
		random := rand.New(rand.NewPCG(seed, 0))
		pick := func(options ...float64) float64 { return options[random.IntN(len(options))] }
		s := plain([]emu.Control{emu.VirtualLight, emu.FixedTime, emu.AllWayStop, emu.Actuated, webster}[seed%5])
		s.Driver.Reaction, s.Signal.OnDemand = emu.Seconds(pick(0, 1, 5)), seed%2 == 0
		s.Legs, s.Lanes, s.SpeedLimit = int(pick(3, 4)), int(pick(1, 2, 6)), pick(1, 14, 50)
		s.LegLength, s.Flow = s.plan().StopLine()+pick(shortestApproach, 100), []float64{pick(300, 20000)}
		s.LeftShare, s.RightShare, s.TruckShare = []float64{pick(0, 0.5)}, []float64{pick(0, 0.5)}, pick(0, 0.5)
		s.Driver.Acceleration, s.Driver.Braking, s.Driver.Gap = pick(0.5, 1.5, 10), pick(0.5, 2, 9), pick(0.5, 2, 20)
		s.Driver.Headway, s.Driver.Length, s.Driver.SpeedSpread = emu.Seconds(pick(0.3, 1.2, 10)), pick(1, 4.5, 12), 0.3
		sim := showing(emu.NewSim(seed, 4*time.Minute), allGreen)
		sim.Step = emu.Seconds(pick(0.1, 0.5, 1))
		line := s.plan().StopLine()
		outside := func(v *emu.Vehicle) bool {
			return max(math.Abs(v.Position.X), math.Abs(v.Position.Y))-v.Length/2 >= line
		}
		var found []*emu.Vehicle
		r := run(t, s, sim, func(v *emu.Vehicle) {
			if !(v.Speed >= 0) || math.IsNaN(v.Position.Len()) {
				t.Fatalf("seed %d: %s is at %+v", seed, v.Name, v.Pose)
			}
			if sim.Now()%time.Second != 0 || !outside(v) {
				return
			}
			found = sim.Near(v.Position, 12, found[:0])
			for _, other := range found {
				way, forward := other.Position.Sub(v.Position), geom.Unit(v.Heading)
				if other != v && outside(other) && math.Abs(way.Cross(forward)) < 1 && way.Len() < (v.Length+other.Length)/2 {
					t.Fatalf("seed %d: at %v %s and %s overlap in a lane", seed, sim.Now(), v.Name, other.Name)
				}
			}
		})
		if r.Passed == 0 {
			t.Errorf("seed %d: nobody passes, with %+v", seed, *s)
		}
	}
}

func BenchmarkAnHourAtAFixedLight(b *testing.B) {
	for b.Loop() {
		run(b, plain(emu.FixedTime), minutes(60), nil)
	}
}
