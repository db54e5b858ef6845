package ofdm

import "testing"

func TestEachRateFollowsFromItsModulationAndCode(t *testing.T) {
	const subcarriers, symbolMicroseconds = 48, 8
	for _, m := range Modes {
		bits := subcarriers * m.BitsPerSubcarrier * m.DataBits / (m.DataBits + 1)
		if want := float64(bits) / symbolMicroseconds; m.Mbps != want || !HasRate(want) {
			t.Errorf("%+v carries %g Mb/s", m, want)
		}
	}
	if got := Rates(); got != "3, 4.5, 6, 9, 12, 18, 24 or 27" || HasRate(54) {
		t.Errorf("the rates are %s, and must be those of a 10 MHz channel", got)
	}
}
