package highway

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
)

type deaf struct{}

func (deaf) Receive(emu.NodeID, []byte) {}

func advising(sim *emu.Sim, advise func(*emu.Node)) *emu.Sim {
	sim.Deploy(emu.Protocol{Name: "advice", NewAgent: func(node *emu.Node) emu.Agent {
		advise(node)
		return deaf{}
	}})
	return sim
}

// From 30 m/s, comfortable braking takes 10 s to reach 10 m/s, and 15 s to stop.
func TestADriverBrakesInComfortToAnAdvisedSpeed(t *testing.T) {
	for _, limit := range []float64{10, 0} {
		sim := advising(emu.NewSim(1, 30*time.Second), func(node *emu.Node) { node.AdviseSpeed(limit) })
		run(t, uniform(10000, 0.1), sim, func() {
			if got, want := sim.Named("1").Speed, max(limit, 30-2*sim.Now().Seconds()); math.Abs(got-want) > 0.01 {
				t.Fatalf("at %v the speed is %g m/s, want %g", sim.Now(), got, want)
			}
		})
	}
}

func TestADriverTakesAnAdvisedLaneIfThereIsOne(t *testing.T) {
	for side, want := range map[int]float64{1: 3.5, -1: 0} {
		s := uniform(100000, 0.01)
		s.Lanes = 3
		sim, start := advising(emu.NewSim(1, 10*time.Second), func(node *emu.Node) { node.AdviseLaneChange(side) }), 0.0
		run(t, s, sim, func() {
			if sim.Now() == 0 {
				start = sim.Named("1").Position.Y
			}
		})
		if v := sim.Named("1"); math.Abs(v.Position.Y-start-want) > 1e-9 || v.AdvisedLaneChange() != 0 {
			t.Errorf("advice %d: the car moved %g m to the left, want %g", side, v.Position.Y-start, want)
		}
	}
}

func TestAdviceToChangeLanesOnOneLaneGetsAWarning(t *testing.T) {
	sim, warned := emu.NewSim(1, time.Second), ""
	sim.Warn = func(message string) { warned += message }
	run(t, uniform(1000, 1), advising(sim, func(node *emu.Node) { node.AdviseLaneChange(1) }), nil)
	if !strings.Contains(warned, "lane change") {
		t.Errorf("the warning is %q", warned)
	}
}
