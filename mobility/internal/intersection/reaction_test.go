package intersection

import (
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
)

// mixed gives the east green, and the north a stop sign. The car from the north stands from 24.1 s, and pulls away at
// 25.1 s. The one from the east would be at its line so many seconds after that.
func mixed(t *testing.T, secondsAway, reaction float64) (results, map[string]float64) {
	sim := showing(minutes(1), func(name string) emu.Light { return map[string]emu.Light{"E1": emu.Green, "N1": emu.StopSign}[name] })
	start := 24.1 + max(1, reaction)
	s := plain(emu.VirtualLight, car("north", "straight", 0), car("east", "straight", start+secondsAway-20.66))
	s.Driver.Reaction = emu.Seconds(reaction)
	at, watch := entries(sim)
	return run(t, s, sim, watch), at
}

// The green car shows that it will not stop 48 m, or 3.5 s, from the line, which takes the reaction time to sink in.
// It can stop from 21 m, or 1.5 s, and the other needs 5.5 s to cross.
func TestAStartFromAStopSignMeetsAGreen(t *testing.T) {
	for _, test := range []struct {
		name                              string
		secondsAway, reaction             float64
		first                             string
		yields, aborts, starts, conflicts int
	}{
		{"seen in time, so the start waits", 2, 1, "E1", 0, 0, 0, 0},
		{"seen just after pulling away", 2.8, 1, "E1", 1, 1, 1, 0},
		{"too far to tell, so the green brakes", 5, 1, "N1", 1, 0, 1, 0},
		{"long gone", 8, 1, "N1", 0, 0, 0, 0},
		{"slow drivers see each other too late", 3, 2, "N1", 0, 1, 1, 1},
	} {
		r, at := mixed(t, test.secondsAway, test.reaction)
		first := "N1"
		if at["E1"] < at["N1"] {
			first = "E1"
		}
		if first != test.first || r.ForcedYields != test.yields || r.AbortedStarts != test.aborts || r.GreenStarts != test.starts ||
			r.Conflicts != test.conflicts || r.Passed != 2 {
			t.Errorf("%+v: entries %v; %d yields, %d aborts, %d starts, %d conflicts", test, at, r.ForcedYields, r.AbortedStarts, r.GreenStarts, r.Conflicts)
		}
	}
}

// Two who are shown green at once cannot know of each other's start until a reaction time has passed. By 1.6 s a car is
// 1.9 m on, which is over the line. Two who are still before it try again together, and one aborts a second time.
func TestTwoWhoStartAtOnceBothAbort(t *testing.T) {
	for reaction, conflicts := range map[time.Duration]int{500 * time.Millisecond: 0, 1500 * time.Millisecond: 1} {
		sim := minutes(1)
		sim.Deploy(emu.Protocol{Name: "lights", NewAgent: func(node *emu.Node) emu.Agent {
			node.Show(emu.Red)
			sim.At(30*time.Second, emu.PhaseObserve, func() { node.Show(emu.Green) })
			return silent{}
		}})
		s := plain(emu.VirtualLight, car("east", "straight", 0), car("north", "straight", 0))
		s.Driver.Reaction = reaction
		if r := run(t, s, sim, nil); r.AbortedStarts != 3-conflicts || r.Conflicts != conflicts || r.Passed != 2 || *r.LeastGap == 0 {
			t.Errorf("with %v to react: %+v", reaction, r)
		}
	}
}

// No driver may act on another's start before it can have seen it.
func TestNobodyBrakesBeforeTheReactionTime(t *testing.T) {
	for _, reaction := range []float64{0.5, 1} {
		sim := showing(minutes(1), func(name string) emu.Light { return map[string]emu.Light{"E1": emu.Green, "N1": emu.StopSign}[name] })
		s := plain(emu.VirtualLight, car("north", "straight", 0), car("east", "straight", 25.1+3.6-20.66))
		s.Driver.Reaction = emu.Seconds(reaction)
		var stood, moved, braked float64
		run(t, s, sim, func(v *emu.Vehicle) {
			switch now := sim.Now().Seconds(); {
			case v.Name == "N1" && v.Speed == 0:
				stood = now
			case v.Name == "N1" && stood > 0 && moved == 0:
				moved = now
			case v.Name == "E1" && v.Speed < 13.88 && braked == 0:
				braked = now
			}
		})
		near(t, "from the start to the braking", braked-moved, reaction+0.1, 0.01)
	}
}

func TestPhysicalControlsHaveNoConflicts(t *testing.T) {
	for seed := range uint64(8) {
		s := New().(*settings)
		s.Control = string([]emu.Control{emu.FixedTime, webster, emu.Actuated, emu.AllWayStop}[seed%4])
		s.Lanes, s.LegLength, s.LeftShare, s.TruckShare = 1+int(seed/4), 100, []float64{0.25}, 0.15
		if r := run(t, s, emu.NewSim(seed, 20*time.Minute), nil); r.Conflicts > 0 || r.Passed < 250 {
			t.Errorf("seed %d: %+v", seed, r)
		}
	}
}

func TestADriverKeepsToAnAdvisedSpeed(t *testing.T) {
	sim := minutes(1)
	sim.Deploy(emu.Protocol{Name: "advice", NewAgent: func(node *emu.Node) emu.Agent {
		node.AdviseSpeed(4)
		return silent{}
	}})
	run(t, plain(emu.FixedTime, car("east", "straight", 0)), sim, func(v *emu.Vehicle) {
		near(t, "speed", v.Speed, max(4, 13.89-2*sim.Now().Seconds()), 0.01)
	})
}

// Short greens, trucks and a long step make many left turns that end just as the cross street starts.
func TestALateLeftTurnDoesNotMeetTheNextGreen(t *testing.T) {
	s, sim := New().(*settings), emu.NewSim(1, 3*time.Hour)
	s.Control, s.LegLength, s.Flow, s.LeftShare, s.TruckShare = string(emu.Actuated), 120, []float64{220}, []float64{0.3}, 0.2
	sim.Step, s.Signal.AllRed = 500*time.Millisecond, time.Second
	if r := run(t, s, sim, nil); r.Conflicts > 0 || r.Unfinished > 10 {
		t.Errorf("%d conflicts, and %d trips unfinished", r.Conflicts, r.Unfinished)
	}
}
