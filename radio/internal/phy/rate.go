// Package phy holds the arithmetic of the 802.11p physical layer at 10 MHz: rates and airtime, the NIST error
// model, and Nakagami fading. The inner loops read the last two from tables.
package phy

import (
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/ofdm"
)

const (
	symbol = 8 * time.Microsecond
	// Preamble is the time before a frame's payload: the training symbols and the SIGNAL field.
	Preamble = 32*time.Microsecond + Signal
	// Signal is the time of the SIGNAL field, which goes at the lowest rate.
	Signal = symbol
	// HeaderBytes is what a message grows by: the QoS MAC header, LLC/SNAP and the check sequence.
	HeaderBytes = 26 + 8 + 4
)

// A Rate is one modulation and code.
type Rate struct {
	Mbps       float64
	modulation modulation
	code       *code
	mandatory  bool
}

// Rates lists the eight rates, slowest first.
var Rates = func() (rates [len(ofdm.Modes)]Rate) {
	modulations := map[int]modulation{1: bpsk, 2: qpsk, 4: qam16, 6: qam64}
	codes := map[int]*code{1: &half, 2: &twoThirds, 3: &threeQuarters}
	for i, mode := range ofdm.Modes {
		rates[i] = Rate{mode.Mbps, modulations[mode.BitsPerSubcarrier], codes[mode.DataBits], mode.Mandatory}
	}
	return rates
}()

// RateOf returns the rate of so many Mb/s, if there is one.
func RateOf(mbps float64) (Rate, bool) {
	for _, r := range Rates {
		if r.Mbps == mbps {
			return r, true
		}
	}
	return Rate{}, false
}

// ForAck returns the rate at which a frame of this rate is acknowledged: the fastest mandatory one not above it.
func (r Rate) ForAck() Rate {
	answer := Rates[0]
	for _, other := range Rates {
		if other.mandatory && other.Mbps <= r.Mbps {
			answer = other
		}
	}
	return answer
}

// Airtime returns how long a MAC frame of so many bytes, check sequence included, is on the air.
func (r Rate) Airtime(bytes int) emu.Time {
	const serviceBits, tailBits = 16, 6
	perSymbol := int(r.Mbps * float64(symbol/time.Microsecond))
	return Preamble + symbol*emu.Time((serviceBits+8*bytes+tailBits+perSymbol-1)/perSymbol)
}

// Bits returns how many data bits go by in a span of time.
func (r Rate) Bits(span emu.Time) float64 { return float64(span) * (r.Mbps * 1e-3) }
