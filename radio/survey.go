package radio

import (
	"errors"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/dot11p"
	"github.com/vanemu/vanemu/radio/internal/link"
)

// A Survey works out mean power, without fading or random shadowing, by the settings of an 802.11p channel.
// It leaves the channel as it is.
//
// Deprecated: this is wiring between vanemu's own packages. It keeps working, but Scenario.Explain does this for you.
type Survey struct {
	channel *dot11p.Channel
	probe   *link.Probe
}

// NewSurvey returns the survey of a scene: the channel's own run, or another with vehicles on a map.
// It fails for an abstract channel.
//
// Deprecated: this is wiring between vanemu's own packages. It keeps working, but Scenario.Explain does this for you.
func NewSurvey(channel emu.Channel, scene *emu.Sim) (*Survey, error) {
	packetLevel, ok := channel.(*dot11p.Channel)
	if !ok {
		return nil, errors.New(`an abstract channel has no signal power; only "802.11p" has`)
	}
	return &Survey{packetLevel, packetLevel.Budget.NewProbe(scene)}, nil
}

// SensitivityDBm returns the least power at which half of all 300-byte messages reach an ordinary car, if nothing interferes.
func (s *Survey) SensitivityDBm() float64 { return s.channel.HalfwayDBm(s.channel.Radio(nil)) }

// Coverage returns the power in dBm that reaches each place from a vehicle of the scene, at an isotropic antenna of a
// height. Under the sensitivity it gives only some value that is also under the sensitivity.
func (s *Survey) Coverage(from *emu.Vehicle, height float64) func(geom.Point) float64 {
	tx, least := s.channel.Radio(from), s.SensitivityDBm()
	return func(p geom.Point) float64 { return s.probe.Power(from, &tx, p, height, least) }
}
