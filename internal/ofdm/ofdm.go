// Package ofdm lists the data rates of 802.11p in a 10 MHz channel, for the kernel that checks a protocol's choice and
// for the radio that sends at it.
package ofdm

import (
	"slices"
	"strconv"
	"strings"
)

// A Mode is one modulation and code. It carries 48·BitsPerSubcarrier·k/(k+1) data bits in each symbol of 8 µs,
// where k is DataBits.
type Mode struct {
	Mbps float64
	// BitsPerSubcarrier is 1 for BPSK, 2 for QPSK, 4 for 16-QAM and 6 for 64-QAM.
	BitsPerSubcarrier int
	// DataBits is the k of the code's rate, k/(k+1).
	DataBits int
	// Mandatory marks a mode that every station has, and so may use for an acknowledgement.
	Mandatory bool
}

// Modes lists the eight, slowest first.
var Modes = [...]Mode{
	{3, 1, 1, true}, {4.5, 1, 3, false},
	{6, 2, 1, true}, {9, 2, 3, false},
	{12, 4, 1, true}, {18, 4, 3, false},
	{24, 6, 2, false}, {27, 6, 3, false},
}

// HasRate reports whether some mode has this rate.
func HasRate(mbps float64) bool {
	return slices.ContainsFunc(Modes[:], func(m Mode) bool { return m.Mbps == mbps })
}

// Rates lists the rates for a message, as in "3, 4.5 or 6".
func Rates() string {
	var rates []string
	for _, m := range Modes {
		rates = append(rates, strconv.FormatFloat(m.Mbps, 'g', -1, 64))
	}
	last := len(rates) - 1
	return strings.Join(rates[:last], ", ") + " or " + rates[last]
}
