// Package shadowing gives log-normal shadowing: a random loss or gain that depends on where a link's two ends are,
// and stands for what the map does not show.
package shadowing

import (
	"cmp"

	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/radio/internal/kernel"
)

type none struct{}

type decorrelation struct {
	Decorrelation float64 `key:"decorrelation_m" min:"0.1" max:"100000" doc:"How far one end of a link moves for the correlation to fall to 1/e."`
}

type logNormal struct {
	Sigma float64 `key:"sigma_db" min:"0" max:"30" doc:"Standard deviation."`
	decorrelation
}

type bySight struct {
	Sigma         *float64 `key:"sigma_db" min:"0" max:"30" default:"3" doc:"Standard deviation with a line of sight."`
	VehicleSigma  *float64 `key:"nlos_vehicle_sigma_db" min:"0" max:"30" default:"sigma_db if that is given, else 5" doc:"Standard deviation behind a vehicle."`
	BuildingSigma *float64 `key:"nlos_building_sigma_db" min:"0" max:"30" default:"sigma_db if that is given, else 4" doc:"Standard deviation behind a building."`
	decorrelation
}

// Models returns the choices for a scenario's radio.shadowing table.
func Models() keys.Choice {
	return keys.Choice{Model: "by-sight", Options: []keys.Option{
		{Name: "by-sight", Doc: "As log-normal, with a deviation that depends on what stands between the antennas.", Settings: &bySight{decorrelation: decorrelation{10}}},
		{Name: "log-normal", Doc: "Normal in dB, the same both ways, and fixed for as long as both ends stand still.", Settings: &logNormal{3, decorrelation{10}}},
		{Name: "none", Doc: "No random shadowing.", Settings: &none{}},
	}}
}

// Sigmas are the standard deviations in dB with a line of sight, behind a vehicle, and behind a building.
type Sigmas struct{ LOS, Vehicle, Building float64 }

// sigmas also writes the defaults into the settings, so that a stored scenario spells them out.
// They are those of 3GPP TR 37.885, where a blocking vehicle adds 4 dB to the 3 dB of the line of sight: √(3² + 4²) = 5.
func (s *bySight) sigmas() Sigmas {
	defaults := Sigmas{3, 5, 4}
	if s.Sigma != nil {
		defaults = Sigmas{*s.Sigma, *s.Sigma, *s.Sigma}
	}
	s.Sigma = cmp.Or(s.Sigma, &defaults.LOS)
	s.VehicleSigma, s.BuildingSigma = cmp.Or(s.VehicleSigma, &defaults.Vehicle), cmp.Or(s.BuildingSigma, &defaults.Building)
	return Sigmas{*s.Sigma, *s.VehicleSigma, *s.BuildingSigma}
}

// Rounded returns the deviations as the kernel takes them.
func (s *Sigmas) Rounded() kernel.Sigmas {
	return kernel.Sigmas{LOS: float32(s.LOS), Vehicle: float32(s.Vehicle), Building: float32(s.Building)}
}

// Span returns the least and the greatest deviation.
func (s *Sigmas) Span() (least, greatest float32) {
	return float32(min(s.LOS, s.Vehicle, s.Building)), float32(max(s.LOS, s.Vehicle, s.Building))
}

// MaxGain returns the most dB by which shadowing and obstacles together can raise a signal.
func (s *Sigmas) MaxGain() float64 {
	return max(maxGainSigmas*s.LOS, maxGainSigmas*max(s.Vehicle, s.Building)-kernel.BlendDB)
}
