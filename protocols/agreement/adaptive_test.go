package agreement_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/vanemu/vanemu/scenarios"
)

const oneOfThree = "mobility.count=3 .problem=one-of-n .correction=1 "

// The thesis puts the change from optimistic to pessimistic at a loss of 0.24, where nodes that pick alone fall out.
func TestAdaptiveDoesAsWellAsTheBestFixedCriterion(t *testing.T) {
	for _, loss := range []float64{0.05, 0.24, 0.6} {
		settings, best := fmt.Sprint(oneOfThree, "radio.loss=", loss), 1.0
		for _, criterion := range []string{"optimistic", "moderately-pessimistic", "pessimistic"} {
			best = min(best, number(t, resultOf(t, exact, settings+" .criterion="+criterion), "disagreement"))
		}
		result := resultOf(t, run, settings+" duration=20m .criterion=adaptive")
		if got := number(t, result, "disagreement"); got > best+0.02 || math.Abs(number(t, result, "adaptive.estimated_loss")-loss) > 0.01 {
			t.Errorf("at a loss of %v the best is %.3f, and adaptive gives\n%v", loss, best, result)
		}
	}
	alone := resultOf(t, run, oneOfThree+"radio.loss=0.24 .criterion=adaptive .adaptive.share=false")
	if number(t, alone, "adaptive.mixed") < 0.3 {
		t.Errorf("nodes that keep their picks to themselves:\n%v", alone)
	}
}

// Optimists agree most often at any loss, so they win once an abort is as bad as a disagreement.
func TestAnAbortCostKeepsAdaptiveNodesOptimistic(t *testing.T) {
	result := resultOf(t, run, oneOfThree+"duration=2m radio.loss=0.4 .criterion=adaptive .adaptive.abort_cost=1")
	if number(t, result, "adaptive.optimistic") < 0.98 {
		t.Errorf("got\n%v", result)
	}
}

// Sending is uniform from the guard g to 80 ms. With node 1 ahead by d, its frames come early with chance
// (d-g)/(80-g), and the other's late with chance (d-20)/(80-g). In one round, 1-of-2 agrees if both are in time.
func TestClockOffsetsBreakRoundsAsWorkedByHand(t *testing.T) {
	for _, c := range []struct{ offset, guard, early, late float64 }{
		{10, 0, 10.0 / 80, 0}, {40, 0, 40.0 / 80, 20.0 / 80}, {19, 20, 0, 0}, {-50, 20, 30.0 / 60, 30.0 / 60}, {350, 0, 1, 1},
	} {
		result := resultOf(t, run, fmt.Sprintf("duration=5m mobility.count=2 radio.loss=0 radio.delay=1us .problem=one-of-n .correction=1 .rounds=1 "+
			"clocks.by_name.1.offset=%vms clocks.guard=%vms", c.offset, c.guard))
		if math.Abs(number(t, result, "agree")-(1-c.early)*(1-c.late)) > 0.03 || math.Abs(number(t, result, "out_of_round")-(c.early+c.late)/2) > 0.03 ||
			number(t, result, "instances") < 2990 {
			t.Errorf("%+v:\n%v", c, result)
		}
	}
}

func TestKeysWithoutEffectAreNamed(t *testing.T) {
	for settings, want := range map[string]string{
		"":                  "",
		".problem=one-of-n": "correction has no effect in one-of-n",
		".problem=group-formation .criterion=adaptive": "criterion has no effect in group-formation",
		".variant=prose":       "variant has no effect",
		".sensor_range_m=10":   "sensor_range_m has no effect",
		".adaptive.window=5":   "adaptive has no effect",
		".centre_m=[0,0]":      "centre_m has no effect",
		".analysis=partitions": "analysis has no effect on a run",
	} {
		got := ""
		_, err := try(t, run, scenarios.Options{Warn: func(message string) { got += message }}, "duration=1s "+settings)
		if err != nil || !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, %v", settings, got, err)
		}
	}
}
