package phy

import (
	"gonum.org/v1/gonum/interp"

	"github.com/vanemu/vanemu/emu/keys"
)

type nist struct{}

type lossTable struct {
	SINR []float64 `key:"sinr_db" min:"-6" max:"42" doc:"The SINRs of the table's points, in rising order, for frames at rate_mbps."`
	Loss []float64 `key:"loss" min:"0" max:"1" doc:"The share of frames lost at each. It is linear between the points, and level outside them."`
}

// ErrorModels returns the choices for a scenario's radio.errors table.
func ErrorModels() keys.Choice {
	return keys.Choice{Model: "nist", Options: []keys.Option{
		{Name: "nist", Doc: "NIST's bound on the bit error rate of each modulation and code, as in ns-3 and Veins.", Settings: &nist{}},
		{Name: "table", Doc: "Frame loss against SINR, as from a data sheet, for frames of any length.", Settings: &lossTable{}},
	}}
}

func (t *lossTable) Check() error {
	switch {
	case len(t.SINR) < 2:
		return keys.Errorf("sinr_db", "needs at least two points, such as sinr_db = [5, 10] with loss = [1, 0]")
	case len(t.Loss) != len(t.SINR):
		return keys.Errorf("loss", "needs one entry for each of the %d in sinr_db, not %d", len(t.SINR), len(t.Loss))
	}
	for i := 1; i < len(t.SINR); i++ {
		if t.SINR[i] <= t.SINR[i-1] {
			return keys.Errorf("sinr_db", "must rise, but %g comes after %g", t.SINR[i], t.SINR[i-1])
		}
		if t.Loss[i] > t.Loss[i-1] {
			return keys.Errorf("loss", "must not rise with the SINR, but %g comes after %g; is it the share delivered?", t.Loss[i], t.Loss[i-1])
		}
	}
	return nil
}

// DecoderFor returns the decoder of a rate under the chosen model. A table is for the rate usual, and is shifted for
// another by the difference in SNR that the NIST model gives.
func DecoderFor(errors keys.Choice, rate, usual Rate) *Decoder {
	decoder := NewDecoder(rate)
	t, chosen := errors.Chosen().(*lossTable)
	if !chosen {
		return decoder
	}
	var curve interp.PiecewiseLinear
	// Check has made sure of all that Fit could object to.
	_ = curve.Fit(t.SINR, t.Loss)
	shift := decoder.HalfwaySNR() - NewDecoder(usual).HalfwaySNR()
	return NewCurveDecoder(rate, func(sinrDB float64) float64 { return curve.Predict(sinrDB - shift) })
}

// MostlyArrivesAt reports whether the chosen model is a table by which most frames arrive at an SINR.
func MostlyArrivesAt(errors keys.Choice, rate Rate, sinrDB float64) bool {
	_, isTable := errors.Chosen().(*lossTable)
	return isTable && DecoderFor(errors, rate, rate).HalfwaySNR() < sinrDB
}
