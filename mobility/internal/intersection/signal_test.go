package intersection

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
)

// The IDM's best steady state is near 9.5 m/s: a gap of 13.4/√(1 - 0.219) = 15.16 m, so 3600 × 9.5/19.66 = 1740 an hour.
// Flows of 600 and 300 give y = 0.345 and 0.172, and with L = 10 s a cycle of 20/0.483 = 41.4 s.
func TestWebstersTimingByHand(t *testing.T) {
	for _, test := range []struct {
		flows []float64
		want  [2]float64
	}{
		{[]float64{600, 300, 100, 0}, [2]float64{20.9, 10.5}},
		{[]float64{2000, 1000, 0, 0}, [2]float64{50, 25}},
		{[]float64{10}, [2]float64{5.1, 5.1}},
		{[]float64{0}, [2]float64{5, 5}},
	} {
		s := plain(webster)
		s.Flow = test.flows
		for phase, green := range s.websterGreens() {
			near(t, "green", green.Seconds(), test.want[phase], 0.11)
		}
	}
}

// endsOfGreen returns when the east's greens end, in seconds.
func endsOfGreen(t *testing.T, s *settings) (ends []float64) {
	sim := emu.NewSim(1, 100*time.Second)
	if err := s.Check(); err != nil {
		t.Fatal(err)
	}
	j := newJunction(sim, s)
	sim.OnMove(j.step)
	signal, was := j.signal.(*actuatedSignal), true
	sim.Every(sim.Step, emu.PhaseObserve, func() {
		green := signal.phase == 0 && !signal.changing
		if was && !green {
			ends = append(ends, sim.Now().Seconds())
		}
		was = green
	})
	if err := sim.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	return ends
}

// A car is on the detector, 27.8 m before the line, from 18.7 to 19 s after it arrives; from 18.9 s if it brakes for a red.
func TestAnActuatedGreen(t *testing.T) {
	var stream []planned
	for i := range 40 {
		stream = append(stream, car("east", "straight", 2.5*float64(i)))
	}
	for name, test := range map[string]struct {
		arrivals []planned
		onDemand bool
		want     []float64
	}{
		"is shortest on an empty road":          {[]planned{car("east", "straight", 99)}, false, []float64{5, 25, 45}},
		"ends 3 s after a car":                  {[]planned{car("east", "straight", 5)}, false, []float64{5, 27, 47}},
		"is longest under a stream":             {stream, false, []float64{5, 70}},
		"on demand, rests until a car is there": {[]planned{car("north", "straight", 30)}, true, []float64{48.9}},
	} {
		s := plain(emu.Actuated, test.arrivals...)
		s.Signal.OnDemand = test.onDemand
		got := endsOfGreen(t, s)
		if !slices.EqualFunc(got[:min(len(got), 3)], test.want, func(a, b float64) bool { return a > b-0.15 && a < b+0.15 }) {
			t.Errorf("%s: it ends at %v, want %v", name, got, test.want)
		}
	}
}

func TestIdleKeysGetAWarning(t *testing.T) {
	for want, change := range map[string]func(*settings){
		"":                       func(s *settings) { s.Signal.MaxGap, s.Signal.AllRed = time.Second, 0 },
		"signal.green has no":    func(s *settings) { s.Signal.Green = []emu.Time{time.Minute} },
		"signal.all_red has no":  func(s *settings) { s.Control, s.Signal.AllRed = string(emu.AllWayStop), 0 },
		"signal.max_gap has no":  func(s *settings) { s.Control, s.Signal.MaxGap = string(webster), time.Second },
		"left_share has no":      func(s *settings) { s.Flow, s.LeftShare = []float64{0}, []float64{0.5} },
		"corner_setback_m has":   func(s *settings) { s.Buildings, s.Setback = false, 1 },
		"yellow_braking_mps2 ha": func(s *settings) { s.YellowBraking = 1 },
		"arrivals.0 has no":      func(s *settings) { s.Arrivals = []planned{car("east", "left", 2)} },
	} {
		s, sim, got := plain(emu.Actuated), emu.NewSim(1, time.Second), ""
		sim.Warn = func(message string) { got += message }
		change(s)
		if run(t, s, sim, nil); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("the warnings are %q, want %q", got, want)
		}
	}
}
