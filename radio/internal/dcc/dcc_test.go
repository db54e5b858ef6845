package dcc

import (
	"math"
	"testing"
	"time"
)

func controller(model string) Controller {
	models := Models()
	models.Model = model
	return models.Chosen().(Model).NewController()
}

func TestReactiveMovesOneStateAtATime(t *testing.T) {
	c := controller("reactive")
	for i, step := range []struct {
		cbr float64
		ms  time.Duration
	}{{0.29, 100}, {0.3, 200}, {0.9, 400}, {0.9, 500}, {0.59, 500}, {0.9, 1000}, {1, 1000}, {0, 500}, {0, 400}, {0.45, 400}} {
		if c.Measure(step.cbr); c.Interval(0) != step.ms*time.Millisecond {
			t.Fatalf("measurement %d: %v, want %d ms", i, c.Interval(0), step.ms)
		}
	}
}

// K stations with the duty cycle δ each load the channel to K·δ, so δ settles at 0.000816/(0.016 + 0.0012·K).
func TestAdaptiveSettles(t *testing.T) {
	const airtime = 496 * time.Microsecond
	for stations, wantMs := range map[float64]float64{5: 25, 50: 46.2, 100: 82.7, 300: 228.5, 5000: 826.7} {
		c := controller("adaptive")
		for range 3000 {
			c.Measure(min(1, stations*float64(airtime)/float64(c.Interval(airtime))))
		}
		if got := 1000 * c.Interval(airtime).Seconds(); math.Abs(got-wantMs) > 0.1 {
			t.Errorf("%g stations: %.1f ms, want %.1f", stations, got, wantMs)
		}
	}
}
