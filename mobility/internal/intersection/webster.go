package intersection

import (
	"math"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/mobility/internal/intersection/layout"
)

// webster is the control of a fixed-time light whose greens follow from the flows.
const webster emu.Control = "webster"

// websterGreens times the light for least delay by Webster's formula. With y the greatest ratio of flow to saturation
// flow among a phase's legs, Y the sum of both, and L the time that a cycle loses to yellow and all-red,
//
//	cycle = (1.5·L + 5 s) / (1 - Y)        green = (cycle - L) · y/Y
//
// The greens are then scaled to fit max_green, and raised to min_green.
func (s *settings) websterGreens() (greens [2]emu.Time) {
	var ratios [2]float64
	for leg, road := range s.plan().Roads() {
		ratio := onLeg(s.Flow, leg) * s.carUnits(leg, road) / (float64(s.Lanes) * s.saturationFlow())
		ratios[phaseOf(road)] = max(ratios[phaseOf(road)], ratio)
	}
	sum, lost := ratios[0]+ratios[1], 2*(s.Signal.Yellow+s.Signal.AllRed).Seconds()
	if sum == 0 {
		return [2]emu.Time{s.Signal.MinGreen, s.Signal.MinGreen}
	}
	total := s.Signal.MaxGreen.Seconds() * sum / max(ratios[0], ratios[1])
	if sum < 1 {
		total = min(total, (1.5*lost+5)/(1-sum)-lost)
	}
	for phase, ratio := range ratios {
		greens[phase] = max(emu.Seconds(total*ratio/sum).Round(100*time.Millisecond), s.Signal.MinGreen)
	}
	return greens
}

// carUnits returns how many straight-going cars one of a leg's vehicles is worth, on average.
func (s *settings) carUnits(leg int, road layout.Leg) float64 {
	// A left turner waits for a gap in the oncoming traffic, and the lane waits behind it.
	const opposedTurn, freeTurn, truck = 4.0, 1.25, 2.0
	left, right := onLeg(s.LeftShare, leg), onLeg(s.RightShare, leg)
	turns := 1 + left*(opposedTurn-1) + right*(freeTurn-1)
	if s.Legs == 3 {
		turns = map[string]float64{"east": 1 + left*(opposedTurn-1), "west": 1 + right*(freeTurn-1), "south": freeTurn}[road.Name]
	}
	return turns * (1 + s.TruckShare*(truck-1))
}

// saturationFlow returns the cars an hour that one lane passes on green: the most of 3600·v/(gap + length) over the
// IDM's steady states, where gap = (s0 + v·T)/√(1 - (v/v0)⁴).
func (s *settings) saturationFlow() (most float64) {
	const samples = 100
	for i := 1.0; i < samples; i++ {
		share, d := i/samples, s.Driver
		speed := share * s.SpeedLimit
		gap := (d.Gap + speed*d.Headway.Seconds()) / math.Sqrt(1-math.Pow(share, 4))
		most = max(most, 3600*speed/(gap+d.Length))
	}
	return most
}
