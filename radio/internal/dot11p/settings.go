package dot11p

import (
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/ofdm"
	"github.com/vanemu/vanemu/radio/internal/dcc"
	"github.com/vanemu/vanemu/radio/internal/link"
	"github.com/vanemu/vanemu/radio/internal/phy"
	"github.com/vanemu/vanemu/radio/internal/tally"
)

type settings struct {
	Preset *string `key:"preset" oneof:"tr-37.885-urban tr-37.885-highway ns-3 veins first-release" default:"none" doc:"A set of defaults, which the other keys override."`
	Rate   float64 `key:"rate_mbps" doc:"Data rate: 3, 4.5, 6, 9, 12, 18, 24 or 27."`
	link.Settings
	CarrierSense  *float64       `key:"carrier_sense_dbm" min:"-130" max:"0" default:"-85" doc:"Summed power at which the medium counts as busy (CCA), even with no frame to lock on to."`
	PreambleSINR  float64        `key:"preamble_sinr_db" min:"-50" max:"30" doc:"Least SINR at which a receiver locks on to a frame."`
	Floor         float64        `key:"interference_floor_dbm" min:"-150" max:"0" doc:"Weaker signals are left out of interference and carrier sense. The sensitivity or the carrier-sense level takes its place if that is lower."`
	Errors        keys.Choice    `key:"errors" doc:"How a receiver's loss of frames depends on the SINR."`
	DCC           keys.Choice    `key:"dcc" doc:"Decentralized congestion control, by ETSI TS 102 687."`
	QueueFrames   int            `key:"queue_frames" min:"1" max:"100000" doc:"Most messages that wait in one access category of a node. A full queue drops the newest."`
	QueueLifetime emu.Time       `key:"queue_lifetime" above:"0s" max:"1h" doc:"How long a message may wait before it is dropped."`
	MaxAttempts   int            `key:"max_attempts" min:"1" max:"255" doc:"How often a unicast frame is tried before it is given up."`
	Links         tally.Settings `key:"links" doc:"Statistics for each link, and of asymmetry."`
}

// New returns the default settings.
func New() emu.Model {
	return &settings{
		Rate: 6, Settings: link.Defaults(), PreambleSINR: 4, Floor: -104, Errors: phy.ErrorModels(), DCC: dcc.Models(),
		QueueFrames: 500, QueueLifetime: 500 * time.Millisecond, MaxAttempts: 7, Links: tally.Defaults(),
	}
}

func (s *settings) Check() error {
	if _, exists := phy.RateOf(s.Rate); !exists {
		return keys.Errorf("rate_mbps", "must be %s, not %g", ofdm.Rates(), s.Rate)
	}
	return s.Settings.Check()
}

func (s *settings) Start(sim *emu.Sim) error {
	if s.CarrierSense == nil {
		s.CarrierSense = new(-85.0)
		if s.Preset != nil && *s.Preset == firstRelease {
			*s.CarrierSense = max(s.Sensitivity-3, -130)
		}
	}
	s.warnOfMaskedKeys(sim)
	sim.SetChannel(newChannel(s, sim))
	return nil
}

// warnOfMaskedKeys tells of figures, as from a data sheet, that the threshold for locking on overrules.
func (s *settings) warnOfMaskedKeys(sim *emu.Sim) {
	for _, receiver := range s.ChosenReceivers() {
		if _, lock := s.receiverLevels(receiver[0], receiver[1]); lock > receiver[0]+0.05 {
			sim.Warnf("radio: a sensitivity_dbm of %g does not make a receiver lock on under %.1f dBm, which is its noise plus preamble_sinr_db; "+
				"lower noise_figure_db or preamble_sinr_db too", receiver[0], lock)
		}
	}
	if rate, _ := phy.RateOf(s.Rate); phy.MostlyArrivesAt(s.Errors, rate, s.PreambleSINR) {
		sim.Warnf("radio.errors: the table delivers most frames at an SINR under %g dB, where no receiver locks on; lower preamble_sinr_db and sensitivity_dbm too", s.PreambleSINR)
	}
}

// thermalNoiseDBm is kTB at 290 K and 10 MHz.
const thermalNoiseDBm = -103.976

// receiverLevels returns a receiver's noise, and the least power at which it locks on when nothing interferes, in dBm.
func (s *settings) receiverLevels(sensitivity, noiseFigure float64) (noise, lock float64) {
	noise = thermalNoiseDBm + noiseFigure
	return noise, max(sensitivity, noise+s.PreambleSINR)
}
