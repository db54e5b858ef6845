package phy

import (
	"math"
	"time"
)

const (
	// The table of hazards spans SINRs from 2^-2, at which every rate fails, to 2^14, long past where any does.
	hazardShift = 52 - 8
	firstHazard = (1023 - 2) << (52 - hazardShift)
	hazardSteps = 16 << (52 - hazardShift)

	// LeastAllowanceDB and NeedsPerDB lay out Needs, which spans every hazard that a draw can allow a bit.
	LeastAllowanceDB, NeedsPerDB = -150, 10
	mostAllowanceDB              = 15
)

// A Decoder is the error model of one rate as tables, which are right to within 0.01 dB of SINR.
//
// A frame survives with probability exp(-H), where the hazard H sums -ln(1 - BER) over its bits. So one draw decides a
// reception: a number E from the exponential distribution, which H must not pass. Knowing E tells also what SNR the
// frame would have needed, and so what is to blame for its loss.
type Decoder struct {
	Rate
	// perFrame is set if the hazards are those of a whole frame, whatever its length, and not of a nanosecond.
	perFrame bool
	hazards  [hazardSteps]float32
	Needs    Needs
}

// NewDecoder returns the tables of a rate under the NIST model.
func NewDecoder(rate Rate) *Decoder {
	d := &Decoder{Rate: rate}
	d.fill(rate.Hazard, rate.Bits(time.Nanosecond))
	return d
}

// NewCurveDecoder returns the tables of a receiver that loses a share of all frames, which must not rise with the SINR in dB.
func NewCurveDecoder(rate Rate, loss func(sinrDB float64) float64) *Decoder {
	// No draw bears this hazard for a whole frame.
	const certain = 40
	d := &Decoder{Rate: rate, perFrame: true}
	d.fill(func(sinr float64) float64 { return min(-math.Log1p(-loss(Decibels(sinr))), certain) }, 1)
	return d
}

func (d *Decoder) fill(hazardAt func(sinr float64) float64, scale float64) {
	const negligible = 1e-20
	sinrAt := func(i int) float64 {
		return math.Float64frombits(uint64(firstHazard+i)<<hazardShift | 1<<(hazardShift-1))
	}
	for i := range d.hazards {
		hazard := hazardAt(sinrAt(i))
		if hazard < negligible {
			break
		}
		d.hazards[i] = float32(hazard * scale)
	}
	i := len(d.hazards) - 1
	for j := range d.Needs {
		// A frame that is lost at any SINR is blamed on the receiver, and needs no more than the others.
		allowed := max(scale*Linear(LeastAllowanceDB+(float64(j)+0.5)/NeedsPerDB), float64(d.ErrorFloor()))
		for i > 0 && float64(d.hazards[i-1]) <= allowed {
			i--
		}
		d.Needs[j] = float32(Decibels((sinrAt(i-1) + sinrAt(i)) / 2))
	}
}

// ErrorFloor returns the hazard of a frame at the best SINR, which only a curve has.
func (d *Decoder) ErrorFloor() float32 { return d.hazards[hazardSteps-1] }

// Exposure returns what a payload's hazard is a multiple of: its bits or, under a curve, one frame.
func (d *Decoder) Exposure(payload time.Duration) float64 {
	if d.perFrame {
		return 1
	}
	return d.Bits(payload)
}

// HazardScale returns what turns a sum of HazardPerNs over a payload into the frame's hazard.
func (d *Decoder) HazardScale(payload time.Duration) float32 {
	if d.perFrame {
		return 1 / float32(payload)
	}
	return 1
}

// HalfwaySNR returns the SNR in dB at which half of all 300-byte messages arrive.
func (d *Decoder) HalfwaySNR() float64 {
	exposure := d.Exposure(d.Airtime(300+HeaderBytes) - Preamble)
	return float64(d.Needs.For(float32(Decibels(math.Ln2 / exposure))))
}

// HazardPerNs returns the hazard of the bits that go by in a nanosecond, from the table.
func (d *Decoder) HazardPerNs(sinr float64) float32 {
	// The step is clamped with masks, since the compiler would use branches, and they are hard to guess.
	step := int64(math.Float64bits(sinr)>>hazardShift) - firstHazard
	over := step&^(step>>63) - (hazardSteps - 1)
	return d.hazards[hazardSteps-1+over&(over>>63)]
}

// Needs is the inverse of the table of hazards.
type Needs [(mostAllowanceDB - LeastAllowanceDB) * NeedsPerDB]float32

// For returns the least SNR, in dB, at which the hazard of one unit of exposure is within an allowance, also in dB.
func (n *Needs) For(allowanceDB float32) float32 {
	return n[min(max(int((allowanceDB-LeastAllowanceDB)*NeedsPerDB), 0), len(n)-1)]
}
